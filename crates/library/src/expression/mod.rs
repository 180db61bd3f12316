//! Weights such as `exp(-0.3*[J])` or `-A^2-A^-2`.

mod parse;
mod syntax;
mod value;

pub(crate) use syntax::{Expression, RESERVED};
pub(crate) use value::{Meanings, WeightValue};
