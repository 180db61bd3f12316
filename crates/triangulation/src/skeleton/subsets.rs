//! The faces of one simplex, in lexicographic order.

use std::sync::OnceLock;

use itertools::Itertools;

use crate::{MAX_DIMENSION, VertexSequence};

#[derive(Debug)]
pub(super) struct Subsets {
    by_dimension: Vec<Vec<VertexSequence>>,
    rank_by_mask: Vec<u16>,
}

impl Subsets {
    /// The shared table for a simplex of this dimension.
    pub(super) fn of(dimension: usize) -> &'static Self {
        static TABLES: [OnceLock<Subsets>; MAX_DIMENSION + 1] =
            [const { OnceLock::new() }; MAX_DIMENSION + 1];
        TABLES[dimension].get_or_init(|| {
            let by_dimension: Vec<Vec<_>> = (0..=dimension)
                .map(|i| {
                    (0..=dimension).combinations(i + 1).map(VertexSequence::from_distinct).collect()
                })
                .collect();
            let mut rank_by_mask = vec![0; 2 << dimension];
            for (rank, subset) in by_dimension.iter().flat_map(|subsets| subsets.iter().enumerate())
            {
                rank_by_mask[subset.mask()] = rank as u16;
            }
            Subsets { by_dimension, rank_by_mask }
        })
    }

    /// The increasing vertex sequences of the faces of dimension `i`.
    pub(super) fn faces(&self, i: usize) -> &[VertexSequence] {
        &self.by_dimension[i]
    }

    /// The position in [`Self::faces`] of the vertices that have a bit in `mask`.
    #[inline]
    pub(super) fn rank(&self, mask: usize) -> usize {
        self.rank_by_mask[mask].into()
    }
}
