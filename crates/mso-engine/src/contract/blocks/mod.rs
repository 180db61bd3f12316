//! A join of stateless tables as a batch of matrix products.
//!
//! Shared variables that stay open pick the *block*; shared ones that close are its *inner*
//! dimension; each table's own columns are its *outer* dimension. Constraints seldom tie inner
//! columns to outer ones, so a block of a sparse table is usually dense. A *group* is a block, or a
//! piece of one that is too large for the cache.
//!
//! Each product is kept as a matrix, with keys for its rows and columns alone. It is cut into
//! [tiles](tiles::Tile) along the groups of the join that will read it, so that join sorts tiles
//! and never entries. Joining A(b, i, x) with B(b, i, y), for a next join whose block is x:
//!
//! ```text
//! block b = 0    y=0  y=1        tiles for x = 0    tiles for x = 1
//!         x=0     5    7          b=0:  5  7         b=0:  2  3
//!         x=1     2    3          b=1:  4
//! block b = 1    y=1
//!         x=0     4
//! ```

mod account;
mod groups;
mod layout;
mod output;
mod prefetch;
mod product;
mod ranks;
mod tiles;

use std::ops::Range;

use crate::base::{Budget, Optimisation, Result, Rows, parallel};
use crate::contract::table::Keys;
use crate::numbers::Semiring;
use crate::plan::JoinPattern;
use crate::strategy::{self, MAX_KEPT_GROUP_ROWS, MIN_PARALLEL_ROWS, TASKS};
pub(super) use account::value_bytes;
use account::{Account, Spares};
use groups::Groups;
use layout::{Layout, Split};
use output::{Output, OutputScratch};
use product::{KeyReading, ProductScratch, Worker};
use ranks::BitRange;
use tiles::Tiled;

/// A table of a sum.
pub(crate) enum SumTable<V> {
    Rows(Keys, Vec<V>),
    /// As dense blocks leave it.
    Tiles(Tiled<V>),
}

impl<V: Clone> SumTable<V> {
    pub(super) fn len(&self) -> usize {
        match self {
            SumTable::Rows(_, values) => values.len(),
            SumTable::Tiles(tiled) => tiled.len(),
        }
    }

    pub(super) fn into_rows<S: Semiring<Value = V>>(
        self,
        semiring: &S,
        budget: &Budget,
    ) -> Result<(Keys, Vec<V>)> {
        match self {
            SumTable::Rows(keys, values) => Ok((keys, values)),
            SumTable::Tiles(tiled) => {
                tiled.whole(semiring, budget).map(|(rows, values)| (rows.into(), values))
            }
        }
    }
}

/// What the joins of a pass hand on: room for pages, and scratch space for each thread.
#[derive_where::derive_where(Default)]
pub(super) struct SpareMemory<V> {
    rooms: Spares<Vec<V>>,
    products: Spares<ProductScratch<V>>,
    outputs: Spares<OutputScratch<V>>,
}

/// Whether blocks can do a join at all.
pub(super) fn can_join(pattern: &JoinPattern) -> bool {
    pattern.is_stateless() && pattern.keys.iter().all(|key| key.words() == 1)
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

/// A table that is already tiled has to have been made with this join as its reader.
pub(super) fn join<S: Semiring>(
    semiring: &S,
    BlockJoin { pattern, log_rows, reader, .. }: BlockJoin,
    tables: [SumTable<S::Value>; 2],
    spare: &SpareMemory<S::Value>,
    budget: &Budget,
) -> Result<SumTable<S::Value>> {
    let account = Account { semiring, budget, holding: budget.holding(), rooms: &spare.rooms };
    let tiled = |table, side| match table {
        SumTable::Tiles(tiled) => Result::Ok(tiled),
        SumTable::Rows(keys, values) => {
            let mut layout = Layout::new(pattern, side);
            layout.split_for(values.len());
            let (inward, mut scratch) =
                (layout.inward(), spare.outputs.locked().pop().unwrap_or_default());
            let mut out = Output::new(&account, &layout, &mut scratch, values.len());
            for (&key, value) in keys.rows.keys.iter().zip(values) {
                out.push(inward.apply(key), value)?;
            }
            let pages = out.finish()?;
            spare.outputs.locked().push(scratch);
            Ok(Tiled { layout, origin: 0, pages })
        }
    };
    let [first, second] = tables;
    let tiled = [tiled(first, 0)?, tiled(second, 1)?];
    let larger = usize::from(tiled[1].len() > tiled[0].len());
    let (sides, tables) = ([larger, 1 - larger], [&tiled[larger], &tiled[1 - larger]]);
    let (sizes, estimate) = (tables.map(Tiled::len), log_rows.exp2() as usize);

    // A table may have been cut more finely than is of use here.
    let [large, small] = tables.map(|table| table.layout.split);
    let split = Split {
        inner: large.inner.min(small.inner).min(strategy::spare_bits(sizes[0], estimate)),
        outer: large.outer.min(strategy::spare_bits(sizes[0], sizes[1])),
    };
    let is_split = split.inner + split.outer > 0 && budget.applies(Optimisation::Pieces);
    let split = if is_split { split } else { Split::default() };
    if is_split {
        let dimension = if split.inner > 0 { "inner" } else { "outer" };
        log::trace!("splits blocks along their {dimension} dimension");
    }
    // Sorting takes a number and a copy of each tile.
    account.holding.add(32 * (tables[0].tile_count() + tables[1].tile_count()))?;
    // Pieces that differ in a variable that closes have results with the same keys.
    let repeats_keys = split.inner > 0;
    let reader = reader.filter(|(reader, _)| can_join(reader) && !repeats_keys);
    let plain = || Layout::plain(pattern.keys[2].bits());
    let mut layout = reader.map_or_else(plain, |(reader, side)| Layout::new(reader, side));
    let readings = [0, 1].map(|at| {
        let own = &tables[at].layout;

        KeyReading {
            outer: BitRange { shift: 0, count: own.outer - [split.outer, 0][at] },
            inner: BitRange { shift: own.outer, count: own.inner - split.inner },
            outward: own.outward(pattern, sides[at], &layout),
            table_rows: sizes[at],
            repeats_keys: own.drops_bits(),
        }
    });
    let next_block = layout.group_mask(Split::default());
    let groups = Groups::new(tables, split, &|key| readings[0].outward.apply(key) & next_block);
    let entries = groups.entries();
    entries.clone().flatten().try_for_each(Rows::check_count)?;
    let pairs = entries
        .fold(0, |pairs: usize, [left, right]| pairs.saturating_add(left.saturating_mul(right)));
    let rows =
        if pattern.sums { strategy::expected_rows(estimate.min(pairs), sizes[0]) } else { pairs };

    if reader.is_some() {
        layout.split_for(rows);
    }

    let is_large = sizes[0].max(if pattern.sums { rows } else { 0 }) >= MIN_PARALLEL_ROWS;
    let pool = if is_large { budget.pool() } else { None };
    let tasks = groups.tasks(if is_large { sizes[0] / TASKS } else { usize::MAX });
    let stored =
        if pattern.sums { rows } else { rows.min(sizes[0] + sizes[1]) } / tasks.len().max(1);
    let task = |task: Range<usize>| {
        let mut product = spare.products.locked().pop().unwrap_or_default();
        let mut output = spare.outputs.locked().pop().unwrap_or_default();
        let out = Output::new(&account, &layout, &mut output, stored);
        let (account, readings) = (&account, &readings);
        let mut worker =
            Worker { account, readings, pool, scratch: &mut product, out, most_rows: 0 };
        let mut work = 0;
        for pair in task.map(|number| groups.pair(number)) {
            work += (pair[0].len + pair[1].len) / 2;
            if pattern.sums {
                worker.multiply(pair)?
            } else {
                worker.pair_up(pair)?
            }
            if work >= strategy::WORK_BETWEEN_CHECKS {
                budget.spend_rows(std::mem::take(&mut work))?;
            }
        }
        let (most_rows, pages) = (worker.most_rows, worker.out.finish()?);
        if most_rows <= MAX_KEPT_GROUP_ROWS {
            spare.products.locked().push(product);
            spare.outputs.locked().push(output);
        }
        Ok(pages)
    };
    let pages = parallel::map(pool, tasks.into_iter(), task)?.into_iter().flatten().collect();
    let origin = tables[0].layout.group_mask(split);
    for page in tiled.into_iter().flat_map(|table| table.pages) {
        account.keep_room(page.values);
    }
    let origin = readings[0].outward.apply(origin);
    let result = Tiled { layout, origin, pages };
    if repeats_keys {
        result.added_up(semiring, budget).map(|(rows, values)| SumTable::Rows(rows.into(), values))
    } else {
        Ok(SumTable::Tiles(result))
    }
}
