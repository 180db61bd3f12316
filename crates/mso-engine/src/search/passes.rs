//! Runs a plan to its end: in slices if memory asks for that, and only while the end is in reach.

use std::cell::Cell;

use super::forecast::Forecast;
use super::job::PlannedJob;
use crate::base::{Budget, Halt, Result};
use crate::contract::{Fixed, Pass, StillToSpend, TableCache, Task};
use crate::plan::{Demand, Instruction, Plan};
use crate::record::{Record, Recorder, TakeRecord};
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

impl PlannedJob<'_> {
    /// Contracts the plan with a `new` task. After a failure, that has the slices that were finished.
    pub(super) fn run<T: Task>(self, slices: Slices, new: impl Fn() -> T) -> (T, Result<()>) {
        let (PlannedJob { job, plan, .. }, mut task) = (self, new());
        if plan.network.contradictory {
            return (task, Ok(()));
        }
        let budgets = match self.still_to_spend() {
            Ok(budgets) => budgets,
            Err(halt) => return (task, Err(halt)),
        };
        let cache = &mut job.instance.programs.caches(job.budget).contract;
        // The states that earlier inputs left take memory and save work, so they could change how this
        // one is sliced, or whether it is refused. A pass that comes to either question starts afresh,
        // and so does one whose steps are limited.
        if job.budget.is_limited() {
            *cache = TableCache::default();
        } else if cache.is_warm() && !plan.is_stateless() {
            let mut budget = job.budget.part(u64::MAX);
            budget.is_warm = true;
            let outcome =
                self.in_slices(&mut task, Pass::new(plan, cache, &budget).within(&budgets), None);
            if !outcome.as_ref().is_err_and(Halt::is_too_large) {
                return (task, outcome);
            }
            log::debug!("starts again without the states of earlier inputs");
            (task, *cache) = (new(), TableCache::default());
        }
        let outcome = self.cold(slices, &mut task, cache, &budgets);
        (task, outcome)
    }

    /// The record of the plan as a whole.
    pub(crate) fn record(self) -> Result<Record> {
        let made = Cell::new(Record::default());
        let take = |record, _: &Budget| Ok(_ = made.replace(record));
        self.run(Slices::Never, || Recorder::new(&take)).1.map(|()| made.take())
    }

    /// Gives `take` the records of some slices that share out the solutions.
    pub(crate) fn for_each_record(self, take: TakeRecord) -> Result<()> {
        self.run(Slices::AsNeeded, || Recorder::new(take)).1
    }

    /// Runs a task that owes nothing to earlier inputs, and words a refusal.
    fn cold(
        self,
        slices: Slices,
        task: &mut dyn Task,
        cache: &mut TableCache,
        budgets: &[StillToSpend],
    ) -> Result<()> {
        let (plan, budget) = (self.plan, self.job.budget.part(u64::MAX));
        // Only the estimates of stateless networks are good enough to act on in advance.
        let is_hopeless = plan.is_stateless() && plan.cost > hopeless_cost(true);
        let depth =
            (slices == Slices::AsNeeded).then(|| first_depth(plan, &budget, task.row_bytes()));
        let outcome = if is_hopeless || depth == Some(None) {
            log::debug!("goes on only if the tables are sparser than estimated");
            *cache = TableCache::default();
            doubted(task, Pass::new(plan, cache, &budget), self.job.slice.fixed(), is_hopeless)
        } else {
            self.in_slices(task, Pass::new(plan, cache, &budget).within(budgets), depth.flatten())
        };
        let explained = |cause: &str| {
            format!("{cause}: {}", plan.summary(self.planned.forecast, self.job.budget.options))
        };
        let beyond_reach = || Halt::TooHard(explained("the work is beyond reach"));
        outcome.map_err(|halt| match halt {
            _ if is_hopeless && halt.is_too_large() => beyond_reach(),
            Halt::PartSpent if depth != Some(None) => beyond_reach(),
            Halt::PartSpent => Halt::Memory(explained(&budget.options.exhausted())),
            Halt::Memory(cause) => Halt::Memory(explained(&cause)),
            other => other,
        })
    }

    /// Runs one slice after another. If there is a `depth`, so many more variables are fixed in each,
    /// and one that does not fit is split again.
    fn in_slices(self, task: &mut dyn Task, mut pass: Pass, depth: Option<usize>) -> Result<()> {
        let (plan, given) = (self.plan, self.job.slice.fixed());
        // Each has its part of the whole work.
        let (mut waiting, mut done) = (vec![(given.to_vec(), 1.0)], 0.0);
        while let Some((fixed, part)) = waiting.pop() {
            let own = fixed.len() - given.len();
            if own >= depth.unwrap_or(0) {
                match self.watched(task, &mut pass, (&fixed, done..done + part)) {
                    Err(Halt::Memory(_)) if depth.is_some() && is_worth_slicing(plan, own + 1) => {}
                    Ok(true) => {
                        done += part;
                        continue;
                    }
                    outcome => return outcome.map(drop),
                }
            }
            let variable = plan.slicing().variables[own];
            log::debug!("splits a slice on variable {variable}, to save memory");
            let letters = plan.network.domain(variable).letters();
            let narrowed = |letter| [&fixed[..], &[(variable, letter)]].concat();
            waiting
                .extend((0..letters).rev().map(|each| (narrowed(each), part / f64::from(letters))));
        }
        Ok(())
    }

    /// Runs one slice, and reports its progress within its `span` of the whole. With states, that
    /// goes by a forecast, and the slice is given up if the forecast stays beyond reach.
    fn watched(
        self,
        task: &mut dyn Task,
        pass: &mut Pass,
        (fixed, span): SliceSpan,
    ) -> Result<bool> {
        let (plan, budget, mut fraction, mut reported) = (self.plan, pass.budget, 0.0, 0.0);
        let needs_forecast = !plan.is_stateless() && self.planned.forecast > MIN_FORECAST_COST;
        let mut forecast = needs_forecast.then(|| Box::new(Forecast::new(plan, budget)));
        task.contract(pass, fixed, &mut |instruction, _| {
            if let Some(forecast) = &mut forecast {
                if let Some([done, rest]) = forecast.advance() {
                    fraction = done / (done + rest).max(1.0);
                    let is_beyond_reach = strategy::is_beyond_reach(plan.cost, rest);
                    budget.limit(if is_beyond_reach { DOUBTED_STEPS } else { u64::MAX });
                }
            } else if let Instruction::Join { cost, .. } = instruction {
                fraction += f64::from(cost) / plan.cost;
            }
            if fraction > reported + MIN_PROGRESS {
                reported = fraction;
                budget.options.report(span.start + (span.end - span.start) * fraction);
            }
            Ok(())
        })
    }
}

/// What a slice fixes, and its span of the whole work.
type SliceSpan<'a> = (&'a Fixed, std::ops::Range<f64>);

/// Gives up at the first long join, or at a large table that bears out a hopeless estimate.
fn doubted(task: &mut dyn Task, mut pass: Pass, fixed: &Fixed, is_hopeless: bool) -> Result<()> {
    let budget = pass.budget;
    budget.limit(DOUBTED_JOIN_STEPS);
    let mut observer = |instruction, rows| {
        budget.limit(budget.spent() + DOUBTED_JOIN_STEPS);
        let Instruction::Join { log_rows, .. } = instruction else { return Ok(()) };
        let is_borne_out = is_hopeless && strategy::confirms_estimate(rows, log_rows);
        if is_borne_out { Err(Halt::PartSpent) } else { Ok(()) }
    };
    task.contract(&mut pass, fixed, &mut observer).map(drop)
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
