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

mod groups;
mod layout;
mod output;
mod prefetch;
mod product;
mod ranks;
mod tiles;
mod workshop;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::rows::RowSet;
use super::sum::Table;
use crate::base::{Error, Result, Watch, parallel};
use crate::limits::MAX_ROWS;
use crate::plan::Step;
use crate::semiring::Semiring;
use crate::strategy::{self, MIN_PARALLEL_ROWS, TASKS};
use groups::Groups;
use layout::{Layout, Split};
use output::Output;
use product::{Reading, Worker};
use ranks::Bits;
pub(super) use tiles::Tiled;
pub(super) use workshop::Workshop;

/// What the threads of a join share, with the memory that it takes while it runs.
struct Account<'a, S: Semiring> {
    semiring: &'a S,
    watch: &'a Watch<'a>,
    workshop: &'a Workshop<S::Value>,
    held: AtomicUsize,
}

impl<S: Semiring> Account<'_, S> {
    fn hold(&self, bytes: usize) -> Result<()> {
        self.held.fetch_add(bytes, Relaxed);
        self.watch.hold(bytes)
    }
}

impl<S: Semiring> Drop for Account<'_, S> {
    fn drop(&mut self) {
        self.watch.release(*self.held.get_mut());
    }
}

/// Whether blocks can do a step at all.
pub(super) fn can_join(step: &Step) -> bool {
    step.is_stateless() && step.keys.iter().all(|key| key.words() == 1)
}

/// One join of the plan.
pub(super) struct Join<'a> {
    pub(super) step: &'a Step,
    /// The estimated size of the result.
    pub(super) log_rows: f32,
    /// The step that reads the result, and as which side.
    pub(super) reader: Option<(&'a Step, usize)>,
}

/// A table that is already tiled has to have been made with this join as its reader.
pub(super) fn join<S: Semiring>(
    semiring: &S,
    Join { step, log_rows, reader }: Join,
    tables: [Table<S::Value>; 2],
    workshop: &Workshop<S::Value>,
    watch: &Watch,
) -> Result<Table<S::Value>> {
    let account = Account { semiring, watch, workshop, held: AtomicUsize::new(0) };
    let tiled = |table, side| match table {
        Table::Tiled(tiled) => Ok(tiled),
        Table::Whole(keys, values) => {
            let mut layout = Layout::new(step, side);
            layout.split_for(values.len());
            Tiled::new((&keys.rows, values), layout, &account, workshop)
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
    // Sorting takes a number and a copy of each tile.
    account.hold(32 * (tables[0].tile_count() + tables[1].tile_count()))?;
    // Pieces that differ in a variable that closes have results with the same keys.
    let repeats_keys = split.inner > 0;
    let reader = reader.filter(|(reader, _)| can_join(reader) && !repeats_keys);
    let plain = || Layout::plain(step.keys[2].bits());
    let mut layout = reader.map_or_else(plain, |(reader, side)| Layout::new(reader, side));
    let readings = [0, 1].map(|at| {
        let own = &tables[at].layout;

        Reading {
            outer: Bits { shift: 0, count: own.outer - [split.outer, 0][at] },
            inner: Bits { shift: own.outer, count: own.inner - split.inner },
            outward: own.outward(step, sides[at], &layout),
            table_rows: sizes[at],
            repeats_keys: own.drops_bits(),
        }
    });
    let next_block = layout.group_mask(Split::default());
    let groups = Groups::new(tables, split, &|key| readings[0].outward.apply(key) & next_block);
    let entries = groups.entries();
    if entries.clone().flatten().any(|entries| entries >= MAX_ROWS / 2) {
        return Err(Error::Memory("a table has too many rows to number".into()));
    }
    let pairs = entries.fold(0, |pairs: usize, [left, right]| pairs.saturating_add(left * right));
    let rows =
        if step.sums { strategy::expected_rows(estimate.min(pairs), sizes[0]) } else { pairs };

    if reader.is_some() {
        layout.split_for(rows);
    }

    let is_large = sizes[0].max(if step.sums { rows } else { 0 }) >= MIN_PARALLEL_ROWS;
    let pool = if is_large { watch.options.pool() } else { None };
    let tasks = groups.tasks(if is_large { sizes[0] / TASKS } else { usize::MAX });
    let stored = if step.sums { rows } else { rows.min(sizes[0] + sizes[1]) } / tasks.len().max(1);
    let task = |task: Range<usize>| {
        let mut scratch = workshop.scratch();
        let out = Output::new(&account, &layout, &mut scratch.output, stored);
        let (account, readings) = (&account, &readings);
        let mut worker =
            Worker { account, readings, pool, scratch: &mut scratch.product, out, most_rows: 0 };
        let mut work = 0;
        for pair in task.map(|number| groups.pair(number)) {
            work += (pair[0].len + pair[1].len) / 2;
            if step.sums {
                worker.multiply(pair)?
            } else {
                worker.pair_up(pair)?
            }
            if work >= strategy::WORK_BETWEEN_CHECKS {
                watch.worked(std::mem::take(&mut work))?;
            }
        }
        let (most_rows, parts) = (worker.most_rows, worker.out.finish()?);
        workshop.keep_scratch(scratch, most_rows);
        Ok(parts)
    };
    let parts = parallel::map(pool, tasks.into_iter(), task)?.into_iter().flatten().collect();
    let origin = tables[0].layout.group_mask(split);
    for part in tiled.into_iter().flat_map(|table| table.parts) {
        workshop.keep_room(part.values, watch.options);
    }
    let origin = readings[0].outward.apply(origin);
    let result = Tiled { layout, origin, parts };
    if repeats_keys {
        result.added_up(semiring, watch).map(|(rows, values)| Table::Whole(rows.into(), values))
    } else {
        Ok(Table::Tiled(result))
    }
}
