//! Looks for a solution of least cost, with bounds from both sides where the work is large.
//!
//! The *relaxation* is the same plan without any state but the counters. It gives a lower bound for
//! every row. A *beam* then keeps only the rows that look best by that, which gives a solution. Often
//! the two meet, and otherwise both make the full pass shorter.

use std::cell::Cell;

use super::forecast::Forecast;
use super::instance::Planned;
use super::job::Job;
use super::passes::{Slices, run};
use crate::base::{Budget, Halt, Optimisation, Result};
use crate::contract::{Best, Outside, Pass, Solution, TableCache, Task, Weights};
use crate::numbers::Cost;
use crate::plan::Plan;
use crate::record::{LeastCosts, Recorder};
use crate::strategy::{beam_width, bounding_steps, will_overrun};

/// What is known of the optimum. Once the search has finished, the solution is optimal.
pub(crate) struct Bounds<C> {
    pub(crate) solution: Option<Solution<C>>,
    /// No solution costs less.
    pub(crate) least: Option<C>,
}

/// Only solutions that cost at most `bound` count. What is known is also given after a failure.
pub(crate) fn optimum<C: Cost>(
    job: &Job,
    planned: &Planned,
    costs: Weights<C>,
    bound: Option<C>,
) -> (Bounds<C>, Result<()>) {
    let mut known = Bounds { solution: None, least: None };
    let outcome = narrow(&mut known, job, planned, costs, bound);
    (known, outcome)
}

fn narrow<C: Cost>(
    known: &mut Bounds<C>,
    job: &Job,
    planned: &Planned,
    costs: Weights<C>,
    bound: Option<C>,
) -> Result<()> {
    let (plan, budget, is_eager) = (&planned.plan, job.budget, job.budget.options.is_eager);
    let may_bound = budget.uses(Optimisation::Bounds)
        && plan.network.has_boundaries()
        && !plan.network.contradictory
        && job.slice.fixed().is_empty();
    let mut outside = Vec::new();
    if let Some(steps) = bounding_steps(planned.forecast, is_eager).filter(|_| may_bound)
        && let Some(relaxed) = unless_too_large(relax(plan, costs, steps, budget), "relaxation")?
    {
        budget.took_effect(Optimisation::Bounds);
        let Some((least, joins)) = relaxed else { return Ok(()) };
        (known.least, outside) = (Some(least), joins);

        let (part, width) = (budget.part(steps), beam_width(steps, plan.joins(), is_eager));
        let mut beam = Best::new(plan, budget, costs, bound.as_ref()).guided(&outside, Some(width));
        let outcome = beam.contract(
            &mut Pass::new(plan, &mut TableCache::default(), &part),
            &[],
            &mut |_, _| Ok(()),
        );
        unless_too_large(outcome, "beam")?;
        known.solution = beam.solution();
        log::debug!("a beam of {width} rows finds a solution: {}", known.solution.is_some());
        if known.solution.as_ref().map(|found| &found.0) == known.least.as_ref() {
            return Ok(());
        }
        // The bounds must not crowd out the tables.
        if !budget.affords_cache(outside.iter().map(Outside::bytes).sum()) {
            outside = Vec::new();
        }
    }
    let bound = known.solution.as_ref().map(|found| &found.0).or(bound.as_ref());
    let new = || Best::new(plan, budget, costs, bound).guided(&outside, None);
    let (best, outcome) = run(job, planned, Slices::AsNeeded, new);
    known.solution = best.solution().or(known.solution.take());
    outcome
}

fn unless_too_large<T>(outcome: Result<T>, what: &str) -> Result<Option<T>> {
    match outcome {
        Err(halt) if halt.is_too_large() => {
            Ok(None).inspect(|_| log::debug!("gives up the {what}"))
        }
        outcome => outcome.map(Some),
    }
}

/// The optimum of the relaxation and the outside of each join, unless even that has no solution.
type Relaxed<C> = Option<(C, Vec<Outside<C>>)>;

/// It is of no use unless it ends within `steps`, so it stops as soon as that looks unlikely.
fn relax<C: Cost>(
    plan: &Plan,
    costs: Weights<C>,
    steps: u64,
    budget: &Budget,
) -> Result<Relaxed<C>> {
    let (part, mut cache, found) = (budget.part(steps), TableCache::default(), Cell::new(None));
    let take = |record, budget: &Budget| {
        let least = LeastCosts::new(&record, plan, costs, budget)?;
        least
            .outside(&record, budget)
            .map(|outside| found.set(Some((least.optimum.clone(), outside))))
    };
    let (mut pass, mut forecast) = (Pass::new(plan, &mut cache, &part), Forecast::new(plan, &part));
    pass.is_relaxed = true;
    Recorder::new(&take).contract(&mut pass, &[], &mut |_, _| {
        forecast.advance();
        let is_late = forecast.look().is_some_and(|outlook| will_overrun(outlook, steps));
        if is_late { Err(Halt::PartSpent) } else { Ok(()) }
    })?;
    Ok(found.take())
}
