//! The least rank of an integer matrix modulo any prime, without factoring.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use mso_engine::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::effort::Effort;

/// The non-zero entries, by column.
pub(super) type Row = BTreeMap<u32, BigInt>;

/// Adds to an entry, and says whether that is then non-zero.
pub(super) fn add(row: &mut Row, column: u32, term: BigInt, effort: &mut Effort) -> Option<bool> {
    effort.spend(1 + term.bits() as usize / 1024)?;
    let entry = row.entry(column).or_default();
    *entry += term;
    let is_zero = entry.is_zero();
    if is_zero {
        row.remove(&column);
    }
    Some(!is_zero)
}

/// The number of ones in the Smith normal form.
pub(super) fn least_rank(rows: Vec<Row>, effort: &mut Effort) -> Option<usize> {
    let diagonal = diagonal(rows, effort)?;
    let torsion = diagonal.iter().filter(|entry| !entry.is_one()).sorted().dedup_with_count();
    let torsion = torsion.collect_vec();
    // Numbers with no common factor, such that the primes of any one divide the same entries.
    let mut base: Vec<BigUint> = Vec::new();
    let mut pending = torsion.iter().map(|entry| entry.1.clone()).collect_vec();
    while let Some(number) = pending.pop() {
        effort.spend(base.len() + torsion.len())?;
        let Some(place) = base.iter().position(|other| !other.gcd(&number).is_one()) else {
            base.push(number);
            continue;
        };
        let other = base.swap_remove(place);
        let common = other.gcd(&number);
        pending.extend(
            [other / &common, number / &common, common].into_iter().filter(|x| !x.is_one()),
        );
    }
    let multiples = |factor: &BigUint| {
        torsion.iter().filter(|entry| entry.1.is_multiple_of(factor)).map(|entry| entry.0).sum()
    };
    Some(diagonal.len() - base.iter().map(multiples).max().unwrap_or(0))
}

/// The non-zero entries of an equivalent diagonal matrix, by Euclid's algorithm on rows and columns.
fn diagonal(mut rows: Vec<Row>, effort: &mut Effort) -> Option<Vec<BigUint>> {
    let mut holders = BTreeMap::<u32, BTreeSet<usize>>::new();
    for (index, row) in rows.iter().enumerate() {
        row.keys().for_each(|&column| _ = holders.entry(column).or_default().insert(index));
    }
    let mut diagonal = Vec::new();
    // Units go first, since they make the entries grow least.
    for (only_units, start) in [true, false].into_iter().cartesian_product(0..rows.len()) {
        let mut at = start;
        while let Some((&column, pivot)) =
            rows[at].iter().min_by_key(|(column, entry)| (entry.magnitude(), holders[column].len()))
            && (!only_units || pivot.magnitude().is_one())
        {
            effort.spend(rows[at].len())?;
            let (pivot, mut row) = (pivot.clone(), std::mem::take(&mut rows[at]));
            let others =
                holders[&column].iter().copied().filter(|&other| other != at).collect_vec();
            for &other in &others {
                let factor = -(&rows[other][&column] / &pivot);
                for (&place, entry) in &row {
                    let holders = holders.entry(place).or_default();
                    match add(&mut rows[other], place, entry * &factor, effort)? {
                        true => holders.insert(other),
                        false => holders.remove(&other),
                    };
                }
            }
            let remainders =
                others.iter().filter_map(|&x| Some((rows[x].get(&column)?.magnitude(), x)));
            if let Some((_, smaller)) = remainders.min() {
                (rows[at], at) = (row, smaller);
                continue;
            }
            // The pivot is alone in its column, so column operations change only its own row.
            row.retain(|&place, entry| {
                *entry %= &pivot;
                !entry.is_zero() || !holders.entry(place).or_default().remove(&at)
            });
            if row.is_empty() {
                diagonal.push(pivot.into_parts().1);
                at = start;
            } else {
                holders.entry(column).or_default().insert(at);
                row.insert(column, pivot);
                rows[at] = row;
            }
        }
    }
    Some(diagonal)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    /// A diagonal matrix is scrambled by operations that keep its rank modulo every prime.
    #[test]
    fn scrambled_diagonals_keep_their_least_rank() {
        let mut random = super::super::random::Random::seed_from_u64(0);
        for _ in 0..300 {
            let entries = [0, 1, 1, 2, 3, 4, 6, 35, 1009, 2018, 1009 * 1009];
            let diagonal = [(); 5].map(|()| entries[random.random_range(0..entries.len())]);
            let rank = |prime: i128| diagonal.iter().filter(|&&entry| entry % prime != 0).count();
            let mut matrix = [[0i128; 5]; 5];
            (0..5).for_each(|i| matrix[i][i] = diagonal[i]);
            for _ in 0..20 {
                let (i, factor) = (random.random_range(0..5), random.random_range(-2..3));
                let j = (i + random.random_range(1..5)) % 5;
                (0..5).for_each(|k| matrix[i][k] += factor * matrix[j][k]);
                matrix = std::array::from_fn(|i| std::array::from_fn(|j| matrix[j][i]));
            }
            let sparse = |row: &[i128; 5]| {
                (0..).zip(row).filter(|each| *each.1 != 0).map(|(k, &x)| (k, x.into())).collect()
            };
            let options = Default::default();
            let mut effort = Effort::new(usize::MAX, &options);
            let found = least_rank(matrix.iter().map(sparse).collect(), &mut effort);
            assert_eq!(found, [2, 3, 5, 7, 1009].map(rank).into_iter().min(), "{diagonal:?}");
        }
    }
}
