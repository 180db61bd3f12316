//! Three floats with one exponent of their own.

use super::semiring::Semiring;
use super::wide::{Wide, power_of_two};

/// One unit of a scale is this many bits.
const STEP: i64 = 200;
/// Far below every other, so that a zero adds nothing.
const SCALE_OF_ZERO: i64 = i64::MIN / 4;

/// What a value is multiplied by to raise its scale by 0, 1, 2, 3, or more.
const LOWERED: [f64; 5] =
    [1.0, power_of_two(-STEP), power_of_two(-2 * STEP), power_of_two(-3 * STEP), 0.0];

/// Each lane times 2 to the [`STEP`] times the scale. The largest is within one step of 1, unless all are zero.
#[derive(Clone, Copy)]
pub(crate) struct Triple {
    lanes: [f64; 3],
    scale: i64,
}

impl Triple {
    pub(crate) fn new(lanes: [Wide; 3]) -> Self {
        let scale = (lanes[0].abs() + lanes[1].abs() + lanes[2].abs()).parts().1 / STEP;
        Triple { lanes: lanes.map(|own| (own * Wide::new(1.0, -STEP * scale)).to_f64()), scale }
            .in_range()
    }

    pub(crate) fn to_wide(self) -> [Wide; 3] {
        self.lanes.map(|own| {
            if own.is_normal() { Wide::new(own, STEP * self.scale) } else { Wide::default() }
        })
    }

    #[inline(always)]
    fn size(&self) -> f64 {
        self.lanes[0].abs() + self.lanes[1].abs() + self.lanes[2].abs()
    }

    /// It has no call, so that the lanes can stay in registers.
    #[inline(always)]
    fn in_range(mut self) -> Self {
        while !(power_of_two(-STEP)..power_of_two(STEP)).contains(&self.size()) {
            if self.size() == 0.0 {
                return Triples.zero();
            }
            let steps = if self.size() < 1.0 { -1 } else { 1 };
            let ([a, b, c], factor) = (self.lanes, power_of_two(-steps * STEP));
            self =
                Triple { lanes: [a * factor, b * factor, c * factor], scale: self.scale + steps };
        }
        self
    }

    /// The product, which may be two steps from 1. It can be added as it is.
    #[inline(always)]
    fn times(&self, other: &Triple) -> Triple {
        let ([a, b, c], [x, y, z]) = (self.lanes, other.lanes);
        Triple { lanes: [a * x, b * y, c * z], scale: self.scale + other.scale }
    }
}

/// Three double-precision computations side by side, whose values are alike and of any magnitude. Their scale
/// seldom changes, so they are faster than floats that have an exponent each.
pub(crate) struct Triples;

impl Semiring for Triples {
    type Value = Triple;

    #[inline]
    fn zero(&self) -> Triple {
        Triple { lanes: [0.0; 3], scale: SCALE_OF_ZERO }
    }

    fn one(&self) -> Triple {
        Triple { lanes: [1.0; 3], scale: 0 }
    }

    #[inline]
    fn is_zero(&self, value: &Triple) -> bool {
        value.scale == SCALE_OF_ZERO
    }

    #[inline(always)]
    fn add(&self, sum: &mut Triple, term: &Triple) {
        let scale = sum.scale.max(term.scale);
        let (own, other) = (
            LOWERED[(scale - sum.scale).min(4) as usize],
            LOWERED[(scale - term.scale).min(4) as usize],
        );
        let ([a, b, c], [x, y, z]) = (sum.lanes, term.lanes);
        *sum = Triple {
            lanes: [a * own + x * other, b * own + y * other, c * own + z * other],
            scale,
        }
        .in_range();
    }

    #[inline(always)]
    fn mul(&self, a: &Triple, b: &Triple) -> Triple {
        a.times(b).in_range()
    }

    #[inline(always)]
    fn add_product(&self, sum: &mut Triple, a: &Triple, b: &Triple) {
        self.add(sum, &a.times(b));
    }
}
