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
use crate::question::Mode;
use crate::search::{Aim, Conjugates, Slice};

type Result<T> = std::result::Result<T, Error>;

/// Each row is a method, with its goal, any setting of its request, and its kind of answer.
macro_rules! shorthands {
    ($($(#[$doc:meta])* $name:ident($($argument:ident: $type:ty),*) -> $value:ty =
        $goal:ident $(($detail:expr))? $(, $setting:ident($with:expr))? => $kind:ident;)*) => {
        impl<E: Clone + Ord> Solver<E> {$(
            $(#[$doc])*
            pub fn $name(&self, $($argument: $type),*) -> Result<$value> {
                let request = Request::new(Goal::$goal$(($detail))?)$(.$setting($with))?;
                match self.answer(&request).into_answer()? {
                    Answer::$kind(value) => Ok(value),
                    _ => unreachable!("a goal has one kind of answer"),
                }
            }
        )*}
    };
}

shorthands! {
    /// Values of the free variables that satisfy the formula, if there are any.
    decide() -> Option<Witness<E>> = Decide => Witness;

    /// Every solution once, each in linear time after one pass. The pass keeps all its tables.
    solutions() -> impl Iterator<Item = Witness<E>> + use<E> = List => Solutions;

    /// The number of assignments of the free variables that satisfy the formula.
    count() -> BigUint = Count => Count;

    /// For each size from 0 up to the largest that occurs, the number of solutions in which the
    /// free set `name` has that size. Time grows with the square of the input.
    count_by_size(name: &str) -> Vec<BigUint> = CountBySize(name.into()) => Counts;

    /// For each size from 0 up to the largest that occurs, the best value of the objective among the
    /// solutions in which the free set `name` has that size. Time grows with the square of the input.
    optimise_by_size(name: &str) -> Vec<Option<BigRational>> = OptimiseBySize(name.into()) => Optima;

    /// [`evaluate`](Self::evaluate) without rounding, for weights that are integers, rationals or
    /// complex rationals. It works in integers or prime fields, which is much faster than a ring of
    /// fractions.
    evaluate_exactly(mode: Mode, weight: impl Fn(Site<E>) -> Option<Gaussian>) -> Gaussian =
        Evaluate(mode), complex_weighted(&weight) => Number;

    /// The optimum of the problem's objective, or `None` if nothing satisfies the formula.
    optimise() -> Option<Optimum<E>> = Optimise => Optimum;

    /// The optimum if it is at least as good as `bound`, and otherwise `None`. Partial solutions
    /// that cannot meet the bound are dropped early.
    optimise_within(bound: &BigRational) -> Option<Optimum<E>> =
        Optimise, at_least_as_good_as(bound.clone()) => Optimum;

    /// The optimum when `|X|` is the total weight of the members of `X`, each 1 unless `weight`
    /// says otherwise. Weights of labels, of tuples and of free elements add to the objective.
    optimise_weighted(weight: impl Fn(Site<E>) -> Option<BigRational>) -> Option<Optimum<E>> =
        Optimise, weighted(&weight) => Optimum;

    /// The number of solutions that have the [optimum](Self::optimise); 0 if there is no solution.
    count_optima() -> BigUint = CountOptima => Count;

    /// The same for the objective of [`optimise_weighted`](Self::optimise_weighted).
    count_optima_weighted(weight: impl Fn(Site<E>) -> Option<BigRational>) -> BigUint =
        CountOptima, weighted(&weight) => Count;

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
    ranked() -> Ranked<E> = Rank => Ranked;

    /// The same for the objective of [`optimise_weighted`](Self::optimise_weighted).
    ranked_weighted(weight: impl Fn(Site<E>) -> Option<BigRational>) -> Ranked<E> =
        Rank, weighted(&weight) => Ranked;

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
    samples(seed: u64) -> Samples<E> = Sample(seed) => Samples;

    /// [`samples`](Self::samples) exactly in proportion to the product of a solution's weights. A
    /// missing weight is 1.
    ///
    /// # Errors
    /// Also if a weight is negative, or every solution has the weight 0.
    samples_weighted(seed: u64, weight: impl Fn(Site<E>) -> Option<BigRational>) -> Samples<E> =
        Sample(seed), weighted(&weight) => Samples;

    /// [`samples`](Self::samples) of the solutions that have the [optimum](Self::optimise).
    optimal_samples(seed: u64) -> Samples<E> = SampleOptima(seed) => Samples;

    /// The same for the objective of [`optimise_weighted`](Self::optimise_weighted). The weights
    /// say which solutions are optimal, and those are equally likely.
    optimal_samples_weighted(seed: u64, weight: impl Fn(Site<E>) -> Option<BigRational>) -> Samples<E> =
        SampleOptima(seed), weighted(&weight) => Samples;

    /// [`marginals`](Self::marginals) in which a solution counts as the product of its weights,
    /// without rounding. A missing weight is 1.
    marginals_weighted(weight: impl Fn(Site<E>) -> Option<Complex<BigRational>>) -> Marginals<E, Complex<BigRational>> =
        Marginals, complex_weighted(&weight) => Marginals;

    /// The [`marginals`](Self::marginals) over their total, in floats and so in linear time. Nothing
    /// cancels, so the relative error is at most about 2⁻⁵³ for each pair of rows joined.
    ///
    /// # Errors
    /// Also if there is no solution.
    probabilities() -> Probabilities<E> = Probabilities => Probabilities;

    /// The same for [`marginals_weighted`](Self::marginals_weighted).
    ///
    /// # Errors
    /// Also if a weight is negative, or no solution has a positive weight.
    probabilities_weighted(weight: impl Fn(Site<E>) -> Option<BigRational>) -> Probabilities<E> =
        Probabilities, weighted(&weight) => Probabilities;
}

impl<E: Clone + Ord> Solver<E> {
    /// The sum over all solutions of their values, in a semiring. `weight` may be asked about a
    /// site any number of times, and has to give the same answer.
    pub fn evaluate<S: Semiring>(
        &self,
        semiring: &S,
        mode: Mode,
        weight: impl Fn(Site<E>) -> Option<S::Value>,
    ) -> Result<S::Value> {
        self.as_job(|job| job.evaluate(semiring, mode, Some(&|part| weight(self.site(part)?))))
    }

    /// [`evaluate`](Self::evaluate) with [`Mode::Product`], for callers that need no other mode
    /// and would rather not compile it.
    pub fn sum_of_products<S: Semiring>(
        &self,
        semiring: &S,
        weight: impl Fn(Site<E>) -> Option<S::Value>,
    ) -> Result<S::Value> {
        self.as_job(|job| job.sum(semiring, Some(&|part| weight(self.site(part)?)), None))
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
        self.as_job(|job| job.sum(semiring, Some(&weights), Some(&weights)))
    }

    /// [`sum_of_products`](Self::sum_of_products), but in a formula about a group one solution may
    /// count for all its conjugates. Conjugating a solution has to conjugate its value, and only what
    /// that does not change may be read from the sum.
    #[doc(hidden)]
    pub fn sum_up_to_conjugation<S: Semiring>(
        &self,
        semiring: &S,
        weight: impl Fn(Site<E>) -> Option<S::Value>,
    ) -> Result<S::Value> {
        let weights = |part: Weighed| weight(self.site(part)?);
        self.as_job(|job| {
            match job.derived_sum(Conjugates::Together, semiring, Some(&weights))? {
                Some(sum) => Ok(sum),
                None => job.plan(Aim::Sum)?.sum(semiring, Some(&weights), None),
            }
        })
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
        let Answer::Marginals(exact) = self.answer(&Request::new(Goal::Marginals)).into_answer()?
        else {
            unreachable!("a goal has one kind of answer")
        };
        Ok(exact.map(|count| count.re.into_raw().0.into_parts().1))
    }

    /// Splits the solutions into `wanted` slices or somewhat more; fewer where no variable
    /// divides the work. Counts and evaluations of the slices add up to those of the whole.
    pub fn slices(&self, wanted: usize) -> Result<Vec<Slice>> {
        self.as_job(|job| Ok(self.slice.split(job.plan(Aim::Sum)?.plan, wanted)))
    }
}
