//! Measures: sizes, sums of attributes, and numbers of components.

use super::formula::Depth;
use super::scanner::Scanner;
use crate::linear::{Components, Counted};
use crate::shorthand::Measure;
use crate::{Error, Name, Span, limits};

/// A measure takes as much of the stack as this many other constructs.
const LEVELS: usize = 4;

impl Scanner<'_> {
    pub(super) fn sees_measure(self) -> bool {
        self.sees("|") || self.sees_total() || self.sees_components()
    }

    /// Whether `sum[cost](X)` comes next. A sum over appearances has a face and then a comma, or
    /// else vertices in its brackets.
    fn sees_total(mut self) -> bool {
        if !(self.eat("sum") && self.eat("[")) {
            return false;
        }
        let has_vertices = self.sees_digit();
        let opens = self.bracketed("an attribute").is_ok() && self.eat("(");
        opens
            && (self.sees("{")
                || self.variable().is_ok() && (self.sees("=") || self.sees(")") && !has_vertices))
    }

    /// Whether the built-in comes next, and not a name of the formula's own.
    pub(super) fn sees_components(mut self) -> bool {
        let is_hidden = self.is_defined("components") || self.is_bound("components");
        self.eat("components")
            && (self.sees("[")
                || !is_hidden && self.eat("(") && self.variable().is_ok() && !self.sees("("))
    }

    pub(super) fn measure(&mut self, mut depth: Depth) -> Result<Measure, Error> {
        depth.constructs += LEVELS;
        if depth.constructs > limits::NESTING {
            return Err(Error::too_deep(Span::new(self.position()..self.position() + 1)));
        }
        if self.eat("|") {
            let measure = self.measured(None, depth)?;
            return self.expect("|", "after the set").map(|()| measure);
        }
        if !self.eat("sum") {
            return self.components(depth);
        }
        self.eat("[");
        let attribute = self.bracketed("an attribute")?;
        self.expect("(", "before the set")?;
        let measure = self.measured(Some(attribute), depth)?;
        self.expect(")", "after the set").map(|()| measure)
    }

    /// `X`, `c = 1` or a comprehension.
    fn measured(&mut self, attribute: Option<Name>, depth: Depth) -> Result<Measure, Error> {
        if !self.eat("{") {
            return Ok(Measure::Members(attribute, self.members()?));
        }
        let name = self.variable()?;
        let condition = |text: &mut Self| {
            text.expect("|", "before the condition")?;
            let body = text.formula(depth)?;
            text.expect("}", "or a connective").map(|()| body)
        };
        if !self.eat("in") {
            self.expect(":", "and a sort, or `in` and a set")?;
            let binder = self.typed(vec![name])?.remove(0);
            Ok(Measure::Counted(Counted::Elements(attribute, binder, condition(self)?)))
        } else if !self.sees_components() {
            Ok(Measure::Among(attribute, [name, self.name("a set")?], condition(self)?))
        } else if attribute.is_none() {
            Ok(self.components(depth)?.such_that(name, condition(self)?))
        } else {
            Err(Error::new(name.span, "a component has no attributes, though its elements have"))
        }
    }

    pub(super) fn components(&mut self, depth: Depth) -> Result<Measure, Error> {
        let start = self.position();
        self.eat("components");
        if self.sees("[") {
            let (step, within) = self.steps(true, depth)?;
            return Ok(Measure::Counted(Counted::Components(Components::new(step, within, None))));
        }
        let mut sets = self.parenthesised(Self::members)?.into_iter();
        match (sets.next(), sets.next(), sets.next()) {
            (Some(first), second, None) => Ok(Measure::Subgraph(first, second, None)),
            _ => Err(Error::new(
                self.since(start),
                "`components` takes a set of nodes, one of arcs, or both",
            )),
        }
    }
}
