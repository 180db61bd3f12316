//! Budgets, which count steps and not time so that a search repeats.

use mso_engine::{Answer, BigInt, Goal, Optimum, Options, Request, Solver, Stop};

use crate::error::Result;

/// The bounds are what a cancelled run reports, so this many steps are spent on them even then.
const GRACE: usize = 1 << 20;

pub(super) struct Effort<'a> {
    options: &'a Options,
    limit: usize,
    spent: usize,
}

impl<'a> Effort<'a> {
    pub(super) fn new(limit: usize, options: &'a Options) -> Self {
        Effort { options, limit, spent: 0 }
    }

    /// `None` once the budget is used up, or the run is cancelled.
    #[must_use]
    pub(super) fn spend(&mut self, steps: usize) -> Option<()> {
        self.spent = self.spent.saturating_add(steps);
        let is_cancelled = self.spent > GRACE && self.options.is_cancelled();
        (self.spent <= self.limit && !is_cancelled).then_some(())
    }
}

/// The optimum if it is at least as good as `bound`, as for [`Solver::optimise_within`]. The outer
/// `None` says that the engine was cancelled, or needs more `steps`.
pub(super) fn optimum_within<E: Clone + Ord>(
    solver: &Solver<E>,
    bound: BigInt,
    steps: u64,
) -> Result<Option<Option<Optimum<E>>>> {
    let request = Request::new(Goal::Optimise).at_least_as_good_as(bound.into());
    let outcome = solver.answer(&request.within_steps(steps));
    if matches!(outcome.stop(), Stop::OutOfSteps | Stop::Cancelled) {
        return Ok(None);
    }
    match outcome.into_answer()? {
        Answer::Optimum(optimum) => Ok(Some(optimum)),
        _ => unreachable!("that was the goal"),
    }
}
