//! Multiplies the matrices of one piece after another, and collects the products in pages.

use super::cut::TiledPiece;
use super::matrices::{Block, Matrices, MatrixSizes, Numbering};
use crate::base::{Budget, Holding, Lists, NONE, Result, Rows};
use crate::contract::values::{Arithmetic, Placement, Product};
use crate::contract::values::{Page, Tile, TiledKeys};
use crate::limits::MAX_ROWS;
use crate::strategy::{self, BATCH, PAGE_VALUES, SAMPLED_VALUES};

/// What all pieces of a join have in common.
pub(super) struct Common<'a> {
    pub(super) tables: [&'a TiledKeys; 2],
    pub(super) numbering: &'a Numbering,
    /// For each table, whether several entries may have one place.
    pub(super) repeats: [bool; 2],
    pub(super) is_outer_product: bool,
    pub(super) value_bytes: usize,
    pub(super) budget: &'a Budget<'a>,
    pub(super) holding: &'a Holding<'a>,
}

/// The keys of the pages that some pieces make. The values are with the arithmetic.
pub(super) struct Writer<'a> {
    common: &'a Common<'a>,
    arithmetic: &'a mut dyn Arithmetic,
    full: Vec<Page>,
    open: Page,
    /// Those of the open page, with the ones that still wait to be computed.
    values: usize,
    waiting: Vec<Product>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(common: &'a Common, arithmetic: &'a mut dyn Arithmetic) -> Self {
        let (full, open, values, waiting) = Default::default();
        Writer { common, arithmetic, full, open, values, waiting }
    }

    pub(super) fn pages(
        mut self,
        pieces: &[TiledPiece],
        matrices: &mut Matrices,
    ) -> Result<Vec<Page>> {
        pieces.iter().try_for_each(|piece| self.add(piece, matrices))?;
        self.close_page().map(|()| self.full)
    }

    fn add(&mut self, piece: &TiledPiece, matrices: &mut Matrices) -> Result<()> {
        let Common { tables, numbering, value_bytes, budget, .. } = *self.common;
        let entries = piece.entries[0].saturating_add(piece.entries[1]);
        Rows::check_count(entries)?;
        budget.fits(entries * (32 + value_bytes))?;
        budget.spend_rows(entries / 4)?;
        let sizes = matrices.find(numbering, tables.map(|table| &table.pages[..]), piece);
        let MatrixSizes { cells: [left, right, _], multiplications } = sizes;
        if multiplications == 0 {
            return Ok(());
        }
        // Many entries may be without partners, which shows only once they are placed.
        let suits = |entries| {
            self.common.is_outer_product
                || strategy::suits_matrices(sizes.cells, multiplications, entries)
        };
        let is_dense = suits(piece.entries) && left + right < MAX_ROWS;
        if !is_dense || !suits(matrices.place(numbering, [left, right])) {
            return self.add_sparse(piece, matrices);
        }
        budget.fits(entries * 32 + (left + right) * value_bytes)?;
        for (side, cells) in [left, right].into_iter().enumerate() {
            let (tiles, places) = (piece.tiles[side], matrices.entries[side].places());
            let repeats = self.common.repeats[side];
            self.arithmetic.lay_out(side, Placement { tiles, places, cells, repeats })?;
        }
        let mut blocks = matrices.blocks.iter().filter(|block| block.depth > 0);
        if self.common.is_outer_product {
            self.make_room(left + right)?;
            let first = [self.values as u32, (self.values + left) as u32];
            self.open.tiles.reserve(matrices.blocks.len());
            self.open.keys.reserve(left + right);
            blocks.for_each(|block| self.add_factored(block, &matrices.keys, first));
            self.values += left + right;
            self.arithmetic.keep_factors();
            return Ok(());
        }
        blocks.try_for_each(|block| self.add_stored(block, &matrices.keys))?;
        self.multiply()
    }

    /// Adds a tile with these keys for its rows and columns.
    #[inline]
    fn add_tile(&mut self, [rows, columns]: [&[u64]; 2], tile: Tile) {
        let Page { tiles, keys, entries } = &mut self.open;
        let (start, height, width) = (keys.len() as u32, rows.len() as u32, columns.len() as u32);
        keys.extend_from_slice(rows);
        keys.extend_from_slice(columns);
        tiles.push(Tile { rows: start, columns: start + height, height, width, ..tile });
        *entries += rows.len() * columns.len();
    }

    /// The factors of the piece start at `first` in the page. The longer list lies along the rows.
    fn add_factored(&mut self, block: &Block, keys: &[Vec<u64>; 2], first: [u32; 2]) {
        let keys = block_keys(block, keys);
        let along = usize::from(block.width >= block.height);
        let start = |side: usize| first[side] + block.starts[side];
        let (factors, values) = (start(1 - along), start(along));
        self.add_tile([keys[1 - along], keys[along]], Tile { factors, values, ..Tile::default() });
    }

    fn add_stored(&mut self, block: &Block, keys: &[Vec<u64>; 2]) -> Result<()> {
        let ([rows, columns], Block { depth, width, starts: [mut left, right], .. }) =
            (block_keys(block, keys), *block);
        let shape = [rows.len(), depth as usize, columns.len()];
        for rows in rows.chunks(strategy::tile_height(shape)) {
            let height = rows.len() as u32;
            self.make_room(rows.len() * columns.len())?;
            let values = self.values as u32;
            let tile = Tile { values, stride: width, factors: NONE, ..Tile::default() };
            self.add_tile([rows, columns], tile);
            self.waiting.push(Product { starts: [left, right], shape: [height, depth, width] });
            (self.values, left) = (self.values + rows.len() * columns.len(), left + height * depth);
        }
        Ok(())
    }

    /// Row by row, touching only the entries that there are.
    fn add_sparse(&mut self, piece: &TiledPiece, matrices: &mut Matrices) -> Result<()> {
        log::trace!("multiplies sparse blocks entry by entry");
        for (side, (tiles, cells)) in piece.tiles.into_iter().zip(piece.entries).enumerate() {
            let places = &Vec::from_iter(0..cells as u32);
            self.arithmetic.lay_out(side, Placement { tiles, places, cells, repeats: false })?;
        }
        let [left, right] = [0, 1].map(|side| matrices.coordinates(side));
        let [row_keys, column_keys] = &matrices.keys;
        let left = left.iter().map(|&[row, inner, at]| (row, [inner, at]));
        let right = right.iter().map(|&[column, inner, at]| (inner, [column, at]));
        let rows = Lists::grouped(row_keys.len(), left);
        let terms = Lists::grouped(matrices.inner_count(), right);
        // By column, the last of the listed entries that is in it, counted from 1 over all pages.
        let (mut last, mut closed) = (vec![0_usize; column_keys.len()], 0);
        let (mut keys, mut pairs) = (Vec::new(), Vec::with_capacity(BATCH));
        for (row, row_key) in rows.iter().zip(row_keys) {
            let before = closed + keys.len();
            for &[inner, factor] in row {
                for &[column, term] in &terms[inner] {
                    let last = &mut last[column as usize];
                    if *last <= before {
                        keys.push(row_key | column_keys[column as usize]);
                        *last = closed + keys.len();
                    }
                    pairs.push([(self.values + *last - closed - 1) as u32, factor, term]);
                }
                if pairs.len() >= BATCH {
                    self.add_pairs(&mut pairs, keys.len())?;
                }
            }
            if self.values + keys.len() >= PAGE_VALUES / 2 {
                closed += keys.len();
                self.add_list(&mut pairs, &mut keys)?;
                self.close_page()?;
            }
        }
        self.add_list(&mut pairs, &mut keys)
    }

    fn add_pairs(&mut self, pairs: &mut Vec<[u32; 3]>, listed: usize) -> Result<()> {
        self.arithmetic.add_pairs(pairs, self.values + listed);
        self.common.budget.spend_rows(pairs.drain(..).len() / 4)
    }

    /// Adds the entries with these `keys`, once the last `pairs` have gone into their values.
    fn add_list(&mut self, pairs: &mut Vec<[u32; 3]>, keys: &mut Vec<u64>) -> Result<()> {
        self.add_pairs(pairs, keys.len())?;
        if !keys.is_empty() {
            let (values, stride) = (self.values as u32, keys.len() as u32);
            self.add_tile([&[0], keys], Tile { values, stride, factors: NONE, ..Tile::default() });
            self.values += keys.drain(..).len();
        }
        Ok(())
    }

    fn multiply(&mut self) -> Result<()> {
        self.arithmetic.multiply(&self.waiting, self.values)?;
        self.waiting.clear();
        Ok(())
    }

    /// Starts a new page unless the open one has room for so many more `values`.
    #[inline]
    fn make_room(&mut self, values: usize) -> Result<()> {
        if self.values + values <= PAGE_VALUES {
            return Ok(());
        }
        self.close_page()?;
        Rows::check_count(values)?;
        self.common.budget.fits(values * self.common.value_bytes)
    }

    fn close_page(&mut self) -> Result<()> {
        if self.open.entries == 0 {
            return Ok(());
        }
        self.multiply()?;
        let (mut page, values) = (std::mem::take(&mut self.open), std::mem::take(&mut self.values));
        // The golden ratio spreads the samples over every row and column.
        let sample = |step: usize| {
            (u64::from((step as u32).wrapping_mul(0x9E37_79B9)) * values as u64) >> 32
        };
        let samples: [u32; SAMPLED_VALUES] = std::array::from_fn(|step| sample(step) as u32);
        let has_many_zeros = !self.common.is_outer_product
            && strategy::is_mostly_zero(self.arithmetic.zeros(&samples));
        if has_many_zeros || !strategy::suits_tiles(page.entries, page.tiles.len() - 1) {
            let (mut keys, cells) = (page.listed(), page.entries);
            let (tiles, places) = (&page.tiles[..], &Vec::from_iter(0..cells as u32)[..]);
            self.arithmetic.list(Placement { tiles, places, cells, repeats: false }, &mut keys)?;
            keys.shrink_to(keys.len() + 1);
            page = Page::of_list(keys);
        } else if values > PAGE_VALUES / 2 {
            page.tiles.shrink_to_fit();
            page.keys.shrink_to_fit();
        }
        self.common.budget.spend_rows(values / 8)?;
        self.common.holding.add(page.bytes() + self.arithmetic.close_page()?)?;
        self.full.push(page);
        Ok(())
    }
}

/// Those of the block's rows and of its columns.
#[inline]
fn block_keys<'k>(block: &Block, [rows, columns]: &'k [Vec<u64>; 2]) -> [&'k [u64]; 2] {
    [
        &rows[block.first_row as usize..][..block.height as usize],
        &columns[block.first_column as usize..][..block.width as usize],
    ]
}
