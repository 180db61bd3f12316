//! Floats of any precision, each with a bound on its error.

use std::cmp::Ordering;
use std::marker::PhantomData;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::limbs::{self, Limbs};
use super::semiring::Semiring;
use super::wide::Wide;

/// A float with a radius within which the true value lies. See [`LongFloats`].
#[derive(Clone, Debug)]
pub struct LongFloat<L> {
    /// A fraction that is zero or at least ½, the lowest limb first.
    limbs: L,
    exponent: i64,
    is_negative: bool,
    radius: Wide,
}

impl<L: Limbs> LongFloat<L> {
    /// The leading 53 bits.
    #[inline]
    pub fn rounded(&self) -> Wide {
        if self.is_negative { -self.magnitude() } else { self.magnitude() }
    }

    /// How far from the full value the true one may be. It is itself a float, so it is good to
    /// about one part in 2⁵³ for each operation.
    pub fn radius(&self) -> Wide {
        self.radius
    }

    /// The same with the other sign.
    #[must_use]
    pub fn negated(self) -> Self {
        LongFloat { is_negative: !self.is_negative, ..self }
    }

    /// It times 2 to the `exponent`.
    pub(super) fn scaled(self, exponent: i64) -> Self {
        let radius = self.radius * Wide::new(1.0, exponent);
        LongFloat { exponent: self.exponent + exponent, radius, ..self }
    }

    pub(super) fn widened(self, error: Wide) -> Self {
        LongFloat { radius: self.radius + error, ..self }
    }

    /// The true value has no greater magnitude.
    pub(super) fn most(&self) -> Wide {
        self.magnitude() + self.radius
    }

    #[inline]
    fn leading(&self) -> u64 {
        self.limbs.as_ref().last().copied().unwrap_or(0)
    }

    #[inline]
    fn magnitude(&self) -> Wide {
        Wide::new((self.leading() >> 11) as i64 as f64, self.exponent - 53)
    }

    /// Two units in the last place, which is more than any one operation cuts off.
    #[inline]
    fn rounding(&self) -> Wide {
        Wide::new(1.0, self.exponent + 1 - 64 * self.limbs.as_ref().len() as i64)
    }
}

/// Floats of two or more limbs of 64 bits, for sums whose terms cancel beyond double precision.
/// Every value carries a bound on its error, so one pass shows how many bits a sum needs.
///
/// `L` is `[u64; N]`, or `Box<[u64]>` for a precision chosen at run time. Arrays are faster.
/// Results are the same on every processor.
///
/// ```
/// use mso_engine::BigRational;
/// use mso_engine::semiring::{LongFloats, Semiring};
///
/// let floats = LongFloats::<[u64; 4]>::default();
/// let third = floats.nearest(&BigRational::new(1.into(), 3.into()));
/// let huge = floats.nearest(&BigRational::from_float(1e40).unwrap());
/// let mut sum = huge.clone();
/// floats.add(&mut sum, &third);
/// floats.add(&mut sum, &huge.negated());
/// assert_eq!(sum.rounded().to_f64(), 1.0 / 3.0);
/// assert!(sum.radius().to_f64() < 1e-35);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct LongFloats<L> {
    limbs: usize,
    storage: PhantomData<fn() -> L>,
}

impl<const N: usize> Default for LongFloats<[u64; N]> {
    fn default() -> Self {
        const { assert!(N >= 2, "a long float has at least two limbs") };
        LongFloats { limbs: N, storage: PhantomData }
    }
}

impl LongFloats<Box<[u64]>> {
    /// With at least so many bits.
    pub fn with_bits(bits: usize) -> Self {
        LongFloats { limbs: bits.div_ceil(64).max(2), storage: PhantomData }
    }
}

impl<L: Limbs> LongFloats<L> {
    /// The precision.
    pub fn bits(&self) -> usize {
        64 * self.limbs
    }

    /// `ratio` cut to this precision. The radius is two units in the last place, so it also covers
    /// an error of up to one such unit in `ratio`.
    pub fn nearest(&self, ratio: &BigRational) -> LongFloat<L> {
        if ratio.is_zero() {
            return self.zero();
        }
        let (numerator, denominator) = (ratio.numer().magnitude(), ratio.denom().magnitude());
        let scale = self.bits() as u64 + denominator.bits();
        let quotient: BigUint = (numerator << scale) / denominator;
        let mut value = self.zero();
        let leading = &quotient >> (quotient.bits() - self.bits() as u64);
        value
            .limbs
            .as_mut()
            .iter_mut()
            .zip(leading.iter_u64_digits())
            .for_each(|(to, from)| *to = from);
        value.exponent = quotient.bits() as i64 - scale as i64;
        value.is_negative = ratio.numer().is_negative() != ratio.denom().is_negative();
        LongFloat { radius: value.rounding(), ..value }
    }

    /// A short float, with no error.
    pub(crate) fn exactly(&self, short: Wide) -> LongFloat<L> {
        let ((significand, exponent), mut value) = (short.parts(), self.zero());
        if significand != 0.0 {
            value.limbs.as_mut()[self.limbs - 1] = significand.to_bits() << 11 | 1 << 63;
            (value.exponent, value.is_negative) = (exponent + 1, significand < 0.0);
        }
        value
    }

    /// A float of another precision.
    pub(super) fn converted<M: Limbs>(&self, other: &LongFloat<M>) -> LongFloat<L> {
        let LongFloat { exponent, is_negative, radius, .. } = *other;
        let mut value = LongFloat { exponent, is_negative, radius, ..self.zero() };
        let limbs = value.limbs.as_mut().iter_mut().rev().zip(other.limbs.as_ref().iter().rev());
        limbs.for_each(|(to, from)| *to = *from);
        if value.leading() != 0 {
            value.radius = radius + value.rounding();
        }
        value
    }

    /// One over `value`, unless its radius is more than a quarter of it.
    pub fn inverse(&self, value: &LongFloat<L>) -> Option<LongFloat<L>> {
        let relative = (value.leading() != 0).then(|| value.radius * value.magnitude().recip())?;
        let limbs = value.limbs.as_ref().iter().rev();
        let integer = limbs.fold(BigInt::zero(), |high, &limb| (high << 64) + limb);
        let mut inverse = self.nearest(&BigRational::new_raw(1.into(), integer));
        inverse.exponent += self.bits() as i64 - value.exponent;
        inverse.radius = inverse.rounding() + inverse.magnitude() * relative * Wide::from(2.0);
        (relative.to_f64() <= 0.25)
            .then_some(LongFloat { is_negative: value.is_negative, ..inverse })
    }
}

impl<L: Limbs> Semiring for LongFloats<L> {
    type Value = LongFloat<L>;

    #[inline]
    fn zero(&self) -> Self::Value {
        let radius = Wide::default();
        LongFloat { limbs: L::zeros(self.limbs), exponent: 0, is_negative: false, radius }
    }

    fn one(&self) -> Self::Value {
        let mut one = LongFloat { exponent: 1, ..self.zero() };
        one.limbs.as_mut()[self.limbs - 1] = 1 << 63;
        one
    }

    /// A sum that has merely cancelled is not zero: it still has a radius.
    #[inline]
    fn is_zero(&self, value: &Self::Value) -> bool {
        value.leading() == 0 && value.radius == Wide::default()
    }

    fn add(&self, sum: &mut Self::Value, term: &Self::Value) {
        let radius = sum.radius + term.radius;
        if sum.leading() == 0 || term.leading() == 0 {
            if term.leading() != 0 {
                sum.limbs.as_mut().copy_from_slice(term.limbs.as_ref());
                (sum.exponent, sum.is_negative) = (term.exponent, term.is_negative);
            }
            sum.radius = radius;
            return;
        }
        let (own, other) = (sum.limbs.as_mut(), term.limbs.as_ref());
        let order = sum.exponent.cmp(&term.exponent);
        let is_smaller =
            order.then_with(|| own.iter().rev().cmp(other.iter().rev())) == Ordering::Less;
        let gap = sum.exponent.abs_diff(term.exponent);
        let subtracts = sum.is_negative != term.is_negative;
        let carries = if is_smaller {
            (sum.exponent, sum.is_negative) = (term.exponent, term.is_negative);
            limbs::combine(own, subtracts, |own, at| [other[at], limbs::shifted(own, at, gap)])
        } else {
            limbs::combine(own, subtracts, |own, at| [own[at], limbs::shifted(other, at, gap)])
        };
        if carries {
            limbs::halve_with_carry(own);
            sum.exponent += 1;
        }
        sum.radius = radius + sum.rounding();
        sum.exponent -= limbs::normalise(sum.limbs.as_mut());
    }

    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let mut product = self.zero();
        product.radius = (a.magnitude() + a.radius) * b.radius + b.magnitude() * a.radius;
        if a.leading() != 0 && b.leading() != 0 {
            let doubled =
                limbs::multiply(a.limbs.as_ref(), b.limbs.as_ref(), product.limbs.as_mut());
            product.exponent = a.exponent + b.exponent - i64::from(doubled);
            product.is_negative = a.is_negative != b.is_negative;
            product.radius = product.radius + product.rounding();
        }
        product
    }

    fn heap_bytes(&self, _: &Self::Value) -> usize {
        if std::mem::needs_drop::<L>() { 16 + 8 * self.limbs } else { 0 }
    }
}

#[cfg(test)]
mod tests {
    use num_traits::{One, Pow};
    use rand::{Rng, SeedableRng};

    use super::*;

    fn power_of_two(exponent: i64) -> BigRational {
        Pow::pow(BigRational::from(BigInt::from(2)), exponent)
    }

    /// Follows random sums, products and inverses with exact fractions. Limbs of all zeros or all
    /// ones, and nearly opposite terms, reach the carries and the long shifts.
    fn radii_hold<L: Limbs>(floats: LongFloats<L>) {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(floats.limbs as u64);
        let bits = floats.bits() as i64;
        for _ in 0..150 {
            let mut number = || {
                let limb = |_| [0, u64::MAX, 1, random.random()][random.random_range(0..4)];
                let limbs = (0..floats.limbs).map(limb);
                let integer = limbs.fold(BigInt::one(), |high, limb| (high << 64) + limb) >> 1;
                let spread = [1, 70, 2 * bits][random.random_range(0..3)];
                let sign = BigInt::from([1, -1][random.random_range(0..2)]);
                let exact = power_of_two(random.random_range(-spread..=spread)) * (integer * sign);
                // These are floats exactly, so only the operations' own radii cover their errors.
                (LongFloat { radius: Wide::default(), ..floats.nearest(&exact) }, exact)
            };
            let (a, b, c) = (number(), number(), number());
            let add = |(mut sum, exact): (LongFloat<L>, BigRational),
                       term: &(LongFloat<L>, BigRational)| {
                floats.add(&mut sum, &term.0);
                (sum, exact + &term.1)
            };
            let (sum, product) = (add(a.clone(), &b), (floats.mul(&a.0, &c.0), &a.1 * &c.1));
            let back = add(sum.clone(), &(a.0.clone().negated(), -&a.1));
            let nothing = add(a.clone(), &(a.0.clone().negated(), -&a.1));
            let square = (floats.mul(&back.0, &back.0), &back.1 * &back.1);
            let inverse = (floats.inverse(&product.0).unwrap(), product.1.recip());
            assert!(floats.inverse(&nothing.0).is_none());
            let loss = product.0.radius.ln_abs() - product.0.rounded().ln_abs();
            assert!(loss / std::f64::consts::LN_2 < (3 - bits) as f64);
            for (value, exact) in [add(nothing, &c), sum, product, back, square, inverse] {
                let limbs = value.limbs.as_ref().iter().rev();
                let integer = limbs.fold(BigInt::zero(), |high, &limb| (high << 64) + limb);
                let signed = if value.is_negative { -integer } else { integer };
                let error = (power_of_two(value.exponent - bits) * signed - exact).abs();
                let (significand, exponent) = value.radius.parts();
                assert!(
                    error <= BigRational::from_float(significand).unwrap() * power_of_two(exponent)
                );
                assert!(value.leading() == 0 || value.leading() >> 63 == 1);
            }
        }
    }

    #[test]
    fn the_true_value_is_within_the_radius() {
        radii_hold(LongFloats::<[u64; 2]>::default());
        radii_hold(LongFloats::<[u64; 4]>::default());
        radii_hold(LongFloats::with_bits(300));
    }
}
