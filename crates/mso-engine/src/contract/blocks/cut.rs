//! Deals the tiles of a table to the pieces of a join, and cuts those that lie in several.

use std::ops::Range;

use super::columns::{Column, Columns};
use super::digits::{Digit, KeyDecoder, KeyEncoder};
use crate::base::{Buckets, Budget, Lists, NONE, Packer, Result, RowSet};
use crate::contract::values::{Page, Tile};
use crate::strategy::suits_tiles;

/// Tells which piece an entry of one table is in.
pub(super) struct Cutter {
    /// The bits of the columns that cut.
    mask: u64,
    encoder: KeyEncoder,
    count: usize,
}

/// The columns that cut, as the digits of a piece's number. Those that the smaller table has come
/// last, so that pieces with the same partners follow each other.
fn digits(columns: &Columns) -> impl Iterator<Item = &Column> + Clone {
    let cutting = columns.all.iter().filter(|column| column.cuts);
    let is_shared = |column: &&Column| column.fields[1].is_some();
    cutting.clone().filter(move |column| !is_shared(column)).chain(cutting.filter(is_shared))
}

/// The runs of `keys` that agree on the bits of `mask`.
fn runs(keys: &[u64], mask: u64) -> impl Iterator<Item = Range<u32>> + Clone {
    keys.chunk_by(move |a, b| (a ^ b) & mask == 0).scan(0, |end, run| {
        *end += run.len() as u32;
        Some(*end - run.len() as u32..*end)
    })
}

impl Cutter {
    pub(super) fn new(columns: &Columns, side: usize) -> Self {
        let (mut encoder, mut count) = (KeyEncoder::default(), 1);
        encoder.reset(digits(columns).filter_map(|column| {
            let field = column.fields[side]?;
            count *= column.radix;
            Some((field, count / column.radix))
        }));
        let mask = digits(columns).fold(0, |mask, column| mask | column.mask(side));
        Cutter { mask, encoder, count: count as usize }
    }

    /// Whether the page would fall into many small tiles, and is better [sorted](Self::sorted) first.
    pub(super) fn would_shatter(&self, page: &Page) -> bool {
        let changes = |keys: &[u64]| {
            1 + keys.windows(2).filter(|pair| (pair[0] ^ pair[1]) & self.mask != 0).count()
        };
        let parts = |tile| changes(page.rows(tile)) * changes(page.columns(tile));
        let parts: usize = page.tiles.iter().map(parts).sum();
        parts > 2 * page.tiles.len() && !suits_tiles(page.entries, parts)
    }

    /// The page as a list in which the entries of each piece lie together, and the place there of each entry.
    pub(super) fn sorted(&self, page: &Page) -> (Page, Vec<u32>) {
        let (keys, mut pieces, mut buckets) =
            (page.listed(), RowSet::default(), Buckets::default());
        pieces.reset(Packer::full(1), self.count.min(keys.len()));
        let mut places: Vec<u32> = keys.iter().map(|key| pieces.row(&[key & self.mask])).collect();
        buckets.count(pieces.len(), places.iter().map(|&piece| piece as usize));
        let mut sorted = vec![0; keys.len()];
        for (place, key) in places.iter_mut().zip(keys) {
            *place = buckets.place(*place as usize) as u32;
            sorted[*place as usize] = key;
        }
        (Page::of_list(sorted), places)
    }

    /// The tiles of the page with this `number`, each cut down to one piece and with the number of that.
    pub(super) fn parts(
        &self,
        page: &Page,
        number: u32,
        budget: &Budget,
    ) -> Result<Vec<(u32, Tile)>> {
        let (mut parts, mut across) = (Vec::with_capacity(page.tiles.len()), Vec::new());
        for tile in &page.tiles {
            let (rows, columns) = (page.rows(tile), page.columns(tile));
            across.clear();
            across.extend(runs(columns, self.mask));
            for down in runs(rows, self.mask) {
                if parts.len() + across.len() > parts.capacity() {
                    budget.fits(4 * (parts.len() + across.len()) * size_of::<Tile>())?;
                }
                parts.extend(across.iter().map(|across| {
                    let key = rows[down.start as usize] | columns[across.start as usize];
                    let is_stored = tile.factors == NONE;
                    let part = Tile {
                        page: number,
                        rows: tile.rows + down.start,
                        columns: tile.columns + across.start,
                        height: down.len() as u32,
                        width: across.len() as u32,
                        values: tile.values + down.start * tile.stride + across.start,
                        stride: tile.stride,
                        factors: if is_stored { NONE } else { tile.factors + down.start },
                    };
                    (self.encoder.number(key) as u32, part)
                }));
            }
        }
        Ok(parts)
    }

    /// The tiles of each piece, from the [`parts`](Self::parts) of all pages.
    pub(super) fn dealt(&self, parts: impl Iterator<Item = (u32, Tile)> + Clone) -> Lists<Tile> {
        Lists::grouped(self.count, parts)
    }
}

/// The tiles of both tables that make a part of the result by themselves.
#[derive(Clone, Copy)]
pub(super) struct TiledPiece<'t> {
    pub(super) tiles: [&'t [Tile]; 2],
    pub(super) entries: [usize; 2],
    /// The bits that all its results have.
    pub(super) key: u64,
}

impl<'t> TiledPiece<'t> {
    pub(super) fn new(tiles: [&'t [Tile]; 2], key: u64) -> Self {
        let entries = |tiles: &[Tile]| tiles.iter().map(Tile::len).fold(0, usize::saturating_add);
        TiledPiece { tiles, entries: tiles.map(entries), key }
    }

    /// Those that have tiles in both tables.
    pub(super) fn all(columns: &Columns, [large, small]: &'t [Lists<Tile>; 2]) -> Vec<Self> {
        let (mut decoder, bits) = (KeyDecoder::default(), columns.result_bits());
        // A column that closes is given a place above all others, and is then masked.
        let beyond = crate::base::Field { word: 0, shift: 63, bits: 0 };
        let digit =
            |own: &Column| Digit { field: own.fields[2].unwrap_or(beyond), radix: own.radix };
        decoder.reset(digits(columns).map(digit), 64);
        let with_same_partners = (large.len() / small.len()) as u32;
        let piece = |number: u32| {
            let tiles = [&large[number], &small[number / with_same_partners]];
            let key = || decoder.key(number.into()) & bits.varying | bits.constant;
            tiles.iter().all(|own| !own.is_empty()).then(|| TiledPiece::new(tiles, key()))
        };
        (0..large.len() as u32).filter_map(piece).collect()
    }
}
