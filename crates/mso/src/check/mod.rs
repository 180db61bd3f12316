//! Checking names, sorts and limits. This file has the items of a problem.

mod atom;
mod body;
mod calls;
mod faces;
mod measures;
mod relation;
mod scope;
mod shorthand;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;

use crate::parse::is_name;
use crate::print::tuple;
use crate::{Error, Problem, Span, Table, Variable, Vocabulary, limits};
use body::Checker;
use calls::CallGraph;
pub(crate) use calls::too_large;

/// Checks everything but the size of the expansion, each body once.
pub(crate) fn analyse(problem: &Problem, vocabulary: Vocabulary) -> Result<CallGraph, Error> {
    if let Vocabulary::Triangulation(dimension) = vocabulary {
        let limit = limits::DIMENSION;
        require(dimension <= limit, Span::default(), || {
            format!("dimension {dimension} is beyond the limit of {limit}")
        })?;
    }
    check_stated_dimension(problem, vocabulary)?;
    for table in problem.tables() {
        check_table(problem, table)?;
    }
    let mut checker = Checker::new(problem, vocabulary)?;
    let mut bodies = Vec::new();
    for (position, definition) in problem.definitions().iter().enumerate() {
        let name = definition.name();
        check_name(name, definition.span)?;
        require(problem.definition_position(name) == Some(position), definition.span, || {
            format!("`{name}` is defined twice")
        })?;
        bodies.push(checker.definition(definition)?);
    }
    if let Some(objective) = problem.objective() {
        let mut denominator = CommonDenominator::default();
        denominator.admit(objective.constant(), objective.span)?;
        let sizes = objective.terms().iter().map(|term| &term.0);
        let totals = objective.totals().iter().map(|term| &term.0);
        for coefficient in
            sizes.chain(totals).chain(objective.open.iter().map(|term| &term.coefficient))
        {
            denominator.admit(coefficient, objective.span)?;
        }
    }
    for weighing in problem.weighings() {
        bodies.push(checker.weighing(weighing)?);
    }
    bodies.push(checker.main_formula()?);
    CallGraph::new(problem, bodies)
}

fn check_stated_dimension(problem: &Problem, vocabulary: Vocabulary) -> Result<(), Error> {
    let Some((stated, span)) = problem.placed_dimension() else { return Ok(()) };
    require(vocabulary == Vocabulary::Triangulation(stated), span, || {
        let found = match vocabulary {
            Vocabulary::Graph => "is a graph".into(),
            Vocabulary::Link => "is a link diagram".into(),
            Vocabulary::Triangulation(dimension) => format!("has dimension {dimension}"),
        };
        format!("the formula needs a triangulation of dimension {stated}, but the input {found}")
    })
}

fn require(holds: bool, span: Span, message: impl FnOnce() -> String) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::new(span, message())) }
}

/// "1 argument", "2 arguments".
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Names built in Rust have to parse back when printed.
fn check_name(name: &str, span: Span) -> Result<(), Error> {
    require(is_name(name), span, || {
        format!("`{name}` cannot be a name: it has to be a word, and not a keyword")
    })
}

fn check_label_count(labels: u32, span: Span) -> Result<(), Error> {
    require((1..=limits::LABELS).contains(&labels), span, || {
        format!("the number of labels has to be from 1 to {}, not {labels}", limits::LABELS)
    })
}

/// `labels` is 0 while it waits for a given number.
fn check_label(labelling: &Variable, labels: u32, label: u32, span: Span) -> Result<(), Error> {
    require(labels == 0 || label < labels, span, || {
        format!("`{labelling}` has the labels 0 to {}, so never {label}", labels - 1)
    })
}

fn check_table(problem: &Problem, table: &Table) -> Result<(), Error> {
    let (name, span) = (table.name(), table.span);
    check_name(name, span)?;
    let is_first = problem.table(name).is_some_and(|first| std::ptr::eq(first, table));
    require(is_first, span, || format!("the table `{name}` is declared twice"))?;
    require(!table.sizes().is_empty(), span, || format!("the table `{name}` has no positions"))?;
    shorthand::check_description(table)?;
    if table.is_open() {
        return Ok(());
    }
    table.sizes().iter().try_for_each(|&size| check_label_count(size, span))?;
    let mut listed = table.listed_tuples().into_iter().flatten();
    listed.try_for_each(|labels| tuple_fits(table, labels, span))
}

pub(crate) fn tuple_fits(table: &Table, labels: &[u32], span: Span) -> Result<(), Error> {
    require(table.fits(labels), span, || {
        let (name, sizes, labels) = (table.name(), tuple(table.sizes()), tuple(labels));
        format!("{labels} does not fit the table `{name}{sizes}`, whose labels count from 0")
    })
}

pub(crate) fn objective_too_large(span: Span) -> Error {
    let limit = limits::OBJECTIVE_BITS;
    Error::new(span, format!("the numbers of the objective are beyond the limit of {limit} bits"))
}

/// The least common denominator of the numbers of an objective seen so far.
pub(crate) struct CommonDenominator(BigInt);

impl Default for CommonDenominator {
    fn default() -> Self {
        CommonDenominator(1.into())
    }
}

impl CommonDenominator {
    pub(crate) fn admit(&mut self, number: &BigRational, span: Span) -> Result<(), Error> {
        if !number.is_integer() {
            self.0 = self.0.lcm(number.denom());
        }
        if self.0.bits().max(number.numer().bits()) > limits::OBJECTIVE_BITS {
            return Err(objective_too_large(span));
        }
        Ok(())
    }
}
