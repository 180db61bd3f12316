//! Seeded tie-breaking.

use rand::{RngCore, SeedableRng, seq::SliceRandom};
use rand_pcg::Pcg32;

/// A source of arbitrary choices. Seed 0 always makes the plain one.
pub(crate) struct Ties(Option<Pcg32>);

impl Ties {
    pub(crate) fn new(seed: u64) -> Self {
        Self((seed != 0).then(|| Pcg32::seed_from_u64(seed)))
    }

    /// A random number, or 0 for the plain choice.
    pub(crate) fn draw(&mut self) -> u32 {
        self.0.as_mut().map_or(0, RngCore::next_u32)
    }

    /// Shuffles within short runs only, which keeps memory accesses local.
    pub(crate) fn shuffle(&mut self, nodes: &mut [u32]) {
        if let Some(rng) = &mut self.0 {
            nodes.chunks_mut(1024).for_each(|run| run.shuffle(rng));
        }
    }
}
