//! A recursive-descent parser. This file has the items of a problem and their binders.

mod arithmetic;
mod atom;
mod declared;
mod faces;
mod formula;
mod measure;
mod objective;
mod quantifier;
mod scanner;
mod table;

use std::str::FromStr;

pub(crate) use scanner::{continues_word, is_name};

use crate::arithmetic::Expression;
use crate::{
    Binder, Definition, Direction, Error, Form, Kind, Problem, Sort, Variable, Weighing, limits,
};
use declared::Declared;
use scanner::Scanner;

/// Reads a formula file in linear time. Names and sorts are left to [`Problem::check`].
impl FromStr for Problem {
    type Err = Error;

    fn from_str(source: &str) -> Result<Self, Error> {
        let declared = Declared::of(source);
        let mut text = Scanner::new(source, &declared);
        let mut problem = Problem::new(Form::Constant(true));
        let mut has_formula = false;
        let before_name = |ahead: Scanner| is_name(ahead.word());
        while !text.at_end() {
            let start = text.position();
            let mut continuation = "`;`";
            if text.eat("def") {
                problem = problem.with_definition(text.definition()?);
                continuation = "a connective or `;`";
            } else if text.eat("free") {
                problem = text.binders()?.into_iter().fold(problem, Problem::with_free);
            } else if text.eat_before("given", before_name) {
                problem = text.given(problem)?;
            } else if let Some(direction) = text.direction() {
                if problem.objective().is_some() {
                    return Err(Error::new(text.since(start), "a problem has only one objective"));
                }
                problem = problem.with_objective(text.objective(direction)?);
            } else if text.eat_before("table", before_name) {
                problem = problem.with_table(text.table()?);
            } else if text.eat_before("weigh", before_name) {
                problem = text.weigh(problem)?;
            } else if text.eat_before("dimension", |ahead| ahead.sees_digit()) {
                let dimension = text.number("a dimension", limits::DIMENSION.into())?;
                if problem.dimension().is_some() {
                    return Err(Error::new(text.since(start), "a problem has only one dimension"));
                }
                problem = problem.with_dimension_at(dimension as u8, text.since(start));
            } else if has_formula {
                return Err(text.expected("the end of the text, as a problem has only one formula"));
            } else {
                problem = problem.with_formula(text.whole_formula()?);
                has_formula = true;
                continuation = "a connective or the end of the formula";
            }
            if !text.eat(";") && !text.at_end() {
                return Err(text.expected(continuation));
            }
        }
        if has_formula { Ok(problem) } else { Err(text.expected("a formula")) }
    }
}

impl Scanner<'_> {
    fn direction(&mut self) -> Option<Direction> {
        if self.eat("minimise") || self.eat("minimize") {
            Some(Direction::Minimise)
        } else {
            (self.eat("maximise") || self.eat("maximize")).then_some(Direction::Maximise)
        }
    }

    fn definition(&mut self) -> Result<Definition, Error> {
        let name = self.name("a name for the definition")?;
        let mut parameters = Vec::new();
        if self.eat("(") && !self.eat(")") {
            parameters = self.binders()?;
            self.expect(")", "or `,`")?;
        }
        self.expect("=", "before the body of the definition")?;
        let mut definition = Definition::new(name.name, parameters, self.whole_formula()?);
        definition.span = name.span;
        Ok(definition)
    }

    fn given(&mut self, mut problem: Problem) -> Result<Problem, Error> {
        loop {
            let variables = self.list(Self::variable)?;
            self.expect(":", "and a sort or `number`")?;
            problem = match self.eat("number") {
                true => variables.into_iter().fold(problem, Problem::with_given_number),
                false if self.is_attribute(&variables[0].name) && !self.sees("set") => {
                    let sort = self.sort()?;
                    self.expect("->", "and `number`, as this name is that of an attribute")?;
                    self.expect("number", "here, as this name is that of an attribute")?;
                    let binders = variables
                        .into_iter()
                        .map(|name| Binder::declaring(name, sort, Kind::Element));
                    binders.fold(problem, Problem::with_attribute)
                }
                false => self.typed(variables)?.into_iter().fold(problem, Problem::with_given),
            };
            if !self.eat(",") {
                return Ok(problem);
            }
        }
    }

    fn weigh(&mut self, problem: Problem) -> Result<Problem, Error> {
        let mut ahead = *self;
        match ahead.variable() {
            Ok(name) if ahead.eat(":") && ahead.sees_measure() => {
                *self = ahead;
                Ok(problem.with_weighed_measure(name, self.measure(Default::default())?))
            }
            _ => Ok(problem.with_weighing(self.weighing()?)),
        }
    }

    fn weighing(&mut self) -> Result<Weighing, Error> {
        let binders = self.binders()?;
        let guard = if self.eat("|") { self.whole_formula()? } else { Form::Constant(true).into() };
        self.expect(".", "before the weighted table")?;
        let table = self.name("the name of a table")?;
        let labels = self.parenthesised(Self::label)?;
        let mut weighing = Weighing::new(binders, guard, table.name, labels);
        weighing.span = table.span;
        Ok(weighing)
    }

    /// `x, y: node, F: set arc, c: node -> 3`
    fn binders(&mut self) -> Result<Vec<Binder>, Error> {
        let groups = self.list(|text| {
            let variables = text.list(Self::variable)?;
            text.expect(":", "and a sort")?;
            text.typed(variables)
        })?;
        Ok(groups.into_iter().flatten().collect())
    }

    /// The binders of these variables, whose type comes next.
    fn typed(&mut self, variables: Vec<Variable>) -> Result<Vec<Binder>, Error> {
        let is_set = self.eat("set");
        let sort = self.sort()?;
        let (kind, labels) = if is_set {
            (Kind::Set, None)
        } else if self.eat("->") {
            match self.natural("a number of labels", limits::LABELS)? {
                Expression::Literal(labels) => (Kind::Labelling(labels), None),
                open => (Kind::Labelling(0), Some(std::sync::Arc::new(open))),
            }
        } else {
            (Kind::Element, None)
        };
        let binder = |variable| Binder { variable, sort, kind, labels: labels.clone() };
        Ok(variables.into_iter().map(binder).collect())
    }

    /// Exactly `N` binders; `rule` is the complaint about any other number.
    fn exact_binders<const N: usize>(&mut self, rule: &str) -> Result<[Binder; N], Error> {
        let start = self.position();
        self.binders()?.try_into().map_err(|_| Error::new(self.since(start), rule))
    }

    fn sort(&mut self) -> Result<Sort, Error> {
        let word = self.word();
        let sort = match word {
            "node" => Sort::Node,
            "arc" => Sort::Arc,
            "vertex" => Sort::Face(0),
            "edge" => Sort::Face(1),
            "triangle" => Sort::Face(2),
            "tetrahedron" => Sort::Face(3),
            "pentachoron" => Sort::Face(4),
            "simplex" => Sort::Simplex,
            "facet" => Sort::Facet,
            "crossing" => Sort::Crossing,
            "strand" => Sort::Strand,
            _ => match word.strip_prefix("face").and_then(|digits| digits.parse().ok()) {
                Some(dimension) => Sort::Face(dimension),
                None => {
                    return Err(self.expected(
                        "a sort (node, arc, vertex, edge, triangle, tetrahedron, pentachoron, \
                         simplex, facet, crossing, strand, face0, face1, …)",
                    ));
                }
            },
        };
        self.advance(word.len());
        Ok(sort)
    }
}
