//! Connectedness and forests. Their state is a partition of the boundary, which is written out in
//! the key, so gluing two states is arithmetic and needs no memory.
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
const DISCRETE: u64 = 0x00ED_CBA9_8765_4321;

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
    fn nonzero(self) -> u64 {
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
    fn at_least(self, label: u32) -> u64 {
        const BYTES: u64 = 0x0101_0101_0101_0101;
        let carries =
            |lanes: u64| ((lanes & (15 * BYTES)) + u64::from(16 - label) * BYTES) & (16 * BYTES);
        carries(self.0) >> 4 | carries(self.0 >> 4)
    }

    /// Empties a lane, and says whether it was the last of a block.
    #[inline(always)]
    fn detach(&mut self, position: u32) -> bool {
        let (label, is_leader) = (self.at(position), self.at(position) == u64::from(position) + 1);
        self.0 &= !(15 << (4 * position));
        let rest = if is_leader { self.block(label) } else { 0 };
        self.0 ^= rest * (label ^ u64::from(rest.trailing_zeros() / 4 + 1));
        is_leader && rest == 0
    }
}

fn lane(position: usize) -> Field {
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
pub(crate) struct Blocks(SmallVec<[u8; 32]>);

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
    fn link(&mut self, a: usize, b: usize) -> bool {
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

    fn detach(&mut self, position: usize) -> bool {
        let label = std::mem::take(&mut self.0[position]);
        if label == 0 {
            return false;
        }
        let first = self.0.iter().position(|&other| other == label);
        first.inspect(|&first| self.relabel(label, first as u8 + 1)).is_none()
    }
}

/// A counter in the result of a join, and a bit for each of its states in which the element at
/// `position` can take no more steps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seal {
    pub(crate) position: u32,
    pub(crate) counter: Field,
    pub(crate) states: u32,
}

impl Seal {
    #[inline(always)]
    fn applies(&self, key: &[u64]) -> bool {
        self.states >> self.counter.get(key) & 1 == 1
    }
}

/// How one join glues two partitions. Triples are of the two tables and the result.
#[derive(Clone, Debug)]
pub(crate) struct Gluing {
    is_forest: bool,
    finished: [Field; 3],
    /// By position among the lanes of both tables.
    lanes: Vec<[Option<Field>; 3]>,
    seals: Vec<Seal>,
    narrow: Option<Narrow>,
}

/// A gluing of few lanes, worked out for whole words. The links of the `minor` table, which has
/// fewer lanes, are added to the labels of the other.
#[derive(Clone, Debug, Default)]
struct Narrow {
    minor: usize,
    /// From each table's key to the common positions, and from those to the result's key.
    moves: [Moves; 3],
    /// The positions that the other table's labels have to skip, ascending.
    gaps: SmallVec<[u32; 4]>,
    /// For each of the minor table's labels its position, and for each position its own label.
    places: Labels,
    discrete: u64,
    /// Descending.
    closing: SmallVec<[u32; 4]>,
}

impl Narrow {
    fn new(lanes: &[[Option<Field>; 3]]) -> Self {
        let own = |side: usize| {
            (0..lanes.len() as u32).filter(move |&at| lanes[at as usize][side].is_some())
        };
        let minor = usize::from(own(1).count() <= own(0).count());
        let mut narrow = Narrow { minor, ..Narrow::default() };
        for (at, fields) in lanes.iter().enumerate() {
            (0..2).for_each(|side| {
                fields[side].into_iter().for_each(|from| narrow.moves[side].push(from, lane(at)))
            });
            match fields[2] {
                Some(to) => narrow.moves[2].push(lane(at), to),
                None => narrow.closing.insert(0, at as u32),
            }
        }
        let last = own(1 - minor).next_back().unwrap_or(0);
        narrow.gaps = (0..last).filter(|&at| lanes[at as usize][1 - minor].is_none()).collect();
        for (at, label) in own(minor).zip(1..) {
            narrow.places.0 |= u64::from(at) << (4 * label);
            narrow.discrete |= label << (4 * at);
        }
        narrow
    }
}

impl Gluing {
    pub(crate) fn new(
        kind: PathKind,
        finished: [Field; 3],
        lanes: Vec<[Option<Field>; 3]>,
        seals: Vec<Seal>,
    ) -> Self {
        let narrow = (lanes.len() <= NARROW_LANES).then(|| Narrow::new(&lanes));
        Gluing { is_forest: kind == PathKind::Forest, finished, lanes, seals, narrow }
    }

    /// Writes the partition of the union into `out`, which has its counters already. Says whether
    /// the union can still be accepted.
    #[inline(always)]
    pub(crate) fn glue(&self, keys: [&[u64]; 2], out: &mut [u64]) -> bool {
        let outcome = match &self.narrow {
            Some(narrow) => self.in_words(narrow, keys, out),
            None => self.lane_by_lane(keys, out),
        };
        if self.is_forest {
            return !outcome.has_cycle;
        }
        let finished =
            outcome.finished + self.finished[0].get(keys[0]) + self.finished[1].get(keys[1]);
        self.finished[2].set(out, finished);
        finished + u64::from(outcome.has_blocks) <= 1
    }

    #[inline(always)]
    fn in_words(&self, narrow: &Narrow, keys: [&[u64]; 2], out: &mut [u64]) -> Outcome {
        let load = |side: usize| {
            let mut word = [0];
            narrow.moves[side].apply(keys[side], &mut word);
            Labels(word[0])
        };
        let (mut labels, mut minor) = (load(1 - narrow.minor), load(narrow.minor));
        let mut sealed = labels.sealed() | minor.sealed();
        (labels.0, minor.0) = (labels.0 & !(15 * sealed), minor.0 & !(15 * sealed));
        narrow.gaps.iter().for_each(|&gap| labels.0 += labels.at_least(gap + 1));
        let members = minor.nonzero();
        labels.0 |= DISCRETE & (15 * (members & !labels.nonzero()));

        let (mut has_cycle, mut finished) = (false, 0);
        for follower in positions(members & Labels(minor.0 ^ narrow.discrete).nonzero()) {
            let leader = narrow.places.at(minor.at(follower) as u32) as u32;
            let (a, b) = (labels.at(follower), labels.at(leader));
            has_cycle |= a == b;
            labels.0 ^= labels.block(a.max(b)) * (a ^ b);
        }
        for seal in self.seals.iter().filter(|seal| seal.applies(out)) {
            let (at, is_member) = (seal.position, labels.at(seal.position) != 0);
            finished += u64::from(labels.detach(at));
            match self.is_forest {
                true => labels.0 |= DISCRETE & 15 << (4 * at),
                false => sealed |= u64::from(is_member) << (4 * at),
            }
        }
        narrow.closing.iter().for_each(|&at| finished += u64::from(labels.detach(at)));
        narrow.closing.iter().for_each(|&at| labels.0 -= labels.at_least(at + 2));
        narrow.moves[2].apply(&[labels.0 | (15 * sealed)], out);
        Outcome { has_cycle, finished, has_blocks: labels.0 != 0 }
    }

    #[inline(never)]
    fn lane_by_lane(&self, keys: [&[u64]; 2], out: &mut [u64]) -> Outcome {
        let mut blocks = Blocks(SmallVec::from_elem(0, self.lanes.len()));
        let (mut has_cycle, mut finished, mut sealed) = (false, 0, 0_u64);
        for (side, key) in keys.into_iter().enumerate() {
            let mut places = SmallVec::<[usize; 32]>::new();
            for (at, fields) in self.lanes.iter().enumerate() {
                let Some(field) = fields[side] else { continue };
                places.push(at);
                match field.get(key) {
                    0 => {}
                    label if label == field.mask() => sealed |= 1 << at,
                    label => {
                        let leader = places[label as usize - 1];
                        has_cycle |= !blocks.link(leader, at) && leader != at;
                    }
                }
            }
        }
        // The other table can only have marked a sealed element.
        (0..self.lanes.len()).filter(|at| sealed >> at & 1 == 1).for_each(|at| blocks.0[at] = 0);
        for seal in self.seals.iter().filter(|seal| seal.applies(out)) {
            let at = seal.position as usize;
            sealed |= u64::from(!self.is_forest && blocks.0[at] != 0) << at;
            finished += u64::from(blocks.detach(at));
            blocks.0[at] = if self.is_forest { at as u8 + 1 } else { 0 };
        }
        for (at, _) in self.lanes.iter().enumerate().filter(|(_, fields)| fields[2].is_none()) {
            finished += u64::from(blocks.detach(at));
        }
        let (mut renumbered, mut kept) = (SmallVec::<[u64; 32]>::from_slice(&[0]), 0);
        for (at, fields) in self.lanes.iter().enumerate() {
            kept += u64::from(fields[2].is_some());
            renumbered.push(kept);
            let label = if sealed >> at & 1 == 1 {
                u64::MAX
            } else {
                renumbered[usize::from(blocks.0[at])]
            };
            fields[2].unwrap_or_default().set(out, label);
        }
        Outcome { has_cycle, finished, has_blocks: blocks.0.iter().any(|&label| label != 0) }
    }
}

#[derive(Debug, PartialEq)]
struct Outcome {
    has_cycle: bool,
    /// The blocks that lost their last lane.
    finished: u64,
    has_blocks: bool,
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn whole_words_glue_as_single_lanes_do() {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
        for round in 0..20_000 {
            let kind = [PathKind::Connected, PathKind::Forest][round % 2];
            let (mut counts, mut keys, mut lanes, mut seals) = ([0; 3], [[0]; 2], vec![], vec![]);
            let mut leaders = [vec![], vec![]];
            for position in 0..random.random_range(0..=NARROW_LANES as u32) {
                let sides = random.random_range(1..4) | u32::from(random.random_bool(0.7)) << 2;
                let is_sealed = kind == PathKind::Connected && random.random_bool(0.1);
                let fields: [_; 3] = std::array::from_fn(|side| {
                    counts[side] += (sides >> side & 1) as usize;
                    (sides >> side & 1 == 1).then(|| lane(counts[side] - 1))
                });
                for side in 0..2 {
                    let Some(field) = fields[side] else { continue };
                    let label = match random.random_range(0..3) {
                        _ if is_sealed => 15,
                        0 if kind == PathKind::Connected => 0,
                        1 if !leaders[side].is_empty() => {
                            leaders[side][random.random_range(0..leaders[side].len())]
                        }
                        _ => {
                            leaders[side].push(counts[side] as u64);
                            counts[side] as u64
                        }
                    };
                    field.put(&mut keys[side], label);
                }
                if fields[2].is_some() && random.random_bool(0.2) {
                    seals.push(Seal { position, counter: Field::default(), states: 1 });
                }
                lanes.push(fields);
            }
            let gluing = Gluing::new(kind, Default::default(), lanes, seals);
            let (keys, mut fast, mut slow) = ([&keys[0][..], &keys[1][..]], [0], [0]);
            let outcome = gluing.in_words(gluing.narrow.as_ref().unwrap(), keys, &mut fast);
            assert_eq!((outcome, fast), (gluing.lane_by_lane(keys, &mut slow), slow), "{gluing:?}");
        }
    }
}
