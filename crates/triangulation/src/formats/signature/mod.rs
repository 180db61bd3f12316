//! Isomorphism signatures.

mod canonical;
mod decode;
mod digits;
mod encode;
mod suffix;

pub use suffix::read_suffixed_signature;
