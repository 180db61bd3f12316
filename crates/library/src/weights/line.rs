//! One line of weights: what it is for, and the weight as it is written.

use std::sync::Arc;

use itertools::Itertools;

use crate::expression::Expression;
use crate::{Error, Number, Result};

#[derive(Clone, Debug)]
pub(super) struct Line {
    /// Its file, if it has one, and its number.
    pub(super) origin: (Option<Arc<str>>, usize),
    pub(super) target: Target,
    pub(super) place: Place<Box<str>>,
    pub(super) weight: Weight,
    /// Whether it starts with `#`, and so counts only if an element's name does.
    pub(super) may_be_comment: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Target {
    Variable { index: usize, label: Option<u32> },
    Table(usize),
    Counted(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Place<E> {
    Default,
    Element(E),
    Tuple(Vec<u32>),
}

#[derive(Clone, Debug)]
pub(super) struct Weight {
    pub(super) text: Box<str>,
    pub(super) reading: Reading,
}

#[derive(Clone, Debug)]
pub(super) enum Reading {
    Number(Number),
    Expression(Expression),
    /// The name of an attribute, which need not be a word, and whether it is taken from 1. If the input has no
    /// such attribute, the text is this expression.
    Attribute(Box<str>, bool, Result<Expression>),
}

impl Weight {
    pub(super) fn parse(text: &str) -> Result<Self> {
        let weight = |reading| Ok(Weight { text: text.into(), reading });
        let complemented = text.strip_prefix("1-");
        let rest = complemented.unwrap_or(text);
        let bracketed = rest.strip_prefix('[').and_then(|own| own.strip_suffix(']'));
        let is_bare = rest.starts_with(|c: char| c.is_alphabetic() || c == '_');
        match (text.parse::<Number>(), bracketed.or(is_bare.then_some(rest))) {
            (Ok(number), _) => weight(Reading::Number(number)),
            (Err(error), _)
                if error.is_resource_limit()
                    || text.chars().all(|c| c.is_ascii_digit() || ".,".contains(c)) =>
            {
                Err(error)
            }
            (_, Some(name)) => {
                weight(Reading::Attribute(name.into(), complemented.is_some(), text.parse()))
            }
            _ => weight(Reading::Expression(text.parse()?)),
        }
    }

    /// The words in it, which may be attributes.
    pub(super) fn names(&self) -> Vec<&str> {
        match &self.reading {
            Reading::Number(_) => Vec::new(),
            Reading::Expression(expression) => {
                expression.attributes(&[]).into_iter().unique().collect()
            }
            Reading::Attribute(name, _, other) => {
                other.iter().flat_map(|own| own.attributes(&[])).chain([&**name]).unique().collect()
            }
        }
    }

    /// Whether it could as well be a heading or prose.
    pub(super) fn is_wordy(&self) -> bool {
        !matches!(self.reading, Reading::Number(_)) && !self.text.contains('[')
    }

    pub(super) fn is_same(&self, other: &Weight) -> bool {
        match (&self.reading, &other.reading) {
            (Reading::Number(a), Reading::Number(b)) => a == b,
            (Reading::Attribute(a, of_a, _), Reading::Attribute(b, of_b, _)) => {
                (a, of_a) == (b, of_b)
            }
            _ => self.text == other.text,
        }
    }
}

impl Line {
    pub(super) fn placed(&self, error: Error) -> Error {
        match &self.origin {
            (Some(file), number) => error.at_line(file, *number),
            _ => error,
        }
    }
}
