//! Memory that the joins hand on to each other. Getting it from the system again would take longer
//! than filling it does.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Things of one kind that no thread is using.
#[derive_where::derive_where(Default)]
pub(in crate::contract) struct Spares<T>(Mutex<Vec<T>>);

impl<T: Default> Spares<T> {
    pub(in crate::contract) fn locked(&self) -> MutexGuard<'_, Vec<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A new one, if there is none.
    pub(in crate::contract) fn take(&self) -> T {
        self.locked().pop().unwrap_or_default()
    }

    pub(in crate::contract) fn keep(&self, spare: T) {
        self.locked().push(spare);
    }
}
