//! Sparse Gaussian elimination over a prime field.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::{EitherOrBoth, Itertools};

/// The non-zero entries of a row as (column, value), by increasing column.
pub(super) type Row = Vec<(u32, u32)>;

/// The (row, column) of each pivot; their number is the rank.
///
/// The sparsest column goes first, so that a face of high degree, which would
/// fill the matrix, is left to the end.
pub(super) fn pivots(mut rows: Vec<Row>, columns: usize, prime: u32) -> Vec<(usize, usize)> {
    let prime = u64::from(prime);
    // `holders` may list a row twice, or after its entry has cancelled.
    let mut holders = vec![Vec::new(); columns];
    for (index, row) in rows.iter().enumerate() {
        row.iter().for_each(|entry| holders[entry.0 as usize].push(index as u32));
    }
    let mut counts: Vec<usize> = holders.iter().map(Vec::len).collect();
    let mut queue: BinaryHeap<_> = counts.iter().copied().zip(0u32..).map(Reverse).collect();
    let mut pivots = Vec::new();
    while let Some(Reverse((count, column))) = queue.pop() {
        if count == 0 || count != counts[column as usize] {
            continue;
        }
        let value_in = |row: &Row| {
            row.binary_search_by_key(&column, |entry| entry.0).ok().map(|at| u64::from(row[at].1))
        };
        let candidates = std::mem::take(&mut holders[column as usize]);
        let (chosen, pivot) = (candidates.iter().map(|&index| index as usize))
            .filter_map(|index| Some((index, value_in(&rows[index])?)))
            .min_by_key(|&(index, _)| rows[index].len())
            .expect("the column has an entry");
        let pivot_row = std::mem::take(&mut rows[chosen]);
        let scale = prime - inverse(pivot, prime);
        for index in candidates {
            let row = &mut rows[index as usize];
            let Some(value) = value_in(row) else { continue };
            let factor = value * scale % prime;
            let merged = row.iter().merge_join_by(&pivot_row, |a, b| a.0.cmp(&b.0));
            *row = merged
                .filter_map(|entries| {
                    let (column, old, added) = match entries {
                        EitherOrBoth::Left(&kept) => return Some(kept),
                        EitherOrBoth::Both(old, added) => (old.0, old.1, added.1),
                        EitherOrBoth::Right(added) => {
                            holders[added.0 as usize].push(index);
                            counts[added.0 as usize] += 1;
                            (added.0, 0, added.1)
                        }
                    };
                    let sum = (u64::from(old) + factor * u64::from(added)) % prime;
                    counts[column as usize] -= usize::from(sum == 0);
                    (sum != 0).then_some((column, sum as u32))
                })
                .collect();
        }
        for (column, _) in pivot_row {
            counts[column as usize] -= 1;
            queue.push(Reverse((counts[column as usize], column)));
        }
        pivots.push((chosen, column as usize));
    }
    pivots
}

/// By Fermat's little theorem.
fn inverse(mut value: u64, prime: u64) -> u64 {
    let (mut result, mut exponent) = (1, prime - 2);
    while exponent > 0 {
        if exponent % 2 == 1 {
            result = result * value % prime;
        }
        value = value * value % prime;
        exponent /= 2;
    }
    result
}
