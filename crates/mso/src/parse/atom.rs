//! Atoms, which enclose no formula.

use super::is_name;
use super::scanner::{Scanner, keyword_hint};
use crate::arithmetic::Condition;
use crate::shorthand::{Members, Short};
use crate::{
    Binder, Error, Form, Formula, Kind, Label, LinkWord, Placement, Sort, Step, Symbol, Variable,
    limits,
};

impl Scanner<'_> {
    pub(super) fn atom(&mut self) -> Result<Form, Error> {
        let start = self.position();
        if self.eat("true") {
            return Ok(Form::Constant(true));
        }
        if self.eat("false") {
            return Ok(Form::Constant(false));
        }
        if let Some(symbol) = self.relation_symbol()? {
            return Ok(Form::Relation(symbol, self.parenthesised(Self::variable)?));
        }
        if self.eat_before("product", |ahead| ahead.sees("[")) {
            return self.product_round_triangle();
        }
        let name = self.name("a formula")?;
        if self.sees("(") { self.application(name, start) } else { self.infix(name, start) }
    }

    /// `X` or `c = 1`
    pub(super) fn members(&mut self) -> Result<Members, Error> {
        let variable = self.name("a set")?;
        let label = self.eat("=").then(|| self.natural("a label", limits::LABELS)).transpose()?;
        Ok(Members { variable, label })
    }

    pub(super) fn required_bound(&mut self) -> Result<Condition, Error> {
        self.bound()?.ok_or_else(|| self.expected("a comparison with a number, such as `<= 3`"))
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

    fn relation_symbol(&mut self) -> Result<Option<Symbol>, Error> {
        Ok(if self.eat("inc") {
            Some(Symbol::Incident)
        } else if self.eat("adj") {
            Some(Symbol::Adjacent(if self.eat("[") {
                Some(self.bracketed("a colour")?)
            } else {
                None
            }))
        } else if self.eat_before("col", |ahead| ahead.sees("[")) {
            self.eat("[");
            Some(Symbol::Colour(self.bracketed("a colour")?))
        } else if self.eat_before("at", |ahead| ahead.sees("[")) {
            self.eat("[");
            let place = self.number("a place at a crossing", 3)?;
            self.expect("]", "after the place")?;
            Some(Symbol::Link(LinkWord::At(place as u8)))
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

    /// A table atom, a built-in or a call, after its name.
    fn application(&mut self, name: Variable, start: usize) -> Result<Form, Error> {
        let mut ahead = *self;
        if ahead.eat("(") && ahead.variable().is_ok() && ahead.sees("(") {
            return Ok(Form::Allowed(name.name, self.parenthesised(Self::label)?));
        }
        if !self.is_defined(&name.name)
            && let Some(built_in) = self.unreserved_built_in(&name.name, start)?
        {
            return Ok(built_in);
        }
        let arguments = self.parenthesised(Self::variable)?;
        if self.equality().is_some() {
            return Err(Error::new(self.since(start), "a labelling applies to one element"));
        }
        Ok(Form::Call(name.name, arguments))
    }

    fn unreserved_built_in(&mut self, word: &str, start: usize) -> Result<Option<Form>, Error> {
        let mut symbols = [Symbol::Tail, Symbol::Head, Symbol::To, Symbol::Ideal].into_iter();
        let symbol = symbols.find(|symbol| symbol.to_string() == word);
        if let Some(symbol) = symbol.or_else(|| LinkWord::spelt(word).map(Symbol::Link)) {
            return Ok(Some(Form::Relation(symbol, self.parenthesised(Self::variable)?)));
        }
        if word == "same_component" {
            let [x, y] = ["s", "t"].map(|name| Binder::new(name, Sort::Strand, Kind::Element));
            let next =
                Form::Relation(Symbol::Link(LinkWord::Next), vec![x.variable(), y.variable()]);
            let mut step = Step::new(x, y, Formula::from(next).at(self.since(start)));
            (step.from.variable.span, step.to.variable.span) = (step.holds.span, step.holds.span);
            return self.reachable(step).map(Some);
        }
        if word == "boundary" || word == "orientation" {
            self.eat("(");
            let short = if word == "boundary" { Short::Boundary } else { Short::Orientation };
            let short = short(self.variable()?);
            return self.expect(")", "after the only argument").map(|()| Some(short.into()));
        }
        if word != "connected" && word != "forest" {
            return Ok(None);
        }
        let mut sets = self.parenthesised(Self::members)?.into_iter();
        let short = match (word, sets.next(), sets.next(), sets.next()) {
            ("connected", Some(first), second, None) => Short::Connected(first, second),
            ("forest", Some(only), None, _) => Short::Forest(only),
            _ => {
                let message = format!("`{word}` takes a set of nodes or of arcs");
                return Err(Error::new(self.since(start), message));
            }
        };
        Ok(Some(short.into()))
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
        let sign = if self.eat("+") { Some(true) } else { self.eat("-").then_some(false) };
        let mut set = self.eat("{").then(|| self.vertices("}")).transpose()?;
        set.iter_mut().for_each(|vertices| vertices.sort_unstable());
        Ok(if let Some(is_positive) = sign {
            Placement::Signed(set, is_positive)
        } else if let Some(vertices) = set {
            Placement::Vertices(vertices)
        } else if self.eat("[") {
            Placement::Sequence(self.vertices("]")?)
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
