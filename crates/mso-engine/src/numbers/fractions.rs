//! Small things that exact fractions need in several places.

use num_bigint::BigInt;
use num_complex::Complex;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

pub(crate) type Gaussian = Complex<BigRational>;

/// The greatest common divisor of a number and a positive `other`. That of the crate takes
/// quadratic time even where one of the two is small.
pub(crate) fn common_factor(number: &BigInt, other: BigInt) -> BigInt {
    if other.is_one() {
        return other;
    }
    let rest = number % &other;
    if rest.is_zero() { other } else { (other % &rest).gcd(&rest) }
}

pub(crate) fn lowest_terms(numerator: &BigInt, denominator: &BigInt) -> BigRational {
    let common = common_factor(numerator, denominator.clone());
    BigRational::new_raw(numerator / &common, denominator / &common)
}

pub(crate) fn common_denominator<'a>(weights: impl Iterator<Item = &'a BigRational>) -> BigInt {
    weights.fold(BigInt::one(), |common, weight| common.lcm(weight.denom()))
}

/// `weight` times a multiple of its denominator.
pub(crate) fn cleared(weight: &BigRational, multiple: &BigInt) -> BigInt {
    weight.numer() * (multiple / weight.denom())
}

/// What an integer of so many `bits` takes on the heap.
pub(crate) fn integer_bytes(bits: u64) -> usize {
    16 + bits as usize / 8
}

pub(crate) fn rational_bytes(value: &BigRational) -> usize {
    size_of::<BigRational>() + 48 + integer_bytes(value.numer().bits() + value.denom().bits())
}
