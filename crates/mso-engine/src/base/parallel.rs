//! Runs independent jobs on the pool. Rayon is reached through one function that is not generic,
//! which keeps it from being compiled again for each semiring.

use std::sync::{Mutex, PoisonError};

use rayon::ThreadPool;
use rayon::prelude::*;

use super::halt::Result;

/// `job` of each input, in order, on `pool` if there is one.
pub(crate) fn map<I: Send, O: Send>(
    pool: Option<&ThreadPool>,
    inputs: impl Iterator<Item = I>,
    job: impl Fn(I) -> Result<O> + Sync,
) -> Result<Vec<O>> {
    let mut outputs = Vec::new();
    let Some(pool) = pool else {
        for input in inputs {
            outputs.push(job(input)?);
        }
        return Ok(outputs);
    };
    let mut cells = Vec::new();
    for input in inputs {
        cells.push(Mutex::new((Some(input), None)));
    }
    for_each(Some(pool), cells.len(), &|index| {
        let cell = &mut *cells[index].lock().unwrap_or_else(PoisonError::into_inner);
        cell.1 = Some(job(cell.0.take().expect("each job runs once"))?);
        Ok(())
    })?;
    for cell in &mut cells {
        outputs.extend(cell.get_mut().unwrap_or_else(PoisonError::into_inner).1.take());
    }
    Ok(outputs)
}

/// A job on a part of a list, which it is given with the position where that starts.
type ChunkJob<'a, T> = &'a (dyn Fn(usize, &mut [T]) -> Result<()> + Sync);

/// Runs `job` on each chunk of this `length`.
pub(crate) fn in_chunks<T: Send>(
    pool: Option<&ThreadPool>,
    items: &mut [T],
    length: usize,
    job: ChunkJob<T>,
) -> Result<()> {
    let (count, rest) = (items.len().div_ceil(length), Mutex::new((0, items)));
    for_each(pool, count, &|_| {
        let mut rest = rest.lock().unwrap_or_else(PoisonError::into_inner);
        let (start, items) = std::mem::take(&mut *rest);
        let (own, later) = items.split_at_mut(length.min(items.len()));
        *rest = (start + length, later);
        drop(rest);
        job(start, own)
    })
}

/// The lists end to end. A single one is not copied. Most of the time goes to getting fresh memory,
/// which the threads can share if `blank` is all zero bits.
pub(crate) fn joined<T: Clone + Send>(
    pool: Option<&ThreadPool>,
    mut lists: Vec<Vec<T>>,
    blank: T,
) -> Vec<T> {
    if lists.len() == 1 {
        return lists.swap_remove(0);
    }
    let mut starts = vec![0];
    for list in &lists {
        starts.push(starts[starts.len() - 1] + list.len());
    }
    let mut all = vec![blank; starts[lists.len()]];
    let (count, rest) = (lists.len(), Mutex::new((lists, &mut all[..])));
    let move_last = |_| {
        let mut rest = rest.lock().unwrap_or_else(PoisonError::into_inner);
        let list = rest.0.pop().unwrap_or_default();
        let (earlier, place) = std::mem::take(&mut rest.1).split_at_mut(starts[rest.0.len()]);
        rest.1 = earlier;
        drop(rest);
        // Reading a fresh page first would cost a second fault.
        place.iter_mut().zip(list).for_each(|(place, item)| *place = item);
        Ok(())
    };
    for_each(pool, count, &move_last).expect("moving cannot fail");
    all
}

type NumberedJob<'a> = &'a (dyn Fn(usize) -> Result<()> + Sync);

fn for_each(pool: Option<&ThreadPool>, count: usize, job: NumberedJob) -> Result<()> {
    match pool {
        Some(pool) => pool.install(|| (0..count).into_par_iter().with_max_len(1).try_for_each(job)),
        None => (0..count).try_for_each(job),
    }
}
