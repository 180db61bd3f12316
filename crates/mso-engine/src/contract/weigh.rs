//! The values of a leaf's rows.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::table::Leaf;
use crate::base::{Budget, Field, Halt, NONE, Optimisation, Result, Rows, Short, tuple_at};
use crate::compile::{Program, Set, Weighing};
use crate::network::{Network, Role};
use crate::plan::{Argument, Plan};
use crate::strategy::{self, MIN_PARALLEL_WEIGHTS, WEIGHT_BATCH, WEIGHTS_BETWEEN_CHECKS};

/// A part of a solution that can carry a weight, by the engine's numbers.
#[derive(Clone, Copy)]
pub(crate) enum Weighed<'a> {
    /// The label of an element in an outer set. The free variables are the first of those.
    Label { variable: usize, element: u32, label: u32 },
    /// A table's number, and a tuple of it.
    Tuple(usize, &'a [u32]),
    /// A variable that stands for no labels, and its letter.
    Letter(u32, u32),
}

/// `None`, for one part or for all, is the neutral weight.
pub(crate) type Weights<'a, V> = Option<&'a dyn Fn(Weighed) -> Option<V>>;

/// Whole costs to be minimised, in one word if no sum of them can overflow it.
#[derive(Clone, Copy)]
pub(crate) enum Costs<'a> {
    Small(&'a dyn Fn(Weighed) -> Option<i64>),
    Large(&'a dyn Fn(Weighed) -> Option<num_bigint::BigInt>),
}

/// From a table's number and some tuples of it, end to end, to the weight of each.
pub(super) type BatchWeights<'a, V> = Box<dyn Fn(usize, &[u32]) -> Result<Vec<V>> + 'a>;

type RangeCheck<'a, V> = Box<dyn Fn(&[V]) -> bool + 'a>;

/// Multiplies out the weights of leaves, with `one` and `times`.
pub(crate) struct Weigher<'a, V, T = fn(&V, &V) -> V> {
    plan: &'a Plan,
    budget: &'a Budget<'a>,
    weights: Weights<'a, V>,
    one: V,
    times: T,
    /// Asked after every product, so that nothing underflows unseen.
    pub(super) in_range: RangeCheck<'a, V>,
    /// What a value takes, with any memory that it owns.
    pub(super) value_bytes: usize,
    /// The tuples' weights again, if several threads can work them out.
    pub(super) in_batches: Option<BatchWeights<'a, V>>,
    /// The [`outer_numbers`].
    numbers: Vec<usize>,
    /// For each small table and each of its cells, where in `listed` its weight is, once needed.
    places: Vec<Vec<u32>>,
    listed: Vec<V>,
    by_pattern: FxHashMap<u32, Vec<V>>,
    /// Scratch.
    cells: Vec<u32>,
    pub(super) bytes: usize,
}

impl<'a, V: Clone, T: Fn(&V, &V) -> V> Weigher<'a, V, T> {
    pub(crate) fn new(
        plan: &'a Plan,
        budget: &'a Budget,
        weights: Weights<'a, V>,
        one: V,
        times: T,
    ) -> Self {
        let (program, numbers) = (&plan.network.program, outer_numbers(&plan.network.program));
        let places = vec![Vec::new(); program.logic.tables.len()];
        let (listed, by_pattern, cells, bytes) = Default::default();
        Weigher {
            plan,
            budget,
            weights,
            one,
            times,
            in_range: Box::new(|_| true),
            in_batches: None,
            value_bytes: size_of::<V>(),
            numbers,
            places,
            listed,
            by_pattern,
            cells,
            bytes,
        }
    }

    fn letter(&self, variable: u32, letter: u32) -> Option<V> {
        letter_weight(
            &self.plan.network,
            &self.numbers,
            self.weights,
            (variable, letter),
            &self.times,
        )
    }

    /// The weight of the variables that have a single letter, and so are in no leaf.
    pub(crate) fn constant(&self) -> Result<V> {
        let settled = (0..).zip(self.plan.network.letters()).filter(|each| each.1 == 1);
        settled.filter_map(|(variable, _)| self.letter(variable, 0)).try_fold(
            self.one.clone(),
            |product, weight| {
                let product = (self.times)(&product, &weight);
                self.check(std::slice::from_ref(&product)).map(|()| product)
            },
        )
    }

    fn check(&self, values: &[V]) -> Result<()> {
        if (self.in_range)(values) { Ok(()) } else { Err(Halt::OutOfRange) }
    }

    /// A value for each row that the leaf keeps.
    pub(crate) fn values(&mut self, leaf: &Leaf) -> Result<Vec<V>> {
        let (plan, rows) = (self.plan, &leaf.keys.rows);
        if self.weights.is_none() {
            return Ok(vec![self.one.clone(); rows.len()]);
        }
        let known = self.by_pattern.get(&leaf.pattern).filter(|_| !leaf.is_cut).cloned();
        let mut values = known.map_or_else(|| self.tuple_values(leaf), Ok)?;
        for (index, field) in leaf.columns(plan) {
            if plan.schedule.carriers[index as usize] == leaf.number {
                let letters = 0..plan.network.domain(index).letters();
                let letters: SmallVec<[Option<V>; 4]> =
                    letters.map(|letter| self.letter(index, letter)).collect();
                if letters.iter().any(Option::is_some) {
                    let weights = rows
                        .iter()
                        .map(|key| letters[field.get(key) as usize].as_ref().unwrap_or(&self.one));
                    multiply(&mut values, weights, &self.times);
                    self.check(&values)?;
                }
            }
        }
        values.resize(rows.len(), self.one.clone());
        Ok(values)
    }

    /// The product of the weights of each row's tuples, which is the same for all leaves of a pattern.
    fn tuple_values(&mut self, leaf: &Leaf) -> Result<Vec<V>> {
        let (plan, mut values) = (self.plan, Vec::new());
        for (factor, arguments) in plan.schedule.factors(leaf.pattern) {
            if factor.role == Role::Weight {
                let weighing = &plan.network.program.weighings[factor.number as usize];
                self.weigh(leaf, weighing, arguments, &mut values)?;
                self.check(&values)?;
            }
        }
        let is_small = strategy::keeps_leaf_weights(values.len(), plan.joins(), self.bytes);
        if is_small && !leaf.is_cut && self.budget.uses(Optimisation::WeightReuse) {
            self.bytes += 32 + values.len() * self.value_bytes;
            self.by_pattern.insert(leaf.pattern, values.clone());
        }
        Ok(values)
    }

    fn weigh(
        &mut self,
        leaf: &Leaf,
        weighing: &Weighing,
        arguments: impl Iterator<Item = Argument>,
        values: &mut Vec<V>,
    ) -> Result<()> {
        let (Plan { network, schedule, .. }, table) = (self.plan, weighing.table as usize);
        let (sizes, columns) =
            (network.program.logic.tables[table].sizes(), schedule.domains(leaf.pattern));
        let weight = |labels: &[u32]| self.weights?(Weighed::Tuple(table, labels));
        let weigh = |labels: &[u32]| weight(labels).unwrap_or_else(|| self.one.clone());
        // For each argument: its domain, its field, and the label of each letter.
        let readers = arguments.zip(&weighing.labels).map(|(argument, &(set, _))| {
            let (domain, field) = match argument {
                Argument::Column(column) => {
                    (columns[column as usize], leaf.shape.fields[column as usize])
                }
                Argument::Settled(domain) => (domain, Field::default()),
            };
            let labels = network.domains[domain as usize]
                .alphabet()
                .and_then(|alphabet| alphabet.labels(set));
            (domain, field, labels.expect("a weight reads the variables of its sets"))
        });
        let cell_count =
            sizes.iter().fold(1, |cells: u64, &size| cells.saturating_mul(u64::from(size)));
        if strategy::lists_weights(cell_count, leaf.keys.rows.len())
            && self.budget.applies(Optimisation::WeightReuse)
        {
            let (cells, places, rows) = (&mut self.cells, &mut self.places[table], &leaf.keys.rows);
            places.resize(cell_count as usize, NONE);
            cells.clear();
            cells.resize(rows.len(), 0);
            for ((domain, field, label), &size) in readers.zip(sizes) {
                let labels: Short =
                    (0..network.domains[domain as usize].letters()).map(label).collect();
                add_digits(cells, size, rows, field, &labels);
            }
            for cell in cells.iter_mut() {
                let place = &mut places[*cell as usize];
                if *place == NONE {
                    if self.listed.len().is_multiple_of(WEIGHTS_BETWEEN_CHECKS) {
                        self.budget.spend(0)?;
                    }
                    self.bytes += self.value_bytes;
                    *place = self.listed.len() as u32;
                    self.listed.push(weigh(&tuple_at(sizes, *cell)));
                }
                *cell = *place;
            }
            multiply(values, cells.iter().map(|&place| &self.listed[place as usize]), &self.times);
            return Ok(());
        }
        let readers: SmallVec<[_; 6]> = readers.collect();
        let (rows, is_first) = (&leaf.keys.rows, values.is_empty());
        let in_batches = self.in_batches.as_ref().filter(|_| rows.len() >= MIN_PARALLEL_WEIGHTS);
        let length = if in_batches.is_some() { WEIGHT_BATCH } else { WEIGHTS_BETWEEN_CHECKS };
        let mut labels = Vec::new();
        values.reserve_exact(rows.len() - values.len());
        for (keys, start) in rows.keys.chunks(length * rows.words).zip((0..).step_by(length)) {
            self.budget.spend(0)?;
            labels.clear();
            for key in keys.chunks_exact(rows.words) {
                labels.extend(readers.iter().map(|(_, field, label)| label(field.get(key) as u32)));
            }
            let one_by_one = || Ok(labels.chunks_exact(readers.len()).map(weigh).collect());
            let weights = in_batches.map_or_else(one_by_one, |all| all(table, &labels))?;
            match is_first {
                true => values.extend(weights),
                false => (values[start..].iter_mut().zip(&weights))
                    .for_each(|(value, weight)| *value = (self.times)(value, weight)),
            }
        }
        Ok(())
    }
}

/// For each set of the logic, its number if it is an outer one.
pub(super) fn outer_numbers(program: &Program) -> Vec<usize> {
    let mut numbers = vec![usize::MAX; program.logic.set_count()];
    program.outer.iter().enumerate().for_each(|(number, set)| numbers[set.0 as usize] = number);
    numbers
}

/// The product of the weights of a letter's labels. `numbers` are the [`outer_numbers`].
pub(super) fn letter_weight<V>(
    network: &Network,
    numbers: &[usize],
    weights: Weights<V>,
    (variable, letter): (u32, u32),
    times: impl Fn(&V, &V) -> V,
) -> Option<V> {
    let (weight, alphabet) = (weights?, network.domain(variable).alphabet()?);
    if alphabet.sets.is_empty() {
        return weight(Weighed::Letter(variable, letter));
    }
    let element = network.indices[variable as usize].home;
    let label = |&set: &Set| {
        let (variable, label) = (numbers[set.0 as usize], alphabet.labels(set)?(letter));
        weight(Weighed::Label { variable, element, label })
    };
    alphabet.sets.iter().filter_map(label).reduce(|a, b| times(&a, &b))
}

/// Appends to each row's cell, in base `size`, the label of its letter in `field`.
fn add_digits(cells: &mut [u32], size: u32, rows: &Rows, field: Field, labels: &[u32]) {
    let add =
        |(cell, key): (&mut u32, &[u64])| *cell = *cell * size + labels[field.get(key) as usize];
    match rows.words {
        1 => cells.iter_mut().zip(rows.keys.iter().map(std::slice::from_ref)).for_each(add),
        _ => cells.iter_mut().zip(rows.iter()).for_each(add),
    }
}

/// No `values` yet stand for all ones.
fn multiply<'v, V: Clone + 'v>(
    values: &mut Vec<V>,
    weights: impl Iterator<Item = &'v V>,
    times: impl Fn(&V, &V) -> V,
) {
    match values.is_empty() {
        true => values.extend(weights.cloned()),
        false => {
            values.iter_mut().zip(weights).for_each(|(value, weight)| *value = times(value, weight))
        }
    }
}
