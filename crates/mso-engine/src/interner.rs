//! Numbers for lists of words, so that equal lists compare and hash as one integer.

use std::hash::{BuildHasher, Hash};
use std::ops::Index;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::lists::Lists;

/// Numbers distinct lists in order of first appearance.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interner<T = u32> {
    lists: Lists<T>,
    /// (hash, number); keeping the hash spares rereading long lists on growth.
    numbers: HashTable<(u32, u32)>,
}

impl<T: Copy + Eq + Hash> Interner<T> {
    pub(crate) fn len(&self) -> usize {
        self.lists.len()
    }

    /// The number of `list`, which is `len()` before the call if it is new.
    pub(crate) fn intern(&mut self, list: &[T]) -> u32 {
        let spread = |hash: u32| u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let hash = FxBuildHasher.hash_one(list) as u32;
        let same = |&(other, number): &(u32, u32)| other == hash && self.lists[number] == *list;
        if let Some(&(_, number)) = self.numbers.find(spread(hash), same) {
            return number;
        }
        let number = self.lists.push(list.iter().copied());
        self.numbers.insert_unique(spread(hash), (hash, number), |entry| spread(entry.0));
        number
    }

    pub(crate) fn lists(&self) -> &Lists<T> {
        &self.lists
    }

    pub(crate) fn bytes(&self) -> usize {
        self.lists.bytes() + self.numbers.allocation_size()
    }
}

impl<T> Index<u32> for Interner<T> {
    type Output = [T];

    #[inline]
    fn index(&self, number: u32) -> &[T] {
        &self.lists[number]
    }
}

/// A cache keyed by lists of words.
#[derive(Clone, Debug)]
pub(crate) struct ListMap<V> {
    keys: Interner,
    values: Vec<Option<V>>,
}

impl<V> Default for ListMap<V> {
    fn default() -> Self {
        ListMap { keys: Interner::default(), values: Vec::new() }
    }
}

impl<V> ListMap<V> {
    /// The entry for `key`, empty at first.
    pub(crate) fn slot(&mut self, key: &[u32]) -> &mut Option<V> {
        let number = self.keys.intern(key) as usize;
        if number == self.values.len() {
            self.values.push(None);
        }
        &mut self.values[number]
    }
}
