//! The Pachner moves that keep the vertices: 2-3 and 3-2 inside, and 2-2 on the boundary.
//!
//! Each method makes its move if it may, and tells whether it did.

use smallvec::SmallVec;

use super::mesh::{EDGES, Frame, Mesh};
use super::star::{MAX_DEGREE, has_distinct_tetrahedra};

/// The old and new tetrahedra of a move bound a 4-simplex, whose vertices are *labels* 0 to 4.
/// This is one of them, with the label at each place of its frame.
#[derive(Clone, Copy)]
struct Labelled(Frame, [u8; 4]);

impl Labelled {
    fn omitted(self) -> u8 {
        10 - self.1.iter().sum::<u8>()
    }

    /// The frame whose triangle lacks `label`, with the other labels in increasing order.
    fn opposite(self, label: u8) -> Frame {
        let mut places = EDGES[0];
        places.sort_unstable_by_key(|&place| {
            let here = self.1[usize::from(place)];
            (here == label, here)
        });
        self.0.reordered(places)
    }
}

impl Mesh {
    /// Replaces the two tetrahedra beside a triangle by three round a new edge.
    pub(super) fn two_three(&mut self, frame: Frame) -> bool {
        let other = self.across(frame).filter(|other| other.tetrahedron != frame.tetrahedron);
        let Some(other) = other else { return false };
        self.exchange(&[Labelled(frame, [0, 1, 2, 3]), Labelled(other, [0, 1, 2, 4])]);
        true
    }

    /// Replaces the three tetrahedra round an internal edge by two.
    pub(super) fn three_two(&mut self, star: &[Frame]) -> bool {
        let &[a, b, c] = star else { return false };
        let is_allowed = self.across(c).is_some() && has_distinct_tetrahedra(star);
        if is_allowed {
            let labels = [[0, 1, 2, 3], [0, 1, 4, 2], [0, 1, 3, 4]];
            self.exchange(&[
                Labelled(a, labels[0]),
                Labelled(b, labels[1]),
                Labelled(c, labels[2]),
            ]);
        }
        is_allowed
    }

    /// Puts the rest of the boundary of the 4-simplex in the place of `old`.
    fn exchange(&mut self, old: &[Labelled]) {
        let (mut vertices, mut edges) = ([0; 5], [[None; 5]; 5]);
        for &Labelled(frame, labels) in old {
            let labels = labels.map(usize::from);
            for a in 0..4 {
                vertices[labels[a]] = self.vertex(frame, a);
                for b in 0..a {
                    let (low, high) = (labels[a].min(labels[b]), labels[a].max(labels[b]));
                    edges[low][high].get_or_insert_with(|| self.edge(frame, a, b));
                }
            }
        }
        let mut new = SmallVec::<[Labelled; 3]>::new();
        let mut is_touched = [[false; 5]; 5];
        for omitted in (0..5).filter(|&label| old.iter().all(|each| each.omitted() != label)) {
            let labels = EDGES[0].map(|place| place + u8::from(place >= omitted));
            let ends =
                EDGES.map(|order| [0, 1].map(|end| usize::from(labels[usize::from(order[end])])));
            let sides = ends.map(|[a, b]| *edges[a][b].get_or_insert_with(|| self.edges.add(true)));
            let frame = self.add(labels.map(|label| vertices[usize::from(label)]), sides);
            for (order, [a, b]) in EDGES.into_iter().zip(ends) {
                if !std::mem::replace(&mut is_touched[a][b], true) {
                    self.touched.push_back(frame.reordered(order));
                }
            }
            let added = Labelled(frame, labels);
            self.orient(added.opposite(old[0].omitted()), old[0].opposite(omitted));
            for other in &new {
                self.glue(Some(added.opposite(other.omitted())), Some(other.opposite(omitted)));
            }
            // Old triangles that are glued to each other come right when the second has its turn.
            for other in old {
                let beyond = self.across(other.opposite(omitted));
                self.glue(Some(added.opposite(other.omitted())), beyond);
            }
            new.push(added);
        }
        old.iter().for_each(|each| self.remove(each.0.tetrahedron));
    }

    /// Lays a tetrahedron on the two triangles beside a boundary edge.
    pub(super) fn layer(&mut self, frame: Frame) -> bool {
        let Some(star) = self.star(frame, MAX_DEGREE) else { return false };
        let (near, far) = (star[star.len() - 1], star[0].turned());
        let is_one_triangle =
            (near.tetrahedron, near.corners[3]) == (far.tetrahedron, far.corners[3]);
        if self.across(near).is_some() || is_one_triangle {
            return false;
        }
        let vertices =
            [(near, 0), (near, 1), (near, 2), (far, 2)].map(|(at, place)| self.vertex(at, place));
        let [covered, a, b, c, d] =
            [(near, 0, 1), (near, 0, 2), (far, 0, 2), (near, 1, 2), (far, 1, 2)]
                .map(|(at, a, b)| self.edge(at, a, b));
        let edges = [covered, a, b, c, d, self.edges.add(false)];
        let added = self.add(vertices, edges);
        self.orient(added.turned(), near);
        self.edges.set_internal(covered, true);
        self.glue(Some(added), Some(near));
        self.glue(Some(added.turned()), Some(far));
        self.touched.extend(EDGES.map(|order| added.reordered(order)));
        true
    }

    /// Takes off the only tetrahedron at a boundary edge, if the opposite edge is internal.
    pub(super) fn shell(&mut self, star: &[Frame]) -> bool {
        let &[frame] = star else { return false };
        let (inner, covered) = (frame.reordered(EDGES[5]), self.edge(frame, 2, 3));
        let (Some(near), Some(far)) = (self.across(inner), self.across(inner.turned())) else {
            return false;
        };
        let is_allowed = self.across(frame).is_none()
            && self.edges.is_internal(covered)
            && near.tetrahedron != frame.tetrahedron;
        if is_allowed {
            self.edges.set_internal(covered, false);
            for exposed in [near, far] {
                self.glue(Some(exposed), None);
                self.touch_triangle(exposed);
            }
            self.remove(frame.tetrahedron);
        }
        is_allowed
    }
}
