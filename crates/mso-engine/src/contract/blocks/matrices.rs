//! Finds the blocks of a piece, and the place of each entry in the matrices of its block.
//!
//! Every step is one loop over all the entries of a table, with no branch that depends on them.
//! So a block of a few entries costs little more for each than a large one does.

use std::hint::select_unpredictable;

use super::columns::{Column, Columns, Dimension};
use super::cut::TiledPiece;
use super::digits::{Digit, KeyDecoder, KeyEncoder};
use super::ranks::{MARK, Ranks};
use crate::base::{Field, Packer, vectorised};
use crate::contract::values::Prefetcher;
use crate::contract::values::{Page, Tile};
use crate::strategy::LOOKAHEAD;

/// How the keys of a join's tables become numbers, and how those become keys of the result.
///
/// ```text
/// | 0 … 0 | outer | inner | block |
/// ```
#[derive(Default)]
pub(super) struct Numbering {
    encoders: [KeyEncoder; 2],
    /// Where the three numbers are. The first two have the same place for both tables.
    block: Field,
    inner: Field,
    outer: [Field; 2],
    block_count: u64,
    /// For the block, and for the outer number of each table.
    decoders: [KeyDecoder; 3],
}

impl Numbering {
    /// The larger table has so many `entries`.
    pub(super) fn reset(&mut self, columns: &Columns, entries: usize) {
        let count = |dimension| columns.of(dimension).map(|own| own.radix).product::<u64>();
        let bits = |dimension| count(dimension).next_power_of_two().ilog2() as u8;
        let mut shared = Packer::default();
        (self.block, self.inner) =
            (shared.place(bits(Dimension::Block)), shared.place(bits(Dimension::Inner)));
        self.block_count = count(Dimension::Block);
        for side in 0..2 {
            let outer = Dimension::Outer(side);
            self.outer[side] = { shared }.place(bits(outer));
            let parts = [
                (Dimension::Block, self.block),
                (Dimension::Inner, self.inner),
                (outer, self.outer[side]),
            ];
            self.encoders[side].reset(parts.into_iter().flat_map(|(dimension, place)| {
                columns.of(dimension).scan(1 << place.shift, move |weight, column| {
                    *weight *= column.radix;
                    Some((column.fields[side]?, *weight / column.radix))
                })
            }));
        }
        let dimensions = [Dimension::Block, Dimension::Outer(0), Dimension::Outer(1)];
        let digit = |own: &Column| Some(Digit { field: own.fields[2]?, radix: own.radix });
        for (decoder, dimension) in self.decoders.iter_mut().zip(dimensions) {
            decoder.reset(
                columns.of(dimension).filter_map(digit),
                (entries as u64 / 4).clamp(64, 4096),
            );
        }
    }
}

/// A block that may be empty. Its rows, inner numbers and columns are runs in the lists of the piece.
#[derive(Clone, Copy, Default)]
pub(super) struct Block {
    pub(super) first_row: u32,
    pub(super) first_inner: u32,
    pub(super) first_column: u32,
    pub(super) height: u32,
    pub(super) depth: u32,
    pub(super) width: u32,
    /// Where its left and its right matrix start.
    pub(super) starts: [u32; 2],
}

/// What is known of each entry of one table.
#[derive(Default)]
pub(super) struct Entries {
    /// At first its number. Later the cells of its outer and its inner number, as two halves.
    words: Vec<u64>,
    places: Vec<u32>,
    len: usize,
}

#[inline(always)]
fn cells(word: u64) -> [usize; 2] {
    [(word >> 32) as usize, word as u32 as usize]
}

/// The sizes of a piece's matrices.
#[derive(Default)]
pub(super) struct MatrixSizes {
    /// Of the left ones, the right ones and their products.
    pub(super) cells: [usize; 3],
    pub(super) multiplications: usize,
}

/// The matrices of one piece after another. Side 0 is the larger table, and gives the left factors.
#[derive(Default)]
pub(super) struct Matrices {
    pub(super) entries: [Entries; 2],
    block_ranks: Ranks,
    inner_ranks: Ranks,
    outer_ranks: [Ranks; 2],
    /// The first stands for all that has no partners.
    pub(super) blocks: Vec<Block>,
    /// What each row and each column adds to a key of the result.
    pub(super) keys: [Vec<u64>; 2],
    scratch: Vec<u64>,
    right_rows: Vec<u32>,
}

/// Writing this many numbers takes less time than a mispredicted branch on how many are needed.
const BLIND: usize = 4;

#[inline(always)]
fn plus(row: u64, &[a, b, c, d]: &[u64; BLIND]) -> [u64; BLIND] {
    [row.wrapping_add(a), row.wrapping_add(b), row.wrapping_add(c), row.wrapping_add(d)]
}

impl Entries {
    /// Takes the numbers of the `len` entries of `tiles`.
    #[inline(always)]
    fn read(
        &mut self,
        (pages, tiles, len): (&[Page], &[Tile], usize),
        encoder: &KeyEncoder,
        columns: &mut Vec<u64>,
    ) {
        self.len = len;
        if self.words.len() < len + BLIND {
            self.words.resize(len + BLIND, 0);
            self.places.resize(len, 0);
        }
        let mut rest = &mut self.words[..];
        let prefetcher = Prefetcher::new();
        for (at, tile) in tiles.iter().enumerate() {
            if let Some(near) = tiles.get(at + LOOKAHEAD) {
                let keys = &pages[near.page as usize].keys;
                prefetcher.fetch(keys, near.rows);
                prefetcher.fetch(keys, near.columns);
                prefetcher.fetch(keys, near.columns + near.width);
            }
            let (page, width) = (&pages[tile.page as usize], tile.width as usize);
            if let &[row] = page.rows(tile) {
                for (number, column) in rest.iter_mut().zip(page.columns(tile)) {
                    *number = encoder.number(row | column);
                }
                rest = &mut rest[width..];
                continue;
            }
            if columns.len() < width + BLIND {
                columns.resize(width + BLIND, 0);
            }
            for (number, &column) in columns.iter_mut().zip(page.columns(tile)) {
                *number = encoder.number(column);
            }
            let columns = &columns.as_chunks::<BLIND>().0[..width.div_ceil(BLIND)];
            for &row in page.rows(tile) {
                let row = encoder.number(row);
                if let ([only], Some(numbers)) = (columns, rest.first_chunk_mut()) {
                    *numbers = plus(row, only);
                } else {
                    for (numbers, columns) in rest.as_chunks_mut().0.iter_mut().zip(columns) {
                        *numbers = plus(row, columns);
                    }
                }
                rest = &mut rest[width..];
            }
        }
    }

    /// Gives each entry a `place`, and counts those that are not at the `spare` one.
    #[inline(always)]
    fn place(&mut self, spare: u32, place: impl Fn([usize; 2]) -> u32) -> usize {
        let places = &mut self.places[..self.len];
        places.iter_mut().zip(&self.words).for_each(|(own, &word)| *own = place(cells(word)));
        places.iter().map(|&own| u32::from(own != spare)).sum::<u32>() as usize
    }

    /// Once they have been [worked out](Matrices::place).
    pub(super) fn places(&self) -> &[u32] {
        &self.places[..self.len]
    }
}

impl Matrices {
    /// Finds the blocks of a piece whose tiles are in these `pages`.
    pub(super) fn find(
        &mut self,
        numbering: &Numbering,
        pages: [&[Page]; 2],
        piece: &TiledPiece,
    ) -> MatrixSizes {
        vectorised!({
            for (side, pages) in pages.into_iter().enumerate() {
                let tiles = (pages, piece.tiles[side], piece.entries[side]);
                self.entries[side].read(tiles, &numbering.encoders[side], &mut self.scratch);
            }
            self.rank_blocks(numbering);
            self.mark(numbering);
            // Only the inner numbers that both tables have in a block get a rank.
            self.inner_ranks.sort(true);
            self.inner_ranks.keep_ranks();
            for ranks in &mut self.outer_ranks {
                ranks.sort(false);
            }
            self.write_keys(numbering, piece.key);
            self.measure(numbering)
        })
    }

    #[inline(always)]
    fn rank_blocks(&mut self, numbering: &Numbering) {
        let (small, ranks, block) = (&self.entries[1], &mut self.block_ranks, numbering.block);
        ranks.reset(numbering.block_count, self.entries[0].len + small.len);
        let mut marker = ranks.marker(0);
        for &number in &small.words[..small.len] {
            marker.mark(block.get(&[number]));
        }
        ranks.sort(false);
        ranks.keep_ranks();
        self.blocks.clear();
        self.blocks.resize(ranks.found.len() + 1, Block::default());
    }

    /// Marks the inner and the outer number of each entry within its block.
    #[inline(always)]
    fn mark(&mut self, &Numbering { block, inner, outer, .. }: &Numbering) {
        let (blocks, block_of) = (self.blocks.len() as u64, self.block_ranks.finder());
        self.inner_ranks.reset(blocks << inner.bits, self.entries[0].len + self.entries[1].len);
        for (side, Entries { words, len, .. }) in self.entries.iter_mut().enumerate() {
            let outer = outer[side];
            self.outer_ranks[side].reset(blocks << outer.bits, *len);
            let mut of_inner = self.inner_ranks.marker(side);
            let mut of_outer = self.outer_ranks[side].marker(0);
            let (block_mask, inner_mask) = (block.mask(), inner.mask());
            let within = |word: u64, block: u64| {
                [
                    block << outer.bits | word >> outer.shift,
                    block << inner.bits | word >> inner.shift & inner_mask,
                ]
            };
            let words = &mut words[..*len];
            match (self.block_ranks.direct(), of_outer.direct(), of_inner.direct()) {
                (Some(block_of), Some(of_outer), Some(of_inner)) => {
                    for word in words {
                        let [outer, inner] =
                            within(*word, block_of[(*word & block_mask) as usize].into());
                        (of_outer[outer as usize], of_inner[inner as usize]) = (MARK, MARK);
                        *word = outer << 32 | inner;
                    }
                }
                _ => words.iter_mut().for_each(|word| {
                    let [outer, inner] = within(*word, block_of(*word & block_mask).into());
                    *word = u64::from(of_outer.mark(outer)) << 32 | u64::from(of_inner.mark(inner));
                }),
            }
        }
    }

    #[inline(always)]
    fn write_keys(&mut self, numbering: &Numbering, shared: u64) {
        let (of_blocks, [of_block, outer @ ..]) = (&mut self.scratch, &numbering.decoders);
        of_blocks.clear();
        of_blocks.push(0);
        for &(number, _) in &self.block_ranks.found {
            of_blocks.push(shared | of_block.key(number));
        }
        for (side, outer) in outer.iter().enumerate() {
            let (field, found) = (numbering.outer[side], &self.outer_ranks[side].found);
            self.keys[side].resize(found.len(), 0);
            for (key, &(number, _)) in self.keys[side].iter_mut().zip(found) {
                let of_block =
                    if side == 0 { of_blocks[(number >> field.bits) as usize] } else { 0 };
                *key = of_block | outer.key(number & field.mask());
            }
        }
    }

    /// Gives each block its shape. Its starts are right only if the cells are few enough to number.
    #[inline(always)]
    fn measure(&mut self, numbering: &Numbering) -> MatrixSizes {
        let Matrices { blocks, inner_ranks, outer_ranks: [rows, columns], .. } = self;
        // For now each length is where the block's run ends, or 0 if it has none.
        for (&(number, _), end) in rows.found.iter().zip(1..) {
            blocks[(number >> numbering.outer[0].bits) as usize].height = end;
        }
        for (&(number, _), end) in inner_ranks.found.iter().zip(1..) {
            blocks[(number >> numbering.inner.bits) as usize].depth = end;
        }
        for (&(number, _), end) in columns.found.iter().zip(1..) {
            blocks[(number >> numbering.outer[1].bits) as usize].width = end;
        }
        let (mut sizes, mut first) =
            (MatrixSizes::default(), [blocks[0].height, 0, blocks[0].width]);
        blocks[0] = Block::default();
        for block in &mut blocks[1..] {
            let ends = [block.height, block.depth, block.width];
            let length = |at: usize| ends[at].saturating_sub(first[at]);
            let (height, depth, width) = (length(0), length(1), length(2));
            let ([first_row, first_inner, first_column], [left, right, _]) = (first, sizes.cells);
            let starts = [left as u32, right as u32];
            *block = Block { first_row, first_inner, first_column, height, depth, width, starts };
            first = [first_row + height, first_inner + depth, first_column + width];
            let (height, depth, width) = (height as usize, depth as usize, width as usize);
            let product = sizes.cells[2] + height * width * depth.min(1);
            sizes.cells = [left + height * depth, right + depth * width, product];
            let more = (height * depth).saturating_mul(width);
            sizes.multiplications = sizes.multiplications.saturating_add(more);
        }
        sizes
    }

    /// Works out the [`places`](Entries::places) in matrices that are stored by rows, end to end.
    /// Entries without partners go to the place after all `cells`, and the others are counted.
    pub(super) fn place(&mut self, numbering: &Numbering, cells: [usize; 2]) -> [usize; 2] {
        let Matrices { blocks, entries: [left, right], right_rows, .. } = self;
        let [rows, columns] = &mut self.outer_ranks;
        let block = |number: u64, field: Field| &blocks[(number >> field.bits) as usize];
        for (&(number, cell), row) in rows.found.iter().zip(0_u32..) {
            let own = block(number, numbering.outer[0]);
            let start = own.starts[0] + (row - own.first_row) * own.depth;
            rows.kept[cell as usize] = start.wrapping_sub(own.first_inner + 1);
        }
        for (&(number, cell), column) in columns.found.iter().zip(0_u32..) {
            columns.kept[cell as usize] = column - block(number, numbering.outer[1]).first_column;
        }
        right_rows.clear();
        right_rows.push(0);
        right_rows.extend(self.inner_ranks.found.iter().zip(0_u32..).map(
            |(&(number, _), rank)| {
                let own = block(number, numbering.inner);
                own.starts[1] + (rank - own.first_inner) * own.width
            },
        ));
        let (rows, columns, right_rows) = (&rows.kept[..], &columns.kept[..], &right_rows[..]);
        let (ranks, spare) = (&self.inner_ranks.kept[..], cells.map(|own| own as u32));
        vectorised!([
            left.place(spare[0], |[outer, inner]| {
                select_unpredictable(
                    ranks[inner] == 0,
                    spare[0],
                    rows[outer].wrapping_add(ranks[inner]),
                )
            }),
            right.place(spare[1], |[outer, inner]| {
                let place = right_rows[ranks[inner] as usize] + columns[outer];
                select_unpredictable(ranks[inner] == 0, spare[1], place)
            }),
        ])
    }

    /// For each entry with partners: its row or column, its inner rank counted from 0, and its
    /// position among the entries.
    pub(super) fn coordinates(&mut self, side: usize) -> Vec<[u32; 3]> {
        self.outer_ranks[side].keep_ranks();
        let (Entries { words, len, .. }, outer_ranks) =
            (&self.entries[side], &self.outer_ranks[side].kept);
        let coordinates = |(&word, at)| {
            let [outer, inner] = cells(word);
            Some([outer_ranks[outer] - 1, self.inner_ranks.kept[inner].checked_sub(1)?, at])
        };
        words[..*len].iter().zip(0..).filter_map(coordinates).collect()
    }

    pub(super) fn inner_count(&self) -> usize {
        self.inner_ranks.found.len()
    }

    pub(super) fn bytes(&self) -> usize {
        let [rows, columns] = &self.outer_ranks;
        let ranks = [&self.block_ranks, &self.inner_ranks, rows, columns].map(Ranks::bytes);
        ranks.iter().sum::<usize>()
            + self.entries.iter().map(|own| 12 * own.words.len()).sum::<usize>()
    }
}
