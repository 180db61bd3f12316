//! Lower bounds on what it costs to complete the rows of a join.
//!
//! They come from a [relaxed](super::pass::Pass::is_relaxed) pass. A real row can do no better than
//! the relaxed row with its letters and counts. For a travelling salesman this is the bound by cycle
//! covers.

use std::sync::Arc;

use crate::base::{Packer, RowSet, Rows};
use crate::numbers::Cost;

/// What lies outside the rows of one join.
pub(crate) struct Outside<C> {
    pub(crate) rows: Arc<Rows>,
    /// Absent where nothing completes the row.
    pub(crate) costs: Vec<Option<C>>,
}

/// An [`Outside`], ready to be asked about real rows.
pub(super) struct OutsideIndex<'o, C> {
    costs: &'o [Option<C>],
    rows: RowSet,
    /// The bits that some relaxed key has. Those of ignored states are not among them.
    mask: Vec<u64>,
}

impl<C: Cost> Outside<C> {
    pub(crate) fn bytes(&self) -> usize {
        self.rows.bytes() + size_of_val(&self.costs[..])
    }

    /// Whether it may rule out some row that costs at most `most`.
    pub(super) fn can_prune(&self, most: &C, bound: &C) -> bool {
        self.costs.iter().any(|cost| cost.as_ref().is_none_or(|cost| cost.plus(most) > *bound))
    }

    pub(super) fn index(&self) -> OutsideIndex<'_, C> {
        let (mut rows, mut mask) = (RowSet::default(), vec![0; self.rows.words]);
        rows.reset(Packer::full(mask.len()), self.costs.len());
        for key in self.rows.iter() {
            rows.row(key);
            mask.iter_mut().zip(key).for_each(|(mask, word)| *mask |= word);
        }
        OutsideIndex { costs: &self.costs, rows, mask }
    }
}

impl<C: Cost> OutsideIndex<'_, C> {
    /// For each row, at least what a solution through it costs; `None` if there is none.
    pub(super) fn totals<'s>(
        &'s self,
        rows: &'s Rows,
        costs: &'s [C],
    ) -> impl Iterator<Item = Option<C>> + 's {
        let mut relaxed = self.mask.clone();
        rows.iter().zip(costs).map(move |(key, cost)| {
            relaxed
                .iter_mut()
                .zip(key.iter().zip(&self.mask))
                .for_each(|(word, (own, mask))| *word = own & mask);
            Some(self.costs[self.rows.find(&relaxed)? as usize].as_ref()?.plus(cost))
        })
    }
}
