//! Weights files, and the questions that use them.

mod line;
mod list;
mod read;
mod sites;
mod solutions;
mod sums;

pub use list::Weights;
