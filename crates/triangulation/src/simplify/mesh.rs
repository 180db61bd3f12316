//! A triangulation of dimension 3 that is changed in place, and can take its changes back.

use std::collections::VecDeque;

use super::classes::Classes;
use crate::{Perm, Skeleton, Triangulation, VertexLink, VertexSequence};

const BOUNDARY: u32 = u32::MAX;

/// For each edge of a tetrahedron, its two corners and then the others.
pub(super) const EDGES: [[u8; 4]; 6] =
    [[0, 1, 2, 3], [0, 2, 1, 3], [0, 3, 1, 2], [1, 2, 0, 3], [1, 3, 0, 2], [2, 3, 0, 1]];

/// The place in [`EDGES`] of the edge between two corners.
fn edge_between(a: u8, b: u8) -> usize {
    usize::from(a + b - u8::from(a == 0 || b == 0))
}

/// A tetrahedron with its corners in some order. The frame's *edge* joins the first two of them,
/// and its *triangle* the first three.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Frame {
    pub(super) tetrahedron: u32,
    pub(super) corners: [u8; 4],
}

impl Frame {
    pub(super) fn reordered(self, order: [u8; 4]) -> Self {
        Frame { corners: order.map(|place| self.corners[usize::from(place)]), ..self }
    }

    /// With the same edge, and the other triangle beside it.
    pub(super) fn turned(self) -> Self {
        self.reordered([0, 1, 3, 2])
    }

    fn is_even(self) -> bool {
        let [a, b, c, d] = self.corners;
        !((a > b) ^ (a > c) ^ (a > d) ^ (b > c) ^ (b > d) ^ (c > d))
    }

    fn facet(self) -> usize {
        usize::from(self.corners[3])
    }
}

#[derive(Clone, Copy, Debug)]
struct Tetrahedron {
    /// For each facet, the neighbour and the images of the corners there.
    gluings: [(u32, [u8; 4]); 4],
    vertices: [u32; 4],
    edges: [u32; 6],
    /// Whether its corners are in the order of the orientation, if there is one.
    is_positive: bool,
    is_removed: bool,
}

/// New tetrahedra come last, and removed ones keep their numbers until [`Mesh::compact`].
#[derive(Clone, Debug)]
pub(super) struct Mesh {
    tetrahedra: Vec<Tetrahedron>,
    size: usize,
    pub(super) vertices: Classes,
    pub(super) edges: Classes,
    /// The edges near recent moves, where there may be a new move to make.
    pub(super) touched: VecDeque<Frame>,
    /// What has been overwritten since the last commit.
    journal: Vec<(u32, Tetrahedron)>,
    /// The length of `tetrahedra` and the size at the last commit.
    committed: (usize, usize),
}

impl Mesh {
    pub(super) fn new(triangulation: &Triangulation, skeleton: &Skeleton) -> Self {
        let signs = triangulation.signs().0;
        let tetrahedron = |simplex| {
            let face = |corners: &[u8]| {
                let corners = VertexSequence::from_distinct(corners.iter().map(|&at| at.into()));
                skeleton.face_at(simplex, corners).expect("the skeleton is the right one") as u32
            };
            let gluing = |facet| match triangulation.adjacent(simplex, facet) {
                Some((next, perm)) => (next as u32, [0, 1, 2, 3].map(|at| perm.apply(at) as u8)),
                None => (BOUNDARY, [0; 4]),
            };
            Tetrahedron {
                gluings: std::array::from_fn(gluing),
                vertices: [0, 1, 2, 3].map(|corner| face(&[corner])),
                edges: EDGES.map(|corners| face(&corners[..2])),
                is_positive: signs[simplex],
                is_removed: false,
            }
        };
        let (size, links) = (triangulation.size(), skeleton.vertex_links());
        let edges = 0..skeleton.face_count(1);
        Mesh {
            tetrahedra: (0..size).map(tetrahedron).collect(),
            size,
            vertices: Classes::new(links.iter().map(|link| *link == VertexLink::Sphere)),
            edges: Classes::new(edges.map(|edge| !skeleton.is_boundary(1, edge))),
            touched: VecDeque::new(),
            journal: Vec::new(),
            committed: (size, size),
        }
    }

    /// If it is orientable, all its tetrahedra have the orientation that it came with.
    pub(super) fn triangulation(&self) -> Triangulation {
        let numbers = self.compact_numbers();
        let mut result = Triangulation::unglued(3, self.size).expect("a mesh is within the limit");
        let order = |of: u32| if self.at(of).is_positive { [0, 1, 2, 3] } else { [0, 1, 3, 2] };
        for (simplex, tetrahedron) in self.present().enumerate() {
            let here = order(tetrahedron);
            for (facet, (next, images)) in self.at(tetrahedron).gluings.into_iter().enumerate() {
                if next <= tetrahedron {
                    let perm = Perm::of(here.map(|old| order(next)[usize::from(images[old])]));
                    result.join(simplex, here[facet], numbers[next as usize] as usize, perm);
                }
            }
        }
        result
    }

    pub(super) fn size(&self) -> usize {
        self.size
    }

    /// One more than the largest number of a tetrahedron.
    pub(super) fn end(&self) -> u32 {
        self.tetrahedra.len() as u32
    }

    pub(super) fn contains(&self, tetrahedron: u32) -> bool {
        !self.at(tetrahedron).is_removed
    }

    pub(super) fn present(&self) -> impl Iterator<Item = u32> {
        (0..self.end()).filter(|&tetrahedron| self.contains(tetrahedron))
    }

    fn at(&self, tetrahedron: u32) -> &Tetrahedron {
        &self.tetrahedra[tetrahedron as usize]
    }

    /// The vertex at one place of a frame.
    pub(super) fn vertex(&self, frame: Frame, place: usize) -> u32 {
        self.vertices.find(self.at(frame.tetrahedron).vertices[usize::from(frame.corners[place])])
    }

    /// The edge between two places of a frame.
    pub(super) fn edge(&self, frame: Frame, a: usize, b: usize) -> u32 {
        let index = edge_between(frame.corners[a], frame.corners[b]);
        self.edges.find(self.at(frame.tetrahedron).edges[index])
    }

    /// A number for the frame's triangle that is the same from both sides, unless it has only one.
    pub(super) fn inner_triangle(&self, frame: Frame) -> Option<u32> {
        let side = |frame: Frame| 4 * frame.tetrahedron + frame.facet() as u32;
        Some(side(frame).min(side(self.across(frame)?)))
    }

    /// The frame with the same triangle, on its other side.
    pub(super) fn across(&self, frame: Frame) -> Option<Frame> {
        let (tetrahedron, corners) = self.at(frame.tetrahedron).gluings[frame.facet()];
        (tetrahedron != BOUNDARY).then(|| Frame { tetrahedron, corners }.reordered(frame.corners))
    }

    /// Adds an unglued tetrahedron, with its edges in the order of [`EDGES`].
    pub(super) fn add(&mut self, vertices: [u32; 4], edges: [u32; 6]) -> Frame {
        let gluings = [(BOUNDARY, [0; 4]); 4];
        self.tetrahedra.push(Tetrahedron {
            gluings,
            vertices,
            edges,
            is_positive: true,
            is_removed: false,
        });
        self.size += 1;
        Frame { tetrahedron: self.end() - 1, corners: EDGES[0] }
    }

    /// Orients a new tetrahedron so that its frame is oriented like the `known` one.
    pub(super) fn orient(&mut self, new: Frame, known: Frame) {
        let is_positive =
            self.at(known.tetrahedron).is_positive == (new.is_even() == known.is_even());
        self.edit(new.tetrahedron).is_positive = is_positive;
    }

    /// The caller sees to it that nothing stays glued to the tetrahedron.
    pub(super) fn remove(&mut self, tetrahedron: u32) {
        self.edit(tetrahedron).is_removed = true;
        self.size -= 1;
    }

    /// Glues the triangles of two frames, whatever they were glued to. A triangle that is glued to
    /// `None` becomes boundary.
    pub(super) fn glue(&mut self, a: Option<Frame>, b: Option<Frame>) {
        for (here, there) in [(a, b), (b, a)] {
            let Some(here) = here else { continue };
            let mut gluing = (BOUNDARY, [0; 4]);
            if let Some(there) = there {
                gluing.0 = there.tetrahedron;
                for (corner, image) in here.corners.into_iter().zip(there.corners) {
                    gluing.1[usize::from(corner)] = image;
                }
            }
            self.edit(here.tetrahedron).gluings[here.facet()] = gluing;
        }
    }

    pub(super) fn touch_triangle(&mut self, frame: Frame) {
        self.touched.extend([EDGES[0], EDGES[1], EDGES[3]].map(|order| frame.reordered(order)));
    }

    fn edit(&mut self, tetrahedron: u32) -> &mut Tetrahedron {
        if (tetrahedron as usize) < self.committed.0 {
            self.journal.push((tetrahedron, *self.at(tetrahedron)));
        }
        &mut self.tetrahedra[tetrahedron as usize]
    }

    pub(super) fn commit(&mut self) {
        self.journal.clear();
        self.committed = (self.tetrahedra.len(), self.size);
        self.vertices.commit();
        self.edges.commit();
    }

    /// Goes back to the last commit.
    pub(super) fn undo(&mut self) {
        while let Some((tetrahedron, old)) = self.journal.pop() {
            self.tetrahedra[tetrahedron as usize] = old;
        }
        self.tetrahedra.truncate(self.committed.0);
        self.size = self.committed.1;
        self.vertices.undo();
        self.edges.undo();
    }

    /// Commits, and drops the removed tetrahedra if they are the majority. Frames are then void.
    pub(super) fn compact(&mut self) {
        if self.tetrahedra.len() > 2 * self.size {
            let numbers = self.compact_numbers();
            self.tetrahedra.retain(|tetrahedron| !tetrahedron.is_removed);
            for (next, _) in self.tetrahedra.iter_mut().flat_map(|each| &mut each.gluings) {
                *next = numbers.get(*next as usize).copied().unwrap_or(BOUNDARY);
            }
            self.vertices.compact(self.tetrahedra.iter_mut().flat_map(|each| &mut each.vertices));
            self.edges.compact(self.tetrahedra.iter_mut().flat_map(|each| &mut each.edges));
        }
        self.touched.clear();
        self.commit();
    }

    fn compact_numbers(&self) -> Vec<u32> {
        let mut numbers = vec![BOUNDARY; self.tetrahedra.len()];
        (0..).zip(self.present()).for_each(|(number, old)| numbers[old as usize] = number);
        numbers
    }
}
