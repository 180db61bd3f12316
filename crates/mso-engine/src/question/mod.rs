//! Each question, put in terms of sums, optima and records.
//!
//! Elements are numbers here and solutions are letters, so nothing depends on the caller's types and
//! all of it is compiled once.

mod chances;
mod evaluate;
mod objective;
mod optimise;
mod parts;

pub(crate) use chances::{exact_marginals, float_marginals, optimal_sampler, sampler};
pub use evaluate::Mode;
pub(crate) use evaluate::{count, count_by_size, evaluate, evaluate_exactly};
pub(crate) use optimise::{NextBest, Valued, count_optima, decide, optimise, ranking};
pub(crate) use parts::labelled;
