//! Isomorphism signatures.

mod decode;
mod digits;
