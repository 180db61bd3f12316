//! The file formats of Regina, SnapPy, GAP and polymake.

mod scanner;
mod signature;
mod source;
mod walk;

pub use source::read_source;
