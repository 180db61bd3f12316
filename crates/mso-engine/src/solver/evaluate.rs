//! Counting, and the two evaluation variants.

use itertools::Itertools;
use mso::Kind;
use num_bigint::{BigInt, BigUint};
use num_complex::Complex;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Pow, Zero};
use rustc_hash::FxHashMap;

use super::{Question, Site, Solver, totals};
use crate::base::{Error, Result};
use crate::contract::{Gaussian, Weights, sum, sum_sharing};
use crate::semiring::Semiring;

/// How the weights of one solution combine into its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// They add, and a missing weight is 0.
    Sum,
    /// They multiply, and a missing weight is 1.
    Product,
}

impl<E: Clone + Ord> Solver<E> {
    /// The number of assignments of the free variables that satisfy the formula.
    pub fn count(&self) -> Result<BigUint> {
        if self.problem().free().is_empty() {
            return Ok(u8::from(self.decide()?.is_some()).into());
        }
        self.add_up(totals::count)
    }

    /// For each size from 0 up to the largest that occurs, the number of solutions in which the
    /// free set `name` has that size. Time grows with the square of the input.
    pub fn count_by_size(&self, name: &str) -> Result<Vec<BigUint>> {
        if !self
            .problem()
            .free()
            .iter()
            .any(|binder| &**binder.name() == name && binder.kind() == Kind::Set)
        {
            return Err(Error::Input(format!("`{name}` is not a free set of the formula")));
        }
        let is_counted = |variable, element, label| matches!(self.site(variable, element, label), Some(Site::Member(set, _)) if set == name);
        self.add_up(|job| totals::by_size(job, &is_counted))
    }

    /// The sum over all solutions of their values, in a semiring. `weight` may be asked about a
    /// site any number of times, and has to give the same answer.
    pub fn evaluate<S: Semiring>(
        &self,
        semiring: &S,
        mode: Mode,
        weight: impl Fn(Site<E>) -> Option<S::Value>,
    ) -> Result<S::Value> {
        let label = |variable, element, label| weight(self.site(variable, element, label)?);
        let tuple = |table, labels: &[u32]| weight(self.tuple_site(table, labels));
        self.add_up(|job| totals::in_mode(job, semiring, mode, &label, &tuple))
    }

    /// [`evaluate`](Self::evaluate) with [`Mode::Product`], for callers that need no other mode
    /// and would rather not compile it.
    pub fn sum_of_products<S: Semiring>(
        &self,
        semiring: &S,
        weight: impl Fn(Site<E>) -> Option<S::Value>,
    ) -> Result<S::Value> {
        let label = |variable, element, label| weight(self.site(variable, element, label)?);
        let tuple = |table, labels: &[u32]| weight(self.tuple_site(table, labels));
        self.add_up(|job| sum(job, semiring, Weights { label: Some(&label), tuple: Some(&tuple) }))
    }

    /// [`sum_of_products`](Self::sum_of_products) for weights that are expensive: those of large
    /// tables are worked out on several threads.
    pub fn par_sum_of_products<S: Semiring>(
        &self,
        semiring: &S,
        weight: impl Fn(Site<E>) -> Option<S::Value> + Sync,
    ) -> Result<S::Value>
    where
        E: Send + Sync,
    {
        let label = |variable, element, label| weight(self.site(variable, element, label)?);
        let tuple = |table, labels: &[u32]| weight(self.tuple_site(table, labels));
        let weights = Weights { label: Some(&label), tuple: Some(&tuple) };
        self.add_up(|job| sum_sharing(job, semiring, weights, Some(&tuple)))
    }

    /// [`evaluate`](Self::evaluate) without rounding, for weights that are integers, rationals or
    /// complex rationals. Denominators are cleared first, which is much faster than a ring of
    /// fractions.
    pub fn evaluate_exactly(
        &self,
        mode: Mode,
        weight: impl Fn(Site<E>) -> Option<Gaussian>,
    ) -> Result<Gaussian> {
        let network = &self.plan(Question::Sum)?.network;
        let label = |variable, element, label| weight(self.site(variable, element, label)?);
        let tuple = |table, labels: &[u32]| weight(self.tuple_site(table, labels));
        let mut is_real = true;
        let mut widen = |denominator: &mut BigInt, weight: Option<Gaussian>| {
            if let Some(weight) = weight {
                is_real &= weight.im.is_zero();
                *denominator = denominator.lcm(weight.re.denom()).lcm(weight.im.denom());
            }
        };
        // Every solution has exactly one label for each variable and element.
        let mut label_scales = FxHashMap::default();
        self.for_each_labelled(network, |variable, element, labels| {
            let mut denominator = BigInt::one();
            (0..labels).for_each(|each| widen(&mut denominator, label(variable, element, each)));
            label_scales
                .extend((!denominator.is_one()).then_some(((variable, element), denominator)));
        });
        let mut table_scales = vec![BigInt::one(); self.problem().tables().len()];
        self.for_each_weighed_tuple(network, |table, labels| {
            widen(&mut table_scales[table], tuple(table, labels))
        })?;
        let scales = label_scales.values().cloned();
        let denominator = match mode {
            Mode::Sum => scales
                .chain(table_scales.iter().cloned())
                .fold(BigInt::one(), |common, scale| common.lcm(&scale)),
            Mode::Product => {
                let tables = table_scales.iter().enumerate().map(|(table, scale)| {
                    Pow::pow(
                        scale,
                        network.weighed_tables().filter(|&other| other == table).count(),
                    )
                });
                scales.chain(tables).tree_reduce(|a, b| a * b).unwrap_or_else(BigInt::one)
            }
        };
        let cleared = |weight: Option<Gaussian>, own: Option<&BigInt>| {
            let (weight, scale) = match (mode, own) {
                (Mode::Sum, _) => (weight?, &denominator),
                (Mode::Product, Some(own)) => (weight.unwrap_or_else(Gaussian::one), own),
                (Mode::Product, None) => (weight?, &BigInt::one()),
            };
            let whole = |part: &BigRational| part.numer() * (scale / part.denom());
            Some(Complex::new(whole(&weight.re), whole(&weight.im)))
        };
        let label = |variable, element, each| {
            cleared(label(variable, element, each), label_scales.get(&(variable, element)))
        };
        let tuple = |table: usize, labels: &[u32]| {
            cleared(tuple(table, labels), Some(&table_scales[table]))
        };
        let total =
            self.add_up(|job| totals::gaussian_integers(job, mode, is_real, &label, &tuple))?;
        Ok(Complex::new(
            BigRational::new(total.re, denominator.clone()),
            BigRational::new(total.im, denominator),
        ))
    }
}
