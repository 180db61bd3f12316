//! An expression as it is written.

use std::fmt::Display;

use mso_engine::semiring::Elementary;

use crate::{Error, Number};

/// The words that are numbers, and so cannot be variables.
pub(crate) const RESERVED: [&str; 3] = ["i", "j", "pi"];

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub(super) text: Box<str>,
    pub(super) root: Node,
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    /// The byte to blame for it: its first, or its operator.
    pub(super) at: usize,
    pub(super) form: Form,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    Number(Box<Number>),
    Pi,
    /// A variable if one has this name, and otherwise an attribute.
    Word(Box<str>),
    Attribute(Box<str>),
    Negative(Box<Node>),
    Inverse(Box<Node>),
    Sum(Vec<Node>),
    Product(Vec<Node>),
    Power(Box<[Node; 2]>),
    Applied(Elementary, Box<Node>),
    /// exp(2πi/n)
    Zeta(Box<Node>),
}

impl Expression {
    /// Its attributes, which are all its words but these `variables`, each as often as it occurs.
    pub(crate) fn attributes(&self, variables: &[String]) -> Vec<&str> {
        let (mut names, mut waiting) = (Vec::new(), vec![&self.root]);
        while let Some(node) = waiting.pop() {
            match &node.form {
                Form::Number(_) | Form::Pi => {}
                Form::Word(name) if variables.iter().any(|own| **own == **name) => {}
                Form::Word(name) | Form::Attribute(name) => names.push(&**name),
                Form::Negative(own)
                | Form::Inverse(own)
                | Form::Applied(_, own)
                | Form::Zeta(own) => waiting.push(own),
                Form::Sum(parts) | Form::Product(parts) => waiting.extend(parts),
                Form::Power(parts) => waiting.extend(&**parts),
            }
        }
        names
    }
}

/// Says where in `text` the error is, and quotes what is around there.
pub(super) fn placed(text: &str, at: usize, error: Error) -> Error {
    const SHOWN: usize = 30;
    let (column, length) = (text[..at].chars().count(), text.chars().count());
    let first = column.saturating_sub(SHOWN);
    let shown =
        text.chars().skip(first).take(2 * SHOWN).map(|c| if c.is_control() { ' ' } else { c });
    let dots = |is_cut: bool| if is_cut { "..." } else { "" };
    let (before, after) = (dots(first > 0), dots(length > first + 2 * SHOWN));
    error.about(format_args!(
        "at character {} of `{before}{}{after}`",
        column + 1,
        String::from_iter(shown)
    ))
}

pub(super) fn beyond(what: impl Display, limit: impl Display) -> Error {
    Error::limit(format!("{what} is beyond the limit of {limit}"))
}
