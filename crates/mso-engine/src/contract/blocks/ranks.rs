//! Sorts the numbers that the entries of a piece have along one dimension, and keeps something for each.
//!
//! Each number has a *cell*. As a rule that is the number itself, so that sorting is a scan of marks
//! and no entry takes a branch. Numbers that are spread too thinly get their cells from a hash table.

use crate::base::{Packer, RowSet};
use crate::strategy::suits_direct_cells;

pub(super) const MARK: u8 = u8::MAX;

#[derive(Default)]
pub(super) struct Ranks {
    /// For each table, whether it has the cell. All are 0 between uses.
    marks: [Vec<u8>; 2],
    /// By cell. It is 0 for all but those that are [`found`](Self::found).
    pub(super) kept: Vec<u32>,
    /// The numbers with their cells, ascending.
    pub(super) found: Vec<(u64, u32)>,
    hashed: RowSet,
    is_direct: bool,
    cells: usize,
}

/// Marks the cells of one table.
pub(super) struct Marker<'a> {
    marks: &'a mut [u8],
    hashed: Option<&'a mut RowSet>,
}

impl Marker<'_> {
    /// The marks, if each number is its own cell.
    #[inline(always)]
    pub(super) fn direct(&mut self) -> Option<&mut [u8]> {
        self.hashed.is_none().then_some(self.marks)
    }

    /// Returns the cell of `number`.
    #[inline(always)]
    pub(super) fn mark(&mut self, number: u64) -> u32 {
        let cell = match &mut self.hashed {
            None => number as usize,
            Some(hashed) => hashed_cell(hashed, number),
        };
        self.marks[cell] = MARK;
        cell as u32
    }
}

#[inline(never)]
fn hashed_cell(hashed: &mut RowSet, number: u64) -> usize {
    hashed.row(&[number]) as usize
}

#[inline(never)]
fn found_cell(hashed: &RowSet, number: u64) -> Option<u32> {
    hashed.find(&[number])
}

/// A bit for each of 64 marks.
#[inline(always)]
fn bits(marks: &[u8; 64]) -> u64 {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse) = pulp::core_arch::x86::Sse2::try_new() {
        let bits = |marks: &[u8; 16]| sse._mm_movemask_epi8(pulp::cast(*marks)) as u64;
        return marks.as_chunks().0.iter().rev().fold(0, |all, own| all << 16 | bits(own));
    }
    marks.iter().rev().fold(0, |all, mark| all << 1 | u64::from(mark & 1))
}

impl Ranks {
    /// Prepares for the numbers of so many `entries`, all of them `below` a bound.
    pub(super) fn reset(&mut self, below: u64, entries: usize) {
        self.found.drain(..).for_each(|(_, cell)| self.kept[cell as usize] = 0);
        self.is_direct = suits_direct_cells(below, entries);
        if !self.is_direct {
            self.hashed.reset(Packer::full(1), entries / 2);
        }
        // The cell after the hashed ones is never marked.
        self.cells =
            (if self.is_direct { below as usize } else { entries + 1 }).next_multiple_of(64);
        if self.kept.len() < self.cells {
            let room = self.cells + self.cells / 2;
            (self.kept, self.marks) = (vec![0; room], [vec![0; room], vec![0; room]]);
        }
    }

    #[inline(always)]
    pub(super) fn marker(&mut self, table: usize) -> Marker<'_> {
        let hashed = (!self.is_direct).then_some(&mut self.hashed);
        Marker { marks: &mut self.marks[table], hashed }
    }

    /// Finds the numbers that table 0 has marked, and table 1 too if they have to be in `both`.
    #[inline(always)]
    pub(super) fn sort(&mut self, both: bool) {
        let cells =
            if self.is_direct { self.cells } else { self.hashed.len().next_multiple_of(64) };
        let [first, second] = self.marks.each_mut().map(|own| own[..cells].as_chunks_mut().0);
        for ((first, second), start) in first.iter().zip(&*second).zip((0..).step_by(64)) {
            let mut bits = bits(first) & if both { bits(second) } else { u64::MAX };
            self.found.extend((0..bits.count_ones()).map(|_| {
                let cell = start + bits.trailing_zeros();
                bits &= bits - 1;
                (cell.into(), cell)
            }));
        }
        first.fill([0; 64]);
        both.then(|| second.fill([0; 64]));
        if !self.is_direct {
            self.found.iter_mut().for_each(|own| own.0 = self.hashed.keys[own.1 as usize]);
            radsort::sort_by_key(&mut self.found, |own| own.0);
        }
    }

    /// Keeps for each number its rank, counted from 1.
    #[inline(always)]
    pub(super) fn keep_ranks(&mut self) {
        self.found.iter().zip(1..).for_each(|(own, rank)| self.kept[own.1 as usize] = rank);
    }

    /// What is kept, if each number is its own cell.
    #[inline(always)]
    pub(super) fn direct(&self) -> Option<&[u32]> {
        self.is_direct.then_some(&self.kept)
    }

    /// Gives what is kept for any number.
    #[inline(always)]
    pub(super) fn finder(&self) -> impl Fn(u64) -> u32 {
        let (kept, hashed) = (&self.kept[..], (!self.is_direct).then_some(&self.hashed));
        #[inline(always)]
        move |number| match hashed {
            None => kept[number as usize],
            Some(hashed) => found_cell(hashed, number).map_or(0, |cell| kept[cell as usize]),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        6 * self.kept.len() + 16 * self.found.capacity()
    }
}
