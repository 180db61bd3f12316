//! Weights files, and the questions that use them.

mod read;
mod solutions;

use std::collections::hash_map::Entry;
use std::sync::Arc;

use mso::{Kind, Problem};
use mso_engine::semiring::{PrimeField, Semiring};
use mso_engine::{BigRational, Complex, Mode, Optimum, Site, Solver};
use num_traits::{One, Signed};
use rustc_hash::FxHashMap;

use crate::{Element, Error, Formula, Number, Result, Subject};

/// The weights in a file, for one formula and any input.
///
/// A line is `VARIABLE ELEMENT WEIGHT` for a free set or element, `c=2 ELEMENT WEIGHT` for a label
/// of a free labelling, or `TABLE 0,1 WEIGHT` for a weighed table. `*` in the middle sets a default.
/// A weight is a number, an element's attribute `[p]`, or its complement `1-[p]`.
/// Each question takes a solver for the same formula on the same subject.
#[derive(Clone, Debug)]
pub struct Weights {
    problem: Problem,
    lines: Vec<Line>,
}

#[derive(Clone, Debug)]
struct Line {
    /// Its file, if it has one, and its number.
    origin: (Option<Arc<str>>, usize),
    target: Target,
    place: Place<Box<str>>,
    weight: Weight,
    /// Whether it starts with `#`, and so counts only if an element's name does.
    may_be_comment: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Weight {
    Number(Number),
    /// Its name, and whether it is taken from 1.
    Attribute(Box<str>, bool),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Target {
    Variable { index: usize, label: Option<u32> },
    Table(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Place<E> {
    Default,
    Element(E),
    Tuple(Vec<u32>),
}

impl Weights {
    /// Reads the text of a file called `file`, in linear time.
    ///
    /// # Errors
    /// Names the first line that is malformed, or that speaks of something the formula lacks.
    /// Elements are checked by each question.
    pub fn parse(text: &str, file: &str, formula: &Formula) -> Result<Self> {
        let problem = formula.problem().clone();
        Ok(Weights { lines: read::lines(text, file, &problem)?, problem })
    }

    /// Takes the fields of each line as they are, with `None` in place of `*`.
    ///
    /// # Errors
    /// As for [`parse`](Self::parse).
    pub fn from_fields<'a>(
        lines: impl IntoIterator<Item = (&'a str, Option<&'a str>, &'a str)>,
        formula: &Formula,
    ) -> Result<Self> {
        let problem = formula.problem().clone();
        let line = |(fields, number)| read::from_fields((None, number), fields, &problem);
        let lines = lines.into_iter().zip(1..).map(line).collect::<Result<_>>()?;
        Ok(Weights { lines, problem })
    }

    /// Adds the lines of `other`, which is for the same formula.
    #[must_use]
    pub fn and(mut self, other: Weights) -> Self {
        self.lines.extend(other.lines);
        self
    }

    /// The attributes that weights are taken from.
    pub fn attributes(&self) -> impl Iterator<Item = &str> {
        self.lines.iter().filter_map(|line| match &line.weight {
            Weight::Attribute(name, _) => Some(&**name),
            Weight::Number(_) => None,
        })
    }

    /// Whether the file gives no weight at all, which may be a mistake.
    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    /// The exact sum, over all solutions, of the sum or the product of their weights.
    ///
    /// # Errors
    /// If a line names an element that `subject` lacks or contradicts another, or the solver fails.
    pub fn evaluate(
        &self,
        subject: &Subject,
        solver: &Solver<Element>,
        mode: Mode,
    ) -> Result<Number> {
        let weight = self.on(subject, |_, weight| Ok(weight.0.clone()))?;
        Ok(Number(solver.evaluate_exactly(mode, weight)?))
    }

    /// As [`evaluate`](Self::evaluate), in a prime field.
    ///
    /// # Errors
    /// Also if a weight is not real, or the prime divides its denominator.
    pub fn evaluate_modulo(
        &self,
        subject: &Subject,
        solver: &Solver<Element>,
        mode: Mode,
        field: PrimeField,
    ) -> Result<u64> {
        let residue = |_, weight: &Number| {
            let weight = weight.real("a prime field")?;
            let [numerator, denominator] =
                [weight.numer(), weight.denom()].map(|part| field.reduce(part.magnitude()));
            if denominator == 0 {
                let prime = field.prime();
                return Err(Error::input(format!("the weight's denominator is 0 modulo {prime}")));
            }
            let magnitude = field.mul(&numerator, &field.inverse(denominator));
            Ok(if weight.is_negative() { field.sub(0, magnitude) } else { magnitude })
        };
        Ok(solver.evaluate(&field, mode, self.on(subject, residue)?)?)
    }

    /// The optimum when `|X|` is the total weight of the members of `X`, by default 1 each. Weights
    /// of labels, tuples and free elements add to the objective.
    ///
    /// # Errors
    /// As for [`evaluate`](Self::evaluate), or if a weight is not real, or is for a set that the
    /// objective lacks.
    pub fn optimise(
        &self,
        subject: &Subject,
        solver: &Solver<Element>,
    ) -> Result<Option<Optimum<Element>>> {
        Ok(solver.optimise_weighted(self.costs(subject)?)?)
    }

    pub(crate) fn costs(
        &self,
        subject: &Subject,
    ) -> Result<impl Fn(Site<Element>) -> Option<BigRational>> {
        let cost = |target, weight: &Number| {
            if let (Target::Variable { index, .. }, Some(objective)) =
                (target, self.problem.objective())
                && let binder = &self.problem.free()[index]
                && binder.kind() == Kind::Set
                && objective.terms().iter().all(|term| term.1.name() != binder.name())
            {
                return Err(Error::input(format!(
                    "the objective has no term |{}|, so this weight would have no effect",
                    binder.name()
                )));
            }
            weight.real("optimising").cloned()
        };
        self.on(subject, cost)
    }

    /// The weight of each site of `subject`, in the form that `convert` gives.
    fn on<T: Clone>(
        &self,
        subject: &Subject,
        convert: impl Fn(Target, &Number) -> Result<T>,
    ) -> Result<impl Fn(Site<Element>) -> Option<T>> {
        let (mut claims, mut places) = (FxHashMap::<_, &Line>::default(), Vec::new());
        for line in &self.lines {
            let place = match self.place(line, subject) {
                Err(_) if line.may_be_comment => continue,
                place => place.map_err(|error| line.placed(error))?,
            };
            match claims.entry((line.target, place.clone())) {
                Entry::Vacant(entry) => places.push((*entry.insert(line), place)),
                Entry::Occupied(entry) if entry.get().weight == line.weight => {}
                Entry::Occupied(entry) => {
                    let cause = match &entry.get().origin {
                        (Some(_), number) => format!("line {number} gave this another weight"),
                        _ => "two different weights are given to one thing".into(),
                    };
                    return Err(line.placed(Error::input(cause)));
                }
            }
        }
        let mut weights = FxHashMap::default();
        for (line, place) in places {
            let is_claimed = |element| claims.contains_key(&(line.target, Place::Element(element)));
            let enter = |place, number: &Number| {
                convert(line.target, number)
                    .map(|value| _ = weights.insert((line.target, place), value))
            };
            self.spread(line, place, subject, is_claimed, enter)
                .map_err(|error| line.placed(error))?;
        }
        let variables: FxHashMap<&str, usize> =
            self.problem.free().iter().map(|binder| &**binder.name()).zip(0..).collect();
        let tables: FxHashMap<&str, usize> =
            self.problem.tables().iter().map(|table| &**table.name()).zip(0..).collect();
        Ok(move |site: Site<Element>| {
            let variable =
                |name, label| Some(Target::Variable { index: *variables.get(name)?, label });
            let (target, place) = match site {
                Site::Member(name, &element) => (variable(name, None)?, Place::Element(element)),
                Site::Label(name, &element, label) => {
                    (variable(name, Some(label))?, Place::Element(element))
                }
                Site::Tuple(name, labels) => {
                    (Target::Table(*tables.get(name)?), Place::Tuple(labels.into()))
                }
                _ => return None,
            };
            let found = weights.get(&(target, place));
            Some(found.or_else(|| weights.get(&(target, Place::Default)))?.clone())
        })
    }

    /// Enters the number that a line gives its place. An attribute as the default gives one to each
    /// element that no line of its own has claimed.
    fn spread(
        &self,
        line: &Line,
        place: Place<Element>,
        subject: &Subject,
        is_claimed: impl Fn(Element) -> bool,
        mut enter: impl FnMut(Place<Element>, &Number) -> Result<()>,
    ) -> Result<()> {
        let (name, is_complement, sort) = match (&line.weight, line.target) {
            (Weight::Number(number), _) => return enter(place, number),
            (Weight::Attribute(name, is_complement), Target::Variable { index, .. }) => {
                (name, *is_complement, self.problem.free()[index].sort())
            }
            _ => {
                return Err(Error::input("a table takes numbers, since tuples have no attributes"));
            }
        };
        let elements: Vec<_> = match place {
            Place::Element(element) => vec![element],
            _ => subject.elements(sort).filter(|&element| !is_claimed(element)).collect(),
        };
        if elements.is_empty() {
            return Ok(());
        }
        let attribute = subject.attribute(sort, name)?;
        elements.into_iter().try_for_each(|element| {
            let Number(value) = attribute.read(element, |text| text.trim().parse())?;
            let value = if is_complement { Complex::<BigRational>::one() - value } else { value };
            enter(Place::Element(element), &Number(value))
        })
    }

    fn place(&self, line: &Line, subject: &Subject) -> Result<Place<Element>> {
        Ok(match (&line.place, line.target) {
            (Place::Element(name), Target::Variable { index, .. }) => {
                Place::Element(subject.element_named(self.problem.free()[index].sort(), name)?)
            }
            (Place::Tuple(labels), _) => Place::Tuple(labels.clone()),
            _ => Place::Default,
        })
    }
}

impl Line {
    fn placed(&self, error: Error) -> Error {
        match &self.origin {
            (Some(file), number) => error.at_line(file, *number),
            _ => error,
        }
    }
}
