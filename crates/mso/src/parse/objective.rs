//! Linear expressions with rational coefficients.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::formula::Depth;
use super::scanner::Scanner;
use crate::check::{CommonDenominator, objective_too_large};
use crate::objective::Monomial;
use crate::shorthand::Measure;
use crate::{Direction, Error, Objective, Span, Variable, limits};

/// The most given numbers in one term, and the most terms that multiplying out may add.
const MAX_DEGREE: usize = 16;
const MAX_NEW_TERMS: usize = 256;

#[derive(Default)]
struct Linear {
    terms: Vec<Monomial>,
    constant: BigRational,
}

impl Linear {
    fn of(numbers: Vec<(Variable, bool)>, measure: Option<Measure>) -> Self {
        let term = Monomial { coefficient: BigRational::one(), numbers, measure };
        Linear { terms: vec![term], ..Linear::default() }
    }

    fn numbers(&mut self) -> impl Iterator<Item = &mut BigRational> {
        self.terms.iter_mut().map(|term| &mut term.coefficient).chain([&mut self.constant])
    }

    fn measures(&self) -> bool {
        self.terms.iter().any(|term| term.measure.is_some())
    }

    fn monomials(mut self) -> Vec<Monomial> {
        if !self.constant.is_zero() {
            self.terms.push(Monomial {
                coefficient: self.constant,
                numbers: vec![],
                measure: None,
            });
        }
        self.terms
    }

    fn times(self, other: Linear, span: Span) -> Result<Linear, Error> {
        if self.measures() && other.measures() {
            return Err(not_linear(span));
        }
        let (left, right) = (self.monomials(), other.monomials());
        let degree = |terms: &[Monomial]| terms.iter().map(|x| x.numbers.len()).max().unwrap_or(0);
        if degree(&left) + degree(&right) > MAX_DEGREE
            || left.len() * right.len() > left.len() + right.len() + MAX_NEW_TERMS
        {
            return Err(Error::new(span, "this product is beyond the limit for multiplying out"));
        }
        let product = |a: &Monomial, b: &Monomial| Monomial {
            coefficient: &a.coefficient * &b.coefficient,
            numbers: [&a.numbers[..], &b.numbers].concat(),
            measure: a.measure.clone().or_else(|| b.measure.clone()),
        };
        let terms = left.iter().flat_map(|a| right.iter().map(move |b| product(a, b))).collect();
        Ok(Linear { terms, ..Linear::default() })
    }

    fn reciprocal(self, span: Span) -> Result<Linear, Error> {
        if self.measures() {
            return Err(not_linear(span));
        }
        let Ok([mut term]) = <[_; 1]>::try_from(self.monomials()) else {
            return Err(Error::new(span, "an objective cannot divide by a sum of given numbers"));
        };
        if term.coefficient.is_zero() {
            return Err(Error::new(span, "this divides by zero"));
        }
        term.coefficient = term.coefficient.recip();
        term.numbers.iter_mut().for_each(|(_, divides)| *divides ^= true);
        Ok(Linear { terms: vec![term], ..Linear::default() })
    }
}

fn not_linear(span: Span) -> Error {
    Error::new(span, "an objective is linear in the sizes of sets")
}

impl Scanner<'_> {
    pub(super) fn objective(&mut self, direction: Direction) -> Result<Objective, Error> {
        let start = self.position();
        let Linear { terms, constant } = self.sum(0)?;
        let mut objective = Objective::new(direction, Vec::new(), constant).plus(terms);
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
        let mut variable_part: Option<Linear> = None;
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
                let factor = if divides { factor.reciprocal(span)? } else { factor };
                variable_part = Some(match variable_part {
                    Some(earlier) => earlier.times(factor, span)?,
                    None => factor,
                });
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
        if self.sees_measure() || { *self }.eat_before("sum", |ahead| ahead.sees("[")) {
            let measure = self.measure(Depth { constructs: 0, parentheses: depth })?;
            Ok(Linear::of(Vec::new(), Some(measure)))
        } else if self.sees_number() && !self.sees_digit() {
            Ok(Linear::of(vec![(self.variable()?, false)], None))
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
            Err(_) => Err(before.expected(
                "a number, the size of a set as in `|X|`, or a total as in `sum[cost](X)`",
            )),
        }
    }
}
