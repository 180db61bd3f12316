//! The faces of one dimension, found by flooding across the gluings.

use super::subsets::Subsets;
use super::symmetry::Symmetries;
use crate::{Triangulation, VertexSequence};

const UNSEEN: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) struct Face {
    /// The simplex and subset rank of the first appearance.
    simplex: u32,
    rank: u16,
    pub(super) in_boundary: bool,
    pub(super) self_identified: bool,
}

/// An *appearance* is a set of vertices in one simplex; it has the index
/// `simplex * per_simplex + rank`.
#[derive(Clone, Debug)]
pub(super) struct Layer {
    subsets: &'static Subsets,
    in_simplex: &'static [VertexSequence],
    /// By appearance: the face, and where its vertices 0, 1, … lie.
    face_at: Vec<u32>,
    vertices_at: Vec<VertexSequence>,
    pub(super) faces: Vec<Face>,
    pub(super) symmetries: Symmetries,
}

impl Layer {
    pub(super) fn new(triangulation: &Triangulation, dimension: usize) -> Self {
        let subsets = Subsets::of(triangulation.dimension());
        let in_simplex = subsets.faces(dimension);
        let appearances = triangulation.size() * in_simplex.len();
        let mut layer = Layer {
            subsets,
            in_simplex,
            face_at: vec![UNSEEN; appearances],
            vertices_at: vec![VertexSequence::default(); appearances],
            faces: Vec::with_capacity(appearances.min(64)),
            symmetries: Symmetries::new(dimension + 1),
        };
        let mut pending =
            Vec::with_capacity(if dimension < triangulation.dimension() { 32 } else { 0 });
        for simplex in 0..triangulation.size() {
            for rank in 0..in_simplex.len() {
                if layer.face_at[simplex * in_simplex.len() + rank] == UNSEEN {
                    layer.flood(triangulation, simplex, rank, &mut pending);
                }
            }
        }
        layer
    }

    /// Adds the face that first appears here, and marks all its appearances.
    fn flood(
        &mut self,
        triangulation: &Triangulation,
        simplex: usize,
        rank: usize,
        pending: &mut Vec<(usize, VertexSequence, usize)>,
    ) {
        let index = self.faces.len();
        let mut face = Face {
            simplex: simplex as u32,
            rank: rank as u16,
            in_boundary: false,
            self_identified: false,
        };
        let (first, all) = (self.in_simplex[rank], (2 << triangulation.dimension()) - 1);
        self.mark(index, simplex, first, first.mask());
        // Each appearance waits with the facets round it that are still to be crossed.
        let mut next = Some((simplex, first, all ^ first.mask()));
        while let Some((simplex, vertices, mut facets)) = next.take().or_else(|| pending.pop()) {
            while facets != 0 {
                let facet = facets.trailing_zeros() as usize;
                facets &= facets - 1;
                let Some((neighbour, perm)) = triangulation.adjacent(simplex, facet) else {
                    face.in_boundary = true;
                    continue;
                };
                let image = perm.images().select(vertices);
                let mask = image.mask();
                match self.mark(index, neighbour, image, mask) {
                    None => {
                        let onward = all ^ mask ^ 1 << perm.images().at(facet);
                        pending.extend(next.replace((neighbour, image, onward)));
                    }
                    Some(earlier) if earlier == image => {}
                    Some(earlier) => {
                        face.self_identified = true;
                        self.symmetries.add_generator(index, earlier.positions_of(image));
                    }
                }
            }
        }
        self.faces.push(face);
    }

    /// Records an appearance, or returns the order in which it was met before.
    #[inline]
    fn mark(
        &mut self,
        face: usize,
        simplex: usize,
        vertices: VertexSequence,
        mask: usize,
    ) -> Option<VertexSequence> {
        let appearance = self.appearance(simplex, mask);
        if self.face_at[appearance] != UNSEEN {
            return Some(self.vertices_at[appearance]);
        }
        self.face_at[appearance] = face as u32;
        self.vertices_at[appearance] = vertices;
        None
    }

    #[inline]
    fn appearance(&self, simplex: usize, mask: usize) -> usize {
        simplex * self.in_simplex.len() + self.subsets.rank(mask)
    }

    /// The faces of each simplex, in lexicographic order.
    pub(super) fn by_simplex(&self) -> std::slice::ChunksExact<'_, u32> {
        self.face_at.chunks_exact(self.in_simplex.len())
    }

    /// The face on these vertices of a simplex, and where its own vertices lie.
    #[inline]
    pub(super) fn locate(
        &self,
        simplex: usize,
        vertices: VertexSequence,
    ) -> (usize, VertexSequence) {
        let appearance = self.appearance(simplex, vertices.mask());
        (self.face_at[appearance] as usize, self.vertices_at[appearance])
    }

    #[inline]
    pub(super) fn first_appearance(&self, face: usize) -> (usize, VertexSequence) {
        let Face { simplex, rank, .. } = self.faces[face];
        (simplex as usize, self.in_simplex[usize::from(rank)])
    }
}
