//! Three floats with one exponent of their own.

use super::semiring::Semiring;
use super::wide::Wide;

/// One unit of a scale is this many bits.
const STEP: i64 = 200;
/// Far below every other, so that a zero adds nothing.
const SCALE_OF_ZERO: i64 = i64::MIN / 4;

const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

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

    #[inline]
    fn in_range(self) -> Self {
        let size = self.lanes[0].abs() + self.lanes[1].abs() + self.lanes[2].abs();
        if (power_of_two(-STEP)..power_of_two(STEP)).contains(&size) {
            self
        } else if size == 0.0 {
            Triples.zero()
        } else {
            self.rescaled(if size < 1.0 { -1 } else { 1 })
        }
    }

    #[cold]
    fn rescaled(self, steps: i64) -> Self {
        Triple {
            lanes: self.lanes.map(|own| own * power_of_two(-steps * STEP)),
            scale: self.scale + steps,
        }
        .in_range()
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

    #[inline]
    fn add(&self, sum: &mut Triple, term: &Triple) {
        let scale = sum.scale.max(term.scale);
        let factor = |own: &Triple| LOWERED[(scale - own.scale).min(4) as usize];
        let (a, b) = (factor(sum), factor(term));
        let lane = |at: usize| sum.lanes[at] * a + term.lanes[at] * b;
        *sum = Triple { lanes: [lane(0), lane(1), lane(2)], scale }.in_range();
    }

    #[inline]
    fn mul(&self, a: &Triple, b: &Triple) -> Triple {
        let lane = |at: usize| a.lanes[at] * b.lanes[at];
        Triple { lanes: [lane(0), lane(1), lane(2)], scale: a.scale + b.scale }.in_range()
    }
}
