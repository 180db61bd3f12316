//! Faces, and their numbers as elements of a structure.

use triangulation::Faces;

/// A face of a triangulation or a complex, which is what a variable ranges over. Faces are ordered by dimension
/// and then by index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Face {
    dimension: usize,
    index: usize,
}

impl Face {
    /// The face of this dimension that has this index among the [`Faces`].
    pub fn new(dimension: usize, index: usize) -> Self {
        Face { dimension, index }
    }

    /// 0 for a vertex, 1 for an edge, and so on.
    pub fn dimension(self) -> usize {
        self.dimension
    }

    /// The index among the faces of its dimension.
    pub fn index(self) -> usize {
        self.index
    }
}

/// Numbers all the faces consecutively, in their order.
#[derive(Clone, Debug)]
pub(crate) struct Numbering {
    /// The first number of each dimension, then the number of faces.
    starts: Vec<usize>,
}

impl Numbering {
    pub(crate) fn new(faces: Faces) -> Self {
        let mut starts = vec![0];
        for dimension in 0..=faces.dimension() {
            starts.push(starts[dimension] + faces.count(dimension));
        }
        Numbering { starts }
    }

    pub(crate) fn len(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    /// The number of a face that exists. The limit on triangulations makes it fit.
    pub(crate) fn number(&self, dimension: usize, index: usize) -> u32 {
        (self.starts[dimension] + index) as u32
    }

    pub(crate) fn face(&self, number: usize) -> Option<Face> {
        let dimension = self.starts.iter().position(|&start| start > number)? - 1;
        Some(Face::new(dimension, number - self.starts[dimension]))
    }
}
