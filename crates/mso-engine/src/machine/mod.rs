//! Deterministic tree automata, built lazily, for conditions that are not local.
//!
//! A machine's state describes a part of the structure. It names the part's boundary elements
//! by position and nothing else by name, so a long input meets the same states again.

pub(crate) mod automaton;
mod paths;

use crate::error::Result;
use crate::logic::PathKind;
use crate::network::Network;
use crate::watch::Watch;
use automaton::{Automaton, AutomatonBlueprint};
pub(crate) use paths::Paths;

/// The most boundary elements of one machine.
pub(crate) const MAX_POSITIONS: usize = 64;
/// States are numbered within this many bits.
pub(crate) const STATE_BITS: u32 = 28;

/// What a machine is made from.
pub(crate) enum Blueprint {
    Automaton(AutomatonBlueprint),
    Paths(PathKind),
}

/// Where a boundary element of either of two parts stands in each, and in their union.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    pub(crate) left: Option<u8>,
    pub(crate) right: Option<u8>,
    /// Absent if the union holds all there is about the element.
    pub(crate) kept: Option<u8>,
}

/// How two parts are glued. All three numberings keep the order of `positions`.
#[derive(Clone, Debug)]
pub(crate) struct Merge {
    pub(crate) number: u32,
    pub(crate) positions: Vec<Position>,
}

impl Merge {
    /// Renumbers a set of positions from the numbering `from` to indices into `positions`.
    fn spread(&self, mask: u64, from: impl Fn(&Position) -> Option<u8>) -> u64 {
        let bit = |(position, index): (&Position, u32)| {
            from(position).map_or(0, |at| (mask >> at & 1) << index)
        };
        self.positions.iter().zip(0..).map(bit).sum()
    }

    /// Renumbers a set of indices into `positions` as the union does, losing the forgotten ones.
    fn gather(&self, mask: u64) -> u64 {
        let bit = |(position, index): (&Position, u32)| {
            position.kept.map_or(0, |at| (mask >> index & 1) << at)
        };
        self.positions.iter().zip(0..).map(bit).sum()
    }
}

pub(crate) enum Machine<'a> {
    Automaton(Box<Automaton<'a>>),
    Paths(Paths),
}

impl<'a> Machine<'a> {
    pub(crate) fn new(
        blueprint: &'a Blueprint,
        network: &'a Network,
        watch: &'a Watch<'a>,
    ) -> Self {
        match blueprint {
            Blueprint::Automaton(blueprint) => {
                Machine::Automaton(Box::new(Automaton::new(blueprint, network, watch)))
            }
            Blueprint::Paths(kind) => Machine::Paths(Paths::new(*kind)),
        }
    }

    /// The state of the empty part.
    pub(crate) fn identity(&mut self) -> Result<u32> {
        match self {
            Machine::Automaton(automaton) => automaton.leaf(&[], &|_, _| 0),
            Machine::Paths(paths) => Ok(paths.leaf(0, &[], &[])),
        }
    }

    /// The state of the union of two parts, or [`DEAD`](crate::network::DEAD).
    #[inline]
    pub(crate) fn merge(&mut self, merge: &Merge, left: u32, right: u32) -> Result<u32> {
        match self {
            Machine::Automaton(automaton) => automaton.merge(merge, left, right),
            Machine::Paths(paths) => Ok(paths.merge(merge, left, right)),
        }
    }

    /// The verdict on a state of the whole structure.
    pub(crate) fn accepts(&mut self, state: u32) -> bool {
        match self {
            Machine::Automaton(automaton) => automaton.accepts(state),
            Machine::Paths(_) => true,
        }
    }

    /// Whether [`dominates`](Self::dominates) can hold of different states.
    pub(crate) fn is_ordered(&self) -> bool {
        matches!(self, Machine::Paths(paths) if paths.is_ordered())
    }

    /// Whether whatever completes `worse` to an accepted whole also completes `better`.
    #[inline]
    pub(crate) fn dominates(&self, better: u32, worse: u32) -> bool {
        better == worse || matches!(self, Machine::Paths(paths) if paths.dominates(better, worse))
    }

    /// A number that is larger for a dominated state.
    pub(crate) fn strictness(&self, state: u32) -> u32 {
        match self {
            Machine::Automaton(_) => 0,
            Machine::Paths(paths) => paths.path_count(state),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        match self {
            Machine::Automaton(_) => 0,
            Machine::Paths(paths) => paths.bytes(),
        }
    }
}

/// Remembered transitions, by merge and the two states.
#[derive(Default)]
struct Transitions(Vec<hashbrown::HashMap<(u32, u32), u32, rustc_hash::FxBuildHasher>>, usize);

impl Transitions {
    #[inline]
    fn get(&self, merge: &Merge, left: u32, right: u32) -> Option<u32> {
        self.0.get(merge.number as usize)?.get(&(left, right)).copied()
    }

    fn insert(&mut self, merge: &Merge, left: u32, right: u32, state: u32) {
        if self.0.len() <= merge.number as usize {
            self.0.resize_with(merge.number as usize + 1, Default::default);
        }
        self.0[merge.number as usize].insert((left, right), state);
        self.1 += 1;
    }

    fn bytes(&self) -> usize {
        24 * self.1
    }
}
