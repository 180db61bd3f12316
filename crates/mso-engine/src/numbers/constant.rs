//! Complex numbers that can be worked out to any precision.

use std::sync::Arc;

use num_complex::Complex;
use num_rational::BigRational;
use num_traits::{One, Pow, Signed, Zero};

use super::balls::{Ball, Balls, EXPONENT_BITS, Elementary, NoValue, certain_bits, most};
use super::fractions::Gaussian;
use super::limbs::Limbs;
use super::long::LongFloats;
use super::wide::Wide;
use crate::base::Error;

/// A number that so many bits cannot tell from a singularity is taken to be at one.
const DOUBTING_BITS: usize = 4096;
/// A longer power of a fraction is not written out.
const MAX_EXACT_POWER_BITS: u64 = 1 << 18;

type ShortBall = Ball<[u64; 2]>;

/// A complex number that can be worked out to any precision, such as √2 or exp(2πi/5). It is a
/// weight for [`evaluate_in_floats`](crate::Solver::evaluate_in_floats). Cloning shares it.
///
/// Arithmetic on fractions stays exact. An operation fails if its argument cannot be told from a
/// singularity or a cut, or if an exponential's argument or the result's binary exponent would pass 2³².
#[derive(Clone, Debug)]
pub struct Constant(Arc<Knowledge>);

#[derive(Debug)]
enum Knowledge {
    Exactly(Gaussian),
    /// With its value to about 128 bits.
    As(Construction, ShortBall),
}

#[derive(Debug)]
enum Construction {
    Pi,
    Sum([Constant; 2]),
    Product([Constant; 2]),
    Power(Constant, i32),
    Applied(Elementary, Constant),
}

impl Construction {
    fn ball<L: Limbs>(
        &self,
        balls: &Balls<L>,
        part: &dyn Fn(&Constant) -> Result<Ball<L>, NoValue>,
    ) -> Result<Ball<L>, NoValue> {
        match self {
            Construction::Pi => balls.pi(),
            Construction::Sum([a, b]) => Ok(balls.sum(part(a)?, &part(b)?)),
            Construction::Product([a, b]) => Ok(balls.product(&part(a)?, &part(b)?)),
            Construction::Power(base, exponent) => balls.power(&part(base)?, *exponent),
            Construction::Applied(function, argument) => balls.apply(*function, &part(argument)?),
        }
    }

    /// From the start, with at least so many bits, and more if a step needs them.
    fn afresh<L: Limbs>(&self, floats: &LongFloats<L>, bits: usize) -> Result<Ball<L>, NoValue> {
        let balls = Balls(LongFloats::with_bits(bits));
        match self.ball(&balls, &|part| part.with(&balls)) {
            Err(NoValue::Vague) if bits < DOUBTING_BITS => {
                self.afresh(floats, (4 * bits).min(DOUBTING_BITS))
            }
            ball => Ok(ball?.map(|part| floats.converted(&part))),
        }
    }

    fn into_constant(self) -> Result<Constant, Error> {
        let short = Balls(LongFloats::default());
        let ball =
            self.ball(&short, &|part| Ok(part.short())).or_else(|_| self.afresh(&short.0, 256));
        match ball {
            Ok(ball) if most(&ball).parts().1.abs() <= 1 << EXPONENT_BITS => {
                Ok(Constant(Knowledge::As(self, ball).into()))
            }
            Err(NoValue::Vague) => Err(Error::Input(format!(
                "this has no value, as far as {DOUBTING_BITS} bits can tell: it is at a division by zero or on a cut"
            ))),
            _ => Err(Error::TooHard(format!(
                "this has an argument or a binary exponent beyond the limit of 2^{EXPONENT_BITS}"
            ))),
        }
    }
}

impl From<Complex<BigRational>> for Constant {
    fn from(number: Complex<BigRational>) -> Self {
        Constant(Knowledge::Exactly(number).into())
    }
}

impl From<BigRational> for Constant {
    fn from(number: BigRational) -> Self {
        Complex::from(number).into()
    }
}

impl Constant {
    /// π.
    pub fn pi() -> Self {
        Construction::Pi.into_constant().expect("−1 has a logarithm")
    }

    /// Its value, if that is known to have rational parts.
    pub fn exact(&self) -> Option<&Complex<BigRational>> {
        if let Knowledge::Exactly(number) = &*self.0 { Some(number) } else { None }
    }

    fn is_zero(&self) -> bool {
        self.exact().is_some_and(Zero::is_zero)
    }

    /// The sum.
    pub fn plus(&self, other: &Constant) -> Result<Self, Error> {
        match (self.exact(), other.exact()) {
            (Some(a), Some(b)) => Ok((a + b).into()),
            _ => Construction::Sum([self.clone(), other.clone()]).into_constant(),
        }
    }

    /// The product.
    pub fn times(&self, other: &Constant) -> Result<Self, Error> {
        match (self.exact(), other.exact()) {
            (Some(a), Some(b)) if a.im.is_zero() && b.im.is_zero() => Ok((&a.re * &b.re).into()),
            (Some(a), Some(b)) => Ok((a * b).into()),
            _ if self.is_zero() || other.is_zero() => Ok(BigRational::zero().into()),
            _ => Construction::Product([self.clone(), other.clone()]).into_constant(),
        }
    }

    /// A whole power. That of 0 to the 0 is 1.
    pub fn power(&self, exponent: i32) -> Result<Self, Error> {
        let bits =
            |part: &BigRational| (part.numer().bits() + part.denom().bits()).saturating_sub(2);
        let is_short = |base: &&Gaussian| {
            let bits = bits(&base.re)
                + bits(&base.im)
                + u64::from(!base.re.is_zero() && !base.im.is_zero());
            exponent.unsigned_abs() == 1
                || bits * u64::from(exponent.unsigned_abs()) <= MAX_EXACT_POWER_BITS
        };
        match self.exact().filter(is_short) {
            _ if exponent == 0 => Ok(BigRational::one().into()),
            _ if exponent < 0 && self.is_zero() => Err(Error::Input("this divides by zero".into())),
            Some(base) if base.im.is_zero() => Ok(Pow::pow(&base.re, exponent).into()),
            Some(base) => Ok(base.powi(exponent).into()),
            None => Construction::Power(self.clone(), exponent).into_constant(),
        }
    }

    /// A function of it.
    pub fn apply(&self, function: Elementary) -> Result<Self, Error> {
        use Elementary::{Cos, Cosh, Exp, Log, Sqrt};
        let real = self.exact().filter(|number| number.im.is_zero()).map(|number| &number.re);
        match (function, real) {
            (Log, _) if self.is_zero() => Err(Error::Input("0 has no logarithm".into())),
            (Log, Some(one)) if one.is_one() => Ok(BigRational::zero().into()),
            (Exp | Cos | Cosh, _) if self.is_zero() => Ok(BigRational::one().into()),
            _ if self.is_zero() => Ok(self.clone()),
            (Sqrt, Some(square)) if let Some(root) = exact_root(square) => Ok(root.into()),
            _ => Construction::Applied(function, self.clone()).into_constant(),
        }
    }

    fn short(&self) -> ShortBall {
        match &*self.0 {
            Knowledge::Exactly(number) => Balls(LongFloats::default()).nearest(number),
            Knowledge::As(_, ball) => ball.clone(),
        }
    }

    fn with(&self, balls: &Balls<Box<[u64]>>) -> Result<Ball<Box<[u64]>>, NoValue> {
        match &*self.0 {
            Knowledge::Exactly(number) => Ok(balls.nearest(number)),
            Knowledge::As(derivation, _) => derivation.ball(balls, &|part| part.with(balls)),
        }
    }

    /// Its value in these floats. The radius is wider than their precision if its own terms cancel.
    pub(crate) fn in_long_floats<L: Limbs>(&self, floats: &LongFloats<L>) -> Ball<L> {
        match &*self.0 {
            Knowledge::Exactly(number) => [&number.re, &number.im].map(|part| floats.nearest(part)),
            Knowledge::As(derivation, ball) => {
                let guard = 64 + 2 * floats.bits().isqrt();
                let longer = derivation.afresh(floats, floats.bits() + guard);
                longer.unwrap_or_else(|_| ball.each_ref().map(|part| floats.converted(part)))
            }
        }
    }

    /// Its two parts, and what they may be off by beyond their rounding.
    pub(crate) fn in_doubles(&self) -> ([Wide; 2], Wide) {
        let (derivation, ball) = match &*self.0 {
            Knowledge::Exactly(number) => {
                return ([&number.re, &number.im].map(Wide::of_ratio), Wide::default());
            }
            Knowledge::As(derivation, ball) => (derivation, ball),
        };
        let better = (certain_bits(ball) < 64.0)
            .then(|| derivation.afresh(&LongFloats::default(), 384).ok());
        let ball = better.flatten().unwrap_or_else(|| ball.clone());
        // A part that is only noise would soon leave the range of doubles.
        let noise = most(&ball).log2() - 80.0;
        let parts = ball
            .each_ref()
            .map(|part| part.rounded())
            .map(|part| if part.log2() < noise { Wide::default() } else { part });
        (
            parts,
            if certain_bits(&ball) < 64.0 {
                ball[0].radius() + ball[1].radius()
            } else {
                Wide::default()
            },
        )
    }

    /// Whether it is known to be real.
    pub fn is_real(&self) -> bool {
        match &*self.0 {
            Knowledge::Exactly(number) => number.im.is_zero(),
            Knowledge::As(_, [_, im]) => im.most() == Wide::default(),
        }
    }
}

fn exact_root(square: &BigRational) -> Option<Gaussian> {
    let [numerator, denominator] = [square.numer().abs(), square.denom().clone()]
        .map(|part| Some(part.sqrt()).filter(|root| root * root == part));
    let (root, zero) = (BigRational::new_raw(numerator?, denominator?), BigRational::zero());
    Some(if square.is_negative() { Complex::new(zero, root) } else { Complex::new(root, zero) })
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;

    fn constant(re: f64, im: f64) -> Constant {
        let [re, im] = [re, im].map(|part| BigRational::from_float(part).unwrap());
        Complex::new(re, im).into()
    }

    #[test]
    fn functions_agree_with_those_of_doubles() {
        use Elementary::*;
        let functions = [
            (Sqrt, Complex64::sqrt as fn(Complex64) -> Complex64),
            (Exp, Complex64::exp),
            (Log, Complex64::ln),
            (Sin, Complex64::sin),
            (Cos, Complex64::cos),
            (Tan, Complex64::tan),
            (Sinh, Complex64::sinh),
            (Cosh, Complex64::cosh),
            (Tanh, Complex64::tanh),
        ];
        for ((function, expected), re, im) in itertools::iproduct!(
            functions,
            [-41.5, -1.0, 1e-30, 0.3, 2.0],
            [0.0, -1e-40, 0.7, -25.0]
        ) {
            let found = constant(re, im).apply(function).unwrap();
            let ([x, y], _) = found.in_doubles();
            let expected = expected(Complex64::new(re, im));
            let error = (Complex64::new(x.to_f64(), y.to_f64()) - expected).norm();
            assert!(error <= 1e-13 * expected.norm(), "{function:?} of {re} + {im}i");
            assert!(im != 0.0 || re < 0.0 || found.is_real());
        }
    }

    #[test]
    fn identities_hold_within_narrow_radii() {
        let apply = |argument: &Constant, function| argument.apply(function).unwrap();
        let (z, pi) = (constant(-3.25, 0.5), Constant::pi());
        let squared = |function| apply(&z, function).power(2).unwrap();
        let turn = apply(&pi.times(&constant(0.0, 0.125)).unwrap(), Elementary::Exp);
        for (found, expected) in [
            (apply(&apply(&z, Elementary::Log), Elementary::Exp), &z),
            (squared(Elementary::Sqrt), &z),
            (
                squared(Elementary::Sin).plus(&squared(Elementary::Cos)).unwrap(),
                &constant(1.0, 0.0),
            ),
            (turn.power(-12).unwrap(), &constant(0.0, 1.0)),
        ] {
            let zero = found.plus(&expected.times(&constant(-1.0, 0.0)).unwrap()).unwrap();
            for bits in [128, 1024] {
                for part in zero.in_long_floats(&LongFloats::with_bits(bits)) {
                    assert!(part.rounded().log2() <= part.radius().log2());
                    assert!(part.radius().log2() < -(bits as f64));
                }
            }
            assert!(zero.power(-1).is_err());
        }
    }
}
