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
struct Side<V> {
    keys: Vec<u64>,
    values: Vec<V>,
    starts: Vec<u32>,
    /// The rows of the current block that have partners: outer rank, inner rank, row.
    entries: Vec<[u32; 3]>,
    outer: Ranks,
}

impl<V> Side<V> {
    #[inline]
    fn rank(
        &mut self,
        block: usize,
        arrangement: &Arrangement,
        side: usize,
        mut inner_rank: impl FnMut(u64) -> Option<u32>,
    ) {
        let (first, end) = (self.starts[block], self.starts[block + 1]);
        let (outer_mask, inner) = (arrangement.outer[side].mask(), arrangement.inner[side]);
        let inner_mask = inner.mask();
        self.outer.reset((end - first) as usize);
        self.entries.clear();
        for (&key, row) in self.keys[first as usize..end as usize].iter().zip(first..) {
            if let Some(shared) = inner_rank(key >> inner.shift & inner_mask) {
                self.entries.push([self.outer.rank(key & outer_mask), shared, row]);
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
                keys: Vec::new(),
                values: Vec::new(),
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
        watch.fits((48 + size_of::<S::Value>()) * (rows[0] + rows[1]))?;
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
        let Side { keys: sorted_keys, values: sorted_values, starts, .. } = &mut self.sides[side];
        starts.clear();
        starts.resize(self.blocks.len() + 3, 0);
        self.block_of_row.iter().for_each(|&block| starts[block as usize + 2] += 1);
        (2..starts.len()).for_each(|block| starts[block] += starts[block - 1]);
        if sorted_keys.len() < rows {
            sorted_keys.resize(rows, 0);
            sorted_values.resize(rows, self.semiring.zero());
        }
        let (sorted_keys, sorted_values, starts) =
            (&mut sorted_keys[..], &mut sorted_values[..], &mut starts[..]);
        let mut blocks = self.block_of_row.iter();
        for (keys, values) in table.iter().map(|dealt| dealt.share(share)) {
            for ((&key, value), &block) in keys.iter().zip(values).zip(&mut blocks) {
                let next = &mut starts[block as usize + 1];
                (sorted_keys[*next as usize], sorted_values[*next as usize]) = (key, value.clone());
                *next += 1;
            }
        }
    }

    /// Ranks the rows of a block, and says whether both sides have any.
    fn rank_entries(&mut self, block: usize) -> bool {
        let Worker { arrangement, sides: [left, right], inner, .. } = self;
        inner.reset((right.starts[block + 1] - right.starts[block]) as usize);
        right.rank(block, arrangement, 1, |shared| Some(inner.rank(shared)));
        left.rank(block, arrangement, 0, |shared| inner.find(shared));
        !left.entries.is_empty()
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
        for (column, row, value) in self.sides[1].entries() {
            semiring.add(&mut right[row * width + column], value);
        }
        let is_dense = depth >= 4 && width >= 4 && height >= 4 && height * depth <= 3 * left_count;
        if is_dense {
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
        for (sums, &own) in product.chunks_exact_mut(width).zip(&self.sides[0].outer.values) {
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
        for (row, &own) in rows.iter().zip(&left.outer.values) {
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
