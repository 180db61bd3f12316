//! A join of stateless tables as a batch of matrix products.
//!
//! Shared variables that stay open pick the *block*; shared ones that close are its *inner*
//! dimension; each table's own columns are its *outer* dimension. Constraints seldom tie inner
//! columns to outer ones, so a block of a sparse table is usually dense.
//!
//! Each product stays as the kernel wrote it, as a [tile](tiles::Tile) with keys for its rows and
//! columns alone. If nothing is summed, the tile keeps just the two factors. Joining A(b, i, x)
//! with B(b, i, y) may give:
//!
//! ```text
//! b = 0    y=0  y=1        b = 1    y=1
//!   x=0     5    7           x=0     4
//!   x=1     2    3
//! ```
//!
//! A large join is [cut](cut) into pieces that fit a core's cache, and that threads can take. So a
//! value is written to main memory once and read once. Within a piece, [`matrices`] works out where
//! each entry goes, and [`product`] has the [`values`] moved and multiplied.

mod columns;
mod cut;
mod digits;
mod matrices;
mod prefetch;
mod product;
mod ranks;
mod spares;
mod table;
mod tiles;
mod values;

use crate::base::{Budget, Lists, Optimisation, Result, parallel};
use crate::numbers::Semiring;
use crate::plan::JoinPattern;
use crate::strategy::{MAX_KEPT_PIECE_BYTES, MIN_PARALLEL_ROWS, TASKS};
use columns::{Columns, Dimension};
use cut::{Cutter, TiledPiece};
use product::{Common, Writer};
pub(super) use spares::{SpareKeys, SpareValues};
pub(crate) use table::SumTable;
use table::Tiled;
use tiles::{Tile, TiledKeys};
pub(super) use values::value_bytes;
use values::{Calculator, Placement, lay_out};

/// Whether blocks can do a join at all. Their numbers take one bit more than the keys.
pub(super) fn can_join(pattern: &JoinPattern) -> bool {
    pattern.is_stateless() && pattern.keys.iter().all(|key| key.bits() < 63)
}

/// One join of the plan.
#[derive(Clone, Copy)]
pub(super) struct BlockJoin<'a> {
    pub(super) pattern: &'a JoinPattern,
    /// The estimated steps, and size of the result.
    pub(super) cost: f32,
    pub(super) log_rows: f32,
    /// The join that reads the result, and as which side.
    pub(super) reader: Option<(&'a JoinPattern, usize)>,
}

pub(super) fn join<S: Semiring>(
    semiring: &S,
    BlockJoin { pattern, log_rows, reader, .. }: BlockJoin,
    tables: [SumTable<S::Value>; 2],
    (spare_keys, spare): (&SpareKeys, &SpareValues<S::Value>),
    budget: &Budget,
) -> Result<SumTable<S::Value>> {
    let (holding, larger) = (budget.holding(), usize::from(tables[1].len() > tables[0].len()));
    let mut tables = tables.map(|table| table.into_tiles(semiring));
    tables.swap(0, larger);
    let keys = tables.each_ref().map(|table| &table.keys);
    let mut columns = Columns::new(pattern, larger, keys, reader);
    let is_cut = budget.uses(Optimisation::Pieces) && columns.cut(keys, log_rows);
    is_cut.then(|| budget.took_effect(Optimisation::Pieces));
    let is_large = (keys[0].len() as f32).max(log_rows.exp2() / 8.0) >= MIN_PARALLEL_ROWS as f32;
    let pool = if is_large { budget.pool() } else { None };

    let (dealt, whole);
    let pieces = if is_cut {
        let [large, small] = &mut tables;
        let deal = |table, side| deal(semiring, table, &Cutter::new(&columns, side), pool, budget);
        dealt = [deal(large, 0)?, deal(small, 1)?];
        holding.add(dealt[0].bytes() + dealt[1].bytes())?;
        TiledPiece::all(&columns, &dealt)
    } else {
        whole = tables.each_ref().map(|table| table.keys.tiles());
        vec![TiledPiece::new([&whole[0], &whole[1]], columns.result_bits().constant)]
    };

    let mut numbering = spare_keys.numberings.take();
    numbering.reset(&columns, tables[0].keys.len());
    let drops = |side: usize| columns.of(Dimension::Dropped).any(|own| own.fields[side].is_some());
    let common = Common {
        tables: tables.each_ref().map(|table| &table.keys),
        numbering: &numbering,
        repeats: [0, 1].map(|side| tables[side].keys.repeats || drops(side)),
        is_outer_product: columns.is_outer_product(),
        value_bytes: tables[0].value_bytes.div_ceil(tables[0].value_count().max(1)),
        budget,
        holding: &holding,
    };
    let task = |pieces: &[TiledPiece]| {
        let mut calculator = Calculator {
            semiring,
            tables: tables.each_ref().map(|table| &table.values[..]),
            budget,
            pool,
            rooms: &spare.rooms,
            matrices: spare.matrices.take(),
            open: Vec::new(),
            full: Vec::new(),
        };
        let mut matrices = spare_keys.matrices.take();
        let pages = Writer::new(&common, &mut calculator).pages(pieces, &mut matrices)?;
        if matrices.bytes() <= MAX_KEPT_PIECE_BYTES && budget.affords_cache(matrices.bytes()) {
            spare_keys.matrices.keep(matrices);
            spare.matrices.keep(calculator.matrices);
        }
        Ok((pages, calculator.full))
    };
    let tasks = tasks(&pieces, if is_large { TASKS } else { 1 });
    let (mut pages, mut values) = (Vec::new(), Vec::new());
    for (own_pages, own_values) in parallel::map(pool, tasks.into_iter(), task)? {
        pages.extend(own_pages);
        values.extend(own_values);
    }
    spare_keys.numberings.keep(numbering);
    for page in tables.into_iter().flat_map(|table| table.values) {
        spare.rooms.keep_room(page, budget);
    }
    let keys = TiledKeys { pages, bits: columns.result_bits(), repeats: columns.cuts_inner() };
    Ok(SumTable::Tiles(Tiled::new(semiring, keys, values)))
}

/// The tiles of `table` in each piece.
fn deal<S: Semiring>(
    semiring: &S,
    table: &mut Tiled<S::Value>,
    cutter: &Cutter,
    pool: Option<&rayon::ThreadPool>,
    budget: &Budget,
) -> Result<Lists<Tile>> {
    let pages = table.keys.pages.iter_mut().zip(&mut table.values).zip(0..);
    let parts = parallel::map(pool, pages, |((page, values), number)| {
        if cutter.would_shatter(page) {
            budget.fits(page.entries.saturating_mul(20 + size_of::<S::Value>()))?;
            let ((sorted, places), mut moved) = (cutter.sorted(page), Vec::new());
            let (tiles, places, cells) = (&page.tiles[..], &places[..], page.entries);
            let placement = Placement { tiles, places, cells, repeats: false };
            lay_out(semiring, std::slice::from_ref(values), placement, &mut moved)?;
            (*page, *values) = (sorted, moved);
        }
        cutter.parts(page, number, budget)
    })?;
    Ok(cutter.dealt(&parts))
}

/// About so many runs of `pieces`, with equally many entries each.
fn tasks<'p, 't>(mut pieces: &'p [TiledPiece<'t>], count: usize) -> Vec<&'p [TiledPiece<'t>]> {
    let share = pieces.iter().map(|piece| piece.entries[0] / count).fold(1, usize::saturating_add);
    let mut tasks = Vec::new();
    while !pieces.is_empty() {
        let mut entries = 0_usize;
        let fills = |piece: &TiledPiece| {
            entries = entries.saturating_add(piece.entries[0]);
            entries >= share
        };
        let end = pieces.iter().position(fills).map_or(pieces.len(), |last| last + 1);
        tasks.extend(pieces.split_off(..end));
    }
    tasks
}
