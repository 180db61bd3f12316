//! Pairs of floats with one exponent of their own.

use super::matrix::Twin;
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

/// Both lanes times 2 to the [`STEP`] times the scale. The larger is within one step of 1, unless both are zero.
#[derive(Clone, Copy)]
pub(crate) struct ScaledTwin {
    lanes: Twin,
    scale: i64,
}

impl ScaledTwin {
    pub(crate) fn new(twin: [Wide; 2]) -> Self {
        let scale = (twin[0].abs() + twin[1].abs()).parts().1 / STEP;
        ScaledTwin { lanes: twin.map(|own| (own * Wide::new(1.0, -STEP * scale)).to_f64()), scale }
            .in_range()
    }

    pub(crate) fn to_wide(self) -> [Wide; 2] {
        self.lanes.map(|own| {
            if own.is_normal() { Wide::new(own, STEP * self.scale) } else { Wide::default() }
        })
    }

    #[inline]
    fn in_range(self) -> Self {
        let size = self.lanes[0].abs() + self.lanes[1].abs();
        if (power_of_two(-STEP)..power_of_two(STEP)).contains(&size) {
            self
        } else if size == 0.0 {
            ScaledTwins.zero()
        } else {
            self.rescaled(size)
        }
    }

    #[cold]
    fn rescaled(self, size: f64) -> Self {
        let steps = if size < 1.0 { -1 } else { 1 };
        ScaledTwin {
            lanes: self.lanes.map(|own| own * power_of_two(-steps * STEP)),
            scale: self.scale + steps,
        }
        .in_range()
    }
}

/// [`TwinFloats`](super::TwinFloats) without a limit on magnitude, and without their matrix kernel. The scale
/// seldom changes, so they are faster than floats that have an exponent each.
pub(crate) struct ScaledTwins;

impl Semiring for ScaledTwins {
    type Value = ScaledTwin;

    #[inline]
    fn zero(&self) -> ScaledTwin {
        ScaledTwin { lanes: [0.0; 2], scale: SCALE_OF_ZERO }
    }

    fn one(&self) -> ScaledTwin {
        ScaledTwin { lanes: [1.0; 2], scale: 0 }
    }

    #[inline]
    fn is_zero(&self, value: &ScaledTwin) -> bool {
        value.scale == SCALE_OF_ZERO
    }

    #[inline]
    fn add(&self, sum: &mut ScaledTwin, term: &ScaledTwin) {
        let scale = sum.scale.max(term.scale);
        let factor = |own: &ScaledTwin| LOWERED[(scale - own.scale).min(4) as usize];
        let (a, b) = (factor(sum), factor(term));
        let lanes = [sum.lanes[0] * a + term.lanes[0] * b, sum.lanes[1] * a + term.lanes[1] * b];
        *sum = ScaledTwin { lanes, scale }.in_range();
    }

    #[inline]
    fn mul(&self, a: &ScaledTwin, b: &ScaledTwin) -> ScaledTwin {
        ScaledTwin {
            lanes: [a.lanes[0] * b.lanes[0], a.lanes[1] * b.lanes[1]],
            scale: a.scale + b.scale,
        }
        .in_range()
    }
}
