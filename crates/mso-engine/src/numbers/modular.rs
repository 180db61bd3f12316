//! Polynomials over a prime field, as their coefficients from degree 0 up: their roots, and the way
//! back from their values.

use itertools::Itertools;

use super::prime_field::PrimeField;
use super::semiring::{Semiring, power};

/// The polynomials modulo one whose leading coefficient is 1.
#[derive(Clone, Copy)]
struct Quotient<'a>(PrimeField, &'a [u64]);

impl Quotient<'_> {
    /// The quotient and the remainder, which has no zeros at its end.
    fn divide(&self, mut rest: Vec<u64>) -> (Vec<u64>, Vec<u64>) {
        let (Quotient(field, modulus), degree) = (*self, self.1.len() - 1);
        for top in (degree..rest.len()).rev() {
            let factor = rest[top];
            for (own, lower) in rest[top - degree..top].iter_mut().zip(modulus) {
                *own = field.sub(*own, field.mul(&factor, lower));
            }
        }
        let quotient = rest.split_off(degree.min(rest.len()));
        rest.truncate(rest.iter().rposition(|&each| each != 0).map_or(0, |last| last + 1));
        (quotient, rest)
    }
}

impl Semiring for Quotient<'_> {
    type Value = Vec<u64>;

    fn zero(&self) -> Vec<u64> {
        Vec::new()
    }

    fn one(&self) -> Vec<u64> {
        vec![1]
    }

    fn is_zero(&self, value: &Vec<u64>) -> bool {
        value.iter().all(|&each| each == 0)
    }

    fn add(&self, sum: &mut Vec<u64>, term: &Vec<u64>) {
        sum.resize(sum.len().max(term.len()), 0);
        sum.iter_mut().zip(term).for_each(|(sum, term)| self.0.add(sum, term));
    }

    fn mul(&self, a: &Vec<u64>, b: &Vec<u64>) -> Vec<u64> {
        let mut product = vec![0; a.len() + b.len()];
        for (degree, factor) in a.iter().enumerate() {
            product[degree..]
                .iter_mut()
                .zip(b)
                .for_each(|(sum, term)| self.0.add_product(sum, factor, term));
        }
        self.divide(product).1
    }
}

/// The multiple whose leading coefficient is 1.
pub(crate) fn monic(field: PrimeField, polynomial: &[u64]) -> Vec<u64> {
    let inverse = field.inverse(polynomial[polynomial.len() - 1]);
    polynomial.iter().map(|each| field.mul(each, &inverse)).collect()
}

pub(crate) fn value_at(field: PrimeField, polynomial: &[u64], point: u64) -> u64 {
    polynomial.iter().rev().fold(0, |high, &own| {
        let mut sum = own;
        field.add_product(&mut sum, &high, &point);
        sum
    })
}

/// The roots of a monic polynomial, if it has as many different ones as its degree.
pub(crate) fn all_roots(field: PrimeField, polynomial: &[u64]) -> Option<Vec<u64>> {
    // Every element is a root of xᵖ − x, once.
    let ring = Quotient(field, polynomial);
    (power(&ring, &vec![0, 1], field.prime()) == ring.divide(vec![0, 1]).1).then_some(())?;
    let (mut waiting, mut roots, mut shift) = (vec![polynomial.to_vec()], Vec::new(), 0);
    while let Some(factor) = waiting.pop() {
        if let [constant, _] = factor[..] {
            roots.push(field.sub(0, constant));
            continue;
        }
        // The roots at which x + shift is a square are about half of all.
        shift += 1;
        let ring = Quotient(field, &factor);
        let mut rest = power(&ring, &vec![shift, 1], field.prime() / 2);
        ring.add(&mut rest, &vec![field.prime() - 1]);
        let (mut common, mut rest) = (factor.clone(), ring.divide(rest).1);
        while !rest.is_empty() {
            let divisor = monic(field, &rest);
            rest = Quotient(field, &divisor).divide(common).1;
            common = divisor;
        }
        let other = Quotient(field, &common).divide(factor.clone()).0;
        waiting.extend([common, other].into_iter().filter(|part| part.len() > 1));
    }
    Some(roots)
}

/// The remainder modulo a monic `polynomial` that has these `values` at all its `roots`.
pub(crate) fn from_values_at_roots(
    field: PrimeField,
    polynomial: &[u64],
    roots: &[u64],
    values: &[u64],
) -> Vec<u64> {
    let mut sum = vec![0; roots.len()];
    for (&root, value) in roots.iter().zip(values) {
        let others = Quotient(field, &[field.sub(0, root), 1]).divide(polynomial.to_vec()).0;
        let factor = field.mul(value, &field.inverse(value_at(field, &others, root)));
        sum.iter_mut().zip(&others).for_each(|(sum, term)| field.add_product(sum, term, &factor));
    }
    sum
}

/// The prime factors of a positive number, each as often as it divides, from the least on.
pub(crate) fn prime_factors(mut number: usize) -> impl Iterator<Item = usize> {
    let mut factor = 2;
    std::iter::from_fn(move || {
        (number > 1).then_some(())?;
        factor =
            (factor..=number.isqrt()).find(|&each| number.is_multiple_of(each)).unwrap_or(number);
        number /= factor;
        Some(factor)
    })
}

/// The remainder modulo xⁿ − 1 that has these `values` at the n `powers` of a root of unity, times n.
/// It is a fast Fourier transform, which takes n steps for each unit of the prime factors of n.
pub(crate) fn from_values_at_powers(
    field: PrimeField,
    powers: &[u64],
    values: Vec<u64>,
) -> Vec<u64> {
    let (count, mut known, mut length) = (values.len(), values, 1);
    // For each k below `length`, and each start below the step, the transform at k of every step-th value.
    for factor in prime_factors(count) {
        let step = count / length / factor;
        let longer = |(k, start): (usize, usize)| {
            let mut sum = 0;
            for part in 0..factor {
                let turn = &powers[(count - k * part * step % count) % count];
                field.add_product(
                    &mut sum,
                    turn,
                    &known[(k % length * factor + part) * step + start],
                );
            }
            sum
        };
        known = (0..length * factor).cartesian_product(0..step).map(longer).collect();
        length *= factor;
    }
    known
}
