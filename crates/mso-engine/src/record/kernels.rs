//! One join of a [sweep](super::sweep), in either direction. The loops are compiled for each kind
//! of vector instructions, and so have everything inlined.

use pulp::{Arch, Simd, WithSimd};

use crate::base::Lists;
use crate::numbers::Semiring;

/// The bit that stands for a row in a set of wanted rows.
#[inline(always)]
pub(super) fn bit(row: usize) -> u64 {
    1 << (row % 64)
}

/// The inner values of a join, from those of its two tables.
pub(super) fn inner<S: Semiring>(
    semiring: &S,
    pairs: &Lists<[u32; 2]>,
    sides: [&[S::Value]; 2],
) -> Vec<S::Value> {
    let arch = Arch::new();
    match sides {
        [[], []] if pairs.items().len() == pairs.len() => Vec::new(),
        [[], []] => {
            let count = |pairs: &[_]| {
                let mut sum = semiring.zero();
                pairs.iter().for_each(|_| semiring.add(&mut sum, &semiring.one()));
                sum
            };
            pairs.iter().map(count).collect()
        }
        [values, []] => arch.dispatch(OneSidedSums { semiring, pairs, side: 0, values }),
        [[], values] => arch.dispatch(OneSidedSums { semiring, pairs, side: 1, values }),
        _ => arch.dispatch(Products { semiring, pairs, sides }),
    }
}

/// A join in which one side has values and the other is all ones.
struct OneSidedSums<'a, S: Semiring> {
    semiring: &'a S,
    pairs: &'a Lists<[u32; 2]>,
    side: usize,
    values: &'a [S::Value],
}

impl<S: Semiring> WithSimd for OneSidedSums<'_, S> {
    type Output = Vec<S::Value>;

    #[inline(always)]
    fn with_simd<V: Simd>(self, _: V) -> Self::Output {
        let OneSidedSums { semiring, pairs, side, values } = self;
        let mut sums = Vec::with_capacity(pairs.len());
        for row in 0..pairs.len() as u32 {
            let pairs = &pairs[row];
            let mut sum = values[pairs[0][side] as usize].clone();
            for pair in &pairs[1..] {
                semiring.add(&mut sum, &values[pair[side] as usize]);
            }
            sums.push(sum);
        }
        sums
    }
}

struct Products<'a, S: Semiring> {
    semiring: &'a S,
    pairs: &'a Lists<[u32; 2]>,
    sides: [&'a [S::Value]; 2],
}

impl<S: Semiring> WithSimd for Products<'_, S> {
    type Output = Vec<S::Value>;

    #[inline(always)]
    fn with_simd<V: Simd>(self, _: V) -> Self::Output {
        let Products { semiring, pairs, sides: [left, right] } = self;
        let mut sums = Vec::with_capacity(pairs.len());
        for row in 0..pairs.len() as u32 {
            let mut sum = semiring.zero();
            for &[a, b] in &pairs[row] {
                semiring.add_product(&mut sum, &left[a as usize], &right[b as usize]);
            }
            sums.push(sum);
        }
        sums
    }
}

/// The outer values of one table of a join.
pub(super) struct OuterValues<'a, S: Semiring> {
    pub(super) semiring: &'a S,
    pub(super) pairs: &'a Lists<[u32; 2]>,
    /// Those of the join; none if none of its rows is wanted.
    pub(super) above: &'a [S::Value],
    pub(super) side: usize,
    pub(super) rows: usize,
    pub(super) wanted: u64,
    /// The inner values of the other table.
    pub(super) partners: &'a [S::Value],
}

impl<S: Semiring<Value: Copy>> OuterValues<'_, S> {
    pub(super) fn values(self) -> Vec<S::Value> {
        if self.wanted == 0 { Vec::new() } else { Arch::new().dispatch(self) }
    }
}

impl<S: Semiring<Value: Copy>> WithSimd for OuterValues<'_, S> {
    type Output = Vec<S::Value>;

    #[inline(always)]
    fn with_simd<V: Simd>(self, _: V) -> Self::Output {
        let OuterValues { semiring, pairs, above, side, rows, wanted, partners } = self;
        let mut outer = vec![semiring.zero(); rows];
        for own in 0..above.len() as u32 {
            let (above, pairs, mut at) = (&above[own as usize], &pairs[own], 0);
            if partners.is_empty() {
                for pair in pairs {
                    semiring.add(&mut outer[pair[side] as usize], above);
                }
                continue;
            }
            while let Some(pair) = pairs.get(at) {
                at += 1;
                if wanted & bit(pair[side] as usize) == 0 {
                    continue;
                }
                // Neighbouring pairs with the same row share one product.
                let mut partner = partners[pair[1 - side] as usize];
                while let Some(next) = pairs.get(at).filter(|next| next[side] == pair[side]) {
                    semiring.add(&mut partner, &partners[next[1 - side] as usize]);
                    at += 1;
                }
                // The compiler would otherwise take the sum apart lane by lane.
                let partner = std::hint::black_box(&partner);
                semiring.add_product(&mut outer[pair[side] as usize], partner, above);
            }
        }
        outer
    }
}
