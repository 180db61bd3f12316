//! Memory that the joins hand on to each other. Getting it from the system again would take longer
//! than filling it does.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::matrices::{Matrices, Numbering};
use crate::base::Budget;
use crate::strategy::PAGE_VALUES;

/// Things of one kind that no thread is using.
#[derive_where::derive_where(Default)]
pub(super) struct Spares<T>(Mutex<Vec<T>>);

impl<T: Default> Spares<T> {
    fn locked(&self) -> MutexGuard<'_, Vec<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A new one, if there is none.
    pub(super) fn take(&self) -> T {
        self.locked().pop().unwrap_or_default()
    }

    pub(super) fn keep(&self, spare: T) {
        self.locked().push(spare);
    }
}

impl<V> Spares<Vec<V>> {
    /// Keeps the room of a full page, while the memory allows.
    pub(super) fn keep_room(&self, mut room: Vec<V>, budget: &Budget) {
        if room.capacity() == PAGE_VALUES {
            let mut rooms = self.locked();
            let bytes = (rooms.len() + 1) * PAGE_VALUES * size_of::<V>();
            room.clear();
            rooms.extend(budget.affords_cache(bytes).then_some(room));
        }
    }
}

/// What the joins of one pass hand on.
#[derive_where::derive_where(Default)]
pub(in crate::contract) struct SpareValues<V> {
    pub(super) rooms: Spares<Vec<V>>,
    pub(super) matrices: Spares<[Vec<V>; 2]>,
}

/// What serves later passes and inputs too.
#[derive(Default)]
pub(in crate::contract) struct SpareKeys {
    pub(super) numberings: Spares<Numbering>,
    pub(super) matrices: Spares<Matrices>,
}

impl SpareKeys {
    pub(in crate::contract) fn bytes(&self) -> usize {
        self.matrices.locked().iter().map(Matrices::bytes).sum()
    }
}
