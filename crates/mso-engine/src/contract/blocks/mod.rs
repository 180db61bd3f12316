//! A join of stateless tables as a batch of matrix products.
//!
//! Shared variables that stay open pick the *block*; shared ones that close are its *inner*
//! dimension; each table's own columns are its *outer* dimension. Constraints seldom tie inner
//! columns to outer ones, so a block of a sparse table is usually dense.

mod extend;
mod output;
mod product;
mod remap;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::rows::RowSet;
use super::sum::row_bytes;
use crate::base::{Buckets, Error, Packer, Result, Watch, parallel};
use crate::plan::Step;
use crate::semiring::Semiring;
use crate::strategy::{self, MIN_PARALLEL_SHARES, PART_ROWS, TASKS};
use product::Worker;
use remap::Arrangement;

/// Some rows of a table whose keys are single words.
pub(super) struct Part<V> {
    pub(super) keys: Vec<u64>,
    pub(super) values: Vec<V>,
}

/// A part with its keys rearranged and its rows sorted by share.
struct Dealt<V> {
    part: Part<V>,
    /// Absent if there is one share.
    shares: Option<Buckets>,
}

impl<V> Dealt<V> {
    fn share(&self, share: usize) -> (&[u64], &[V]) {
        let rows =
            self.shares.as_ref().map_or(0..self.part.keys.len(), |shares| shares.range(share));
        (&self.part.keys[rows.clone()], &self.part.values[rows])
    }
}

/// Memory that a join takes while it runs.
struct Account<'a> {
    watch: &'a Watch<'a>,
    held: AtomicUsize,
    /// The rows of a full part of the result.
    part_rows: usize,
}

impl Account<'_> {
    fn hold(&self, bytes: usize) -> Result<()> {
        self.held.fetch_add(bytes, Relaxed);
        self.watch.hold(bytes)
    }
}

impl Drop for Account<'_> {
    fn drop(&mut self) {
        self.watch.release(*self.held.get_mut());
    }
}

pub(super) fn join<S: Semiring>(
    semiring: &S,
    step: &Step,
    mut tables: [Vec<Part<S::Value>>; 2],
    log_rows: f32,
    watch: &Watch,
) -> Result<Vec<Part<S::Value>>> {
    let sizes = [0, 1].map(|side| tables[side].iter().map(|part| part.keys.len()).sum::<usize>());
    let larger = usize::from(sizes[1] > sizes[0]);
    tables.swap(0, larger);
    let (rows_in, rows_out) =
        (sizes[0] + sizes[1], (log_rows.exp2() as usize).min(sizes[0].saturating_mul(sizes[1])));
    let shares = strategy::shares(rows_in.max(rows_out));
    let arrangement = Arrangement::new(step, larger, shares, rows_in / rows_out.max(1));
    let part_rows = strategy::part_rows(rows_out);
    let account = Account { watch, held: AtomicUsize::new(0), part_rows };
    let pool = if shares >= MIN_PARALLEL_SHARES { watch.options.pool() } else { None };

    if !step.sums && sizes[1 - larger] <= PART_ROWS {
        return extend::extend(semiring, &arrangement, tables, rows_out, &account, pool);
    }

    let deal = |(side, part)| deal(semiring, &arrangement, side, part, shares, watch);
    let sided = tables
        .into_iter()
        .enumerate()
        .flat_map(|(side, parts)| parts.into_iter().map(move |part| (side, part)));
    let sided: Vec<_> = sided.collect();
    let first_right = sided.partition_point(|part| part.0 == 0);
    let dealt = parallel::map(pool, sided.into_iter(), deal)?;
    let sides: [&[Dealt<S::Value>]; 2] = dealt.split_at(first_right).into();

    let tasks = if shares >= MIN_PARALLEL_SHARES { shares.min(TASKS) } else { 1 };
    let task = |task: usize| {
        let mut worker = Worker::new(semiring, &arrangement, &account, rows_out / tasks, pool);
        (task * shares / tasks..(task + 1) * shares / tasks)
            .try_for_each(|share| worker.run(sides, share))?;
        worker.finish()
    };
    let parts = parallel::map(pool, 0..tasks, task)?.into_iter().flatten();
    if arrangement.repeats_keys { added_up(semiring, parts) } else { Ok(parts.collect()) }
}

fn deal<S: Semiring>(
    semiring: &S,
    arrangement: &Arrangement,
    side: usize,
    mut part: Part<S::Value>,
    shares: usize,
    watch: &Watch,
) -> Result<Dealt<S::Value>> {
    let rows = part.keys.len();
    arrangement.inward[side].apply_to(&mut part.keys);
    watch.worked(rows / 4)?;
    if shares == 1 {
        return Ok(Dealt { part, shares: None });
    }
    watch.fits(rows * row_bytes(semiring, &part.values))?;
    let (block, shift) = (arrangement.blocks[side], 64 - shares.ilog2());
    let mask = block.mask();
    let share = |key: u64| {
        ((key >> block.shift & mask).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> shift) as usize
    };
    let mut places = Buckets::default();
    places.count(shares, part.keys.iter().map(|&key| share(key)));
    // Sorting back into the part's own memory keeps the heap from scattering.
    for (&key, value) in part.keys.clone().iter().zip(part.values.clone()) {
        let place = places.place(share(key));
        (part.keys[place], part.values[place]) = (key, value);
    }
    Ok(Dealt { part, shares: Some(places) })
}

/// Adds the rows that have the same key.
fn added_up<S: Semiring>(
    semiring: &S,
    parts: impl Iterator<Item = Part<S::Value>>,
) -> Result<Vec<Part<S::Value>>> {
    let (mut rows, mut values) = (RowSet::default(), Vec::new());
    rows.reset(Packer::full(1), 0);
    for (key, value) in parts.flat_map(|part| part.keys.into_iter().zip(part.values)) {
        match values.get_mut(rows.row(&[key]) as usize) {
            Some(known) => semiring.add(known, &value),
            None => values.push(value),
        }
    }
    let sum = Part { keys: rows.keys, values };
    if semiring.in_range(&sum.values) { Ok(vec![sum]) } else { Err(Error::OutOfRange) }
}
