//! What the faces of a triangulation and those of a complex have in common.

use itertools::{Either, Itertools};

use crate::{Complex, Skeleton};

/// The faces of a triangulation or of a simplicial complex, each given by its dimension and index.
/// Methods panic on a face out of range unless they return an `Option`.
#[derive(Clone, Copy, Debug)]

pub enum Faces<'a> {
    /// Those that gluings produce.
    Glued(&'a Skeleton),
    /// Those of a facet list.
    Listed(&'a Complex),
}

impl<'a> From<&'a Skeleton> for Faces<'a> {
    fn from(skeleton: &'a Skeleton) -> Self {
        Faces::Glued(skeleton)
    }
}

impl<'a> From<&'a Complex> for Faces<'a> {
    fn from(complex: &'a Complex) -> Self {
        Faces::Listed(complex)
    }
}

impl<'a> Faces<'a> {
    /// The skeleton, if these are the faces of a triangulation.
    pub fn skeleton(self) -> Option<&'a Skeleton> {
        if let Faces::Glued(skeleton) = self { Some(skeleton) } else { None }
    }

    /// The complex, if these are the faces of one.
    pub fn complex(self) -> Option<&'a Complex> {
        if let Faces::Listed(complex) = self { Some(complex) } else { None }
    }

    /// The dimension of the triangulation or the complex.
    pub fn dimension(self) -> usize {
        match self {
            Faces::Glued(skeleton) => skeleton.dimension(),
            Faces::Listed(complex) => complex.dimension(),
        }
    }

    /// The number of faces of one dimension.
    pub fn count(self, dimension: usize) -> usize {
        match self {
            Faces::Glued(skeleton) => skeleton.face_count(dimension),
            Faces::Listed(complex) => complex.face_count(dimension),
        }
    }

    /// The numbers of vertices, edges, ….
    pub fn counts(self) -> Vec<usize> {
        (0..=self.dimension()).map(|dimension| self.count(dimension)).collect()
    }

    /// As [`Skeleton::name`] or [`Complex::name`].
    pub fn name(self, dimension: usize, face: usize) -> String {
        match self {
            Faces::Glued(skeleton) => skeleton.name(dimension, face),
            Faces::Listed(complex) => complex.name(dimension, face),
        }
    }

    /// As [`Skeleton::face_named`] or [`Complex::face_named`].
    pub fn named(self, name: &str) -> Option<(usize, usize)> {
        match self {
            Faces::Glued(skeleton) => skeleton.face_named(name),
            Faces::Listed(complex) => complex.face_named(name),
        }
    }

    /// As [`Skeleton::is_self_identified`]. No face of a complex is.
    pub fn is_self_identified(self, dimension: usize, face: usize) -> bool {
        self.skeleton().is_some_and(|skeleton| skeleton.is_self_identified(dimension, face))
    }

    /// Whether no face is self-identified, so that the faces are the cells of a CW complex.
    pub fn is_cell_complex(self) -> bool {
        self.skeleton().is_none_or(|skeleton| skeleton.first_self_identified().is_none())
    }

    /// The simplices to reverse so that each orientable piece is oriented like its first simplex.
    /// The pieces are joined through facets. Near-linear time.
    pub fn reversed(self) -> Vec<usize> {
        let (top, mut sides) = (self.dimension(), Vec::new());
        for simplex in 0..if top == 0 { 0 } else { self.count(top) } {
            sides.extend(self.facets(top, simplex).map(|(facet, sign)| (facet, simplex, sign)));
        }
        sides.sort_unstable();
        let (mut reversed, mut pending) = (vec![None; self.count(top)], Vec::new());
        for first in 0..if top == 0 { 0 } else { self.count(top) } {
            pending.push((first, false));
            while let Some((simplex, is_reversed)) = pending.pop() {
                if reversed[simplex].is_some() {
                    continue;
                }
                reversed[simplex] = Some(is_reversed);
                for (facet, sign) in self.facets(top, simplex) {
                    let same = sides[sides.partition_point(|side| side.0 < facet)..].iter();
                    let others = same.take(2).filter(|side| side.0 == facet && side.1 != simplex);
                    pending.extend(others.map(|side| (side.1, is_reversed != (side.2 == sign))));
                }
            }
        }
        reversed.into_iter().positions(|is| is == Some(true)).collect()
    }

    /// The facet of a face opposite each of its vertices, from the last to the first, and whether its
    /// incidence sign there is positive. The dimension is at least 1.
    pub fn facets(self, dimension: usize, face: usize) -> impl Iterator<Item = (usize, bool)> + 'a {
        match self {
            Faces::Glued(skeleton) => Either::Left(
                (skeleton.positions(dimension - 1, dimension, face))
                    .map(move |side| (side.lower, side.sequence.is_positive_in(dimension))),
            ),
            Faces::Listed(complex) => Either::Right(
                (complex.facets(dimension, face).iter().zip((0..=dimension).rev()))
                    .map(|(&facet, omitted)| (facet as usize, omitted % 2 == 0)),
            ),
        }
    }
}
