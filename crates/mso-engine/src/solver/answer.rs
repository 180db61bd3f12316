//! From a request to its outcome.

use std::cell::Cell;

use super::outcome::{Answer, Expense, Outcome};
use super::posed::Solver;
use super::request::{Goal, Request, SiteWeights};
use super::streams::{Ranked, Samples, Solutions};
use super::witness::label_in;
use crate::base::{Budget, Error, Halt, Meter, Result};
use crate::contract::Weighed;
use crate::question::Progress;
use crate::record::Listing;
use crate::search::{Aim, Derived, Job};
use crate::strategy::STEPS_PER_SECOND;

impl<E: Clone + Ord> Solver<E> {
    /// Answers a request. The other question methods are shorthands for this one, except those for
    /// sums in the caller's own [semiring](crate::semiring).
    ///
    /// ```
    /// # use mso::{Structure, Vocabulary};
    /// use mso_engine::{Answer, Goal, Request, Solver, Stop};
    ///
    /// let problem = "free S: set node; |S| = 2".parse()?;
    /// let solver = Solver::new(&problem, Structure::new(Vocabulary::Graph, &[100, 0])?)?;
    /// let hurried = solver.answer(&Request::new(Goal::Count).within_steps(1000));
    /// assert_eq!(hurried.stop(), Stop::OutOfSteps);
    ///
    /// let outcome = solver.answer(&Request::new(Goal::Count));
    /// assert_eq!(outcome.statistics().largest_table(), 3);
    /// assert!(matches!(outcome.into_answer()?, Answer::Count(count) if count == 4950_u32.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn answer(&self, request: &Request<E>) -> Outcome<E> {
        let mut progress = Progress::default();
        let label = |variable: usize, element: u32| {
            label_in(request.start?.get(variable)?, self.element(variable, element)?)
        };
        let work = |job: &Job| {
            let start = request.start.map(|_| &label as _);
            self.dispatch(&Job { start, ..*job }, request, &mut progress)
        };
        let (answer, expense) = self.metered(request.steps, work);
        let incumbent = progress.best.map(|(network, best)| self.valued(&network, best));
        Outcome { answer, incumbent, bound: progress.bound, expense }
    }

    /// Does `work` as one request with a budget of so many steps.
    fn metered<T>(&self, steps: u64, work: impl FnOnce(&Job) -> Result<T>) -> (Result<T>, Expense) {
        let meter = Meter::new();
        let job = Job {
            instance: &self.instance,
            budget: &Budget::new(&self.options, &meter, steps),
            slice: &self.slice,
            ranges_over: &|variable, element| self.element(variable, element).is_some(),
            start: None,
            planned: &Cell::new(None),
        };
        let outcome = work(&job);
        let mut expense = Expense(meter.statistics(job.budget.spent()), job.planned.take());
        if let Some(Derived { derivation, .. }) =
            self.instance.derivations.iter().find_map(|own| own.get()?.as_ref())
        {
            expense.0.width = Some(derivation.guess_count());
            expense.0.estimated_seconds = Some(derivation.cost / STEPS_PER_SECOND);
        }
        if let Some(walked) = self.instance.walked.get().and_then(Option::as_ref) {
            expense.0.width = Some(walked.walk.width);
            expense.0.estimated_seconds = Some(walked.steps as f64 / STEPS_PER_SECOND);
        }
        self.options.statistics.iter().for_each(|hook| hook(&expense.statistics()));
        if let (Err(Halt::Cancelled), Some(planned), Some(hook)) =
            (&outcome, &expense.1, &self.options.outlook)
        {
            hook(&planned.plan.summary(planned.steps(), &self.options));
        }
        (outcome, expense)
    }

    /// The same without a limit on the steps.
    pub(super) fn as_job<T>(
        &self,
        work: impl FnOnce(&Job) -> Result<T>,
    ) -> std::result::Result<T, Error> {
        Ok(self.metered(u64::MAX, work).0?)
    }

    /// An optimisation that is stopped leaves its incumbent and its bound in `progress`.
    fn dispatch(
        &self,
        job: &Job,
        request: &Request<E>,
        progress: &mut Progress,
    ) -> Result<Answer<E>> {
        check(request)?;
        let real = |part: Weighed| match request.weights {
            SiteWeights::Real(weight) => weight(self.site(part)?),
            _ => None,
        };
        let complex = |part: Weighed| match request.weights {
            SiteWeights::Complex(weight) => weight(self.site(part)?),
            _ => real(part).map(Into::into),
        };
        let is_weighted = !matches!(request.weights, SiteWeights::Absent);
        let (real, complex) =
            (is_weighted.then_some(&real as _), is_weighted.then_some(&complex as _));
        let for_sums = || job.plan(Aim::Sum).map(|job| job.planned.clone());
        let samples = |sampler| Ok(Answer::Samples(Samples(self.clone(), for_sums()?, sampler)));
        Ok(match request.goal {
            Goal::Decide => Answer::Witness(
                job.decide()?.map(|(network, letters)| self.witness(&network, &letters)),
            ),
            Goal::OptimiseBySize(ref set) => Answer::Optima(job.optimise_by_size(set, real)?),
            Goal::Count => Answer::Count(job.count()?),
            Goal::CountBySize(ref set) => Answer::Counts(job.count_by_size(set)?),
            Goal::Evaluate(mode) => Answer::Number(job.evaluate_exactly(mode, complex)?),
            Goal::Optimise => {
                progress.optimise(job, real, request.bound.as_ref(), request.gap)?;
                let best = std::mem::take(progress).best;
                Answer::Optimum(best.map(|(network, best)| self.valued(&network, best)))
            }
            Goal::CountOptima => Answer::Count(job.count_optima(real)?),
            Goal::List => {
                let listing = Listing::new(job.plan(Aim::Sum)?.record()?);
                Answer::Solutions(Solutions(self.clone(), for_sums()?, listing))
            }
            Goal::Rank => Answer::Ranked(Ranked(self.clone(), job.ranking(real)?, for_sums()?)),
            Goal::Sample(seed) => job.sampler(real, seed).and_then(samples)?,
            Goal::SampleOptima(seed) => job.optimal_sampler(real, seed).and_then(samples)?,
            Goal::Marginals => Answer::Marginals(
                self.marginals_by(job, |asked| job.marginals(asked, &|own| own.exactly(complex)))?,
            ),
            Goal::Probabilities => {
                let sums = self.marginals_by(job, |asked| job.float_marginals(real, asked))?;
                Answer::Probabilities(sums.into_shares())
            }
        })
    }
}

/// Refuses a setting that the goal would ignore.
fn check<E>(Request { goal, weights, bound, gap, start, .. }: &Request<E>) -> Result<()> {
    let setting = match (goal, weights) {
        _ if bound.is_some() && *goal != Goal::Optimise => "a bound",
        _ if gap.is_some() && *goal != Goal::Optimise => "a gap",
        _ if start.is_some() && !matches!(goal, Goal::Optimise | Goal::Decide) => "a start",
        (_, SiteWeights::Absent) | (Goal::Evaluate(_) | Goal::Marginals, _) => return Ok(()),
        (Goal::Decide | Goal::Count | Goal::CountBySize(_) | Goal::List, _) => "weights",
        (_, SiteWeights::Complex(_)) => "complex weights",
        (_, SiteWeights::Real(_)) => return Ok(()),
    };
    Err(Halt::Input(format!("the goal {goal:?} does not take {setting}")))
}
