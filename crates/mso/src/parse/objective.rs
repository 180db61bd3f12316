//! Linear expressions with rational coefficients.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::scanner::Scanner;
use crate::check::{CommonDenominator, objective_too_large};
use crate::{Direction, Error, Objective, Variable, limits};

#[derive(Default)]
struct Linear {
    terms: Vec<(BigRational, Variable)>,
    constant: BigRational,
}

impl Linear {
    fn numbers(&mut self) -> impl Iterator<Item = &mut BigRational> {
        self.terms.iter_mut().map(|(coefficient, _)| coefficient).chain([&mut self.constant])
    }
}

impl Scanner<'_> {
    pub(super) fn objective(&mut self, direction: Direction) -> Result<Objective, Error> {
        let start = self.position();
        let Linear { terms, constant } = self.sum(0)?;
        let mut objective = Objective::new(direction, terms, constant);
        objective.span = self.since(start);
        Ok(objective)
    }

    fn sum(&mut self, depth: usize) -> Result<Linear, Error> {
        let mut sum = Linear::default();
        // Bounding this keeps every partial sum small.
        let mut denominator = CommonDenominator::default();
        loop {
            let start = self.position();
            let mut term = self.product(depth)?;
            term.numbers().try_for_each(|number| denominator.admit(number, self.since(start)))?;
            sum.terms.append(&mut term.terms);
            sum.constant += term.constant;
            if !self.sees("+") && !self.sees("-") {
                return Ok(sum);
            }
        }
    }

    fn product(&mut self, depth: usize) -> Result<Linear, Error> {
        let start = self.position();
        let mut scale = BigRational::one();
        let mut variable_part = None;
        let mut divides = false;
        loop {
            while self.sees("+") || self.sees("-") {
                if self.rest().starts_with('-') {
                    scale = -scale;
                }
                self.advance(1);
            }
            let factor = self.factor(depth)?;
            let span = self.since(start);
            if !factor.terms.is_empty() {
                if divides || variable_part.replace(factor).is_some() {
                    return Err(Error::new(span, "an objective is linear in the sizes of sets"));
                }
            } else if !divides {
                scale *= factor.constant;
            } else if factor.constant.is_zero() {
                return Err(Error::new(span, "this divides by zero"));
            } else {
                scale /= factor.constant;
            }
            CommonDenominator::default().admit(&scale, span)?;
            divides = self.eat("/");
            if !(divides || self.eat("*") || self.sees("|")) {
                break;
            }
        }
        let Some(mut product) = variable_part else {
            return Ok(Linear { terms: Vec::new(), constant: scale });
        };
        product.numbers().for_each(|number| *number *= &scale);
        Ok(product)
    }

    fn factor(&mut self, depth: usize) -> Result<Linear, Error> {
        let start = self.position();
        if self.eat("|") {
            Ok(Linear { terms: vec![(BigRational::one(), self.size()?)], ..Linear::default() })
        } else if self.eat("(") {
            if depth >= limits::NESTING {
                return Err(Error::too_deep(self.since(start)));
            }
            let inner = self.sum(depth + 1)?;
            self.expect(")", "or an operator")?;
            Ok(inner)
        } else {
            Ok(Linear { terms: Vec::new(), constant: self.decimal()? })
        }
    }

    fn decimal(&mut self) -> Result<BigRational, Error> {
        let before = *self;
        let text = self.take_while(|c| c.is_ascii_digit() || c == '.');
        // Reading digits takes quadratic time, and each is worth over three bits.
        if text.len() as u64 > limits::OBJECTIVE_BITS / 3 {
            return Err(objective_too_large(self.since(before.position())));
        }
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        match format!("{whole}{fraction}").parse() {
            Ok(digits) => Ok(BigRational::new(digits, BigInt::from(10).pow(fraction.len() as u32))),
            Err(_) => Err(before.expected("a number or the size of a set, such as `|X|`")),
        }
    }
}
