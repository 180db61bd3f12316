//! Runs the binary as a user would.

#![cfg(feature = "cli")]

mod applications;
mod attributes;
mod census;
#[cfg(unix)]
mod docs;
mod documents;
mod export;
mod faults;
mod formulas;
mod given;
mod limits;
mod links;
mod many;
mod models;
mod resume;
mod rings;
mod state_sums;
mod support;
mod tables;
mod topology;
mod watching;
mod weights;
