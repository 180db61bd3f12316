//! The sum over all solutions, in each kind of number.

use mso_engine::semiring::{Float, PrimeField};
use mso_engine::{Complex, Mode, PolynomialSum, Solver};

use super::list::Weights;
use crate::polynomial::residue;
use crate::{Element, Number, Polynomial, Result, Subject, Variables};

impl Weights {
    /// The exact sum, over all solutions, of the sum or the product of their weights.
    ///
    /// # Errors
    /// If a line names an element that `subject` lacks or contradicts another, or the solver fails.
    pub fn evaluate(
        &self,
        subject: &Subject,
        solver: &Solver<Element>,
        mode: Mode,
    ) -> Result<Number> {
        let weight = self.on(subject, |_, weight| Ok(weight.0.clone()))?;
        Ok(Number(solver.evaluate_exactly(mode, weight)?))
    }

    /// As [`evaluate`](Self::evaluate), in a prime field.
    ///
    /// # Errors
    /// Also if a weight is not real, or the prime divides its denominator.
    pub fn evaluate_modulo(
        &self,
        subject: &Subject,
        solver: &Solver<Element>,
        mode: Mode,
        field: PrimeField,
    ) -> Result<u64> {
        let residue = |_, weight: &Number| residue(field, weight.real("a prime field")?);
        Ok(solver.evaluate(&field, mode, self.on(subject, residue)?)?)
    }

    /// As [`evaluate`](Self::evaluate), within 10⁻⁹·max(1, |value|). Weights may be irrational. It gives the
    /// real part, and the imaginary one if some weight has that.
    ///
    /// # Errors
    /// Also if the terms cancel beyond the limit on precision.
    pub fn evaluate_in_floats(
        &self,
        subject: &Subject,
        solver: &Solver<Element>,
        mode: Mode,
    ) -> Result<(Float, Option<Float>)> {
        let sites =
            self.sites(subject, &Variables::default(), |_, weight| weight.into_constant())?;
        let Complex { re, im } =
            solver.evaluate_in_floats(mode, &sites.values, |site| sites.number(site))?;
        Ok((re, sites.values.iter().any(|weight| !weight.is_real()).then_some(im)))
    }

    /// As [`evaluate`](Self::evaluate), for weights that are polynomials in these variables.
    ///
    /// # Errors
    /// Also if a coefficient is not a real fraction, or the result may have too many terms.
    pub fn evaluate_polynomial(
        &self,
        subject: &Subject,
        solver: &Solver<Element>,
        mode: Mode,
        variables: &Variables,
    ) -> Result<Polynomial> {
        variables.polynomial(
            self.with_polynomial_sum(subject, solver, variables, |sum| sum.evaluate(mode))?,
        )
    }

    pub(crate) fn with_polynomial_sum<T>(
        &self,
        subject: &Subject,
        solver: &Solver<Element>,
        variables: &Variables,
        work: impl FnOnce(PolynomialSum<Element>) -> std::result::Result<T, mso_engine::Error>,
    ) -> Result<T> {
        let sites = self.sites(subject, variables, |_, weight| weight.into_polynomial())?;
        let number = |site: mso_engine::Site<Element>| sites.number(site);
        Ok(work(
            variables
                .field
                .iter()
                .fold(solver.polynomial_sum(&sites.values, &number), PolynomialSum::in_field),
        )?)
    }
}
