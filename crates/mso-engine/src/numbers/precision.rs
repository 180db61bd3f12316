//! Takes a sum in doubles, and then at a precision that follows the cancellation seen so far.
//!
//! In doubles it is run twice side by side, the second time with its weights disturbed by about ten
//! times their rounding error. Whatever magnifies rounding errors magnifies the gap between the two.
//! Long floats carry a bound on their error instead.

use num_complex::Complex;

use super::limbs::Limbs;
use super::long::{LongFloat, LongFloats};
use super::rounded::Float;
use super::wide::Wide;

/// Gaps are relative to the larger of 1 and the value, like the tolerance of 10⁻⁹. One gap this
/// small is trusted; one up to the second bound has to be repeated with another disturbance.
const TRUSTED_GAP: f64 = 2e-12;
const MAX_GAP: f64 = 2e-11;
/// Where nothing cancels, all disturbances add up, and the gap is itself above the error.
const MAX_POSITIVE_GAP: f64 = 5e-10;
/// A value is accepted with this many certain bits, and a pass aims at some more.
const CERTAIN_BITS: f64 = 44.0;
const SPARE_BITS: f64 = 12.0;
/// A value that is lost in a radius below 2 to minus this power counts as zero.
const ZERO_BITS: f64 = 70.0;
/// A pass with fewer bits is hardly faster.
const CHEAP_BITS: f64 = 400.0;
/// A radius is a bound, and so is some bits above the measured error of doubles.
const BOUND_BITS: f64 = 12.0;

/// How the terms of a sum may cancel.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cancellation {
    Never,
    /// A value that is lost in the noise of doubles may be a small one, and is looked for.
    Possibly,
    /// Such a value is taken to be zero, if that is within the tolerance.
    OftenToZero,
}

/// A sum that can be taken at any precision. Values are a real and an imaginary part.
#[doc(hidden)]
pub trait FloatSum {
    type Error;

    fn cancellation(&self) -> Cancellation;

    /// Each part with the weights as they are, and then as this seed disturbs them.
    fn in_doubles(&self, seed: u64) -> Result<[[Wide; 2]; 2], Self::Error>;

    fn in_long_floats<L: Limbs>(
        &self,
        floats: LongFloats<L>,
    ) -> Result<[LongFloat<L>; 2], Self::Error>;

    fn max_bits(&self) -> f64;

    /// The value within the tolerance of a [`Float`], unless that needs too many bits.
    fn approximate(&self) -> Result<Option<Complex<Float>>, Self::Error> {
        let (doubles, suffices) = Approximated::in_doubles(self)?;
        if suffices {
            return Ok(Some(doubles.into_floats()));
        }
        let mut bits = doubles.next_bits() + BOUND_BITS;
        while bits <= self.max_bits() {
            log::debug!("sums again with {bits:.0} bits");
            let last = match bits as usize {
                ..=256 => Approximated::in_long_floats(self, LongFloats::<[u64; 4]>::default()),
                257..=512 => Approximated::in_long_floats(self, LongFloats::<[u64; 8]>::default()),
                bits => Approximated::in_long_floats(self, LongFloats::with_bits(bits)),
            }?;
            if last.shortfall() <= 0.0 {
                let parts =
                    if last.certain_bits().is_some() { last.parts } else { Default::default() };
                let error = last.error + last.size() * Wide::from(2.0 * f64::EPSILON);
                return Ok(Some(Approximated { parts, error, ..last }.into_floats()));
            }
            bits = last.next_bits();
        }
        Ok(None)
    }
}

/// What a pass found: a value and its error, and the bits that it had.
#[derive(Clone, Copy)]
struct Approximated {
    parts: [Wide; 2],
    error: Wide,
    bits: f64,
}

impl Approximated {
    /// With whether that is enough.
    fn in_doubles<S: FloatSum + ?Sized>(sum: &S) -> Result<(Self, bool), S::Error> {
        let sample = |seed| {
            let [re, im] = sum.in_doubles(seed)?;
            Ok(([re[0], im[0]], (re[0] - re[1]).abs() + (im[0] - im[1]).abs()))
        };
        let (parts, mut gap) = sample(0)?;
        let found = |error| Approximated { parts, error, bits: 53.0 };
        let size = found(gap).size().ln_abs();
        let over = |gap: Wide, size: f64| (gap.ln_abs() - size).exp();
        if sum.cancellation() == Cancellation::Never {
            return Ok((found(gap), gap == Wide::default() || over(gap, size) <= MAX_POSITIVE_GAP));
        }
        if (TRUSTED_GAP..=MAX_GAP).contains(&over(gap, size.max(0.0))) {
            log::debug!("sums again with another disturbance");
            let second = sample(1)?.1;
            gap = if second.ln_abs() > gap.ln_abs() { second } else { gap };
        }
        // A small value that is not just noise around zero deserves its own digits.
        let is_lost = size == f64::NEG_INFINITY || over(gap, size) >= 0.25;
        let has_digits = if is_lost {
            sum.cancellation() == Cancellation::OftenToZero
        } else {
            over(gap, size) < 1e-8
        };
        Ok((found(gap * Wide::from(4.0)), has_digits && over(gap, size.max(0.0)) <= MAX_GAP))
    }

    fn in_long_floats<S: FloatSum + ?Sized, L: Limbs>(
        sum: &S,
        floats: LongFloats<L>,
    ) -> Result<Self, S::Error> {
        let bits = floats.bits() as f64;
        let [re, im] = sum.in_long_floats(floats)?;
        Ok(Approximated {
            parts: [re.rounded(), im.rounded()],
            error: re.radius() + im.radius(),
            bits,
        })
    }

    fn size(self) -> Wide {
        self.parts[0].abs() + self.parts[1].abs()
    }

    fn into_floats(self) -> Complex<Float> {
        Complex::new(Float::new(self.parts[0], self.error), Float::new(self.parts[1], self.error))
    }

    /// The certain bits of the value, or `None` if it is lost in the error.
    fn certain_bits(self) -> Option<f64> {
        Some(self.size().log2() - self.error.log2()).filter(|&bits| bits >= 2.0)
    }

    /// How many more bits the value needs at most. Each one halves the error.
    fn shortfall(self) -> f64 {
        let lost = || self.error.log2() + ZERO_BITS;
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
