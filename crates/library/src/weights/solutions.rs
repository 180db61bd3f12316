//! The questions about best solutions, and about many at once. With no weights at all, each is the unweighted one.

use mso::Kind;
use mso_engine::{
    BigRational, BigUint, Marginals, Optimum, Probabilities, Ranked, Samples, Site, Solver,
};
use num_traits::Signed;

use super::line::Target;
use super::list::Weights;
use crate::{Element, Error, Number, Result, Subject};

impl Weights {
    /// The optimum when `|X|` is the total weight of the members of `X`, by default 1 each. Weights
    /// of labels, tuples and free elements add to the objective.
    ///
    /// # Errors
    /// As for [`evaluate`](Self::evaluate), or if a weight is not real, or is for a set that the
    /// objective lacks.
    pub fn optimise(
        &self,
        subject: &Subject,
        solver: &Solver<Element>,
    ) -> Result<Option<Optimum<Element>>> {
        Ok(solver.optimise_weighted(self.costs(subject)?)?)
    }

    pub(crate) fn costs(
        &self,
        subject: &Subject,
    ) -> Result<impl Fn(Site<Element>) -> Option<BigRational>> {
        let cost = |target, weight: &Number| {
            if let (Target::Variable { index, .. }, Some(objective)) =
                (target, self.problem.objective())
                && let binder = &self.problem.free()[index]
                && binder.kind() == Kind::Set
                && objective.terms().iter().all(|term| term.1.name() != binder.name())
            {
                return Err(Error::input(format!(
                    "the objective has no term |{}|, so this weight would have no effect",
                    binder.name()
                )));
            }
            weight.real("optimising").cloned()
        };
        self.on(subject, cost)
    }

    /// The number of solutions that have the [optimum](Self::optimise).
    ///
    /// # Errors
    /// As for that.
    pub fn count_optima(&self, subject: &Subject, solver: &Solver<Element>) -> Result<BigUint> {
        Ok(match self.is_empty() {
            true => solver.count_optima()?,
            false => solver.count_optima_weighted(self.costs(subject)?)?,
        })
    }

    /// Every solution, lazily, from the [optimum](Self::optimise) on.
    ///
    /// # Errors
    /// As for that.
    pub fn ranked(&self, subject: &Subject, solver: &Solver<Element>) -> Result<Ranked<Element>> {
        Ok(match self.is_empty() {
            true => solver.ranked()?,
            false => solver.ranked_weighted(self.costs(subject)?)?,
        })
    }

    /// Uniform samples of the solutions that have the [optimum](Self::optimise).
    ///
    /// # Errors
    /// As for that, or if there is no solution.
    pub fn optimal_samples(
        &self,
        subject: &Subject,
        solver: &Solver<Element>,
        seed: u64,
    ) -> Result<Samples<Element>> {
        Ok(match self.is_empty() {
            true => solver.optimal_samples(seed)?,
            false => solver.optimal_samples_weighted(seed, self.costs(subject)?)?,
        })
    }

    /// Samples in proportion to the product of a solution's weights.
    ///
    /// # Errors
    /// As for [`evaluate`](Self::evaluate), or if a weight is negative or not real, or no solution
    /// has a positive weight.
    pub fn samples(
        &self,
        subject: &Subject,
        solver: &Solver<Element>,
        seed: u64,
    ) -> Result<Samples<Element>> {
        Ok(match self.is_empty() {
            true => solver.samples(seed)?,
            false => solver.samples_weighted(seed, self.chances(subject, "sampling")?)?,
        })
    }

    /// Exact marginals, in which a solution counts as the product of its weights.
    ///
    /// # Errors
    /// As for [`evaluate`](Self::evaluate).
    pub fn marginals(
        &self,
        subject: &Subject,
        solver: &Solver<Element>,
    ) -> Result<Marginals<Element, Number>> {
        let weight = self.on(subject, |_, weight| Ok(weight.0.clone()))?;
        Ok(match self.is_empty() {
            true => solver.marginals()?.map(Number::whole),
            false => solver.marginals_weighted(weight)?.map(Number),
        })
    }

    /// The chance of each member and label in one of the [`samples`](Self::samples), in floats.
    ///
    /// # Errors
    /// As for those.
    pub fn probabilities(
        &self,
        subject: &Subject,
        solver: &Solver<Element>,
    ) -> Result<Probabilities<Element>> {
        Ok(match self.is_empty() {
            true => solver.probabilities()?,
            false => solver.probabilities_weighted(self.chances(subject, "a probability")?)?,
        })
    }

    fn chances(
        &self,
        subject: &Subject,
        purpose: &str,
    ) -> Result<impl Fn(Site<Element>) -> Option<BigRational>> {
        self.on(subject, move |_, weight| match weight.real(purpose)? {
            real if real.is_negative() => Err(Error::input(format!(
                "{purpose} needs weights that are not negative, and this one is {real}"
            ))),
            real => Ok(real.clone()),
        })
    }
}
