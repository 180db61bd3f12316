//! States that are too many to list in advance, and so are numbered as they are met.
//!
//! Those numbers depend on earlier inputs, so nothing may be ordered by them.

use itertools::Itertools;

use super::columns::{Batch, JoinColumns};
use super::scene::Scene;
use crate::base::{Budget, DEAD, Field, Halt, NONE, Result, Rows};
use crate::limits::STATE_BITS;

/// A deterministic tree automaton that works on one state at a time. It gives [`DEAD`] for a part
/// that nothing can complete.
pub(crate) trait Machine: Send + Sync {
    /// The state of a leaf. That of [`Scene::EMPTY`] has to change nothing in a merge.
    fn start(&mut self, scene: &Scene, budget: &Budget) -> Result<u32>;

    /// The state of the union of two parts.
    fn merge(&mut self, merge: &Merge, states: [u32; 2], budget: &Budget) -> Result<u32>;

    /// Whether the whole structure meets the condition, given its state. Its boundary is empty.
    fn accepts(&self, _state: u32) -> bool {
        true
    }

    /// Whether whatever completes `worse` to an accepted whole also completes `better`.
    fn dominates(&self, better: u32, worse: u32) -> bool {
        better == worse
    }

    /// A small number that is larger for a state than for any other that dominates it.
    fn weakness(&self, _state: u32) -> u32 {
        0
    }

    /// The bytes that it takes, which the caller will count from now on.
    fn bytes(&mut self) -> usize;
}

/// A machine, with the merges that it has met.
pub(crate) struct Memory {
    pub(super) machine: Box<dyn Machine>,
    merges: indexmap::IndexMap<[u64; 3], Merge, rustc_hash::FxBuildHasher>,
}

impl Memory {
    pub(super) fn new(machine: impl Machine + 'static) -> Self {
        Memory { machine: Box::new(machine), merges: Default::default() }
    }

    pub(crate) fn bytes(&mut self) -> usize {
        self.machine.bytes()
    }
}

pub(super) const NEEDS_A_MACHINE: &str = "a kind without a machine replaces this method";

/// A batch of a join, with what it takes to merge one of its states.
pub(crate) struct BatchToMerge<'a> {
    pub(crate) batch: &'a mut Batch,
    pub(crate) tables: [&'a Rows; 2],
    /// Of each key in the batch.
    pub(crate) words: usize,
    pub(crate) memory: Option<&'a mut Memory>,
    pub(crate) budget: &'a Budget<'a>,
}

/// How one join merges one state.
pub(crate) trait Merger: Send + Sync {
    /// Writes the states into the batch's keys, and drops the pairs that cannot be accepted.
    fn merge(&self, batch: BatchToMerge) -> Result<()>;
}

/// The merger of a kind with a machine.
pub(super) struct MachineJoin {
    own: [Option<Field>; 3],
    /// As for [`Merge::new`].
    masks: [u64; 3],
}

impl MachineJoin {
    pub(super) fn new(columns: &JoinColumns) -> Self {
        let mask = |side: usize| {
            let bits = columns.boundary.iter().zip(0..64);
            bits.map(|(fields, bit)| u64::from(fields[side].is_some()) << bit).sum()
        };
        MachineJoin { own: columns.own, masks: [0, 1, 2].map(mask) }
    }
}

impl Merger for MachineJoin {
    fn merge(
        &self,
        BatchToMerge { batch, tables, words, memory, budget }: BatchToMerge,
    ) -> Result<()> {
        let Memory { machine, merges } = memory.expect(NEEDS_A_MACHINE);
        let number = merges.len() as u32;
        let merge = merges.entry(self.masks).or_insert_with(|| Merge::new(number, self.masks));
        let is_alone = self.own[..2].contains(&None);
        let empty = if is_alone { machine.start(&Scene::EMPTY, budget)? } else { NONE };
        let (mut kept, mut last, mut merged) = (0, [DEAD; 2], DEAD);
        for at in 0..batch.pairs.len() {
            let key = |side: usize| tables[side].key(batch.pairs[at][side] as usize);
            let states =
                [0, 1].map(|side| self.own[side].map_or(empty, |own| own.get(key(side)) as u32));
            if std::mem::replace(&mut last, states) != states {
                let is_dead = states.contains(&DEAD);
                merged = if is_dead { DEAD } else { machine.merge(merge, states, budget)? };
                if merged != DEAD && self.own[2].is_none() && !machine.accepts(merged) {
                    merged = DEAD;
                }
            }
            if merged != DEAD {
                batch.move_back(at, kept, words);
                let key = &mut batch.keys[kept * words..][..words];
                self.own[2].unwrap_or_default().set(key, numbered(merged)?);
                kept += 1;
            }
        }
        batch.truncate(kept, words);
        Ok(())
    }
}

/// The number of a state, if it fits its column.
#[inline]
pub(super) fn numbered(state: u32) -> Result<u64> {
    match state >> STATE_BITS {
        0 => Ok(state.into()),
        _ => Err(Halt::TooHard(format!("a condition needs more than 2^{STATE_BITS} states"))),
    }
}

/// Where a boundary element of either of two parts stands in each, and in their union.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Position {
    pub(super) left: Option<u8>,
    pub(super) right: Option<u8>,
    /// Absent if the union holds all there is about the element.
    pub(super) kept: Option<u8>,
}

/// How two parts are glued. All three numberings keep the order of `positions`.
#[derive(Clone, Debug)]
pub(crate) struct Merge {
    pub(super) number: u32,
    pub(super) positions: Vec<Position>,
}

impl Merge {
    /// The masks say which of the elements are in the left part, in the right one, and kept.
    /// Machines remember transitions by `number`.
    pub(super) fn new(number: u32, masks: [u64; 3]) -> Self {
        let position = |bit: u32| {
            let rank = |mask: u64| (mask & ((1 << bit) - 1)).count_ones() as u8;
            let [left, right, kept] = masks.map(|mask| (mask >> bit & 1 == 1).then(|| rank(mask)));
            Position { left, right, kept }
        };
        Merge { number, positions: (0..(masks[0] | masks[1]).count_ones()).map(position).collect() }
    }

    /// For each boundary element of the left part or the right one, its index into `positions`.
    pub(super) fn places(&self, is_left: bool) -> impl Iterator<Item = usize> {
        self.positions
            .iter()
            .positions(move |at| if is_left { at.left } else { at.right }.is_some())
    }

    /// Renumbers a set of positions from the numbering `from` to indices into `positions`.
    pub(super) fn spread(&self, mask: u64, from: impl Fn(&Position) -> Option<u8>) -> u64 {
        let bit = |(position, index): (&Position, u32)| {
            from(position).map_or(0, |at| (mask >> at & 1) << index)
        };
        self.positions.iter().zip(0..).map(bit).sum()
    }

    /// Renumbers a set of indices into `positions` as the union does, losing the forgotten ones.
    pub(super) fn gather(&self, mask: u64) -> u64 {
        let bit = |(position, index): (&Position, u32)| {
            position.kept.map_or(0, |at| (mask >> index & 1) << at)
        };
        self.positions.iter().zip(0..).map(bit).sum()
    }
}

/// Remembered transitions, by merge and the two states.
#[derive(Default)]
pub(super) struct Transitions(
    Vec<hashbrown::HashMap<(u32, u32), u32, rustc_hash::FxBuildHasher>>,
    usize,
);

impl Transitions {
    #[inline]
    pub(super) fn get(&self, merge: &Merge, left: u32, right: u32) -> Option<u32> {
        self.0.get(merge.number as usize)?.get(&(left, right)).copied()
    }

    pub(super) fn insert(&mut self, merge: &Merge, left: u32, right: u32, state: u32) {
        if self.0.len() <= merge.number as usize {
            self.0.resize_with(merge.number as usize + 1, Default::default);
        }
        self.0[merge.number as usize].insert((left, right), state);
        self.1 += 1;
    }

    pub(super) fn bytes(&self) -> usize {
        24 * self.1
    }
}
