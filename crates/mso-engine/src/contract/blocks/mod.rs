//! A join of stateless tables as a batch of matrix products.
//!
//! Shared variables that stay open pick the *block*; shared ones that close are its *inner*
//! dimension; each table's own columns are its *outer* dimension. Constraints seldom tie inner
//! columns to outer ones, so a block of a sparse table is usually dense.
//!
//! Each product stays as the kernel wrote it, as a [tile](Tile) with keys for its rows and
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
//! each entry goes, and [`product`] has the values moved and multiplied.

mod columns;
mod cut;
mod digits;
mod matrices;
mod product;
mod ranks;

use super::values::{Placement, Spares, Tile, TiledKeys, ValueStack};
use crate::base::{Budget, Lists, Optimisation, Result, parallel};
use crate::plan::JoinPattern;
use crate::strategy::{MAX_KEPT_PIECE_BYTES, MIN_PARALLEL_ROWS, TASKS};
use columns::{Columns, Dimension};
use cut::{Cutter, TiledPiece};
use matrices::{Matrices, Numbering};
use product::{Common, Writer};

/// Scratch space that serves later passes and inputs too.
#[derive(Default)]
pub(super) struct SpareKeys {
    numberings: Spares<Numbering>,
    matrices: Spares<Matrices>,
}

impl SpareKeys {
    pub(super) fn bytes(&self) -> usize {
        self.matrices.locked().iter().map(Matrices::bytes).sum()
    }
}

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

/// Replaces the last two tables of the `stack`, which have these keys, by their join.
pub(super) fn join(
    BlockJoin { pattern, log_rows, reader, .. }: BlockJoin,
    mut tables: [TiledKeys; 2],
    stack: &mut dyn ValueStack,
    spare: &SpareKeys,
    budget: &Budget,
) -> Result<TiledKeys> {
    let (holding, larger) = (budget.holding(), usize::from(tables[1].len() > tables[0].len()));
    tables.swap(0, larger);
    let (depths, entries) = ([1 - larger, larger], tables[0].len());
    let mut columns = Columns::new(pattern, larger, tables.each_ref(), reader);
    let is_cut = budget.uses(Optimisation::Pieces) && columns.cut(tables.each_ref(), log_rows);
    is_cut.then(|| budget.took_effect(Optimisation::Pieces));
    let is_large = (entries as f32).max(log_rows.exp2() / 8.0) >= MIN_PARALLEL_ROWS as f32;
    let pool = if is_large { budget.pool() } else { None };

    let (dealt, whole);
    let pieces = if is_cut {
        let mut deal = |side: usize| {
            let cutter = Cutter::new(&columns, side);
            deal(&mut tables[side], (stack, depths[side]), &cutter, pool, budget)
        };
        dealt = [deal(0)?, deal(1)?];
        holding.add(dealt[0].bytes() + dealt[1].bytes())?;
        TiledPiece::all(&columns, &dealt)
    } else {
        whole = tables.each_ref().map(TiledKeys::tiles);
        vec![TiledPiece::new([&whole[0], &whole[1]], columns.result_bits().constant)]
    };

    let mut numbering = spare.numberings.take();
    numbering.reset(&columns, entries);
    let drops = |side: usize| columns.of(Dimension::Dropped).any(|own| own.fields[side].is_some());
    let common = Common {
        tables: tables.each_ref(),
        numbering: &numbering,
        repeats: [0, 1].map(|side| tables[side].repeats || drops(side)),
        is_outer_product: columns.is_outer_product(),
        value_bytes: stack.bytes_of_each(depths[0]),
        budget,
        holding: &holding,
    };
    let values = &*stack;
    let task = |pieces: &[TiledPiece]| {
        let (mut arithmetic, mut matrices) =
            (values.arithmetic(depths, pool), spare.matrices.take());
        let pages = Writer::new(&common, &mut *arithmetic).pages(pieces, &mut matrices)?;
        let is_kept =
            matrices.bytes() <= MAX_KEPT_PIECE_BYTES && budget.affords_cache(matrices.bytes());
        arithmetic.release_matrices(is_kept);
        is_kept.then(|| spare.matrices.keep(matrices));
        Ok((pages, arithmetic))
    };
    let (tasks, mut pages) = (tasks(&pieces, if is_large { TASKS } else { 1 }), Vec::new());
    for (own, arithmetic) in parallel::map(pool, tasks.into_iter(), task)? {
        pages.extend(own);
        arithmetic.hand_in();
    }
    spare.numberings.keep(numbering);
    stack.replace_by_pages();
    Ok(TiledKeys { pages, bits: columns.result_bits(), repeats: columns.cuts_inner() })
}

/// The tiles in each piece, of a table whose values are at this `depth`.
fn deal(
    table: &mut TiledKeys,
    (stack, depth): (&mut dyn ValueStack, usize),
    cutter: &Cutter,
    pool: Option<&rayon::ThreadPool>,
    budget: &Budget,
) -> Result<Lists<Tile>> {
    let mut parts = parallel::map(pool, table.pages.iter().zip(0..), |(page, number)| {
        (!cutter.would_shatter(page)).then(|| cutter.parts(page, number, budget)).transpose()
    })?;
    let value_bytes = stack.bytes_of_each(depth);
    for (number, parts) in parts.iter_mut().enumerate().filter(|own| own.1.is_none()) {
        let page = &mut table.pages[number];
        budget.fits(page.entries.saturating_mul(20 + value_bytes))?;
        budget.spend_rows(page.entries / 4)?;
        let (sorted, places) = cutter.sorted(page);
        let (tiles, places, cells) = (&page.tiles[..], &places[..], page.entries);
        stack.rearrange(depth, number, Placement { tiles, places, cells, repeats: false })?;
        *page = sorted;
        *parts = Some(cutter.parts(page, number as u32, budget)?);
    }
    Ok(cutter.dealt(parts.iter().flatten().flatten().copied()))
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
