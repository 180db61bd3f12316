//! Runs a plan to its end: in slices if memory asks for that, and only while the end is in reach.

use std::cell::Cell;

use super::forecast::Forecast;
use super::instance::Planned;
use super::job::Job;
use crate::base::{Budget, Halt, Result};
use crate::contract::{Fixed, Pass, TableCache, Task};
use crate::plan::{Demand, Instruction, Plan};
use crate::record::{Record, Recorder};
use crate::strategy::{
    self, CHEAP_SLICING, COMFORTABLE_BYTES, DOUBTED_JOIN_STEPS, DOUBTED_STEPS, MIN_FORECAST_COST,
    MIN_PROGRESS, PEAK_TABLES, hopeless_cost,
};

/// Whether the engine may cut a job into slices of its own.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slices {
    AsNeeded,
    Never,
}

/// Contracts a plan with a `new` task. After a failure, the task has the slices that were finished.
pub(super) fn run<T: Task>(
    job: &Job,
    planned: &Planned,
    slices: Slices,
    new: impl Fn() -> T,
) -> (T, Result<()>) {
    if planned.plan.network.contradictory {
        return (new(), Ok(()));
    }
    let cache = &mut job.instance.programs.caches(job.budget).contract;
    // The states that earlier inputs left take memory and save work, so they could change how this
    // one is sliced, or whether it is refused. A pass that comes to either question starts afresh,
    // and so does one whose steps are limited.
    if cache.is_warm() && !planned.plan.is_stateless() && !job.budget.is_limited() {
        let (mut task, mut budget) = (new(), job.budget.part(u64::MAX));
        budget.is_warm = true;
        match in_slices(
            job,
            planned,
            Slices::Never,
            &mut task,
            Pass::new(&planned.plan, cache, &budget),
        ) {
            Err(halt) if halt.is_too_large() => {
                log::debug!("starts again without the states of earlier inputs")
            }
            outcome => return (task, outcome),
        }
        *cache = TableCache::default();
    } else if job.budget.is_limited() {
        *cache = TableCache::default();
    }
    let mut task = new();
    let outcome = cold(job, planned, slices, &mut task, cache);
    (task, outcome)
}

/// The record of a plan as a whole.
pub(crate) fn record(job: &Job, planned: &Planned) -> Result<Record> {
    let made = Cell::new(Record::default());
    let take = |record, _: &Budget| {
        made.set(record);
        Ok(())
    };
    run(job, planned, Slices::Never, || Recorder::new(&take)).1.map(|()| made.take())
}

/// Gives `take` the records of some slices that share out the solutions.
pub(crate) fn for_each_record(
    job: &Job,
    planned: &Planned,
    take: &dyn Fn(Record, &Budget) -> Result<()>,
) -> Result<()> {
    run(job, planned, Slices::AsNeeded, || Recorder::new(take)).1
}

/// Runs a task that owes nothing to earlier inputs, and words a refusal.
fn cold(
    job: &Job,
    planned: &Planned,
    slices: Slices,
    task: &mut dyn Task,
    cache: &mut TableCache,
) -> Result<()> {
    let (plan, budget) = (&planned.plan, job.budget.part(u64::MAX));
    // Only the estimates of stateless networks are good enough to act on in advance.
    let is_hopeless = plan.is_stateless() && plan.cost > hopeless_cost(true);
    let is_too_large =
        slices == Slices::AsNeeded && first_depth(plan, &budget, task.row_bytes()).is_none();
    let outcome = if is_hopeless || is_too_large {
        log::debug!(
            "doubts that the work can be done, and tries whether the tables are sparser than estimated"
        );
        *cache = TableCache::default();
        doubted(task, Pass::new(plan, cache, &budget), job.slice.fixed(), is_hopeless)
    } else {
        in_slices(job, planned, slices, task, Pass::new(plan, cache, &budget))
    };
    let explained = |cause: &str| format!("{cause}: {}", plan.summary(planned.forecast));
    outcome.map_err(|halt| match halt {
        _ if is_hopeless && halt.is_too_large() => {
            Halt::TooHard(explained("the work is beyond reach"))
        }
        Halt::PartSpent if is_too_large => Halt::Memory(explained(&budget.options.exhausted())),
        Halt::PartSpent => Halt::TooHard(explained("the work is beyond reach")),
        Halt::Memory(cause) => Halt::Memory(explained(&cause)),
        other => other,
    })
}

/// Gives up at the first long join, or at a large table that bears out a hopeless estimate.
fn doubted(task: &mut dyn Task, mut pass: Pass, fixed: &Fixed, is_hopeless: bool) -> Result<()> {
    let budget = pass.budget;
    budget.limit(DOUBTED_JOIN_STEPS);
    let mut observer = |instruction, rows| match instruction {
        Instruction::Join { log_rows, .. }
            if is_hopeless && strategy::confirms_estimate(rows, log_rows) =>
        {
            Err(Halt::PartSpent)
        }
        _ => {
            budget.limit(budget.spent() + DOUBTED_JOIN_STEPS);
            Ok(())
        }
    };
    task.contract(&mut pass, fixed, &mut observer).map(drop)
}

/// Runs the slices one after another, and splits again any that does not fit.
fn in_slices(
    job: &Job,
    planned: &Planned,
    slices: Slices,
    task: &mut dyn Task,
    mut pass: Pass,
) -> Result<()> {
    let (plan, budget, may_slice) = (pass.plan, pass.budget, slices == Slices::AsNeeded);
    let first_depth =
        may_slice.then(|| first_depth(plan, budget, task.row_bytes())).flatten().unwrap_or(0);
    if first_depth > 0 {
        log::debug!("slices on {first_depth} variables, to save memory");
    }
    // Each has its part of the whole work.
    let (mut waiting, mut done) = (vec![(job.slice.fixed().to_vec(), 1.0)], 0.0);
    while let Some((fixed, part)) = waiting.pop() {
        let depth = fixed.len() - job.slice.fixed().len();
        if depth >= first_depth {
            let report = |fraction: f64| budget.options.report(done + part * fraction);
            match watched(task, &mut pass, &fixed, planned.forecast, &report) {
                Err(Halt::Memory(_)) if may_slice && is_worth_slicing(plan, depth + 1) => {
                    log::debug!("splits a slice of {depth} variables that does not fit");
                }
                Ok(true) => {
                    done += part;
                    continue;
                }
                outcome => return outcome.map(drop),
            }
        }
        let variable = plan.slicing().variables[depth];
        let letters = plan.network.domain(variable).letters();
        let narrowed =
            |letter| ([&fixed[..], &[(variable, letter)]].concat(), part / f64::from(letters));
        waiting.extend((0..letters).rev().map(narrowed));
    }
    Ok(())
}

/// Runs one slice and reports its progress. With states, that goes by a forecast, and the slice is
/// given up if the forecast stays beyond reach.
fn watched(
    task: &mut dyn Task,
    pass: &mut Pass,
    fixed: &Fixed,
    expected: f64,
    report: &dyn Fn(f64),
) -> Result<bool> {
    let (plan, budget, mut fraction, mut reported) = (pass.plan, pass.budget, 0.0, 0.0);
    let needs_forecast = !plan.is_stateless() && expected > MIN_FORECAST_COST;
    let mut forecast = needs_forecast.then(|| Box::new(Forecast::new(plan, budget)));
    task.contract(pass, fixed, &mut |instruction, _| {
        if let Some(forecast) = &mut forecast {
            forecast.advance();
            if let Some([done, rest]) = forecast.look() {
                fraction = done / (done + rest).max(1.0);
                budget.limit(if strategy::is_beyond_reach(plan.cost, rest) {
                    DOUBTED_STEPS
                } else {
                    u64::MAX
                });
            }
        } else if let Instruction::Join { cost, .. } = instruction {
            fraction += f64::from(cost) / plan.cost;
        }
        if fraction > reported + MIN_PROGRESS {
            reported = fraction;
            report(fraction);
        }
        Ok(())
    })
}

/// How many variables to fix from the start, or `None` if no number of them is enough.
fn first_depth(plan: &Plan, budget: &Budget, row_bytes: usize) -> Option<usize> {
    let bytes = |rows: f64| rows * row_bytes as f64;
    let most = bytes(PEAK_TABLES * plan.max_rows());
    if !plan.is_stateless() || most <= COMFORTABLE_BYTES && budget.affords(most) {
        return Some(0);
    }
    let demands = &plan.slicing().demands;
    let fitting = demands.iter().position(|demand| budget.affords(bytes(demand.peak_rows)))?;
    let is_gain = |pair: &&[Demand]| {
        bytes(pair[0].peak_rows) > COMFORTABLE_BYTES && pair[1].cost <= CHEAP_SLICING * pair[0].cost
    };
    let voluntary = demands[fitting..].windows(2).take_while(is_gain).count();
    (fitting == 0 || is_worth_slicing(plan, fitting)).then_some(fitting + voluntary)
}

fn is_worth_slicing(plan: &Plan, depth: usize) -> bool {
    let demands = &plan.slicing().demands;
    let limit = strategy::max_sliced_cost(demands[0].cost).min(hopeless_cost(plan.is_stateless()));
    demands.get(depth).is_some_and(|demand| demand.cost <= limit)
}
