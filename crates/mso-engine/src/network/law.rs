//! A constraint on a product in a group, which needs no table of its own.

use itertools::Itertools;
use mso::Group;

use crate::base::{Halt, NONE, Test};
use crate::compile::{Logic, Node, Term};
use crate::limits::MAX_ATOM_CELLS;

/// The product of three factors has to be one of the `products`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GroupLaw {
    pub(crate) group: Group,
    pub(crate) factors: [LawFactor; 3],
    /// Ascending.
    pub(crate) products: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LawFactor {
    /// The argument that it reads. Without one it is a constant, and its only letter is 0.
    pub(crate) argument: Option<usize>,
    /// By letter.
    pub(crate) elements: Vec<u32>,
    /// By element, its letter or [`NONE`]. It is empty if two letters have one element.
    pub(crate) letters: Vec<u32>,
}

impl LawFactor {
    pub(super) fn new(group: &Group, argument: Option<usize>, elements: Vec<u32>) -> Self {
        let mut letters = vec![NONE; group.order() as usize];
        let is_first = |(&element, letter): (&u32, u32)| {
            std::mem::replace(&mut letters[element as usize], letter) == NONE
        };
        if !elements.iter().zip(0..).all(is_first) {
            letters.clear();
        }
        LawFactor { argument, elements, letters }
    }
}

impl GroupLaw {
    pub(super) fn allows(&self, letters: &[u32]) -> bool {
        let element =
            |own: &LawFactor| own.elements[own.argument.map_or(0, |at| letters[at] as usize)];
        let product = self.factors.iter().map(element).fold(0, |a, b| self.group.times(a, b));
        self.products.binary_search(&product).is_ok()
    }

    /// The only factor that reads `argument`, if its element tells the letter.
    pub(crate) fn lone_factor(&self, argument: usize) -> Option<usize> {
        let mut readers = (0..3).filter(|&at| self.factors[at].argument == Some(argument));
        let only = readers.next().filter(|_| readers.next().is_none());
        only.filter(|&at| !self.factors[at].letters.is_empty())
    }
}

pub(crate) fn too_many_cells() -> Halt {
    Halt::TooHard(format!(
        "a table in use has more than {MAX_ATOM_CELLS} tuples of labels; that of a group may, but \
         only to count or sum, and in a clause that asks for nothing else of the labels"
    ))
}

/// Whether each atom about labels becomes a constraint of its own, wherever `term` is grounded.
pub(super) fn asserts_atoms(logic: &Logic, term: Term) -> bool {
    match logic.node(term) {
        _ if logic.is_set_free(term) => true,
        Node::Label(..) => true,
        Node::Allowed(..) => !term.is_negated(),
        Node::And(parts) if !term.is_negated() => {
            parts.iter().all(|&own| asserts_atoms(logic, own))
        }
        Node::And(parts) => {
            let open = parts.iter().filter(|&&own| !logic.is_set_free(own));
            open.exactly_one().is_ok_and(|&only| asserts_atoms(logic, !only))
        }
        &Node::Count(Test::SOME, _, body) => term.is_negated() && asserts_atoms(logic, !body),
        _ => false,
    }
}
