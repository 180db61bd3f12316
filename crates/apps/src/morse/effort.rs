//! Budgets, which count steps and not time so that a search repeats.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use mso_engine::{Optimisation, Options};

/// The bounds are what a cancelled run reports, so this many steps are spent on them even then.
const GRACE: usize = 1 << 20;

pub(super) struct Effort<'a> {
    options: &'a Options,
    limit: usize,
    spent: usize,
}

impl<'a> Effort<'a> {
    pub(super) fn new(limit: usize, options: &'a Options) -> Self {
        Effort { options, limit, spent: 0 }
    }

    /// `None` once the budget is used up, or the run is cancelled.
    #[must_use]
    pub(super) fn spend(&mut self, steps: usize) -> Option<()> {
        self.spent = self.spent.saturating_add(steps);
        let is_cancelled = self.spent > GRACE && self.options.is_cancelled();
        (self.spent <= self.limit && !is_cancelled).then_some(())
    }
}

/// Options under which the engine is cancelled after it has looked this often at its hook, which it
/// does about once a millisecond. With one thread and no cache, the looks depend on the input alone.
pub(super) fn rationed(options: &Options, looks: usize) -> Options {
    let (outer, count) = (options.clone(), AtomicUsize::new(0));
    let is_over = move || count.fetch_add(1, Relaxed) >= looks || outer.is_cancelled();
    options.clone().threads(1).without(Optimisation::Caching).cancel_when(is_over)
}
