//! Writes out the shorthands of a checked problem.

use rustc_hash::FxHashMap;

use super::subgraphs::{Names, degree_cases};
use super::{Measure, Members, Quantifier, Ranging, Short, labels_in};
use crate::arithmetic::{Comparator, Condition, Expression, Unknown};
use crate::build::all;
use crate::{
    Binder, Error, Form, Formula, Kind, Label, Name, Problem, Quantity, Sort, Span, Table,
    Variable, Vocabulary, limits,
};

pub(super) type Result<T> = std::result::Result<T, Error>;

/// The problem must be checked, and have no given numbers left.
pub(crate) fn expand_problem(problem: &Problem, vocabulary: Vocabulary) -> Result<Problem> {
    let mut expander = Expander {
        problem,
        scope: FxHashMap::default(),
        tables: Vec::new(),
        table_number: 0,
        degree_cases: 0,
        sum_cases: 0,
        vocabulary,
    };
    problem.free().iter().chain(problem.given()).for_each(|binder| expander.declare(binder));
    let expanded = problem.with_bodies(|binders, body| expander.under(binders, body))?;
    let expanded =
        expanded.with_measures(|measure| expander.counted(measure).map(Measure::Counted))?;
    Ok(expander.tables.into_iter().fold(expanded, Problem::with_table))
}

pub(super) struct Expander<'a> {
    pub(super) problem: &'a Problem,
    pub(super) vocabulary: Vocabulary,
    /// The types of the variables of each name, innermost last.
    scope: FxHashMap<Name, Vec<(Sort, Kind)>>,
    /// One for each comparison of labels.
    tables: Vec<Table>,
    table_number: usize,
    degree_cases: usize,
    pub(super) sum_cases: usize,
}

impl Expander<'_> {
    fn declare(&mut self, binder: &Binder) {
        self.scope.entry(binder.name().clone()).or_default().push((binder.sort, binder.kind));
    }

    fn forget(&mut self, binder: &Binder) {
        self.scope.get_mut(binder.name()).and_then(Vec::pop);
    }

    pub(super) fn type_of(&self, variable: &Variable) -> (Sort, Kind) {
        *self.scope[&variable.name].last().expect("checked variables are in scope")
    }

    /// The sort is one of faces.
    pub(super) fn dimension(&self, sort: Sort) -> u8 {
        self.vocabulary.position(sort).expect("checked sorts exist") as u8
    }

    pub(super) fn add_table(&mut self, mut table: Table, span: Span) {
        table.span = span;
        self.tables.push(table);
    }

    pub(super) fn under(&mut self, binders: &[Binder], formula: &Formula) -> Result<Formula> {
        if formula.is_plain {
            return Ok(formula.clone());
        }
        binders.iter().for_each(|binder| self.declare(binder));
        let expanded = match formula.form() {
            Form::Shorthand(shorthand) => self.shorthand(&shorthand.0, formula.span)?,
            form => form.with_parts(|binders, part| self.under(binders, part))?.into(),
        };
        binders.iter().for_each(|binder| self.forget(binder));
        Ok(expanded.at(formula.span))
    }

    fn shorthand(&mut self, short: &Short, span: Span) -> Result<Formula> {
        let taken = short.variables();
        let names = Names::avoiding(&taken);
        let is_of_arcs = |members: &Members| self.type_of(&members.variable).0 == Sort::Arc;
        Ok(match short {
            Short::Quantified(quantifier, ranges, body) => {
                self.quantified(quantifier, ranges, body, span)?
            }
            Short::Size(members, condition) => counted(condition, span, |quantity| {
                let x = names.fresh("x", self.type_of(&members.variable).0);
                let belongs = members.contain(&x.variable);
                Ok(Form::Counting(quantity, x, belongs).into())
            })?,
            Short::Range(..) => unreachable!("ranges of numbers are written out first"),
            Short::Degree(ends, face, terms, condition) if !is_of_arcs(terms) => {
                self.shorthand(&Short::of_appearances(*ends, face, terms, condition), span)?
            }
            Short::Degree(ends, node, arcs, condition) => counted(condition, span, |quantity| {
                self.degree_cases += degree_cases(*ends, quantity);
                if self.degree_cases > limits::DEGREE_CASES {
                    let limit = limits::DEGREE_CASES;
                    let message = format!("the degrees expand beyond the limit of {limit} cases");
                    return Err(Error::new(span, message));
                }
                Ok(names.degree(*ends, node, arcs, quantity))
            })?,
            Short::Compare(left, right) => self.with_sums(left, right, span)?,
            Short::Boundary(face) => {
                let codimension =
                    self.dimension(Sort::Simplex) - self.dimension(self.type_of(face).0);
                names.is_in_boundary(face, codimension)
            }
            Short::Orientation(_) if self.dimension(Sort::Simplex) == 0 => {
                Form::Constant(true).into()
            }
            Short::Orientation(reversed) => names.is_orientation(reversed),
            Short::Product(product) => self.product(product, &names, span)?,
            Short::Connected(first, second) => {
                let (step, within) = names.subgraph(first, second.as_ref(), is_of_arcs(first));
                Form::Connected(step, Some(within)).into()
            }
            Short::Forest(arcs) if is_of_arcs(arcs) => names.is_forest_of_arcs(arcs),
            Short::Forest(nodes) => names.induces_forest(nodes),
        })
    }

    fn quantified(
        &mut self,
        quantifier: &Quantifier,
        ranges: &[Ranging],
        body: &Formula,
        span: Span,
    ) -> Result<Formula> {
        let (mut binders, mut guards) = (Vec::new(), Vec::new());
        for range in ranges {
            let binder = match range {
                Ranging::Over(binder) => binder.clone(),
                Ranging::In(element, set) => {
                    guards.push(Form::Member(element.clone(), set.clone()).into());
                    Binder::declaring(element.clone(), self.type_of(set).0, Kind::Element)
                }
            };
            self.declare(&binder);
            binders.push(binder);
        }
        let body = self.under(&[], body)?;
        binders.iter().for_each(|binder| self.forget(binder));
        if *quantifier == Quantifier::Forall {
            return Ok(Form::Forall(binders, all(guards).implies(body)).into());
        }
        guards.push(body);
        match quantifier {
            Quantifier::Counting(condition) => counted(condition, span, |quantity| {
                Ok(Form::Counting(quantity, binders.remove(0), all(guards)).into())
            }),
            _ => Ok(Form::Exists(binders, all(guards)).into()),
        }
    }

    /// A table with a position for each distinct label, unless a simpler atom says the same.
    pub(super) fn comparison(
        &mut self,
        left: &Expression,
        right: &Condition,
        span: Span,
    ) -> Formula {
        let (mut labels, mut positions) = (Vec::new(), FxHashMap::default());
        for label in labels_in(left, right) {
            positions.entry(label).or_insert_with(|| {
                labels.push(label.clone());
                labels.len() - 1
            });
        }
        let size = |label: &Label| match self.type_of(&label.labelling).1 {
            Kind::Labelling(size) => size,
            _ => unreachable!("checked labels apply labellings"),
        };
        let sizes: Vec<u32> = labels.iter().map(size).collect();
        if labels.is_empty() {
            let holds = left.constant().and_then(|left| right.admits(left, &|_| None));
            return Form::Constant(holds == Some(true)).into();
        }
        if let (Expression::Unknown(Unknown::Label(label)), Comparator::Equal, None) =
            (left, right.comparator, &right.modulus)
            && let Some(value) = right.bound.constant()
        {
            let value = u32::try_from(value).ok().filter(|&value| value < sizes[0]);
            return value.map_or(Form::Constant(false).into(), |value| label.clone().is(value));
        }
        let names: Vec<_> = (0..labels.len()).map(|i| Variable::new(format!("i{i}"))).collect();
        let coordinate = |unknown: &Unknown| {
            let Unknown::Label(label) = unknown else { return None };
            let position = positions[label];
            Some(Expression::Unknown(Unknown::Coordinate(position, names[position].clone())))
        };
        let condition = Short::Compare(left.replaced(&coordinate), right.replaced(&coordinate));
        let name = self.table_name();
        self.add_table(Table::full(name.clone(), sizes).described(names, condition.into()), span);
        Form::Allowed(name, labels).into()
    }

    pub(super) fn table_name(&mut self) -> Name {
        loop {
            self.table_number += 1;
            let name = format!("comparison{}", self.table_number);
            if self.problem.table(&name).is_none() {
                return name.into();
            }
        }
    }
}

/// The formula that `count` makes for the quantity of a condition, negated if that is to fail.
fn counted(
    condition: &Condition,
    span: Span,
    count: impl FnOnce(Quantity) -> Result<Formula>,
) -> Result<Formula> {
    let (holds, quantity) = condition.quantity(span)?.expect("the numbers have values");
    count(quantity).map(|formula| if holds { formula } else { !formula })
}
