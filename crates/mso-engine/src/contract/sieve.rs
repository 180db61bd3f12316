//! Applies the bounds and the [order](super::prune) to the rows of one join.

use itertools::Itertools;

use super::best::Cost;
use super::prune::Order;
use super::relax::Lookup;
use super::{Pass, Rows};
use crate::base::{Optimisation, Result};

/// What decides which rows of a join stay.
pub(super) struct Sieve<'s, C> {
    pub(super) order: Option<Order<'s>>,
    pub(super) limit: Option<C>,
    /// With the bound on a whole solution, if there is one.
    pub(super) outside: Option<(&'s Lookup<'s, C>, Option<&'s C>)>,
}

impl<C: Cost> Sieve<'_, C> {
    /// The rows that stay, ascending, unless that is all of them.
    pub(super) fn survivors(
        &self,
        pass: &Pass,
        rows: &Rows,
        costs: &[C],
    ) -> Result<Option<Vec<u32>>> {
        if self.order.is_none() && self.limit.is_none() && self.outside.is_none() {
            return Ok(None);
        }
        let is_within =
            |&row: &u32| self.limit.as_ref().is_none_or(|limit| costs[row as usize] <= *limit);
        let mut kept = match self.outside {
            None => (0..rows.len() as u32).filter(is_within).collect_vec(),
            Some((lookup, bound)) => {
                let can_win = |total: Option<C>| {
                    total.is_some_and(|total| bound.is_none_or(|bound| total <= *bound))
                };
                lookup.totals(rows, costs).positions(can_win).map(|row| row as u32).collect()
            }
        };
        self.order.iter().try_for_each(|order| order.prune(pass, rows, costs, &mut kept))?;
        Ok((kept.len() < rows.len())
            .then_some(kept)
            .inspect(|_| pass.watch.options.took_effect(Optimisation::Pruning)))
    }
}
