//! The keys of a table.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Distinct packed keys, end to end.
#[derive(Clone, Debug)]
pub(crate) struct Rows {
    pub(crate) words: usize,
    pub(crate) keys: Vec<u64>,
    /// Tables with the same number have the same keys in the same order.
    pub(crate) number: Option<u32>,
}

impl Rows {
    pub(crate) fn new(words: usize, keys: Vec<u64>) -> Self {
        Rows { words, keys, number: None }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        if self.words == 1 { self.keys.len() } else { self.keys.len() / self.words }
    }

    #[inline]
    pub(crate) fn key(&self, row: usize) -> &[u64] {
        &self.keys[row * self.words..][..self.words]
    }

    pub(crate) fn iter(&self) -> std::slice::ChunksExact<'_, u64> {
        self.keys.chunks_exact(self.words)
    }

    /// The given rows, in that order.
    pub(crate) fn select(&self, rows: &[u32]) -> Rows {
        Rows::new(
            self.words,
            rows.iter().flat_map(|&row| self.key(row as usize)).copied().collect(),
        )
    }
}

/// Rows under construction.
pub(super) struct RowSet {
    pub(super) rows: Rows,
    lookup: Lookup,
}

enum Lookup {
    /// The row plus one, indexed by the key itself.
    Direct(Vec<u32>),
    Short(hashbrown::HashMap<u64, u32, FxBuildHasher>),
    Long(HashTable<u32>),
}

impl RowSet {
    /// `bits` is the length of a key of one word, and about `expected` rows will come.
    pub(super) fn new(words: usize, bits: u32, expected: usize) -> Self {
        let lookup = match words {
            1 if bits < 28 && 1 << bits <= 16 * expected => Lookup::Direct(vec![0; 1 << bits]),
            1 => {
                Lookup::Short(hashbrown::HashMap::with_capacity_and_hasher(expected, FxBuildHasher))
            }
            _ => Lookup::Long(HashTable::new()),
        };
        RowSet { rows: Rows::new(words, Vec::new()), lookup }
    }

    /// The row of `key`, added at the end if it is new.
    #[inline]
    pub(super) fn row(&mut self, key: &[u64]) -> u32 {
        let rows = &mut self.rows;
        let next = rows.len() as u32;
        let row = match &mut self.lookup {
            Lookup::Direct(lookup) => {
                let entry = &mut lookup[key[0] as usize];
                if *entry == 0 {
                    *entry = next + 1;
                }
                *entry - 1
            }
            Lookup::Short(lookup) => *lookup.entry(key[0]).or_insert(next),
            Lookup::Long(lookup) => {
                let hash = |key: &[u64]| FxBuildHasher.hash_one(key);
                let entry = lookup.entry(
                    hash(key),
                    |&row| rows.key(row as usize) == key,
                    |&row| hash(rows.key(row as usize)),
                );
                *entry.or_insert(next).get()
            }
        };
        if row == next {
            match *key {
                [only] => rows.keys.push(only),
                _ => rows.keys.extend_from_slice(key),
            }
        }
        row
    }

    /// With room for the lookup to double, as it does while the old one is still there.
    pub(super) fn bytes(&self) -> usize {
        8 * self.rows.keys.len()
            + match &self.lookup {
                Lookup::Direct(lookup) => 4 * lookup.len(),
                Lookup::Short(lookup) => 3 * lookup.allocation_size(),
                Lookup::Long(lookup) => 3 * lookup.allocation_size(),
            }
    }
}
