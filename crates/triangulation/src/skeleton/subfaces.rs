//! The subface relations `f <=[p] g` between any two dimensions.
//!
//! Only the first appearance of `g` is examined. A symmetry of `g` identifies
//! its subfaces with each other, and the lower layer has recorded that already.

use super::Skeleton;
use super::subsets::Subsets;
use crate::VertexSequence;

/// One instance of `lower <=[sequence] upper`: the gluings identify the
/// vertices `sequence` of `upper`, in order, with vertices 0, 1, … of `lower`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Subface {
    /// The index of the face of lower dimension.
    pub lower: usize,
    /// The index of the face of higher dimension.
    pub upper: usize,
    /// Vertices of `upper`, in its own numbering.
    pub sequence: VertexSequence,
}

impl Skeleton {
    /// Every instance of `f <=[p] g` with f of dimension `i` and g of dimension
    /// `j`, once each and by increasing g. A self-identified f comes once for
    /// each of its symmetries. Time is linear in the output.
    ///
    /// # Panics
    /// Unless `i < j <= self.dimension()`.
    pub fn subfaces(&self, i: usize, j: usize) -> impl Iterator<Item = Subface> + '_ {
        self.assert_nested(i, j);
        (0..self.face_count(j)).flat_map(move |upper| self.positions(i, j, upper)).flat_map(
            move |found| {
                let symmetries = self.layers[i].symmetries.of(found.lower).iter();
                symmetries.map(move |&symmetry| Subface {
                    sequence: found.sequence.select(symmetry),
                    ..found
                })
            },
        )
    }

    /// The pairs (f, g) with `f <=[sequence] g` and g of dimension `j`, by
    /// increasing g; each g has at most one f. There are none unless `sequence`
    /// is a non-empty sequence of vertices of a j-face. Linear time.
    pub fn subfaces_by(
        &self,
        sequence: VertexSequence,
        j: usize,
    ) -> impl Iterator<Item = (usize, usize)> + '_ {
        let fits = !sequence.is_empty() && sequence.mask() >> (j + 1) == 0;
        (0..if fits { self.face_count(j) } else { 0 }).filter_map(move |upper| {
            let (simplex, vertices) = self.first_appearance(j, upper);
            let (layer, wanted) = (&self.layers[sequence.len() - 1], vertices.select(sequence));
            let (lower, found) = layer.locate(simplex, wanted);
            let holds = found == wanted
                || layer.faces[lower].self_identified
                    && layer
                        .symmetries
                        .of(lower)
                        .binary_search(&found.positions_of(wanted))
                        .is_ok();
            holds.then_some((lower, upper))
        })
    }

    /// For each g of dimension `j`, the pair (f, g) in which f is the face on these `vertices` of g,
    /// in any order. `None` unless they are some vertices of a j-face. Linear time.
    #[doc(hidden)]
    pub fn subfaces_at(&self, vertices: VertexSequence, j: usize) -> Option<Vec<(usize, usize)>> {
        let fits = vertices.mask() >> (j + 1) == 0;
        let lower = self.layers.get(vertices.len().checked_sub(1)?).filter(|_| fits)?;
        let pair = |upper| {
            let (simplex, own) = self.layers[j].first_appearance(upper);
            (lower.locate(simplex, own.select(vertices)).0, upper)
        };
        Some((0..self.face_count(j)).map(pair).collect())
    }

    /// The pairs (f, g) with `f <=[p] g` for some ordering p of these ascending `vertices` that has
    /// this incidence sign, and g of dimension `j`. Otherwise as [`subfaces_by`](Self::subfaces_by).
    ///
    /// The sign of p is that of the permutation which lists the other vertices of g, ascending, and
    /// then p. A self-identified f may have both signs.
    pub fn subfaces_with_sign(
        &self,
        vertices: VertexSequence,
        is_positive: bool,
        j: usize,
    ) -> impl Iterator<Item = (usize, usize)> + '_ {
        let fits = !vertices.is_empty() && vertices.mask() >> (j + 1) == 0;
        (0..if fits { self.face_count(j) } else { 0 }).filter_map(move |upper| {
            let (simplex, own) = self.first_appearance(j, upper);
            let layer = &self.layers[vertices.len() - 1];
            let (lower, found) = layer.locate(simplex, own.select(vertices));
            let holds = own.positions_of(found).is_positive_in(j) == is_positive
                || layer.faces[lower].self_identified
                    && layer.symmetries.of(lower).iter().any(|symmetry| !symmetry.is_even());
            holds.then_some((lower, upper))
        })
    }

    /// The pairs (f, g) with `f <=[p] g` for some p, once each, ordered by g and
    /// then f. Linear time, however many symmetries the faces have.
    ///
    /// # Panics
    /// Unless `i < j <= self.dimension()`.
    pub fn subface_pairs(&self, i: usize, j: usize) -> Vec<(usize, usize)> {
        self.assert_nested(i, j);
        let subsets = Subsets::of(j).faces(i);
        let mut pairs = Vec::with_capacity(subsets.len() * self.face_count(j));
        for upper in 0..self.face_count(j) {
            let (start, (simplex, vertices)) = (pairs.len(), self.first_appearance(j, upper));
            let lower = |&subset| self.layers[i].locate(simplex, vertices.select(subset)).0;
            pairs.extend(subsets.iter().map(|subset| (lower(subset), upper)));
            pairs[start..].sort_unstable();
        }
        pairs.dedup();
        pairs
    }

    /// One instance for each set of `i + 1` vertices of the j-face `upper`, with
    /// those sets in lexicographic order. Where no face is self-identified these
    /// are all the instances.
    ///
    /// # Panics
    /// Unless `i <= j` and the face exists.
    pub fn positions(
        &self,
        i: usize,
        j: usize,
        upper: usize,
    ) -> impl Iterator<Item = Subface> + '_ {
        let (simplex, vertices) = self.first_appearance(j, upper);
        Subsets::of(j).faces(i).iter().map(move |&subset| {
            let (lower, found) = self.layers[i].locate(simplex, vertices.select(subset));
            Subface { lower, upper, sequence: vertices.positions_of(found) }
        })
    }

    fn assert_nested(&self, i: usize, j: usize) {
        assert!(
            i < j && j <= self.dimension(),
            "no subface relation between dimensions {i} and {j}"
        );
    }
}
