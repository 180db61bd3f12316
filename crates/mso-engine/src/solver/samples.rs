//! Random solutions.

use std::cell::RefCell;

use num_rational::BigRational;
use num_traits::Signed;

use super::optimise::{Costs, SiteWeights};
use super::{Question, Site, Solver, Witness};
use crate::base::{Error, Result};
use crate::contract::{Job, Sampler, Weights};

/// Independent random solutions, without end; see [`Solver::samples`].
pub struct Samples<E> {
    solver: Solver<E>,
    sampler: Sampler,
}

impl<E: Clone + Ord> Iterator for Samples<E> {
    type Item = Witness<E>;

    fn next(&mut self) -> Option<Witness<E>> {
        let plan = self.solver.plan(Question::Sum).ok()?;
        Some(self.solver.witness(&plan.network, &self.sampler.next(plan)))
    }
}

impl<E: Clone + Ord> Solver<E> {
    /// Independent solutions, each exactly as likely as any other. After one pass, which keeps all
    /// its tables, each takes linear time. A seed gives the same ones whatever the threads.
    ///
    /// ```
    /// # use mso::{Structure, Vocabulary};
    /// # use mso_engine::Solver;
    /// let problem = "free S: set node; |S| = 2".parse()?;
    /// let solver = Solver::new(&problem, Structure::new(Vocabulary::Graph, &[5, 0])?)?;
    /// let met: std::collections::BTreeSet<_> = solver.samples(7)?.take(200).collect();
    /// assert_eq!(met.len(), 10);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Also if there is no solution.
    pub fn samples(&self, seed: u64) -> Result<Samples<E>> {
        self.sampled(|job| Sampler::weighted(job, &Weights::NEUTRAL, seed))
    }

    /// [`samples`](Self::samples) exactly in proportion to the product of a solution's weights. A
    /// missing weight is 1.
    ///
    /// # Errors
    /// Also if a weight is negative, or every solution has the weight 0.
    pub fn samples_weighted(
        &self,
        seed: u64,
        weight: impl Fn(Site<E>) -> Option<BigRational>,
    ) -> Result<Samples<E>> {
        self.with_chances("sampling", &weight, |weights| {
            self.sampled(|job| Sampler::weighted(job, weights, seed))
        })
    }

    /// [`samples`](Self::samples) of the solutions that have the [optimum](Self::optimise).
    pub fn optimal_samples(&self, seed: u64) -> Result<Samples<E>> {
        self.among_optima(seed, None)
    }

    /// The same for the objective of [`optimise_weighted`](Self::optimise_weighted). The weights
    /// say which solutions are optimal, and those are equally likely.
    pub fn optimal_samples_weighted(
        &self,
        seed: u64,
        weight: impl Fn(Site<E>) -> Option<BigRational>,
    ) -> Result<Samples<E>> {
        self.among_optima(seed, Some(&weight))
    }

    fn among_optima(&self, seed: u64, weight: Option<SiteWeights<E>>) -> Result<Samples<E>> {
        self.with_costs(Question::Sum, weight, |costs, _| {
            self.sampled(|job| optimal_sampler(job, &costs, seed))
        })
    }

    fn sampled(&self, make: impl FnOnce(&mut Job) -> Result<Sampler>) -> Result<Samples<E>> {
        Ok(Samples { sampler: self.ask(Question::Sum, make)?, solver: self.clone() })
    }

    /// Does `work` with the weights, but fails if it met a negative one.
    pub(super) fn with_chances<T>(
        &self,
        purpose: &str,
        weight: SiteWeights<E>,
        work: impl FnOnce(&Weights<BigRational>) -> Result<T>,
    ) -> Result<T> {
        let fault = RefCell::new(None);
        let checked = |site: Site<E>| {
            let (Site::Member(name, _) | Site::Label(name, ..) | Site::Tuple(name, _)) = site;
            let weight = weight(site)?;
            if weight.is_negative() {
                fault.borrow_mut().get_or_insert_with(|| {
                    format!(
                        "{purpose} needs weights that are not negative, and `{name}` has {weight}"
                    )
                });
            }
            Some(weight)
        };
        let label = |variable, element, label| checked(self.site(variable, element, label)?);
        let tuple = |table, labels: &[u32]| checked(self.tuple_site(table, labels));
        let outcome = work(&Weights { label: Some(&label), tuple: Some(&tuple) });
        fault.take().map_or(outcome, |message| Err(Error::Input(message)))
    }
}

/// It is not generic, so that it is compiled only once.
fn optimal_sampler(job: &mut Job, costs: &Costs, seed: u64) -> Result<Sampler> {
    match costs {
        Costs::Small(costs) => Sampler::optimal(job, costs, seed),
        Costs::Large(costs) => Sampler::optimal(job, costs, seed),
    }
}
