//! Atoms, which enclose no formula.

use super::is_name;
use super::scanner::{Scanner, keyword_hint};
use crate::{Error, Form, Formula, Label, Placement, Quantity, Symbol, Variable, limits};

impl Scanner<'_> {
    pub(super) fn atom(&mut self) -> Result<Form, Error> {
        let start = self.position();
        if self.eat("true") {
            return Ok(Form::Constant(true));
        }
        if self.eat("false") {
            return Ok(Form::Constant(false));
        }
        if self.eat("|") {
            let set = self.size()?;
            let Some((holds, quantity)) = self.comparison()? else {
                return Err(self.expected("a comparison with a number, such as `<= 3`"));
            };
            return Ok(self.signed(holds, Form::Size(set, quantity), start));
        }
        if let Some(symbol) = self.graph_symbol()? {
            return Ok(Form::Relation(symbol, self.parenthesised(Self::variable)?));
        }
        let name = self.name("a formula")?;
        if self.sees("(") { self.application(name, start) } else { self.infix(name, start) }
    }

    /// The rest of `|X|`, after its first bar.
    pub(super) fn size(&mut self) -> Result<Variable, Error> {
        let set = self.name("a set")?;
        self.expect("|", "after the set")?;
        Ok(set)
    }

    /// The form, which began at `start`, or else its negation.
    pub(super) fn signed(&self, holds: bool, form: Form, start: usize) -> Form {
        if holds {
            return form;
        }
        let mut denied = Formula::from(form);
        denied.span = self.since(start);
        Form::Not(denied)
    }

    /// A comparison with a number, as a quantity and whether it is to hold or to fail.
    pub(super) fn comparison(&mut self) -> Result<Option<(bool, Quantity)>, Error> {
        let operators = [">=", "<=", "!=", "=", "<", ">"];
        let Some(operator) = operators.into_iter().find(|operator| self.eat(operator)) else {
            return Ok(None);
        };
        let bound = self.number("a whole number", limits::COUNT)?;
        Ok(Some(match operator {
            ">=" => (true, Quantity::AtLeast(bound)),
            "<=" => (true, Quantity::AtMost(bound)),
            ">" if bound == limits::COUNT => (false, Quantity::AtMost(bound)),
            ">" => (true, Quantity::AtLeast(bound + 1)),
            "<" if bound == 0 => (false, Quantity::AtLeast(0)),
            "<" => (true, Quantity::AtMost(bound - 1)),
            _ if self.eat_before("mod", |ahead| ahead.sees_digit()) => {
                (operator == "=", Quantity::Modulo(bound, self.number("a modulus", limits::COUNT)?))
            }
            _ => (operator == "=", Quantity::Exactly(bound)),
        }))
    }

    fn graph_symbol(&mut self) -> Result<Option<Symbol>, Error> {
        Ok(if self.eat("inc") {
            Some(Symbol::Incident)
        } else if self.eat("adj") {
            Some(Symbol::Adjacent(if self.eat("[") { Some(self.colour()?) } else { None }))
        } else if self.eat_before("col", |ahead| ahead.sees("[")) {
            self.eat("[");
            Some(Symbol::Colour(self.colour()?))
        } else {
            None
        })
    }

    /// `c(x)`
    pub(super) fn label(&mut self) -> Result<Label, Error> {
        let labelling = self.name("a label such as `c(x)`")?;
        self.expect("(", "to apply the labelling")?;
        let element = self.variable()?;
        self.expect(")", "after the element")?;
        Ok(Label::new(labelling, element))
    }

    /// `=` or `!=`, as whether the two sides are to be equal.
    fn equality(&mut self) -> Option<bool> {
        if self.eat("=") { Some(true) } else { self.eat("!=").then_some(false) }
    }

    /// A table atom, a comparison of labels or a call, after its name.
    fn application(&mut self, name: Variable, start: usize) -> Result<Form, Error> {
        let mut ahead = *self;
        if ahead.eat("(") && ahead.variable().is_ok() && ahead.sees("(") {
            return Ok(Form::Allowed(name.name, self.parenthesised(Self::label)?));
        }
        let arguments = self.parenthesised(Self::variable)?;
        let Some(holds) = self.equality() else {
            return Ok(Form::Call(name.name, arguments));
        };
        let Ok([element]) = <[_; 1]>::try_from(arguments) else {
            return Err(Error::new(self.since(start), "a labelling applies to one element"));
        };
        let label = Label::new(name, element);
        let form = if self.sees_digit() {
            Form::LabelIs(label, self.number("a label", limits::LABELS)?)
        } else {
            Form::LabelsEqual(label, self.label()?)
        };
        Ok(self.signed(holds, form, start))
    }

    /// An atom with a variable on each side, or a call without arguments, after the first name.
    fn infix(&mut self, left: Variable, start: usize) -> Result<Form, Error> {
        let (holds, form) = if let Some(holds) = self.equality() {
            (holds, Form::Equal(left, self.variable()?))
        } else if self.eat("in") {
            (true, Form::Member(left, self.name("a set")?))
        } else if self.eat("notin")
            || (self.eat_before("not", |ahead| ahead.sees("in")) && self.eat("in"))
        {
            (false, Form::Member(left, self.name("a set")?))
        } else if self.eat("subset") {
            (true, Form::Subset(left, self.name("a set")?))
        } else if self.eat("<=") {
            let symbol = Symbol::Subface(self.placement()?);
            (true, Form::Relation(symbol, vec![left, self.name("a face")?]))
        } else if let Some(hint) = keyword_hint(&left.name).filter(|_| is_name(self.word())) {
            let message = format!("expected a formula, found `{}`{hint}", left.name);
            return Err(Error::new(left.span, message));
        } else {
            (true, Form::Call(left.name, Vec::new()))
        };
        Ok(self.signed(holds, form, start))
    }

    fn placement(&mut self) -> Result<Placement, Error> {
        Ok(if self.eat("[") {
            Placement::Sequence(self.vertices("]")?)
        } else if self.eat("{") {
            let mut vertices = self.vertices("}")?;
            vertices.sort_unstable();
            Placement::Vertices(vertices)
        } else if self.eat("!") {
            Placement::Once
        } else {
            Placement::Any
        })
    }

    fn vertices(&mut self, close: &str) -> Result<Vec<u8>, Error> {
        let mut vertices = Vec::new();
        while let Some(vertex) = self.rest().chars().next().and_then(|c| c.to_digit(36)) {
            vertices.push(vertex as u8);
            self.advance(1);
        }
        self.expect(close, "or a vertex (0 to 9, then a, b, …)")?;
        Ok(vertices)
    }
}
