//! Multiplies the blocks of one share of a join.

use rayon::ThreadPool;

use super::output::Output;
use super::remap::Arrangement;
use super::{Account, Dealt, Part, RowSet};
use crate::base::{Buckets, Field, Lists, Packer, Result, parallel};
use crate::semiring::Semiring;
use crate::strategy::{PANEL_WORK, PART_ROWS, is_sparse_block, suits_kernel};

/// The rows of one table in a share, sorted by block.
struct Side<V> {
    keys: Vec<u64>,
    values: Vec<V>,
    blocks: Buckets,
    /// The rows of the current block that have partners: outer rank, inner rank, row.
    entries: Vec<[u32; 3]>,
    outer: RowSet,
}

impl<V> Side<V> {
    #[inline(always)]
    fn rank(
        &mut self,
        block: usize,
        [outer, inner]: [Field; 2],
        mut inner_rank: impl FnMut(u64) -> Option<u32>,
    ) {
        let (rows, outer_mask, inner_mask) = (self.blocks.range(block), outer.mask(), inner.mask());
        self.outer.reset(Packer::of(outer), rows.len());
        self.entries.clear();
        for (&key, row) in self.keys[rows.clone()].iter().zip(rows.start as u32..) {
            if let Some(shared) = inner_rank(key >> inner.shift & inner_mask) {
                self.entries.push([self.outer.row(&[key & outer_mask]), shared, row]);
            }
        }
    }

    fn entries(&self) -> impl Iterator<Item = (usize, usize, &V)> {
        let entry = |&[outer, inner, row]: &[u32; 3]| {
            (outer as usize, inner as usize, &self.values[row as usize])
        };
        self.entries.iter().map(entry)
    }
}

pub(super) struct Worker<'t, S: Semiring> {
    semiring: &'t S,
    arrangement: &'t Arrangement,
    pool: Option<&'t ThreadPool>,
    sides: [Side<S::Value>; 2],
    blocks: RowSet,
    block_of_row: Vec<u32>,
    inner: RowSet,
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
            sides: [(); 2].map(|()| {
                let (keys, values, blocks, entries, outer) = Default::default();
                Side { keys, values, blocks, entries, outer }
            }),
            blocks: RowSet::default(),
            block_of_row: Vec::new(),
            inner: RowSet::default(),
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
        watch.fits((48 + size_of::<S::Value>()) * (rows[0] + rows[1]))?;
        self.blocks.reset(Packer::of(self.arrangement.blocks[0]), rows[1]);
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
        let (unmatched, shift, mask) = (self.blocks.len() as u32, field.shift, field.mask());
        self.block_of_row.resize(rows, 0);
        let mut blocks = self.block_of_row.iter_mut();
        for dealt in table {
            for (&key, block) in dealt.share(share).0.iter().zip(&mut blocks) {
                *block = match side {
                    0 => self.blocks.find(&[key >> shift & mask]).unwrap_or(unmatched),
                    _ => self.blocks.row(&[key >> shift & mask]),
                };
            }
        }
        let Side { keys: sorted_keys, values: sorted_values, blocks: places, .. } =
            &mut self.sides[side];
        places.count(self.blocks.len() + 1, self.block_of_row.iter().map(|&block| block as usize));
        if sorted_keys.len() < rows {
            sorted_keys.resize(rows, 0);
            sorted_values.resize(rows, self.semiring.zero());
        }
        let (sorted_keys, sorted_values) = (&mut sorted_keys[..], &mut sorted_values[..]);
        let mut blocks = self.block_of_row.iter();
        for (keys, values) in table.iter().map(|dealt| dealt.share(share)) {
            for ((&key, value), &block) in keys.iter().zip(values).zip(&mut blocks) {
                let place = places.place(block as usize);
                (sorted_keys[place], sorted_values[place]) = (key, value.clone());
            }
        }
    }

    /// Ranks the rows of a block, and says whether both sides have any.
    fn rank_entries(&mut self, block: usize) -> bool {
        let Worker { arrangement, sides: [left, right], inner, .. } = self;
        let fields = |side: usize| [arrangement.outer[side], arrangement.inner[side]];
        inner.reset(Packer::of(arrangement.inner[1]), right.blocks.range(block).len());
        right.rank(
            block,
            fields(1),
            #[inline(always)]
            |shared| Some(inner.row(&[shared])),
        );
        left.rank(
            block,
            fields(0),
            #[inline(always)]
            |shared| inner.find(&[shared]),
        );
        !left.entries.is_empty()
    }

    fn multiply(&mut self, block: usize) -> Result<()> {
        if self.sides[0].blocks.range(block).is_empty() || !self.rank_entries(block) {
            return Ok(());
        }
        let [to_left, to_right, to_block] = &self.arrangement.outward;
        let block_key = to_block.apply(self.blocks.keys[block]);
        self.column_keys.clear();
        self.column_keys.extend(
            self.sides[1].outer.keys.iter().map(|&value| block_key | to_right.apply(value)),
        );
        let (height, depth, width) =
            (self.sides[0].outer.len(), self.inner.len(), self.sides[1].outer.len());
        let [left_count, right_count] = [0, 1].map(|side| self.sides[side].entries.len());
        if is_sparse_block(depth * width, right_count) {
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
        for (column, row, value) in self.sides[1].entries() {
            semiring.add(&mut right[row * width + column], value);
        }
        if suits_kernel([height, depth, width], left_count) {
            left.clear();
            left.resize(height * depth, semiring.zero());
            for (row, column, value) in self.sides[0].entries() {
                semiring.add(&mut left[row * depth + column], value);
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
                for &[row, middle, own] in entries {
                    let value = &self.sides[0].values[own as usize].clone();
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
        for (sums, &own) in product.chunks_exact_mut(width).zip(&self.sides[0].outer.keys) {
            let row_key = to_left.apply(own);
            self.out.make_room(width)?;
            self.out.push_all(row_key, &self.column_keys, sums);
        }
        Ok(())
    }

    /// Row by row, touching only the entries that there are.
    fn multiply_sparse(&mut self) -> Result<()> {
        let [left, right] = &self.sides;
        let rows = Lists::grouped(
            left.outer.len(),
            left.entries.iter().map(|&[row, middle, own]| (row, (middle, own))),
        );
        let terms = Lists::grouped(
            self.inner.len(),
            right.entries.iter().map(|&[column, middle, own]| (middle, (column, own))),
        );
        let sums = &mut self.matrices[2];
        sums.resize(sums.len().max(right.outer.len()), self.semiring.zero());
        let mut touched = Vec::new();
        for (row, &own) in rows.iter().zip(&left.outer.keys) {
            for &(middle, value) in row {
                for &(column, term) in &terms[middle] {
                    let (value, term) =
                        (&left.values[value as usize], &right.values[term as usize]);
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
