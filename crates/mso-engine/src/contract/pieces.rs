//! Pairs the rows of two tables, in pieces that threads can take.
//!
//! Some columns of the larger table carry over to the result unchanged. Rows that differ in those
//! never make the same row. So they are
//! dealt into *pieces* that are joined apart. A piece's result fits a core's cache, and the pieces
//! come in the same order whatever the threads.

use super::pairing::{Pairing, PieceBuffers};
use super::pass::Pass;
use crate::base::{Field, Lists, Optimisation, Result, Rows, Short, hash, parallel};
use crate::plan::JoinPattern;
use crate::states::BatchToMerge;
use crate::strategy::{MAX_SCRATCH_BYTES, pieces_of_join};

/// A batch of pairs, with the row of the result that each makes. New rows come in order.
pub(super) struct Paired<'p> {
    pub(super) pairs: &'p [[u32; 2]],
    pub(super) rows: &'p [u32],
    /// The rows of the result so far.
    pub(super) count: usize,
}

pub(super) struct JoinPiece<'p> {
    pub(super) pass: &'p Pass<'p>,
    pattern: &'p JoinPattern,
    tables: [&'p Rows; 2],
    pairing: &'p Pairing<'p>,
    /// Of the larger table, unless it has all.
    rows: Option<&'p [u32]>,
    buffers: &'p mut PieceBuffers,
}

impl JoinPiece<'_> {
    /// Feeds `sink` the piece's pairs, and returns the rows that they make. The sink says how many
    /// bytes it holds.
    pub(super) fn pair(self, sink: &mut dyn FnMut(Paired) -> Result<usize>) -> Result<Rows> {
        let JoinPiece { pass, pattern, tables, pairing, .. } = self;
        let PieceBuffers { batch, made, rows } = self.buffers;
        let (budget, words) = (pass.budget, pattern.keys[2].words());
        let (mut waiting, mut distinct) =
            (0..self.rows.map_or(pairing.outer().len(), <[_]>::len) as u32, Vec::new());
        if pattern.sums {
            made.reset(pattern.keys[2], waiting.len());
        }
        while !waiting.is_empty() {
            budget.spend_rows(pairing.fill(self.rows, &mut waiting, batch))?;
            // Machines come last, so that they look for no state of a pair that others rule out.
            for is_machine in [false, true].into_iter().filter(|_| !pass.is_relaxed) {
                let mergers = pattern.mergers.iter();
                for (domain, merger) in mergers.filter(|each| pass.has_memory(each.0) == is_machine)
                {
                    let mut lock = pass.memory_mut(*domain);
                    let memory = lock.as_deref_mut();
                    merger.merge(BatchToMerge { batch, tables, words, memory, budget })?;
                    lock.map(drop).map_or(Ok(()), |()| pass.count_memory())?;
                }
            }
            pass.distances.iter().for_each(|check| check.sift(batch, words, pass.budget));
            pass.checks.iter().for_each(|check| check.sift(batch, words));
            rows.clear();
            match words {
                _ if !pattern.sums => {
                    rows.extend(((distinct.len() / words) as u32..).take(batch.pairs.len()));
                    distinct.extend_from_slice(&batch.keys);
                }
                1 => rows.extend(batch.keys.iter().map(|&key| made.row(&[key]))),
                2 => rows.extend(batch.keys.as_chunks::<2>().0.iter().map(|key| made.row(key))),
                _ => rows.extend(batch.keys.chunks_exact(words).map(|key| made.row(key))),
            }
            let (count, own) = match pattern.sums {
                true => (made.len(), made.bytes()),
                false => (distinct.len() / words, 8 * distinct.len()),
            };
            Rows::check_count(count)?;
            budget.fits(own + sink(Paired { pairs: &batch.pairs, rows, count })?)?;
        }
        Ok(Rows { words, keys: if pattern.sums { made.take() } else { distinct } })
    }
}

impl Pass<'_> {
    /// What all pieces have for their rows, end to end.
    pub(super) fn concatenated<T: Clone + Send>(&self, pieces: Vec<Vec<T>>, zero: T) -> Vec<T> {
        parallel::joined((pieces.len() > 1).then(|| self.budget.pool()).flatten(), pieces, zero)
    }

    /// Runs `job` on each piece of a join. The job also says how many bytes its outcome takes. Rows
    /// that differ only in the `compared` fields of the result stay in one piece.
    pub(super) fn in_pieces<T: Send>(
        &mut self,
        pattern: u32,
        tables: [&Rows; 2],
        compared: &dyn Fn() -> Vec<Field>,
        job: &(dyn Fn(JoinPiece) -> Result<(T, usize)> + Sync),
    ) -> Result<Vec<T>> {
        let (pattern, holding) =
            (&self.plan.schedule.joins[pattern as usize], self.budget.holding());
        // Scratch space that is not put back, after an error or a large join, is made anew.
        let (bytes, mut scratch) =
            (Pairing::bytes(pattern, tables), std::mem::take(&mut self.cache.scratch));
        holding.add(bytes)?;
        let (pass, pairing) =
            (&*self, Pairing::new(pattern, tables, &mut scratch.partners, self.budget));
        let run = |rows: Option<&[u32]>, buffers: &mut PieceBuffers| {
            job(JoinPiece { pass, pattern, tables, pairing: &pairing, rows, buffers })
        };
        let made = match self.dealt(pattern, tables, &pairing, compared) {
            None => vec![run(None, &mut scratch.buffers)?.0],
            Some(pieces) => {
                holding.add(pieces.bytes())?;
                parallel::map(
                    self.budget.pool(),
                    pieces.iter().filter(|rows| !rows.is_empty()),
                    |rows| {
                        let (made, bytes) = run(Some(rows), &mut PieceBuffers::default())?;
                        // Half as much again is needed while the pieces are put together.
                        holding.add(bytes + bytes / 2).map(|()| made)
                    },
                )?
            }
        };
        if bytes <= MAX_SCRATCH_BYTES {
            self.cache.scratch = scratch;
        }
        Ok(made)
    }

    /// The rows of the larger table in each piece, unless the join is best done in one.
    fn dealt(
        &self,
        pattern: &JoinPattern,
        tables: [&Rows; 2],
        pairing: &Pairing,
        compared: &dyn Fn() -> Vec<Field>,
    ) -> Option<Lists> {
        let count = pieces_of_join(tables.map(Rows::len));
        if count == 1 || pattern.mergers.iter().any(|each| self.has_memory(each.0)) {
            return None;
        }
        // The number of a machine's state must not decide the order of the rows.
        let numbered =
            pattern.states.iter().filter(|each| self.has_memory(each.0)).map(|each| each.1.own);
        let (outer, mut wanted) = (pairing.outer(), vec![u64::MAX; pattern.keys[2].words()]);
        numbered.chain(compared()).for_each(|field| field.set(&mut wanted, 0));
        let mut mask = vec![0; outer.words];
        pairing.carried().0.iter().for_each(|each| each.from.put(&mut mask, each.to.get(&wanted)));
        if mask.iter().all(|&word| word == 0) || !self.budget.applies(Optimisation::Pieces) {
            return None;
        }
        let piece = |key: &[u64]| {
            let mixed =
                key.iter().zip(&mask).fold(0, |mixed, (word, mask)| hash(&[mixed ^ word & mask]));
            // The top bits would be those that a piece's own hash table goes by.
            (mixed >> 24) as u32 & (count as u32 - 1)
        };
        let pieces: Short = outer.iter().map(piece).collect();
        Some(Lists::grouped(count, pieces.iter().copied().zip(0..)))
    }
}
