//! A link diagram as an input: its attributes, and the exterior that it stands for.

use std::sync::OnceLock;

use itertools::Itertools;
use link_mso::Link;
use mso::Sort;

use crate::error::quoted;
use crate::subject::Glued;
use crate::{Element, Error, Fact, Result};

const ATTRIBUTES: [(Sort, &str); 3] =
    [(Sort::Crossing, "sign"), (Sort::Strand, "component"), (Sort::Strand, "turn")];

/// The exterior and the attributes are found at their first use.
#[derive(Clone, Debug)]
pub(crate) struct LinkDiagram {
    pub(crate) link: Link,
    exterior: OnceLock<Box<Result<Glued>>>,
    attributes: OnceLock<[Vec<String>; 3]>,
}

impl LinkDiagram {
    pub(crate) fn new(link: Link) -> Self {
        LinkDiagram { link, exterior: OnceLock::new(), attributes: OnceLock::new() }
    }

    pub(crate) fn exterior(&self) -> Result<&Glued> {
        let find = || Box::new(self.link.exterior().map(Glued::new).map_err(Error::from));
        self.exterior.get_or_init(find).as_ref().as_ref().map_err(Error::clone)
    }

    /// For each strand, the number of its component.
    pub(crate) fn component_numbers(&self) -> Vec<usize> {
        let mut numbers = vec![0; self.link.strand_count()];
        for (number, strands) in self.link.components().into_iter().enumerate() {
            strands.into_iter().for_each(|strand| numbers[strand] = number);
        }
        numbers
    }

    /// A value for each element of the sort.
    pub(crate) fn attribute(&self, sort: Sort, name: &str) -> Result<&[String]> {
        let place = ATTRIBUTES.iter().position(|&own| own == (sort, name)).ok_or_else(|| {
            let known = "a crossing has `sign`, and a strand `component` and `turn`";
            Error::input(format!("a {sort} has no attribute {} ({known})", quoted(name)))
        })?;
        let find = || {
            [
                self.link
                    .signs()
                    .into_iter()
                    .map(|own| if own { "1" } else { "-1" }.into())
                    .collect(),
                self.component_numbers().iter().map(ToString::to_string).collect(),
                self.link.turns(0).iter().map(ToString::to_string).collect(),
            ]
        };
        Ok(&self.attributes.get_or_init(find)[place])
    }

    /// A crossing by its number from 1, or a strand by its label.
    pub(crate) fn element_named(&self, sort: Sort, name: &str) -> Option<Element> {
        let number: i64 = name.parse().ok()?;
        if sort == Sort::Strand {
            return self.link.labels().binary_search(&number).ok().map(Element::Strand);
        }
        (1..=self.link.crossings().len() as i64)
            .contains(&number)
            .then(|| Element::Crossing(number as usize - 1))
    }

    pub(crate) fn facts(&self) -> Vec<(&'static str, Fact)> {
        let link = &self.link;
        vec![
            ("crossings", Fact::Count(link.crossings().len())),
            ("strands", Fact::Count(link.strand_count())),
            ("writhe", Fact::Integer(link.writhe())),
            ("alternating", Fact::Flag(link.is_alternating())),
            ("pieces", Fact::Count(link.pieces().into_iter().unique().count())),
            ("components", Fact::Count(link.components().len())),
        ]
    }

    /// For each crossing, the ends at its places, as a drawing takes them.
    pub(crate) fn places(&self) -> Vec<[usize; 4]> {
        let mut places = vec![[0; 4]; self.link.crossings().len()];
        for strand in 0..self.link.strand_count() {
            for (side, end) in self.link.ends(strand).into_iter().flatten().enumerate() {
                places[end.crossing()][end.place()] = 2 * strand + side;
            }
        }
        places
    }
}

pub(crate) fn from_link(element: link_mso::Element) -> Element {
    match element {
        link_mso::Element::Crossing(crossing) => Element::Crossing(crossing),
        link_mso::Element::Strand(strand) => Element::Strand(strand),
        _ => unreachable!("a diagram has only crossings and strands"),
    }
}
