//! The values of a leaf's rows.

use smallvec::SmallVec;

use super::leaf::Leaf;
use super::{Compiled, Rows};
use crate::error::Result;
use crate::interner::ListMap;
use crate::logic::Set;
use crate::network::{Role, Slot, for_each_tuple};
use crate::options::Options;
use crate::plan::Field;

/// A table with at most this many cells has all its weights listed at first use.
const MAX_LISTED_CELLS: u64 = 1 << 12;

/// From a free variable's number, an element and its label. `None` is the neutral weight.
pub(crate) type LabelWeights<'a, V> = &'a dyn Fn(usize, u32, u32) -> Option<V>;
/// From a table's number and a tuple of it.
pub(crate) type TupleWeights<'a, V> = &'a dyn Fn(usize, &[u32]) -> Option<V>;

/// The weights of a solution's parts. A kind is absent if all its weights are neutral.
pub(crate) struct Weights<'a, V> {
    pub(crate) label: Option<LabelWeights<'a, V>>,
    pub(crate) tuple: Option<TupleWeights<'a, V>>,
}

impl<V> Weights<'_, V> {
    pub(crate) const NEUTRAL: Self = Weights { label: None, tuple: None };
}

/// Multiplies out the weights of leaves, with `one` and `times`.
pub(super) struct Weigher<'a, V, T> {
    compiled: &'a Compiled,
    options: &'a Options,
    weights: Weights<'a, V>,
    one: V,
    times: T,
    /// Asked after every product, so that nothing underflows unseen.
    pub(super) in_range: &'a dyn Fn(&[V]) -> bool,
    /// For each set of the logic, its number if it is an outer one.
    numbers: Vec<usize>,
    listed: Vec<Option<Vec<V>>>,
    /// Scratch: the cell of a listed table for each row.
    cells: Vec<u32>,
    /// The weights of a large table for each row of a shape.
    by_shape: ListMap<Vec<V>>,
    pub(super) bytes: usize,
}

/// Reads one argument of a table from a key: its field, and the label of each letter.
type Argument = (Field, SmallVec<[u32; 16]>);

impl<'a, V: Clone, T: Fn(&V, &V) -> V> Weigher<'a, V, T> {
    pub(super) fn new(
        compiled: &'a Compiled,
        options: &'a Options,
        weights: Weights<'a, V>,
        one: V,
        times: T,
    ) -> Self {
        let network = &compiled.network;
        let mut numbers = vec![usize::MAX; network.logic.set_count()];
        network.outer.iter().enumerate().for_each(|(number, set)| numbers[set.0 as usize] = number);
        let listed = vec![None; network.logic.tables.len()];
        Weigher {
            compiled,
            options,
            weights,
            one,
            times,
            in_range: &|_| true,
            numbers,
            listed,
            cells: Vec::new(),
            by_shape: ListMap::default(),
            bytes: 0,
        }
    }

    fn letter(&self, variable: u32, letter: u32) -> Option<V> {
        let (weight, variables) = (self.weights.label?, &self.compiled.network.variables);
        let label = |(set, position): (&Set, u32)| {
            weight(
                self.numbers[set.0 as usize],
                variables.home(variable),
                variables.alphabet(variable).label(letter, position),
            )
        };
        variables
            .group(variable)?
            .sets
            .iter()
            .zip(0..)
            .filter_map(label)
            .reduce(|a, b| (self.times)(&a, &b))
    }

    /// The weight of the variables that have a single letter, and so are in no leaf.
    pub(super) fn constant(&self) -> Result<V> {
        let variables = &self.compiled.network.variables;
        let fixed = (0..variables.len() as u32)
            .filter(|&variable| self.weights.label.is_some() && variables.size(variable) == 1);
        fixed.filter_map(|variable| self.letter(variable, 0)).try_fold(
            self.one.clone(),
            |product, weight| {
                let product = (self.times)(&product, &weight);
                self.check(Some(std::slice::from_ref(&product))).map(|()| product)
            },
        )
    }

    fn check(&self, values: Option<&[V]>) -> Result<()> {
        if values.is_none_or(self.in_range) { Ok(()) } else { Err(crate::Error::OutOfRange) }
    }

    /// A value for each of `rows`, which are those that the leaf keeps.
    pub(super) fn values(&mut self, leaf: &Leaf, rows: &Rows) -> Result<Vec<V>> {
        let Compiled { network, plan } = self.compiled;
        let mut values: Option<Vec<V>> = None;
        for &factor in &plan.leaves.factors[leaf.number] {
            if let (Role::Weight { table, slots }, Some(weight)) =
                (network.parts.factors.roles[factor as usize], self.weights.tuple)
            {
                self.weigh_tuples(
                    leaf,
                    rows,
                    table as usize,
                    &network.parts.slots[slots],
                    weight,
                    &mut values,
                )?;
                self.check(values.as_deref())?;
            }
        }
        for &variable in
            plan.leaves.weighed[leaf.number].iter().filter(|_| self.weights.label.is_some())
        {
            let letters: SmallVec<[Option<V>; 4]> = (0..network.variables.size(variable))
                .map(|letter| self.letter(variable, letter))
                .collect();
            if let Some(field) =
                leaf.field(variable).filter(|_| letters.iter().any(Option::is_some))
            {
                let weights = rows
                    .iter()
                    .map(|key| letters[field.get(key) as usize].as_ref().unwrap_or(&self.one));
                multiply(&mut values, weights, &self.times);
                self.check(values.as_deref())?;
            }
        }
        Ok(values.unwrap_or_else(|| vec![self.one.clone(); rows.len()]))
    }

    fn weigh_tuples(
        &mut self,
        leaf: &Leaf,
        rows: &Rows,
        table: usize,
        slots: &[Slot],
        weight: TupleWeights<V>,
        values: &mut Option<Vec<V>>,
    ) -> Result<()> {
        let network = &self.compiled.network;
        let sizes = network.logic.tables[table].sizes();
        let weigh = |labels: &[u32]| weight(table, labels).unwrap_or_else(|| self.one.clone());
        let argument = |slot: &Slot| -> Argument {
            let alphabet = network.variables.alphabet(slot.variable);
            let labels =
                (0..alphabet.len() as u32).map(|letter| alphabet.label(letter, slot.position));
            (
                leaf.field(slot.variable).unwrap_or(Field { word: 0, shift: 0, bits: 0 }),
                labels.collect(),
            )
        };
        let arguments: SmallVec<[Argument; 6]> = slots.iter().map(argument).collect();
        if sizes.iter().fold(1, |cells: u64, &size| cells.saturating_mul(u64::from(size)))
            <= MAX_LISTED_CELLS
            && sizes.len() <= 4
        {
            let listed = self.listed[table].get_or_insert_with(|| {
                let mut listed = Vec::new();
                for_each_tuple(sizes, |labels| listed.push(weigh(labels)));
                listed
            });
            let cells = &mut self.cells;
            cells.clear();
            cells.resize(rows.len(), 0);
            for ((field, labels), size) in arguments.iter().zip(sizes) {
                let (labels, mask) = (&labels[..], field.mask());
                for (cell, key) in cells.iter_mut().zip(rows.iter()) {
                    *cell = *cell * size
                        + labels[(key[field.word as usize] >> field.shift & mask) as usize];
                }
            }
            multiply(values, cells.iter().map(|&cell| &listed[cell as usize]), &self.times);
            return Ok(());
        }
        let mut key = vec![leaf.shape.number, table as u32];
        key.extend(arguments.iter().flat_map(|(field, labels)| {
            [field.word, field.shift, labels.len() as u32].into_iter().chain(labels.iter().copied())
        }));
        let slot = self.by_shape.slot(&key);
        if slot.is_none() {
            let mut all = Vec::with_capacity(leaf.shape.rows.len());
            let mut labels = vec![0; arguments.len()];
            for (row, key) in leaf.shape.rows.iter().enumerate() {
                if row % 1024 == 0 && self.options.is_cancelled() {
                    return Err(crate::Error::Cancelled);
                }
                labels
                    .iter_mut()
                    .zip(&arguments)
                    .for_each(|(label, (field, labels))| *label = labels[field.get(key) as usize]);
                all.push(weigh(&labels));
            }
            self.bytes += size_of_val(&all[..]);
            *slot = Some(all);
        }
        let all = slot.as_ref().expect("just filled");
        match &leaf.kept {
            Some(kept) => multiply(values, kept.iter().map(|&row| &all[row as usize]), &self.times),
            None => multiply(values, all.iter(), &self.times),
        }
        Ok(())
    }
}

fn multiply<'v, V: Clone + 'v>(
    values: &mut Option<Vec<V>>,
    weights: impl Iterator<Item = &'v V>,
    times: impl Fn(&V, &V) -> V,
) {
    match values {
        Some(values) => {
            values.iter_mut().zip(weights).for_each(|(value, weight)| *value = times(value, weight))
        }
        None => *values = Some(weights.cloned().collect()),
    }
}
