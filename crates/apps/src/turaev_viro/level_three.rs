//! The sum at r = 3, which is a factor of the invariant at every odd r.

use mso_engine::BigInt;
use mso_engine::semiring::{Ring, Semiring};
use triangulation::Skeleton;

use super::colour_sum::ColourSum;
use super::weights::Weights;
use crate::error::{Error, Result};

/// Whether some colouring at r = 3 is not all zero. In doubt the answer is yes, which costs only time.
///
/// A colouring is admissible when the colours of each triangle have an even sum. So zero is the only
/// one exactly if those equations have as many independent ones as there are edges.
pub(super) fn has_cocycle(skeleton: &Skeleton) -> bool {
    let edges = skeleton.face_count(1);
    if edges > 128 {
        return true;
    }
    // Each has a bit for each edge, and is filed under the highest.
    let mut independent = [0_u128; 128];
    for triangle in 0..skeleton.face_count(2) {
        let mut equation =
            skeleton.positions(1, 2, triangle).fold(0_u128, |sum, side| sum ^ 1 << side.lower);
        while let Some(highest) = equation.checked_ilog2() {
            let known = &mut independent[highest as usize];
            *known = if *known == 0 { equation } else { *known };
            equation ^= *known;
        }
    }
    independent[..edges].contains(&0)
}

/// The sum without the weights of the vertices. Every other weight is 1 or -1.
pub(super) fn sum(sum: &ColourSum, root: u32) -> Result<BigInt> {
    fn taken_in<S: Semiring<Value: From<i8>>>(
        semiring: S,
        sum: &ColourSum,
        root: u32,
    ) -> Result<S::Value> {
        let integers = [0, 1, if root % 2 == 1 { 1 } else { -1 }].map(Into::into).to_vec();
        Ok(sum.evaluate(&Weights::new(semiring, integers, (-1).into(), 1.into(), Clone::clone))?.0)
    }
    match taken_in(Words, sum, root) {
        Ok(OVERFLOWED) | Err(Error::OutOfRange) => taken_in(Ring::<BigInt>::default(), sum, root),
        total => total.map(Into::into),
    }
}

/// Integers in one word. A result that does not fit is [`OVERFLOWED`], and so is all made from it.
struct Words;

const OVERFLOWED: i64 = i64::MIN;

fn fitted(a: i64, b: i64, result: Option<i64>) -> i64 {
    result.filter(|_| a != OVERFLOWED && b != OVERFLOWED).unwrap_or(OVERFLOWED)
}

impl Semiring for Words {
    type Value = i64;

    fn zero(&self) -> i64 {
        0
    }

    fn one(&self) -> i64 {
        1
    }

    fn is_zero(&self, value: &i64) -> bool {
        *value == 0
    }

    fn add(&self, sum: &mut i64, term: &i64) {
        *sum = fitted(*sum, *term, sum.checked_add(*term));
    }

    fn mul(&self, a: &i64, b: &i64) -> i64 {
        fitted(*a, *b, a.checked_mul(*b))
    }

    fn in_range(&self, values: &[i64]) -> bool {
        !values.contains(&OVERFLOWED)
    }
}
