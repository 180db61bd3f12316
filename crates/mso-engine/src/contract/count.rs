//! Counts of any size in one pass. All the counts of a table have the same number of words, as few
//! as the largest needs, so no row allocates.

use itertools::Itertools;
use num_bigint::BigUint;

use super::{Evaluator, Job, Keys, Leaf, Pass, run};
use crate::base::{Result, parallel};
use crate::strategy::{MAX_SCHOOLBOOK_WORDS, TASK_ROWS};

pub(crate) fn count(job: &mut Job) -> Result<BigUint> {
    let plans = job.cases.iter().chain(job.cases.is_empty().then_some(job.plan));
    plans.map(|plan| Ok(run(plan, job, true, Count::default)?.0)).sum()
}

/// The total so far.
#[derive(Default)]
pub(super) struct Count(BigUint);

pub(super) struct Table {
    keys: Keys,
    /// Row after row, `width` words each, the lowest first.
    words: Vec<u64>,
    width: usize,
    /// Of the largest count.
    bits: usize,
}

impl Table {
    fn new(keys: Keys, words: Vec<u64>, width: usize) -> Self {
        let word = |at: usize| words.iter().skip(at).step_by(width).fold(0, |all, word| all | word);
        let top =
            (0..width).rev().find_map(|at| Some(64 * at + 1 + word(at).checked_ilog2()? as usize));
        Table { keys, bits: top.unwrap_or(1), words, width }
    }

    #[inline(always)]
    fn count(&self, row: u32) -> &[u64] {
        &self.words[row as usize * self.width..][..self.bits.div_ceil(64)]
    }
}

fn big(words: &[u64]) -> BigUint {
    BigUint::new(words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}

/// Adds `words` times `factor` to `sum`, which has room for it.
#[inline(always)]
fn add_multiple(sum: &mut [u64], words: &[u64], factor: u64) {
    let (low, high) = sum.split_at_mut(words.len().min(sum.len()));
    let mut carry = 0;
    for (sum, &word) in low.iter_mut().zip(words) {
        let total = u128::from(word) * u128::from(factor) + u128::from(*sum) + carry;
        (*sum, carry) = (total as u64, total >> 64);
    }
    for sum in high {
        let total = u128::from(*sum) + carry;
        (*sum, carry) = (total as u64, total >> 64);
    }
    debug_assert_eq!(carry, 0);
}

/// Adds the products of `pairs` to the rows that come with them.
#[inline(always)]
fn add_products<'p>(
    sums: &mut [u64],
    width: usize,
    tables: &[Table; 2],
    pairs: impl Iterator<Item = (&'p [u32; 2], usize)>,
) {
    let side = usize::from(tables[1].bits > tables[0].bits);
    let (long, short) = (&tables[side], &tables[1 - side]);
    let pairs = pairs.map(|(pair, row)| (long.count(pair[side]), short.count(pair[1 - side]), row));
    match (width, short.bits.div_ceil(64)) {
        (1, _) => pairs.for_each(|(a, b, row)| sums[row] += a[0] * b[0]),
        (_, 1) => {
            pairs.for_each(|(a, b, row)| add_multiple(&mut sums[row * width..][..width], a, b[0]))
        }
        (_, words) => pairs.for_each(|(a, b, row)| {
            let sum = &mut sums[row * width..][..width];
            match words > MAX_SCHOOLBOOK_WORDS {
                true => add_multiple(sum, &(big(a) * big(b)).to_u64_digits(), 1),
                false => b
                    .iter()
                    .enumerate()
                    .for_each(|(at, &word)| add_multiple(&mut sum[at..], a, word)),
            }
        }),
    }
}

impl Evaluator for Count {
    type Table = Table;
    const ROW_BYTES: usize = 24;

    fn leaf(&mut self, leaf: Leaf) -> Result<Table> {
        Ok(Table { words: vec![1; leaf.keys.rows.len()], keys: leaf.keys, width: 1, bits: 1 })
    }

    fn join(&mut self, pass: &mut Pass, step: u32, _: f32, tables: [Table; 2]) -> Result<Table> {
        // No row sums more products than there are pairs.
        let width = |pairs: usize| {
            (tables[0].bits + tables[1].bits + pairs.next_power_of_two().ilog2() as usize)
                .div_ceil(64)
        };
        if let Some(kept) = pass.kept_pairs(step, [&tables[0].keys, &tables[1].keys])? {
            let (width, rows) = (width(kept.widest), kept.pairs.len());
            pass.watch.fits(8 * width * rows)?;
            let mut words = vec![0; width * rows];
            let pieces = words.chunks_mut(width * TASK_ROWS).zip((0..).step_by(TASK_ROWS));
            parallel::map(pass.pool_for(rows), pieces, |(sums, first): (_, u32)| {
                let pairs =
                    |row: usize| kept.pairs[first + row as u32].iter().map(move |pair| (pair, row));
                add_products(sums, width, &tables, (0..sums.len() / width).flat_map(pairs));
                Ok(())
            })?;
            return Ok(Table::new(kept.keys.clone(), words, width));
        }
        let rows = [&*tables[0].keys.rows, &*tables[1].keys.rows];
        let width = width(rows[0].len() * rows[1].len());
        let shares = pass.shares(step, rows, &[], &|share| {
            let mut words = Vec::new();
            let keys = share.pair(&mut |pairs, rows, count| {
                words.resize(width * count, 0);
                add_products(
                    &mut words,
                    width,
                    &tables,
                    pairs.iter().zip(rows.iter().map(|&row| row as usize)),
                );
                Ok(8 * words.len())
            })?;
            let bytes = keys.bytes() + 8 * words.len();
            Ok(((keys, words), bytes))
        })?;
        drop(tables);
        let (keys, words) = shares.into_iter().multiunzip();
        Ok(Table::new(pass.joined_rows(keys)?.into(), pass.joined(words, 0), width))
    }

    fn size(&self, table: &Table) -> (usize, usize) {
        (table.keys.rows.len(), table.keys.rows.bytes() + 8 * table.words.len())
    }

    fn kept_bytes(&self) -> usize {
        0
    }

    fn finish(&mut self, root: Option<Table>) -> bool {
        root.into_iter().for_each(|root| self.0 += big(root.count(0)));
        true
    }
}
