//! Quantifiers: over sorts, the members of a set, a range of numbers or the components of a graph.

use super::formula::{Depth, located};
use super::scanner::Scanner;
use crate::arithmetic::{Condition, Expression, Unknown};
use crate::linear::Counted;
use crate::shorthand::{Measure, Quantifier, Ranging, Short};
use crate::{Error, Form, Formula, Quantity, Variable, limits};

impl Scanner<'_> {
    pub(super) fn quantifier(&mut self, depth: Depth) -> Result<Form, Error> {
        let start = self.position();
        let quantifier = if self.eat("forall") {
            Quantifier::Forall
        } else {
            self.eat("exists");
            self.measured_bound(depth)?.map_or(Quantifier::Exists, Quantifier::Counting)
        };
        self.ranges(&quantifier, start, depth)
    }

    /// The list of variables and the body. Numbers and components end the list, and any further
    /// variables get a quantifier of their own.
    fn ranges(
        &mut self,
        quantifier: &Quantifier,
        start: usize,
        depth: Depth,
    ) -> Result<Form, Error> {
        let (first, mut ranges) = (self.position(), Vec::new());
        let is_counting = matches!(quantifier, Quantifier::Counting(_));
        let too_many =
            |text: &Self| Error::new(text.since(first), "a counting quantifier binds one element");
        let body = loop {
            let variables = self.list(Self::variable)?;
            if !self.eat("in") {
                self.expect(":", "and a sort, or `in` and a set")?;
                ranges.extend(self.typed(variables)?.into_iter().map(Ranging::Over));
            } else if self.sees_number() || self.sees("(") || self.sees_components() {
                if is_counting && ranges.len() + variables.len() > 1 {
                    return Err(too_many(self));
                }
                let inner = match self.sees_components() {
                    true => self.over_components(quantifier, &variables, start, depth)?,
                    false => self.over_numbers(quantifier, &variables, start, depth)?,
                };
                if ranges.is_empty() {
                    return Ok(inner.form().clone());
                }
                break inner;
            } else {
                let set = self.name("a set")?;
                ranges.extend(variables.into_iter().map(|x| Ranging::In(x, set.clone())));
            }
            if is_counting && (ranges.len() > 1 || self.sees(",")) {
                return Err(too_many(self));
            }
            if !self.eat(",") {
                break self.body(depth)?;
            }
        };
        self.quantified(quantifier.clone(), ranges, body, start)
    }

    /// What comes after numbers or components: further variables, or else the body.
    fn remainder(
        &mut self,
        quantifier: &Quantifier,
        start: usize,
        mut depth: Depth,
    ) -> Result<Formula, Error> {
        depth.constructs += 2;
        if depth.constructs > limits::NESTING {
            return Err(Error::too_deep(self.since(start)));
        }
        if matches!(quantifier, Quantifier::Counting(_)) || !self.eat(",") {
            return self.body(depth);
        }
        located(self.ranges(quantifier, start, depth)?, self.since(start))
    }

    fn over_numbers(
        &mut self,
        quantifier: &Quantifier,
        indices: &[Variable],
        start: usize,
        depth: Depth,
    ) -> Result<Formula, Error> {
        if matches!(quantifier, Quantifier::Counting(_)) {
            return Err(Error::new(
                self.since(start),
                "numbers take `forall` or `exists`, without a count",
            ));
        }
        let first = self.natural("the first number", limits::COUNT)?;
        self.expect("..", "between the first number and the last")?;
        let ends = [first, self.whole_number("the last number")?];
        let body = self.with_indices(indices, |text| text.remainder(quantifier, start, depth))?;
        indices.iter().rev().try_fold(body, |body, index| {
            located(
                Short::Range(quantifier.clone(), index.clone(), ends.clone(), body).into(),
                self.since(start),
            )
        })
    }

    /// This becomes a comparison of how many components satisfy the body.
    fn over_components(
        &mut self,
        quantifier: &Quantifier,
        sets: &[Variable],
        start: usize,
        depth: Depth,
    ) -> Result<Formula, Error> {
        let components = self.components(depth)?;
        let body = self.remainder(quantifier, start, depth)?;
        sets.iter().rev().try_fold(body, |body, set| {
            let (body, condition) = match quantifier {
                Quantifier::Forall => (!body, Quantity::Exactly(0).into()),
                Quantifier::Exists => (body, Quantity::AtLeast(1).into()),
                Quantifier::Counting(condition) => (body, condition.clone()),
            };
            located(
                compared(components.clone().such_that(set.clone(), body), condition),
                self.since(start),
            )
        })
    }

    /// A shorthand only if it ranges over a set, or its bound is not a plain number.
    fn quantified(
        &self,
        quantifier: Quantifier,
        mut ranges: Vec<Ranging>,
        body: Formula,
        start: usize,
    ) -> Result<Form, Error> {
        let binders = ranges.iter().map(|range| match range {
            Ranging::Over(binder) => Some(binder.clone()),
            Ranging::In(..) => None,
        });
        Ok(match (&quantifier, binders.collect::<Option<Vec<_>>>()) {
            (Quantifier::Forall, Some(binders)) => Form::Forall(binders, body),
            (Quantifier::Exists, Some(binders)) => Form::Exists(binders, body),
            (Quantifier::Counting(condition), _) if !condition.is_in_numbers() => {
                let measure = match ranges.remove(0) {
                    Ranging::Over(binder) => {
                        Measure::Counted(Counted::Elements(None, binder, body))
                    }
                    Ranging::In(element, set) => Measure::Among(None, [element, set], body),
                };
                compared(measure, condition.clone())
            }
            (Quantifier::Counting(condition), Some(mut binders)) => {
                match condition.quantity(self.since(start))? {
                    Some((holds, quantity)) => {
                        self.signed(holds, Form::Counting(quantity, binders.remove(0), body), start)
                    }
                    None => Short::Quantified(quantifier, ranges, body).into(),
                }
            }
            (_, None) => Short::Quantified(quantifier, ranges, body).into(),
        })
    }
}

fn compared(measure: Measure, condition: Condition) -> Form {
    Short::Compare(Expression::Unknown(Unknown::Measure(measure.into())), condition).into()
}
