//! A step that recurs on the same rows is paired once, and is then a sparse matrix product.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rustc_hash::{FxHashMap, FxHashSet};

use super::pass::Pass;
use super::rows::{Keys, RowSet, Rows, hash};
use crate::base::{Error, Lists, Optimisation, Options, Packer, Result};
use crate::strategy::{self, CACHE_PARTS, MAX_KEPT_BYTES, MAX_KEPT_PAIRS, MAX_ROWS_KEPT_AT_ONCE};

/// The keys of a join, each with the pairs of rows that make it.
pub(super) struct Pairs {
    pub(super) keys: Keys,
    pub(super) pairs: Lists<[u32; 2]>,
    /// The most pairs of one row.
    pub(super) widest: usize,
}

#[derive(Default)]
pub(super) struct Reuse {
    /// By fingerprint.
    known: FxHashMap<u64, Vec<Keys>>,
    count: u32,
    /// By step, and the numbers of the two tables.
    pairs: FxHashMap<[u32; 3], Arc<Pairs>>,
    /// Steps whose pairs proved too many to keep.
    too_large: FxHashSet<u32>,
    /// The steps met on large tables, with the fingerprints of those.
    seen: FxHashSet<(u32, [u64; 2])>,
    bytes: usize,
}

/// A hash that does not depend on the order of the rows.
fn fingerprint(rows: &Rows) -> u64 {
    rows.iter().fold(0_u64, |sum, key| sum.wrapping_add(hash(key).rotate_left(29) ^ key[0]))
}

impl Reuse {
    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn trim(&mut self, options: &Options) {
        if self.bytes > MAX_KEPT_BYTES || !options.affords(CACHE_PARTS * self.bytes as f64) {
            (self.known, self.pairs, self.bytes) = Default::default();
        }
    }

    pub(super) fn next_number(&mut self) -> u32 {
        self.count += 1;
        self.count
    }

    /// The numbered keys equal to `rows`. If `may_reorder`, they may be the same keys in an order
    /// met earlier, and then the place of each row there comes too. That lets repeating steps
    /// settle without sorting, which would order rows by the numbers of states.
    fn numbered(&mut self, rows: Arc<Rows>, may_reorder: bool) -> (Keys, Option<Vec<u32>>) {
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

impl Pass<'_> {
    /// Whether the pairs of `step` are likely to be of use again.
    pub(super) fn recurs(&self, step: u32) -> bool {
        let schedule = &self.plan.schedule;
        strategy::recurs(schedule.steps[step as usize].uses, schedule.instructions.len())
            && !self.reuse.too_large.contains(&step)
            && self.watch.options.uses(Optimisation::StepReuse)
    }

    /// The pairs of a step that [`recurs`](Self::recurs), unless they are too many, or the tables are large and new.
    pub(super) fn kept_pairs(
        &mut self,
        step: u32,
        tables: [&Keys; 2],
    ) -> Result<Option<Arc<Pairs>>> {
        if !self.recurs(step) {
            return Ok(None);
        }
        let is_known = |(a, b)| self.reuse.pairs.contains_key(&[step, a, b]);
        if tables[0].rows.len() + tables[1].rows.len() > MAX_ROWS_KEPT_AT_ONCE
            && !tables[0].number.zip(tables[1].number).is_some_and(is_known)
            && self.reuse.seen.insert((step, tables.map(|keys| fingerprint(&keys.rows))))
        {
            return Ok(None);
        }
        let mut number = |keys: &Keys| {
            keys.number.or_else(|| self.reuse.numbered(keys.rows.clone(), false).0.number)
        };
        let key = [step, number(tables[0]).unwrap_or(0), number(tables[1]).unwrap_or(0)];
        if let Some(known) = self.reuse.pairs.get(&key) {
            self.watch.options.took_effect(Optimisation::StepReuse);
            self.unreported_work += known.pairs.items().len() / 8;
            return Ok(Some(known.clone()));
        }
        let Some(pairs) = self.all_pairs(step, tables, true)? else {
            self.reuse.too_large.insert(step);
            return Ok(None);
        };
        self.reuse.bytes += pairs.pairs.bytes() + 100;
        Ok(Some(self.reuse.pairs.entry(key).or_insert(pairs.into()).clone()))
    }

    /// All the pairs of a step. If they are `to_keep`, it gives up on too many.
    pub(super) fn all_pairs(
        &mut self,
        step: u32,
        tables: [&Keys; 2],
        to_keep: bool,
    ) -> Result<Option<Pairs>> {
        let (total, options) = (AtomicUsize::new(0), self.watch.options);
        let is_too_large = || {
            let pairs = total.load(Relaxed);
            to_keep
                && (pairs > MAX_KEPT_PAIRS
                    || !options.affords(2.0 * CACHE_PARTS * 20.0 * pairs as f64))
        };
        let shares = self.shares(step, tables.map(|keys| &*keys.rows), &[], &|share| {
            let mut found = Vec::new();
            let rows = share.pair(&mut |pairs, rows, _| {
                found.extend(rows.iter().copied().zip(pairs.iter().copied()));
                total.fetch_add(pairs.len(), Relaxed);
                if is_too_large() { Err(Error::Cancelled) } else { Ok(20 * found.len()) }
            })?;
            let bytes = rows.bytes() + 12 * found.len();
            Ok(((rows, found), bytes))
        });
        if is_too_large() {
            return Ok(None);
        }
        let (rows, mut found): (Vec<Rows>, Vec<_>) = shares?.into_iter().unzip();
        let mut first = 0;
        for (rows, found) in rows.iter().zip(&mut found) {
            found.iter_mut().for_each(|pair| pair.0 += first);
            first += rows.len() as u32;
        }
        let rows = self.joined_rows(rows);
        let (keys, places) =
            if to_keep { self.reuse.numbered(rows?.into(), true) } else { (rows?.into(), None) };
        let place = |row: u32| places.as_ref().map_or(row, |places| places[row as usize]);
        let pairs = Lists::grouped(
            keys.rows.len(),
            found.iter().flatten().map(|&(row, pair)| (place(row), pair)),
        );
        Ok(Some(Pairs { widest: pairs.iter().map(<[_]>::len).max().unwrap_or(0), keys, pairs }))
    }
}
