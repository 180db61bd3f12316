//! More than one optimum: how many there are, and the solutions from the best down.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

use super::optimise::{Costs, Scale, SiteWeights};
use super::{Optimum, Question, Site, Solver};
use crate::base::{Options, Result};
use crate::contract::{Job, Ranking, WholeCost, count_optima, count_optima_in_words};
use crate::plan::Plan;

impl<E: Clone + Ord> Solver<E> {
    /// The number of solutions that have the [optimum](Self::optimise); 0 if there is no solution.
    pub fn count_optima(&self) -> Result<BigUint> {
        self.optima(None)
    }

    /// The same for the objective of [`optimise_weighted`](Self::optimise_weighted).
    pub fn count_optima_weighted(
        &self,
        weight: impl Fn(Site<E>) -> Option<BigRational>,
    ) -> Result<BigUint> {
        self.optima(Some(&weight))
    }

    /// Every solution once with its value, the best first. After one pass, which keeps all its
    /// tables, each takes linear time and a few words. If those do not fit, an error is the last item.
    ///
    /// ```
    /// # use mso::{Structure, Vocabulary};
    /// # use mso_engine::Solver;
    /// let problem = "free S: set node; maximise |S|; true".parse()?;
    /// let solver = Solver::new(&problem, Structure::new(Vocabulary::Graph, &[100, 0])?)?;
    /// let best = solver.ranked()?.take(102).collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!([0, 1, 100, 101].map(|rank| best[rank].value().to_string()), ["100", "99", "99", "98"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn ranked(&self) -> Result<Ranked<E>> {
        self.ranking(None)
    }

    /// The same for the objective of [`optimise_weighted`](Self::optimise_weighted).
    pub fn ranked_weighted(
        &self,
        weight: impl Fn(Site<E>) -> Option<BigRational>,
    ) -> Result<Ranked<E>> {
        self.ranking(Some(&weight))
    }

    fn optima(&self, weight: Option<SiteWeights<E>>) -> Result<BigUint> {
        self.with_costs(Question::Sum, weight, |costs, _| {
            if let Costs::Small(costs) = &costs
                && let Some(count) = self.add_up(|job| count_optima_in_words(job, costs))?
            {
                return Ok(count.into());
            }
            self.ask(Question::Sum, |job| many_optima(job, &costs))
        })
    }

    fn ranking(&self, weight: Option<SiteWeights<E>>) -> Result<Ranked<E>> {
        self.with_costs(Question::Sum, weight, |costs, scale| {
            let next = self.ask(Question::Sum, |job| ranking(job, &costs))?;
            Ok(Ranked { solver: self.clone(), scale, next })
        })
    }
}

/// The solutions of a problem, the best first; see [`Solver::ranked`].
pub struct Ranked<E> {
    solver: Solver<E>,
    scale: Scale,
    next: Next,
}

impl<E: Clone + Ord> Iterator for Ranked<E> {
    type Item = Result<Optimum<E>>;

    fn next(&mut self) -> Option<Self::Item> {
        let plan = self.solver.plan(Question::Sum).ok()?;
        Some((self.next)(plan, &self.solver.options)?.map(|(cost, letters)| Optimum {
            value: self.scale.value(cost),
            witness: self.solver.witness(&plan.network, &letters),
        }))
    }
}

/// A [`Ranking`] of either kind of cost.
type Next = Box<dyn FnMut(&Plan, &Options) -> Option<Result<(BigInt, Vec<u32>)>> + Send>;

// These two are not generic, so that they are compiled only once.

fn many_optima(job: &mut Job, costs: &Costs) -> Result<BigUint> {
    match costs {
        Costs::Small(costs) => count_optima(job, costs),
        Costs::Large(costs) => count_optima(job, costs),
    }
}

fn ranking(job: &mut Job, costs: &Costs) -> Result<Next> {
    fn boxed(mut ranking: Ranking<impl WholeCost>) -> Next {
        Box::new(move |plan, options| {
            Some(ranking.next(plan, options)?.map(|(cost, letters)| (cost.into(), letters)))
        })
    }
    match costs {
        Costs::Small(costs) => Ranking::new(job, costs).map(boxed),
        Costs::Large(costs) => Ranking::new(job, costs).map(boxed),
    }
}
