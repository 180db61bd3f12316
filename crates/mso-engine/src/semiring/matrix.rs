//! The matrix product of pairs of floats, compiled once for each instruction set.
//!
//! Multiplying and adding apart, not fused, is what makes all processors agree to the bit.

use pulp::bytemuck::{Zeroable, cast, cast_slice, cast_slice_mut};
use pulp::{Simd, WithSimd};

use super::floats::Twin;

/// The rows of `right` that are gone through at a time, so that a strip of them stays in cache.
const STRIP: usize = 128;
/// A shallow product is spared clearing room for a whole strip.
const SHORT_STRIP: usize = 16;

/// Adds `left` times `right` to `product`. All are stored by rows.
pub(super) struct Product<'a> {
    pub(super) left: &'a [Twin],
    pub(super) right: &'a [Twin],
    pub(super) product: &'a mut [Twin],
    pub(super) depth: usize,
}

/// Two registers of twins. They have the layout of complex numbers, but not their arithmetic.
type Registers<S> = [<S as Simd>::c64s; 2];

impl WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        if self.depth <= SHORT_STRIP {
            self.by_strips(simd, &mut [Zeroable::zeroed(); SHORT_STRIP]);
        } else {
            self.by_strips(simd, &mut [Zeroable::zeroed(); STRIP]);
        }
    }
}

impl Product<'_> {
    #[inline(always)]
    fn by_strips<S: Simd>(self, simd: S, room: &mut [Registers<S>]) {
        let Product { left, right, product, depth } = self;
        let (height, width) = (left.len() / depth, right.len() / depth);
        let lanes = size_of::<Registers<S>>() / size_of::<Twin>();
        for start in (0..depth).step_by(STRIP) {
            let strip = &mut room[..STRIP.min(depth - start)];
            for column in (0..width).step_by(lanes) {
                // Lanes past the last column keep stale numbers, and their sums are dropped.
                let used = lanes.min(width - column);
                for (packed, row) in strip.iter_mut().zip(start..) {
                    let terms = &right[row * width + column..];
                    for_lanes(cast_slice_mut(packed), used, |lane, cell| *cell = terms[lane]);
                }
                let mut row = 0;
                while row < height {
                    let left = (&left[row * depth + start..], depth);
                    let product = (&mut product[row * width + column..], width);
                    row += match height - row {
                        1 => tile::<S, 1>(simd, left, strip, product, used),
                        2 | 3 => tile::<S, 2>(simd, left, strip, product, used),
                        _ => tile::<S, 4>(simd, left, strip, product, used),
                    };
                }
            }
        }
    }
}

/// Visits the first `used` twins. The loop has a constant length, so it is unrolled.
#[inline(always)]
fn for_lanes(twins: &mut [Twin], used: usize, mut visit: impl FnMut(usize, &mut Twin)) {
    for (lane, twin) in twins.iter_mut().enumerate() {
        if lane < used {
            visit(lane, twin);
        }
    }
}

/// Keeps a tile of the product in registers, and returns its height. The matrices come with the
/// lengths of their rows.
#[inline(always)]
fn tile<S: Simd, const ROWS: usize>(
    simd: S,
    (left, depth): (&[Twin], usize),
    strip: &[Registers<S>],
    (product, width): (&mut [Twin], usize),
    used: usize,
) -> usize {
    let mut factors = [left; ROWS];
    for (row, factors) in factors.iter_mut().enumerate() {
        *factors = &left[row * depth..][..strip.len()];
    }
    let mut sums: [Registers<S>; ROWS] = [Zeroable::zeroed(); ROWS];
    for (middle, terms) in strip.iter().enumerate() {
        let terms: &[S::f64s] = cast_slice(terms);
        for (sums, factors) in sums.iter_mut().zip(factors) {
            let factor = [simd.splat_c64s(cast(factors[middle])); 2];
            let (sums, factor): (&mut [S::f64s], &[S::f64s]) =
                (cast_slice_mut(sums), cast_slice(&factor));
            for at in 0..terms.len() {
                sums[at] = simd.add_f64s(sums[at], simd.mul_f64s(factor[at], terms[at]));
            }
        }
    }
    for (row, mut sums) in sums.into_iter().enumerate() {
        let cells = &mut product[row * width..];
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
    fn matrix_products_of_every_tile_shape_match_the_definition() {
        for (height, depth, width) in
            itertools::iproduct!([1, 2, 3, 7, 8], [1, 5, 17, 131], [1, 2, 3, 6, 9])
        {
            let matrix = |cells: usize, salt: usize| {
                (0..cells)
                    .map(|cell| [(cell * salt % 7) as f64, (cell % 5) as f64 - 2.0])
                    .collect::<Vec<_>>()
            };
            let (left, right) = (matrix(height * depth, 3), matrix(depth * width, 5));
            let mut product = vec![[1.0; 2]; height * width];
            let mut portable = product.clone();
            pulp::Arch::new().dispatch(Product {
                left: &left,
                right: &right,
                product: &mut product,
                depth,
            });
            Product { left: &left, right: &right, product: &mut portable, depth }
                .with_simd(pulp::Scalar::new());
            assert_eq!(product, portable);
            for (row, column, lane) in itertools::iproduct!(0..height, 0..width, 0..2) {
                let sum: f64 = (0..depth)
                    .map(|middle| {
                        left[row * depth + middle][lane] * right[middle * width + column][lane]
                    })
                    .sum();
                assert_eq!(product[row * width + column][lane], 1.0 + sum);
            }
        }
    }
}
