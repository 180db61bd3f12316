//! A join that sums nothing: each row of the large table is extended by its partners in the small
//! one. The large table needs no sorting.

use rayon::ThreadPool;

use super::output::Output;
use super::remap::Arrangement;
use super::{Account, Part, RowSet};
use crate::base::{Lists, Packer, Result, parallel};
use crate::semiring::Semiring;
use crate::strategy::{MIN_PARALLEL_SHARES, SHARE_ROWS, TASKS};

pub(super) fn extend<S: Semiring>(
    semiring: &S,
    arrangement: &Arrangement,
    [large, small]: [Vec<Part<S::Value>>; 2],
    expected_rows: usize,
    account: &Account,
    pool: Option<&ThreadPool>,
) -> Result<Vec<Part<S::Value>>> {
    let [to_left, to_right, to_block] = &arrangement.outward;
    let split = |side: usize, key: u64| {
        let key = [arrangement.inward[side].apply(key)];
        (arrangement.blocks[side].get(&key), arrangement.outer[side].get(&key))
    };
    let rows: Vec<(&u64, &S::Value)> =
        small.iter().flat_map(|part| part.keys.iter().zip(&part.values)).collect();
    let mut blocks = RowSet::default();
    blocks.reset(Packer::of(arrangement.blocks[1]), rows.len());
    let placed = |&(&key, _): &(&u64, _)| {
        let (block, own) = split(1, key);
        (blocks.row(&[block]), to_block.apply(block) | to_right.apply(own))
    };
    let placed: Vec<(u32, u64)> = rows.iter().map(placed).collect();
    let members =
        Lists::grouped(blocks.len(), placed.iter().zip(0_u32..).map(|(entry, row)| (entry.0, row)));
    let keys: Vec<u64> = members.items().iter().map(|&row| placed[row as usize].1).collect();
    let values: Vec<S::Value> =
        members.items().iter().map(|&row| rows[row as usize].1.clone()).collect();

    let total: usize = large.iter().map(|part| part.keys.len()).sum();
    let length = if expected_rows > MIN_PARALLEL_SHARES * SHARE_ROWS {
        total.div_ceil(TASKS)
    } else {
        total
    };
    let tasks =
        large.iter().flat_map(|part| part.keys.chunks(length).zip(part.values.chunks(length)));
    let task = |(own_keys, own_values): (&[u64], &[S::Value])| {
        let mut out =
            Output::new(semiring, account, expected_rows / total.div_ceil(own_keys.len()));
        for (&key, value) in own_keys.iter().zip(own_values) {
            let (block, own) = split(0, key);
            if let Some(partners) = blocks.find(&[block]).map(|block| members.range(block)) {
                out.make_room(partners.len())?;
                out.push_products(
                    to_left.apply(own),
                    value,
                    (&keys[partners.clone()], &values[partners]),
                );
            }
        }
        out.finish()
    };
    Ok(parallel::map(pool, tasks, task)?.into_iter().flatten().collect())
}
