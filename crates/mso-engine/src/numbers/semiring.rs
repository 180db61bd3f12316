//! The interface of a number system, and the one that a number type has by its operators.

use std::marker::PhantomData;
use std::ops::{AddAssign, Mul};

use num_traits::{One, Zero};

/// A commutative semiring. The first five methods define it; the others are for speed and limits.
pub trait Semiring: Sync {
    /// An element.
    type Value: Clone + Send + Sync;

    /// The sum of nothing.
    fn zero(&self) -> Self::Value;

    /// The product of nothing.
    fn one(&self) -> Self::Value;

    /// Whether `value` is [`zero`](Self::zero).
    fn is_zero(&self, value: &Self::Value) -> bool;

    /// Adds `term` to `sum`.
    fn add(&self, sum: &mut Self::Value, term: &Self::Value);

    /// The product.
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// Adds the product of `a` and `b` to `sum`.
    #[inline]
    fn add_product(&self, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        self.add(sum, &self.mul(a, b));
    }

    /// Adds a matrix product to `product`. All three are stored by rows and are not empty;
    /// `left` has `depth` columns and `right` has `depth` rows.
    fn multiply_matrices(
        &self,
        left: &[Self::Value],
        right: &[Self::Value],
        product: &mut [Self::Value],
        depth: usize,
    ) {
        let width = right.len() / depth;
        for (factors, sums) in left.chunks_exact(depth).zip(product.chunks_exact_mut(width)) {
            for (factor, terms) in factors
                .iter()
                .zip(right.chunks_exact(width))
                .filter(|(factor, _)| !self.is_zero(factor))
            {
                sums.iter_mut()
                    .zip(terms)
                    .for_each(|(sum, term)| self.add_product(sum, factor, term));
            }
        }
    }

    /// Whether these values can safely be multiplied and added. It is asked of every table, and
    /// a no ends the run with [`Halt::OutOfRange`](crate::Error::OutOfRange).
    fn in_range(&self, _values: &[Self::Value]) -> bool {
        true
    }

    /// The memory that `value` owns beyond its own size.
    fn heap_bytes(&self, _value: &Self::Value) -> usize {
        0
    }
}

/// `base` to the power `exponent`.
#[doc(hidden)]
pub fn power<S: Semiring>(semiring: &S, base: &S::Value, exponent: u64) -> S::Value {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(semiring.one(), |power, bit| {
        let square = semiring.mul(&power, &power);
        if exponent >> bit & 1 == 1 { semiring.mul(&square, base) } else { square }
    })
}

/// A number type under its own `+` and `*`, such as `BigInt`, `BigRational` or `Complex64`.
/// Overflow and rounding are the type's own.
#[derive(Debug)]
pub struct Ring<T> {
    heap_bytes: fn(&T) -> usize,
    values: PhantomData<fn() -> T>,
}

impl<T> Default for Ring<T> {
    fn default() -> Self {
        Self::with_heap_bytes(|_| 0)
    }
}

impl<T> Ring<T> {
    /// For a type whose values own memory, which then counts towards the limit.
    pub fn with_heap_bytes(heap_bytes: fn(&T) -> usize) -> Self {
        Ring { heap_bytes, values: PhantomData }
    }
}

impl<T> Semiring for Ring<T>
where
    T: Clone + Send + Sync + Zero + One + for<'a> AddAssign<&'a T> + for<'a> Mul<&'a T, Output = T>,
{
    type Value = T;

    fn zero(&self) -> T {
        T::zero()
    }

    fn one(&self) -> T {
        T::one()
    }

    fn is_zero(&self, value: &T) -> bool {
        value.is_zero()
    }

    fn add(&self, sum: &mut T, term: &T) {
        *sum += term;
    }

    fn mul(&self, a: &T, b: &T) -> T {
        a.clone() * b
    }

    fn heap_bytes(&self, value: &T) -> usize {
        (self.heap_bytes)(value)
    }
}
