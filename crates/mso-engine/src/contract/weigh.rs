//! The values of a leaf's rows.

use super::factors::{LeafFactors, WeightLists};
use super::table::Leaf;
use crate::base::{Budget, Halt, Result, parallel};
use crate::compile::Program;
use crate::network::Network;
use crate::numbers::Semiring;
use crate::plan::Plan;
use crate::strategy::{MIN_PARALLEL_WEIGHTS, WEIGHTS_BETWEEN_CHECKS};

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

/// [`Weights`] that any thread may ask.
pub(crate) type SharedWeights<'a, V> = Option<&'a (dyn Fn(Weighed) -> Option<V> + Sync)>;

/// From a table's number and some tuples of it, end to end with their arity, to a list that gets their weights.
type BatchWeights<'a, V> = Box<dyn Fn(usize, (&[u32], usize), &mut Vec<V>) -> Result<()> + 'a>;

type RangeCheck<'a, V> = Box<dyn Fn(&[V]) -> bool + 'a>;

/// Multiplies out the weights of leaves, with `one` and `times`.
pub(crate) struct Weigher<'a, V, T = fn(&V, &V) -> V> {
    leaves: LeafFactors<'a>,
    products: Products<'a, V, T>,
}

/// The half of a [`Weigher`] that depends on the type of the weights.
struct Products<'a, V, T> {
    network: &'a Network,
    budget: &'a Budget<'a>,
    weights: Weights<'a, V>,
    /// The tuples' weights again, if several threads can work them out.
    in_batches: Option<BatchWeights<'a, V>>,
    one: V,
    times: T,
    /// Asked after every product, so that nothing underflows unseen.
    in_range: Option<RangeCheck<'a, V>>,
    /// The [`outer_numbers`].
    numbers: Vec<usize>,
    lists: Vec<Vec<V>>,
    /// Those of the current leaf. None yet stand for all ones.
    values: Vec<V>,
}

impl<'a, V: Clone, T: Fn(&V, &V) -> V> Weigher<'a, V, T> {
    pub(crate) fn new(
        plan: &'a Plan,
        budget: &'a Budget,
        weights: Weights<'a, V>,
        one: V,
        times: T,
    ) -> Self {
        let products = Products {
            network: &plan.network,
            budget,
            weights,
            in_batches: None,
            one,
            times,
            in_range: None,
            numbers: outer_numbers(&plan.network.program),
            lists: Vec::new(),
            values: Vec::new(),
        };
        Weigher { leaves: LeafFactors::new(plan, budget, size_of::<V>()), products }
    }

    /// Keeps to the range of a semiring, and works out the weights of large tables in parallel if they
    /// are also given as `shared`.
    pub(super) fn in_semiring<S>(mut self, semiring: &'a S, shared: SharedWeights<'a, V>) -> Self
    where
        S: Semiring<Value = V>,
        V: Send + Sync + 'a,
    {
        self.leaves.value_bytes += semiring.heap_bytes(&self.products.one);
        self.products.in_range = Some(Box::new(|values| semiring.in_range(values)));
        let (Some(weight), budget) = (shared, self.products.budget) else { return self };
        self.products.in_batches = Some(Box::new(move |table, (tuples, arity), list| {
            let start = list.len();
            list.resize(start + tuples.len() / arity, semiring.one());
            parallel::in_chunks(
                budget.pool(),
                &mut list[start..],
                WEIGHTS_BETWEEN_CHECKS,
                &|first, own| {
                    for (at, value) in own.iter_mut().enumerate() {
                        if let Some(own) =
                            weight(Weighed::Tuple(table, &tuples[(first + at) * arity..][..arity]))
                        {
                            *value = own;
                        }
                    }
                    budget.spend(0)
                },
            )
        }));
        self
    }

    /// What is kept for later leaves.
    pub(super) fn bytes(&self) -> usize {
        self.leaves.bytes
    }

    /// The weight of the variables that have a single letter, and so are in no leaf.
    pub(crate) fn constant(&self) -> Result<V> {
        let (own, mut product) = (&self.products, self.products.one.clone());
        for variable in own.network.settled() {
            if let Some(weight) = own.letter(variable, 0) {
                product = (own.times)(&product, &weight);
                own.check(std::slice::from_ref(&product))?;
            }
        }
        Ok(product)
    }

    /// A value for each row that the leaf keeps.
    pub(crate) fn values(&mut self, leaf: &Leaf) -> Result<Vec<V>> {
        self.products.values.clear();
        if self.products.weights.is_some() {
            self.leaves.multiply(leaf, &mut self.products)?;
        }
        let mut values = std::mem::take(&mut self.products.values);
        values.resize(leaf.keys.rows.len(), self.products.one.clone());
        Ok(values)
    }
}

impl<V: Clone, T: Fn(&V, &V) -> V> Products<'_, V, T> {
    fn letter(&self, variable: u32, letter: u32) -> Option<V> {
        letter_weight(self.network, &self.numbers, self.weights, (variable, letter), &self.times)
    }

    fn check(&self, values: &[V]) -> Result<()> {
        match &self.in_range {
            Some(in_range) if !in_range(values) => Err(Halt::OutOfRange),
            _ => Ok(()),
        }
    }

    /// Takes a list out, which is empty if it is new.
    fn take(&mut self, list: usize) -> Vec<V> {
        while self.lists.len() <= list {
            self.lists.push(Vec::new());
        }
        std::mem::take(&mut self.lists[list])
    }
}

impl<V: Clone, T: Fn(&V, &V) -> V> WeightLists for Products<'_, V, T> {
    fn list_tuples(
        &mut self,
        list: usize,
        table: usize,
        (tuples, arity): (&[u32], usize),
    ) -> Result<()> {
        let (mut own, count) = (self.take(list), tuples.len() / arity);
        match (&self.in_batches, self.weights) {
            (Some(all), _) if count >= MIN_PARALLEL_WEIGHTS => {
                all(table, (tuples, arity), &mut own)?
            }
            (_, Some(weight)) => {
                for at in 0..count {
                    let weight = weight(Weighed::Tuple(table, &tuples[at * arity..][..arity]));
                    own.push(weight.unwrap_or_else(|| self.one.clone()));
                    if (at + 1).is_multiple_of(WEIGHTS_BETWEEN_CHECKS) {
                        self.budget.spend(0)?;
                    }
                }
            }
            _ => {}
        }
        self.lists[list] = own;
        Ok(())
    }

    fn list_letters(&mut self, list: usize, variable: u32) -> bool {
        let (mut own, mut has_weights) = (self.take(list), false);
        own.clear();
        for letter in 0..self.network.domain(variable).letters() {
            let weight = self.letter(variable, letter);
            has_weights |= weight.is_some();
            own.push(weight.unwrap_or_else(|| self.one.clone()));
        }
        self.lists[list] = own;
        has_weights
    }

    fn multiply(&mut self, list: usize, places: &[u32]) -> Result<()> {
        let weights = &self.lists[list][..];
        if self.values.is_empty() {
            self.values.extend(places.iter().map(|&place| weights[place as usize].clone()));
        } else {
            for (value, &place) in self.values.iter_mut().zip(places) {
                *value = (self.times)(value, &weights[place as usize]);
            }
        }
        self.check(&self.values)
    }

    fn multiply_run(&mut self, list: usize, [first, rows]: [usize; 2]) -> Result<()> {
        let (end, weights) = (first + self.lists[list].len(), &mut self.lists[list]);
        if self.values.len() == first {
            self.values.reserve_exact(rows - first);
            self.values.append(weights);
        }
        for (value, weight) in self.values[first..].iter_mut().zip(&*weights) {
            *value = (self.times)(value, weight);
        }
        weights.clear();
        self.check(&self.values[first..end])
    }

    fn clear(&mut self, list: usize) {
        let mut own = self.take(list);
        own.clear();
        self.lists[list] = own;
    }

    fn save(&mut self, list: usize) -> usize {
        self.take(list);
        self.lists[list] = self.values.clone();
        self.values.len()
    }

    fn restore(&mut self, list: usize) {
        self.values = self.lists[list].clone();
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
    let mut product = None;
    for &set in &alphabet.sets {
        let (variable, label) = (numbers[set.0 as usize], alphabet.labels(set)?(letter));
        product = match (product, weight(Weighed::Label { variable, element, label })) {
            (Some(so_far), Some(own)) => Some(times(&so_far, &own)),
            (so_far, own) => so_far.or(own),
        };
    }
    product
}
