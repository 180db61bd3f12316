//! The keys of a table.

use super::halt::{Halt, Result};
use super::key::Packer;
use crate::limits::MAX_ROWS;
use crate::strategy::{MAX_SCRATCH_BYTES, direct_bits};

/// Distinct packed keys, end to end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rows {
    pub(crate) words: usize,
    pub(crate) keys: Vec<u64>,
}

impl Rows {
    /// Rows are numbered in 32 bits, so a table has to stay below a limit.
    pub(crate) fn check_count(count: usize) -> Result<()> {
        let too_many = || Halt::Memory("a table has too many rows to number".into());
        if count < MAX_ROWS { Ok(()) } else { Err(too_many()) }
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

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.keys[..])
    }

    /// The given rows, in that order.
    pub(crate) fn select(&self, rows: &[u32]) -> Rows {
        let keys = rows.iter().flat_map(|&row| self.key(row as usize));
        Rows { words: self.words, keys: keys.copied().collect() }
    }
}

#[inline(always)]
pub(crate) fn hash(key: &[u64]) -> u64 {
    const ODD: u64 = 0x9E37_79B9_7F4A_7C15;
    key.iter()
        .fold(0, |hash, word| (hash ^ word).wrapping_mul(ODD).rotate_left(32))
        .wrapping_mul(ODD)
}

/// Numbers distinct keys as they come, over and over, with little cost to start afresh. A general
/// hash table takes twice as long in the joins, where this is the inner loop.
#[derive(Default)]
pub(crate) struct RowSet {
    pub(crate) keys: Vec<u64>,
    len: u32,
    /// Each cell has a row plus one, or 0. A key's cell is the key itself if `shift` is 0, and
    /// otherwise the first free one from its shifted hash on. At most half are then in use.
    cells: Vec<u32>,
    /// How many of them are in use for direct keys. The rest are left from earlier sets.
    direct_cells: usize,
    shift: u32,
}

impl RowSet {
    /// Forgets all keys. About `expected` will come, laid out as `key` says.
    #[inline]
    pub(crate) fn reset(&mut self, key: Packer, expected: usize) {
        self.clear();
        let hashed_bits = (2 * expected + 2).next_power_of_two().ilog2();
        let is_direct = key.bits() <= direct_bits(expected);
        self.shift = if is_direct { 0 } else { 64 - hashed_bits };
        let cells = 1 << if is_direct { key.bits() } else { hashed_bits };
        self.direct_cells = cells;
        if self.cells.len() < cells {
            self.cells = vec![0; cells];
        }
    }

    #[inline]
    fn clear(&mut self) {
        match self.shift {
            0 => self.keys.iter().for_each(|&key| self.cells[key as usize] = 0),
            shift => self.cells[..1 << (64 - shift)].fill(0),
        }
        self.keys.clear();
        (self.len, self.shift) = (0, 0);
    }

    /// Takes the keys, and frees the memory of a large set.
    pub(crate) fn take(&mut self) -> Vec<u64> {
        if 8 * self.keys.len() + 4 * self.cells.len() > MAX_SCRATCH_BYTES {
            std::mem::take(self).keys
        } else {
            self.keys.clone()
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.len as usize
    }

    /// With room for the cells to double, as they do while the old ones are still there.
    pub(crate) fn bytes(&self) -> usize {
        8 * self.keys.len()
            + if self.shift == 0 { 4 * self.direct_cells } else { 12 << (64 - self.shift) }
    }

    #[inline(always)]
    fn cell(&self, key: &[u64]) -> usize {
        if self.shift == 0 {
            return key[0] as usize;
        }
        let mut cell = (hash(key) >> self.shift) as usize;
        while let Some(row) = (self.cells[cell] as usize).checked_sub(1)
            && !self.keys[row * key.len()..][..key.len()].iter().eq(key)
        {
            cell = (cell + 1) & (u64::MAX >> self.shift) as usize;
        }
        cell
    }

    #[inline(always)]
    pub(crate) fn find(&self, key: &[u64]) -> Option<u32> {
        self.cells[self.cell(key)].checked_sub(1)
    }

    /// The row of `key`, added at the end if it is new.
    #[inline(always)]
    pub(crate) fn row(&mut self, key: &[u64]) -> u32 {
        let cell = self.cell(key);
        if let Some(row) = self.cells[cell].checked_sub(1) {
            return row;
        }
        for &word in key {
            self.keys.push(word);
        }
        self.len += 1;
        self.cells[cell] = self.len;
        if self.shift != 0 && u64::from(self.len) > u64::MAX >> self.shift >> 1 {
            self.grow(key.len());
        }
        self.len - 1
    }

    #[cold]
    fn grow(&mut self, words: usize) {
        self.shift -= 1;
        match self.cells.get_mut(..1 << (64 - self.shift)) {
            Some(cells) => cells.fill(0),
            None => self.cells = vec![0; 1 << (64 - self.shift)],
        }
        for (key, row) in self.keys.chunks_exact(words).zip(1..) {
            let cell = self.cell(key);
            self.cells[cell] = row;
        }
    }
}
