//! The faces of a triangulation: their numbers, names and properties.

mod homology;
mod layer;
mod links;
mod rank;
mod subfaces;
mod subsets;
mod symmetry;

use std::sync::OnceLock;

pub use links::VertexLink;
pub use subfaces::Subface;

use crate::{Triangulation, VertexSequence};
use layer::Layer;

/// The faces of every dimension, from [`Triangulation::skeleton`].
///
/// A face is given by its dimension and its index. Indices follow *first
/// appearances*: the lowest simplex that contains the face, and there the
/// lexicographically least set of vertices. Those vertices, in increasing
/// order, are the face's own vertices 0, 1, …. The faces of top dimension are
/// the simplices, with their own numbers.
///
/// Methods take constant time for a fixed dimension unless they say otherwise.
/// They panic on a dimension or index out of range unless they return an
/// `Option`.
#[derive(Clone, Debug)]
pub struct Skeleton {
    layers: Vec<Layer>,
    links: OnceLock<Vec<VertexLink>>,
}

impl Skeleton {
    pub(crate) fn new(triangulation: &Triangulation) -> Self {
        Skeleton {
            layers: (0..=triangulation.dimension()).map(|i| Layer::new(triangulation, i)).collect(),
            links: OnceLock::new(),
        }
    }

    /// The dimension of the triangulation.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.layers.len() - 1
    }

    /// The number of faces of one dimension.
    #[inline]
    pub fn face_count(&self, dimension: usize) -> usize {
        self.layers[dimension].faces.len()
    }

    /// The numbers of vertices, edges, …, simplices.
    pub fn face_counts(&self) -> Vec<usize> {
        self.layers.iter().map(|layer| layer.faces.len()).collect()
    }

    /// The simplex in which a face first appears, and its vertices there.
    #[inline]
    pub fn first_appearance(&self, dimension: usize, face: usize) -> (usize, VertexSequence) {
        self.layers[dimension].first_appearance(face)
    }

    /// The face on these vertices of a simplex, in any order. Its dimension is
    /// one less than their number.
    #[inline]
    pub fn face_at(&self, simplex: usize, vertices: VertexSequence) -> Option<usize> {
        let top = self.dimension();
        let exists = simplex < self.face_count(top)
            && !vertices.is_empty()
            && vertices.mask() >> (top + 1) == 0;
        exists.then(|| self.layers[vertices.len() - 1].locate(simplex, vertices).0)
    }

    /// For each simplex, its faces of one dimension in lexicographic order.
    pub(crate) fn faces_by_simplex(&self, dimension: usize) -> impl Iterator<Item = &[u32]> {
        self.layers[dimension].by_simplex()
    }

    /// A face's first appearance as text: `3(02)`, or `3` for a simplex.
    pub fn name(&self, dimension: usize, face: usize) -> String {
        let (simplex, vertices) = self.first_appearance(dimension, face);
        if dimension == self.dimension() {
            simplex.to_string()
        } else {
            format!("{simplex}({vertices})")
        }
    }

    /// The (dimension, index) of the face with this [name](Self::name). Any
    /// other appearance of the face, written in the same way, finds it too.
    pub fn face_named(&self, name: &str) -> Option<(usize, usize)> {
        let (simplex, vertices) = match name.split_once('(') {
            Some((simplex, rest)) => {
                (simplex, VertexSequence::from_digits(rest.strip_suffix(')')?)?)
            }
            None => (name, VertexSequence::from_distinct(0..=self.dimension())),
        };
        let face = self.face_at(simplex.parse().ok()?, vertices)?;
        Some((vertices.len() - 1, face))
    }

    /// Whether the gluings identify a face with itself by a map other than the
    /// identity, as with an edge glued to itself in reverse.
    pub fn is_self_identified(&self, dimension: usize, face: usize) -> bool {
        self.layers[dimension].faces[face].self_identified
    }

    /// The (dimension, index) of the first self-identified face. Linear time.
    pub fn first_self_identified(&self) -> Option<(usize, usize)> {
        self.layers.iter().enumerate().find_map(|(dimension, layer)| {
            Some((dimension, layer.faces.iter().position(|face| face.self_identified)?))
        })
    }

    /// Whether a face lies in an unglued facet. An ideal vertex does not.
    pub fn is_boundary(&self, dimension: usize, face: usize) -> bool {
        self.layers[dimension].faces[face].in_boundary
    }

    /// Names a face for a message: `edge 0(01)`.
    fn describe(&self, dimension: usize, face: usize) -> String {
        let name = self.name(dimension, face);
        match ["vertex", "edge", "triangle"].get(dimension) {
            Some(kind) => format!("{kind} {name}"),
            None => format!("{dimension}-face {name}"),
        }
    }
}
