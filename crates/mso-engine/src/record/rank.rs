//! The solutions in order of cost.
//!
//! The best one takes the first cheapest pair of each row. Any other differs from that by a few
//! *detours*, each a different pair at one table, and is the *child* of the solution that has all
//! but its last detour. A child costs no less than its parent. So once a solution is given, only
//! its cheapest child and its next sibling have to join the queue. Finding each takes one descent,
//! and a solution is stored as its last detour alone.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::least::LeastCosts;
use super::tables::{Fork, Record};
use crate::base::{Budget, Halt, Options, Result};
use crate::contract::{Leaf, Weights};
use crate::numbers::Cost;
use crate::plan::Plan;

/// Siblings come in this order.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Detour<C> {
    /// What it adds to the cost.
    excess: C,
    table: usize,
    pair: usize,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Queued<C> {
    cost: C,
    /// The rank of its parent, and its last detour; unless it is the best.
    origin: Option<(usize, Detour<C>)>,
}

pub(crate) struct Ranking<C> {
    record: Record,
    least: LeastCosts<C>,
    given: Vec<Queued<C>>,
    queue: BinaryHeap<Reverse<Queued<C>>>,
}

impl<C: Cost> Ranking<C> {
    pub(crate) fn new(
        record: Record,
        plan: &Plan,
        costs: Weights<C>,
        budget: &Budget,
    ) -> Result<Self> {
        let least = LeastCosts::new(&record, plan, costs, budget)?;
        let best =
            record.tables.last().map(|_| Queued { cost: least.optimum.clone(), origin: None });
        let queue = best.into_iter().map(Reverse).collect();
        Ok(Ranking { record, least, given: Vec::new(), queue })
    }

    /// The next cost, with each variable's letter. The plan is the one that was ranked. Running out
    /// of memory is the end.
    pub(crate) fn next(&mut self, plan: &Plan, options: &Options) -> Option<Result<(C, Vec<u32>)>> {
        let Reverse(solution) = self.queue.pop()?;
        let (cost, rank) = (solution.cost.clone(), self.given.len());
        // The lists may be half empty, and the queue is no longer than the other one.
        let each = 4 * (size_of::<Queued<C>>() + 2 * (cost.bytes() - size_of::<C>()));
        if !options.affords((self.record.bytes + self.least.bytes + rank * each) as f64) {
            self.queue.clear();
            return Some(Err(Halt::Memory(options.exhausted())));
        }
        if let Some((parent, detour)) = &solution.origin {
            self.enqueue_child(*parent, Some(detour), |_, _, _| {});
        }
        self.given.push(solution);
        let mut letters = vec![0; plan.network.indices.len()];
        self.enqueue_child(rank, None, |_, leaf, row| leaf.write_letters(plan, row, &mut letters));
        Some(Ok((cost, letters)))
    }

    /// Descends along the solution of rank `parent`, for its first child that comes `after` another.
    fn enqueue_child(
        &mut self,
        parent: usize,
        after: Option<&Detour<C>>,
        reach: impl FnMut(usize, &Leaf, u32),
    ) {
        let origin = |rank: usize| self.given[rank].origin.as_ref();
        let origins = std::iter::successors(origin(parent), |each| origin(each.0));
        let mut ahead: Vec<&Detour<C>> = origins.map(|each| &each.1).collect();
        let mut child: Option<Detour<C>> = None;
        let choose = |Fork { table, sides, row, pairs }: Fork| {
            if pairs.len() == 1 {
                return Some(0);
            }
            if let Some(detour) = ahead.pop_if(|detour| detour.table == table) {
                return Some(detour.pair);
            }
            let (cost, least) = (self.least.of_pairs(sides), &self.least.rows[table][row as usize]);
            let cheapest = pairs.iter().position(|pair| cost(pair) == *least)?;
            if ahead.is_empty() {
                let others = (0..pairs.len()).filter(|&pair| pair != cheapest);
                let detours = others
                    .map(|pair| Detour { excess: cost(&pairs[pair]).minus(least), table, pair })
                    .filter(|detour| after.is_none_or(|after| detour > after));
                child = detours.chain(child.take()).min();
            }
            Some(cheapest)
        };
        self.record.descend(choose, reach).expect("some pair has the least cost of its row");
        self.queue.extend(child.map(|detour| {
            let cost = self.given[parent].cost.plus(&detour.excess);
            Reverse(Queued { cost, origin: Some((parent, detour)) })
        }));
    }
}
