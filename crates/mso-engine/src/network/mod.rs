//! Stage 3, once for each input: from a database to a [`Network`] of small factors that together
//! say what the formula says.
//!
//! An *index* is something that factors share: a variable, a [state](crate::states), or a boundary
//! element of a state. A variable stands for one element in a group of sets, and each of its
//! values, a *letter*, gives that element a label in every one of them. Most indices have a
//! *home*, the element that they belong to, and the planner keeps those of one home together.
//!
//! The [example](crate::compile) gives each node a variable with the letters "out" and "in". For
//! the ends of the path, the clause reads two variables and becomes a table. For node 1 it reads
//! three, and a table would tie nodes 0 and 2 together, so it becomes a counter at home at 1:
//!
//! ```text
//! Constraint [0, 1, 1, 1] on 0, 1
//! Increment [0, 1] on 0, 4
//! Increment [0, 1] on 1, 4
//! Increment [0, 1] on 2, 4
//! Constraint [0, 1, 1, 1] on 1, 2
//! ```

mod amounts;
mod assemble;
mod budgets;
mod cache;
mod circuit;
mod clauses;
mod components;
mod counters;
mod definition;
mod domain;
mod equations;
mod flatten;
mod function;
mod ground;
mod law;
mod monotone;
mod parity;
mod paths;
mod scenes;
mod tables;
mod totals;
mod unite;
mod variables;

pub(crate) use assemble::Assembler;
pub(crate) use cache::NetworkCache;
pub(crate) use clauses::build;
pub(crate) use definition::{Factor, Method, Network, Role};
pub(crate) use domain::{Alphabet, Domain};
pub(crate) use equations::Equations;
pub(crate) use flatten::flatten;
pub(crate) use function::Function;
pub(crate) use law::{GroupLaw, LawFactor, too_many_cells};
pub(crate) use scenes::StoredScene;
