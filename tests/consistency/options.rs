//! The only place where these tests make [`Options`].

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use mso_engine::{Error, Options};

/// Every optimisation, on one thread.
pub(crate) fn standard() -> Options {
    Options::default().threads(1).memory(256 << 20)
}

/// For one question, to tell whether a random case is quick enough to keep.
pub(crate) fn screening() -> Options {
    within(1 << 20, 1000)
}

/// For all questions on a case that passed screening. A variant may still be far slower.
pub(crate) fn rationed() -> Options {
    within(16 << 20, 20_000)
}

/// Limits how often the engine may ask whether to stop. Unlike a clock, this cuts off the same runs
/// on every machine.
fn within(bytes: u64, max_polls: u32) -> Options {
    let polls = AtomicU32::new(0);
    standard().memory(bytes).cancel_when(move || polls.fetch_add(1, Relaxed) > max_polls)
}

/// `None` if the run was refused for its cost. Any other error fails the test.
#[track_caller]
pub(crate) fn unless_refused<T>(outcome: Result<T, Error>) -> Option<T> {
    match outcome {
        Ok(answer) => Some(answer),
        Err(Error::Cancelled | Error::Memory(_) | Error::TooHard(_)) => None,
        Err(error) => panic!("{error}"),
    }
}
