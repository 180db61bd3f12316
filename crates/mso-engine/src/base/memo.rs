//! A few costly values, each made once for all threads.

use std::collections::VecDeque;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

/// Remembers the values last made, by key. Clones share them.
#[derive(Clone)]
pub struct Memo<K, V> {
    entries: Arc<Mutex<VecDeque<(K, V)>>>,
    capacity: usize,
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self::with_capacity(crate::strategy::MEMO_ENTRIES)
    }
}

impl<K, V> Memo<K, V> {
    /// One that forgets all but this many values.
    pub fn with_capacity(capacity: usize) -> Self {
        Memo { entries: Arc::default(), capacity }
    }
}

impl<K: PartialEq, V: Clone> Memo<K, V> {
    /// Other threads wait while a value is made. A failure is not remembered.
    pub fn get_or_make<E>(&self, key: K, make: impl FnOnce(&K) -> Result<V, E>) -> Result<V, E> {
        let mut entries = self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, value)) = entries.iter().find(|entry| entry.0 == key) {
            return Ok(value.clone());
        }
        if entries.len() >= self.capacity {
            entries.pop_front();
        }
        let value = make(&key)?;
        entries.push_back((key, value.clone()));
        Ok(value)
    }
}

impl<K, V> fmt::Debug for Memo<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Memo").finish_non_exhaustive()
    }
}
