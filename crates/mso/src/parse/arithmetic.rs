//! Arithmetic, and comparisons with its results.

use super::formula::Depth;
use super::scanner::Scanner;
use crate::arithmetic::{Comparator, Condition, Expression, Operation, Unknown};
use crate::shorthand::{Appearances, Measure, Short};
use crate::{Error, Form, Span, limits};

/// Where an expression stands.
#[derive(Clone, Copy)]
struct Place {
    /// How to describe an operand that is missing.
    what: &'static str,
    /// Whether it may have labels and measures.
    takes_labels: bool,
    depth: Depth,
}

impl Place {
    fn in_comparison(depth: Depth) -> Self {
        Place { what: "a number, or a label such as `c(x)`", takes_labels: true, depth }
    }

    fn of_number(what: &'static str) -> Self {
        Place { what, takes_labels: false, depth: Depth::default() }
    }
}

impl Scanner<'_> {
    /// An expression without labels, as a literal if it can be. That lies between 0 and `limit`.
    pub(super) fn natural(&mut self, what: &'static str, limit: u32) -> Result<Expression, Error> {
        let start = self.position();
        let written = self.whole_number(what)?;
        Ok(written.natural(limit, self.since(start))?.map_or(written, Expression::Literal))
    }

    pub(super) fn whole_number(&mut self, what: &'static str) -> Result<Expression, Error> {
        self.expression(Place::of_number(what))
    }

    /// A comparison with a count, if one comes next.
    pub(super) fn bound(&mut self) -> Result<Option<Condition>, Error> {
        self.condition(Place::of_number("a whole number"))
    }

    /// The same, where the count may have labels and measures.
    pub(super) fn measured_bound(&mut self, depth: Depth) -> Result<Option<Condition>, Error> {
        self.condition(Place { what: "a whole number", ..Place::in_comparison(depth) })
    }

    /// Whether an operand and an operator come next, as in no other formula.
    pub(super) fn sees_comparison(mut self, depth: Depth) -> bool {
        let opens_call = |mut ahead: Self| ahead.variable().is_ok() && ahead.sees("(");
        if self.sees_number()
            || self.sees_operation(Operation::Subtract)
            || self.sees_sum()
            || self.sees_measure()
        {
            return true;
        }
        // What is in parentheses is skipped, since reading it twice at each level would take long.
        if self.sees("(") || self.eat_before("abs", |ahead| ahead.sees("(")) {
            self.skip_parenthesis();
        } else if !opens_call(self)
            || self.operand_of_arithmetic(Place::in_comparison(depth)).is_err()
        {
            return false;
        }
        Operation::LOOSE
            .into_iter()
            .chain(Operation::TIGHT)
            .any(|operation| self.sees_operation(operation))
            || self.sees("mod")
            || self.comparator().is_some()
    }

    /// A lone size or degree beside a number is an atom of its own.
    fn bounded(&self, left: Expression, right: Condition, start: usize) -> Result<Form, Error> {
        let lone = if let Expression::Unknown(lone) = &left { Some(lone) } else { None };
        Ok(match lone.filter(|_| right.is_in_numbers()) {
            Some(Unknown::Measure(measure)) => {
                match ((**measure).clone(), right.quantity(self.since(start))) {
                    (Measure::Members(None, members), quantity) => match quantity? {
                        Some((holds, quantity)) if members.label.is_none() => {
                            self.signed(holds, Form::Size(members.variable, quantity), start)
                        }
                        _ => Short::Size(members, right).into(),
                    },
                    _ => Short::Compare(left, right).into(),
                }
            }
            Some(Unknown::Sum(sum)) => match (**sum).clone() {
                Appearances { ends: Some(ends), face, terms: Some(terms), .. } => {
                    Short::Degree(ends, face, terms, right).into()
                }
                _ => Short::Compare(left, right).into(),
            },
            _ => Short::Compare(left, right).into(),
        })
    }

    pub(super) fn comparison(&mut self, depth: Depth) -> Result<Form, Error> {
        let (start, place) = (self.position(), Place::in_comparison(depth));
        let left = self.expression(place)?;
        let Some(right) = self.condition(place)? else {
            return Err(self.expected(match self.sees("mod") {
                true => "a comparison (`mod` ends one, and the remainder is `%`)",
                false => "a comparison, such as `=` or `<`",
            }));
        };
        let is_equality = matches!(right.comparator, Comparator::Equal | Comparator::Unequal);
        let atom = match (&left, &right.bound) {
            _ if !is_equality || right.modulus.is_some() => None,
            (Expression::Unknown(Unknown::Label(label)), Expression::Literal(value)) => {
                Some(Form::LabelIs(label.clone(), *value))
            }
            (Expression::Unknown(Unknown::Label(a)), Expression::Unknown(Unknown::Label(b))) => {
                Some(Form::LabelsEqual(a.clone(), b.clone()))
            }
            _ => None,
        };
        Ok(match atom {
            Some(atom) => self.signed(right.comparator == Comparator::Equal, atom, start),
            None => self.bounded(left, right, start)?,
        })
    }

    fn comparator(&mut self) -> Option<Comparator> {
        let is_connective = self.sees("<->");
        Comparator::ALL.into_iter().find(|each| !is_connective && self.eat(each.sign()))
    }

    fn condition(&mut self, place: Place) -> Result<Option<Condition>, Error> {
        let Some(comparator) = self.comparator() else { return Ok(None) };
        let bound = self.expression(place)?;
        let has_modulus = matches!(comparator, Comparator::Equal | Comparator::Unequal)
            && self.eat_before("mod", |ahead| ahead.sees_number() || ahead.sees("("));
        let place = Place { what: "a modulus", takes_labels: false, ..place };
        let modulus = has_modulus.then(|| self.expression(place)).transpose()?;
        Ok(Some(Condition { comparator, bound, modulus }))
    }

    fn sees_operation(self, operation: Operation) -> bool {
        self.sees(operation.sign()) && !self.sees("->")
    }

    fn expression(&mut self, place: Place) -> Result<Expression, Error> {
        self.chain(Operation::LOOSE, |text| {
            text.chain(Operation::TIGHT, |text| text.operand_of_arithmetic(place))
        })
    }

    fn chain(
        &mut self,
        operations: [Operation; 2],
        operand: impl Fn(&mut Self) -> Result<Expression, Error>,
    ) -> Result<Expression, Error> {
        let (first, mut rest) = (operand(self)?, Vec::new());
        while let Some(next) = operations.into_iter().find(|&each| self.sees_operation(each)) {
            self.eat(next.sign());
            rest.push((next, operand(self)?));
        }
        Ok(if rest.is_empty() { first } else { Expression::Chain(first.into(), rest) })
    }

    fn operand_of_arithmetic(&mut self, mut place: Place) -> Result<Expression, Error> {
        if place.depth.parentheses > limits::NESTING {
            return Err(Error::too_deep(Span::new(self.position()..self.position() + 1)));
        }
        place.depth.parentheses += 1;
        if self.sees_operation(Operation::Subtract) && self.eat("-") {
            return Ok(Expression::Negated(self.operand_of_arithmetic(place)?.into()));
        }
        let is_absolute = self.eat_before("abs", |ahead| ahead.sees("(") && !ahead.sees_element());
        if !self.eat("(") {
            return self.leaf(place);
        }
        let inner = self.expression(place)?;
        self.expect(")", "or an operator")?;
        Ok(if is_absolute { Expression::Absolute(inner.into()) } else { inner })
    }

    /// Whether `(x)` comes next, which makes the word before it a labelling.
    fn sees_element(mut self) -> bool {
        self.eat("(") && !self.sees_number() && self.variable().is_ok() && self.sees(")")
    }

    fn leaf(&mut self, place: Place) -> Result<Expression, Error> {
        if self.sees_digit() {
            return self.number(place.what, limits::COUNT).map(Expression::Literal);
        }
        let mut ahead = *self;
        let is_name = ahead.variable().is_ok();
        let unknown = if place.takes_labels && self.sees_measure() {
            Unknown::Measure(self.measure(place.depth)?.into())
        } else if place.takes_labels && self.sees_sum() {
            Unknown::Sum(self.appearances()?.into())
        } else if self.sees_number() {
            match self.coordinate() {
                Some(position) => Unknown::Coordinate(position, self.variable()?),
                None => Unknown::Number(self.variable()?),
            }
        } else if place.takes_labels && is_name && ahead.sees("(") {
            let kind =
                if self.is_attribute(self.word()) { Unknown::Attribute } else { Unknown::Label };
            kind(self.label()?)
        } else if is_name {
            let declaration = format!("given {}: number", self.word());
            return Err(self.expected(&format!("{} (or the item `{declaration};`)", place.what)));
        } else {
            return Err(self.expected(place.what));
        };
        Ok(Expression::Unknown(unknown))
    }
}
