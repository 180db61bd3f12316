//! The weights of the state sum in floats of any precision. The engine chooses among those.

use std::f64::consts::PI;

use mso_engine::semiring::{
    Cancellation, FloatSum, Limbs, LongFloat, LongFloats, Semiring, TwinFloats, Wide, WideTwins,
};
use mso_engine::{BigInt, BigRational};
use rand::{Rng, SeedableRng};

use super::colour_sum::{ColourSum, times_power};
use super::weights::Weights;
use crate::cyclotomic::{self, order_of, units};
use crate::error::{Error, Result};

/// Up to here, no weight can leave the range of plain floats while it is being computed.
const MAX_PLAIN_R: u32 = 64;

/// sin(π·`numerator`/`r`), with a small relative error even near its zeros.
fn sine(numerator: u32, r: u32) -> f64 {
    let reduced = numerator % r;
    let magnitude = (PI * f64::from(reduced.min(r - reduced)) / f64::from(r)).sin();
    if (numerator / r).is_multiple_of(2) { magnitude } else { -magnitude }
}

fn disturbed_weights(r: u32, root: u32, seed: u64) -> Weights<WideTwins> {
    let integers = (0..r).map(|n| [Wide::from(sine(n * root, r) / sine(root, r)); 2]).collect();
    let vertex = [Wide::from(2.0 * sine(root, r).powi(2) / f64::from(r)); 2];
    let mut weights =
        Weights::new(WideTwins::default(), integers, [Wide::from(-1.0); 2], vertex, |value| {
            value.map(Wide::recip)
        });
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
    let size = 8.0 * f64::EPSILON * f64::from(r).sqrt();
    let Weights { integers, factorials, inverse_factorials, vertex, .. } = &mut weights;
    for value in [integers, factorials, inverse_factorials].into_iter().flatten().chain([vertex]) {
        value[1] = value[1] * Wide::from(1.0 + size * random.random_range(-1.0..1.0));
    }
    weights
}

fn narrowed(wide: &Weights<WideTwins>) -> Weights<TwinFloats> {
    let narrow = |value: &[Wide; 2]| value.map(Wide::to_f64);
    let all = |values: &[[Wide; 2]]| values.iter().map(narrow).collect();
    Weights {
        semiring: TwinFloats::default(),
        integers: all(&wide.integers),
        factorials: all(&wide.factorials),
        inverse_factorials: all(&wide.inverse_factorials),
        minus_one: narrow(&wide.minus_one),
        vertex: narrow(&wide.vertex),
        partial_sums: Vec::new(),
    }
}

fn long_weights<L: Limbs>(floats: LongFloats<L>, r: u32, root: u32) -> Weights<LongFloats<L>> {
    // The further bits cover the powers' errors, and the division by a sine as small as 1/r.
    let precision = floats.bits() as u64 + 96;
    let sines = cyclotomic::sines(r, root, precision);
    let ratio = |above: BigInt, below: BigInt| floats.nearest(&BigRational::new_raw(above, below));
    let integers: Vec<_> = sines.iter().map(|sine| ratio(sine.clone(), sines[1].clone())).collect();
    let vertex = ratio(2 * &sines[1] * &sines[1], BigInt::from(r) << (2 * precision));
    let invert = |value: &_| floats.inverse(value).expect("a product of sines is far from zero");
    let (own, minus_one) = (integers[..r as usize].to_vec(), floats.one().negated());
    Weights::new(floats.clone(), own, minus_one, vertex, invert).with_recurrence(&integers)
}

/// `factor` times a state sum at one root.
pub(super) struct AtRoot<'a> {
    pub(super) sum: &'a ColourSum,
    pub(super) root: u32,
    pub(super) factor: &'a BigRational,
}

impl FloatSum for AtRoot<'_> {
    type Error = Error;

    fn cancellation(&self) -> Cancellation {
        Cancellation::OftenToZero
    }

    fn in_doubles(&self, seed: u64) -> Result<[[Wide; 2]; 2]> {
        let (sum, r) = (self.sum, self.sum.palette.r);
        let weights = disturbed_weights(r, self.root, seed);
        let plain = if r <= MAX_PLAIN_R {
            sum.evaluate(&narrowed(&weights))
        } else {
            Err(Error::OutOfRange)
        };
        let (total, vertices) = match plain {
            Err(Error::OutOfRange) => sum.evaluate(&weights)?,
            plain => plain.map(|(total, vertices)| (total.map(Wide::from), vertices))?,
        };
        let twins = &weights.semiring;
        let total = times_power(twins, total, &weights.vertex, vertices);
        Ok([twins.mul(&total, &[Wide::of_ratio(self.factor); 2]), twins.zero()])
    }

    fn in_long_floats<L: Limbs>(&self, floats: LongFloats<L>) -> Result<[LongFloat<L>; 2]> {
        let weights = long_weights(floats.clone(), self.sum.palette.r, self.root);
        let (total, vertices) = self.sum.evaluate(&weights)?;
        let total = times_power(&floats, total, &weights.vertex, vertices);
        Ok([floats.mul(&total, &floats.nearest(self.factor)), floats.zero()])
    }

    /// Past this precision the exact value is cheaper. In nanoseconds, an operation takes about 40 and
    /// 0.4 for each pair of limbs; an exact one takes 0.6 for each coefficient and prime.
    fn max_bits(&self) -> f64 {
        let r = self.sum.palette.r;
        let (degree, primes) =
            (units(order_of(r, self.root)).count() as f64, 3.0 + f64::from(r) / 60.0);
        64.0 * ((0.6 * degree * primes - 40.0).max(0.0) / 0.4).sqrt()
    }
}
