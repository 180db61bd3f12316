//! Numbers the outer and the inner keys of a group's entries, which gives their places in a matrix.

use super::layout::low_bits;
use crate::base::{Packer, RowSet};
use crate::strategy::direct_bits;

/// Some neighbouring bits of a key.
#[derive(Clone, Copy)]
pub(super) struct BitRange {
    pub(super) shift: u32,
    pub(super) count: u32,
}

/// Distinct keys, numbered from 1 as they come. 0 stands for a key that has not come.
#[derive(Default)]
pub(super) struct Ranks {
    /// The rank of each short key. Long ones are hashed.
    cells: Vec<u32>,
    short_keys: Vec<u64>,
    hashed: RowSet,
    is_direct: bool,
}

/// [`Ranks`] of some bits of the keys, in a form that stays in registers.
pub(super) struct Ranker<'a> {
    /// Empty for long keys.
    cells: &'a mut [u32],
    short_keys: &'a mut Vec<u64>,
    hashed: &'a mut RowSet,
    shift: u32,
    mask: u64,
}

impl Ranks {
    /// Forgets all keys. The rows are those of the next group, and of the table whose groups repay
    /// a large array of cells.
    #[inline]
    pub(super) fn reset(&mut self, bits: BitRange, [group_rows, table_rows]: [usize; 2]) {
        self.short_keys.iter().for_each(|&key| self.cells[key as usize] = 0);
        self.short_keys.clear();
        self.is_direct = bits.count <= direct_bits(group_rows.max(table_rows.min(1 << 18)));
        if !self.is_direct {
            self.hashed.reset(Packer::full(1), group_rows.min(1 << 8));
        } else if self.cells.len() < 1 << bits.count {
            self.cells = vec![0; 1 << bits.count];
        }
    }

    /// For as many `bits` as the ranks were reset to.
    #[inline]
    pub(super) fn of(&mut self, bits: BitRange) -> Ranker<'_> {
        let Ranks { cells, short_keys, hashed, is_direct } = self;
        let cells = if *is_direct { &mut cells[..] } else { &mut [] };
        Ranker { cells, short_keys, hashed, shift: bits.shift % 64, mask: low_bits(bits.count) }
    }

    /// In the order of their ranks.
    #[inline]
    pub(super) fn keys(&self) -> &[u64] {
        if self.is_direct { &self.short_keys } else { &self.hashed.keys }
    }
}

impl Ranker<'_> {
    #[inline(always)]
    pub(super) fn find(&self, key: u64) -> usize {
        let key = key >> self.shift & self.mask;
        match usize::try_from(key).ok().and_then(|key| self.cells.get(key)) {
            Some(&rank) => rank as usize,
            None => find_hashed(self.hashed, key),
        }
    }

    /// Gives the next rank to a key that has none.
    #[inline(always)]
    pub(super) fn add(&mut self, key: u64) -> usize {
        let key = key >> self.shift & self.mask;
        if self.cells.is_empty() {
            return add_hashed(self.hashed, key);
        }
        self.short_keys.push(key);
        self.cells[key as usize] = self.short_keys.len() as u32;
        self.short_keys.len()
    }

    /// The rank of a key, which gets one if it is new.
    #[inline(always)]
    pub(super) fn rank(&mut self, key: u64) -> usize {
        match self.find(key) {
            0 => self.add(key),
            rank => rank,
        }
    }
}

#[cold]
fn find_hashed(set: &RowSet, key: u64) -> usize {
    set.find(&[key]).map_or(0, |row| row as usize + 1)
}

#[cold]
fn add_hashed(set: &mut RowSet, key: u64) -> usize {
    set.row(&[key]) as usize + 1
}
