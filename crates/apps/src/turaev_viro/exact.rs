//! The state sum in the cyclotomic field, from its images in prime fields.
//!
//! A prime p ≡ 1 modulo the order of q has all the conjugates of q, and the sums at those fix the
//! coefficients modulo p. Primes are added until the simplest fractions with those residues also
//! give the right sum at random further points: see [`Verifier`].

use itertools::Itertools;
use mso_engine::semiring::{PrimeField, PrimeLanes, Residues, Semiring, random_primes};
use mso_engine::{BigInt, BigRational};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::colour_sum::{ColourSum, times_power};
use super::point::{Point, horner};
use super::verifier::Verifier;
use super::weights::Weights;
use crate::cyclotomic::{Cyclotomic, units};
use crate::error::Result;

/// `factor` times the sum at each point, four to a pass.
fn sums(sum: &ColourSum, factor: &BigRational, points: &[Point]) -> Result<Vec<u64>> {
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
        for n in 2..2 * r as usize {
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
        let own = integers[..r as usize].to_vec();
        let weights = Weights::new(lanes.clone(), own, minus_one, vertex, invert);
        let (total, vertices) = sum.evaluate(&weights.with_recurrence(&integers))?;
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

/// A number of bits H such that some positive integer D ≤ 2ᴴ makes D times the invariant, or any
/// slice of it, an algebraic integer whose conjugates are at most 2ᴴ.
///
/// Each face contributes at most r to the power 2r + 8. The conjugates of \[n\] lie between 1/r and
/// r in magnitude, and a weight is a sum of at most r terms, with at most 2r such factors above and
/// below the line. It divides by at most seven factorials, each of which divides r. Edges and
/// vertices stay far enough below this to cover the number of colourings and the factor from r = 3.
fn height(sum: &ColourSum) -> f64 {
    let r = f64::from(sum.palette.r);
    sum.face_count as f64 * (2.0 * r + 8.0) * r.log2()
}

/// `factor` times the sum, as a polynomial in a root of unity of this `order`.
pub(super) fn exact(sum: &ColourSum, order: u32, factor: &BigRational) -> Result<Cyclotomic> {
    reconstruct(order, height(sum), |points| sums(sum, factor, points))
}

/// The real number of at most this [`height`] that has these `images`.
fn reconstruct(
    order: u32,
    height: f64,
    images: impl Fn(&[Point]) -> Result<Vec<u64>>,
) -> Result<Cyclotomic> {
    let degree = units(order).count();
    let mut points = random_primes(order).map(|field| Point::new(field, order));
    let mut verifier = Verifier::new(order, height);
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
        for (point, half) in fresh.iter().zip(images(&halves)?.chunks(degree / 2)) {
            let roots = units(order).map(|exponent| point.conjugate(exponent).q).collect_vec();
            let values = half.iter().chain(half.iter().rev()).copied().collect_vec();
            residues
                .iter_mut()
                .zip(interpolate(point.field, &roots, &values))
                .for_each(|(known, residue)| known.push(point.field, residue));
        }
        used += fresh.len();
        let candidate = residues.iter().map(simplest_fraction).collect_vec();
        if verifier.accepts(&candidate, &images)? {
            return Cyclotomic::new(order, candidate);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_that_looks_like_one_at_the_seeded_primes_is_not_taken_for_one() {
        for (order, primes) in [(3, 20), (14, 20), (202, 12)] {
            let product: BigInt = random_primes(order)
                .take(primes)
                .map(|field| BigInt::from(field.prime()))
                .product();
            let number = BigRational::from(product + 1);
            let images = |points: &[Point]| Ok(points.iter().map(|at| at.image(&number)).collect());
            let found = reconstruct(order, 61.0 * primes as f64, images).unwrap();
            assert_eq!(found.to_string(), number.to_string());
        }
    }
}
