//! Keeps a pass within its memory and work, and listens for cancellation.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::error::{Error, Result};
use crate::options::Options;

/// The account of one pass.
pub(crate) struct Watch<'a> {
    pub(crate) options: &'a Options,
    held: AtomicU64,
    work: AtomicU64,
    allowance: u64,
}

impl<'a> Watch<'a> {
    pub(crate) fn new(options: &'a Options) -> Self {
        Self::with_allowance(options, u64::MAX)
    }

    /// A watch that stops the pass once one step takes about `allowance` row operations.
    pub(crate) fn with_allowance(options: &'a Options, allowance: u64) -> Self {
        Watch { options, held: AtomicU64::new(0), work: AtomicU64::new(0), allowance }
    }

    pub(crate) fn start_step(&self) {
        self.work.store(0, Relaxed);
    }

    /// Records work done, and fails if the pass should stop.
    pub(crate) fn worked(&self, operations: usize) -> Result<()> {
        if self.options.is_cancelled() {
            return Err(Error::Cancelled);
        }
        if self.work.fetch_add(operations as u64, Relaxed) > self.allowance {
            return Err(Error::TooHard("the work is beyond reach".into()));
        }
        Ok(())
    }

    /// Fails unless `bytes` fit beside what is held.
    pub(crate) fn fits(&self, bytes: usize) -> Result<()> {
        if self.options.affords(self.held.load(Relaxed) as f64 + bytes as f64) {
            return Ok(());
        }
        Err(self.exhausted())
    }

    pub(crate) fn exhausted(&self) -> Error {
        let limit = self.options.memory_limit() as f64 / f64::from(1 << 20);
        Error::Memory(format!("the work does not fit in {limit:.1} MiB of memory"))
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
