//! Deciding, and the questions about an objective.

use std::marker::PhantomData;
use std::sync::Arc;

use num_bigint::BigUint;
use num_rational::BigRational;
use num_traits::Signed;

use super::objective::Scale;
use crate::base::{Options, Result};
use crate::contract::{Costs, Weighed, Weights};
use crate::network::Network;
use crate::numbers::{LeastBySize, WholeCost};
use crate::record::Ranking;
use crate::search::{Aim, Bounds, Job};

/// A value of the objective, and each variable's letter in a solution that has it.
pub(crate) type Valued = (BigRational, Vec<u32>);

/// Gives the next best solution of a plan, within the memory of some options.
pub(crate) type NextBest = Box<dyn FnMut(&Options) -> Option<Result<Valued>> + Send>;

/// How far the search for an optimum has come.
#[derive(Default)]
pub(crate) struct Progress {
    /// Once the search has finished, it is optimal, and is missing only if there is no solution.
    pub(crate) best: Option<(Arc<Network>, Valued)>,
    /// No solution is better.
    pub(crate) bound: Option<BigRational>,
}

impl Progress {
    /// Looks for the optimum among the solutions that are at least as good as `bound`. A search may stop
    /// within a relative `gap`.
    pub(crate) fn optimise(
        &mut self,
        job: &Job,
        weights: Weights<BigRational>,
        bound: Option<&BigRational>,
        gap: Option<f64>,
    ) -> Result<()> {
        job.with_costs(Aim::Optimum, weights, |costs, scale| match costs {
            Costs::Small(costs) => {
                let watcher = |best: Option<i64>, least: Option<i64>| {
                    let [best, least] =
                        [best, least].map(|cost| cost.map(|cost| scale.value(cost)));
                    job.budget
                        .options
                        .bounds
                        .iter()
                        .for_each(|hook| hook(best.as_ref(), least.as_ref()));
                    let (Some(best), Some(least), Some(gap)) =
                        (best, least, gap.and_then(BigRational::from_float))
                    else {
                        return false;
                    };
                    (&best - &least).abs() <= gap * best.abs().max(least.abs())
                };
                let (finds, outcome) =
                    job.best(Some(costs), bound.map(|bound| scale.bound(bound)), &watcher);
                self.best = finds
                    .best
                    .map(|(cost, (network, letters))| (network, (scale.value(cost), letters)));
                self.bound = finds.least.map(|cost| scale.value(cost));
                outcome
            }
            Costs::Large(costs) => {
                let (job, mut known) = (job.plan(Aim::Optimum)?, Bounds::default());
                let outcome = known.find(job, Some(costs), bound.map(|bound| scale.bound(bound)));
                self.best = known.solution.map(|(cost, letters)| {
                    (job.plan.network.clone(), (scale.value(cost), letters))
                });
                self.bound = known.least.map(|cost| scale.value(cost));
                outcome
            }
        })
    }
}

impl Job<'_> {
    /// Each variable's letter in some solution, with the network that they belong to.
    pub(crate) fn decide(&self) -> Result<Option<(Arc<Network>, Vec<u32>)>> {
        let watcher = |_, _| {
            self.budget.options.bounds.iter().for_each(|hook| hook(None, None));
            false
        };
        let (finds, outcome) = self.best(None, None, &watcher);
        outcome.map(|()| finds.best.map(|best| best.1))
    }

    pub(crate) fn optimise_by_size(
        &self,
        name: &str,
        weights: Weights<BigRational>,
    ) -> Result<Vec<Option<BigRational>>> {
        let set = self.free_set(name)?;
        self.with_costs(Aim::Optimum, weights, |costs, scale| match costs {
            Costs::Small(costs) => self.least_by_size(set, costs, scale),
            Costs::Large(costs) => self.least_by_size(set, costs, scale),
        })
    }

    fn least_by_size<C: WholeCost>(
        &self,
        set: usize,
        costs: &dyn Fn(Weighed) -> Option<C>,
        scale: &Scale,
    ) -> Result<Vec<Option<BigRational>>> {
        let weight = |part: Weighed| match self.is_member(set, part) {
            true => Some(vec![None, Some(costs(part).unwrap_or_default())]),
            false => Some(vec![Some(costs(part)?)]),
        };
        // Taking a least value twice changes nothing, so lifted sets do no harm.
        let least = self.plan(Aim::Optimum)?.sum(&LeastBySize(PhantomData), Some(&weight), None)?;
        Ok(least.into_iter().map(|cost| cost.map(|cost| scale.value(cost))).collect())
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
