//! What questions took.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use mso_engine::Statistics;

use crate::Fact;

/// Adds up the engine's statistics, over the questions of each [method](crate::Method::new) that
/// it is given to. Those without an answer count too. Clones share the sum.
#[derive(Clone, Debug, Default)]
pub struct Tally(Arc<Mutex<Statistics>>);

impl Tally {
    pub(super) fn sum(&self) -> MutexGuard<'_, Statistics> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The sum so far, by the keys that `--stats` gives it.
    pub fn facts(&self) -> Vec<(&'static str, Fact)> {
        let sum = self.sum();
        let estimate = sum
            .estimated_seconds()
            .map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        vec![
            ("seconds", Fact::Times(sum.times().collect())),
            ("estimated_seconds", estimate.map_or(Fact::Unknown, Fact::Time)),
            ("width", sum.width().map_or(Fact::Unknown, Fact::Count)),
            ("largest_table", Fact::Count(sum.largest_table())),
            ("steps", Fact::Count(sum.steps().try_into().unwrap_or(usize::MAX))),
            ("techniques", Fact::Names(sum.optimisations().map(|each| each.to_string()).collect())),
        ]
    }
}
