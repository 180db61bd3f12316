//! Monadic second-order logic: syntax, sorts, structures and evaluation by definition.
//!
//! A [`Problem`] is a formula with its definitions, tables, free variables and objective. It is
//! parsed from text or built in Rust, checked against a [`Vocabulary`], and interpreted in a
//! [`Structure`]. Printing gives text that parses back to an equal problem.
//!
//! ```
//! use mso::{Problem, Relation, Sort, Structure, Symbol, Vocabulary, by_definition};
//!
//! let dominating: Problem = "
//!     free D: set node;
//!     forall v: node. v in D or exists w: node. adj(v, w) and w in D"
//!     .parse()?;
//! dominating.check(Vocabulary::Graph)?;
//!
//! // A path with three nodes and two arcs.
//! let mut path = Structure::new(Vocabulary::Graph, &[3, 2])?;
//! let adjacent = Relation::new(Symbol::Adjacent(None), vec![Sort::Node, Sort::Node]);
//! path.insert(adjacent, vec![0, 1, 1, 0, 1, 2, 2, 1])?;
//!
//! assert_eq!(by_definition::solutions(&dominating, &path).len(), 5);
//! # Ok::<(), mso::Error>(())
//! ```

mod arithmetic;
pub mod build;
pub mod by_definition;
mod check;
mod error;
mod expand;
mod group;
pub mod limits;
#[doc(hidden)]
pub mod linear;
mod link_word;
mod numbers;
mod objective;
mod parse;
mod pitfalls;
mod print;
mod problem;
#[cfg(feature = "random")]
pub mod random;
mod shorthand;
mod structure;
mod syntax;
mod table;

pub use error::Error;
pub use expand::expand;
pub use group::{Group, Word};
pub use link_word::LinkWord;
pub use objective::{Direction, Objective, Total};
pub use problem::{Definition, Problem, Weighing};
pub use shorthand::Shorthand;
pub use structure::{Relation, Structure, Value, Vocabulary};
pub use syntax::{
    Binder, Form, Formula, Kind, Label, Name, Placement, Quantity, Sort, Span, Step, Symbol,
    Variable,
};
pub use table::Table;
