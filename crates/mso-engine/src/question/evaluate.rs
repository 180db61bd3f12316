//! Counting, and the two evaluation variants.

use std::cell::Cell;

use itertools::Itertools;

use num_bigint::{BigInt, BigUint};
use num_complex::Complex;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Pow, Zero};
use rustc_hash::FxHashMap;

use super::parts::{alternatives_of, changed_weight};
use super::polynomial::PolynomialWeights;
use crate::base::{Halt, Numbered, Optimisation, Result};
use crate::contract::{Weighed, Weights};
use crate::numbers::{
    Adjoined, Gaussian, Laurent, NumberField, Polynomials, Ring, Semiring, SmallCounts, cleared,
    integer_bytes, lowest_terms,
};
use crate::search::{Aim, Conjugates, Job};

/// How the weights of one solution combine into its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// They add, and a missing weight is 0.
    Sum,
    /// They multiply, and a missing weight is 1.
    Product,
}

/// Some parts of which a solution picks exactly one, so many `times`: the labels of one element in
/// one variable, or the tuples of one table.
struct Alternatives {
    times: usize,
    /// Of all their weights.
    denominator: BigInt,
    numerator_bits: u64,
}

impl Job<'_> {
    pub(crate) fn count(&self) -> Result<BigUint> {
        if self.instance.programs.problem.free().is_empty() {
            return Ok(u8::from(self.decide()?.is_some()).into());
        }
        match self.walked_sum(&SmallCounts, None) {
            Ok(Some(count)) => return Ok(count.into()),
            Ok(None) | Err(Halt::OutOfRange) => {}
            Err(halt) => return Err(halt),
        }
        let integers = Ring::with_heap_bytes(|count: &BigUint| integer_bytes(count.bits()));
        match self.derived_sum(Conjugates::Together, &integers, None)? {
            Some(count) => Ok(count),
            None => self.plan(Aim::Sum)?.count(),
        }
    }

    pub(crate) fn count_by_size(&self, name: &str) -> Result<Vec<BigUint>> {
        let set = self.free_set(name)?;
        let weight =
            |part: Weighed| self.is_member(set, part).then(|| vec![BigUint::ZERO, 1_u8.into()]);
        self.sum(&Polynomials, Some(&weight), None)
    }

    pub(crate) fn evaluate<S: Semiring>(
        &self,
        semiring: &S,
        mode: Mode,
        weights: Weights<S::Value>,
    ) -> Result<S::Value> {
        if mode == Mode::Product {
            return self.sum(semiring, weights, None);
        }
        let once = |part: Weighed| Some([semiring.one(), weights?(part)?]);
        self.sum(&Adjoined::totals(semiring), Some(&once), None).map(|[_, total]| total)
    }

    pub(crate) fn evaluate_polynomial(
        &self,
        mode: Mode,
        weights: PolynomialWeights,
    ) -> Result<Laurent> {
        if mode == Mode::Product {
            return self.polynomial_of_products(weights);
        }
        // The total is linear in the weights, so each of their terms is a sum of its own.
        weights.variables()?;
        let term = |exponents: &[i64]| {
            let weight = |part: Weighed| {
                Some(weights.values[(weights.numbers)(part)?].coefficient(exponents).into())
            };
            let (numerator, denominator) =
                self.evaluate_exactly(mode, Some(&weight))?.re.into_raw();
            Ok(Laurent::new([(exponents, numerator)], denominator))
        };
        let exponents =
            weights.values.iter().flat_map(Laurent::numerators).map(|term| term.0).unique();
        let terms = exponents.map(term).collect::<Result<Vec<_>>>()?;
        weights.reduced(terms.into_iter().tree_reduce(|a, b| a + b).unwrap_or_else(Laurent::zero))
    }

    /// A sum of products as a polynomial in i, unless long integers would be faster for so many bits.
    fn exactly_by_residues(
        &self,
        weights: &dyn Fn(Weighed) -> Option<Gaussian>,
        bits: u64,
    ) -> Result<Option<Gaussian>> {
        let job = self.plan(Aim::Sum)?;
        let pays = |weights| job.suits_residues(weights, bits);
        if !pays(0) {
            return Ok(None);
        }
        let key =
            |part: Weighed| weights(part).map(|own| [own.re, own.im].map(BigRational::into_raw));
        let mut distinct = Numbered::default();
        self.for_each_part(Aim::Sum, |part, _| distinct.extend(key(part)))?;
        if !pays(distinct.len()) || !self.budget.applies(Optimisation::PrimeFields) {
            return Ok(None);
        }
        let polynomial = |[re, im]: &[(BigInt, BigInt); 2]| {
            Laurent::new([([0], &re.0 * &im.1), ([1], &im.0 * &re.1)], &re.1 * &im.1)
        };
        let (values, has_changed) =
            (&distinct.iter().map(polynomial).collect_vec(), Cell::new(false));
        let numbers = &|part: Weighed| {
            let number = distinct.get_index_of(&key(part)?);
            has_changed.update(|so_far| so_far || number.is_none());
            number
        };
        let sum = self.polynomial_of_products(PolynomialWeights {
            values,
            numbers,
            field: Some(&NumberField::gaussian()),
        })?;
        if has_changed.get() {
            Err(changed_weight())
        } else {
            Ok(Some(Complex::new(sum.coefficient(&[]), sum.coefficient(&[1]))))
        }
    }

    /// Long integers take the weights with their denominators cleared, which is much faster than a ring
    /// of fractions.
    pub(crate) fn evaluate_exactly(
        &self,
        mode: Mode,
        weights: Weights<Gaussian>,
    ) -> Result<Gaussian> {
        let (mut all, mut is_real) = (FxHashMap::default(), true);
        self.for_each_part(Aim::Sum, |part, times| {
            let Some(Complex { re, im }) = weights.and_then(|weights| weights(part)) else {
                return;
            };
            let new = Alternatives { times, denominator: BigInt::one(), numerator_bits: 0 };
            let own = all.entry(alternatives_of(part)).or_insert(new);
            own.denominator = own.denominator.lcm(re.denom()).lcm(im.denom());
            own.numerator_bits = own.numerator_bits.max(re.numer().bits());
            is_real &= im.is_zero();
        })?;
        let bits = all
            .values()
            .map(|own| own.times as u64 * (own.numerator_bits + own.denominator.bits()));
        if let (Mode::Product, Some(weights)) = (mode, weights)
            && let Some(total) = self.exactly_by_residues(weights, bits.sum())?
        {
            return Ok(total);
        }
        let denominator = match mode {
            Mode::Sum => {
                all.values().fold(BigInt::one(), |common, own| common.lcm(&own.denominator))
            }
            Mode::Product => {
                let powers = all.values().map(|own| Pow::pow(&own.denominator, own.times));
                powers.tree_reduce(|a, b| a * b).unwrap_or_else(BigInt::one)
            }
        };
        let has_changed = Cell::new(false);
        let whole = |part: Weighed| {
            let (weight, own) = (weights?(part), all.get(&alternatives_of(part)));
            let is_foreseen = |Complex { re, im }: &Gaussian| {
                own.is_some_and(|own| {
                    [re, im].iter().all(|part| own.denominator.is_multiple_of(part.denom()))
                        && re.numer().bits() <= own.numerator_bits
                        && (im.is_zero() || !is_real)
                })
            };
            has_changed.update(|so_far| so_far || !weight.as_ref().is_none_or(is_foreseen));
            let (weight, multiple) = match mode {
                Mode::Sum => (weight?, &denominator),
                Mode::Product => (weight.unwrap_or_else(Gaussian::one), &own?.denominator),
            };
            Some(Complex::new(cleared(&weight.re, multiple), cleared(&weight.im, multiple)))
        };
        let real = |part: Weighed| Some(whole(part)?.re);
        let bytes = |value: &BigInt| integer_bytes(value.bits());
        let total = match is_real {
            false => {
                let bytes = |value: &Complex<BigInt>| {
                    integer_bytes(value.re.bits()) + integer_bytes(value.im.bits())
                };
                self.evaluate(&Ring::with_heap_bytes(bytes), mode, Some(&whole))?
            }
            true => self.evaluate(&Ring::with_heap_bytes(bytes), mode, Some(&real))?.into(),
        };
        let [re, im] = [total.re, total.im].map(|part| lowest_terms(&part, &denominator));
        if has_changed.get() { Err(changed_weight()) } else { Ok(Complex::new(re, im)) }
    }
}
