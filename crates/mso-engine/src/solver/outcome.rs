//! What comes back from a request.

use std::sync::Arc;

use num_bigint::BigUint;
use num_complex::Complex;
use num_rational::BigRational;

use super::marginals::{Marginals, Probabilities};
use super::streams::{Ranked, Samples, Solutions};
use super::witness::{Optimum, Witness};
use crate::base::{Error, Halt, Statistics};
use crate::search::Planned;
use crate::strategy::STEPS_PER_SECOND;

/// The value that a [`Goal`](crate::Goal) asks for.
#[non_exhaustive]
pub enum Answer<E> {
    /// A solution, if there is one.
    Witness(Option<Witness<E>>),
    /// A number of solutions.
    Count(BigUint),
    /// One for each size from 0.
    Counts(Vec<BigUint>),
    /// An exact sum.
    Number(Complex<BigRational>),
    /// The optimum, if there is a solution.
    Optimum(Option<Optimum<E>>),
    /// Every solution.
    Solutions(Solutions<E>),
    /// Every solution, the best first.
    Ranked(Ranked<E>),
    /// Random solutions.
    Samples(Samples<E>),
    /// The weight of the solutions that have each member and label.
    Marginals(Marginals<E, Complex<BigRational>>),
    /// Their share of all solutions.
    Probabilities(Probabilities<E>),
    /// The best value for each size from 0, if a solution has that size.
    Optima(Vec<Option<BigRational>>),
}

/// Why the work on a request stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stop {
    /// It has the answer.
    Finished,
    /// The request's [steps](crate::Request::within_steps) ran out. More would take it further.
    OutOfSteps,
    /// The cancellation hook asked to stop.
    Cancelled,
    /// The work does not fit the memory.
    OutOfMemory,
    /// The work is beyond reach, or past a stated limit.
    TooHard,
    /// The problem, its input or the request makes no sense.
    Invalid,
    /// The incumbent and the bound are within the request's [gap](crate::Request::within_gap).
    WithinGap,
}

/// An answer, or else how far the work came; and what it took.
pub struct Outcome<E> {
    pub(super) answer: Result<Answer<E>, Halt>,
    pub(super) incumbent: Option<Optimum<E>>,
    pub(super) bound: Option<BigRational>,
    pub(super) expense: Expense,
}

/// Statistics that still lack the width, which can take longer to find than a small answer does.
pub(super) struct Expense(pub(super) Statistics, pub(super) Option<Arc<Planned>>);

impl Expense {
    pub(super) fn statistics(&self) -> Statistics {
        let mut statistics = self.0.clone();
        if let Some(planned) = &self.1 {
            statistics.width = Some(planned.plan.width());
            statistics.estimated_seconds = Some(planned.steps() / STEPS_PER_SECOND);
        }
        statistics
    }
}

impl<E> Outcome<E> {
    /// The answer, or the error that stood in its way.
    pub fn into_answer(self) -> Result<Answer<E>, Error> {
        Ok(self.answer?)
    }

    /// Why the work stopped.
    pub fn stop(&self) -> Stop {
        match self.answer {
            Ok(_) => Stop::Finished,
            Err(Halt::OutOfSteps) => Stop::OutOfSteps,
            Err(Halt::Cancelled) => Stop::Cancelled,
            Err(Halt::NearEnough) => Stop::WithinGap,
            Err(Halt::Memory(_)) => Stop::OutOfMemory,
            Err(Halt::TooHard(_) | Halt::PartSpent | Halt::OutOfRange) => Stop::TooHard,
            Err(Halt::Formula(_) | Halt::Input(_)) => Stop::Invalid,
        }
    }

    /// The best solution that a stopped optimisation had found, if any. It is not proved optimal.
    pub fn incumbent(&self) -> Option<&Optimum<E>> {
        self.incumbent.as_ref()
    }

    /// A value that a stopped optimisation had proved no solution to be better than, if any.
    pub fn bound(&self) -> Option<&BigRational> {
        self.bound.as_ref()
    }

    /// What the work took.
    pub fn statistics(&self) -> Statistics {
        self.expense.statistics()
    }
}
