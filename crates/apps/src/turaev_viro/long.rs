//! The state sum in long floats, at a precision that follows the cancellation seen so far.

use std::f64::consts::LN_2;

use mso_engine::semiring::{Limbs, LongFloats, Semiring, Wide};
use mso_engine::{BigInt, BigRational};

use super::approximation::Approximation;
use super::cyclotomic::{self, order_of, units};
use super::state_sum::{StateSum, times_power};
use super::weights::Weights;
use crate::error::Result;

/// A value is accepted with this many certain bits, and a pass aims at some more.
const CERTAIN_BITS: f64 = 44.0;
const SPARE_BITS: f64 = 12.0;
/// A value that is lost in a radius below 2 to minus this power counts as zero.
const ZERO_BITS: f64 = 70.0;
/// A pass with fewer bits is hardly faster.
const CHEAP_BITS: f64 = 400.0;
/// A radius is a bound, and so is some bits above the measured error of doubles.
const BOUND_BITS: f64 = 12.0;

/// What a pass found: a value and its error, and the bits that it had.
#[derive(Clone, Copy)]
pub(super) struct Attempt {
    pub(super) value: Wide,
    pub(super) error: Wide,
    pub(super) bits: f64,
}

impl Attempt {
    /// The certain bits of the value, or `None` if it is lost in the error.
    fn certain_bits(self) -> Option<f64> {
        Some((self.value.ln_abs() - self.error.ln_abs()) / LN_2).filter(|&bits| bits >= 2.0)
    }

    /// How many more bits the value needs at most. Each one halves the error.
    fn shortfall(self) -> f64 {
        let lost = || self.error.ln_abs() / LN_2 + ZERO_BITS;
        self.certain_bits().map_or_else(lost, |bits| CERTAIN_BITS - bits)
    }

    fn next_bits(self) -> f64 {
        let mut enough = self.bits + self.shortfall().max(0.0) + SPARE_BITS;
        // A lost value may be huge, and need far fewer. A quarter of them cost little to try.
        while self.certain_bits().is_none() && enough / 4.0 >= (2.0 * self.bits).max(CHEAP_BITS) {
            enough /= 4.0;
        }
        enough
    }
}

/// Past this precision the exact value is cheaper. In nanoseconds, an operation takes about 40 and
/// 0.4 for each pair of limbs; an exact one takes 0.6 for each coefficient and prime.
fn max_bits(r: u32, root: u32) -> f64 {
    let (degree, primes) = (units(order_of(r, root)).count() as f64, 3.0 + f64::from(r) / 60.0);
    64.0 * ((0.6 * degree * primes - 40.0).max(0.0) / 0.4).sqrt()
}

fn weights<L: Limbs>(floats: LongFloats<L>, r: u32, root: u32) -> Weights<LongFloats<L>> {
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

fn attempt<L: Limbs>(
    floats: LongFloats<L>,
    sum: &StateSum,
    root: u32,
    factor: &BigRational,
) -> Result<Attempt> {
    let weights = weights(floats.clone(), sum.palette.r, root);
    let (total, vertices) = sum.evaluate(&weights)?;
    let total = times_power(&floats, total, &weights.vertex, vertices);
    let total = floats.mul(&total, &floats.nearest(factor));
    Ok(Attempt { value: total.rounded(), error: total.radius(), bits: floats.bits() as f64 })
}

/// `factor` times the sum, or `None` if it had better be taken exactly. `doubles` fell short.
pub(super) fn approximate(
    sum: &StateSum,
    root: u32,
    factor: &BigRational,
    doubles: Attempt,
) -> Result<Option<Approximation>> {
    let (mut bits, most) = (doubles.next_bits() + BOUND_BITS, max_bits(sum.palette.r, root));
    while bits <= most {
        let last = match bits as usize {
            ..=256 => attempt(LongFloats::<[u64; 4]>::default(), sum, root, factor),
            257..=512 => attempt(LongFloats::<[u64; 8]>::default(), sum, root, factor),
            bits => attempt(LongFloats::with_bits(bits), sum, root, factor),
        }?;
        if last.shortfall() <= 0.0 {
            let Attempt { value, error, .. } = last;
            let value = if last.certain_bits().is_some() { value } else { Wide::default() };
            let rounding =
                Wide::new(2.0 * f64::EPSILON, value.parts().1) * Wide::from(value.parts().0.abs());
            return Ok(Some(Approximation::new(value, error + rounding)));
        }
        bits = last.next_bits();
    }
    Ok(None)
}
