//! Looks for a solution of least cost, with bounds from both sides where the work is large.
//!
//! The [relaxation](super::relaxation) gives a lower bound for
//! every row. A *beam* then keeps only the rows that look best by that, which gives a solution. Often
//! the two meet, and otherwise both make the full pass shorter.

use std::cell::Cell;

use super::job::PlannedJob;
use super::passes::Slices;
use super::relaxation::unless_too_large;
use crate::base::{Budget, Optimisation, Result};
use crate::contract::{Best, Outside, Pass, Solution, TableCache, Task, Weights};
use crate::numbers::Cost;
use crate::record::LeastCosts;
use crate::strategy::{beam_width, bounding_steps};

/// What is known of the optimum. Once the search has finished, the solution is optimal.
#[derive(Default)]
pub(crate) struct Bounds<C> {
    pub(crate) solution: Option<Solution<C>>,
    /// No solution costs less.
    pub(crate) least: Option<C>,
}

/// The optimum of the relaxation and the outside of each join, unless even that has no solution.
type Relaxed<C> = Option<(C, Vec<Outside<C>>)>;

impl<C: Cost> Bounds<C> {
    /// Closes in on the optimum among the solutions that cost at most `bound`.
    pub(crate) fn find(
        &mut self,
        job: PlannedJob,
        costs: Weights<C>,
        bound: Option<C>,
    ) -> Result<()> {
        let (plan, budget, is_eager) = (job.plan, job.job.budget, job.job.budget.options.is_eager);
        let may_bound = budget.uses(Optimisation::Bounds)
            && plan.network.has_boundaries()
            && !plan.network.contradictory
            && job.job.slice.fixed().is_empty();
        let mut outside = Vec::new();
        if let Some(steps) = bounding_steps(job.planned.forecast, is_eager).filter(|_| may_bound)
            && let Some(relaxed) = unless_too_large(relax(job, costs, steps), "relaxation")?
        {
            budget.took_effect(Optimisation::Bounds);
            let Some((least, joins)) = relaxed else { return Ok(()) };
            (self.least, outside) = (Some(least), joins);

            let (part, width) = (budget.part(steps), beam_width(steps, plan.joins(), is_eager));
            let mut beam =
                Best::new(plan, budget, costs, bound.as_ref()).guided(&outside, Some(width));
            let cache = &mut TableCache::default();
            let outcome =
                beam.contract(&mut Pass::new(plan, cache, &part), &[], &mut |_, _| Ok(()));
            unless_too_large(outcome, "beam")?;
            self.solution = beam.solution();
            log::debug!("a beam of {width} rows finds a solution: {}", self.solution.is_some());
            if self.solution.as_ref().map(|found| &found.0) == self.least.as_ref() {
                return Ok(());
            }
            // The bounds must not crowd out the tables.
            if !budget.affords_cache(outside.iter().map(Outside::bytes).sum()) {
                outside = Vec::new();
            }
        }
        let bound = self.solution.as_ref().map(|found| &found.0).or(bound.as_ref());
        let new = || Best::new(plan, budget, costs, bound).guided(&outside, None);
        let (best, outcome) = job.run(Slices::AsNeeded, new);
        self.solution = best.solution().or(self.solution.take());
        outcome
    }
}

fn relax<C: Cost>(job: PlannedJob, costs: Weights<C>, steps: u64) -> Result<Relaxed<C>> {
    let found = Cell::new(None);
    let take = |record, budget: &Budget| {
        let least = LeastCosts::new(&record, job.plan, costs, budget)?;
        let outside = least.outside(&record, budget);
        outside.map(|outside| found.set(Some((least.optimum, outside))))
    };
    job.relax(steps, &take).map(|()| found.take())
}
