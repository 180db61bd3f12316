//! Turns a contraction tree into a program for a stack machine.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::leaves::Leaves;
use super::sketch::{Estimate, Index, Sketch};
use super::step::{Column, Rule, Step, bits_for};
use super::tree::{Forest, Visit};
use crate::interner::Interner;
use crate::lists::Lists;
use crate::machine::{MAX_POSITIONS, Merge, Position};
use crate::network::{Network, Role};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Instruction {
    /// Pushes a leaf, whose columns are this list of [`Schedule::leaf_columns`].
    Leaf { leaf: u32, columns: u32 },
    /// Replaces the top two tables by their join.
    Join { step: u32, cost: f32, log_rows: f32 },
}

#[derive(Default)]
pub(crate) struct Schedule {
    pub(crate) instructions: Vec<Instruction>,
    pub(crate) steps: Vec<Step>,
    pub(crate) merges: Vec<Merge>,
    /// Columns in the order of the key, with the positions of machines in theirs among them.
    pub(crate) leaf_columns: Lists<Index>,
    /// Whether some machine has too long a boundary to run.
    pub(crate) is_too_wide: bool,
    /// Estimated nanoseconds.
    pub(crate) cost: f64,
    pub(crate) max_log_rows: f32,
    pub(crate) max_columns: usize,
}

/// An index of a table: a key that orders it as its bucket does, and its position.
type Entry = (u64, u16);

struct Scheduler<'a> {
    network: &'a Network,
    sketch: &'a Sketch,
    out: Schedule,
    step_numbers: FxHashMap<Vec<Column>, u32>,
    merge_numbers: Interner<[Option<u8>; 3]>,
    columns: Vec<Column>,
}

pub(super) fn schedule(
    network: &Network,
    leaves: &Leaves,
    sketch: &Sketch,
    forest: &Forest,
    visits: &[Visit],
) -> Schedule {
    let (out, step_numbers, merge_numbers, columns) = Default::default();
    let mut scheduler = Scheduler { network, sketch, out, step_numbers, merge_numbers, columns };
    scheduler.out.instructions.reserve_exact(visits.len());
    let mut stack: Vec<(Estimate, SmallVec<[Entry; 8]>)> = Vec::new();
    for &visit in visits {
        let table = match visit {
            Visit::Leaf(leaf) => (sketch.leaf(leaf), scheduler.leaf(leaves, forest, leaf)),
            Visit::Join => {
                let (right, left) =
                    stack.pop().zip(stack.pop()).expect("a join follows two tables");
                let joined = sketch.join(network, &left.0, &right.0);
                let entries = scheduler.join([&left.1, &right.1], &joined);
                (joined, entries)
            }
        };
        scheduler.out.max_log_rows = scheduler.out.max_log_rows.max(table.0.log_rows);
        stack.push(table);
    }
    scheduler.out.leaf_columns.shrink_to_fit();
    scheduler.out
}

impl Scheduler<'_> {
    fn index(&self, key: u64) -> Index {
        self.sketch.indices[key as u32 as usize].index
    }

    fn leaf(&mut self, leaves: &Leaves, forest: &Forest, leaf: u32) -> SmallVec<[Entry; 8]> {
        let key = |&index: &u32| {
            u64::from(forest.bucket(self.sketch.indices[index as usize].node)) << 32
                | u64::from(index)
        };
        let mut keys: SmallVec<[u64; 8]> = self.sketch.leaf_indices[leaf].iter().map(key).collect();
        keys.sort_unstable();
        // Leaves laid out like the arguments of their weight table share its values.
        let factors = &self.network.parts.factors;
        let weights = leaves.factors[leaf]
            .iter()
            .filter(|&&factor| matches!(factors.roles[factor as usize], Role::Weight { .. }));
        if let Some(scope) = weights
            .map(|&factor| &factors.scopes[factor])
            .max_by_key(|scope| scope.len())
            .filter(|scope| scope.len() > 2)
        {
            keys.sort_by_key(|&key| {
                scope.iter().position(|&variable| variable == key as u32).unwrap_or(usize::MAX)
            });
        }
        let indices = keys.iter().map(|&key| self.sketch.indices[key as u32 as usize].index);
        let columns = self.out.leaf_columns.push(indices);
        self.out.instructions.push(Instruction::Leaf { leaf, columns });
        let mut entries = self.numbered(keys.into_iter());
        entries.sort_unstable();
        entries
    }

    /// Gives each column its position in the key.
    fn numbered(&self, keys: impl Iterator<Item = u64>) -> SmallVec<[Entry; 8]> {
        let mut next = 0_u16;
        let number = |key| {
            let position = next;
            next =
                next.saturating_add(u16::from(!matches!(self.index(key), Index::Position { .. })));
            (key, position)
        };
        keys.map(number).collect()
    }

    fn join(&mut self, sides: [&[Entry]; 2], joined: &Estimate) -> SmallVec<[Entry; 8]> {
        let is_kept =
            |key: u64| joined.open.binary_search_by_key(&(key as u32), |open| open.0).is_ok();
        let union = sides[0].iter().merge_join_by(sides[1], |a, b| a.0.cmp(&b.0)).map(|entry| {
            let (left, right) = entry.clone().left_and_right();
            let key = entry.into_left().0;
            (key, [left, right].map(|side| side.map(|entry| entry.1)), is_kept(key))
        });
        let union: SmallVec<[_; 32]> = union.collect();
        self.columns.clear();
        for &(key, sides, kept) in &union {
            let is_lone = sides.contains(&None);
            let (rule, is_unchanged) = match self.index(key) {
                Index::Variable(variable) => (
                    Rule::Variable {
                        bits: bits_for(self.network.variables.size(variable) as usize),
                    },
                    is_lone,
                ),
                Index::Counter(counter) => {
                    let monoid = self.network.parts.counters[counter as usize].monoid;
                    (
                        Rule::Counter {
                            bits: bits_for(self.network.parts.monoids[monoid as usize].len()),
                            monoid,
                        },
                        is_lone && kept,
                    )
                }
                Index::Machine(machine) => {
                    let (merge, forgets) = self.merge(machine, &union);
                    (Rule::Machine { machine, merge }, is_lone && kept && !forgets)
                }
                Index::Position { .. } => continue,
            };
            self.columns.push(Column { rule, sides, kept, is_unchanged });
        }
        self.out.is_too_wide |= self.columns.len() >= usize::from(u16::MAX);
        let step = match self.step_numbers.get(&self.columns) {
            Some(&step) => step,
            None if self.out.is_too_wide => 0,
            None => {
                self.out.steps.push(Step::new(&self.columns));
                self.step_numbers.insert(self.columns.clone(), self.out.steps.len() as u32 - 1);
                self.out.steps.len() as u32 - 1
            }
        };
        if let Some(step) = self.out.steps.get_mut(step as usize) {
            step.uses += 1;
        }
        self.out.instructions.push(Instruction::Join {
            step,
            cost: joined.cost as f32,
            log_rows: joined.log_rows,
        });
        self.out.cost += joined.cost;
        self.out.max_columns = self.out.max_columns.max(self.columns.len());
        self.numbered(union.iter().filter(|entry| entry.2).map(|entry| entry.0))
    }

    /// The merge of one machine's boundaries, and whether it forgets an element.
    fn merge(&mut self, machine: u32, union: &[(u64, [Option<u16>; 2], bool)]) -> (u32, bool) {
        let is_own = |key: u64| matches!(self.index(key), Index::Position { machine: other, .. } if other == machine);
        let mut counts = [0_u8; 3];
        let mut positions = SmallVec::<[[Option<u8>; 3]; 16]>::new();
        for &(_, sides, kept) in
            union.iter().filter(|entry| is_own(entry.0)).take(MAX_POSITIONS + 1)
        {
            let present = [sides[0].is_some(), sides[1].is_some(), kept];
            positions.push(std::array::from_fn(|part| present[part].then_some(counts[part])));
            counts = std::array::from_fn(|part| counts[part] + u8::from(present[part]));
        }
        self.out.is_too_wide |= positions.len() > MAX_POSITIONS;
        let number = self.merge_numbers.intern(&positions);
        if number as usize == self.out.merges.len() {
            let positions = positions
                .iter()
                .map(|&[left, right, kept]| Position { left, right, kept })
                .collect();
            self.out.merges.push(Merge { number, positions });
        }
        (number, usize::from(counts[2]) < positions.len())
    }
}
