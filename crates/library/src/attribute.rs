//! The attributes of an input's nodes and arcs, or crossings and strands, read as marks or as numbers.

use courcelle_input::Scope;
use itertools::Itertools;
use mso::Sort;
use num_traits::{One, Zero};

use crate::error::quoted;
use crate::subject::Shape;
use crate::{Element, Error, Number, Result, Subject};

/// An error lists at most this many attributes.
const MAX_LISTED: usize = 30;

/// One attribute of the elements of one sort.
pub(crate) struct Attribute<'a> {
    subject: &'a Subject,
    sort: Sort,
    name: &'a str,
    values: Values<'a>,
}

enum Values<'a> {
    OfGraph(&'a courcelle_input::Attribute),
    OfLink(&'a [String]),
}

impl Subject {
    pub(crate) fn attribute<'a>(&'a self, sort: Sort, name: &'a str) -> Result<Attribute<'a>> {
        let scope = if sort == Sort::Node { Scope::Node } else { Scope::Arc };
        let values = match (&self.0, sort) {
            (Shape::Link(diagram), Sort::Crossing | Sort::Strand) => {
                Values::OfLink(diagram.attribute(sort, name)?)
            }
            _ => Values::OfGraph(self.values(scope, name)?),
        };
        Ok(Attribute { subject: self, sort, name, values })
    }

    /// An attribute of the graph as a whole.
    pub(crate) fn own_attribute(&self, name: &str) -> Result<&str> {
        Ok(self.values(Scope::Graph, name)?.get(0).unwrap_or_default())
    }

    /// If there is no such attribute, the error lists those there are.
    fn values(&self, scope: Scope, name: &str) -> Result<&courcelle_input::Attribute> {
        if self.link().is_some() {
            return Err(Error::input("only the crossings and strands of a link have attributes"));
        }
        let graph = self.graph().ok_or_else(|| Error::input("a triangulation has no attributes but `reversed: set simplex` and, from the suffix of a \
                 census string, `angles: tetrahedron -> 3`"))?;
        graph.attribute(scope, name)?.ok_or_else(|| {
            let owner = |scope| match scope {
                Scope::Node => "the nodes have",
                Scope::Arc => "the arcs have",
                _ => "the graph has",
            };
            let listed = [Scope::Node, Scope::Arc, Scope::Graph].into_iter().filter_map(|scope| {
                let names = graph.attribute_names(scope).take(MAX_LISTED).map(quoted).join(", ");
                (!names.is_empty()).then(|| format!("{} {names}", owner(scope)))
            });
            let others = listed.pad_using(1, |_| "the input has no attributes at all".into());
            let others = others.format("; ");
            Error::input(format!("{} no attribute {} ({others})", owner(scope), quoted(name)))
        })
    }
}

impl<'a> Attribute<'a> {
    pub(crate) fn text(&self, element: Element) -> Option<&'a str> {
        match (&self.values, element) {
            (Values::OfGraph(values), Element::Node(index) | Element::Arc(index)) => {
                values.get(index)
            }
            (Values::OfLink(values), Element::Crossing(index) | Element::Strand(index)) => {
                Some(&values[index])
            }
            _ => None,
        }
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

pub(crate) fn truth(text: &str) -> Result<bool> {
    match (&*text.trim().to_lowercase(), text.trim().parse::<Number>()) {
        ("true" | "yes", _) => Ok(true),
        ("false" | "no" | "", _) => Ok(false),
        (_, Ok(Number(number))) if number.is_zero() || number.is_one() => Ok(number.is_one()),
        _ => Err(Error::input(format!("{} is not 1, true, yes, 0, false or no", quoted(text)))),
    }
}
