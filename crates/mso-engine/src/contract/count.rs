//! Counts of any size in one pass. All the counts of a table have the same number of words, as few
//! as the largest needs, so no row allocates.

use std::sync::Arc;

use num_bigint::BigUint;

use super::join::{Fold, Join, KeptFold};
use super::pass::Pass;
use super::pieces::Paired;
use super::table::{KeptJoin, Keys, Leaf};
use super::task::Evaluator;
use crate::base::{Budget, Result, parallel};
use crate::strategy::{MAX_SCHOOLBOOK_WORDS, TASK_ROWS};

/// The total of the slices so far.
#[derive(Default)]
pub(crate) struct LongCount(pub(crate) BigUint);

pub(crate) struct CountTable {
    keys: Keys,
    /// Row after row, `width` words each, the lowest first.
    words: Vec<u64>,
    width: usize,
    /// Of the largest count.
    bits: usize,
}

impl CountTable {
    fn new(keys: Keys, words: Vec<u64>, width: usize) -> Self {
        let word = |at: usize| words.iter().skip(at).step_by(width).fold(0, |all, word| all | word);
        let top =
            (0..width).rev().find_map(|at| Some(64 * at + 1 + word(at).checked_ilog2()? as usize));
        CountTable { keys, bits: top.unwrap_or(1), words, width }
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
    tables: &[CountTable; 2],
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
                false => (0..b.len()).for_each(|at| add_multiple(&mut sum[at..], a, b[at])),
            }
        }),
    }
}

impl Evaluator for LongCount {
    type Table = CountTable;

    fn bytes_of_row(&self) -> usize {
        24
    }

    fn leaf(&mut self, leaf: Leaf) -> Result<CountTable> {
        Ok(CountTable { words: vec![1; leaf.keys.rows.len()], keys: leaf.keys, width: 1, bits: 1 })
    }

    fn join(&mut self, join: &mut Join, tables: [Self::Table; 2]) -> Result<CountTable> {
        let (keys, words) = join.fold(tables.each_ref().map(|table| &table.keys), &tables)?;
        let width = words.len().checked_div(keys.rows.len()).unwrap_or(1);
        Ok(CountTable::new(keys, words, width))
    }

    fn size(&self, table: &CountTable) -> (usize, usize) {
        (table.keys.rows.len(), table.keys.rows.bytes() + 8 * table.words.len())
    }

    fn finish(&mut self, root: CountTable, _: &Budget) -> Result<bool> {
        self.0 += big(root.count(0));
        Ok(true)
    }
}

/// The words that hold any sum of so many products of counts from the two tables.
fn width([left, right]: &[CountTable; 2], products: u64) -> usize {
    (left.bits + right.bits + products.next_power_of_two().ilog2() as usize).div_ceil(64)
}

impl Fold for [CountTable; 2] {
    type Values = Vec<u64>;

    fn add(&self, sums: &mut Vec<u64>, Paired { pairs, rows, count }: Paired) -> Result<usize> {
        // Rows are numbered in 32 bits, so the number of all pairs fits in 64.
        let [left, right] = self.each_ref().map(|table| table.keys.rows.len() as u64);
        let width = width(self, left * right);
        sums.resize(width * count, 0);
        add_products(sums, width, self, pairs.iter().zip(rows.iter().map(|&row| row as usize)));
        Ok(8 * sums.len())
    }

    fn concatenated(&self, pass: &Pass, pieces: Vec<Vec<u64>>) -> Vec<u64> {
        pass.concatenated(pieces, 0)
    }
}

impl KeptFold for [CountTable; 2] {
    fn of_kept(&self, pass: &Pass, kept: &Arc<KeptJoin>) -> Result<Vec<u64>> {
        let (width, rows) = (width(self, kept.widest as u64), kept.pairs.len());
        pass.budget.fits(rows.saturating_mul(8 * width))?;
        let mut words = vec![0; width * rows];
        let tasks = words.chunks_mut(width * TASK_ROWS).zip((0..).step_by(TASK_ROWS));
        parallel::map(pass.pool_for(rows), tasks, |(sums, first): (_, u32)| {
            let pairs =
                |row: usize| kept.pairs[first + row as u32].iter().map(move |pair| (pair, row));
            add_products(sums, width, self, (0..sums.len() / width).flat_map(pairs));
            Ok(())
        })?;
        Ok(words)
    }
}
