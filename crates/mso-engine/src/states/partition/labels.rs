//! The labels of a partition: as one word if it is narrow, and as a list otherwise.

use smallvec::SmallVec;

use crate::base::Field;

/// One label is left over for sealed lanes.
pub(crate) const NARROW_LANES: usize = 14;

/// Narrow lanes as one word. A *set of lanes* has the lowest bit of each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Labels(pub(super) u64);

const ALL_LANES: u64 = 0x1111_1111_1111_1111;
/// Every element in a block of its own.
pub(super) const DISCRETE: u64 = 0x0FED_CBA9_8765_4321;

/// The positions in a set of lanes.
pub(super) fn positions(mut lanes: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let position = (lanes != 0).then(|| lanes.trailing_zeros() / 4)?;
        lanes &= lanes - 1;
        Some(position)
    })
}

impl Labels {
    #[inline(always)]
    pub(super) fn at(self, position: u32) -> u64 {
        self.0 >> (4 * position) & 15
    }

    #[inline(always)]
    pub(super) fn nonzero(self) -> u64 {
        let halves = self.0 | self.0 >> 2;
        (halves | halves >> 1) & ALL_LANES
    }

    #[inline(always)]
    pub(super) fn sealed(self) -> u64 {
        let halves = self.0 & self.0 >> 2;
        halves & halves >> 1 & ALL_LANES
    }

    /// The lanes that are in some block.
    #[inline(always)]
    pub(super) fn members(self) -> u64 {
        self.nonzero() & !self.sealed()
    }

    #[inline(always)]
    pub(super) fn block(self, label: u64) -> u64 {
        Labels(self.0 ^ (label * ALL_LANES)).nonzero() ^ ALL_LANES
    }

    /// Only which lanes are members, and which are sealed.
    #[inline(always)]
    pub(super) fn without_blocks(self) -> u64 {
        self.members() | (15 * self.sealed())
    }

    /// The first lane of each block.
    #[inline(always)]
    pub(super) fn leaders(self) -> u64 {
        self.nonzero() & !Labels(self.0 ^ DISCRETE).nonzero()
    }

    /// Whether each block lies within one of `other`, which has the same members.
    #[inline]
    pub(super) fn refines(self, other: Labels) -> bool {
        positions(self.members() & !self.leaders())
            .all(|at| other.at(at) == other.at(self.at(at) as u32 - 1))
    }

    /// Even and odd lanes are added apart, so that each has room for its carry.
    #[inline(always)]
    pub(super) fn at_least(self, label: u32) -> u64 {
        const BYTES: u64 = 0x0101_0101_0101_0101;
        let carries =
            |lanes: u64| ((lanes & (15 * BYTES)) + u64::from(16 - label) * BYTES) & (16 * BYTES);
        carries(self.0) >> 4 | carries(self.0 >> 4)
    }

    /// Empties a lane, and gives 1 if it was the last of a block.
    #[inline(always)]
    pub(super) fn detach(&mut self, position: u32) -> u64 {
        let is_leader = self.at(position) == u64::from(position) + 1;
        self.0 &= !(15 << (4 * position));
        let rest = 15 * self.block(u64::from(position) + 1);
        // The label of the first of the rest, copied to all lanes above it.
        let mut label = DISCRETE & (15 * (rest & rest.wrapping_neg()));
        for shift in [4, 8, 16, 32] {
            label |= label << shift;
        }
        self.0 ^= (self.0 ^ label) & rest;
        u64::from(is_leader & (rest == 0))
    }
}

pub(super) fn lane(position: usize) -> Field {
    Field { word: 0, shift: 4 * position as u8, bits: 4 }
}

/// A partition of any size, with a label for each position.
pub(super) struct Blocks(pub(super) SmallVec<[u8; 32]>);

impl Blocks {
    /// Makes both members of one block, and says whether they were apart.
    pub(super) fn link(&mut self, a: usize, b: usize) -> bool {
        let [a, b] = [a, b].map(|at| {
            if self.0[at] == 0 {
                self.0[at] = at as u8 + 1;
            }
            self.0[at]
        });
        self.relabel(a.max(b), a.min(b));
        a != b
    }

    fn relabel(&mut self, old: u8, new: u8) {
        self.0.iter_mut().for_each(|label| *label = if *label == old { new } else { *label });
    }

    pub(super) fn detach(&mut self, position: usize) -> bool {
        let label = std::mem::take(&mut self.0[position]);
        if label == 0 {
            return false;
        }
        let first = self.0.iter().position(|&other| other == label);
        first.inspect(|&first| self.relabel(label, first as u8 + 1)).is_none()
    }
}
