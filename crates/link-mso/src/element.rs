//! What a variable ranges over.

use link_diagram::Link;
use mso::Sort;

/// A crossing or a strand, by its number in the [`Link`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Element {
    /// A crossing.
    Crossing(usize),
    /// A strand.
    Strand(usize),
}

impl Element {
    /// The one with this number, counting the crossings and then the strands, as the [`incidence_graph`](crate::incidence_graph) does.
    pub fn numbered(link: &Link, number: usize) -> Self {
        number
            .checked_sub(link.crossings().len())
            .map_or(Element::Crossing(number), Element::Strand)
    }

    pub(crate) fn is_of(self, sort: Sort) -> bool {
        matches!(self, Element::Crossing(_)) == (sort == Sort::Crossing)
    }
}
