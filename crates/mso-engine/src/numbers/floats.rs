//! Pairs of floats.

use super::matrix::{Twin, TwinProduct};
use super::semiring::Semiring;
use crate::base::vectorised;

/// Two double-precision computations side by side, for little more than the cost of one. With
/// slightly disturbed weights in the second, the gap between the two shows the rounding error.
///
/// A run stops with [`Halt::OutOfRange`](crate::Error::OutOfRange) before anything could
/// overflow or underflow; [`WideTwins`](super::WideTwins) has no such limit. Results are the same
/// to the bit on every processor.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct TwinFloats;

impl Semiring for TwinFloats {
    type Value = Twin;

    #[inline]
    fn zero(&self) -> Twin {
        [0.0; 2]
    }

    fn one(&self) -> Twin {
        [1.0; 2]
    }

    #[inline]
    fn is_zero(&self, value: &Twin) -> bool {
        (value[0].to_bits() | value[1].to_bits()) << 1 == 0
    }

    #[inline]
    fn add(&self, sum: &mut Twin, term: &Twin) {
        *sum = [sum[0] + term[0], sum[1] + term[1]];
    }

    #[inline]
    fn mul(&self, a: &Twin, b: &Twin) -> Twin {
        [a[0] * b[0], a[1] * b[1]]
    }

    fn multiply_matrices(&self, left: &[Twin], right: &[Twin], product: &mut [Twin], depth: usize) {
        pulp::Arch::new().dispatch(TwinProduct { left, right, product, depth });
    }

    #[inline]
    fn in_range(&self, values: &[Twin]) -> bool {
        let is_safe =
            |value: f64| (value.abs() < 1e150) & ((value.abs() > 1e-150) | (value == 0.0));
        let faults = |all: u64, &value: &f64| all | u64::from(!is_safe(value));
        vectorised!(values.as_flattened().iter().fold(0, faults)) == 0
    }
}
