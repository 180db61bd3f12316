//! What a question took: time, steps, sizes and techniques.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::optimisation::Optimisation;

/// The names of the stages, by [`Stage`].
const STAGES: [&str; 5] = ["compile", "query", "network", "plan", "contract"];

#[derive(Clone, Copy)]
pub(crate) enum Stage {
    Compile,
    Query,
    Network,
    Plan,
    Contract,
}

/// What one or more questions took. Work that an earlier question has left behind, such as a
/// compiled formula or a plan, counts for that question alone.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    times: [Duration; STAGES.len()],
    steps: u64,
    pub(crate) width: Option<usize>,
    pub(crate) estimated_seconds: Option<f64>,
    largest_table: usize,
    optimisations: u64,
}

impl Statistics {
    /// The name and the time of each stage, in order. Trials of plans count as planning.
    pub fn times(&self) -> impl Iterator<Item = (&'static str, Duration)> + use<> {
        STAGES.into_iter().zip(self.times)
    }

    /// The work in steps, which is the unit of a [budget](crate::Request::within_steps).
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The [width](crate::Explanation::width), if the work came as far as a plan. Where a few labels
    /// determine all the others and no plan is needed, it is the number of those.
    pub fn width(&self) -> Option<usize> {
        self.width
    }

    /// What the dynamic program was [estimated](crate::Explanation::estimated_seconds) to take before it ran.
    pub fn estimated_seconds(&self) -> Option<f64> {
        self.estimated_seconds
    }

    /// The rows of the largest table that was made.
    pub fn largest_table(&self) -> usize {
        self.largest_table
    }

    /// The optimisations that took effect.
    pub fn optimisations(&self) -> impl Iterator<Item = Optimisation> + use<> {
        let used = self.optimisations;
        Optimisation::ALL.iter().copied().filter(move |each| used & each.bit() != 0)
    }

    /// Takes in the statistics of another question. Times and steps add, and sizes take the larger.
    pub fn add(&mut self, other: &Statistics) {
        self.times.iter_mut().zip(other.times).for_each(|(own, more)| *own += more);
        self.steps = self.steps.saturating_add(other.steps);
        self.width = self.width.max(other.width);
        self.estimated_seconds = [self.estimated_seconds, other.estimated_seconds]
            .into_iter()
            .flatten()
            .reduce(|a, b| a + b);
        self.largest_table = self.largest_table.max(other.largest_table);
        self.optimisations |= other.optimisations;
    }
}

/// Collects the statistics of one request. No decision reads it.
pub(crate) struct Meter {
    /// The current stage, since when it has run, and the times before that.
    clock: Mutex<(Stage, Instant, [Duration; STAGES.len()])>,
    pub(super) largest_table: AtomicUsize,
    pub(super) optimisations: AtomicU64,
}

impl Meter {
    pub(crate) fn new() -> Self {
        let clock = Mutex::new((Stage::Contract, Instant::now(), Default::default()));
        Meter { clock, largest_table: 0.into(), optimisations: 0.into() }
    }

    /// Makes `stage` the current one, and returns the one before.
    pub(super) fn enter(&self, stage: Stage) -> Stage {
        let (current, since, times) = &mut *self.clock.lock().expect("nothing here panics");
        let start = std::mem::replace(since, Instant::now());
        times[*current as usize] += *since - start;
        std::mem::replace(current, stage)
    }

    pub(crate) fn statistics(&self, steps: u64) -> Statistics {
        self.enter(Stage::Contract);
        Statistics {
            times: self.clock.lock().expect("nothing here panics").2,
            steps,
            width: None,
            estimated_seconds: None,
            largest_table: self.largest_table.load(Relaxed),
            optimisations: self.optimisations.load(Relaxed),
        }
    }
}
