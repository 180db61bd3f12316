//! Laurent polynomials with rational coefficients.

use std::ops::{Add, AddAssign, Mul, Neg};

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use smallvec::SmallVec;

use super::fractions::{common_factor, lowest_terms};

/// One for each variable, without zeros at the end.
pub(crate) type Exponents = SmallVec<[i64; 2]>;

/// A polynomial with rational coefficients, whose exponents may be negative. Its variables are
/// numbered from 0. It is a weight for [`polynomial_sum`](crate::Solver::polynomial_sum).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Laurent {
    /// By ascending exponents. None is zero.
    numerators: Vec<(Exponents, BigInt)>,
    /// It is positive, and shares no factor with all the numerators. One for all terms spares most
    /// greatest common divisors.
    denominator: BigInt,
}

impl Laurent {
    /// The sum of these terms, over a `denominator` other than zero. Missing exponents are 0.
    pub fn new<E: AsRef<[i64]>>(
        terms: impl IntoIterator<Item = (E, BigInt)>,
        denominator: BigInt,
    ) -> Self {
        assert!(!denominator.is_zero(), "a denominator cannot be zero");
        let trimmed = |(exponents, numerator): (E, BigInt)| {
            let exponents = exponents.as_ref();
            let length = exponents.iter().rposition(|&each| each != 0).map_or(0, |last| last + 1);
            (Exponents::from_slice(&exponents[..length]), numerator)
        };
        let terms = terms.into_iter();
        let mut numerators = Vec::with_capacity(terms.size_hint().0.min(1024));
        for term in terms {
            // A product has far more terms before they are gathered than after.
            if numerators.len() == numerators.capacity() && numerators.len() >= 1024 {
                gather(&mut numerators);
                numerators.reserve(numerators.len());
            }
            numerators.push(trimmed(term));
        }
        gather(&mut numerators);
        if denominator.is_one() {
            return Laurent { numerators, denominator };
        }
        let common = numerators
            .iter()
            .fold(denominator.abs(), |common, term| common_factor(&term.1, common));
        let common = common * denominator.signum();
        if !common.is_one() {
            numerators.iter_mut().for_each(|term| term.1 /= &common);
        }
        Laurent { numerators, denominator: denominator / common }
    }

    /// The variable of this number.
    pub fn variable(number: usize) -> Self {
        let exponents = (0..=number).map(|own| i64::from(own == number)).collect_vec();
        Laurent::new([(exponents, BigInt::one())], BigInt::one())
    }

    /// The terms that are not zero: the exponents, without zeros at their end, and the coefficient.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&[i64], BigRational)> {
        let fraction = |numerator: &BigInt| match self.denominator.is_one() {
            true => numerator.clone().into(),
            false => lowest_terms(numerator, &self.denominator),
        };
        self.numerators().map(move |(exponents, numerator)| (exponents, fraction(numerator)))
    }

    /// The same with each coefficient times the [`denominator`](Self::denominator).
    #[doc(hidden)]
    pub fn numerators(&self) -> impl ExactSizeIterator<Item = (&[i64], &BigInt)> {
        self.numerators.iter().map(|(exponents, numerator)| (&exponents[..], numerator))
    }

    /// The least common denominator of the coefficients.
    #[doc(hidden)]
    pub fn denominator(&self) -> &BigInt {
        &self.denominator
    }

    /// The coefficient of the term with these exponents, which have no zeros at their end.
    pub(crate) fn coefficient(&self, exponents: &[i64]) -> BigRational {
        match self.numerators.binary_search_by(|term| term.0[..].cmp(exponents)) {
            Ok(found) => lowest_terms(&self.numerators[found].1, &self.denominator),
            Err(_) => BigRational::zero(),
        }
    }

    /// One more than the last variable that occurs.
    pub(crate) fn variables(&self) -> usize {
        self.numerators.iter().map(|term| term.0.len()).max().unwrap_or(0)
    }

    /// Its inverse, which only a single term has.
    pub fn inverse(&self) -> Option<Self> {
        let (exponents, numerator) = self.numerators().exactly_one().ok()?;
        let negated: Exponents = exponents.iter().map(|each| each.saturating_neg()).collect();
        Some(Laurent::new([(negated, self.denominator.clone())], numerator.clone()))
    }
}

/// Sorts the terms, and adds up those that have the same exponents.
fn gather(terms: &mut Vec<(Exponents, BigInt)>) {
    terms.sort_by(|a, b| a.0.cmp(&b.0));
    terms.dedup_by(|later, kept| {
        let is_alike = later.0 == kept.0;
        if is_alike {
            kept.1 += &later.1;
        }
        is_alike
    });
    terms.retain(|term| !term.1.is_zero());
}

/// The exponent of one variable.
pub(crate) fn exponent_of(exponents: &[i64], variable: usize) -> i64 {
    exponents.get(variable).copied().unwrap_or(0)
}

impl From<BigRational> for Laurent {
    fn from(constant: BigRational) -> Self {
        let (numerator, denominator) = constant.into_raw();
        Laurent::new([([], numerator)], denominator)
    }
}

impl Add for &Laurent {
    type Output = Laurent;

    fn add(self, other: &Laurent) -> Laurent {
        let common = common_factor(&self.denominator, other.denominator.clone());
        let factors = [&other.denominator / &common, &self.denominator / &common];
        let terms = [self, other].into_iter().zip(&factors).flat_map(|(own, factor)| {
            own.numerators().map(move |(exponents, numerator)| (exponents, numerator * factor))
        });
        Laurent::new(terms, &self.denominator * &factors[0])
    }
}

/// # Panics
/// If an exponent does not fit 64 bits.
impl Mul for &Laurent {
    type Output = Laurent;

    fn mul(self, other: &Laurent) -> Laurent {
        let terms = self.numerators().flat_map(|(own, a)| {
            other.numerators().map(move |(others, b)| {
                let sum = |at| exponent_of(own, at).strict_add(exponent_of(others, at));
                (Exponents::from_iter((0..own.len().max(others.len())).map(sum)), a * b)
            })
        });
        Laurent::new(terms, &self.denominator * &other.denominator)
    }
}

impl Neg for Laurent {
    type Output = Laurent;

    fn neg(mut self) -> Laurent {
        self.numerators.iter_mut().for_each(|term| term.1 = -std::mem::take(&mut term.1));
        self
    }
}

impl Add for Laurent {
    type Output = Laurent;

    fn add(self, other: Laurent) -> Laurent {
        &self + &other
    }
}

impl AddAssign<&Laurent> for Laurent {
    fn add_assign(&mut self, other: &Laurent) {
        *self = &*self + other;
    }
}

impl Mul for Laurent {
    type Output = Laurent;

    fn mul(self, other: Laurent) -> Laurent {
        &self * &other
    }
}

impl Mul<&Laurent> for Laurent {
    type Output = Laurent;

    fn mul(self, other: &Laurent) -> Laurent {
        &self * other
    }
}

impl Zero for Laurent {
    fn zero() -> Self {
        BigRational::zero().into()
    }

    fn is_zero(&self) -> bool {
        self.numerators.is_empty()
    }
}

impl One for Laurent {
    fn one() -> Self {
        BigRational::one().into()
    }
}
