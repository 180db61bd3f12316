//! The one interface between a kind of state and the rest of the engine.

use super::columns::{JoinColumns, Place};
use super::machine::{MachineJoin, Memory, Merger, NEEDS_A_MACHINE, numbered};
use super::monoid::Monoid;
use super::scene::Scene;
use crate::base::{Budget, DEAD, Field, Result, Shared};
use crate::limits::STATE_BITS;

/// A kind of state. There are two ways to write one.
///
/// The easy way is to return a [`Machine`](super::machine::Machine) from [`memory`](Self::memory).
/// The default methods then do the rest with it, and a key holds the number of a state. The fast way
/// is to write the state out in the key, and to replace those methods.
pub(crate) trait Kind: Sync {
    // ---- Estimating

    /// What `--explain` says of a clause that is compiled to it.
    fn description(&self) -> &'static str;

    /// How many states to expect. `has_company` says that most elements with a column of their own
    /// also have a variable or a counter, which tells part of the same story.
    fn growth(&self, has_company: bool) -> Growth;

    /// [`Growth::own`] for a table with so many of the state's leaves inside and outside.
    fn log_states(&self, _inside: u32, _outside: u32) -> f32 {
        self.growth(false).own
    }

    /// The width of its own column.
    fn bits(&self) -> u8 {
        STATE_BITS as u8
    }

    /// The width of each boundary element's column, in a table that has so many.
    fn boundary_bits(&self, _elements: usize) -> u8 {
        0
    }

    // ---- Starting, merging and closing

    /// A fresh machine, if the states are numbered by one. All later calls get it back.
    fn memory(&self) -> Option<Memory> {
        None
    }

    /// Writes the state of one row of a leaf into its key. False rules the row out.
    fn start(&self, scene: &Scene, row: LeafRow) -> Result<bool> {
        match row.memory.expect(NEEDS_A_MACHINE).machine.start(scene, row.budget)? {
            DEAD => Ok(false),
            state => numbered(state).map(|state| row.place.own.put(row.key, state)).map(|()| true),
        }
    }

    /// What a merge needs to know of the number of `factors` that are outside its result. Joins that
    /// agree on this and on their columns are planned once.
    fn lookahead(&self, _factors: u32) -> u32 {
        0
    }

    /// How a join merges two states. It has to drop the rows in which the state closes and is not
    /// accepted. It is not asked for a join that only copies the state.
    fn merging(&self, columns: JoinColumns) -> Merging {
        Merging::Batches(Box::new(MachineJoin::new(&columns)))
    }

    // ---- Dominating

    /// How rows with this state at `place` compare, if one state can be better than another.
    fn dominance(&self, _place: &Place, _budget: &Budget) -> Option<Dominance> {
        None
    }

    /// Prepares some rows for comparing. It clears from their keys all in which a dominating row
    /// may differ, and adds to their summaries.
    fn summarise(&self, state: &StateInRows, rows: &mut Summaries) {
        let (machine, own) = (&state.memory.expect(NEEDS_A_MACHINE).machine, state.place.own);
        for (key, summary) in rows.iter_mut() {
            summary.weakness += machine.weakness(own.get(key) as u32);
            own.set(key, 0);
        }
    }

    /// Whether whatever completes the state in the second key also completes that in the first.
    /// Their summaries allow it.
    fn dominates(&self, state: &StateInRows, keys: [&[u64]; 2]) -> bool {
        let [better, worse] = keys.map(|key| state.place.own.get(key) as u32);
        state.memory.expect(NEEDS_A_MACHINE).machine.dominates(better, worse)
    }

    /// For a kind in which several rows together can stand in for one.
    fn representable(&self) -> Option<&dyn Representable> {
        None
    }
}

/// What a state adds to a table, in bits.
#[derive(Clone, Copy, Default)]
pub(crate) struct Growth {
    /// To its rows, by the state's own column and by each boundary element.
    pub(crate) own: f32,
    pub(crate) boundary: f32,
    /// Of the pairs of rows that both have the state, how few merge.
    pub(crate) mismatch: f32,
    /// Whether these are only a guess, so that the real work may be far more.
    pub(crate) is_guess: bool,
}

pub(crate) enum Merging {
    /// The states add by a table. That is done while rows are paired, where one failure skips many.
    Sums(Shared<Monoid>),
    /// They are merged afterwards.
    Batches(Box<dyn Merger>),
}

/// Where the state of one row of a leaf goes.
pub(crate) struct LeafRow<'a> {
    pub(crate) place: &'a Place,
    pub(crate) key: &'a mut [u64],
    pub(crate) memory: Option<&'a mut Memory>,
    pub(crate) budget: &'a Budget<'a>,
}

/// A state of the rows that are being compared.
#[derive(Clone, Copy)]
pub(crate) struct StateInRows<'a> {
    pub(crate) place: &'a Place,
    /// Where its rank goes in a [`Summary`].
    pub(crate) rank: Field,
    pub(crate) memory: Option<&'a Memory>,
}

/// Some rows, each with a copy of its key and with its summary.
pub(crate) struct Summaries<'a> {
    pub(crate) keys: &'a mut [u64],
    pub(crate) words: usize,
    pub(crate) summaries: &'a mut [Summary],
}

impl Summaries<'_> {
    #[inline(always)]
    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = (&mut [u64], &mut Summary)> {
        self.keys.chunks_exact_mut(self.words).zip(&mut *self.summaries)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Dominance {
    /// Whether tables grow far larger without it, so that it pays even where pairs could be reused.
    pub(crate) is_essential: bool,
    /// The width of its rank in a [`Summary`]. If it has one, that decides, and
    /// [`Kind::dominates`] is not asked.
    pub(crate) rank_bits: u8,
}

/// A quick test of dominance for all states of a row at once. A row can dominate another only if it
/// is less weak, has each rank at least as high, and has all the other's marks.
#[derive(Clone, Copy, Default)]
pub(crate) struct Summary {
    pub(crate) row: u32,
    pub(crate) weakness: u32,
    pub(crate) ranks: u64,
    pub(crate) marks: u64,
}

/// States of which a few *represent* many: whatever completes one of the many also completes one of
/// the few.
pub(crate) trait Representable: Sync {
    /// Returns the state in `key`, and leaves there only what its representatives must share.
    fn take(&self, place: &Place, key: &mut [u64]) -> u64;

    /// Which of such `states`, cheapest first, have to stay; `None` if all do.
    fn representatives(&self, states: &[u64], budget: &Budget) -> Result<Option<Vec<bool>>>;
}
