//! Connectedness and forests. Their state is a partition of the boundary, which is written out in
//! the key, so [gluing](super::gluing) two states is arithmetic and needs no memory.
//!
//! Each boundary element has a column, its *lane*. That holds 0 for a non-member, and otherwise the
//! position of the first element of its block, counted from 1. A lane of all ones is *sealed*: the
//! element is a member that can take no more steps, so it has left its block. Up to
//! [`NARROW_LANES`] lanes of four bits are worked on as one word:
//!
//! ```text
//! position   5   4   3   2   1   0
//! lane     | 2 | 5 | F | 0 | 2 | 1 |     the blocks {0}, {1, 5} and {4}; 3 is sealed
//! ```
//!
//! Connectedness has one more bit, for whether a component is finished. In a forest every element
//! is a member, and one that can take no more steps is just a block of its own.

use smallvec::SmallVec;

use crate::base::{Field, Moves};
use crate::compile::PathKind;

/// One label is left over for sealed lanes.
pub(crate) const NARROW_LANES: usize = 14;

/// The bits of each lane in a table that has this many.
pub(crate) fn lane_bits(lanes: usize) -> u8 {
    if lanes <= NARROW_LANES { 4 } else { 7 }
}

/// Narrow lanes as one word. A *set of lanes* has the lowest bit of each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Labels(pub(crate) u64);

const ALL_LANES: u64 = 0x1111_1111_1111_1111;
/// Every element in a block of its own.
pub(super) const DISCRETE: u64 = 0x0FED_CBA9_8765_4321;

/// The positions in a set of lanes.
pub(crate) fn positions(mut lanes: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let position = (lanes != 0).then(|| lanes.trailing_zeros() / 4)?;
        lanes &= lanes - 1;
        Some(position)
    })
}

impl Labels {
    #[inline(always)]
    pub(crate) fn at(self, position: u32) -> u64 {
        self.0 >> (4 * position) & 15
    }

    #[inline(always)]
    pub(super) fn nonzero(self) -> u64 {
        let halves = self.0 | self.0 >> 2;
        (halves | halves >> 1) & ALL_LANES
    }

    #[inline(always)]
    pub(crate) fn sealed(self) -> u64 {
        let halves = self.0 & self.0 >> 2;
        halves & halves >> 1 & ALL_LANES
    }

    /// The lanes that are in some block.
    #[inline(always)]
    pub(crate) fn members(self) -> u64 {
        self.nonzero() & !self.sealed()
    }

    #[inline(always)]
    pub(crate) fn block(self, label: u64) -> u64 {
        Labels(self.0 ^ (label * ALL_LANES)).nonzero() ^ ALL_LANES
    }

    /// The first lane of each block.
    #[inline(always)]
    pub(crate) fn leaders(self) -> u64 {
        self.nonzero() & !Labels(self.0 ^ DISCRETE).nonzero()
    }

    /// Whether each block lies within one of `other`, which has the same members.
    #[inline]
    pub(crate) fn refines(self, other: Labels) -> bool {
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

/// Where a narrow partition is in a key.
#[derive(Clone, Debug)]
pub(crate) struct Lanes {
    pub(crate) kind: PathKind,
    moves: Moves,
}

impl Lanes {
    pub(crate) fn new(kind: PathKind, fields: &[Field]) -> Option<Self> {
        (2..=NARROW_LANES).contains(&fields.len()).then(|| {
            let mut moves = Moves::default();
            fields.iter().enumerate().for_each(|(at, &field)| moves.push(field, lane(at)));
            Lanes { kind, moves }
        })
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = Field> {
        self.moves.0.iter().map(|each| each.from)
    }

    #[inline(always)]
    pub(crate) fn get(&self, key: &[u64]) -> Labels {
        let mut word = [0];
        self.moves.apply(key, &mut word);
        Labels(word[0])
    }

    #[inline(always)]
    pub(crate) fn set(&self, key: &mut [u64], labels: u64) {
        self.moves.0.iter().for_each(|each| each.from.set(key, each.to.get(&[labels])));
    }
}

/// A partition of any size, with a label for each position.
pub(crate) struct Blocks(pub(super) SmallVec<[u8; 32]>);

impl Blocks {
    /// The labels of a leaf with these steps and members, unless the steps of a forest close a cycle.
    pub(crate) fn of_leaf(
        kind: PathKind,
        len: usize,
        steps: &[[u32; 2]],
        members: impl Iterator<Item = u32>,
    ) -> Option<SmallVec<[u8; 32]>> {
        let mut blocks = Blocks(SmallVec::from_elem(0, len));
        let everyone = 0..if kind == PathKind::Forest { len as u32 } else { 0 };
        members.chain(everyone).for_each(|at| _ = blocks.link(at as usize, at as usize));
        let cycles = steps.iter().filter(|&&[a, b]| !blocks.link(a as usize, b as usize)).count();
        (cycles == 0 || kind != PathKind::Forest).then_some(blocks.0)
    }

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
