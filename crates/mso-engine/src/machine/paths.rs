//! Direct states for connectedness, acyclicity and reachability: which boundary elements are
//! joined by paths within the part.

use smallvec::SmallVec;

use super::{Merge, Position, Transitions};
use crate::base::{DEAD, Interner};
use crate::compile::PathKind;

type Masks = SmallVec<[u64; 24]>;

/// The mark of a member, or of a source.
const FIRST_MARK: u32 = 0;

pub(super) struct Paths {
    kind: PathKind,
    /// Each is a [`Reach`], with bit i of a mask for position i:
    ///
    /// ```text
    /// | flag | n | row 1 … row n | obligation | obligation | …
    /// ```
    states: Interner<u64>,
    transitions: Transitions,
}

/// A state, unpacked.
#[derive(Default)]
struct Reach {
    /// For connectedness, how many components are finished; for reachability, the positions reached.
    flag: u64,
    /// For each position, those that a path leads to. In the undirected kinds this is its
    /// component, itself included, and empty for a non-member.
    rows: Masks,
    /// For each target not yet reached, the positions that lead to it.
    obligations: Masks,
}

fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(bit)
    })
}

impl Reach {
    fn close(&mut self) {
        for middle in 0..self.rows.len() {
            let onward = self.rows[middle];
            self.rows
                .iter_mut()
                .filter(|row| **row >> middle & 1 == 1)
                .for_each(|row| *row |= onward);
        }
    }

    /// The components, each counted at its first position.
    fn components(&self) -> impl Iterator<Item = u64> + '_ {
        self.rows
            .iter()
            .zip(0..)
            .filter(|(row, position)| row.trailing_zeros() == *position)
            .map(|(&row, _)| row)
    }

    /// Spreads what is reached, and keeps of the rest only what can still matter.
    fn settle_targets(&mut self, kept: u64) {
        let reached =
            bits(self.flag).fold(self.flag, |reached, source| reached | self.rows[source]);
        self.flag = reached;
        self.obligations.retain(|ways| *ways & reached == 0);
        for ways in &mut self.obligations {
            let leading = self.rows.iter().zip(0..).filter(|(row, _)| **row & *ways != 0);
            *ways =
                leading.fold(*ways, |ways, (_, position): (_, u32)| ways | 1 << position) & kept;
        }
        self.obligations.sort_unstable();
        self.obligations.dedup();
        let all = self.obligations.clone();
        self.obligations
            .retain(|ways| !all.iter().any(|other| other != ways && other & !*ways == 0));
        for (position, row) in self.rows.iter_mut().enumerate() {
            *row &= !(reached | 1 << position);
        }
    }
}

impl Paths {
    pub(super) fn new(kind: PathKind) -> Self {
        Paths { kind, states: Interner::default(), transitions: Transitions::default() }
    }

    /// The state of a part with these steps and (mark, position) pairs.
    pub(super) fn leaf(
        &mut self,
        positions: usize,
        steps: &[[u32; 2]],
        marks: &[(u32, u32)],
    ) -> u32 {
        let mut reach = Reach { rows: Masks::from_elem(0, positions), ..Reach::default() };
        let undirected = matches!(self.kind, PathKind::Connected | PathKind::Forest);
        if self.kind == PathKind::Forest {
            reach
                .rows
                .iter_mut()
                .zip(0..)
                .for_each(|(row, position): (_, u32)| *row = 1 << position);
        }
        for &[from, to] in steps {
            reach.rows[from as usize] |= 1 << to;
            reach.rows[to as usize] |= u64::from(undirected) << from;
        }
        for &(mark, position) in marks {
            match (undirected, mark) {
                (true, _) => reach.rows[position as usize] |= 1 << position,
                (false, FIRST_MARK) => reach.flag |= 1 << position,
                (false, _) => reach.obligations.push(1 << position),
            }
        }
        let unchanged =
            (0..positions as u8).map(|at| Position { left: None, right: None, kept: Some(at) });
        self.finish(
            reach,
            positions.wrapping_sub(steps.len()),
            &Merge { number: 0, positions: unchanged.collect() },
        )
    }

    #[inline]
    pub(super) fn merge(&mut self, merge: &Merge, left: u32, right: u32) -> u32 {
        if let Some(known) = self.transitions.get(merge, left, right) {
            return known;
        }
        let state = self.unite(merge, left, right);
        self.transitions.insert(merge, left, right, state);
        state
    }

    fn unite(&mut self, merge: &Merge, left: u32, right: u32) -> u32 {
        let mut union =
            Reach { rows: Masks::from_elem(0, merge.positions.len()), ..Reach::default() };
        // Each step of a forest joins two components, so the counts tell whether one did not.
        let mut forest_components = merge.positions.len();
        for (state, is_left) in [(left, true), (right, false)] {
            let side = |position: &Position| if is_left { position.left } else { position.right };
            let places: SmallVec<[usize; 24]> = (0..merge.positions.len())
                .filter(|&index| side(&merge.positions[index]).is_some())
                .collect();
            let spread = |mask: u64| bits(mask).map(|bit| 1 << places[bit]).sum::<u64>();
            let words = &self.states[state];
            debug_assert_eq!(words[1] as usize, places.len());
            let (rows, obligations) = words[2..].split_at(words[1] as usize);
            union.flag = if self.kind == PathKind::Connected {
                union.flag + words[0]
            } else {
                union.flag | spread(words[0])
            };
            for (position, &row) in rows.iter().enumerate() {
                union.rows[places[position]] |= spread(row);
                forest_components = forest_components
                    .wrapping_sub(usize::from(row.trailing_zeros() as usize != position));
            }
            union.obligations.extend(obligations.iter().map(|&ways| spread(ways)));
        }
        self.finish(union, forest_components, merge)
    }

    fn finish(&mut self, mut reach: Reach, forest_components: usize, merge: &Merge) -> u32 {
        reach.close();
        let kept = merge.spread(u64::MAX, |position| position.kept);
        let is_dead = match self.kind {
            PathKind::Acyclic => {
                reach.rows.iter().enumerate().any(|(position, row)| row >> position & 1 == 1)
            }
            PathKind::Forest => reach.components().count() != forest_components,
            PathKind::Connected => {
                let before = reach.flag;
                reach.flag +=
                    reach.components().filter(|component| component & kept == 0).count() as u64;
                reach.flag > 0 && before + reach.components().count() as u64 > 1
            }
            PathKind::Reachable => {
                reach.settle_targets(kept);
                reach.flag = merge.gather(reach.flag);
                reach.obligations.contains(&0)
            }
        };
        if is_dead {
            return DEAD;
        }
        let mut words = Masks::from_slice(&[reach.flag, u64::from(kept.count_ones())]);
        let gather = |mask: u64| {
            bits(mask & kept).map(|bit| 1 << merge.positions[bit].kept.unwrap_or(0)).sum::<u64>()
        };
        words.extend(bits(kept).map(|position| gather(reach.rows[position])));
        words.extend(reach.obligations.iter().map(|&ways| gather(ways)));
        self.states.intern(&words)
    }

    pub(super) fn is_ordered(&self) -> bool {
        matches!(self.kind, PathKind::Acyclic | PathKind::Forest)
    }

    /// Fewer paths leave more room before a cycle closes.
    pub(super) fn dominates(&self, better: u32, worse: u32) -> bool {
        self.is_ordered()
            && self.states[better]
                .iter()
                .zip(&self.states[worse])
                .all(|(better, worse)| better & !worse == 0)
    }

    pub(super) fn path_count(&self, state: u32) -> u32 {
        self.states[state].iter().map(|row| row.count_ones()).sum()
    }

    pub(super) fn bytes(&self) -> usize {
        self.states.bytes() + self.transitions.bytes()
    }
}
