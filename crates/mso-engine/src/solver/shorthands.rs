//! A method for each question, which spares a caller the request and the outcome.

use num_bigint::BigUint;
use num_complex::Complex;
use num_rational::BigRational;

use super::marginals::{Marginals, Probabilities};
use super::outcome::Answer;
use super::posed::Solver;
use super::request::{Goal, Request, Site};
use super::streams::{Ranked, Samples};
use super::witness::{Optimum, Witness};
use crate::base::Error;
use crate::contract::Weighed;
use crate::numbers::{Gaussian, Semiring};
use crate::question::{self, Mode};
use crate::search::{self, Aim, Slice};

type Result<T> = std::result::Result<T, Error>;

/// The answer to a request, which is of this kind.
macro_rules! ask {
    ($solver:ident, $request:expr => $kind:ident) => {
        $solver.answer(&$request).into_answer().map(|answer| match answer {
            Answer::$kind(value) => value,
            _ => unreachable!("a goal has one kind of answer"),
        })
    };
}

impl<E: Clone + Ord> Solver<E> {
    /// Values of the free variables that satisfy the formula, if there are any.
    pub fn decide(&self) -> Result<Option<Witness<E>>> {
        ask!(self, Request::new(Goal::Decide) => Witness)
    }

    /// Every solution once, each in linear time after one pass. The pass keeps all its tables.
    pub fn solutions(&self) -> Result<impl Iterator<Item = Witness<E>> + use<E>> {
        ask!(self, Request::new(Goal::List) => Solutions)
    }

    /// The number of assignments of the free variables that satisfy the formula.
    pub fn count(&self) -> Result<BigUint> {
        ask!(self, Request::new(Goal::Count) => Count)
    }

    /// For each size from 0 up to the largest that occurs, the number of solutions in which the
    /// free set `name` has that size. Time grows with the square of the input.
    pub fn count_by_size(&self, name: &str) -> Result<Vec<BigUint>> {
        ask!(self, Request::new(Goal::CountBySize(name.into())) => Counts)
    }

    /// The sum over all solutions of their values, in a semiring. `weight` may be asked about a
    /// site any number of times, and has to give the same answer.
    pub fn evaluate<S: Semiring>(
        &self,
        semiring: &S,
        mode: Mode,
        weight: impl Fn(Site<E>) -> Option<S::Value>,
    ) -> Result<S::Value> {
        self.as_job(|job| {
            question::evaluate(job, semiring, mode, Some(&|part| weight(self.site(part)?)))
        })
    }

    /// [`evaluate`](Self::evaluate) with [`Mode::Product`], for callers that need no other mode
    /// and would rather not compile it.
    pub fn sum_of_products<S: Semiring>(
        &self,
        semiring: &S,
        weight: impl Fn(Site<E>) -> Option<S::Value>,
    ) -> Result<S::Value> {
        self.as_job(|job| search::sum(job, semiring, Some(&|part| weight(self.site(part)?)), None))
    }

    /// [`sum_of_products`](Self::sum_of_products) for weights that are expensive: those of large
    /// tables are worked out on several threads.
    pub fn par_sum_of_products<S: Semiring>(
        &self,
        semiring: &S,
        weight: impl Fn(Site<E>) -> Option<S::Value> + Sync,
    ) -> Result<S::Value>
    where
        E: Send + Sync,
    {
        let weights = |part: Weighed| weight(self.site(part)?);
        self.as_job(|job| search::sum(job, semiring, Some(&weights), Some(&weights)))
    }

    /// [`evaluate`](Self::evaluate) without rounding, for weights that are integers, rationals or
    /// complex rationals. Denominators are cleared first, which is much faster than a ring of
    /// fractions.
    pub fn evaluate_exactly(
        &self,
        mode: Mode,
        weight: impl Fn(Site<E>) -> Option<Gaussian>,
    ) -> Result<Gaussian> {
        ask!(self, Request::new(Goal::Evaluate(mode)).complex_weighted(&weight) => Number)
    }

    /// The optimum of the problem's objective, or `None` if nothing satisfies the formula.
    pub fn optimise(&self) -> Result<Option<Optimum<E>>> {
        ask!(self, Request::new(Goal::Optimise) => Optimum)
    }

    /// The optimum if it is at least as good as `bound`, and otherwise `None`. Partial solutions
    /// that cannot meet the bound are dropped early.
    pub fn optimise_within(&self, bound: &BigRational) -> Result<Option<Optimum<E>>> {
        ask!(self, Request::new(Goal::Optimise).at_least_as_good_as(bound.clone()) => Optimum)
    }

    /// The optimum when `|X|` is the total weight of the members of `X`, each 1 unless `weight`
    /// says otherwise. Weights of labels, of tuples and of free elements add to the objective.
    pub fn optimise_weighted(
        &self,
        weight: impl Fn(Site<E>) -> Option<BigRational>,
    ) -> Result<Option<Optimum<E>>> {
        ask!(self, Request::new(Goal::Optimise).weighted(&weight) => Optimum)
    }

    /// The number of solutions that have the [optimum](Self::optimise); 0 if there is no solution.
    pub fn count_optima(&self) -> Result<BigUint> {
        ask!(self, Request::new(Goal::CountOptima) => Count)
    }

    /// The same for the objective of [`optimise_weighted`](Self::optimise_weighted).
    pub fn count_optima_weighted(
        &self,
        weight: impl Fn(Site<E>) -> Option<BigRational>,
    ) -> Result<BigUint> {
        ask!(self, Request::new(Goal::CountOptima).weighted(&weight) => Count)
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
        ask!(self, Request::new(Goal::Rank) => Ranked)
    }

    /// The same for the objective of [`optimise_weighted`](Self::optimise_weighted).
    pub fn ranked_weighted(
        &self,
        weight: impl Fn(Site<E>) -> Option<BigRational>,
    ) -> Result<Ranked<E>> {
        ask!(self, Request::new(Goal::Rank).weighted(&weight) => Ranked)
    }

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
        ask!(self, Request::new(Goal::Sample(seed)) => Samples)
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
        ask!(self, Request::new(Goal::Sample(seed)).weighted(&weight) => Samples)
    }

    /// [`samples`](Self::samples) of the solutions that have the [optimum](Self::optimise).
    pub fn optimal_samples(&self, seed: u64) -> Result<Samples<E>> {
        ask!(self, Request::new(Goal::SampleOptima(seed)) => Samples)
    }

    /// The same for the objective of [`optimise_weighted`](Self::optimise_weighted). The weights
    /// say which solutions are optimal, and those are equally likely.
    pub fn optimal_samples_weighted(
        &self,
        seed: u64,
        weight: impl Fn(Site<E>) -> Option<BigRational>,
    ) -> Result<Samples<E>> {
        ask!(self, Request::new(Goal::SampleOptima(seed)).weighted(&weight) => Samples)
    }

    /// For every member and label of every free variable, the number of solutions that have it. All
    /// come from one pass up and one down.
    ///
    /// ```
    /// # use mso::{Structure, Vocabulary};
    /// # use mso_engine::{Site, Solver};
    /// let problem = "free S: set node; |S| = 2".parse()?;
    /// let solver = Solver::new(&problem, Structure::new(Vocabulary::Graph, &[5, 0])?)?;
    /// let marginals = solver.marginals()?;
    /// assert_eq!(marginals.total().to_string(), "10");
    /// assert_eq!(marginals.get(&Site::Member("S", &3)), Some(&4_u8.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn marginals(&self) -> Result<Marginals<E, BigUint>> {
        let exact = ask!(self, Request::new(Goal::Marginals) => Marginals)?;
        Ok(exact.map(|count| count.re.into_raw().0.into_parts().1))
    }

    /// [`marginals`](Self::marginals) in which a solution counts as the product of its weights,
    /// without rounding. A missing weight is 1.
    pub fn marginals_weighted(
        &self,
        weight: impl Fn(Site<E>) -> Option<Complex<BigRational>>,
    ) -> Result<Marginals<E, Complex<BigRational>>> {
        ask!(self, Request::new(Goal::Marginals).complex_weighted(&weight) => Marginals)
    }

    /// The [`marginals`](Self::marginals) over their total, in floats and so in linear time. Nothing
    /// cancels, so the relative error is at most about 2⁻⁵³ for each pair of rows joined.
    ///
    /// # Errors
    /// Also if there is no solution.
    pub fn probabilities(&self) -> Result<Probabilities<E>> {
        ask!(self, Request::new(Goal::Probabilities) => Probabilities)
    }

    /// The same for [`marginals_weighted`](Self::marginals_weighted).
    ///
    /// # Errors
    /// Also if a weight is negative, or no solution has a positive weight.
    pub fn probabilities_weighted(
        &self,
        weight: impl Fn(Site<E>) -> Option<BigRational>,
    ) -> Result<Probabilities<E>> {
        ask!(self, Request::new(Goal::Probabilities).weighted(&weight) => Probabilities)
    }

    /// Splits the solutions into `wanted` slices or somewhat more; fewer where no variable
    /// divides the work. Counts and evaluations of the slices add up to those of the whole.
    pub fn slices(&self, wanted: usize) -> Result<Vec<Slice>> {
        self.as_job(|job| Ok(self.slice.split(&job.plan(Aim::Sum)?.plan, wanted)))
    }
}
