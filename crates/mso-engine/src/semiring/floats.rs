//! Pairs of floats, and their matrix product.

use super::Semiring;

/// Two double-precision computations side by side, for little more than the cost of one. With
/// slightly disturbed weights in the second, the gap between the two shows the rounding error.
///
/// A run stops with [`Error::OutOfRange`](crate::Error::OutOfRange) before anything could
/// overflow or underflow; [`WideTwins`](super::WideTwins) has no such limit. Results are the same
/// to the bit on every processor.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct TwinFloats;

type Twin = [f64; 2];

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
        pulp::Arch::new().dispatch(Product { left, right, product, depth });
    }

    fn in_range(&self, values: &[Twin]) -> bool {
        let is_safe =
            |value: f64| (value.abs() < 1e150) & ((value.abs() > 1e-150) | (value == 0.0));
        values.as_flattened().iter().fold(true, |safe, &value| safe & is_safe(value))
    }
}

/// A matrix product, compiled once for each instruction set and chosen at run time.
struct Product<'a> {
    left: &'a [Twin],
    right: &'a [Twin],
    product: &'a mut [Twin],
    depth: usize,
}

/// The rows of `right` that are gone through at a time, so that a strip of them stays in cache.
const STRIP: usize = 128;

impl pulp::WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(mut self, _: S) {
        let width = self.right.len() / self.depth;
        for start in (0..self.depth).step_by(STRIP) {
            let mut column = 0;
            while column < width {
                column += match width - column {
                    1 => self.columns::<2>(start, column),
                    2 | 3 => self.columns::<4>(start, column),
                    _ => self.columns::<8>(start, column),
                };
            }
        }
    }
}

impl Product<'_> {
    /// Does `FLOATS / 2` columns of the product over one strip, and returns that number.
    #[inline(always)]
    fn columns<const FLOATS: usize>(&mut self, start: usize, column: usize) -> usize {
        let (width, height) = (self.right.len() / self.depth, self.left.len() / self.depth);
        let length = STRIP.min(self.depth - start);
        let mut strip = [[0.0; FLOATS]; STRIP];
        for (packed, row) in strip[..length].iter_mut().zip(start..) {
            packed.copy_from_slice(self.right[row * width + column..][..FLOATS / 2].as_flattened());
        }
        let mut row = 0;
        while row < height {
            row += match height - row {
                1 => self.tile::<1, FLOATS>(&strip[..length], start, row, column),
                2 | 3 => self.tile::<2, FLOATS>(&strip[..length], start, row, column),
                _ => self.tile::<4, FLOATS>(&strip[..length], start, row, column),
            };
        }
        FLOATS / 2
    }

    /// Keeps a tile of the product in registers. Multiplying and adding apart, not fused, is what
    /// makes all processors agree.
    #[inline(always)]
    fn tile<const ROWS: usize, const FLOATS: usize>(
        &mut self,
        strip: &[[f64; FLOATS]],
        start: usize,
        row: usize,
        column: usize,
    ) -> usize {
        let width = self.right.len() / self.depth;
        let factors: [&[Twin]; ROWS] = std::array::from_fn(|offset| {
            &self.left[(row + offset) * self.depth + start..][..strip.len()]
        });
        let mut sums = [[0.0; FLOATS]; ROWS];
        for (middle, terms) in strip.iter().enumerate() {
            for (sums, factors) in sums.iter_mut().zip(factors) {
                let factor = factors[middle];
                for float in 0..FLOATS {
                    sums[float] += factor[float % 2] * terms[float];
                }
            }
        }
        for (offset, sums) in sums.iter().enumerate() {
            let cells =
                self.product[(row + offset) * width + column..][..FLOATS / 2].as_flattened_mut();
            cells.iter_mut().zip(sums).for_each(|(cell, sum)| *cell += sum);
        }
        ROWS
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matrix_products_of_every_tile_shape_match_the_definition() {
        for (height, depth, width) in
            itertools::iproduct!([1, 2, 3, 7, 8], [1, 5, 131], [1, 2, 3, 6, 9])
        {
            let matrix = |cells: usize, salt: usize| {
                (0..cells)
                    .map(|cell| [(cell * salt % 7) as f64, (cell % 5) as f64 - 2.0])
                    .collect::<Vec<_>>()
            };
            let (left, right) = (matrix(height * depth, 3), matrix(depth * width, 5));
            let mut product = vec![[1.0; 2]; height * width];
            TwinFloats.multiply_matrices(&left, &right, &mut product, depth);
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
