//! Runs independent jobs on the pool. Rayon is reached through one function that is not generic,
//! which keeps it from being compiled again for each semiring.

use std::sync::Mutex;

use rayon::ThreadPool;
use rayon::prelude::*;

use super::halt::Result;

/// `job` of each input, in order, on `pool` if there is one.
pub(crate) fn map<I: Send, O: Send>(
    pool: Option<&ThreadPool>,
    inputs: impl Iterator<Item = I>,
    job: impl Fn(I) -> Result<O> + Sync,
) -> Result<Vec<O>> {
    let Some(pool) = pool else { return inputs.map(job).collect() };
    let cells: Vec<_> = inputs.map(|input| Mutex::new((Some(input), None))).collect();
    for_each(pool, cells.len(), &|index| {
        let mut cell = cells[index].lock().expect("only this job takes the lock");
        cell.1 = cell.0.take().map(&job).transpose()?;
        Ok(())
    })?;
    Ok(cells.into_iter().filter_map(|cell| cell.into_inner().ok()?.1).collect())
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
    let mut all = vec![blank; lists.iter().map(Vec::len).sum()];
    let mut rest = &mut all[..];
    let places =
        lists.into_iter().filter_map(|list| Some((rest.split_off_mut(..list.len())?, list)));
    let put = |(place, list): (&mut [T], Vec<T>)| {
        place.iter_mut().zip(list).for_each(|(place, item)| *place = item);
        Ok(())
    };
    map(pool, places, put).expect("moving cannot fail");
    all
}

type NumberedJob<'a> = &'a (dyn Fn(usize) -> Result<()> + Sync);

fn for_each(pool: &ThreadPool, count: usize, job: NumberedJob) -> Result<()> {
    pool.install(|| (0..count).into_par_iter().with_max_len(1).try_for_each(job))
}

/// Does `work` with AVX2 if this processor has it. It is compiled both ways, as far as what it calls is inlined.
#[inline(always)]
pub(crate) fn with_vectors<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = pulp::x86::V3::try_new() {
        return simd.vectorize(work);
    }
    work()
}

/// Evaluates an expression [`with_vectors`].
macro_rules! vectorised {
    ($work:expr) => {{
        // A closure that could be called twice is called through a shim, which may not be inlined.
        let once = Vec::<()>::new();
        $crate::base::with_vectors(
            #[inline(always)]
            || {
                drop(once);
                $work
            },
        )
    }};
}

pub(crate) use vectorised;
