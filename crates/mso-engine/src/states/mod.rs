//! The kinds of state. Like a program, they belong to the formula and know no input.
//!
//! A *state* is what a row has to remember about its part of the structure, so that a condition can
//! be judged once the parts are put together. The part's *boundary* is those of its elements that
//! also occur outside it. A state names these by position and nothing else by name, so all inputs
//! meet the same states again.
//!
//! For acyclicity, the links a → b and c → d with all four ends on the boundary are in the state
//! 0 → 1, 2 → 3. Merging that with the link b → c, which is in the state 0 → 1, and forgetting b and
//! c, gives 0 → 1 again, now for a and d.
//!
//! Each kind implements [`Kind`], and later stages know no more of it than that.

mod automaton;
mod columns;
mod components;
mod compose;
mod counter;
mod kind;
mod machine;
mod monoid;
mod order;
mod partition;
mod paths;
mod scene;
mod total;
mod verdict;

use std::ops::Deref;

use crate::base::Shared;
pub(crate) use automaton::Automaton;
pub(crate) use columns::{Batch, JoinColumns, Place, Seal};
pub(crate) use components::Components;
pub(crate) use kind::{Kind, LeafRow, Merging, Representable, StateInRows, Summaries, Summary};
pub(crate) use machine::{BatchToMerge, Memory, Merger};
pub(crate) use monoid::Monoid;
pub(crate) use order::{LEAF_ELEMENTS, Order};
pub(crate) use partition::Partition;
pub(crate) use paths::Paths;
pub(crate) use scene::Scene;
pub(crate) use total::Total;
pub(crate) use verdict::{Digits, Verdict};

/// Any kind of state. Equal ones share what has been found out about them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum AnyKind {
    Counter(Shared<Monoid>),
    Partition(Partition),
    Total(Shared<Total>),
    Components(Shared<Components>),
    Order(Order),
    Paths(Paths),
    Automaton(Automaton),
}

impl Deref for AnyKind {
    type Target = dyn Kind;

    #[inline]
    fn deref(&self) -> &Self::Target {
        match self {
            AnyKind::Counter(kind) => kind,
            AnyKind::Partition(kind) => kind,
            AnyKind::Total(kind) => kind,
            AnyKind::Components(kind) => kind,
            AnyKind::Order(kind) => kind,
            AnyKind::Paths(kind) => kind,
            AnyKind::Automaton(kind) => kind,
        }
    }
}
