//! Counting, and the two evaluation variants.

use itertools::Itertools;
use mso::Kind;
use num_bigint::{BigInt, BigUint};
use num_complex::Complex;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Pow, Zero};
use rustc_hash::FxHashMap;

use super::optimise::weighed_count;
use super::{Question, Site, Solver};
use crate::contract::{Weights, sum};
use crate::error::{Error, Result};
use crate::semiring::{
    CountsAndSums, Polynomials, PrimeLanes, Residues, Ring, Semiring, SmallCounts, random_primes,
};

/// How the weights of one solution combine into its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// They add, and a missing weight is 0.
    Sum,
    /// They multiply, and a missing weight is 1.
    Product,
}

/// One pass in prime fields yields more than this many bits.
const BITS_PER_PASS: f64 = 4.0 * 59.0;

type Gaussian = Complex<BigRational>;

fn integer_bytes(bits: u64) -> usize {
    16 + bits as usize / 8
}

impl<E: Clone + Ord> Solver<E> {
    /// The number of assignments of the free variables that satisfy the formula.
    pub fn count(&self) -> Result<BigUint> {
        if self.problem().free().is_empty() {
            return Ok(u8::from(self.decide()?.is_some()).into());
        }
        match self.sum(&SmallCounts, Weights::NEUTRAL) {
            Ok(count) if count < u64::MAX => return Ok(count.into()),
            Ok(_) | Err(Error::OutOfRange) => {}
            Err(error) => return Err(error),
        }
        let compiled = self.compiled(Question::Sum)?;
        let variables = &compiled.network.variables;
        let bits: f64 = (0..variables.len() as u32)
            .map(|variable| f64::from(variables.size(variable)).log2())
            .sum();
        // Each pass finds the states again, which costs more than big integers do.
        let max_passes = if compiled.plan.is_stateless() { 4.0 } else { 1.0 };
        if bits + 1.0 > max_passes * BITS_PER_PASS {
            return self.sum(
                &Ring::with_heap_bytes(|count: &BigUint| integer_bytes(count.bits())),
                Weights::NEUTRAL,
            );
        }
        let mut count = Residues::default();
        for (a, b, c, d) in
            random_primes(1).tuples().take(((bits + 1.0) / BITS_PER_PASS).ceil() as usize)
        {
            let lanes = PrimeLanes::new([a, b, c, d]).expect("the primes are odd and of 60 bits");
            let residues = lanes.decode(self.sum(&lanes, Weights::NEUTRAL)?);
            [a, b, c, d]
                .into_iter()
                .zip(residues)
                .for_each(|(field, residue)| count.push(field, residue));
        }
        Ok(count.value().clone())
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
        let indeterminate = vec![BigUint::ZERO, BigUint::one()];
        self.evaluate(&Polynomials, Mode::Product, |site| {
            matches!(site, Site::Member(set, _) if set == name).then(|| indeterminate.clone())
        })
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
        self.evaluate_labels(semiring, mode, &label, &|table, labels| {
            weight(self.tuple_site(table, labels))
        })
    }

    /// [`evaluate`](Self::evaluate) without rounding, for weights that are integers, rationals or
    /// complex rationals. Denominators are cleared first, which is much faster than a ring of
    /// fractions.
    pub fn evaluate_exactly(
        &self,
        mode: Mode,
        weight: impl Fn(Site<E>) -> Option<Gaussian>,
    ) -> Result<Gaussian> {
        let compiled = self.compiled(Question::Sum)?;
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
        self.for_each_labelled(compiled, |variable, element, labels| {
            let mut denominator = BigInt::one();
            (0..labels).for_each(|each| widen(&mut denominator, label(variable, element, each)));
            label_scales
                .extend((!denominator.is_one()).then_some(((variable, element), denominator)));
        });
        let mut table_scales = vec![BigInt::one(); self.problem().tables().len()];
        self.for_each_weighed_tuple(compiled, |table, labels| {
            widen(&mut table_scales[table], tuple(table, labels))
        })?;
        let scales = label_scales.values().cloned();
        let denominator = match mode {
            Mode::Sum => scales
                .chain(table_scales.iter().cloned())
                .fold(BigInt::one(), |common, scale| common.lcm(&scale)),
            Mode::Product => {
                let tables = table_scales
                    .iter()
                    .enumerate()
                    .map(|(table, scale)| Pow::pow(scale, weighed_count(compiled, table)));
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
        let total = if is_real {
            let integers = Ring::with_heap_bytes(|value: &BigInt| integer_bytes(value.bits()));
            self.evaluate_labels(&integers, mode, &|v, e, l| Some(label(v, e, l)?.re), &|t, l| {
                Some(tuple(t, l)?.re)
            })?
            .into()
        } else {
            let integers = Ring::with_heap_bytes(|value: &Complex<BigInt>| {
                integer_bytes(value.re.bits()) + integer_bytes(value.im.bits())
            });
            self.evaluate_labels(&integers, mode, &label, &tuple)?
        };
        Ok(Complex::new(
            BigRational::new(total.re, denominator.clone()),
            BigRational::new(total.im, denominator),
        ))
    }

    fn evaluate_labels<S: Semiring>(
        &self,
        semiring: &S,
        mode: Mode,
        label: &dyn Fn(usize, u32, u32) -> Option<S::Value>,
        tuple: &dyn Fn(usize, &[u32]) -> Option<S::Value>,
    ) -> Result<S::Value> {
        if mode == Mode::Product {
            return self.sum(semiring, Weights { label: Some(label), tuple: Some(tuple) });
        }
        let once = |weight| [semiring.one(), weight];
        let weights = Weights {
            label: Some(&|v, e, l| label(v, e, l).map(once)),
            tuple: Some(&|t, l| tuple(t, l).map(once)),
        };
        let [_, total] = self.sum(&CountsAndSums(semiring), weights)?;
        Ok(total)
    }

    fn sum<S: Semiring>(&self, semiring: &S, weights: Weights<S::Value>) -> Result<S::Value> {
        sum(self.compiled(Question::Sum)?, &self.options, self.slice.fixed(), semiring, weights)
    }
}
