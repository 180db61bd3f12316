//! The network: variables, and small factors on them that together say what the formula says.

mod circuit;
mod clause;
mod compile;
mod function;
mod ground;
mod letters;
mod monoid;
mod parity;
mod variables;

pub(crate) use circuit::Slot;
pub(crate) use compile::{Method, Report, compile};
pub(crate) use function::{Function, Functions, for_each_tuple, strides};
pub(crate) use ground::Grounder;
pub(crate) use letters::{Known, letters, settled, unary_condition};
pub(crate) use monoid::{DEAD, Monoid};
pub(crate) use variables::Variables;

use crate::lists::Lists;
use crate::logic::{Logic, Set};
use crate::machine::Blueprint;
use crate::query::Database;

/// The home of something that belongs to the whole structure.
pub(crate) const NOWHERE: u32 = u32::MAX;

/// What a factor does with the variables that it reads.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Role {
    /// Rules out the letters at which the function is 0.
    Constraint(Function),
    /// Adds the function's value, a code, to a counter.
    Increment { counter: u32, function: Function },
    /// Weighs by a table of the problem, at a list of [`Network::slots`].
    Weight { table: u32, slots: u32 },
    /// Shows a machine the factor's elements.
    Item { machine: u32, item: Item },
}

/// What a machine learns from a factor.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Item {
    /// All facts and labels of the elements.
    Substructure,
    /// Whether there is a step from the first element to the second.
    Step(Function),
    /// Whether the element bears this mark.
    Mark(u32, Function),
}

/// The factors, by number.
#[derive(Default)]
pub(crate) struct Factors {
    pub(crate) roles: Vec<Role>,
    /// The variables read, in the order of the function's arguments.
    pub(crate) scopes: Lists,
    /// The elements shown to a machine.
    pub(crate) elements: Lists,
    /// Where the factor sits, ascending: elements, and made-up homes numbered after them.
    pub(crate) homes: Lists,
}

impl Factors {
    pub(crate) fn len(&self) -> usize {
        self.roles.len()
    }

    fn truncate(&mut self, len: usize) {
        self.roles.truncate(len);
        self.scopes.truncate(len);
        self.elements.truncate(len);
        self.homes.truncate(len);
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Counter {
    pub(crate) monoid: u32,
    pub(crate) home: u32,
}

/// Everything in the network but the variables.
#[derive(Default)]
pub(crate) struct Parts {
    pub(crate) factors: Factors,
    pub(crate) functions: Functions,
    pub(crate) counters: Vec<Counter>,
    pub(crate) monoids: Vec<Monoid>,
    pub(crate) machines: Vec<Blueprint>,
    pub(crate) slots: Lists<Slot>,
    pub(crate) home_count: u32,
    /// Whether some clause is false whatever the variables are.
    pub(crate) contradictory: bool,
    /// A few variables whose parities would settle many others. Each choice of them is a *case*.
    pub(crate) free_parities: Vec<u32>,
}

/// A formula compiled against a structure.
pub(crate) struct Network {
    pub(crate) logic: Logic,
    pub(crate) database: Database,
    /// The problem's free variables in order, then the lifted ones.
    pub(crate) outer: Vec<Set>,
    pub(crate) variables: Variables,
    pub(crate) parts: Parts,
    pub(crate) reports: Vec<Report>,
}
