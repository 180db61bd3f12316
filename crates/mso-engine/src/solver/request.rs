//! A question as data.

use mso::Value;
use num_complex::Complex;
use num_rational::BigRational;

use crate::question::Mode;

/// A part of a solution that can carry a weight.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Site<'a, E> {
    /// The element is in the free set of this name, or is the free element of this name.
    Member(&'a str, &'a E),
    /// The free labelling of this name gives the element this label.
    Label(&'a str, &'a E, u32),
    /// A `weigh` item meets these labels in the table of this name.
    Tuple(&'a str, &'a [u32]),
    /// One of the components or elements that the `weigh` item of this name counts.
    Counted(&'a str),
}

/// What is asked. Each goal names its kind of [`Answer`](crate::Answer), and the method of
/// [`Solver`](crate::Solver) that describes it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Goal {
    /// A `Witness`, as from [`decide`](crate::Solver::decide).
    Decide,
    /// A `Count`, as from [`count`](crate::Solver::count).
    Count,
    /// `Counts` by the size of this free set, as from [`count_by_size`](crate::Solver::count_by_size).
    CountBySize(String),
    /// A `Number`, as from [`evaluate_exactly`](crate::Solver::evaluate_exactly).
    Evaluate(Mode),
    /// An `Optimum`, as from [`optimise_weighted`](crate::Solver::optimise_weighted).
    Optimise,
    /// A `Count`, as from [`count_optima_weighted`](crate::Solver::count_optima_weighted).
    CountOptima,
    /// `Solutions`, as from [`solutions`](crate::Solver::solutions).
    List,
    /// `Ranked` solutions, as from [`ranked_weighted`](crate::Solver::ranked_weighted).
    Rank,
    /// `Samples` from this seed, as from [`samples_weighted`](crate::Solver::samples_weighted).
    Sample(u64),
    /// Likewise, as from [`optimal_samples_weighted`](crate::Solver::optimal_samples_weighted).
    SampleOptima(u64),
    /// `Marginals`, as from [`marginals_weighted`](crate::Solver::marginals_weighted).
    Marginals,
    /// `Probabilities`, as from [`probabilities_weighted`](crate::Solver::probabilities_weighted).
    Probabilities,
    /// `Optima` by the size of this free set, as from [`optimise_by_size`](crate::Solver::optimise_by_size).
    OptimiseBySize(String),
}

pub(super) enum SiteWeights<'a, E> {
    Absent,
    Real(&'a dyn Fn(Site<E>) -> Option<BigRational>),
    Complex(&'a dyn Fn(Site<E>) -> Option<Complex<BigRational>>),
}

/// A goal with its weights and limits, for [`Solver::answer`](crate::Solver::answer). A setting that
/// means nothing for the goal is an error.
pub struct Request<'a, E = u32> {
    pub(super) goal: Goal,
    pub(super) weights: SiteWeights<'a, E>,
    pub(super) bound: Option<BigRational>,
    pub(super) steps: u64,
    pub(super) gap: Option<f64>,
    pub(super) start: Option<&'a [Value<E>]>,
}

impl<'a, E> Request<'a, E> {
    /// Without weights or limits.
    pub fn new(goal: Goal) -> Self {
        Request {
            goal,
            weights: SiteWeights::Absent,
            bound: None,
            steps: u64::MAX,
            gap: None,
            start: None,
        }
    }

    /// For any goal but deciding, counting and listing. `weight` may be asked about a site any
    /// number of times, and has to give the same answer.
    #[must_use]
    pub fn weighted(self, weight: &'a dyn Fn(Site<E>) -> Option<BigRational>) -> Self {
        Request { weights: SiteWeights::Real(weight), ..self }
    }

    /// The same with complex weights, for [`Goal::Evaluate`] and [`Goal::Marginals`].
    #[must_use]
    pub fn complex_weighted(
        self,
        weight: &'a dyn Fn(Site<E>) -> Option<Complex<BigRational>>,
    ) -> Self {
        Request { weights: SiteWeights::Complex(weight), ..self }
    }

    /// For [`Goal::Optimise`]: only solutions that are at least as good as `bound` count.
    #[must_use]
    pub fn at_least_as_good_as(self, bound: BigRational) -> Self {
        Request { bound: Some(bound), ..self }
    }

    /// For [`Goal::Optimise`]: a search may stop once its incumbent and its bound differ by at most this
    /// part of the larger of the two. Work that needs no search still gives the optimum.
    #[must_use]
    pub fn within_gap(self, gap: f64) -> Self {
        Request { gap: Some(gap), ..self }
    }

    /// For [`Goal::Decide`] and [`Goal::Optimise`]: a search begins at these values of the free variables,
    /// which are ordered as in a [`Witness`](crate::Witness). They need not be a solution, and cannot make
    /// an answer wrong.
    #[must_use]
    pub fn starting_from(self, values: &'a [Value<E>]) -> Self {
        Request { start: Some(values), ..self }
    }

    /// Stops after about so many steps, each roughly a nanosecond of one core's work. Steps are
    /// counted and not timed, so where it stops depends neither on the machine nor on other inputs.
    /// A network or a plan that was finished is kept for the next request to the same solver.
    #[must_use]
    pub fn within_steps(self, steps: u64) -> Self {
        Request { steps, ..self }
    }
}
