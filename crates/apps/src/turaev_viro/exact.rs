//! The state sum in the cyclotomic field, from its images in prime fields.
//!
//! A prime p ≡ 1 modulo the order of q has all the conjugates of q, and the sums at those fix the
//! coefficients modulo p. Primes are added until the simplest fractions with those residues also
//! give the right sum at further primes, which were set aside for the test.

use itertools::Itertools;
use mso_engine::semiring::{PrimeField, PrimeLanes, Residues, Semiring, random_primes};
use mso_engine::{BigInt, BigRational};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::cyclotomic::{Cyclotomic, units};
use super::state_sum::{StateSum, times_power};
use super::weights::Weights;
use crate::Result;

/// A wrong answer passes the test with probability below 2 to minus this power.
const CONFIDENCE_BITS: f64 = 100.0;

/// A prime field, and an image of q in it.
#[derive(Clone, Copy)]
struct Point {
    field: PrimeField,
    q: u64,
}

impl Point {
    fn new(field: PrimeField, order: u32) -> Self {
        let is_primitive = |&q: &u64| {
            (1..order)
                .filter(|divisor| order.is_multiple_of(*divisor))
                .all(|divisor| field.pow(q, divisor.into()) != 1)
        };
        let q = (2..)
            .map(|base| field.pow(base, (field.prime() - 1) / u64::from(order)))
            .find(is_primitive);
        Point { field, q: q.expect("the order divides p - 1") }
    }

    fn conjugate(self, exponent: u32) -> Self {
        Point { q: self.field.pow(self.q, exponent.into()), ..self }
    }

    fn image(self, ratio: &BigRational) -> u64 {
        let magnitude = self.field.mul(
            &self.field.reduce(ratio.numer().magnitude()),
            &self.field.inverse(self.field.reduce(ratio.denom().magnitude())),
        );
        if ratio.is_negative() { self.field.sub(0, magnitude) } else { magnitude }
    }
}

/// The value of a polynomial, lowest coefficient first.
fn horner(field: PrimeField, coefficients: impl DoubleEndedIterator<Item = u64>, at: u64) -> u64 {
    coefficients.rev().fold(0, |sum, mut coefficient| {
        field.add_product(&mut coefficient, &sum, &at);
        coefficient
    })
}

/// `factor` times the sum at each point, four to a pass.
fn sums(sum: &StateSum, factor: &BigRational, points: &[Point]) -> Result<Vec<u64>> {
    let r = sum.palette.r;
    let mut values = Vec::new();
    for chunk in points.chunks(4) {
        let points: [Point; 4] = std::array::from_fn(|lane| chunk[lane % chunk.len()]);
        let lanes = PrimeLanes::new(points.map(|point| point.field))
            .expect("the primes are odd and of 60 bits");
        let each = |value: &dyn Fn(Point) -> u64| lanes.encode(points.map(value));
        let minus_one = each(&|point| point.field.prime() - 1);
        let two = each(&|Point { field, q }| field.sub(q, field.sub(0, field.inverse(q))));
        let mut integers = vec![lanes.zero(), lanes.one()];
        for n in 2..r as usize {
            integers.push(lanes.mul(&minus_one, &integers[n - 2]));
            let previous = integers[n - 1];
            lanes.add_product(&mut integers[n], &two, &previous);
        }
        let vertex = each(&|Point { field, q }| {
            field.mul(
                &field.pow(field.sub(q, field.inverse(q)), 2),
                &field.inverse(field.prime() - 2 * u64::from(r)),
            )
        });
        let invert = |value: &[u64; 4]| {
            lanes.encode(std::array::from_fn(|lane| {
                points[lane].field.inverse(lanes.decode(*value)[lane])
            }))
        };
        let (total, vertices) =
            sum.evaluate(&Weights::new(lanes.clone(), integers, minus_one, vertex, invert))?;
        let total = lanes.mul(
            &times_power(&lanes, total, &vertex, vertices),
            &each(&|point| point.image(factor)),
        );
        values.extend(&lanes.decode(total)[..chunk.len()]);
    }
    Ok(values)
}

/// The polynomial of least degree through the points (`roots[i]`, `values[i]`).
fn interpolate(field: PrimeField, roots: &[u64], values: &[u64]) -> Vec<u64> {
    let mut vanishing = vec![1];
    for root in roots {
        vanishing.insert(0, 0);
        for degree in 1..vanishing.len() {
            vanishing[degree - 1] =
                field.sub(vanishing[degree - 1], field.mul(root, &vanishing[degree]));
        }
    }
    let mut coefficients = vec![0; roots.len()];
    for (root, value) in roots.iter().zip(values) {
        let mut quotient = vanishing[1..].to_vec();
        for degree in (1..quotient.len()).rev() {
            let higher = quotient[degree];
            field.add_product(&mut quotient[degree - 1], root, &higher);
        }
        let scale =
            field.mul(value, &field.inverse(horner(field, quotient.iter().copied(), *root)));
        coefficients
            .iter_mut()
            .zip(&quotient)
            .for_each(|(sum, term)| field.add_product(sum, &scale, term));
    }
    coefficients
}

/// The fraction with these residues that is conspicuously short: the convergent before the largest
/// quotient of Euclid's algorithm.
fn simplest_fraction(residues: &Residues) -> BigRational {
    let mut remainders =
        (BigInt::from(residues.modulus().clone()), BigInt::from(residues.value().clone()));
    let mut multipliers = (BigInt::zero(), BigInt::one());
    let mut best = (BigInt::zero(), BigInt::zero(), BigInt::one());
    while !remainders.1.is_zero() {
        let (quotient, remainder) = remainders.0.div_rem(&remainders.1);
        let multiplier = &multipliers.0 - &quotient * &multipliers.1;
        if quotient > best.0 {
            best = (quotient, remainders.1.clone(), multipliers.1.clone());
        }
        (remainders, multipliers) = ((remainders.1, remainder), (multipliers.1, multiplier));
    }
    BigRational::new(best.1, best.2)
}

/// How many primes a candidate is tested at.
///
/// The sum and any candidate tried have heights below `height` bits, so the norm of their difference
/// has few prime factors of 60 bits, among the many primes that are drawn from.
fn test_count(sum: &StateSum, degree: usize) -> usize {
    let (r, degree) = (f64::from(sum.palette.r), degree as f64);
    let height = (sum.face_count + 1) as f64 * 16.0 * r * (2.0 * r).log2();
    let misleading_primes = 4.0 * degree * degree * height / 59.0;
    let all_primes = 2_f64.powi(59) / (42.0 * degree);
    // The extra bits cover the candidates, whose number grows with the logarithm of the height.
    ((CONFIDENCE_BITS + 8.0) / (all_primes / misleading_primes).log2().max(1.0)).ceil() as usize
}

/// `factor` times the sum, as a polynomial in a root of unity of this `order`.
pub(super) fn exact(sum: &StateSum, order: u32, factor: &BigRational) -> Result<Cyclotomic> {
    let degree = units(order).count();
    let mut points = random_primes(order).map(|field| Point::new(field, order));
    let tests = points.by_ref().take(test_count(sum, degree)).collect_vec();
    let expected = sums(sum, factor, &tests)?;
    let mut residues = vec![Residues::default(); degree];
    let mut used = 0;
    loop {
        // The sum is the same at q and 1/q, so half of the conjugates do.
        let fresh = points.by_ref().take((used / 4).max(8 / degree).max(1)).collect_vec();
        let halves = fresh
            .iter()
            .flat_map(|point| {
                units(order).take(degree / 2).map(|exponent| point.conjugate(exponent))
            })
            .collect_vec();
        for (point, half) in fresh.iter().zip(sums(sum, factor, &halves)?.chunks(degree / 2)) {
            let roots = units(order).map(|exponent| point.conjugate(exponent).q).collect_vec();
            let values = half.iter().chain(half.iter().rev()).copied().collect_vec();
            residues
                .iter_mut()
                .zip(interpolate(point.field, &roots, &values))
                .for_each(|(known, residue)| known.push(point.field, residue));
        }
        used += fresh.len();
        let candidate = residues.iter().map(simplest_fraction).collect_vec();
        let passes = |(point, expected): (&Point, &u64)| {
            horner(point.field, candidate.iter().map(|each| point.image(each)), point.q)
                == *expected
        };
        if tests.iter().zip(&expected).all(passes) {
            return Cyclotomic::new(order, candidate);
        }
    }
}
