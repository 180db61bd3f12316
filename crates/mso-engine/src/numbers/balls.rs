//! Elementary functions of complex [long floats](LongFloats). The true value stays within the radii,
//! and a real argument of a real function gives an imaginary part of exactly zero.

use num_rational::BigRational;

use super::adjoined::Adjoined;
use super::fractions::Gaussian;
use super::limbs::Limbs;
use super::long::{LongFloat, LongFloats};
use super::semiring::{Semiring, power};
use super::wide::Wide;

/// The real and the imaginary part.
pub(crate) type Ball<L> = [LongFloat<L>; 2];

/// No constant has a binary exponent of more than so many bits, so that no sum runs out of them.
pub(super) const EXPONENT_BITS: i64 = 32;

/// Why a function has no value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum NoValue {
    /// At this precision, the argument may lie where the function jumps or is infinite.
    Vague,
    TooLarge,
}

type Result<T> = std::result::Result<T, NoValue>;

/// A function of a [`Constant`](crate::semiring::Constant). Roots and logarithms have their cut along the
/// negative reals, which belong to the upper half plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Elementary {
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
}

pub(super) struct Balls<L>(pub(super) LongFloats<L>);

/// No number in the ball has a greater modulus.
pub(super) fn most<L: Limbs>([re, im]: &Ball<L>) -> Wide {
    re.most() + im.most()
}

/// The bits of the modulus that are certain.
pub(super) fn certain_bits<L: Limbs>([re, im]: &Ball<L>) -> f64 {
    (re.rounded().abs() + im.rounded().abs()).log2() - (re.radius() + im.radius()).log2()
}

fn times_i<L: Limbs>([re, im]: Ball<L>) -> Ball<L> {
    [im.negated(), re]
}

fn negated<L: Limbs>(ball: Ball<L>) -> Ball<L> {
    ball.map(LongFloat::negated)
}

fn scaled<L: Limbs>(ball: Ball<L>, exponent: i64) -> Ball<L> {
    ball.map(|part| part.scaled(exponent))
}

impl<L: Limbs> Balls<L> {
    fn complex(&self) -> Adjoined<'_, LongFloats<L>> {
        Adjoined::complex(&self.0, self.0.one().negated())
    }

    fn real(&self, value: LongFloat<L>) -> Ball<L> {
        [value, self.0.zero()]
    }

    fn is_real(&self, ball: &Ball<L>) -> bool {
        self.0.is_zero(&ball[1])
    }

    pub(super) fn nearest(&self, number: &Gaussian) -> Ball<L> {
        [&number.re, &number.im].map(|part| self.0.nearest(part))
    }

    pub(super) fn sum(&self, mut a: Ball<L>, b: &Ball<L>) -> Ball<L> {
        a.iter_mut().zip(b).for_each(|(a, b)| self.0.add(a, b));
        a
    }

    pub(super) fn product(&self, a: &Ball<L>, b: &Ball<L>) -> Ball<L> {
        self.complex().mul(a, b)
    }

    fn inverse(&self, [re, im]: &Ball<L>) -> Result<Ball<L>> {
        let mut norm = self.0.mul(re, re);
        self.0.add_product(&mut norm, im, im);
        let factor = self.0.inverse(&norm).ok_or(NoValue::Vague)?;
        Ok([self.0.mul(re, &factor), self.0.mul(im, &factor).negated()])
    }

    pub(super) fn power(&self, base: &Ball<L>, exponent: i32) -> Result<Ball<L>> {
        if most(base).log2().abs() * f64::from(exponent).abs()
            > 2_f64.powi(EXPONENT_BITS as i32 + 1)
        {
            return Err(if certain_bits(base) > 2.0 { NoValue::TooLarge } else { NoValue::Vague });
        }
        let base = if exponent < 0 { &self.inverse(base)? } else { base };
        Ok(power(&self.complex(), base, exponent.unsigned_abs().into()))
    }

    /// Adds what a series in `argument` has left out.
    fn with_tail(&self, [re, im]: Ball<L>, argument: &Ball<L>, tail: Wide) -> Ball<L> {
        [re.widened(tail), if self.is_real(argument) { im } else { im.widened(tail) }]
    }

    /// Taylor's series at a halved argument, squared as often as that was halved.
    fn exp(&self, argument: &Ball<L>) -> Result<Ball<L>> {
        let size = most(argument).parts().1 + 1;
        if size > EXPONENT_BITS + 1 && certain_bits(argument) > 2.0 {
            return Err(NoValue::TooLarge);
        }
        if argument.iter().any(|part| part.radius().log2() > -2.0) {
            return Err(NoValue::Vague);
        }
        let gain = self.0.bits().isqrt() as i64 / 2 + 2;
        let (halvings, terms) = ((size + gain).max(0), self.0.bits() as i64 / gain + 1);
        let (small, complex) = (scaled(argument.clone(), -halvings), self.complex());
        // Horner's rule on the series times the last factorial, which spares all divisions but one.
        let (mut sum, mut factorial) = (complex.one(), self.0.one());
        for term in (1..=terms).rev() {
            factorial = self.0.mul(&factorial, &self.0.exactly((term as f64).into()));
            sum = complex.mul(&sum, &small);
            self.0.add(&mut sum[0], &factorial);
        }
        let sum = complex.mul(&sum, &self.real(self.0.inverse(&factorial).ok_or(NoValue::Vague)?));
        let sum = self.with_tail(sum, &small, most(&small) * Wide::new(1.0, -gain * terms));
        Ok((0..halvings).fold(sum, |root, _| complex.mul(&root, &root)))
    }

    /// A guess in doubles, corrected by the series of log(1 + u).
    fn log(&self, argument: &Ball<L>) -> Result<Ball<L>> {
        let ([re, im], is_real) =
            (argument.each_ref().map(LongFloat::rounded), self.is_real(argument));
        let is_near_cut = re.parts().0 <= 0.0 && im.log2() <= argument[1].radius().log2() + 1.0;
        if certain_bits(argument) < 8.0
            || most(argument).parts().0 == 0.0
            || is_near_cut && !is_real
        {
            return Err(NoValue::Vague);
        }
        let scale = most(argument);
        let [x, y] = [re, im].map(|part| (part * scale.recip()).to_f64());
        let guess = [x.hypot(y).ln() + scale.ln_abs(), if is_real { 0.0_f64 } else { y }.atan2(x)];
        // A float too small to be normal is no better a guess than zero.
        let guess =
            guess.map(|part| self.0.exactly(if part.is_normal() { part } else { 0.0 }.into()));
        let ratio = self.product(argument, &self.exp(&negated(guess.clone()))?);
        let small = self.sum(ratio, &self.real(self.0.one().negated()));
        let gain = (-most(&small).log2()) as i64;
        if gain < 2 {
            return Err(NoValue::Vague);
        }
        let (terms, mut sum) = (self.0.bits() as i64 / gain + 1, self.complex().zero());
        for term in (1..=terms).rev() {
            let sign = if term % 2 == 1 { 1 } else { -1 };
            self.0
                .add(&mut sum[0], &self.0.nearest(&BigRational::new_raw(sign.into(), term.into())));
            sum = self.product(&sum, &small);
        }
        Ok(self.sum(self.with_tail(sum, &small, Wide::new(1.0, -gain * (terms + 1))), &guess))
    }

    pub(super) fn pi(&self) -> Result<Ball<L>> {
        let [_, angle] = self.log(&self.real(self.0.one().negated()))?;
        Ok(self.real(angle))
    }

    fn sqrt(&self, argument: &Ball<L>) -> Result<Ball<L>> {
        if self.is_real(argument) && argument[0].rounded().parts().0 < 0.0 {
            return self.sqrt(&negated(argument.clone())).map(times_i);
        }
        self.exp(&scaled(self.log(argument)?, -1))
    }

    fn cosh_and_sinh(&self, argument: &Ball<L>) -> Result<[Ball<L>; 2]> {
        let (rising, falling) = (self.exp(argument)?, self.exp(&negated(argument.clone()))?);
        let both = [self.sum(rising.clone(), &falling), self.sum(rising, &negated(falling))];
        Ok(both.map(|twice| scaled(twice, -1)))
    }

    fn cos_and_sin(&self, argument: &Ball<L>) -> Result<[Ball<L>; 2]> {
        let turned = times_i(argument.clone());
        if self.is_real(argument) {
            return Ok(self.exp(&turned)?.map(|part| self.real(part)));
        }
        let [cos, sinh] = self.cosh_and_sinh(&turned)?;
        Ok([cos, negated(times_i(sinh))])
    }

    pub(super) fn apply(&self, function: Elementary, argument: &Ball<L>) -> Result<Ball<L>> {
        let [even, odd] = match function {
            Elementary::Sqrt => return self.sqrt(argument),
            Elementary::Exp => return self.exp(argument),
            Elementary::Log => return self.log(argument),
            Elementary::Sin | Elementary::Cos | Elementary::Tan => self.cos_and_sin(argument)?,
            Elementary::Sinh | Elementary::Cosh | Elementary::Tanh => {
                self.cosh_and_sinh(argument)?
            }
        };
        Ok(match function {
            Elementary::Cos | Elementary::Cosh => even,
            Elementary::Sin | Elementary::Sinh => odd,
            _ => self.product(&odd, &self.inverse(&even)?),
        })
    }
}
