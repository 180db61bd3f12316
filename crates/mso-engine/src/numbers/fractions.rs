//! Small things that exact fractions need in several places.

use num_bigint::BigInt;
use num_complex::Complex;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::One;

pub(crate) type Gaussian = Complex<BigRational>;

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
