//! Proved bounds on a polynomial, from a sum in which nothing cancels.

use num_integer::Integer;

use super::laurent::{Laurent, exponent_of};
use super::semiring::Semiring;
use super::wide::Wide;

/// The exponents of one variable lie between `low` and `high`, and differ by multiples of `stride`.
#[derive(Clone, Copy, Debug, Default, Hash, PartialEq, Eq)]
pub(crate) struct Degrees {
    pub(crate) low: i64,
    pub(crate) high: i64,
    pub(crate) stride: u64,
}

#[inline]
fn common_stride(a: u64, b: u64) -> u64 {
    if a == b || a == 1 || b == 0 { a } else { a.gcd(&b) }
}

impl Degrees {
    /// Those of a sum.
    #[inline]
    pub(crate) fn or(self, other: Self) -> Self {
        let stride =
            common_stride(common_stride(self.stride, other.stride), self.low.abs_diff(other.low));
        Degrees { low: self.low.min(other.low), high: self.high.max(other.high), stride }
    }

    /// Those of a product with a power of the `other`.
    #[inline]
    pub(crate) fn times(self, other: Self, power: i64) -> Self {
        let (low, high) = (self.low + other.low * power, self.high + other.high * power);
        Degrees { low, high, stride: common_stride(self.stride, other.stride) }
    }

    /// How many there can be.
    pub(crate) fn count(self) -> u64 {
        self.high.abs_diff(self.low) / self.stride.max(1) + 1
    }
}

/// What is known of a polynomial, with an eye on one variable.
#[derive(Clone, Copy, Default)]
pub(crate) struct Envelope {
    pub(crate) degrees: Degrees,
    /// The magnitudes of all coefficients add up to no more, up to rounding.
    pub(crate) size: Wide,
}

impl Envelope {
    pub(crate) fn of(polynomial: &Laurent, variable: usize) -> Self {
        let unit = Wide::of_magnitude(polynomial.denominator()).recip();
        let mut sum = Envelope::default();
        for (exponents, numerator) in polynomial.numerators() {
            let exponent = exponent_of(exponents, variable);
            let degrees = Degrees { low: exponent, high: exponent, stride: 0 };
            Envelopes
                .add(&mut sum, &Envelope { degrees, size: Wide::of_magnitude(numerator) * unit });
        }
        sum
    }
}

pub(crate) struct Envelopes;

impl Semiring for Envelopes {
    type Value = Envelope;

    fn zero(&self) -> Envelope {
        Envelope::default()
    }

    fn one(&self) -> Envelope {
        Envelope { size: 1.0.into(), ..Envelope::default() }
    }

    #[inline]
    fn is_zero(&self, value: &Envelope) -> bool {
        value.size.parts().0 == 0.0
    }

    #[inline]
    fn add(&self, sum: &mut Envelope, term: &Envelope) {
        if self.is_zero(sum) {
            *sum = *term;
        } else if !self.is_zero(term) {
            *sum = Envelope { degrees: sum.degrees.or(term.degrees), size: sum.size + term.size };
        }
    }

    #[inline]
    fn mul(&self, a: &Envelope, b: &Envelope) -> Envelope {
        Envelope { degrees: a.degrees.times(b.degrees, 1), size: a.size * b.size }
    }
}
