//! Numbers for equal things, so that they compare and hash as one integer.

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::{Deref, Index};
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::lists::Lists;

/// Numbers distinct values in order of first appearance.
pub(crate) type Numbered<T> = indexmap::IndexSet<T, FxBuildHasher>;

/// An immutable value that is cheap to clone, hash and, as a rule, compare. Equality is that of
/// the contents, so it does not matter which cache a value came from.
#[derive(Debug)]
pub(crate) struct Shared<T>(Arc<(u64, T)>);

impl<T: Hash> Shared<T> {
    pub(crate) fn new(value: T) -> Self {
        Shared(Arc::new((FxBuildHasher.hash_one(&value), value)))
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Shared(self.0.clone())
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0.1
    }
}

impl<T> Hash for Shared<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.0);
    }
}

impl<T: Eq> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

impl<T: Eq> Eq for Shared<T> {}

/// Numbers distinct lists in order of first appearance.
#[derive(Clone, Debug)]
pub(crate) struct Interner<T = u32> {
    lists: Lists<T>,
    /// (hash, number); keeping the hash spares rereading long lists on growth.
    numbers: HashTable<(u32, u32)>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { lists: Lists::default(), numbers: HashTable::with_capacity(24) }
    }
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
    /// The number of `key`, whose entry is empty at first.
    #[inline]
    pub(crate) fn number(&mut self, key: &[u32]) -> u32 {
        let number = self.keys.intern(key);
        if number as usize == self.values.len() {
            self.values.push(None);
        }
        number
    }

    pub(crate) fn at(&mut self, number: u32) -> &mut Option<V> {
        &mut self.values[number as usize]
    }

    #[inline]
    pub(crate) fn entry(&mut self, key: &[u32]) -> &mut Option<V> {
        let number = self.number(key);
        self.at(number)
    }

    /// Without what the values own.
    pub(crate) fn bytes(&self) -> usize {
        self.keys.bytes() + size_of_val(&self.values[..])
    }
}
