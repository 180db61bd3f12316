//! The memory of a dense join.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::base::{Budget, Holding};
use crate::numbers::Semiring;
use crate::strategy::PAGE_VALUES;

/// Things that the joins of a pass hand on to each other. Getting their memory from the system again
/// would take longer than filling it does.
#[derive_where::derive_where(Default)]
pub(super) struct Spares<T>(Mutex<Vec<T>>);

impl<T> Spares<T> {
    pub(super) fn locked(&self) -> MutexGuard<'_, Vec<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What the threads of a join share, with the memory that it takes while it runs.
pub(super) struct Account<'a, S: Semiring> {
    pub(super) semiring: &'a S,
    pub(super) budget: &'a Budget<'a>,
    pub(super) holding: Holding<'a>,
    /// Each is empty, with room for the values of a full page.
    pub(super) rooms: &'a Spares<Vec<S::Value>>,
}

impl<S: Semiring> Account<'_, S> {
    /// For the first page of about so many `values`.
    pub(super) fn room(&self, values: usize) -> Vec<S::Value> {
        if 2 * values < PAGE_VALUES {
            return Vec::with_capacity(values);
        }
        self.rooms.locked().pop().unwrap_or_else(|| Vec::with_capacity(PAGE_VALUES))
    }

    pub(super) fn keep_room(&self, mut room: Vec<S::Value>) {
        if room.capacity() == PAGE_VALUES {
            let mut rooms = self.rooms.locked();
            let bytes = (rooms.len() + 1) * PAGE_VALUES * size_of::<S::Value>();
            room.clear();
            rooms.extend(self.budget.affords_cache(bytes).then_some(room));
        }
    }
}

/// The bytes of `values`, judged by a few of them.
pub(in crate::contract) fn value_bytes<S: Semiring>(semiring: &S, values: &[S::Value]) -> usize {
    let sample = [values.first(), values.get(values.len() / 2), values.last()];
    let owned = sample.into_iter().flatten().map(|value| semiring.heap_bytes(value)).max();
    values.len() * (size_of::<S::Value>() + owned.unwrap_or(0))
}
