//! The attributes of an input's nodes and arcs, read as marks or as numbers.

use itertools::Itertools;
use mso::Sort;
use num_traits::{One, Zero};

use crate::error::quoted;
use crate::{Element, Error, Number, Result, Subject};

/// An error lists at most this many attributes.
const MAX_LISTED: usize = 30;

/// One attribute of the nodes, or of the arcs.
pub(crate) struct Attribute<'a> {
    subject: &'a Subject,
    sort: Sort,
    name: &'a str,
}

impl Subject {
    /// # Errors
    /// If the elements of this sort have no such attribute. The message lists those there are.
    pub(crate) fn attribute<'a>(&'a self, sort: Sort, name: &'a str) -> Result<Attribute<'a>> {
        if self.graph().is_none() {
            return Err(Error::input("a triangulation has no attributes"));
        }
        if self.attribute_names(sort).contains(&name) {
            return Ok(Attribute { subject: self, sort, name });
        }
        let listed = |sort| match self.attribute_names(sort) {
            names if names.is_empty() => "none".into(),
            names => names.into_iter().take(MAX_LISTED).map(quoted).join(", "),
        };
        Err(Error::input(format!(
            "the {sort}s have no attribute {}: the nodes have {}, and the arcs have {}",
            quoted(name),
            listed(Sort::Node),
            listed(Sort::Arc),
        )))
    }

    fn attribute_names(&self, _sort: Sort) -> Vec<&str> {
        Vec::new()
    }
}

impl Attribute<'_> {
    fn text(&self, _element: Element) -> Option<&str> {
        None
    }

    /// The value of one element, which has to have one.
    pub(crate) fn read<T>(&self, element: Element, read: impl Fn(&str) -> Result<T>) -> Result<T> {
        let value = self.text(element).map_or_else(|| Err(Error::input("there is none")), read);
        value.map_err(|error| {
            let element = quoted(&self.subject.name(element));
            error.about(format_args!("{} of the {} {element}", quoted(self.name), self.sort))
        })
    }

    /// The elements for which it is true. One without a value is not among them.
    pub(crate) fn marked(&self) -> Result<Vec<Element>> {
        let valued = self.subject.elements(self.sort).filter(|&each| self.text(each).is_some());
        let mark = |element| Ok(self.read(element, truth)?.then_some(element));
        valued.filter_map(|element| mark(element).transpose()).collect()
    }
}

fn truth(text: &str) -> Result<bool> {
    match (&*text.trim().to_lowercase(), text.trim().parse::<Number>()) {
        ("true" | "yes", _) => Ok(true),
        ("false" | "no" | "", _) => Ok(false),
        (_, Ok(Number(number))) if number.is_zero() || number.is_one() => Ok(number.is_one()),
        _ => Err(Error::input(format!("{} is not 1, true, yes, 0, false or no", quoted(text)))),
    }
}
