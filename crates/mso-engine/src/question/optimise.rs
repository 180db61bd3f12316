//! Deciding, and the questions about an objective.

use std::sync::Arc;

use num_bigint::BigUint;
use num_rational::BigRational;

use super::objective::{Scale, with_costs};
use crate::base::{Options, Result};
use crate::contract::{Costs, Weights};
use crate::numbers::WholeCost;
use crate::record::Ranking;
use crate::search::{self, Aim, Job, Planned};

/// A value of the objective, and each variable's letter in a solution that has it.
pub(crate) type Valued = (BigRational, Vec<u32>);

/// Each variable's letter in some solution, with the plan that they belong to.
pub(crate) fn decide(job: &Job) -> Result<(Arc<Planned>, Option<Vec<u32>>)> {
    let planned = job.plan(Aim::Optimum)?;
    let (known, outcome) = search::optimum::<()>(job, &planned, None, None);
    outcome.map(|()| (planned, known.solution.map(|found| found.1)))
}

/// How far the search for an optimum came.
pub(crate) struct Optimised {
    pub(crate) planned: Arc<Planned>,
    /// Unless the search was stopped, it is optimal, and is missing only if there is no solution.
    pub(crate) best: Option<Valued>,
    /// No solution is better.
    pub(crate) bound: Option<BigRational>,
    pub(crate) outcome: Result<()>,
}

/// Only solutions that are at least as good as `bound` count.
pub(crate) fn optimise(
    job: &Job,
    weights: Weights<BigRational>,
    bound: Option<&BigRational>,
) -> Result<Optimised> {
    fn search<C: WholeCost>(
        job: &Job,
        aim: Aim,
        costs: Weights<C>,
        scale: &Scale,
        bound: Option<C>,
    ) -> Result<Optimised> {
        let planned = job.plan(aim)?;
        let (known, outcome) = search::optimum(job, &planned, costs, bound);
        let best = known.solution.map(|(cost, letters)| (scale.value(cost), letters));
        Ok(Optimised { planned, best, bound: known.least.map(|cost| scale.value(cost)), outcome })
    }
    with_costs(job, Aim::Optimum, weights, |costs, scale| match costs {
        Costs::Small(costs) => {
            let bound = bound.map(|bound| scale.bound(bound));
            let aim = bound.map_or(Aim::Optimum, |bound| Aim::Within(Some(costs), bound));
            search(job, aim, Some(costs), scale, bound)
        }
        Costs::Large(costs) => {
            search(job, Aim::Optimum, Some(costs), scale, bound.map(|bound| scale.bound(bound)))
        }
    })
}

pub(crate) fn count_optima(job: &Job, weights: Weights<BigRational>) -> Result<BigUint> {
    with_costs(job, Aim::Sum, weights, |costs, _| search::count_optima(job, costs))
}

/// Gives the next best solution of a plan, within the memory of some options.
pub(crate) type NextBest = Box<dyn FnMut(&Options) -> Option<Result<Valued>> + Send>;

pub(crate) fn ranking(job: &Job, weights: Weights<BigRational>) -> Result<NextBest> {
    fn boxed<C: WholeCost>(job: &Job, costs: Weights<C>, scale: Scale) -> Result<NextBest> {
        let planned = job.plan(Aim::Sum)?;
        let record = search::record(job, &planned)?;
        let budget = record.account(job.budget)?;
        let mut ranking = Ranking::new(record, &planned.plan, costs, &budget)?;
        Ok(Box::new(move |options| {
            Some(
                ranking
                    .next(&planned.plan, options)?
                    .map(|(cost, letters)| (scale.value(cost), letters)),
            )
        }))
    }
    with_costs(job, Aim::Sum, weights, |costs, scale| match costs {
        Costs::Small(costs) => boxed(job, Some(costs), scale.clone()),
        Costs::Large(costs) => boxed(job, Some(costs), scale.clone()),
    })
}
