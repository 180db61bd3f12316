//! The moves that flatten the tetrahedra round an edge: the 2-0 move and the edge collapse.
//!
//! Either comes down to flattening some *bigons*, discs between two edges, and then some *pillows*,
//! balls between two triangles. One such step keeps the manifold if its two sides are distinct and
//! not both in the boundary. So all of them do if they form a forest, as arcs between their sides,
//! with the boundary as one node. For these moves, see Burton's *Computational topology with
//! Regina*.
//!
//! Each method makes its move if it may, and tells whether it did.

use smallvec::SmallVec;

use super::mesh::{Frame, Mesh};
use super::star::has_distinct_tetrahedra;

type Pairs<T> = SmallVec<[[T; 2]; 8]>;

impl Mesh {
    /// Flattens the two tetrahedra round an internal edge onto the two triangles at their ends.
    pub(super) fn two_zero(&mut self, star: &[Frame]) -> bool {
        let &[a, b] = star else { return false };
        if self.across(b).is_none() || !has_distinct_tetrahedra(star) {
            return false;
        }
        let bigon = [a, b].map(|frame| self.edge(frame, 2, 3));
        let pillows = [[1, 2, 3, 0], [0, 2, 3, 1]]
            .map(|order| [a, b.turned()].map(|frame| frame.reordered(order)));
        self.flatten(star, &[bigon], &pillows)
    }

    /// Shrinks an edge between two vertices to a point.
    pub(super) fn collapse(&mut self, star: &[Frame]) -> bool {
        let [u, v] = [0, 1].map(|place| self.vertex(star[0], place));
        let is_internal = self.edges.is_internal(self.edge(star[0], 0, 1));
        let pinches = is_internal && !self.vertices.is_internal(u) && !self.vertices.is_internal(v);
        if u == v || pinches || !has_distinct_tetrahedra(star) {
            return false;
        }
        let bigon = |frame: Frame| [0, 1].map(|end| self.edge(frame, end, 2));
        let mut bigons: Pairs<u32> = star.iter().copied().map(bigon).collect();
        // The bigons in the boundary go first, and only have to keep that surface.
        let mut outer = Pairs::new();
        if !is_internal {
            outer.extend(bigons.pop().into_iter().chain([bigon(star[0].turned())]));
        }
        let pillow =
            |frame: &Frame| [[1, 2, 3, 0], [0, 2, 3, 1]].map(|order| frame.reordered(order));
        let pillows: Pairs<Frame> = star.iter().map(pillow).collect();
        let is_made = is_forest(outer.clone()) && self.flatten(star, &bigons, &pillows);
        if is_made {
            outer.into_iter().for_each(|[a, b]| self.edges.merge(a, b));
            self.vertices.merge(u, v);
        }
        is_made
    }

    fn flatten(&mut self, star: &[Frame], bigons: &[[u32; 2]], pillows: &[[Frame; 2]]) -> bool {
        let inner_edge = |edge| self.edges.is_internal(edge).then_some(edge);
        let inner_triangle = |frame| self.inner_triangle(frame);
        if !is_forest(bigons.iter().map(|sides| sides.map(inner_edge)).collect())
            || !is_forest(pillows.iter().map(|sides| sides.map(inner_triangle)).collect())
        {
            return false;
        }
        bigons.iter().for_each(|&[a, b]| self.edges.merge(a, b));
        for sides in pillows {
            // In a stack of pillows, each passes its neighbour on to the next.
            let [a, b] = sides.map(|side| self.across(side));
            self.glue(a, b);
            [a, b].into_iter().flatten().for_each(|side| self.touch_triangle(side));
        }
        star.iter().for_each(|frame| self.remove(frame.tetrahedron));
        true
    }
}

/// Contracts one arc after another, and looks for a loop.
fn is_forest<T: Copy + Eq>(mut arcs: Pairs<T>) -> bool {
    while let Some([a, b]) = arcs.pop() {
        if a == b {
            return false;
        }
        arcs.iter_mut().flatten().filter(|end| **end == a).for_each(|end| *end = b);
    }
    true
}
