//! Stage 4, once for each input: from a network to a [`Plan`], the order in which to contract it.
//!
//! Factors are gathered into *leaves*, and a binary tree joins those into one table. An index is a
//! column of a table from the first leaf that has it until the last, where it *closes*. The tree is
//! chosen for its estimated [cost](cost), and becomes a program for a stack machine. For the
//! [example](crate::network), whose counter is index 4:
//!
//! ```text
//! leaf 0, 4
//! leaf 0, 1
//! join by pattern 0
//! leaf 1, 4
//! leaf 1, 2
//! join by pattern 1
//! join by pattern 2
//! leaf 2, 4
//! join by pattern 3
//! leaf 3
//! join by pattern 4
//! ```
//!
//! Leaves and joins are described by position, as *patterns*, so that those of a long input repeat.
//! Costs and effort are in [steps](crate::base::Budget).

mod anneal;
mod blame;
mod cost;
mod definition;
mod derivation;
mod estimate;
mod fronts;
mod join_pattern;
mod leaves;
mod masks;
mod orders;
mod propagation;
mod schedule;
mod seals;
mod slicing;
mod symmetry;
mod thinning;
mod tree;
mod walk;

pub(crate) use definition::Plan;
pub(crate) use derivation::{Derivation, Guess, Lookup};
pub(crate) use join_pattern::{JoinPattern, UnchangedColumn};
pub(crate) use orders::Effort;
pub(crate) use schedule::{Argument, EquationPlaces, Instruction, Schedule};
pub(crate) use slicing::Demand;
pub(crate) use symmetry::Symmetry;
pub(crate) use thinning::ThinningCache;
pub(crate) use walk::Walk;
