//! Each question, put in terms of sums, optima and records. They are methods of a
//! [`Job`](crate::search::Job).
//!
//! Elements are numbers here and solutions are letters, so nothing depends on the caller's types and
//! all of it is compiled once.

mod chances;
mod evaluate;
mod factors;
mod floats;
mod measured;
mod objective;
mod optimise;
mod parts;
mod points;
mod polynomial;

pub use evaluate::Mode;
pub(crate) use optimise::{NextBest, Progress, Valued};
pub(crate) use polynomial::PolynomialWeights;
