//! Lower bounds on what it costs to complete the rows of a join.
//!
//! They come from a [relaxed](super::pass::Pass::is_relaxed) pass. A real row can do no better than
//! the relaxed row with its letters and counts. For a travelling salesman this is the bound by cycle
//! covers.

use std::sync::Arc;

use crate::base::{Field, Packer, RowSet, Rows};
use crate::numbers::Cost;
use crate::states::Batch;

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

/// The least that the rest of the input adds to a budget, for each join. For one that has to reach its
/// bound, all amounts have their signs changed.
pub(crate) struct StillToSpend {
    /// That of the budget, which no other index has.
    pub(crate) domain: u32,
    pub(crate) sign: i64,
    pub(crate) bound: i64,
    pub(crate) joins: Vec<Outside<i64>>,
}

/// The same for the current join, with the budget's column in its result.
pub(super) struct SpendingCheck<'o> {
    pub(super) budget: &'o StillToSpend,
    pub(super) column: Field,
    pub(super) outside: OutsideIndex<'o, i64>,
}

impl SpendingCheck<'_> {
    /// Drops the pairs that nothing can complete within the budget.
    pub(super) fn sift(&self, batch: &mut Batch, words: usize) {
        let (OutsideIndex { costs, rows, mask }, StillToSpend { sign, bound, .. }) =
            (&self.outside, self.budget);
        let (mut relaxed, mut kept) = (mask.clone(), 0);
        for at in 0..batch.pairs.len() {
            let key = &batch.keys[at * words..][..words];
            relaxed
                .iter_mut()
                .zip(key.iter().zip(mask))
                .for_each(|(word, (own, mask))| *word = own & mask);
            let rest = rows.find(&relaxed).and_then(|row| costs[row as usize]);
            if rest.is_some_and(|rest| sign * self.column.get(key) as i64 + rest <= sign * bound) {
                batch.move_back(at, kept, words);
                kept += 1;
            }
        }
        batch.truncate(kept, words);
    }
}
