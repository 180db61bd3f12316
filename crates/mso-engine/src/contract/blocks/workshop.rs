//! Memory that the joins of a pass hand on to each other. Getting it from the system again would
//! take longer than filling it does.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{output, product};
use crate::base::Options;
use crate::strategy::{CACHE_PARTS, MAX_KEPT_GROUP_ROWS, PART_ROWS};

/// What one thread works in.
pub(super) struct Scratch<V> {
    pub(super) product: product::Scratch<V>,
    pub(super) output: output::Scratch<V>,
}

pub(in crate::contract) struct Workshop<V> {
    scratch: Mutex<Vec<Scratch<V>>>,
    /// Each is empty, with room for the values of a full part.
    rooms: Mutex<Vec<Vec<V>>>,
}

impl<V> Default for Workshop<V> {
    fn default() -> Self {
        Workshop { scratch: Mutex::default(), rooms: Mutex::default() }
    }
}

fn locked<T>(list: &Mutex<T>) -> MutexGuard<'_, T> {
    list.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<V> Workshop<V> {
    pub(super) fn scratch(&self) -> Scratch<V> {
        let new = || Scratch { product: Default::default(), output: Default::default() };
        locked(&self.scratch).pop().unwrap_or_else(new)
    }

    /// Takes back scratch space that has held at most so many `rows` at a time.
    pub(super) fn keep_scratch(&self, scratch: Scratch<V>, rows: usize) {
        locked(&self.scratch).extend((rows <= MAX_KEPT_GROUP_ROWS).then_some(scratch));
    }

    /// For the first part of about so many `values`.
    pub(super) fn room(&self, values: usize) -> Vec<V> {
        if 2 * values < PART_ROWS {
            return Vec::with_capacity(values);
        }
        locked(&self.rooms).pop().unwrap_or_else(|| Vec::with_capacity(PART_ROWS))
    }

    pub(super) fn keep_room(&self, mut room: Vec<V>, options: &Options) {
        if room.capacity() == PART_ROWS {
            let mut rooms = locked(&self.rooms);
            let bytes = (rooms.len() + 1) * PART_ROWS * size_of::<V>();
            room.clear();
            rooms.extend(options.affords(CACHE_PARTS * bytes as f64).then_some(room));
        }
    }
}
