//! The steps and the memory that a request may use.
//!
//! A *step* is about a nanosecond of one core's work. Steps are counted and never read from a clock,
//! so the same request always stops at the same place. Estimates and forecasts are in steps too.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::halt::{Halt, Result};
use super::optimisation::Optimisation;
use super::options::Options;
use super::statistics::{Meter, Stage};
use crate::strategy::{CACHE_PARTS, ROW_STEPS, TRIAL_BYTES};

/// The account of a request, or of a part of it such as one pass. All stages report their work
/// here, and find out here when to stop.
pub(crate) struct Budget<'a> {
    pub(crate) options: &'a Options,
    meter: &'a Meter,
    /// The account that this is a part of.
    whole: Option<&'a Budget<'a>>,
    spent: AtomicU64,
    /// The steps that the request had left when this account was opened, and this part's own limit.
    available: u64,
    limit: AtomicU64,
    /// What is left of the [turn](Self::turn) that it belongs to.
    turn: u64,
    held: AtomicUsize,
    /// A trial has one thread and a fixed memory, so that it ends alike on every machine.
    is_trial: bool,
    /// Whether the work uses states that earlier passes found.
    pub(crate) is_warm: bool,
}

impl<'a> Budget<'a> {
    pub(crate) fn new(options: &'a Options, meter: &'a Meter, available: u64) -> Self {
        let (whole, spent, held, is_trial, is_warm) = Default::default();
        let limit = u64::MAX.into();
        Budget {
            options,
            meter,
            whole,
            spent,
            available,
            limit,
            turn: u64::MAX,
            held,
            is_trial,
            is_warm,
        }
    }

    /// An account for work that may take `steps` of this one's, and holds no memory yet. Only one
    /// part is open at a time.
    pub(crate) fn part(&self, steps: u64) -> Budget<'_> {
        let available =
            if self.is_limited() { self.available.saturating_sub(self.spent()) } else { u64::MAX };
        let mut part = Budget::new(self.options, self.meter, available);
        (part.whole, part.limit, part.is_trial) = (Some(self), steps.into(), self.is_trial);
        part.turn = self.turn.saturating_sub(self.spent());
        part
    }

    /// Gives `work` an account of so many steps, which binds its parts too. `None` if it needs more.
    pub(crate) fn turn<T>(
        &self,
        steps: u64,
        work: impl FnOnce(&Budget) -> Result<T>,
    ) -> Result<Option<T>> {
        let mut part = self.part(u64::MAX);
        part.turn = part.turn.min(steps);
        let outcome = work(&part);
        drop(part);
        match outcome {
            Err(Halt::OutOfSteps) => self.spend(0).map(|()| None),
            other => other.map(Some),
        }
    }

    /// A [`part`](Self::part) for a trial.
    pub(crate) fn trial(&self, steps: u64) -> Budget<'_> {
        let mut part = self.part(steps);
        part.is_trial = true;
        part
    }

    /// Whether the request has a limit on its steps.
    pub(crate) fn is_limited(&self) -> bool {
        self.available < u64::MAX
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent.load(Relaxed)
    }

    /// Changes the steps that this part may take in all.
    pub(crate) fn limit(&self, steps: u64) {
        self.limit.store(steps, Relaxed);
    }

    /// Records work, and fails if the work should stop.
    pub(crate) fn spend(&self, steps: u64) -> Result<()> {
        match self.spent.fetch_add(steps, Relaxed) + steps {
            _ if self.options.is_cancelled() => Err(Halt::Cancelled),
            spent if spent > self.available.min(self.turn) => Err(Halt::OutOfSteps),
            spent if spent > self.limit.load(Relaxed) => Err(Halt::PartSpent),
            _ => Ok(()),
        }
    }

    /// [`spend`](Self::spend) for reading, pairing or comparing so many rows.
    pub(crate) fn spend_rows(&self, rows: usize) -> Result<()> {
        self.spend(ROW_STEPS * rows as u64)
    }

    /// Records such work, and leaves it to the next [`spend`](Self::spend) to stop.
    pub(crate) fn note_rows(&self, rows: usize) {
        self.spent.fetch_add(ROW_STEPS * rows as u64, Relaxed);
    }

    /// Whether `bytes` are within the memory, whatever else is held.
    pub(crate) fn affords(&self, bytes: f64) -> bool {
        if self.is_trial { bytes <= TRIAL_BYTES } else { self.options.affords(bytes) }
    }

    /// Whether a cache may take `bytes`.
    pub(crate) fn affords_cache(&self, bytes: usize) -> bool {
        self.affords(CACHE_PARTS * bytes as f64)
    }

    /// Fails unless `bytes` fit beside what is held.
    pub(crate) fn fits(&self, bytes: usize) -> Result<()> {
        let fits = self.affords(self.held.load(Relaxed) as f64 + bytes as f64);
        if fits { Ok(()) } else { Err(Halt::Memory(self.options.exhausted())) }
    }

    /// Holds `bytes` for as long as this account is open.
    pub(crate) fn hold(&self, bytes: usize) -> Result<()> {
        self.fits(bytes).map(|()| _ = self.held.fetch_add(bytes, Relaxed))
    }

    /// For memory that is held for less long.
    pub(crate) fn holding(&self) -> Holding<'_> {
        Holding { budget: self, bytes: 0.into() }
    }

    /// The threads, unless there is only one.
    pub(crate) fn pool(&self) -> Option<&'a rayon::ThreadPool> {
        if self.is_trial { None } else { self.options.pool() }
    }

    pub(crate) fn uses(&self, optimisation: Optimisation) -> bool {
        self.options.uses(optimisation)
    }

    /// [`uses`](Self::uses), for a place where the optimisation takes effect if it is on.
    pub(crate) fn applies(&self, optimisation: Optimisation) -> bool {
        self.uses(optimisation).then(|| self.took_effect(optimisation)).is_some()
    }

    pub(crate) fn took_effect(&self, optimisation: Optimisation) {
        if self.meter.optimisations.load(Relaxed) & optimisation.bit() == 0 {
            self.meter.optimisations.fetch_or(optimisation.bit(), Relaxed);
            log::debug!("uses {optimisation}");
        }
    }

    pub(crate) fn note_table(&self, rows: usize) {
        if rows > self.meter.largest_table.load(Relaxed) {
            self.meter.largest_table.store(rows, Relaxed);
        }
    }

    /// Does `work`, and counts its time for `stage` apart from that of any stage inside it.
    pub(crate) fn timed<T>(&self, stage: Stage, work: impl FnOnce() -> T) -> T {
        let (outer, made) = (self.meter.enter(stage), work());
        self.meter.enter(outer);
        made
    }
}

impl Drop for Budget<'_> {
    fn drop(&mut self) {
        self.whole.inspect(|whole| _ = whole.spent.fetch_add(self.spent(), Relaxed));
    }
}

/// Bytes that count against a budget until this is dropped.
pub(crate) struct Holding<'a> {
    budget: &'a Budget<'a>,
    bytes: AtomicUsize,
}

impl Holding<'_> {
    pub(crate) fn add(&self, bytes: usize) -> Result<()> {
        self.budget.hold(bytes).map(|()| _ = self.bytes.fetch_add(bytes, Relaxed))
    }

    /// Holds `bytes` in place of what it held.
    pub(crate) fn set(&self, bytes: usize) -> Result<()> {
        if self.bytes.load(Relaxed) == bytes {
            return Ok(());
        }
        self.budget.held.fetch_sub(self.bytes.swap(0, Relaxed), Relaxed);
        self.add(bytes)
    }
}

impl Drop for Holding<'_> {
    fn drop(&mut self) {
        self.budget.held.fetch_sub(*self.bytes.get_mut(), Relaxed);
    }
}
