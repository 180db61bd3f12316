//! Which cases run.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

pub(crate) type Random = Pcg64Mcg;

/// Runs `check` on the seeds of `COURCELLE_SEEDS`, or else on the first `default_count`.
pub(crate) fn for_each_seed(default_count: usize, mut check: impl FnMut(u64, &mut Random)) {
    for seed in mso::random::seeds(0..default_count as u64) {
        let _context = Context(format!("to repeat: COURCELLE_SEEDS={seed}..{}", seed + 1));
        check(seed, &mut Random::seed_from_u64(seed));
    }
}

/// The seeds take the items in turn, so that a run as long as the list has them all.
pub(crate) fn in_turn<T>(items: &[T], seed: u64) -> &T {
    &items[seed as usize % items.len()]
}

/// Text that is printed if the test fails while it is in scope.
pub(crate) struct Context(pub(crate) String);

impl Drop for Context {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.0);
        }
    }
}
