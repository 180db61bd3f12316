//! All policy: which plan to run, in which passes and slices, in which numbers, and when to give up.
//!
//! The stages below do what they are told, and report their work to the
//! [budget](crate::base::Budget). Each choice made here is logged, and its thresholds are in
//! [`strategy`](crate::strategy).

mod around;
mod budgets;
mod derivations;
mod dynamic;
mod forecast;
mod instance;
mod job;
mod known;
mod methods;
mod nearness;
mod optimum;
mod passes;
mod programs;
mod race;
mod regions;
mod relaxation;
mod repeated;
mod slice;
mod sums;
mod turns;

pub(crate) use derivations::Conjugates;
pub(crate) use instance::{Derived, Instance, Planned};
pub(crate) use job::Job;
pub(crate) use optimum::Bounds;
pub(crate) use programs::Programs;
pub(crate) use race::Aim;
pub(crate) use repeated::{RepeatedSum, Substitutions, prime_passes};
pub use slice::Slice;
