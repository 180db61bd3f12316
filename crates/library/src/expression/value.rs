//! What an expression comes to, within a limit on the work.

use std::cell::Cell;

use itertools::Itertools;
use mso_engine::semiring::{Constant, Elementary, Laurent, NumberField};
use mso_engine::{BigInt, BigRational, Complex};
use num_traits::{One, ToPrimitive, Zero};

use super::syntax::{Expression, Form, Node, beyond, placed};
use crate::{Error, Number, Result};

const MAX_EXPONENT: i64 = 1_000_000;
/// An operation on two terms counts as the product of their lengths in bits, each with this many added.
const TERM_BITS: f64 = 512.0;
/// What all operations of one weight may count: those on two numbers of 100,000 digits, or on two polynomials
/// of a thousand short terms.
const MAX_WORK: f64 = 3e11;
/// A logarithm and an exponential count for this much.
const ROOT_WORK: f64 = 1e9;

#[derive(Clone, Debug)]
pub(crate) enum WeightValue {
    Constant(Constant),
    Polynomial(Laurent),
}

/// What the names in an expression stand for.
pub(crate) struct Meanings<'a> {
    pub(crate) variables: &'a [String],
    pub(crate) field: Option<&'a NumberField>,
    pub(crate) attribute: &'a dyn Fn(&str) -> Result<Number>,
}

impl From<Number> for WeightValue {
    fn from(number: Number) -> Self {
        WeightValue::Constant(number.0.into())
    }
}

fn whole(number: i32) -> Constant {
    BigRational::from_integer(number.into()).into()
}

impl WeightValue {
    pub(crate) fn into_constant(self) -> Result<Constant> {
        match self {
            WeightValue::Constant(constant) => Ok(constant),
            WeightValue::Polynomial(_) => Err(Error::input(
                "a variable cannot be in a function, in an exponent, or under a power that is not whole",
            )),
        }
    }

    pub(crate) fn into_number(self) -> Result<Number> {
        self.into_constant()?.exact().cloned().map(Number).ok_or_else(|| {
            Error::input(
                "this is not known to be a fraction, which only `evaluate` allows: with --float, or as a root, \
                 as in --variable z --where 'z^2-2'",
            )
        })
    }

    pub(crate) fn into_polynomial(self) -> Result<Laurent> {
        match self {
            WeightValue::Polynomial(polynomial) => Ok(polynomial),
            WeightValue::Constant(constant) => match constant.exact() {
                Some(Complex { re, im }) if im.is_zero() => Ok(re.clone().into()),
                _ => Err(Error::input(
                    "the coefficients of a polynomial have to be real fractions; for an algebraic number, make the \
                     variable a root, as in --where 'z^2+1'",
                )),
            },
        }
    }

    /// Its terms, and the length that each counts for.
    fn size(&self) -> [f64; 2] {
        let bits = |own: &BigRational| own.numer().bits() + own.denom().bits();
        let (terms, bits) = match self {
            WeightValue::Constant(constant) => {
                (1, constant.exact().map_or(0, |own| bits(&own.re) + bits(&own.im)))
            }
            WeightValue::Polynomial(own) => {
                let longest = own.numerators().map(|term| term.1.bits()).max().unwrap_or(0);
                (own.numerators().len(), longest + own.denominator().bits())
            }
        };
        [terms as f64, bits as f64 + TERM_BITS]
    }
}

impl Expression {
    pub(crate) fn value(&self, meanings: &Meanings) -> Result<WeightValue> {
        Evaluation { text: &self.text, meanings, work: Cell::new(0.0) }.value(&self.root)
    }
}

struct Evaluation<'a> {
    text: &'a str,
    meanings: &'a Meanings<'a>,
    work: Cell<f64>,
}

impl Evaluation<'_> {
    fn value(&self, Node { at, form }: &Node) -> Result<WeightValue> {
        let here = |error| placed(self.text, *at, error);
        let chain =
            |parts: &[Node],
             operation: fn(&Self, WeightValue, WeightValue) -> Result<WeightValue>| {
                // Pairing neighbours keeps a long sum from taking quadratic time.
                let values: Vec<_> = parts.iter().map(|part| self.value(part)).try_collect()?;
                let all = values.into_iter().map(Ok).tree_reduce(|a, b| operation(self, a?, b?));
                all.expect("a chain has operands").map_err(here)
            };
        let Meanings { variables, attribute, .. } = self.meanings;
        let value = match form {
            Form::Number(number) => self
                .spend(number.0.re.numer().bits().pow(2) as f64)
                .map(|()| Number::clone(number).into()),
            Form::Pi => Ok(WeightValue::Constant(Constant::pi())),
            Form::Word(name)
                if let Some(number) = variables.iter().position(|own| **own == **name) =>
            {
                Ok(WeightValue::Polynomial(Laurent::variable(number)))
            }
            // The error names the attribute and the element.
            Form::Word(name) | Form::Attribute(name) => return attribute(name).map(Into::into),
            Form::Negative(own) => self.times(WeightValue::Constant(whole(-1)), self.value(own)?),
            Form::Inverse(own) => self.whole_power(self.value(own)?, -1),
            Form::Sum(parts) => return chain(parts, Self::plus),
            Form::Product(parts) => return chain(parts, Self::times),
            Form::Power(parts) => self.power(self.value(&parts[0])?, self.value(&parts[1])?),
            Form::Applied(function, own) => self
                .value(own)?
                .into_constant()
                .and_then(|own| Ok(WeightValue::Constant(own.apply(*function)?))),
            Form::Zeta(order) => zeta(self.value(order)?).map(WeightValue::Constant),
        };
        value.map_err(here)
    }

    fn spend(&self, work: f64) -> Result<()> {
        self.work.update(|so_far| so_far + work);
        match self.work.get() <= MAX_WORK {
            true => Ok(()),
            false => Err(Error::limit("this has too many terms or digits to work out")),
        }
    }

    fn plus(&self, a: WeightValue, b: WeightValue) -> Result<WeightValue> {
        let ([own, own_bits], [other, other_bits]) = (a.size(), b.size());
        self.spend(own.max(other) * own_bits * other_bits)?;
        Ok(match (a, b) {
            (WeightValue::Constant(a), WeightValue::Constant(b)) => {
                WeightValue::Constant(a.plus(&b)?)
            }
            (a, b) => WeightValue::Polynomial(a.into_polynomial()? + b.into_polynomial()?),
        })
    }

    fn times(&self, a: WeightValue, b: WeightValue) -> Result<WeightValue> {
        self.spend(a.size().iter().chain(&b.size()).product())?;
        let product = match (a, b) {
            (WeightValue::Constant(a), WeightValue::Constant(b)) => {
                return Ok(WeightValue::Constant(a.times(&b)?));
            }
            (a, b) => a.into_polynomial()? * b.into_polynomial()?,
        };
        if product
            .numerators()
            .flat_map(|term| term.0)
            .any(|exponent| exponent.abs() > MAX_EXPONENT)
        {
            return Err(beyond("an exponent", MAX_EXPONENT));
        }
        Ok(WeightValue::Polynomial(product))
    }

    fn power(&self, base: WeightValue, exponent: WeightValue) -> Result<WeightValue> {
        let exponent = exponent.into_constant()?;
        let real = exponent.exact().filter(|own| own.im.is_zero()).map(|own| &own.re);
        let small = |own: &BigInt| {
            own.to_i32()
                .filter(|&own| i64::from(own).abs() <= MAX_EXPONENT)
                .ok_or_else(|| beyond("an exponent", MAX_EXPONENT))
        };
        if let Some(own) = real.filter(|own| own.is_integer()) {
            return self.whole_power(base, small(own.numer())?);
        }
        let base = base.into_constant()?;
        self.spend(ROOT_WORK)?;
        Ok(WeightValue::Constant(match real {
            Some(own) if *own.denom() == 2.into() => {
                base.apply(Elementary::Sqrt)?.power(small(own.numer())?)?
            }
            Some(own) if *own > BigRational::zero() && base.exact().is_some_and(Zero::is_zero) => {
                base
            }
            _ => base.apply(Elementary::Log)?.times(&exponent)?.apply(Elementary::Exp)?,
        }))
    }

    fn whole_power(&self, base: WeightValue, exponent: i32) -> Result<WeightValue> {
        let base = match base {
            WeightValue::Constant(base) => {
                let power = WeightValue::Constant(base.power(exponent)?);
                return self.spend(power.size()[1].powi(2)).map(|()| power);
            }
            WeightValue::Polynomial(base) if exponent < 0 => {
                WeightValue::Polynomial(self.inverse(base)?)
            }
            polynomial => polynomial,
        };
        let exponent = exponent.unsigned_abs();
        (0..u32::BITS - exponent.leading_zeros()).rev().try_fold(
            WeightValue::Polynomial(Laurent::one()),
            |power, bit| {
                let square = self.times(power.clone(), power)?;
                if exponent >> bit & 1 == 1 { self.times(square, base.clone()) } else { Ok(square) }
            },
        )
    }

    fn inverse(&self, polynomial: Laurent) -> Result<Laurent> {
        match (polynomial.inverse(), self.meanings.field) {
            (Some(inverse), _) => Ok(inverse),
            _ if polynomial.is_zero() => Err(Error::input("this divides by zero")),
            (None, None) => Err(Error::input(
                "only a single term can divide, unless --where makes the variable a root",
            )),
            (None, Some(field)) => {
                // Reducing makes the coefficients about a bit longer for each degree.
                let highest = polynomial
                    .numerators()
                    .flat_map(|term| term.0)
                    .map(|own| own.abs())
                    .max()
                    .unwrap_or(0);
                let bits = WeightValue::Polynomial(polynomial.clone()).size()[1] + highest as f64;
                self.spend((field.degree() as f64).powi(3) * bits * bits)?;
                field
                    .inverse(&polynomial)
                    .ok_or_else(|| Error::input("this divides by zero, for some root"))
            }
        }
    }
}

fn zeta(order: WeightValue) -> Result<Constant> {
    let order = order.into_constant()?;
    let count = order
        .exact()
        .filter(|own| own.im.is_zero() && own.re.is_integer())
        .and_then(|own| own.re.to_u64());
    let unit = Constant::from(Complex::<BigRational>::i());
    Ok(match count {
        None | Some(0) => {
            return Err(Error::input(
                "`zeta` takes the order of a root of unity, which is a positive integer",
            ));
        }
        Some(count @ (1 | 2 | 4)) => unit.power(4 / count as i32)?,
        Some(_) => {
            let turn = Constant::pi().times(&unit)?.times(&whole(2))?;
            turn.times(&order.power(-1)?)?.apply(Elementary::Exp)?
        }
    })
}
