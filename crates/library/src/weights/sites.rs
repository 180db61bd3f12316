//! From the lines of weights to the weight of each site of one input.

use std::collections::hash_map::Entry;

use mso::Sort;
use mso_engine::{BigRational, Complex, Site};
use num_traits::One;
use rustc_hash::FxHashMap;

use super::line::{Line, Place, Reading, Target, Weight};
use super::list::Weights;
use crate::error::quoted;
use crate::expression::{Expression, Meanings, WeightValue};
use crate::{Element, Error, Number, Result, Subject, Variables};

/// Each weight once, and which of them each site has.
pub(super) struct SiteWeights<'a, T> {
    pub(super) values: Vec<T>,
    numbers: FxHashMap<(Target, Place<Element>), usize>,
    variables: FxHashMap<&'a str, usize>,
    tables: FxHashMap<&'a str, usize>,
    counted: FxHashMap<&'a str, usize>,
}

impl<T> SiteWeights<'_, T> {
    pub(super) fn number(&self, site: Site<Element>) -> Option<usize> {
        let variable =
            |name, label| Some(Target::Variable { index: *self.variables.get(name)?, label });
        let (target, place) = match site {
            Site::Member(name, &element) => (variable(name, None)?, Place::Element(element)),
            Site::Label(name, &element, label) => {
                (variable(name, Some(label))?, Place::Element(element))
            }
            Site::Tuple(name, labels) => {
                (Target::Table(*self.tables.get(name)?), Place::Tuple(labels.into()))
            }
            Site::Counted(name) => (Target::Counted(*self.counted.get(name)?), Place::Default),
            _ => return None,
        };
        self.numbers
            .get(&(target, place))
            .or_else(|| self.numbers.get(&(target, Place::Default)))
            .copied()
    }
}

/// What a weight means on one input.
enum Meaning<'a> {
    Number(&'a Number),
    /// With whether it is taken from 1.
    Attribute(&'a str, bool),
    Expression(&'a Expression),
}

/// The input and the variables that weights are read for.
#[derive(Clone, Copy)]
struct Setting<'a> {
    subject: &'a Subject,
    variables: &'a Variables,
    /// That of the elements, unless the line is for something else.
    sort: Option<Sort>,
}

impl<'a> Setting<'a> {
    fn is_variable(self, name: &str) -> bool {
        self.variables.names.iter().any(|own| own == name)
    }

    fn has(self, name: &str) -> bool {
        self.sort.is_some_and(|sort| self.subject.attribute(sort, name).is_ok())
    }

    fn meaning(self, weight: &'a Weight) -> Result<Meaning<'a>> {
        Ok(match &weight.reading {
            Reading::Number(number) => Meaning::Number(number),
            Reading::Expression(expression) => Meaning::Expression(expression),
            Reading::Attribute(name, is_complement, other) => match other {
                _ if self.has(name) && (weight.text.ends_with(']') || !self.is_variable(name)) => {
                    Meaning::Attribute(name, *is_complement)
                }
                Ok(expression) => Meaning::Expression(expression),
                // Without an operator it was surely meant as a name, and the error lists those there are.
                Err(_) if !name.contains(['(', '*', '^', '/', '+']) => {
                    Meaning::Attribute(name, *is_complement)
                }
                Err(error) => return Err(error.clone()),
            },
        })
    }

    /// The attributes that it reads.
    fn attributes(self, meaning: &Meaning<'a>) -> Vec<&'a str> {
        match *meaning {
            Meaning::Number(_) => Vec::new(),
            Meaning::Attribute(name, _) => vec![name],
            Meaning::Expression(expression) => expression.attributes(&self.variables.names),
        }
    }

    fn attribute(self, name: &str, element: Option<Element>) -> Result<Number> {
        match self.sort.zip(element) {
            Some((sort, element)) => {
                self.subject.attribute(sort, name)?.read(element, |text| text.trim().parse())
            }
            None => Err(Error::input(format!(
                "{} is not a declared variable, and only nodes and arcs have attributes",
                quoted(name)
            ))),
        }
    }

    fn converted<T>(
        self,
        meaning: &Meaning<'a>,
        weight: &Weight,
        element: Option<Element>,
        convert: impl Fn(WeightValue) -> Result<T>,
    ) -> Result<T> {
        let attribute = &|name: &str| self.attribute(name, element);
        let expression = match *meaning {
            Meaning::Number(number) => return convert(number.clone().into()),
            Meaning::Attribute(name, false) => return convert(attribute(name)?.into()),
            Meaning::Attribute(name, true) => {
                return convert(Number(Complex::<BigRational>::one() - attribute(name)?.0).into());
            }
            Meaning::Expression(expression) => expression,
        };
        // A fault in an attribute names the element by itself.
        let attributes = self.attributes(meaning);
        attributes.iter().try_for_each(|name| attribute(name).map(drop))?;
        let Variables { names, field, .. } = self.variables;
        let value =
            expression.value(&Meanings { variables: names, field: field.as_ref(), attribute });
        let converted = value
            .and_then(|value| convert(value).map_err(|error| error.about(quoted(&weight.text))));
        converted.map_err(|error| match element.filter(|_| !attributes.is_empty()) {
            Some(element) => {
                error.about(format_args!("for {}", quoted(&self.subject.name(element))))
            }
            None => error,
        })
    }
}

impl Weights {
    /// The weight of each site of `subject`, which is exact, in the form that `convert` gives.
    pub(super) fn on<T: Clone>(
        &self,
        subject: &Subject,
        convert: impl Fn(Target, &Number) -> Result<T>,
    ) -> Result<impl Fn(Site<Element>) -> Option<T>> {
        let sites = self.sites(subject, &Variables::default(), |target, own| {
            convert(target, &own.into_number()?)
        })?;
        Ok(move |site: Site<Element>| Some(sites.values[sites.number(site)?].clone()))
    }

    /// Each line that counts with its place, unless it repeats another.
    fn placed_lines(&self, subject: &Subject) -> Result<Vec<(&Line, Place<Element>)>> {
        let (mut claims, mut places) = (FxHashMap::<_, &Line>::default(), Vec::new());
        for line in &self.lines {
            let place = match self.place(line, subject) {
                Err(_) if line.may_be_comment => continue,
                place => place.map_err(|error| line.placed(error))?,
            };
            match claims.entry((line.target, place.clone())) {
                Entry::Vacant(entry) => places.push((*entry.insert(line), place)),
                Entry::Occupied(entry) if entry.get().weight.is_same(&line.weight) => {}
                Entry::Occupied(entry) => {
                    let cause = match &entry.get().origin {
                        (Some(_), number) => format!("line {number} gave this another weight"),
                        _ => "two different weights are given to one thing".into(),
                    };
                    return Err(line.placed(Error::input(cause)));
                }
            }
        }
        // A default that reads attributes goes to the elements that are left.
        places.sort_by_key(|own| own.1 == Place::Default);
        Ok(places)
    }

    pub(super) fn sites<'a, T>(
        &'a self,
        subject: &Subject,
        variables: &Variables,
        convert: impl Fn(Target, WeightValue) -> Result<T>,
    ) -> Result<SiteWeights<'a, T>> {
        let (mut values, mut numbers, mut known) =
            (Vec::new(), FxHashMap::default(), FxHashMap::default());
        for (line, place) in self.placed_lines(subject)? {
            let Line { target, weight, .. } = line;
            let setting = Setting { subject, variables, sort: self.sort_of(*target) };
            let meaning = setting.meaning(weight).map_err(|error| line.placed(error))?;
            let attributes = setting.attributes(&meaning);
            let places = match (place, setting.sort) {
                (Place::Default, Some(sort)) if !attributes.is_empty() => {
                    subject.elements(sort).map(Place::Element).collect()
                }
                (place, _) => vec![place],
            };
            let columns: Vec<_> =
                attributes.iter().map(|name| subject.attribute(setting.sort?, name).ok()).collect();
            for place in places {
                let element =
                    if let Place::Element(element) = place { Some(element) } else { None };
                let Entry::Vacant(site) = numbers.entry((*target, place)) else { continue };
                // The same text on the same attributes is worked out once.
                let texts: Vec<_> =
                    columns.iter().map(|column| column.as_ref()?.text(element?)).collect();
                site.insert(match known.entry((*target, &weight.text, texts)) {
                    Entry::Occupied(entry) => *entry.get(),
                    Entry::Vacant(entry) => {
                        let value = setting
                            .converted(&meaning, weight, element, |value| convert(*target, value));
                        values.push(value.map_err(|error| line.placed(error))?);
                        *entry.insert(values.len() - 1)
                    }
                });
            }
        }
        Ok(SiteWeights {
            values,
            numbers,
            variables: self.problem.free().iter().map(|binder| &**binder.name()).zip(0..).collect(),
            tables: self.problem.tables().iter().map(|table| &**table.name()).zip(0..).collect(),
            counted: self.problem.weighed_names().map(|name| &**name).zip(0..).collect(),
        })
    }

    fn sort_of(&self, target: Target) -> Option<Sort> {
        let Target::Variable { index, .. } = target else { return None };
        Some(self.problem.free()[index].sort())
    }

    fn place(&self, line: &Line, subject: &Subject) -> Result<Place<Element>> {
        Ok(match (&line.place, self.sort_of(line.target)) {
            (Place::Element(name), Some(sort)) => {
                Place::Element(subject.element_named(sort, name)?)
            }
            (Place::Tuple(labels), _) => Place::Tuple(labels.clone()),
            _ => Place::Default,
        })
    }
}
