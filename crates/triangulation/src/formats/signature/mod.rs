//! Isomorphism signatures.

mod canonical;
mod census;
mod decode;
mod digits;
mod encode;
mod suffix;

pub use census::{read_census_angles, write_census_string};
pub use suffix::{is_mirrored_by_decoration, read_suffixed_signature};
