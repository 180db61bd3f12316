//! Keeps a pass within its memory and work, and listens for cancellation.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::{Error, Options, Result};
use crate::strategy::CACHE_PARTS;

/// The account of one pass.
pub(crate) struct Watch<'a> {
    pub(crate) options: &'a Options,
    held: AtomicU64,
    work: AtomicU64,
    allowance: AtomicU64,
    /// Whether the pass uses states that earlier passes found.
    is_warm: bool,
}

impl<'a> Watch<'a> {
    pub(crate) const BEYOND_REACH: &'static str = "the work is beyond reach";

    pub(crate) fn new(options: &'a Options, is_warm: bool) -> Self {
        let (held, work) = Default::default();
        Watch { options, held, work, allowance: u64::MAX.into(), is_warm }
    }

    /// The row operations so far.
    pub(crate) fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    /// Stops the pass once it has taken about this many in all.
    pub(crate) fn allow(&self, work: u64) {
        self.allowance.store(work, Relaxed);
    }

    /// Records work done, and leaves it to the next check to stop the pass.
    pub(crate) fn add(&self, operations: usize) {
        self.work.fetch_add(operations as u64, Relaxed);
    }

    /// Records work done, and fails if the pass should stop.
    pub(crate) fn worked(&self, operations: usize) -> Result<()> {
        if self.options.is_cancelled() {
            return Err(Error::Cancelled);
        }
        if self.work.fetch_add(operations as u64, Relaxed) > self.allowance.load(Relaxed) {
            return Err(Error::TooHard(Self::BEYOND_REACH.into()));
        }
        Ok(())
    }

    /// Fails unless `bytes` fit beside what is held.
    pub(crate) fn fits(&self, bytes: usize) -> Result<()> {
        if self.options.affords(self.held.load(Relaxed) as f64 + bytes as f64) {
            return Ok(());
        }
        Err(self.options.exhausted())
    }

    /// Whether a machine should drop transitions that take `bytes`. A warm pass fails instead and
    /// is run again cold, so that it never holds less than a cold one would.
    pub(crate) fn should_drop(&self, bytes: usize) -> Result<bool> {
        let is_large = !self.options.affords(CACHE_PARTS * bytes as f64);
        if is_large && self.is_warm { Err(self.options.exhausted()) } else { Ok(is_large) }
    }

    /// Adds `bytes` to what is held, until they are released.
    pub(crate) fn hold(&self, bytes: usize) -> Result<()> {
        self.held.fetch_add(bytes as u64, Relaxed);
        self.fits(0)
    }

    pub(crate) fn release(&self, bytes: usize) {
        self.held.fetch_sub(bytes as u64, Relaxed);
    }

    /// Moves an account that stood at `*held` bytes to `bytes`.
    pub(crate) fn update(&self, held: &mut usize, bytes: usize) -> Result<()> {
        if *held == bytes {
            return Ok(());
        }
        self.release(std::mem::replace(held, bytes));
        self.hold(bytes)
    }
}
