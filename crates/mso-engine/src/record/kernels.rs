//! One join of a [sweep](super::sweep), in either direction. An empty list of values stands for all
//! ones. The loops are compiled for each kind of vector instructions, and so have everything inlined.

use crate::base::{Lists, vectorised};
use crate::numbers::Semiring;

/// One join of a record, with the numbers that it is swept in.
pub(super) struct SweptJoin<'a, S>(pub(super) &'a S, pub(super) &'a Lists<[u32; 2]>);

impl<S: Semiring> SweptJoin<'_, S> {
    /// Its inner values, from those of its two tables.
    pub(super) fn inner(&self, sides: [&[S::Value]; 2]) -> Vec<S::Value> {
        let SweptJoin(semiring, pairs) = *self;
        if sides[0].is_empty() && sides[1].is_empty() && pairs.items().len() == pairs.len() {
            return Vec::new();
        }
        let (mut sums, one) = (Vec::with_capacity(pairs.len()), semiring.one());
        vectorised!(for row in 0..pairs.len() as u32 {
            let mut sum = semiring.zero();
            for pair in &pairs[row] {
                match (sides[0].get(pair[0] as usize), sides[1].get(pair[1] as usize)) {
                    (Some(a), Some(b)) => semiring.add_product(&mut sum, a, b),
                    (a, b) => semiring.add(&mut sum, a.or(b).unwrap_or(&one)),
                }
            }
            sums.push(sum);
        });
        sums
    }

    /// Adds to the `outer` values of one `side`, from its own and the inner ones of the `other` side.
    pub(super) fn outer(
        &self,
        own: &[S::Value],
        side: usize,
        other: &[S::Value],
        outer: &mut [S::Value],
    ) {
        let SweptJoin(semiring, pairs) = *self;
        vectorised!(for (row, above) in own.iter().enumerate() {
            if other.is_empty() {
                for pair in &pairs[row as u32] {
                    semiring.add(&mut outer[pair[side] as usize], above);
                }
                continue;
            }
            // Neighbouring pairs with the same row share one product.
            for same in pairs[row as u32].chunk_by(|a, b| a[side] == b[side]) {
                let mut partners = other[same[0][1 - side] as usize].clone();
                for pair in &same[1..] {
                    semiring.add(&mut partners, &other[pair[1 - side] as usize]);
                }
                // The compiler would otherwise take the sum apart lane by lane.
                let partners = std::hint::black_box(&partners);
                semiring.add_product(&mut outer[same[0][side] as usize], partners, above);
            }
        })
    }
}
