//! A join pattern that recurs on the same rows is paired once, and is then a sparse matrix product.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::table::{KeptJoin, Keys};
use crate::base::{Budget, Packer, RowSet, Rows, hash};
use crate::strategy::{MAX_KEPT_BYTES, MAX_ROWS_KEPT_AT_ONCE};

#[derive(Default)]
pub(super) struct Reuse {
    /// By fingerprint.
    known: FxHashMap<u64, Vec<Keys>>,
    count: u32,
    /// By [name](Self::name).
    pub(super) joins: FxHashMap<[u32; 3], Arc<KeptJoin>>,
    /// Patterns whose pairs proved too many to keep.
    pub(super) too_large: FxHashSet<u32>,
    /// The patterns met on large tables, with the fingerprints of those.
    seen: FxHashSet<(u32, [u64; 2])>,
    pub(super) bytes: usize,
}

/// A hash that does not depend on the order of the rows.
fn fingerprint(rows: &Rows) -> u64 {
    rows.iter().fold(0_u64, |sum, key| sum.wrapping_add(hash(key).rotate_left(29) ^ key[0]))
}

impl Reuse {
    pub(super) fn trim(&mut self, budget: &Budget) {
        if self.bytes > MAX_KEPT_BYTES || !budget.affords_cache(self.bytes) {
            (self.known, self.joins, self.bytes) = Default::default();
        }
    }

    /// What a join is kept under: its pattern and the numbers of its tables. There is none the first
    /// time that a pattern meets large tables.
    pub(super) fn name(&mut self, pattern: u32, tables: [&Keys; 2]) -> Option<[u32; 3]> {
        let is_known = |(a, b)| self.joins.contains_key(&[pattern, a, b]);
        if tables[0].rows.len() + tables[1].rows.len() > MAX_ROWS_KEPT_AT_ONCE
            && !tables[0].number.zip(tables[1].number).is_some_and(is_known)
            && self.seen.insert((pattern, tables.map(|keys| fingerprint(&keys.rows))))
        {
            return None;
        }
        let mut number =
            |keys: &Keys| keys.number.or_else(|| self.numbered(keys.rows.clone(), false).0.number);
        Some([pattern, number(tables[0])?, number(tables[1])?])
    }

    pub(super) fn next_number(&mut self) -> u32 {
        self.count += 1;
        self.count
    }

    /// The numbered keys equal to `rows`. If `may_reorder`, they may be the same keys in an order
    /// met earlier, and then the place of each row there comes too. That lets repeating joins
    /// settle without sorting, which would order rows by the numbers of states.
    pub(super) fn numbered(
        &mut self,
        rows: Arc<Rows>,
        may_reorder: bool,
    ) -> (Keys, Option<Vec<u32>>) {
        let sum = fingerprint(&rows);
        let number = Some(self.next_number());
        let alike = self.known.entry(sum).or_default();
        for known in alike
            .iter()
            .filter(|known| known.rows.words == rows.words && known.rows.len() == rows.len())
        {
            if known.rows.keys == rows.keys {
                return (known.clone(), None);
            }
            if !may_reorder {
                continue;
            }
            let (mut set, mut places) = (RowSet::default(), vec![0; rows.len()]);
            set.reset(Packer::full(rows.words), rows.len());
            rows.iter().for_each(|key| _ = set.row(key));
            let mut found = known.rows.iter().zip(0..);
            if found
                .all(|(key, place)| set.find(key).map(|row| places[row as usize] = place).is_some())
            {
                return (known.clone(), Some(places));
            }
        }
        self.bytes += rows.bytes() + 100;
        alike.push(Keys { rows, number });
        (alike[alike.len() - 1].clone(), None)
    }
}
