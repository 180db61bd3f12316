//! The *relaxation* of a plan is the same plan without any state but the counters. Its rows bound what
//! the rest of the input can do for the real ones.

use std::cell::RefCell;

use super::forecast::Forecast;
use super::job::PlannedJob;
use crate::base::{Budget, Halt, Optimisation, Result};
use crate::contract::{Leaf, Pass, StillToSpend, TableCache, Task};
use crate::record::{LeastCosts, Record, Recorder, TakeRecord};
use crate::strategy::{budget_bounding_steps, will_overrun};

pub(super) fn unless_too_large<T>(outcome: Result<T>, what: &str) -> Result<Option<T>> {
    if outcome.as_ref().is_err_and(Halt::is_too_large) {
        log::debug!("gives up the {what}");
        return Ok(None);
    }
    outcome.map(Some)
}

impl PlannedJob<'_> {
    /// Hands on the record of the relaxation, if it has a solution. That is of no use unless it ends
    /// within `steps`, so it stops as soon as that looks unlikely.
    pub(super) fn relax(self, steps: u64, take: TakeRecord) -> Result<()> {
        let part = self.job.budget.part(steps);
        let (mut cache, mut forecast) = (TableCache::default(), Forecast::new(self.plan, &part));
        let mut pass = Pass::new(self.plan, &mut cache, &part);
        pass.is_relaxed = true;
        let mut watch = |_, _| {
            let is_late = forecast.advance().is_some_and(|outlook| will_overrun(outlook, steps));
            if is_late { Err(Halt::PartSpent) } else { Ok(()) }
        };
        Recorder::new(take).contract(&mut pass, &[], &mut watch).map(drop)
    }

    /// What the rest of the input still has to spend of each budget, if the work is large and the
    /// relaxation is not.
    pub(super) fn still_to_spend(self) -> Result<Vec<StillToSpend>> {
        let (network, budget, found) =
            (&self.plan.network, self.job.budget, RefCell::new(Vec::new()));
        let steps = budget_bounding_steps(self.planned.forecast, budget.options.is_eager);
        let is_bounded = self.plan.schedule.equations.is_some() && network.budgets().len() == 1;
        let steps = steps.filter(|_| !is_bounded);
        let Some(steps) =
            steps.filter(|_| budget.uses(Optimisation::Budgets) && !network.budgets().is_empty())
        else {
            return Ok(Vec::new());
        };
        let take = |record: Record, budget: &Budget| {
            for index in network.budgets() {
                // A join tells its states apart by their domains.
                let domain = network.indices[index as usize].domain;
                let is_alone =
                    network.indices.iter().filter(|each| each.domain == domain).count() == 1;
                let Some(total) = network.domain(index).total().filter(|_| is_alone) else {
                    continue;
                };
                let sign = if total.is_least { -1 } else { 1 };
                let mut spent = |leaf: &Leaf| {
                    Ok(leaf
                        .amounts(self.plan, index)
                        .into_iter()
                        .map(|amount| sign * amount)
                        .collect())
                };
                let joins = LeastCosts::of_leaves(&record, 0, &mut spent, budget)?
                    .outside(&record, budget)?;
                if budget.affords_cache(joins.iter().map(|own| own.bytes()).sum()) {
                    found.borrow_mut().push(StillToSpend {
                        domain,
                        sign,
                        bound: total.bound as i64,
                        joins,
                    });
                    budget.took_effect(Optimisation::Budgets);
                }
            }
            Ok(())
        };
        unless_too_large(self.relax(steps, &take), "relaxation")?;
        Ok(found.take())
    }
}
