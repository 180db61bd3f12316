//! Totals: sums that have too many values for a counter. The state is the sum so far, written out in
//! the key. One that belongs to no element is a *budget*.

use super::columns::{JoinColumns, Place};
use super::kind::{Dominance, Growth, Kind, LeafRow, Merging, StateInRows, Summaries};
use super::machine::{BatchToMerge, Merger};
use super::scene::Scene;
use crate::base::{Budget, Field, Optimisation, Result, Shared};

/// A bound on a sum of amounts that are never negative.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Total {
    /// By code, ascending.
    pub(crate) amounts: Vec<u64>,
    pub(crate) bound: u64,
    /// Whether the sum has to reach the bound. Otherwise it may not pass it.
    pub(crate) is_least: bool,
}

impl Total {
    fn largest(&self) -> u64 {
        self.amounts.last().map_or(1, |&largest| largest.max(1))
    }
}

impl Kind for Shared<Total> {
    fn description(&self) -> &'static str {
        "a total"
    }

    fn growth(&self, _: bool) -> Growth {
        Growth { own: self.log_states(u32::MAX, u32::MAX), ..Growth::default() }
    }

    fn log_states(&self, inside: u32, outside: u32) -> f32 {
        let leaves = u64::from(inside.min(outside));
        let sums = self.bound.min(leaves.saturating_mul(self.largest())) + 1;
        (sums as f32).log2().min(inside as f32)
    }

    fn bits(&self) -> u8 {
        (u64::BITS - self.bound.leading_zeros()) as u8
    }

    fn start(&self, scene: &Scene, row: LeafRow) -> Result<bool> {
        let sum: u64 = scene.increments.iter().map(|&code| self.amounts[code as usize]).sum();
        row.place.own.put(row.key, sum.min(self.bound));
        Ok(self.is_least || sum <= self.bound)
    }

    /// More increments than could make up the whole bound are no different.
    fn lookahead(&self, increments: u32) -> u32 {
        u64::from(increments).min(self.bound.div_ceil(self.largest())) as u32
    }

    fn merging(&self, columns: JoinColumns) -> Merging {
        let more = u64::from(columns.lookahead).saturating_mul(self.largest());
        let more = if columns.lookahead == u32::MAX { u64::MAX } else { more };
        let (fields, least) =
            (columns.own.map(Option::unwrap_or_default), self.bound.saturating_sub(more));
        Merging::Batches(Box::new(Adding {
            fields,
            least,
            bound: self.bound,
            is_least: self.is_least,
        }))
    }

    fn dominance(&self, place: &Place, budget: &Budget) -> Option<Dominance> {
        (place.own.bits > 0 && budget.applies(Optimisation::SizeBounds))
            .then_some(Dominance { is_essential: true, rank_bits: place.own.bits })
    }

    fn summarise(&self, state: &StateInRows, rows: &mut Summaries) {
        let (own, spare_bits) = (state.place.own, state.place.own.bits.saturating_sub(20));
        for (key, summary) in rows.iter_mut() {
            let rank = if self.is_least { own.get(key) } else { self.bound - own.get(key) };
            own.set(key, 0);
            summary.ranks |= rank << state.rank.shift;
            summary.weakness -= (rank >> spare_bits) as u32;
        }
    }
}

struct Adding {
    fields: [Field; 3],
    /// The bound, less all that may still be added.
    least: u64,
    bound: u64,
    is_least: bool,
}

impl Merger for Adding {
    fn merge(&self, BatchToMerge { batch, tables, words, .. }: BatchToMerge) -> Result<()> {
        let mut kept = 0;
        for at in 0..batch.pairs.len() {
            let own = |side: usize| {
                self.fields[side].get(tables[side].key(batch.pairs[at][side] as usize))
            };
            let sum = own(0) + own(1);
            if if self.is_least { sum >= self.least } else { sum <= self.bound } {
                batch.move_back(at, kept, words);
                self.fields[2].set(&mut batch.keys[kept * words..][..words], sum.min(self.bound));
                kept += 1;
            }
        }
        batch.truncate(kept, words);
        Ok(())
    }
}
