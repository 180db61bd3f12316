//! The rationals with a root of one polynomial.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::laurent::{Laurent, exponent_of};
use super::semiring::{Semiring, power};
use super::wide::Wide;
use crate::base::{Budget, Error, Result};

const MAX_DEGREE: i64 = 256;

/// The polynomials in variable 0, modulo one of them. If that is reducible this is only a ring,
/// which serves as well for sums.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NumberField {
    /// With the leading coefficient 1.
    modulus: Laurent,
    /// Its numerators, from degree 0 up.
    coefficients: Vec<BigInt>,
}

/// The degree of a polynomial without negative exponents, and its leading term.
fn leading(polynomial: &Laurent) -> Option<(i64, Laurent)> {
    let (exponents, numerator) = polynomial.numerators().last()?;
    let term = Laurent::new([(exponents, numerator.clone())], polynomial.denominator().clone());
    Some((exponent_of(exponents, 0), term))
}

/// The quotient and the remainder of two such polynomials.
fn divided(mut rest: Laurent, divisor: &Laurent) -> (Laurent, Laurent) {
    let (degree, top) = leading(divisor).expect("the divisor is not zero");
    let (inverse, mut quotient) = (top.inverse().expect("it is one term"), Laurent::zero());
    while let Some((_, top)) = leading(&rest).filter(|top| top.0 >= degree) {
        let term = top * &inverse;
        rest += &(-term.clone() * divisor);
        quotient += &term;
    }
    (quotient, rest)
}

impl NumberField {
    /// That in which variable 0 is a root of `modulus`.
    ///
    /// # Errors
    /// Unless that has no other variable, no negative exponent, and a degree from 1 to 256.
    pub fn new(modulus: &Laurent) -> std::result::Result<Self, Error> {
        let degrees = modulus.numerators().map(|term| exponent_of(term.0, 0)).collect_vec();
        if modulus.variables() != 1 || degrees.iter().any(|&degree| degree < 0) {
            return Err(Error::Input("expected a polynomial in one variable, which is not constant and has no negative exponent".into()));
        }
        let (degree, top) =
            (degrees[degrees.len() - 1], modulus.numerators().last().expect("it has a term").1);
        if degree > MAX_DEGREE {
            return Err(Error::TooHard(format!(
                "the degree {degree} is beyond the limit of {MAX_DEGREE}"
            )));
        }
        let modulus =
            Laurent::new(modulus.numerators().map(|term| (term.0, term.1.clone())), top.clone());
        let mut coefficients = vec![BigInt::zero(); degree as usize + 1];
        for (&degree, term) in degrees.iter().zip(modulus.numerators()) {
            coefficients[degree as usize] = term.1.clone();
        }
        Ok(NumberField { modulus, coefficients })
    }

    /// The rationals with i.
    pub(crate) fn gaussian() -> Self {
        let modulus = Laurent::new([([0], BigInt::one()), ([2], BigInt::one())], BigInt::one());
        NumberField::new(&modulus).expect("it is a quadratic")
    }

    /// That of its polynomial.
    pub fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// Those of a multiple of its polynomial, from degree 0 up. The last is positive.
    pub(crate) fn coefficients(&self) -> &[BigInt] {
        &self.coefficients
    }

    /// The equal polynomial of lower degree than the field. `None` if it has another variable, or
    /// divides by a root that may be zero.
    pub fn reduced(&self, polynomial: &Laurent) -> Option<Laurent> {
        (polynomial.variables() <= 1).then_some(())?;
        let terms = polynomial.numerators().map(|term| (exponent_of(term.0, 0), term.1));
        let mut terms = terms.sorted_by_key(|term| term.0).rev().peekable();
        let root = divided(Laurent::variable(0), &self.modulus).1;
        // Horner's rule, which passes over the gaps between exponents by squaring.
        let mut sum = Laurent::zero();
        while let Some((exponent, numerator)) = terms.next() {
            sum += &Laurent::new([([], numerator.clone())], BigInt::one());
            let gap = exponent.checked_sub(terms.peek().map_or(0, |next| next.0))?;
            let base = if gap < 0 { &self.invert(root.clone())? } else { &root };
            sum = self.mul(&sum, &power(self, base, gap.unsigned_abs()));
        }
        Some(sum * Laurent::new([([], BigInt::one())], polynomial.denominator().clone()))
    }

    /// The inverse, if there is one.
    pub fn inverse(&self, polynomial: &Laurent) -> Option<Laurent> {
        self.invert(self.reduced(polynomial)?)
    }

    /// Euclid's algorithm. Each remainder comes with the multiple of `reduced` that it equals.
    fn invert(&self, reduced: Laurent) -> Option<Laurent> {
        let (mut last, mut next) =
            ((self.modulus.clone(), Laurent::zero()), (reduced, Laurent::one()));
        while leading(&next.0)?.0 > 0 {
            let (quotient, rest) = divided(last.0, &next.0);
            let multiple = last.1 + -quotient * &next.1;
            (last, next) = (next, (rest, multiple));
        }
        Some(next.1 * next.0.inverse()?)
    }

    /// The remainders of (a·z)⁰, (a·z)¹, …, where a is the leading coefficient. They are whole.
    fn powers(&self) -> impl Iterator<Item = Vec<BigInt>> {
        let (leading, lower) = self.coefficients.split_last().expect("the degree is at least 1");
        let one = (0..lower.len()).map(|degree| BigInt::from(u8::from(degree == 0))).collect();
        std::iter::successors(Some(one), move |power: &Vec<BigInt>| {
            let shifted = [&BigInt::ZERO].into_iter().chain(power);
            Some(
                shifted
                    .zip(lower)
                    .map(|(own, lower)| own * leading - lower * &power[power.len() - 1])
                    .collect(),
            )
        })
    }

    /// The order of the root, if it is a root of unity. That of an irreducible polynomial is below six
    /// times the degree.
    pub(crate) fn order(&self) -> Option<usize> {
        self.coefficients[self.degree()].is_one().then_some(())?;
        let is_one = |power: Vec<BigInt>| power[0].is_one() && power[1..].iter().all(Zero::is_zero);
        let small = self.powers().take_while(|power| power.iter().all(|each| each.bits() < 32));
        Some(small.skip(1).take(6 * self.degree()).position(is_one)? + 1)
    }

    /// How many bits longer a coefficient can be than the sum of all magnitudes was, once a
    /// polynomial of this `degree` is reduced and multiplied by that power of the leading coefficient.
    pub(crate) fn growth_bits(&self, degree: usize, budget: &Budget) -> Result<f64> {
        let (leading, mut most) =
            (Wide::of_magnitude(&self.coefficients[self.degree()]).log2(), 0.0);
        for (power, own) in self.powers().zip(0..=degree.min(self.order().unwrap_or(degree))) {
            let bits = power.iter().map(|each| each.abs().bits()).max().unwrap_or(0);
            budget.spend(self.degree() as u64 * (50 + bits / 16))?;
            most = (bits as f64 + (degree - own) as f64 * leading).max(most);
        }
        Ok(most)
    }
}

/// Its values are [reduced](NumberField::reduced).
impl Semiring for NumberField {
    type Value = Laurent;

    fn zero(&self) -> Laurent {
        Laurent::zero()
    }

    fn one(&self) -> Laurent {
        Laurent::one()
    }

    fn is_zero(&self, value: &Laurent) -> bool {
        value.is_zero()
    }

    fn add(&self, sum: &mut Laurent, term: &Laurent) {
        *sum += term;
    }

    fn mul(&self, a: &Laurent, b: &Laurent) -> Laurent {
        divided(a * b, &self.modulus).1
    }
}
