//! Sums in floats, polynomials and number fields. Their weights come as a list, with the number in it
//! of each site's weight, so that each is prepared only once.

use std::cell::Cell;

use num_complex::Complex;

use super::posed::Solver;
use super::request::Site;
use crate::base::{Error, Halt, Result};
use crate::contract::Weighed;
use crate::numbers::{Constant, Float, Laurent, NumberField};
use crate::question::{Mode, PolynomialWeights};
use crate::record::WeightNumbers;
use crate::search::Job;

type SiteNumbers<'a, E> = &'a dyn Fn(Site<E>) -> Option<usize>;

impl<E: Clone + Ord> Solver<E> {
    /// [`evaluate`](Self::evaluate) within 10⁻⁹·max(1, |value|), whatever the magnitude. It sums in
    /// doubles, measures their error, and if that is too large sums again with more bits.
    ///
    /// ```
    /// # use mso::{Structure, Vocabulary};
    /// use mso_engine::semiring::{Constant, Elementary};
    /// use mso_engine::{BigRational, Mode, Solver};
    ///
    /// let solver = Solver::new(&"free S: set node; |S| = 3".parse()?, Structure::new(Vocabulary::Graph, &[4, 0])?)?;
    /// let root = Constant::from(BigRational::from_integer(2.into())).apply(Elementary::Sqrt)?;
    /// let sum = solver.evaluate_in_floats(Mode::Product, &[root], |_| Some(0))?;
    /// assert_eq!(sum.re.to_string(), "11.313708499");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn evaluate_in_floats(
        &self,
        mode: Mode,
        weights: &[Constant],
        number: impl Fn(Site<E>) -> Option<usize>,
    ) -> std::result::Result<Complex<Float>, Error> {
        self.with_numbers(weights.len(), &number, |job, numbers| {
            job.evaluate_in_floats(mode, weights, numbers)
        })
    }

    /// The sum of products of weights that are known only to some digits. Each part of each weight
    /// but 0 may be off by `error` times the larger of 1 and the weight's size.
    ///
    /// It is taken in doubles, and its [error](Float::error) is measured by disturbing the weights. That
    /// error may be beyond the usual tolerance of a [`Float`].
    #[doc(hidden)]
    pub fn evaluate_measured(
        &self,
        weights: &[Complex<f64>],
        error: f64,
        number: impl Fn(Site<E>) -> Option<usize>,
    ) -> std::result::Result<Complex<Float>, Error> {
        let is_fit = |own: &f64| *own == 0.0 || (1e-100..1e100).contains(&own.abs());
        if !weights.iter().flat_map(|own| [&own.re, &own.im]).chain([&error]).all(is_fit) {
            return Err(Error::Input(
                "a weight or its error is not between 1e-100 and 1e100".into(),
            ));
        }
        self.with_numbers(weights.len(), &number, |job, numbers| {
            job.evaluate_measured(weights, error.abs(), numbers)
        })
    }

    /// A sum whose weights are polynomials.
    ///
    /// ```
    /// # use mso::{Structure, Vocabulary};
    /// use mso_engine::semiring::{Laurent, NumberField};
    /// use mso_engine::{Mode, Solver};
    /// use num_traits::One;
    ///
    /// let solver = Solver::new(&"free S: set node; true".parse()?, Structure::new(Vocabulary::Graph, &[3, 0])?)?;
    /// let (weights, one) = ([Laurent::variable(0)], Laurent::one());
    /// let x = &weights[0];
    /// let sum = solver.polynomial_sum(&weights, &|_| Some(0));
    /// assert_eq!(sum.evaluate(Mode::Product)?, (x + &one) * (x + &one) * (x + &one));
    /// let cube_roots = NumberField::new(&(x * x + (x + &one)))?;
    /// assert_eq!(sum.in_field(&cube_roots).evaluate(Mode::Product)?, -one);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn polynomial_sum<'a>(
        &'a self,
        weights: &'a [Laurent],
        number: &'a dyn Fn(Site<E>) -> Option<usize>,
    ) -> PolynomialSum<'a, E> {
        PolynomialSum { solver: self, weights, number, field: None }
    }

    fn with_numbers<T>(
        &self,
        count: usize,
        number: SiteNumbers<E>,
        work: impl FnOnce(&Job, WeightNumbers) -> Result<T>,
    ) -> std::result::Result<T, Error> {
        let stray = Cell::new(None);
        let numbers = |part: Weighed| {
            let number = number(self.site(part)?)?;
            stray.update(|so_far| so_far.or((number >= count).then_some(number)));
            (number < count).then_some(number)
        };
        self.as_job(|job| match (work(job, &numbers), stray.get()) {
            (_, Some(number)) => {
                Err(Halt::Input(format!("there is no weight with the number {number}")))
            }
            (outcome, None) => outcome,
        })
    }
}

/// A sum with [polynomial weights](Solver::polynomial_sum).
///
/// It is evaluated at enough points modulo enough primes, by proved bounds on its degrees and
/// coefficients. So the time grows with the number of terms that the degrees allow, and with their digits.
pub struct PolynomialSum<'a, E> {
    solver: &'a Solver<E>,
    weights: &'a [Laurent],
    number: SiteNumbers<'a, E>,
    field: Option<&'a NumberField>,
}

impl<'a, E: Clone + Ord> PolynomialSum<'a, E> {
    /// Makes the one variable a root of the field's polynomial, by which the sum is then reduced.
    #[must_use]
    pub fn in_field(self, field: &'a NumberField) -> Self {
        PolynomialSum { field: Some(field), ..self }
    }

    fn run<T>(
        &self,
        work: impl FnOnce(&Job, PolynomialWeights) -> Result<T>,
    ) -> std::result::Result<T, Error> {
        let PolynomialSum { weights: values, field, .. } = *self;
        self.solver.with_numbers(values.len(), self.number, |job, numbers| {
            work(job, PolynomialWeights { values, numbers, field })
        })
    }

    /// The exact sum over all solutions of their values.
    pub fn evaluate(&self, mode: Mode) -> std::result::Result<Laurent, Error> {
        self.run(|job, weights| job.evaluate_polynomial(mode, weights))
    }

    /// One of `count` parts of the work for [`Mode::Product`], which any process of this version can
    /// take. Each pairs the rows again, and sweeps its own points and primes over them.
    pub fn share(&self, index: usize, count: usize) -> std::result::Result<Vec<u64>, Error> {
        if index >= count {
            return Err(Error::Input(format!("there is no share {index} of {count}")));
        }
        self.run(|job, weights| job.polynomial_share(weights, index, count))
    }

    /// The sum, from all its [shares](Self::share) in their order.
    pub fn assemble(&self, shares: &[Vec<u64>]) -> std::result::Result<Laurent, Error> {
        self.run(|job, weights| job.polynomial_from_shares(weights, shares))
    }
}
