//! Deciding, and the questions about an objective.

use std::sync::Arc;

use num_bigint::BigUint;
use num_rational::BigRational;

use super::objective::Scale;
use crate::base::{Options, Result};
use crate::contract::{Costs, Weights};
use crate::numbers::WholeCost;
use crate::record::Ranking;
use crate::search::{Aim, Bounds, Job, Planned, PlannedJob};

/// A value of the objective, and each variable's letter in a solution that has it.
pub(crate) type Valued = (BigRational, Vec<u32>);

/// Gives the next best solution of a plan, within the memory of some options.
pub(crate) type NextBest = Box<dyn FnMut(&Options) -> Option<Result<Valued>> + Send>;

/// How far the search for an optimum has come.
#[derive(Default)]
pub(crate) struct Progress {
    /// Once the search has finished, it is optimal, and is missing only if there is no solution.
    pub(crate) best: Option<(Arc<Planned>, Valued)>,
    /// No solution is better.
    pub(crate) bound: Option<BigRational>,
}

impl Progress {
    /// Looks for the optimum among the solutions that are at least as good as `bound`.
    pub(crate) fn optimise(
        &mut self,
        job: &Job,
        weights: Weights<BigRational>,
        bound: Option<&BigRational>,
    ) -> Result<()> {
        job.with_costs(Aim::Optimum, weights, |costs, scale| match costs {
            Costs::Small(costs) => {
                let bound = bound.map(|bound| scale.bound(bound));
                let aim = bound.map_or(Aim::Optimum, |bound| Aim::Within(Some(costs), bound));
                self.search(job.plan(aim)?, (Some(costs), bound), scale)
            }
            Costs::Large(costs) => {
                let bound = bound.map(|bound| scale.bound(bound));
                self.search(job.plan(Aim::Optimum)?, (Some(costs), bound), scale)
            }
        })
    }

    fn search<C: WholeCost>(
        &mut self,
        job: PlannedJob,
        (costs, bound): (Weights<C>, Option<C>),
        scale: &Scale,
    ) -> Result<()> {
        let mut known = Bounds::default();
        let outcome = known.find(job, costs, bound);
        let best = known.solution.map(|(cost, letters)| (scale.value(cost), letters));
        self.best = best.map(|best| (job.planned.clone(), best));
        self.bound = known.least.map(|cost| scale.value(cost));
        outcome
    }
}

impl Job<'_> {
    /// Each variable's letter in some solution, with the plan that they belong to.
    pub(crate) fn decide(&self) -> Result<(&Planned, Option<Vec<u32>>)> {
        let (job, mut known) = (self.plan(Aim::Optimum)?, Bounds::<()>::default());
        known.find(job, None, None)?;
        Ok((job.planned, known.solution.map(|found| found.1)))
    }

    pub(crate) fn count_optima(&self, weights: Weights<BigRational>) -> Result<BigUint> {
        self.with_costs(Aim::Sum, weights, |costs, _| self.plan(Aim::Sum)?.count_optima(costs))
    }

    pub(crate) fn ranking(&self, weights: Weights<BigRational>) -> Result<NextBest> {
        self.with_costs(Aim::Sum, weights, |costs, scale| match costs {
            Costs::Small(costs) => self.ranking_by(Some(costs), scale.clone()),
            Costs::Large(costs) => self.ranking_by(Some(costs), scale.clone()),
        })
    }

    fn ranking_by<C: WholeCost>(&self, costs: Weights<C>, scale: Scale) -> Result<NextBest> {
        let job = self.plan(Aim::Sum)?;
        let (record, planned) = (job.record()?, job.planned.clone());
        let budget = record.account(self.budget)?;
        let mut ranking = Ranking::new(record, job.plan, costs, &budget)?;
        Ok(Box::new(move |options| {
            let next = ranking.next(&planned.plan, options)?;
            Some(next.map(|(cost, letters)| (scale.value(cost), letters)))
        }))
    }
}
