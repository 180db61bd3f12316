//! Deterministic tree automata, built lazily, for conditions that are not local. Like a program,
//! they belong to the formula and know no input.
//!
//! A *machine*'s state describes a part of the structure. The part's *boundary* is those of its
//! elements that also occur outside it. A state names these by position and nothing else by name,
//! so all inputs meet the same states again. For acyclicity, the steps a → b and c → d with all four
//! ends on the boundary are in the state 0 → 1, 2 → 3. Merging that with the step b → c, which is in
//! the state 0 → 1, and forgetting b and c, gives 0 → 1 again, now for a and d. The states of
//! connectedness and forests are simple enough to need no machine: they are a [`partition`].
//!
//! States are numbered as they are met, so their numbers depend on earlier inputs. Nothing may
//! be ordered by them.

mod automaton;
mod gluing;
mod partition;
mod paths;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::base::{DEAD, Error, Result, Watch};
use crate::compile::{PathKind, Program, Set, SortNumber, Term};
use crate::limits::STATE_BITS;
use automaton::{Automaton, Memory};
pub(crate) use gluing::{Gluing, RUN, Run, Seal};
pub(crate) use partition::{Blocks, Labels, Lanes, NARROW_LANES, lane_bits, positions};
use paths::Paths;

/// What a machine is made from.
#[derive(Clone)]
pub(crate) enum Blueprint {
    Automaton(Arc<Program>, Term),
    Paths(PathKind),
}

impl Blueprint {
    fn identity(&self) -> std::result::Result<(*const Program, Term), PathKind> {
        match self {
            Blueprint::Automaton(program, term) => Ok((Arc::as_ptr(program), *term)),
            Blueprint::Paths(kind) => Err(*kind),
        }
    }
}

impl PartialEq for Blueprint {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Blueprint {}

impl Hash for Blueprint {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

/// What a machine sees of a leaf, whose elements it knows by position.
pub(crate) struct Scene<'s> {
    /// For an automaton: the elements' sorts, facts and labels.
    pub(crate) sorts: &'s [SortNumber],
    pub(crate) fact: &'s dyn Fn(u32, &[u32]) -> bool,
    pub(crate) label: &'s dyn Fn(Set, usize) -> u32,
    /// For paths: the steps, and the (mark, position) pairs.
    pub(crate) steps: &'s [[u32; 2]],
    pub(crate) marks: &'s [(u32, u32)],
}

impl Scene<'_> {
    pub(crate) const EMPTY: Scene<'static> =
        Scene { sorts: &[], fact: &|_, _| false, label: &|_, _| 0, steps: &[], marks: &[] };
}

/// Where a boundary element of either of two parts stands in each, and in their union.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Position {
    left: Option<u8>,
    right: Option<u8>,
    /// Absent if the union holds all there is about the element.
    kept: Option<u8>,
}

/// How two parts are glued. All three numberings keep the order of `positions`.
#[derive(Clone, Debug)]
pub(crate) struct Merge {
    number: u32,
    positions: Vec<Position>,
}

impl Merge {
    /// The masks say which of the elements are in the left part, in the right one, and kept.
    /// Machines remember transitions by `number`.
    pub(crate) fn new(number: u32, masks: [u64; 3]) -> Self {
        let position = |bit: u32| {
            let rank = |mask: u64| (mask & ((1 << bit) - 1)).count_ones() as u8;
            let [left, right, kept] = masks.map(|mask| (mask >> bit & 1 == 1).then(|| rank(mask)));
            Position { left, right, kept }
        };
        Merge { number, positions: (0..(masks[0] | masks[1]).count_ones()).map(position).collect() }
    }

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

/// A machine, with the states and transitions found so far.
pub(crate) struct Machine(Kind);

enum Kind {
    Automaton(Arc<Program>, Term, Box<Memory>),
    Paths(Box<Paths>),
}

impl Machine {
    pub(crate) fn new(blueprint: &Blueprint) -> Self {
        Machine(match blueprint {
            Blueprint::Automaton(program, term) => {
                Kind::Automaton(program.clone(), *term, Memory::new(&program.logic, *term).into())
            }
            Blueprint::Paths(kind) => Kind::Paths(Paths::new(*kind).into()),
        })
    }

    /// The state of a leaf, or [`DEAD`].
    pub(crate) fn leaf(&mut self, scene: &Scene, watch: &Watch) -> Result<u32> {
        match &mut self.0 {
            Kind::Automaton(program, term, memory) => {
                Automaton { program, term: *term, memory, watch }.leaf(scene)
            }
            Kind::Paths(paths) => Ok(paths.leaf(scene.sorts.len(), scene.steps, scene.marks)),
        }
    }

    /// The state of the union of two parts, or [`DEAD`]. If that `is_whole`, it has to accept.
    #[inline]
    pub(crate) fn merge(
        &mut self,
        merge: &Merge,
        [left, right]: [u32; 2],
        is_whole: bool,
        watch: &Watch,
    ) -> Result<u32> {
        let state = match &mut self.0 {
            Kind::Automaton(program, term, memory) => {
                let mut automaton = Automaton { program, term: *term, memory, watch };
                let state = automaton.merge(merge, left, right)?;
                if is_whole && state != DEAD && !automaton.accepts(state) { DEAD } else { state }
            }
            Kind::Paths(paths) => paths.merge(merge, left, right),
        };
        if state != DEAD && state >> STATE_BITS != 0 {
            return Err(Error::TooHard(format!(
                "a condition needs more than 2^{STATE_BITS} states"
            )));
        }
        Ok(state)
    }

    /// Whether [`dominates`](Self::dominates) can hold of different states.
    pub(crate) fn is_ordered(&self) -> bool {
        matches!(&self.0, Kind::Paths(paths) if paths.is_ordered())
    }

    /// Whether whatever completes `worse` to an accepted whole also completes `better`.
    #[inline]
    pub(crate) fn dominates(&self, better: u32, worse: u32) -> bool {
        better == worse || matches!(&self.0, Kind::Paths(paths) if paths.dominates(better, worse))
    }

    /// A number that is larger for a dominated state.
    pub(crate) fn strictness(&self, state: u32) -> u32 {
        if let Kind::Paths(paths) = &self.0 { paths.path_count(state) } else { 0 }
    }

    /// Its bytes, for the caller to account for. It checks any growth itself until asked again.
    pub(crate) fn account(&mut self) -> usize {
        match &mut self.0 {
            Kind::Automaton(.., memory) => {
                memory.accounted = memory.bytes();
                memory.accounted
            }
            Kind::Paths(paths) => paths.bytes(),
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
