//! Decides or optimises. The dynamic program runs alone if it looks cheap. Otherwise it takes turns with the
//! [search round it](super::around), which gets a share of what the dynamic program is expected to take.

use std::sync::Arc;

use super::around::{Around, flat_form};
use super::dynamic::{DynamicProgram, LetteredNetwork, solve};
use super::instance::Planned;
use super::job::Job;
use super::known::{Standing, UNBOUNDED};
use super::race::Aim;
use crate::base::{Optimisation, Result};
use crate::contract::Weights;
use crate::strategy::{self, OVERRUN};

/// The best solution found with its cost, and a cost that no solution is below.
#[derive(Default)]
pub(crate) struct Finds {
    pub(crate) best: Option<(i64, LetteredNetwork)>,
    pub(crate) least: Option<i64>,
}

/// It is told the two bounds whenever the search has had a turn, and says whether they are near enough.
pub(crate) type Watcher<'w> = &'w dyn Fn(Option<i64>, Option<i64>) -> bool;

impl Standing<LetteredNetwork> {
    fn bounds(&self) -> (Option<i64>, Option<i64>) {
        let least = self.least.min(self.limit + 1);
        (self.best.as_ref().map(|best| best.0), (least.abs() < UNBOUNDED / 2).then_some(least))
    }
}

impl<'a> Job<'a> {
    /// Looks for a best solution that costs at most `bound`. Without costs, any solution is one. If it
    /// succeeds, the solution is optimal, and is missing only if there is none.
    pub(crate) fn best(
        &self,
        costs: Weights<'a, i64>,
        bound: Option<i64>,
        watcher: Watcher,
    ) -> (Finds, Result<()>) {
        let mut standing = Standing::new(bound.unwrap_or(UNBOUNDED));
        standing.raise(if costs.is_none() { 0 } else { -UNBOUNDED });
        let aim = bound.map_or(Aim::Optimum, |bound| Aim::Within(costs, bound));
        let outcome = if self.slice.fixed().is_empty() {
            DynamicProgram::new(self, aim, None).and_then(|mut program| {
                let outcome = self.take_turns(&mut program, costs, &mut standing, watcher);
                // The search has run many plans, but this is the one that tells of the problem.
                program.into_plan().into_iter().for_each(|planned| self.planned.set(Some(planned)));
                outcome
            })
        } else {
            self.plan(aim).and_then(|job| {
                let mut found = Standing::new(standing.limit);
                let outcome = solve(job, costs, &mut found);
                standing.absorb(found, |letters| (job.plan.network.clone(), letters));
                outcome
            })
        };
        (Finds { least: standing.bounds().1, best: standing.best }, outcome)
    }

    /// The plan for deciding or optimising, and whether a search would start before it has run.
    pub(crate) fn plan_for_best(&self) -> Result<(Arc<Planned>, bool)> {
        if !self.slice.fixed().is_empty() {
            return Ok((self.plan(Aim::Optimum)?.planned.clone(), false));
        }
        let mut program = DynamicProgram::new(self, Aim::Optimum, None)?;
        while program.is_racing() {
            program.advance(self, None, &mut Standing::new(UNBOUNDED), None)?;
        }
        let is_due = strategy::is_due(
            program.spent,
            program.forecast(),
            false,
            0.0,
            self.instance.structure.element_count(),
        );
        let searches =
            !is_due && self.budget.uses(Optimisation::Search) && flat_form(self, None)?.is_some();
        Ok((program.into_plan()?, searches))
    }

    fn take_turns(
        &self,
        program: &mut DynamicProgram<'a>,
        costs: Weights<i64>,
        standing: &mut Standing<LetteredNetwork>,
        watcher: Watcher,
    ) -> Result<()> {
        let (options, elements) = (self.budget.options, self.instance.structure.element_count());
        // The search is absent until it is needed, and then absent again if it cannot be had.
        let (mut around, mut searched) =
            ((!self.budget.uses(Optimisation::Search)).then_some(None), 0.0);
        while !standing.is_closed() {
            let (forecast, before) = (program.forecast(), self.budget.spent());
            let is_alone = matches!(around, Some(None)) || searched > options.search_steps() as f64;
            let is_due =
                strategy::is_due(program.spent, forecast, program.is_racing(), searched, elements)
                    && !((options.is_eager || self.start.is_some())
                        && searched < strategy::EARLY_SEARCH_STEPS);
            if is_alone || is_due {
                let is_trifling =
                    !strategy::is_worth_racing(forecast, elements) && !program.prices_budgets();
                let steps = (!is_alone && !is_trifling)
                    .then(|| OVERRUN * forecast.max(searched).max(strategy::head_start(elements)));
                match program.advance(self, costs, standing, steps) {
                    Err(halt) if halt.is_too_large() && !is_alone => program.refuse(halt),
                    other => other?,
                }
                continue;
            }
            match &mut around {
                Some(Some(around)) => Around::advance(around, self, standing, searched, forecast)?,
                _ => around = Some(Around::new(self, costs, standing)?),
            }
            searched += (self.budget.spent() - before + 1000) as f64;
            let (best, least) = standing.bounds();
            if matches!(around, Some(Some(_))) && !standing.is_closed() && watcher(best, least) {
                return Err(crate::base::Halt::NearEnough);
            }
        }
        Ok(())
    }
}
