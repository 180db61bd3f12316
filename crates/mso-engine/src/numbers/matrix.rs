//! The matrix product of pairs of floats, compiled once for each instruction set.
//!
//! Every cell adds its terms in one order, each by a fused multiplication and addition, which is
//! rounded alike everywhere. So all processors agree to the bit.

use pulp::bytemuck::{Zeroable, cast, cast_slice, cast_slice_mut};
use pulp::{Simd, WithSimd};

/// Two floats that go through the same operations.
pub(super) type Twin = [f64; 2];

/// The rows of `right` that are gone through at a time, so that a strip of them stays in cache.
const STRIP: usize = 128;
/// A shallow product is spared clearing room for a whole strip.
const SHORT_STRIPS: [usize; 2] = [8, 48];
/// The most registers across a patch. With four rows of them, that fills the sixteen of AVX2.
const ACROSS: usize = 3;

/// Adds `left` times `right` to `product`. All are stored by rows.
pub(super) struct TwinProduct<'a> {
    pub(super) left: &'a [Twin],
    pub(super) right: &'a [Twin],
    pub(super) product: &'a mut [Twin],
    pub(super) depth: usize,
}

impl WithSimd for TwinProduct<'_> {
    type Output = ();

    /// Registers of twins have the layout of complex numbers, but not their arithmetic.
    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (mut tiny, mut short, mut long);
        let room: &mut [S::c64s] = if self.depth <= SHORT_STRIPS[0] {
            tiny = [Zeroable::zeroed(); ACROSS * SHORT_STRIPS[0]];
            &mut tiny
        } else if self.depth <= SHORT_STRIPS[1] {
            short = [Zeroable::zeroed(); ACROSS * SHORT_STRIPS[1]];
            &mut short
        } else {
            long = [Zeroable::zeroed(); ACROSS * STRIP];
            &mut long
        };
        let (width, lanes) = (self.right.len() / self.depth, twins_in::<S>());
        for start in (0..self.depth).step_by(STRIP) {
            let mut column = 0;
            while column < width {
                column += match (width - column).div_ceil(lanes) {
                    1 => self.strip::<S, 1, 8>(simd, room, [start, column], width),
                    2 | 4 => self.strip::<S, 2, 6>(simd, room, [start, column], width),
                    _ => self.strip::<S, ACROSS, 4>(simd, room, [start, column], width),
                };
            }
        }
    }
}

const fn twins_in<S: Simd>() -> usize {
    size_of::<S::c64s>() / size_of::<Twin>()
}

impl TwinProduct<'_> {
    /// Adds the terms from the strip of `right` that has its corner at `start` and `column`, and
    /// returns the strip's width.
    #[inline(always)]
    fn strip<S: Simd, const REGISTERS: usize, const ROWS: usize>(
        &mut self,
        simd: S,
        room: &mut [S::c64s],
        [start, column]: [usize; 2],
        width: usize,
    ) -> usize {
        let (depth, used) = (self.depth, (REGISTERS * twins_in::<S>()).min(width - column));
        let strip = &mut room.as_chunks_mut::<REGISTERS>().0[..STRIP.min(depth - start)];
        for (packed, row) in strip.iter_mut().zip(start..) {
            // Lanes past the last column keep stale numbers, and their sums are dropped.
            let terms = &self.right[row * width + column..][..used];
            for_lanes(cast_slice_mut(packed), used, |lane, cell| *cell = terms[lane]);
        }
        let (mut row, height) = (0, self.left.len() / depth);
        while row < height {
            let left = (&self.left[row * depth + start..], depth);
            let product = (&mut self.product[row * width + column..], width);
            row += match height - row {
                rest if rest >= ROWS => {
                    patch::<S, REGISTERS, ROWS>(simd, left, strip, product, used)
                }
                1 => patch::<S, REGISTERS, 1>(simd, left, strip, product, used),
                2 | 4 => patch::<S, REGISTERS, 2>(simd, left, strip, product, used),
                _ => patch::<S, REGISTERS, 3>(simd, left, strip, product, used),
            };
        }
        used
    }
}

/// Visits the first `used` twins. The loops have a constant length, so they are unrolled.
#[inline(always)]
fn for_lanes(twins: &mut [Twin], used: usize, mut visit: impl FnMut(usize, &mut Twin)) {
    if used == twins.len() {
        return twins.iter_mut().enumerate().for_each(|(lane, twin)| visit(lane, twin));
    }
    for (lane, twin) in twins.iter_mut().enumerate() {
        if lane < used {
            visit(lane, twin);
        }
    }
}

/// Keeps a patch of the product in registers, and returns its height. The matrices come with the
/// lengths of their rows.
#[inline(always)]
fn patch<S: Simd, const REGISTERS: usize, const ROWS: usize>(
    simd: S,
    (left, depth): (&[Twin], usize),
    strip: &[[S::c64s; REGISTERS]],
    (product, width): (&mut [Twin], usize),
    used: usize,
) -> usize {
    let mut factors = [left; ROWS];
    for (row, factors) in factors.iter_mut().enumerate() {
        *factors = &left[row * depth..][..strip.len()];
    }
    let mut sums: [[S::c64s; REGISTERS]; ROWS] = [[Zeroable::zeroed(); REGISTERS]; ROWS];
    for (middle, terms) in strip.iter().enumerate() {
        let terms: &[S::f64s] = cast_slice(terms);
        for row in 0..ROWS {
            let factor = [simd.splat_c64s(cast(factors[row][middle])); REGISTERS];
            let (sums, factor): (&mut [S::f64s], &[S::f64s]) =
                (cast_slice_mut(&mut sums[row]), cast_slice(&factor));
            for at in 0..terms.len() {
                sums[at] = simd.mul_add_f64s(factor[at], terms[at], sums[at]);
            }
        }
    }
    for (row, mut sums) in sums.into_iter().enumerate() {
        let cells = &mut product[row * width..][..used];
        for_lanes(cast_slice_mut(&mut sums), used, |lane, sum| {
            cells[lane] = [cells[lane][0] + sum[0], cells[lane][1] + sum[1]];
        });
    }
    ROWS
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matrix_products_of_every_shape_match_the_definition() {
        for (height, depth, width) in itertools::iproduct!(1..=13, [1, 5, 49, 131], 1..=11) {
            let matrix = |cells: usize, salt: usize| {
                (0..cells)
                    .map(|cell| [(cell * salt % 7) as f64, (cell % 5) as f64 / 3.0 - 0.7])
                    .collect::<Vec<_>>()
            };
            let (left, right) = (matrix(height * depth, 3), matrix(depth * width, 5));
            let mut product = vec![[1.0; 2]; height * width];
            let mut portable = product.clone();
            pulp::Arch::new().dispatch(TwinProduct {
                left: &left,
                right: &right,
                product: &mut product,
                depth,
            });
            TwinProduct { left: &left, right: &right, product: &mut portable, depth }
                .with_simd(pulp::Scalar::new());
            assert_eq!(product, portable);
            for (row, column, lane) in itertools::iproduct!(0..height, 0..width, 0..2) {
                let sum: f64 = (0..depth)
                    .map(|middle| {
                        left[row * depth + middle][lane] * right[middle * width + column][lane]
                    })
                    .sum();
                assert!((product[row * width + column][lane] - 1.0 - sum).abs() < 1e-12);
            }
        }
    }
}
