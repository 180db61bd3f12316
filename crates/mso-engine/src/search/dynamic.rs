//! The dynamic program for deciding or optimising, in pieces of work between which other methods can
//! have their turn.

use std::sync::Arc;

use super::budgets::BudgetSearch;
use super::instance::Planned;
use super::job::{Job, PlannedJob};
use super::known::{Standing, UNBOUNDED};
use super::optimum::Bounds;
use super::race::{Aim, Race};
use crate::base::{Halt, Optimisation, Result, Stage};
use crate::contract::Weights;
use crate::network::Network;
use crate::record::PricedRecord;
use crate::strategy::{self, MAX_RECORD_STEPS, OVERRUN};

/// A network, and each of its variables' letters.
pub(crate) type LetteredNetwork = (Arc<Network>, Vec<u32>);

pub(super) struct DynamicProgram<'a> {
    phase: Phase<'a>,
    /// The network, unless it is one of the problem's own.
    network: Option<Arc<Network>>,
    aim: Aim<'a>,
    /// The steps that it has had.
    pub(super) spent: f64,
    /// No piece of work is expected to take less, since one has run out of time.
    floor: f64,
}

enum Phase<'a> {
    /// With whether the budgets are left out.
    Racing(Box<Race<'a>>, bool),
    Planned(Arc<Planned>),
    Pricing(Arc<Planned>, Box<BudgetSearch>),
    Refused(Halt),
}

impl<'a> DynamicProgram<'a> {
    /// For a network that the search has made, or else for the problem's own.
    pub(super) fn new(job: &Job<'a>, aim: Aim<'a>, network: Option<Arc<Network>>) -> Result<Self> {
        let (before, mut program) = (
            job.budget.spent(),
            DynamicProgram {
                phase: Phase::Refused(Halt::PartSpent),
                network,
                aim,
                spent: 0.0,
                floor: 0.0,
            },
        );
        program.phase = match job.instance.plans[aim.number()]
            .get()
            .filter(|_| program.network.is_none())
        {
            Some(planned) => Phase::Planned(planned.clone()),
            None => {
                let first =
                    program.network.clone().or_else(|| job.instance.network(true, job.budget).ok());
                let has_budgets = job.budget.uses(Optimisation::Budgets)
                    && first.is_some_and(|first| !first.budgets().is_empty());
                program.race(job, has_budgets)?
            }
        };
        program.spent = (job.budget.spent() - before) as f64;
        Ok(program)
    }

    fn race(&self, job: &Job<'a>, without_budgets: bool) -> Result<Phase<'a>> {
        let changed = |network: Arc<Network>| {
            if without_budgets { Arc::new(network.without_budgets()) } else { network }
        };
        // A record drops no row, so it takes as long as a sum.
        let aim = if without_budgets { Aim::Sum } else { self.aim };
        let race = job.budget.timed(Stage::Plan, || match &self.network {
            Some(network) => {
                Race::of_plans(job.instance, aim, changed(network.clone()), job.budget)
            }
            None => Race::of_wordings(job.instance, aim, true, &changed, job.budget),
        });
        Ok(Phase::Racing(race?.into(), without_budgets))
    }

    /// The steps of its next large piece of work. That is all that is left, unless it prices budgets.
    pub(super) fn forecast(&self) -> f64 {
        self.floor.max(match &self.phase {
            Phase::Racing(race, _)
                if !race.has_tried_all() && race.forecast() < strategy::hopeless_cost(true) =>
            {
                0.0
            }
            Phase::Racing(race, true) => strategy::pricing_steps(race.forecast()),
            Phase::Racing(race, false) => race.forecast(),
            Phase::Planned(planned) if self.network.is_some() => {
                strategy::hedged(planned.steps(), planned.plan.cost)
            }
            Phase::Planned(planned) => planned.steps(),
            Phase::Pricing(_, search) => search.next_steps(),
            Phase::Refused(_) => f64::INFINITY,
        })
    }

    pub(super) fn prices_budgets(&self) -> bool {
        match &self.phase {
            Phase::Planned(planned) | Phase::Pricing(planned, _) => {
                !planned.plan.network.allowances.is_empty()
            }
            _ => false,
        }
    }

    /// The plan that it runs, or else the one that leads.
    pub(super) fn into_plan(self) -> Result<Arc<Planned>> {
        match self.phase {
            Phase::Racing(race, _) => race.into_leader().map(Arc::new),
            Phase::Planned(planned) | Phase::Pricing(planned, _) => Ok(planned),
            Phase::Refused(halt) => Err(halt),
        }
    }

    pub(super) fn refuse(&mut self, halt: Halt) {
        self.phase = Phase::Refused(halt);
    }

    /// Whether it is still looking for a better plan.
    pub(super) fn is_racing(&self) -> bool {
        matches!(self.phase, Phase::Racing(..))
    }

    /// Does one piece of work, of at most so many steps. Without a limit it fails if it is refused.
    pub(super) fn advance(
        &mut self,
        job: &Job<'a>,
        costs: Weights<i64>,
        standing: &mut Standing<LetteredNetwork>,
        steps: Option<f64>,
    ) -> Result<()> {
        let before = job.budget.spent();
        let outcome = match std::mem::replace(&mut self.phase, Phase::Refused(Halt::PartSpent)) {
            Phase::Racing(race, without_budgets) => self.plan(job, race, without_budgets),
            phase => {
                self.phase = phase;
                let turn =
                    job.budget.turn(steps.map_or(u64::MAX, |steps| steps as u64), |budget| {
                        self.run(&Job { budget, ..*job }, costs, standing)
                    });
                self.floor = if matches!(turn, Ok(None)) {
                    steps.unwrap_or(0.0) * OVERRUN / 2.0
                } else {
                    0.0
                };
                turn.map(drop)
            }
        };
        self.spent += (job.budget.spent() - before) as f64;
        match outcome {
            Err(halt) if halt.is_too_large() && self.prices_budgets() => {
                self.phase = self.race(job, false)?
            }
            Err(halt) if halt.is_too_large() && steps.is_some() => {
                self.phase = Phase::Refused(halt)
            }
            other => return other,
        }
        Ok(())
    }

    fn plan(
        &mut self,
        job: &Job<'a>,
        mut race: Box<Race<'a>>,
        without_budgets: bool,
    ) -> Result<()> {
        let is_too_large =
            without_budgets && race.has_tried_all() && race.forecast() > 30.0 * MAX_RECORD_STEPS;
        let goes_on = if is_too_large {
            Ok(false)
        } else {
            job.budget.timed(Stage::Plan, || race.advance(job.budget))
        };
        if !matches!(goes_on, Ok(false)) {
            self.phase = Phase::Racing(race, without_budgets);
            goes_on?;
        } else if without_budgets && race.forecast() > MAX_RECORD_STEPS {
            log::debug!("keeps the budgets in the keys, since a record would be too large");
            self.phase = self.race(job, false)?;
        } else {
            let planned = Arc::new(job.budget.timed(Stage::Plan, || race.finish(job.budget))?);
            if self.network.is_none() && !without_budgets {
                _ = job.instance.plans[self.aim.number()].set(planned.clone());
            }
            self.phase = Phase::Planned(planned);
        }
        Ok(())
    }

    fn run(
        &mut self,
        job: &Job,
        costs: Weights<i64>,
        standing: &mut Standing<LetteredNetwork>,
    ) -> Result<()> {
        let (mut found, planned) = match &self.phase {
            Phase::Planned(planned) | Phase::Pricing(planned, _) => (
                Standing { least: standing.least, ..Standing::new(standing.limit) },
                planned.clone(),
            ),
            Phase::Refused(halt) => return Err(halt.clone()),
            Phase::Racing(..) => unreachable!("a race is run apart"),
        };
        job.planned.set(Some(planned.clone()));
        let job = PlannedJob { job, planned: &planned, plan: &planned.plan };
        let outcome = match &mut self.phase {
            Phase::Pricing(_, search) => search.advance(job.plan, &mut found, job.job.budget),
            _ if job.plan.network.allowances.is_empty() => solve(job, costs, &mut found),
            _ => job.record().and_then(|record| {
                job.job.budget.took_effect(Optimisation::Budgets);
                if !record.has_solution() {
                    found.close();
                    return Ok(());
                }
                let record = PricedRecord::new(record, job.plan, costs, job.job.budget)?;
                self.phase =
                    Phase::Pricing(planned.clone(), BudgetSearch::new(record, job.plan).into());
                Ok(())
            }),
        };
        standing.absorb(found, |letters| (planned.plan.network.clone(), letters));
        outcome
    }
}

/// Runs a plan that has all conditions in its keys.
pub(super) fn solve(
    job: PlannedJob,
    costs: Weights<i64>,
    standing: &mut Standing<Vec<u32>>,
) -> Result<()> {
    let outcome = if costs.is_some() {
        let mut bounds = Bounds::default();
        let outcome =
            bounds.find(job, costs, (standing.limit < UNBOUNDED).then_some(standing.limit));
        bounds.solution.into_iter().for_each(|(cost, letters)| standing.offer(cost, || letters));
        standing.raise(bounds.least.unwrap_or(-UNBOUNDED));
        outcome
    } else {
        let mut bounds = Bounds::<()>::default();
        let outcome = bounds.find(job, None, None);
        bounds.solution.into_iter().for_each(|((), letters)| standing.offer(0, || letters));
        outcome
    };
    outcome.map(|()| standing.close())
}
