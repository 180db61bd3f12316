//! The semirings behind counting.

use num_bigint::BigUint;
use num_traits::Zero;

use super::fractions::integer_bytes;
use super::semiring::Semiring;

/// Counts in one word. A count that sticks at the top is out of range, so none ever wraps.
pub(crate) struct SmallCounts;

impl Semiring for SmallCounts {
    type Value = u64;

    fn zero(&self) -> u64 {
        0
    }

    fn one(&self) -> u64 {
        1
    }

    fn is_zero(&self, value: &u64) -> bool {
        *value == 0
    }

    #[inline]
    fn add(&self, sum: &mut u64, term: &u64) {
        *sum = sum.saturating_add(*term);
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        a.saturating_mul(*b)
    }

    fn in_range(&self, values: &[u64]) -> bool {
        !values.contains(&u64::MAX)
    }
}

/// Polynomials with natural coefficients, lowest first, without zeros at the end.
pub(crate) struct Polynomials;

impl Semiring for Polynomials {
    type Value = Vec<BigUint>;

    fn zero(&self) -> Self::Value {
        Vec::new()
    }

    fn one(&self) -> Self::Value {
        vec![1_u8.into()]
    }

    fn is_zero(&self, value: &Self::Value) -> bool {
        value.is_empty()
    }

    fn add(&self, sum: &mut Self::Value, term: &Self::Value) {
        sum.resize(sum.len().max(term.len()), BigUint::ZERO);
        sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += term);
    }

    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let mut product = Vec::new();
        self.add_product(&mut product, a, b);
        product
    }

    fn add_product(&self, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        if a.is_empty() || b.is_empty() {
            return;
        }
        sum.resize(sum.len().max(a.len() + b.len() - 1), BigUint::ZERO);
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        for (degree, factor) in short.iter().enumerate().filter(|(_, factor)| !factor.is_zero()) {
            sum[degree..].iter_mut().zip(long).for_each(|(sum, term)| *sum += factor * term);
        }
    }

    fn heap_bytes(&self, value: &Self::Value) -> usize {
        value
            .iter()
            .map(|coefficient| size_of::<BigUint>() + integer_bytes(coefficient.bits()))
            .sum()
    }
}
