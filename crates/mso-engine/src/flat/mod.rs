//! The *flat* form of a network, and what can be done with it whatever its width.
//!
//! It serves deciding and optimising where the dynamic program is costly. Its variables have costs,
//! and nearly all its conditions are inequalities on single variables. For the
//! [example](crate::network), with a cost for each member:
//!
//! ```text
//! minimise x0 + x1 + x2 + x3,  where  x0 + x1 ≥ 1,  x0 + x1 + x2 ≥ 1,  x1 + x2 ≥ 1
//! ```
//!
//! Clauses about paths stay as graphs, and clauses that deny the existence of a set as circuits.
//! Nothing here decides what to try or for how long: the [search](crate::search) does that.

mod cores;
mod definition;
mod directed;
mod dual;
mod encode;
mod gates;
mod graphs;
mod joining;
mod learning;
mod literal;
mod moves;
mod narrow;
mod reduce;
mod refute;
mod subset;
mod weights;

pub(crate) use cores::{Cores, Lead};
pub(crate) use definition::{FlatNetwork, FlatVariable, Inequality, MAX_LETTERS, QuantifiedClause};
pub(crate) use dual::Dual;
pub(crate) use encode::Encoder;
pub(crate) use gates::Gates;
pub(crate) use graphs::{ItemKind, LinkGraph, LinkItem};
pub(crate) use literal::Literal;
pub(crate) use moves::LocalSearch;
pub(crate) use narrow::Narrowed;
pub(crate) use reduce::reduce;

#[cfg(test)]
mod tests;
