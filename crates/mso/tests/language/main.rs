//! Tests of the language through its public API.

mod building;
mod errors;
mod expansion;
mod generator;
mod given;
mod groups;
mod limits;
mod meaning;
mod pitfalls;
mod reference;
mod shorthands;
mod support;
mod text;
