//! Floats whose exponent does not run out.

use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::semiring::Semiring;

/// A double-precision significand with a 64-bit exponent.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Wide {
    /// Zero, or of magnitude in [1, 2).
    significand: f64,
    exponent: i64,
}

const EXPONENT_BITS: u64 = 0x7FF << 52;

pub(super) const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

impl Wide {
    /// `value` times 2 to the `exponent`. `value` has to be zero or normal.
    #[inline]
    pub fn new(value: f64, exponent: i64) -> Self {
        if value == 0.0 {
            return Wide::default();
        }
        let bits = value.to_bits();
        let own = ((bits & EXPONENT_BITS) >> 52) as i64 - 1023;
        Wide {
            significand: f64::from_bits(bits & !EXPONENT_BITS | 1023 << 52),
            exponent: exponent + own,
        }
    }

    /// The magnitude of an integer, to the precision of a float.
    pub(crate) fn of_magnitude(integer: &BigInt) -> Self {
        let shift = integer.bits().saturating_sub(64);
        let top = (integer.magnitude() >> shift).iter_u64_digits().next().unwrap_or(0);
        Wide::new(top as f64, shift as i64)
    }

    /// A fraction, to the precision of a float.
    #[doc(hidden)]
    pub fn of_ratio(ratio: &BigRational) -> Self {
        let leading = |integer: &BigInt| {
            let dropped = integer.bits().saturating_sub(100);
            ((integer >> dropped).to_f64().unwrap_or_default(), dropped as i64)
        };
        let (numerator, denominator) = (leading(ratio.numer()), leading(ratio.denom()));
        Wide::new(numerator.0 / denominator.0, numerator.1 - denominator.1)
    }

    pub(crate) fn abs(self) -> Self {
        Wide { significand: self.significand.abs(), ..self }
    }

    /// The binary logarithm of the magnitude.
    pub(crate) fn log2(self) -> f64 {
        self.significand.abs().log2() + self.exponent as f64
    }

    /// The significand, zero or of magnitude in [1, 2), and the exponent.
    pub fn parts(self) -> (f64, i64) {
        (self.significand, self.exponent)
    }

    /// The nearest float, which is infinite or zero beyond the floats' range.
    #[inline]
    pub fn to_f64(self) -> f64 {
        let exponent = self.exponent.clamp(-2000, 2000);
        self.significand * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
    }

    /// One over this, which must not be zero.
    #[must_use]
    pub fn recip(self) -> Self {
        Wide::new(self.significand.recip(), -self.exponent)
    }

    /// The natural logarithm of the magnitude.
    pub fn ln_abs(self) -> f64 {
        self.significand.abs().ln() + self.exponent as f64 * std::f64::consts::LN_2
    }
}

impl From<f64> for Wide {
    fn from(value: f64) -> Self {
        Wide::new(value, 0)
    }
}

impl Add for Wide {
    type Output = Wide;

    #[inline]
    fn add(self, other: Wide) -> Wide {
        let is_larger =
            other.significand == 0.0 || self.significand != 0.0 && self.exponent >= other.exponent;
        let (large, small) = if is_larger { (self, other) } else { (other, self) };
        let scale = power_of_two((small.exponent - large.exponent).clamp(-200, 0));
        Wide::new(large.significand + small.significand * scale, large.exponent)
    }
}

impl Neg for Wide {
    type Output = Wide;

    fn neg(self) -> Wide {
        Wide { significand: -self.significand, ..self }
    }
}

impl Sub for Wide {
    type Output = Wide;

    fn sub(self, other: Wide) -> Wide {
        self + -other
    }
}

impl Mul for Wide {
    type Output = Wide;

    #[inline]
    fn mul(self, other: Wide) -> Wide {
        Wide::new(self.significand * other.significand, self.exponent + other.exponent)
    }
}

/// [`Wide`] floats, for sums in which nothing cancels.
pub(crate) struct WideFloats;

impl Semiring for WideFloats {
    type Value = Wide;

    fn zero(&self) -> Wide {
        Wide::default()
    }

    fn one(&self) -> Wide {
        1.0.into()
    }

    fn is_zero(&self, value: &Wide) -> bool {
        *value == Wide::default()
    }

    #[inline]
    fn add(&self, sum: &mut Wide, term: &Wide) {
        *sum = *sum + *term;
    }

    #[inline]
    fn mul(&self, a: &Wide, b: &Wide) -> Wide {
        *a * *b
    }
}

/// [`TwinFloats`](super::TwinFloats) without a limit on magnitude, and several times slower.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct WideTwins;

impl Semiring for WideTwins {
    type Value = [Wide; 2];

    fn zero(&self) -> Self::Value {
        [Wide::default(); 2]
    }

    fn one(&self) -> Self::Value {
        [Wide::from(1.0); 2]
    }

    fn is_zero(&self, value: &Self::Value) -> bool {
        value.iter().all(|lane| lane.significand == 0.0)
    }

    #[inline]
    fn add(&self, sum: &mut Self::Value, term: &Self::Value) {
        *sum = [sum[0] + term[0], sum[1] + term[1]];
    }

    #[inline]
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        [a[0] * b[0], a[1] * b[1]]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_floats_and_goes_beyond_them() {
        let samples = [0.0, 1.0, -1.0, 0.1, -3.75, 1e-100, 7e100];
        for (a, b) in itertools::iproduct!(samples, samples) {
            assert_eq!((Wide::from(a) - Wide::from(b)).to_f64(), a - b);
            assert_eq!((Wide::from(a) * Wide::from(b)).to_f64(), a * b);
        }
        let huge = (0..10).fold(Wide::from(1.0), |product, _| product * Wide::from(1e300));
        assert_eq!(huge.to_f64(), f64::INFINITY);
        assert!((huge.ln_abs() - 3000.0 * 10_f64.ln()).abs() < 1e-9);
        assert!(((huge + huge) * huge.recip()).to_f64() - 2.0 < 1e-15);
    }
}
