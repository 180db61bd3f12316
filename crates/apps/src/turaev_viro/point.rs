//! Images of the cyclotomic field in prime fields.

use mso_engine::BigRational;
use mso_engine::semiring::{PrimeField, Semiring};
use num_traits::Signed;

/// A prime field, and an image of q in it.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) field: PrimeField,
    pub(super) q: u64,
}

impl Point {
    pub(super) fn new(field: PrimeField, order: u32) -> Self {
        let is_primitive = |&q: &u64| {
            (1..order)
                .filter(|divisor| order.is_multiple_of(*divisor))
                .all(|divisor| field.pow(q, divisor.into()) != 1)
        };
        let q = (2..)
            .map(|base| field.pow(base, (field.prime() - 1) / u64::from(order)))
            .find(is_primitive);
        Point { field, q: q.expect("the order divides p - 1") }
    }

    pub(super) fn conjugate(self, exponent: u32) -> Self {
        Point { q: self.field.pow(self.q, exponent.into()), ..self }
    }

    pub(super) fn image(self, ratio: &BigRational) -> u64 {
        let magnitude = self.field.mul(
            &self.field.reduce(ratio.numer().magnitude()),
            &self.field.inverse(self.field.reduce(ratio.denom().magnitude())),
        );
        if ratio.is_negative() { self.field.sub(0, magnitude) } else { magnitude }
    }
}

/// The value of a polynomial, lowest coefficient first.
pub(super) fn horner(
    field: PrimeField,
    coefficients: impl DoubleEndedIterator<Item = u64>,
    at: u64,
) -> u64 {
    coefficients.rev().fold(0, |sum, mut coefficient| {
        field.add_product(&mut coefficient, &sum, &at);
        coefficient
    })
}
