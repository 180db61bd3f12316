//! Which binder a name refers to.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{check_label_count, check_name, require};
use crate::print::type_name;
use crate::{Binder, Error, Kind, Name, Sort, Variable, Vocabulary};

/// A binder in scope, with its sort resolved.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    /// Binders are numbered in the order they are met, so the free variables come first, and
    /// then the given ones.
    pub(super) number: u32,
    pub(super) sort: Sort,
    pub(super) kind: Kind,
}

impl Bound {
    pub(super) fn type_name(self) -> String {
        type_name(self.sort, self.kind)
    }
}

pub(super) struct Scope {
    vocabulary: Vocabulary,
    /// For each name, its binders from the outermost in.
    by_name: FxHashMap<Name, Vec<Bound>>,
    next_number: u32,
    numbers: FxHashSet<Name>,
    pub(super) attributes: FxHashMap<Name, Sort>,
}

impl Scope {
    pub(super) fn new(
        vocabulary: Vocabulary,
        given_numbers: &[Variable],
        declared: &[Binder],
    ) -> Result<Self, Error> {
        let mut numbers = FxHashSet::default();
        for number in given_numbers {
            require(numbers.insert(number.name.clone()), number.span, || {
                format!("`{number}` is declared twice")
            })?;
        }
        let mut attributes = FxHashMap::default();
        for binder in declared {
            let (name, span) = (binder.name(), binder.variable.span);
            check_name(name, span)?;
            require(vocabulary.position(binder.sort).is_some(), span, || {
                foreign_sort(binder, vocabulary)
            })?;
            let is_new = attributes.insert(name.clone(), vocabulary.resolve(binder.sort)).is_none();
            require(is_new && !numbers.contains(name), span, || {
                format!("`{name}` is declared twice")
            })?;
        }
        Ok(Scope { vocabulary, by_name: FxHashMap::default(), next_number: 0, numbers, attributes })
    }

    /// Brings the number of a quantifier into scope, and says whether its name was free until now.
    pub(super) fn enter_index(&mut self, index: &Variable) -> Result<bool, Error> {
        require(self.get(&index.name).is_none(), index.span, || {
            format!("`{index}` is a variable, so it cannot be a number too")
        })?;
        Ok(self.numbers.insert(index.name.clone()))
    }

    pub(super) fn leave_index(&mut self, index: &Variable) {
        self.numbers.remove(&index.name);
    }

    pub(super) fn next_number(&self) -> u32 {
        self.next_number
    }

    /// Brings a list of binders, whose names have to differ, into scope.
    pub(super) fn enter(&mut self, binders: &[&Binder]) -> Result<(), Error> {
        let first = self.next_number;
        for binder in binders {
            let (name, span) = (binder.name(), binder.variable.span);
            check_name(name, span)?;
            if self.vocabulary.position(binder.sort).is_none() {
                return Err(Error::new(span, foreign_sort(binder, self.vocabulary)));
            }
            if let (Kind::Labelling(labels), None) = (binder.kind, &binder.labels) {
                check_label_count(labels, span)?;
            }
            // An attribute is always applied to an element, so an expansion may use its name for one.
            let is_ambiguous = matches!(binder.kind, Kind::Labelling(_));
            require(
                !(self.numbers.contains(name)
                    || is_ambiguous && self.attributes.contains_key(name)),
                span,
                || format!("`{name}` is a given number, so it cannot be a variable too"),
            )?;
            let namesakes = self.by_name.entry(name.clone()).or_default();
            require(namesakes.last().is_none_or(|outer| outer.number < first), span, || {
                format!("`{name}` is declared twice")
            })?;
            let sort = self.vocabulary.resolve(binder.sort);
            namesakes.push(Bound { number: self.next_number, sort, kind: binder.kind });
            self.next_number += 1;
        }
        Ok(())
    }

    pub(super) fn leave(&mut self, binders: &[&Binder]) {
        for binder in binders {
            self.by_name.get_mut(&**binder.name()).and_then(Vec::pop);
        }
    }

    pub(super) fn get(&self, name: &str) -> Option<Bound> {
        self.by_name.get(name)?.last().copied()
    }

    pub(super) fn find(&self, variable: &Variable) -> Result<Bound, Error> {
        self.get(&variable.name).ok_or_else(|| {
            if self.numbers.contains(&variable.name) {
                let message = format!("`{variable}` is a given number, and not a variable");
                return Error::new(variable.span, message);
            }
            let visible = self.by_name.iter().filter(|(_, binders)| !binders.is_empty());
            let hint =
                suggestion(&variable.name, visible.map(|(name, _)| &**name)).unwrap_or_else(|| {
                    "; bind it with a quantifier or declare it with `free` or `given`".into()
                });
            Error::new(variable.span, format!("unknown variable `{variable}`{hint}"))
        })
    }
}

fn foreign_sort(binder: &Binder, vocabulary: Vocabulary) -> String {
    let reason = match (vocabulary, binder.sort) {
        (Vocabulary::Link, _) => {
            "but a link diagram has the sorts `crossing` and `strand`".to_owned()
        }
        (_, Sort::Crossing | Sort::Strand) => "which belongs to link diagrams".to_owned(),
        (Vocabulary::Graph, _) => {
            "which belongs to triangulations; a graph has the sorts `node` and `arc`".to_owned()
        }
        (Vocabulary::Triangulation(top), Sort::Node | Sort::Arc) => format!(
            "which belongs to graphs; this triangulation has the sorts `face0` to `face{top}`"
        ),
        (Vocabulary::Triangulation(top), _) => format!("but the triangulation has dimension {top}"),
    };
    format!("`{}` has the sort `{}`, {reason}", binder.name(), binder.sort)
}

/// Offers a known name that differs only in case or, among longer names, by one slip.
pub(super) fn suggestion<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<String> {
    let folded = |text: &str| text.to_lowercase().chars().collect::<Vec<_>>();
    let name = folded(name);
    let is_close = |other: &&str| {
        let other = folded(other);
        let front = name.iter().zip(&other).take_while(|(a, b)| a == b).count();
        let ends = name[front..].iter().rev().zip(other[front..].iter().rev());
        let back = ends.take_while(|(a, b)| a == b).count();
        let differing = name.len().max(other.len()) - front - back;
        differing <= usize::from(name.len() > 3)
    };
    known.filter(is_close).min().map(|other| format!(" (did you mean `{other}`?)"))
}
