//! Components with totals. The state is a partition of the boundary in which each block carries a few
//! sums over its elements. A block is judged by them when its last element is forgotten.

use itertools::Itertools;
use smallvec::SmallVec;

use super::columns::Place;
use super::kind::{Dominance, Growth, Kind};
use super::machine::{Machine, Memory, Merge, Position, Transitions};
use super::scene::Scene;
use crate::base::{Budget, DEAD, Interner, Result, Shared, SumTest};
use crate::strategy::NEW_TRANSITION_ROWS;

/// What every component has to satisfy. The first mark or a link makes an element a member. An element
/// with the second mark has to be the last of its component to be forgotten.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Components {
    /// By code: a total, and what is added to it.
    pub(crate) amounts: Vec<(usize, i64)>,
    totals: Vec<BlockTotal>,
    /// Each with its first total, and a verdict for each outcome of its tests.
    rules: Vec<(usize, Vec<bool>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct BlockTotal {
    test: SumTest,
    /// The most that all elements together can take away.
    losses: i64,
    /// Whether raising the sum can spoil a component, and whether lowering it can.
    minds_more: bool,
    minds_less: bool,
}

impl Components {
    /// Adds a rule with a test for each of its totals. Each comes with the most that can be taken from it.
    pub(crate) fn add_rule(&mut self, tests: &[(SumTest, i64)], verdicts: Vec<bool>) {
        let first = self.totals.len();
        for (at, &(test, losses)) in tests.iter().enumerate() {
            let spoils = |from: usize| {
                (0..verdicts.len())
                    .any(|own| own >> at & 1 == from && verdicts[own] && !verdicts[own ^ 1 << at])
            };
            let (minds_more, minds_less) = match test {
                SumTest::AtLeast(_) => (spoils(0), spoils(1)),
                _ => (true, true),
            };
            self.totals.push(BlockTotal { test, losses, minds_more, minds_less });
        }
        self.rules.push((first, verdicts));
    }

    pub(crate) fn total_count(&self) -> usize {
        self.totals.len()
    }

    /// Whether a block with these sums can pass: as it is if it `is_closed`, or else as part of any.
    pub(crate) fn may_pass(&self, sums: &[i64], is_closed: bool) -> bool {
        self.rules.iter().all(|(first, verdicts)| {
            let (mut known, mut outcome) = (0, 0);
            for at in 0..verdicts.len().ilog2() as usize {
                let (BlockTotal { test, losses, .. }, sum) =
                    (self.totals[first + at], i128::from(sums[first + at]));
                let verdict = if is_closed {
                    Some(test.admits(sum))
                } else {
                    test.settled(sum - i128::from(losses), i128::MAX)
                };
                known |= usize::from(verdict.is_some()) << at;
                outcome |= usize::from(verdict == Some(true)) << at;
            }
            if is_closed {
                verdicts[outcome]
            } else {
                (0..verdicts.len()).any(|own| own & known == outcome && verdicts[own])
            }
        })
    }

    /// Brings each sum to the least that no test will ever tell from it.
    fn reduce(&self, sums: &mut [i64]) {
        for (sum, total) in sums.iter_mut().zip(&self.totals) {
            *sum = match total.test {
                SumTest::AtLeast(bound) => (*sum).min(bound.max(0) + total.losses),
                SumTest::Exactly(bound) => (*sum).min(bound.max(-1) + 1 + total.losses),
                SumTest::Modulo { modulus, .. } => sum.rem_euclid(modulus),
            };
        }
    }

    /// Whether no part of a component that fails would pass.
    pub(crate) fn likes_large_components(&self) -> bool {
        self.totals.iter().all(|total| total.losses == 0 && !total.minds_more)
    }

    /// Whether every part of a component that passes would pass too.
    fn likes_small_components(&self) -> bool {
        self.totals.iter().all(|total| total.losses == 0 && !total.minds_less)
    }
}

impl Kind for Shared<Components> {
    fn description(&self) -> &'static str {
        "direct states: partitions of the boundary, with totals"
    }

    fn growth(&self, _: bool) -> Growth {
        let values = |total: &BlockTotal| match total.test {
            SumTest::AtLeast(bound)
            | SumTest::Exactly(bound)
            | SumTest::Modulo { modulus: bound, .. } => (bound.abs() + total.losses) as f32,
        };
        let bits: f32 = self.totals.iter().map(|total| (1.0 + values(total)).log2()).sum();
        Growth { own: 1.0, boundary: 1.0 + bits.sqrt() / 2.0, ..Growth::default() }
    }

    fn memory(&self) -> Option<Memory> {
        let (states, transitions) = Default::default();
        Some(Memory::new(ComponentMachine { kind: self.clone(), states, transitions }))
    }

    fn dominance(&self, _: &Place, _: &Budget) -> Option<Dominance> {
        let compares = self.totals.iter().any(|total| !(total.minds_more && total.minds_less));
        compares.then_some(Dominance { is_essential: true, rank_bits: 0 })
    }
}

struct ComponentMachine {
    kind: Shared<Components>,
    /// A leader is the first position of a block, and the masks have a bit for each position:
    ///
    /// ```text
    /// | members | second marks | n | the leader of each of n positions | the sums of each leader | …
    /// ```
    states: Interner<i64>,
    transitions: Transitions,
}

/// A state, unpacked. Each position has room for sums, and only those of leaders are in use.
struct TotalledBlocks {
    members: u64,
    marked: u64,
    leaders: SmallVec<[usize; 16]>,
    sums: SmallVec<[i64; 32]>,
    totals: usize,
}

impl TotalledBlocks {
    fn new(positions: usize, totals: usize) -> Self {
        TotalledBlocks {
            members: 0,
            marked: 0,
            leaders: (0..positions).collect(),
            sums: SmallVec::from_elem(0, positions * totals),
            totals,
        }
    }

    fn sums(&mut self, position: usize) -> &mut [i64] {
        &mut self.sums[self.leaders[position] * self.totals..][..self.totals]
    }

    fn link(&mut self, a: usize, b: usize) {
        let (low, high) =
            (self.leaders[a].min(self.leaders[b]), self.leaders[a].max(self.leaders[b]));
        if low != high {
            self.leaders
                .iter_mut()
                .filter(|leader| **leader == high)
                .for_each(|leader| *leader = low);
            (0..self.totals).for_each(|total| {
                self.sums[low * self.totals + total] += self.sums[high * self.totals + total]
            });
        }
    }

    /// Takes in a stored state, whose positions are at these `places`.
    fn add(&mut self, words: &[i64], places: &[usize]) {
        let (leaders, mut sums) = words[3..].split_at(places.len());
        for (own, (&leader, &place)) in leaders.iter().zip(places).enumerate() {
            self.members |= (words[0] as u64 >> own & 1) << place;
            self.marked |= (words[1] as u64 >> own & 1) << place;
            self.link(place, places[leader as usize]);
            if leader as usize == own {
                let more = sums.split_off(..self.totals).expect("each leader has its sums");
                self.sums(place).iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
            }
        }
    }
}

impl ComponentMachine {
    fn unpacked(&self, state: u32) -> TotalledBlocks {
        let words = &self.states[state];
        let mut blocks = TotalledBlocks::new(words[2] as usize, self.kind.totals.len());
        blocks.add(words, &blocks.leaders.clone());
        blocks
    }

    /// Judges the blocks, and stores what is left of them.
    fn finish(&mut self, mut blocks: TotalledBlocks, merge: &Merge) -> u32 {
        let kept = merge.spread(u64::MAX, |position| position.kept);
        let masks = [blocks.members, blocks.marked].map(|mask| merge.gather(mask) as i64);
        let mut words =
            SmallVec::<[i64; 64]>::from_slice(&[masks[0], masks[1], kept.count_ones().into()]);
        words.resize(3 + kept.count_ones() as usize, 0);
        let mut open = SmallVec::<[(u32, usize); 16]>::new();
        for leader in 0..blocks.leaders.len() {
            let block = blocks
                .leaders
                .iter()
                .positions(|&own| own == leader)
                .fold(0_u64, |block, at| block | 1 << at);
            if block == 0 {
                continue;
            }
            let (is_closed, is_member) = (block & kept == 0, block & blocks.members != 0);
            let last = if is_closed { 1 << block.ilog2() } else { 0 };
            let is_early = block & blocks.marked & !kept & !last != 0;
            self.kind.reduce(blocks.sums(leader));
            if is_early || is_member && !self.kind.may_pass(blocks.sums(leader), is_closed) {
                return DEAD;
            }
            let own = merge.gather(block);
            (0..kept.count_ones())
                .filter(|at| own >> at & 1 == 1)
                .for_each(|at| words[3 + at as usize] = own.trailing_zeros().into());
            open.extend((!is_closed).then_some((own.trailing_zeros(), leader)));
        }
        open.sort_unstable();
        open.iter().for_each(|&(_, leader)| words.extend_from_slice(blocks.sums(leader)));
        self.states.intern(&words)
    }
}

impl Machine for ComponentMachine {
    fn start(&mut self, scene: &Scene, _: &Budget) -> Result<u32> {
        let mut blocks = TotalledBlocks::new(scene.elements, self.kind.totals.len());
        let mask = |elements: &[u32]| elements.iter().fold(0, |mask, element| mask | 1 << element);
        (blocks.members, blocks.marked) =
            (mask(scene.marks[0]) | mask(scene.links.as_flattened()), mask(scene.marks[1]));
        scene.links.iter().for_each(|&[a, b]| blocks.link(a as usize, b as usize));
        for &[element, code] in scene.amounts {
            let (total, amount) = self.kind.amounts[code as usize];
            blocks.sums(element as usize)[total] += amount;
        }
        let unchanged = (0..scene.elements as u8).map(|at| Position {
            left: None,
            right: None,
            kept: Some(at),
        });
        Ok(self.finish(blocks, &Merge { number: 0, positions: unchanged.collect() }))
    }

    fn merge(&mut self, merge: &Merge, [left, right]: [u32; 2], budget: &Budget) -> Result<u32> {
        Ok(self.transitions.get(merge, left, right).unwrap_or_else(|| {
            budget.note_rows(NEW_TRANSITION_ROWS);
            let mut blocks = TotalledBlocks::new(merge.positions.len(), self.kind.totals.len());
            for (state, is_left) in [(left, true), (right, false)] {
                blocks.add(
                    &self.states[state],
                    &merge.places(is_left).collect::<SmallVec<[usize; 16]>>(),
                );
            }
            let state = self.finish(blocks, merge);
            self.transitions.insert(merge, left, right, state);
            state
        }))
    }

    fn dominates(&self, better: u32, worse: u32) -> bool {
        let (own, other, totals) = (&self.states[better], &self.states[worse], &self.kind.totals);
        let start = 3 + own[2] as usize;
        if own[..start] == other[..start] {
            let sums = own[start..].iter().zip(&other[start..]).zip(totals.iter().cycle());
            return sums.into_iter().all(|((own, other), total)| {
                (own <= other || !total.minds_more) && (own >= other || !total.minds_less)
            });
        }
        let refines = || (3..start).all(|at| other[at] == other[3 + own[at] as usize]);
        if own[..3] != other[..3]
            || own[1] != 0
            || !self.kind.likes_small_components()
            || !refines()
        {
            return false;
        }
        let (mut coarsened, mut coarse) = (self.unpacked(better), self.unpacked(worse));
        coarse.leaders.iter().enumerate().for_each(|(at, &leader)| coarsened.link(at, leader));
        (0..coarse.leaders.len()).all(|at| {
            self.kind.reduce(coarsened.sums(at));
            coarsened.sums(at).iter().zip(coarse.sums(at)).all(|(own, other)| own <= other)
        })
    }

    fn weakness(&self, state: u32) -> u32 {
        const MIDDLE: i64 = 1 << 20;
        let words = &self.states[state];
        let (leaders, sums) = words[3..].split_at(words[2] as usize);
        let joined = leaders.iter().zip(0..).filter(|(leader, at)| *leader != at).count() as i64;
        let burden = sums.iter().zip(self.kind.totals.iter().cycle()).map(|(sum, total)| {
            (*sum).clamp(-MIDDLE, MIDDLE)
                * (i64::from(total.minds_more) - i64::from(total.minds_less))
        });
        (MIDDLE + joined + burden.sum::<i64>()).clamp(0, 2 * MIDDLE) as u32
    }

    fn bytes(&mut self) -> usize {
        self.states.bytes() + self.transitions.bytes()
    }
}
