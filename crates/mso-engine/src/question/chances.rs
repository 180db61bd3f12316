//! Samples and marginals.

use std::cell::{OnceCell, RefCell};
use std::ops::Add;

use num_rational::BigRational;
use num_traits::Signed;

use crate::base::{Halt, Result};
use crate::contract::{Costs, Weighed, Weights};
use crate::numbers::Wide;
use crate::record::{Asked, Places, Sampler, answer_len};
use crate::search::{Aim, Job};

type OfSlice<'a, V> = &'a dyn Fn(&Places) -> Result<Vec<V>>;

impl Job<'_> {
    /// Draws solutions in proportion to the product of their weights.
    pub(crate) fn sampler(&self, weights: Weights<BigRational>, seed: u64) -> Result<Sampler> {
        let planned = self.plan(Aim::Sum)?;
        let record = planned.record()?;
        let budget = record.account(self.budget)?;
        self.without_negatives("sampling", weights, |weights| {
            Sampler::new(record, planned.plan, weights, seed, &budget)
        })
    }

    /// Draws uniformly from the optimal solutions.
    pub(crate) fn optimal_sampler(
        &self,
        weights: Weights<BigRational>,
        seed: u64,
    ) -> Result<Sampler> {
        self.with_costs(Aim::Sum, weights, |costs, _| {
            let planned = self.plan(Aim::Sum)?;
            let (record, plan) = (planned.record()?, planned.plan);
            let budget = record.account(self.budget)?;
            let optimal = match costs {
                Costs::Small(costs) => record.optimal(plan, Some(costs), &budget)?.1,
                Costs::Large(costs) => record.optimal(plan, Some(costs), &budget)?.1,
            };
            drop((record, budget));
            let budget = optimal.account(self.budget)?;
            Sampler::new(optimal, plan, None, seed, &budget)
        })
    }

    /// It fails if their total is 0, since they are wanted as its shares.
    pub(crate) fn float_marginals(
        &self,
        weights: Weights<BigRational>,
        asked: &[Asked],
    ) -> Result<Vec<Wide>> {
        let sums = self.without_negatives("a probability", weights, |weights| {
            self.marginals(asked, &|places| places.in_floats(weights))
        })?;
        let kind = if weights.is_some() { " of positive weight" } else { "" };
        let none = || {
            Halt::Input(format!("the formula has no solution{kind}, so there are no probabilities"))
        };
        if sums.last() == Some(&Wide::default()) { Err(none()) } else { Ok(sums) }
    }

    /// The marginals of all slices together.
    pub(crate) fn marginals<V: Clone + Default + Add<Output = V>>(
        &self,
        asked: &[Asked],
        of_slice: OfSlice<V>,
    ) -> Result<Vec<V>> {
        let (planned, sums) = (self.plan(Aim::Sum)?, RefCell::new(Vec::new()));
        planned.for_each_record(&|record, budget| {
            let own = of_slice(&Places::new(&record, planned.plan, asked, budget)?)?;
            let mut earlier = sums.take().into_iter();
            sums.replace(
                own.into_iter().map(|own| own + earlier.next().unwrap_or_default()).collect(),
            );
            Ok(())
        })?;
        let mut sums = sums.into_inner();
        sums.resize(answer_len(asked), V::default());
        Ok(sums)
    }

    /// Does `work` with the weights, but fails if it met a negative one.
    fn without_negatives<T>(
        &self,
        purpose: &str,
        weights: Weights<BigRational>,
        work: impl FnOnce(Weights<BigRational>) -> Result<T>,
    ) -> Result<T> {
        let (problem, negative) = (&self.instance.programs.problem, OnceCell::new());
        let checked = |part: Weighed| {
            let weight = weights?(part)?;
            let name = match part {
                Weighed::Label { variable, .. } => problem.free()[variable].name(),
                Weighed::Tuple(table, _) => problem.tables()[table].name(),
                Weighed::Letter(..) => return None,
            };
            weight.is_negative().then(|| negative.get_or_init(|| format!("`{name}` has {weight}")));
            Some(weight)
        };
        let outcome = work(weights.map(|_| &checked as _));
        let Some(fault) = negative.into_inner() else { return outcome };
        Err(Halt::Input(format!("{purpose} needs weights that are not negative, and {fault}")))
    }
}
