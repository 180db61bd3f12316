//! The matrix product of four prime fields, with the four in one AVX2 register.
//!
//! AVX2 multiplies only 32 bits by 32. So each residue is cut into halves of 30 bits, and Karatsuba's
//! three products of those are added up apart. Each cell is reduced once for a whole strip.

use pulp::bytemuck::cast;
use pulp::u64x4;
use pulp::x86::V3;

const HALF: i32 = 30;
/// So many sums of two products of halves fit in a word.
const TERMS: usize = 8;
/// So many products of residues add up to less than four times 2⁶⁴ times the prime.
const STRIP: usize = 64;

type Value = [u64; 4];
/// The low half, the high half, and their sum; or the products of those.
type Triple = [u64x4; 3];

/// Adds `left` times `right` to `product`. All are stored by rows.
pub(super) struct ResidueProduct<'a, F> {
    pub(super) simd: V3,
    /// Adds to a cell the residues of a sum of products in each field.
    pub(super) add_reduced: F,
    pub(super) left: &'a [Value],
    pub(super) right: &'a [Value],
    pub(super) product: &'a mut [Value],
    pub(super) depth: usize,
}

impl<F: Fn(&mut Value, [u128; 4])> pulp::NullaryFnOnce for ResidueProduct<'_, F> {
    type Output = ();

    #[inline(always)]
    fn call(mut self) {
        let (width, mut room) =
            (self.right.len() / self.depth, Vec::with_capacity(3 * STRIP.min(self.depth)));
        for start in (0..self.depth).step_by(STRIP) {
            let mut column = 0;
            while column < width {
                column += match width - column {
                    1 => self.strip::<1>(&mut room, [start, column], width),
                    2 | 4 => self.strip::<2>(&mut room, [start, column], width),
                    _ => self.strip::<3>(&mut room, [start, column], width),
                };
            }
        }
    }
}

/// The lowest 30 bits, and the rest.
#[inline(always)]
fn cut(simd: V3, words: u64x4) -> [u64x4; 2] {
    let mask = simd.splat_u64x4((1 << HALF) - 1);
    [simd.and_u64x4(words, mask), simd.shr_const_u64x4::<HALF>(words)]
}

#[inline(always)]
fn triple(simd: V3, value: Value) -> Triple {
    let [low, high] = cut(simd, cast(value));
    [low, high, simd.wrapping_add_u64x4(low, high)]
}

/// Adds the products of [`TERMS`] terms to four digits in base 2³⁰.
#[inline(always)]
fn carry(simd: V3, [low, high, both]: Triple, digits: &mut [u64x4; 4]) {
    let middle = simd.wrapping_sub_u64x4(simd.wrapping_sub_u64x4(both, low), high);
    for (place, sum) in [low, middle, high].into_iter().enumerate() {
        let [own, next] = cut(simd, sum);
        digits[place] = simd.wrapping_add_u64x4(digits[place], own);
        digits[place + 1] = simd.wrapping_add_u64x4(digits[place + 1], next);
    }
}

impl<F: Fn(&mut Value, [u128; 4])> ResidueProduct<'_, F> {
    /// Adds the terms from the strip of `right` that has its corner at `start` and `column`, and
    /// returns the strip's width.
    #[inline(always)]
    fn strip<const COLUMNS: usize>(
        &mut self,
        room: &mut Vec<Triple>,
        [start, column]: [usize; 2],
        width: usize,
    ) -> usize {
        let ResidueProduct { simd, depth, .. } = *self;
        let (end, zero) = (depth.min(start + STRIP), simd.splat_u64x4(0));
        room.clear();
        for row in start..end {
            for &term in &self.right[row * width + column..][..COLUMNS] {
                room.push(triple(simd, term));
            }
        }
        let strip = room.as_chunks::<COLUMNS>().0;
        for (factors, cells) in
            self.left.chunks_exact(depth).zip(self.product.chunks_exact_mut(width))
        {
            let mut digits = [[zero; 4]; COLUMNS];
            for (factors, terms) in factors[start..end].chunks(TERMS).zip(strip.chunks(TERMS)) {
                let mut sums = [[zero; 3]; COLUMNS];
                for (&factor, terms) in factors.iter().zip(terms) {
                    let factor = triple(simd, factor);
                    for at in 0..3 * COLUMNS {
                        let (sum, term) = (&mut sums[at / 3][at % 3], terms[at / 3][at % 3]);
                        let product = simd.avx2._mm256_mul_epu32(cast(factor[at % 3]), cast(term));
                        *sum = simd.wrapping_add_u64x4(*sum, cast(product));
                    }
                }
                for at in 0..COLUMNS {
                    carry(simd, sums[at], &mut digits[at]);
                }
            }
            for (cell, digits) in cells[column..].iter_mut().zip(digits) {
                let (digits, mut sums): ([Value; 4], _) = (cast(digits), [0; 4]);
                for (lane, sum) in sums.iter_mut().enumerate() {
                    let pair = |low: usize| {
                        u128::from(digits[low][lane]) + (u128::from(digits[low + 1][lane]) << HALF)
                    };
                    *sum = pair(0) + (pair(2) << (2 * HALF));
                }
                (self.add_reduced)(cell, sums);
            }
        }
        COLUMNS
    }
}
