//! The public face of the engine: a problem on one structure, requests to it, and their outcomes.

mod answer;
mod compiled;
mod explain;
mod given;
mod marginals;
mod outcome;
mod posed;
mod request;
mod rings;
mod shorthands;
mod streams;
mod witness;

pub use compiled::Compiled;
pub use explain::{Explanation, Question};
pub use given::{Exact, Given};
pub use marginals::{Marginals, Probabilities};
pub use outcome::{Answer, Outcome, Stop};
pub use posed::Solver;
pub use request::{Goal, Request, Site};
pub use rings::PolynomialSum;
pub use streams::{Ranked, Samples, Solutions};
pub use witness::{Optimum, Witness};
