//! Multiplies the entries of one group with their partners.

use std::hint::{cold_path, select_unpredictable};

use rayon::ThreadPool;

use super::account::Account;
use super::layout::{Remap, low_bits};
use super::output::Output;
use super::ranks::{BitRange, Ranks};
use super::tiles::{Group, Unpacked};
use crate::base::{Lists, Result, parallel};
use crate::numbers::Semiring;
use crate::strategy::{PAGE_VALUES, PANEL_WORK, is_sparse_block, suits_kernel};

/// How one table's keys are read within a group.
pub(super) struct KeyReading {
    /// The bits that vary, of the outer ones and of the inner ones.
    pub(super) outer: BitRange,
    pub(super) inner: BitRange,
    pub(super) outward: Remap,
    pub(super) table_rows: usize,
    /// Whether a column closes that the other table lacks, so that entries share a key.
    pub(super) repeats_keys: bool,
}

/// An entry's outer and inner rank as one word, which takes the place of its key. The inner rank of
/// an entry without partners is 0.
#[inline(always)]
fn place(outer: usize, inner: usize) -> u64 {
    (outer as u64) << 32 | inner as u64
}

#[inline(always)]
fn ranks(place: u64) -> (usize, usize) {
    ((place >> 32) as usize, place as u32 as usize)
}

/// The outer and the inner rank of each entry that has partners, counted from 0, and its value.
fn partnered<V: Clone>(unpacked: &Unpacked<V>) -> impl Iterator<Item = (usize, usize, &V)> + Clone {
    unpacked.keys().iter().zip(unpacked.values()).filter_map(|(&place, value)| {
        let (outer, inner) = ranks(place);
        (inner != 0).then(|| (outer - 1, inner - 1, value))
    })
}

#[derive_where::derive_where(Default)]
pub(super) struct ProductScratch<V> {
    unpacked: [Unpacked<V>; 2],
    outer: [Ranks; 2],
    inner: Ranks,
    /// The keys that the result has for its rows and its columns.
    result_keys: [Vec<u64>; 2],
    /// The two factors and their product.
    matrices: [Vec<V>; 3],
}

/// Side 0 is the larger table, and gives the left factor.
pub(super) struct Worker<'t, S: Semiring> {
    pub(super) account: &'t Account<'t, S>,
    pub(super) readings: &'t [KeyReading; 2],
    pub(super) pool: Option<&'t ThreadPool>,
    pub(super) scratch: &'t mut ProductScratch<S::Value>,
    pub(super) out: Output<'t, S>,
    /// The most entries and cells that the scratch space has held.
    pub(super) most_rows: usize,
}

fn zeroed<'m, S: Semiring>(
    semiring: &S,
    matrix: &'m mut Vec<S::Value>,
    cells: usize,
) -> &'m mut [S::Value] {
    matrix.clear();
    matrix.resize(cells, semiring.zero());
    matrix
}

/// Writes each entry to its `cell`.
#[inline(never)]
fn lay_out<S: Semiring>(
    semiring: &S,
    (unpacked, reading): (&Unpacked<S::Value>, &KeyReading),
    matrix: &mut [S::Value],
    cell: impl Fn(usize, usize) -> usize,
) {
    let entries = unpacked.keys().iter().map(|&place| ranks(place)).zip(unpacked.values());
    if reading.repeats_keys {
        for ((outer, inner), value) in entries.filter(|((_, inner), _)| *inner != 0) {
            semiring.add(&mut matrix[cell(outer, inner)], value);
        }
    } else {
        entries.for_each(|((outer, inner), value)| matrix[cell(outer, inner)] = value.clone());
    }
}

impl<S: Semiring> Worker<'_, S> {
    /// Makes sure that so many entries and cells fit in the scratch space.
    fn expect(&mut self, rows: usize) -> Result<()> {
        self.most_rows = self.most_rows.max(rows);
        let bytes = rows.saturating_mul(16 + size_of::<S::Value>());
        if rows > PAGE_VALUES { self.account.budget.fits(bytes) } else { Ok(()) }
    }

    /// For a join that sums nothing, where each pair of entries is one of the result.
    pub(super) fn pair_up(&mut self, groups: [Group<S::Value>; 2]) -> Result<()> {
        self.expect(groups[0].len + groups[1].len)?;
        let unpacked = &mut self.scratch.unpacked;
        for (side, reading) in self.readings.iter().enumerate() {
            let key = |key| reading.outward.apply(key);
            unpacked[side].fill(self.account.semiring, &groups[side], key)?;
        }
        let unpacked = unpacked.each_ref();
        self.out.push_products(unpacked.map(Unpacked::keys), unpacked.map(Unpacked::values))
    }

    pub(super) fn multiply(&mut self, groups: [Group<S::Value>; 2]) -> Result<()> {
        let entries = groups[0].len + groups[1].len;
        self.expect(entries)?;
        let shape @ [height, depth, width] = self.unpack(&groups)?;
        if height == 0 {
            return Ok(());
        }
        if is_sparse_block(depth * width, groups[1].len) {
            self.expect(2 * entries)?;
            return self.multiply_sparse(shape);
        }
        let is_dense = suits_kernel(shape, groups[0].len);
        self.expect(entries + (height + depth) * width + usize::from(is_dense) * height * depth)?;
        let Account { semiring, budget, .. } = *self.account;
        let ProductScratch { unpacked, result_keys, matrices: [left, right, product], .. } =
            self.scratch;
        let product = zeroed(semiring, product, height * width);
        let right = zeroed(semiring, right, depth * width);
        let cell = |column, row| (row - 1) * width + column - 1;
        lay_out(semiring, (&unpacked[1], &self.readings[1]), right, cell);
        if is_dense {
            // Whether an entry has partners is too random to branch on. Those without any go to a
            // spare cell at the start.
            let left = zeroed(semiring, left, 1 + height * depth);
            let cell = |row: usize, column: usize| {
                select_unpredictable(column == 0, 0, (row * depth + column).wrapping_sub(depth))
            };
            lay_out(semiring, (&unpacked[0], &self.readings[0]), left, cell);
            let panel = (PANEL_WORK / (depth * width)).next_multiple_of(24).max(24);
            let multiply = |(left, product): (&[S::Value], &mut [S::Value])| {
                semiring.multiply_matrices(left, right, product, depth);
                budget.spend_rows(left.len() * width / 32)
            };
            let panels = left[1..].chunks(panel * depth).zip(product.chunks_mut(panel * width));
            parallel::map(self.pool.filter(|_| panel < height), panels, multiply)?;
        } else {
            let mut work = 0;
            for (row, middle, value) in partnered(&unpacked[0]) {
                let (sums, value) = (&mut product[row * width..][..width], value.clone());
                for (sum, term) in sums.iter_mut().zip(&right[middle * width..][..width]) {
                    semiring.add_product(sum, &value, term);
                }
                work += width;
                if work > PANEL_WORK {
                    budget.spend_rows(std::mem::take(&mut work) / 16)?;
                }
            }
        }
        self.out.push_matrix(result_keys.each_ref().map(|keys| &keys[..]), product)
    }

    /// Unpacks both factors with their [`place`]s, and returns the height, depth and width.
    #[inline(never)]
    fn unpack(&mut self, groups: &[Group<S::Value>; 2]) -> Result<[usize; 3]> {
        let (semiring, [left, right]) = (self.account.semiring, self.readings);
        let ProductScratch { unpacked, outer, inner, result_keys, .. } = self.scratch;
        outer[0].reset(left.outer, [groups[0].len, left.table_rows]);
        outer[1].reset(right.outer, [groups[1].len, right.table_rows]);
        inner.reset(right.inner, [groups[1].len, left.table_rows]);

        let (mut columns, mut middle) = (outer[1].of(right.outer), inner.of(right.inner));
        unpacked[1].fill(
            semiring,
            &groups[1],
            #[inline(always)]
            move |key| place(columns.rank(key), middle.rank(key)),
        )?;
        let (mut rows, middle) = (outer[0].of(left.outer), inner.of(left.inner));
        unpacked[0].fill(
            semiring,
            &groups[0],
            #[inline(always)]
            move |key| {
                let (mut row, column) = (rows.find(key), middle.find(key));
                if row == 0 && column != 0 {
                    cold_path();
                    row = rows.add(key);
                }
                place(row, column)
            },
        )?;
        for (side, KeyReading { outer: bits, outward, .. }) in self.readings.iter().enumerate() {
            let group = outward.apply(groups[side].key & !low_bits(bits.count));
            result_keys[side].clear();
            result_keys[side]
                .extend(outer[side].keys().iter().map(|&key| group | outward.apply(key)));
        }
        Ok([result_keys[0].len(), inner.keys().len(), result_keys[1].len()])
    }

    /// Row by row, touching only the entries that there are.
    fn multiply_sparse(&mut self, [height, depth, width]: [usize; 3]) -> Result<()> {
        let semiring = self.account.semiring;
        let ProductScratch { unpacked, result_keys, matrices: [.., sums], .. } = self.scratch;
        let [left, right] = unpacked.each_ref().map(partnered);
        let left = left.map(|(row, middle, value)| (row as u32, Some((middle as u32, value))));
        let right = right.map(|(column, middle, value)| (middle as u32, Some((column, value))));
        let (rows, terms) = (Lists::grouped(height, left), Lists::grouped(depth, right));
        let (sums, mut touched) = (zeroed(semiring, sums, width), Vec::new());
        for (row, row_key) in rows.iter().zip(&result_keys[0]) {
            for &(middle, value) in row.iter().flatten() {
                for &(column, term) in terms[middle].iter().flatten() {
                    touched.extend(semiring.is_zero(&sums[column]).then_some(column));
                    semiring.add_product(&mut sums[column], value, term);
                }
            }
            for column in touched.drain(..) {
                let sum = std::mem::replace(&mut sums[column], semiring.zero());
                self.out.push(row_key | result_keys[1][column], sum)?;
            }
        }
        Ok(())
    }
}
