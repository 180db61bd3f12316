//! Counters: a few small counts that add when parts meet. They have no boundary.

use super::columns::{JoinColumns, Place};
use super::kind::{Dominance, Growth, Kind, LeafRow, Merging, StateInRows, Summaries};
use super::monoid::Monoid;
use super::scene::Scene;
use crate::base::{Budget, DEAD, Field, Optimisation, Result, Shared};
use crate::strategy::MIN_BOUND_STATES;

impl Kind for Shared<Monoid> {
    fn description(&self) -> &'static str {
        "a counter"
    }

    fn growth(&self, _: bool) -> Growth {
        let own = self.log_size(u32::MAX, u32::MAX);
        Growth { own, mismatch: self.log_mismatch(), ..Growth::default() }
    }

    fn log_states(&self, inside: u32, outside: u32) -> f32 {
        self.log_size(inside, outside)
    }

    fn bits(&self) -> u8 {
        self.len().next_power_of_two().ilog2() as u8
    }

    fn start(&self, scene: &Scene, row: LeafRow) -> Result<bool> {
        let state = self.sum(scene.increments.iter().map(|&code| self.state(code)));
        Ok((state != DEAD).then(|| row.place.own.put(row.key, state.into())).is_some())
    }

    /// A count that the remaining increments cannot make good is dropped.
    fn lookahead(&self, increments: u32) -> u32 {
        self.reduced(increments)
    }

    fn merging(&self, _: JoinColumns) -> Merging {
        Merging::Sums(self.clone())
    }

    fn dominance(&self, place: &Place, budget: &Budget) -> Option<Dominance> {
        let is_size_bound = self.len() >= MIN_BOUND_STATES && self.is_chain();
        (!self.order().is_empty() && (!is_size_bound || budget.applies(Optimisation::SizeBounds)))
            .then_some(Dominance { is_essential: is_size_bound, rank_bits: place.own.bits })
    }

    fn summarise(&self, state: &StateInRows, rows: &mut Summaries) {
        let (order, own) = (self.order(), Field { word: 0, ..state.place.own });
        let words = rows.keys[state.place.own.word.into()..].iter_mut().step_by(rows.words);
        for (word, summary) in words.map(std::slice::from_mut).zip(&mut *rows.summaries) {
            let [chain, rank] = order[own.get(word) as usize];
            own.set(word, chain.into());
            summary.ranks |= u64::from(rank) << state.rank.shift;
            summary.weakness -= rank;
        }
    }
}
