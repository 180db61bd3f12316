//! Pairs the rows of two tables, in pieces that threads can take.
//!
//! Some columns of the larger table carry over to the result unchanged. Rows that differ in those
//! never make the same row, and nor do rows that differ in the members of a partition. So they are
//! dealt into *shares* that are joined apart. A share's result fits a core's cache, and the shares
//! come in the same order whatever the threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::batch::Batch;
use super::pairing::{Pairing, Partners};
use super::pass::Pass;
use super::rows::{RowSet, Rows, hash};
use crate::base::{Error, Field, Lists, Result, Short, parallel};
use crate::limits::MAX_ROWS;
use crate::plan::Step;
use crate::strategy::{MAX_SCRATCH_BYTES, paired_shares};

/// Takes a batch of pairs, the row of the result that each makes, and the number of result rows so
/// far. New rows come in order. Returns the bytes that it holds.
pub(super) type Sink<'s> = dyn FnMut(&[[u32; 2]], &[u32], usize) -> Result<usize> + 's;

/// Makes something of a share, and says how many bytes that takes.
type ShareJob<'j, T> = dyn Fn(&mut Share) -> Result<(T, usize)> + Sync + 'j;

/// Buffers that outlast a small join.
#[derive(Default)]
pub(super) struct Scratch {
    partners: Partners,
    own: Buffers,
}

#[derive(Default)]
struct Buffers {
    batch: Batch,
    out: RowSet,
    rows: Vec<u32>,
}

/// Machines that find their states as they go need the pass to themselves.
enum Access<'s, 'a> {
    Alone(&'s mut Pass<'a>),
    Together(&'s Pass<'a>),
}

pub(super) struct Share<'s, 'a, 'p> {
    pass: Access<'s, 'a>,
    step: &'a Step,
    tables: [&'s Rows; 2],
    pairing: &'s Pairing<'p>,
    /// Of the larger table, unless it has all.
    rows: Option<&'s [u32]>,
    buffers: &'s mut Buffers,
}

impl<'a> Share<'_, 'a, '_> {
    pub(super) fn pass(&self) -> &Pass<'a> {
        match &self.pass {
            Access::Alone(pass) => pass,
            Access::Together(pass) => pass,
        }
    }

    /// Feeds `sink` the share's pairs, and returns the rows that they make.
    pub(super) fn pair(&mut self, sink: &mut Sink) -> Result<Rows> {
        let (step, watch, words) = (self.step, self.pass().watch, self.step.keys[2].words());
        let (gluings, machines) = match self.pass().is_relaxed {
            true => Default::default(),
            false => (&step.gluings[..], &step.machines[..]),
        };
        let Buffers { batch, out, rows } = self.buffers;
        let (mut waiting, mut distinct) =
            (0..self.rows.map_or(self.pairing.outer().len(), <[_]>::len) as u32, Vec::new());
        if step.sums {
            out.reset(step.keys[2], waiting.len());
        }
        while !waiting.is_empty() {
            watch.worked(self.pairing.fill(self.rows, &mut waiting, batch))?;
            batch.glue(gluings, self.tables, words);
            if let Access::Alone(pass) = &mut self.pass {
                machines
                    .iter()
                    .try_for_each(|column| pass.advance(column, self.tables, batch, words))?;
            }
            rows.clear();
            match words {
                _ if !step.sums => {
                    rows.extend(((distinct.len() / words) as u32..).take(batch.pairs.len()));
                    distinct.extend_from_slice(&batch.keys);
                }
                1 => rows.extend(batch.keys.iter().map(|&key| out.row(&[key]))),
                2 => rows.extend(batch.keys.as_chunks::<2>().0.iter().map(|key| out.row(key))),
                _ => rows.extend(batch.keys.chunks_exact(words).map(|key| out.row(key))),
            }
            let (count, own) = match step.sums {
                true => (out.len(), out.bytes()),
                false => (distinct.len() / words, 8 * distinct.len()),
            };
            Rows::check_count(count)?;
            watch.fits(own + sink(&batch.pairs, rows, count)?)?;
        }
        Ok(Rows { words, keys: if step.sums { out.take() } else { distinct } })
    }
}

impl Rows {
    fn check_count(count: usize) -> Result<()> {
        if count >= MAX_ROWS / 2 {
            return Err(Error::Memory("a table has too many rows to number".into()));
        }
        Ok(())
    }
}

impl Pass<'_> {
    /// The rows of all shares as one table.
    pub(super) fn joined_rows(&self, shares: Vec<Rows>) -> Result<Rows> {
        Rows::check_count(shares.iter().map(Rows::len).sum())?;
        let words = shares[0].words;
        Ok(Rows {
            words,
            keys: self.joined(shares.into_iter().map(|share| share.keys).collect(), 0),
        })
    }

    /// What all shares have for their rows, end to end.
    pub(super) fn joined<T: Clone + Send>(&self, shares: Vec<Vec<T>>, zero: T) -> Vec<T> {
        parallel::joined(
            (shares.len() > 1).then(|| self.watch.options.pool()).flatten(),
            shares,
            zero,
        )
    }

    /// Runs `job` on each share of a step. Rows that differ only in the `compared` fields of the
    /// result stay in one share.
    pub(super) fn shares<T: Send>(
        &mut self,
        step: u32,
        tables: [&Rows; 2],
        compared: &[Field],
        job: &ShareJob<T>,
    ) -> Result<Vec<T>> {
        let (step, watch) = (&self.plan.schedule.steps[step as usize], self.watch);
        debug_assert_eq!(
            tables.map(|table| table.words),
            [step.keys[0].words(), step.keys[1].words()]
        );
        let held = AtomicUsize::new(0);
        let hold = |bytes: usize| {
            held.fetch_add(bytes, Relaxed);
            watch.hold(bytes)
        };
        // Scratch space that is not put back, after an error or a large join, is made anew.
        let (bytes, mut scratch) =
            (Pairing::bytes(step, tables), std::mem::take(&mut self.cache.scratch));
        let made = hold(bytes).and_then(|()| {
            let pairing =
                &Pairing::new(step, &self.plan.network.domains, tables, &mut scratch.partners);
            let Some(shares) = dealt(step, tables, pairing, compared) else {
                let (pass, buffers) = (Access::Alone(self), &mut scratch.own);
                return Ok(vec![
                    job(&mut Share { pass, step, tables, pairing, rows: None, buffers })?.0,
                ]);
            };
            hold(shares.bytes())?;
            parallel::map(
                watch.options.pool(),
                shares.iter().filter(|rows| !rows.is_empty()),
                |rows| {
                    let (pass, buffers) = (Access::Together(self), &mut Buffers::default());
                    let (made, bytes) =
                        job(&mut Share { pass, step, tables, pairing, rows: Some(rows), buffers })?;
                    // Half as much again is needed while the shares are put together.
                    hold(bytes + bytes / 2).map(|()| made)
                },
            )
        });
        watch.release(held.into_inner());
        if made.is_ok() && bytes <= MAX_SCRATCH_BYTES {
            self.cache.scratch = scratch;
        }
        made
    }
}

/// The rows of the larger table in each share, unless the join is best done in one piece.
fn dealt(step: &Step, tables: [&Rows; 2], pairing: &Pairing, compared: &[Field]) -> Option<Lists> {
    let count = paired_shares(tables.map(Rows::len));
    if count == 1 || !step.machines.is_empty() {
        return None;
    }
    let (outer, mut wanted) = (pairing.outer(), vec![u64::MAX; step.keys[2].words()]);
    compared.iter().for_each(|field| field.set(&mut wanted, 0));
    let mut mask = vec![0; outer.words];
    pairing.carried().0.iter().for_each(|each| each.from.put(&mut mask, each.to.get(&wanted)));
    let mut members = vec![0; outer.words];
    let lanes = step.gluings.iter().flat_map(|gluing| gluing.steady_lanes(pairing.side()));
    lanes.for_each(|lane| lane.put(&mut members, 1));
    if mask.iter().chain(&members).all(|&word| word == 0) {
        return None;
    }
    let share = |key: &[u64]| {
        let mixed =
            itertools::izip!(key, &mask, &members).fold(0, |mixed, (word, mask, members)| {
                // As `Labels::nonzero`, but a key's lanes need not start at multiples of four bits.
                let halves = word | word >> 2;
                hash(&[mixed ^ (word & mask | (halves | halves >> 1) & members)])
            });
        // The top bits would be those that a share's own hash table goes by.
        (mixed >> 24) as u32 & (count as u32 - 1)
    };
    let shares: Short = outer.iter().map(share).collect();
    Some(Lists::grouped(count, shares.iter().copied().zip(0..)))
}
