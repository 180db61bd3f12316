//! Multiplies the blocks of one share of a join.

use rayon::ThreadPool;

use super::output::Output;
use super::ranks::Ranks;
use super::remap::Arrangement;
use super::{Account, Dealt, PART_ROWS, Part};
use crate::error::Result;
use crate::lists::Lists;
use crate::parallel;
use crate::semiring::Semiring;

/// About the multiplications in a panel: the rows of a large product that are done in one go.
const PANEL_WORK: usize = 1 << 21;

/// The rows of one table in a share, sorted by block.
struct Side<'t, V> {
    rows: Vec<(u64, Option<&'t V>)>,
    starts: Vec<u32>,
    /// The rows of the current block: outer rank, inner rank, value.
    entries: Vec<(u32, u32, &'t V)>,
    outer: Ranks,
}

pub(super) struct Worker<'t, S: Semiring> {
    semiring: &'t S,
    arrangement: &'t Arrangement,
    pool: Option<&'t ThreadPool>,
    sides: [Side<'t, S::Value>; 2],
    blocks: Ranks,
    block_of_row: Vec<u32>,
    inner: Ranks,
    /// The two factors and their product.
    matrices: [Vec<S::Value>; 3],
    column_keys: Vec<u64>,
    out: Output<'t, S>,
}

impl<'t, S: Semiring> Worker<'t, S> {
    pub(super) fn new(
        semiring: &'t S,
        arrangement: &'t Arrangement,
        account: &'t Account<'t>,
        expected_rows: usize,
        pool: Option<&'t ThreadPool>,
    ) -> Self {
        Worker {
            semiring,
            arrangement,
            pool,
            sides: arrangement.outer.map(|outer| Side {
                rows: Vec::new(),
                starts: Vec::new(),
                entries: Vec::new(),
                outer: Ranks::new(outer.bits),
            }),
            blocks: Ranks::new(arrangement.blocks[0].bits),
            block_of_row: Vec::new(),
            inner: Ranks::new(arrangement.inner[0].bits),
            matrices: Default::default(),
            column_keys: Vec::new(),
            out: Output::new(semiring, account, expected_rows),
        }
    }

    pub(super) fn finish(self) -> Result<Vec<Part<S::Value>>> {
        self.out.finish()
    }

    pub(super) fn run(&mut self, tables: [&'t [Dealt<S::Value>]; 2], share: usize) -> Result<()> {
        let rows =
            tables.map(|table| table.iter().map(|dealt| dealt.share(share).0.len()).sum::<usize>());
        if rows.contains(&0) {
            return Ok(());
        }
        let watch = self.out.account.watch;
        watch.worked(rows[0] / 4)?;
        watch.fits(64 * (rows[0] + rows[1]))?;
        self.blocks.reset(rows[1]);
        self.sort_by_block(1, tables[1], share, rows[1]);
        self.sort_by_block(0, tables[0], share, rows[0]);
        (0..self.blocks.len()).try_for_each(|block| self.multiply(block))
    }

    /// The smaller side goes first and names the blocks; the other's rows outside them go last.
    fn sort_by_block(
        &mut self,
        side: usize,
        table: &'t [Dealt<S::Value>],
        share: usize,
        rows: usize,
    ) {
        let field = self.arrangement.blocks[side];
        let unmatched = self.blocks.len() as u32;
        let (shift, mask) = (field.shift, field.mask());
        self.block_of_row.resize(rows, 0);
        let mut blocks = self.block_of_row.iter_mut();
        for dealt in table {
            for (&key, block) in dealt.share(share).0.iter().zip(&mut blocks) {
                *block = match side {
                    0 => self.blocks.find(key >> shift & mask).unwrap_or(unmatched),
                    _ => self.blocks.rank(key >> shift & mask),
                };
            }
        }
        let Side { rows: sorted, starts, .. } = &mut self.sides[side];
        starts.clear();
        starts.resize(self.blocks.len() + 3, 0);
        self.block_of_row.iter().for_each(|&block| starts[block as usize + 2] += 1);
        (2..starts.len()).for_each(|block| starts[block] += starts[block - 1]);
        sorted.resize(sorted.len().max(rows), (0, None));
        let mut blocks = self.block_of_row.iter();
        for (keys, values) in table.iter().map(|dealt| dealt.share(share)) {
            for ((&key, value), &block) in keys.iter().zip(values).zip(&mut blocks) {
                let next = &mut starts[block as usize + 1];
                sorted[*next as usize] = (key, Some(value));
                *next += 1;
            }
        }
    }

    /// Ranks the rows of a block, and says whether both sides have any.
    fn rank_entries(&mut self, block: usize) -> bool {
        for side in [1, 0] {
            let (outer_field, inner_field) =
                (self.arrangement.outer[side], self.arrangement.inner[side]);
            let Side { rows, starts, entries, outer } = &mut self.sides[side];
            let rows = &rows[starts[block] as usize..starts[block + 1] as usize];
            outer.reset(rows.len());
            entries.clear();
            if side == 1 {
                self.inner.reset(rows.len());
            }
            let (outer_mask, inner_mask) = (outer_field.mask(), inner_field.mask());
            for &(key, value) in rows {
                let shared = key >> inner_field.shift & inner_mask;
                let shared =
                    if side == 1 { Some(self.inner.rank(shared)) } else { self.inner.find(shared) };
                if let (Some(shared), Some(value)) = (shared, value) {
                    entries.push((outer.rank(key & outer_mask), shared, value));
                }
            }
        }
        !self.sides[0].entries.is_empty()
    }

    fn multiply(&mut self, block: usize) -> Result<()> {
        if self.sides[0].starts[block] == self.sides[0].starts[block + 1]
            || !self.rank_entries(block)
        {
            return Ok(());
        }
        let [to_left, to_right, to_block] = &self.arrangement.outward;
        let block_key = to_block.apply(self.blocks.values[block]);
        self.column_keys.clear();
        self.column_keys.extend(
            self.sides[1].outer.values.iter().map(|&value| block_key | to_right.apply(value)),
        );
        let (height, depth, width) =
            (self.sides[0].outer.len(), self.inner.len(), self.sides[1].outer.len());
        let [left_count, right_count] = [0, 1].map(|side| self.sides[side].entries.len());
        if depth * width > 8 * right_count + 256 {
            return self.multiply_sparse();
        }
        let cells = height * width + depth * width + 4 * left_count;
        if cells > PART_ROWS {
            self.out.account.watch.fits(2 * cells * size_of::<S::Value>())?;
        }
        let semiring = self.semiring;
        let [left, right, product] = &mut self.matrices;
        // The product is left all zero by the last block.
        product.resize(product.len().max(height * width), semiring.zero());
        let product = &mut product[..height * width];
        right.clear();
        right.resize(depth * width, semiring.zero());
        for &(column, row, value) in &self.sides[1].entries {
            semiring.add(&mut right[row as usize * width + column as usize], value);
        }
        let is_dense = depth >= 4 && width >= 4 && height >= 4 && height * depth <= 3 * left_count;
        if is_dense {
            left.clear();
            left.resize(height * depth, semiring.zero());
            for &(row, column, value) in &self.sides[0].entries {
                semiring.add(&mut left[row as usize * depth + column as usize], value);
            }
            let panel = (PANEL_WORK / (depth * width)).next_multiple_of(4).max(16);
            let watch = self.out.account.watch;
            let multiply = |(left, product): (&[S::Value], &mut [S::Value])| {
                semiring.multiply_matrices(left, right, product, depth);
                watch.worked(left.len() * width / 32)
            };
            let panels = left.chunks(panel * depth).zip(product.chunks_mut(panel * width));
            parallel::map(self.pool.filter(|_| panel < height), panels, multiply)?;
        } else {
            for entries in self.sides[0].entries.chunks(PANEL_WORK / width + 1) {
                for &(row, middle, value) in entries {
                    let (sums, terms) = (
                        &mut product[row as usize * width..][..width],
                        &right[middle as usize * width..][..width],
                    );
                    sums.iter_mut()
                        .zip(terms)
                        .for_each(|(sum, term)| semiring.add_product(sum, value, term));
                }
                if entries.len() * width > PART_ROWS {
                    self.out.account.watch.worked(entries.len() * width / 16)?;
                }
            }
        }
        for (sums, &own) in product.chunks_exact_mut(width).zip(&self.sides[0].outer.values) {
            let row_key = to_left.apply(own);
            self.out.make_room(width)?;
            sums.iter_mut()
                .zip(&self.column_keys)
                .for_each(|(sum, &key)| self.out.push(row_key | key, sum));
        }
        Ok(())
    }

    /// Row by row, touching only the entries that there are.
    fn multiply_sparse(&mut self) -> Result<()> {
        let [left, right] = &self.sides;
        let rows = Lists::grouped(
            left.outer.len(),
            left.entries.iter().map(|&(row, middle, value)| (row, (middle, Some(value)))),
        );
        let terms = Lists::grouped(
            self.inner.len(),
            right.entries.iter().map(|&(column, middle, value)| (middle, (column, Some(value)))),
        );
        let sums = &mut self.matrices[2];
        sums.resize(sums.len().max(right.outer.len()), self.semiring.zero());
        let mut touched = Vec::new();
        for (row, &own) in rows.iter().zip(&left.outer.values) {
            for &(middle, value) in row {
                for &(column, term) in &terms[middle] {
                    let (Some(value), Some(term)) = (value, term) else { continue };
                    if self.semiring.is_zero(&sums[column as usize]) {
                        touched.push(column as usize);
                    }
                    self.semiring.add_product(&mut sums[column as usize], value, term);
                }
            }
            let row_key = self.arrangement.outward[0].apply(own);
            self.out.make_room(touched.len())?;
            touched.drain(..).for_each(|column| {
                self.out.push(row_key | self.column_keys[column], &mut sums[column])
            });
        }
        Ok(())
    }
}
