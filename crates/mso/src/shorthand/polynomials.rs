//! Multiplies out a comparison of measures, attributes or sums over larger elements, which leaves
//! conditions on [`Linear`] sums. `abs` and `%` give a case for each way in which they can turn out.

use super::expansion::{Expander, Result};
use super::subgraphs::exists;
use crate::arithmetic::{Comparator, Condition, Expression, Operation, Unknown};
use crate::build::{all, any};
use crate::linear::{Components, Counted, Linear, Summand, Wanted};
use crate::{Error, Form, Formula, Span, limits};

type Polynomial = Vec<Summand>;

/// The value of an expression: in each case a polynomial, under conditions that exclude the others.
struct Cases {
    each: Vec<(Vec<Formula>, Polynomial)>,
    /// Whether the value is always the greatest of the polynomials, and whether it is the least.
    /// An inequality then needs no conditions.
    is_greatest: bool,
    is_least: bool,
}

impl Cases {
    fn one(polynomial: Polynomial) -> Self {
        Cases { each: vec![(Vec::new(), polynomial)], is_greatest: true, is_least: true }
    }

    fn of_number(number: i64) -> Self {
        Cases::one(vec![Summand { coefficient: number, ..Summand::default() }])
    }

    fn constant(&self) -> Option<i64> {
        let [(_, polynomial)] = &self.each[..] else { return None };
        constant(polynomial)
    }
}

fn constant(polynomial: &[Summand]) -> Option<i64> {
    let is_bare = |each: &Summand| {
        each.labels.is_empty() && each.attributes.is_empty() && each.counted.is_none()
    };
    polynomial
        .iter()
        .try_fold(0, |sum: i64, each| sum.checked_add(is_bare(each).then_some(each.coefficient)?))
}

fn negated(polynomial: &[Summand]) -> Polynomial {
    polynomial
        .iter()
        .map(|each| Summand { coefficient: -each.coefficient, ..each.clone() })
        .collect()
}

fn coefficient(number: Option<i128>, span: Span) -> Result<i64> {
    let small = number.filter(|number| number.unsigned_abs() < 1 << limits::SUM_BITS);
    small.map(|number| number as i64).ok_or_else(|| {
        Error::new(
            span,
            format!("the numbers of this sum are beyond the limit of {} bits", limits::SUM_BITS),
        )
    })
}

/// That the polynomial is as `wanted`. Like summands are collected.
fn condition(polynomial: Polynomial, total: Wanted, span: Span) -> Result<Formula> {
    let (mut summands, mut places) = (Polynomial::new(), rustc_hash::FxHashMap::default());
    for summand in polynomial {
        let (own, bare) = (summand.coefficient, Summand { coefficient: 0, ..summand });
        let place = *places.entry(bare.clone()).or_insert(summands.len());
        summands.extend((place == summands.len()).then_some(bare));
        let sum = i128::from(summands[place].coefficient) + i128::from(own);
        summands[place].coefficient = coefficient(Some(sum), span)?;
    }
    summands.retain(|summand| summand.coefficient != 0);
    if let Some(connected) = as_connected(&summands, total) {
        return Ok(connected.at(span));
    }
    Ok(Formula::from(match (constant(&summands), total) {
        (None, _) => Form::Linear(Linear { summands, total }),
        (Some(value), Wanted::NotNegative) => Form::Constant(value >= 0),
        (Some(value), Wanted::Zero) => Form::Constant(value == 0),
        (Some(value), Wanted::MultipleOf(modulus)) => {
            Form::Constant(value % i64::from(modulus) == 0)
        }
    })
    .at(span))
}

/// At most one component is what `connected` says, for which solvers have faster means.
fn as_connected(summands: &[Summand], total: Wanted) -> Option<Formula> {
    let (counted, others): (Vec<_>, Vec<_>) =
        summands.iter().cloned().partition(|each| each.counted.is_some());
    let [
        Summand { coefficient, labels, attributes, counted: Some(Counted::Components(components)) },
    ] = &counted[..]
    else {
        return None;
    };
    let Components { step, within, condition: None } = components.clone() else { return None };
    (labels.is_empty() && attributes.is_empty()).then_some(())?;
    let member = within.clone().unwrap_or(Form::Constant(true).into());
    let (some, connected) =
        (exists(&step.from, member), Formula::from(Form::Connected(step, within)));
    match (total, coefficient, constant(&others)?) {
        (Wanted::NotNegative, -1, 1) => Some(connected),
        (Wanted::NotNegative, 1, -2) => Some(!connected),
        (Wanted::Zero, 1, -1) | (Wanted::Zero, -1, 1) => Some(connected & some),
        _ => None,
    }
}

impl Expander<'_> {
    /// The comparison has no sum over smaller faces.
    pub(super) fn linear(
        &mut self,
        left: &Expression,
        right: &Condition,
        span: Span,
    ) -> Result<Formula> {
        use Comparator::*;
        let sides = match right.comparator {
            AtMost | Greater => [&right.bound, left],
            _ => [left, &right.bound],
        };
        let difference = Expression::Chain(
            sides[0].clone().into(),
            vec![(Operation::Subtract, sides[1].clone())],
        );
        let modulus =
            right.modulus.as_ref().map(|each| each.natural(limits::COUNT, span)).transpose()?;
        let wanted = match (right.comparator, modulus.flatten()) {
            (_, Some(modulus)) => Wanted::MultipleOf(modulus),
            (Equal | Unequal, _) => Wanted::Zero,
            _ => Wanted::NotNegative,
        };
        let Cases { each, is_greatest, is_least } = self.cases(&difference, span)?;
        let needs_no_case = wanted == Wanted::NotNegative && (is_greatest || is_least);
        let mut ways = Vec::new();
        for (mut case, polynomial) in each {
            case.retain(|_| !needs_no_case);
            ways.push(all(case.into_iter().chain([condition(polynomial, wanted, span)?])));
        }
        let holds = if needs_no_case && is_least { all(ways) } else { any(ways) };
        Ok(if matches!(right.comparator, Unequal | Less | Greater) { !holds } else { holds })
    }

    fn cases(&mut self, expression: &Expression, span: Span) -> Result<Cases> {
        if expression.unknowns().is_empty() {
            return Ok(Cases::of_number(coefficient(expression.constant(), span)?));
        }
        match expression {
            Expression::Literal(_) => unreachable!("it has no unknowns"),
            Expression::Unknown(unknown) => self.polynomial(unknown, span).map(Cases::one),
            Expression::Negated(inner) => {
                let inner = self.cases(inner, span)?;
                self.product_of(Cases::of_number(-1), inner, span)
            }
            Expression::Absolute(inner) => {
                let (inner, mut each) = (self.cases(inner, span)?, Vec::new());
                let is_greatest = inner.each.len() == 1;
                for (case, polynomial) in inner.each {
                    self.add_cases(polynomial.len(), span)?;
                    let is_positive = condition(polynomial.clone(), Wanted::NotNegative, span)?;
                    each.push((
                        [&case[..], &[!is_positive.clone()]].concat(),
                        negated(&polynomial),
                    ));
                    each.push(([case, vec![is_positive]].concat(), polynomial));
                }
                Ok(Cases { each, is_greatest, is_least: false })
            }
            Expression::Chain(first, rest) => {
                let mut left = self.cases(first, span)?;
                for (operation, right) in rest {
                    let mut right = self.cases(right, span)?;
                    if *operation == Operation::Subtract {
                        right = self.product_of(Cases::of_number(-1), right, span)?;
                    }
                    left = match operation {
                        Operation::Add | Operation::Subtract => self.sum_of(left, right, span)?,
                        Operation::Multiply => self.product_of(left, right, span)?,
                        Operation::Remainder => self.remainder(left, &right, span)?,
                    };
                }
                Ok(left)
            }
        }
    }

    fn polynomial(&mut self, unknown: &Unknown, span: Span) -> Result<Polynomial> {
        let one = Summand { coefficient: 1, ..Summand::default() };
        Ok(match unknown {
            Unknown::Label(label) => vec![Summand { labels: vec![label.clone()], ..one }],
            Unknown::Attribute(value) => vec![Summand { attributes: vec![value.clone()], ..one }],
            Unknown::Measure(measure) => {
                vec![Summand { counted: Some(self.counted(measure)?), ..one }]
            }
            Unknown::Sum(sum) => self.upwards(sum, span)?,
            Unknown::Number(_) | Unknown::Coordinate(..) => unreachable!("the numbers have values"),
        })
    }

    /// A case for each pair of cases, in which `combine` gives the polynomial.
    fn paired(
        &mut self,
        [left, right]: [&Cases; 2],
        span: Span,
        combine: impl Fn(&mut Self, &Polynomial, &Polynomial) -> Result<Polynomial>,
    ) -> Result<Vec<(Vec<Formula>, Polynomial)>> {
        let mut each = Vec::new();
        for (first, a) in &left.each {
            for (second, b) in &right.each {
                self.add_cases(a.len() + b.len(), span)?;
                each.push(([&first[..], second].concat(), combine(self, a, b)?));
            }
        }
        Ok(each)
    }

    fn sum_of(&mut self, mut left: Cases, mut right: Cases, span: Span) -> Result<Cases> {
        if let ([only], [other]) = (&mut left.each[..], &mut right.each[..]) {
            only.1.append(&mut other.1);
            return Ok(left);
        }
        Ok(Cases {
            each: self.paired([&left, &right], span, |_, a, b| Ok([&a[..], b].concat()))?,
            is_greatest: left.is_greatest && right.is_greatest,
            is_least: left.is_least && right.is_least,
        })
    }

    fn product_of(&mut self, left: Cases, right: Cases, span: Span) -> Result<Cases> {
        let times = |a: &Summand, b: &Summand| {
            if a.counted.is_some() && b.counted.is_some() {
                return Err(Error::new(
                    span,
                    "sizes, sums and degrees can be added, but not multiplied by each other",
                ));
            }
            Ok(Summand {
                coefficient: coefficient(
                    i128::from(a.coefficient).checked_mul(b.coefficient.into()),
                    span,
                )?,
                labels: [&a.labels[..], &b.labels].concat(),
                attributes: [&a.attributes[..], &b.attributes].concat(),
                counted: a.counted.clone().or_else(|| b.counted.clone()),
            })
        };
        let each = self.paired([&left, &right], span, |this, a, b| {
            this.add_cases(a.len() * b.len(), span)?;
            a.iter().flat_map(|a| b.iter().map(|b| times(a, b))).collect()
        })?;
        let scaled = left.constant().zip(Some(&right)).or(right.constant().zip(Some(&left)));
        let (is_greatest, is_least) = match scaled {
            Some((0.., other)) => (other.is_greatest, other.is_least),
            Some((_, other)) => (other.is_least, other.is_greatest),
            None => (each.len() == 1, each.len() == 1),
        };
        Ok(Cases { each, is_greatest, is_least })
    }

    fn remainder(&mut self, left: Cases, right: &Cases, span: Span) -> Result<Cases> {
        let (modulus, mut each) =
            (right.constant().expect("a checked modulus is a number"), Vec::new());
        for (case, polynomial) in left.each {
            let has_attribute = |each: &Summand| {
                !each.attributes.is_empty()
                    || matches!(each.counted, Some(Counted::Elements(Some(_), ..)))
            };
            if polynomial.iter().any(has_attribute) {
                return Err(Error::new(
                    span,
                    "an attribute may be a fraction, so `%` does not take it; `= r mod m` does",
                ));
            }
            self.add_cases((modulus as usize).saturating_mul(polynomial.len().max(1)), span)?;
            for remainder in 0..modulus {
                let value = vec![Summand { coefficient: remainder, ..Summand::default() }];
                let less = [polynomial.clone(), negated(&value)].concat();
                let leaves_it = condition(less, Wanted::MultipleOf(modulus as u32), span)?;
                each.push(([&case[..], &[leaves_it]].concat(), value));
            }
        }
        Ok(Cases { each, is_greatest: false, is_least: false })
    }
}
