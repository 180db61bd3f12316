//! Direct states for acyclicity and reachability: which boundary elements are joined by directed
//! paths within the part.

use smallvec::SmallVec;

use super::{Merge, Position, Transitions};
use crate::base::{DEAD, Interner};
use crate::compile::PathKind;

type Masks = SmallVec<[u64; 24]>;

/// The mark of a source.
const SOURCE: u32 = 0;

pub(super) struct Paths {
    kind: PathKind,
    /// Each is a [`Reach`], with bit i of a mask for position i:
    ///
    /// ```text
    /// | reached | n | row 1 … row n | obligation | obligation | …
    /// ```
    states: Interner<u64>,
    transitions: Transitions,
}

/// A state, unpacked.
#[derive(Default)]
struct Reach {
    /// For reachability, the positions reached.
    reached: u64,
    /// For each position, those that a path leads to.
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

    /// Spreads what is reached, and keeps of the rest only what can still matter.
    fn settle_targets(&mut self, kept: u64) {
        let reached =
            bits(self.reached).fold(self.reached, |reached, source| reached | self.rows[source]);
        self.reached = reached;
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
        steps.iter().for_each(|&[from, to]| reach.rows[from as usize] |= 1 << to);
        for &(mark, position) in marks {
            match mark {
                SOURCE => reach.reached |= 1 << position,
                _ => reach.obligations.push(1 << position),
            }
        }
        let unchanged =
            (0..positions as u8).map(|at| Position { left: None, right: None, kept: Some(at) });
        self.finish(reach, &Merge { number: 0, positions: unchanged.collect() })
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
        for (state, is_left) in [(left, true), (right, false)] {
            let side = |position: &Position| if is_left { position.left } else { position.right };
            let places: SmallVec<[usize; 24]> = (0..merge.positions.len())
                .filter(|&index| side(&merge.positions[index]).is_some())
                .collect();
            let spread = |mask: u64| bits(mask).map(|bit| 1 << places[bit]).sum::<u64>();
            let words = &self.states[state];
            debug_assert_eq!(words[1] as usize, places.len());
            let (rows, obligations) = words[2..].split_at(words[1] as usize);
            union.reached |= spread(words[0]);
            for (position, &row) in rows.iter().enumerate() {
                union.rows[places[position]] |= spread(row);
            }
            union.obligations.extend(obligations.iter().map(|&ways| spread(ways)));
        }
        self.finish(union, merge)
    }

    fn finish(&mut self, mut reach: Reach, merge: &Merge) -> u32 {
        reach.close();
        let kept = merge.spread(u64::MAX, |position| position.kept);
        let is_dead = match self.kind {
            PathKind::Acyclic => {
                reach.rows.iter().enumerate().any(|(position, row)| row >> position & 1 == 1)
            }
            _ => {
                reach.settle_targets(kept);
                reach.reached = merge.gather(reach.reached);
                reach.obligations.contains(&0)
            }
        };
        if is_dead {
            return DEAD;
        }
        let mut words = Masks::from_slice(&[reach.reached, u64::from(kept.count_ones())]);
        let gather = |mask: u64| {
            bits(mask & kept).map(|bit| 1 << merge.positions[bit].kept.unwrap_or(0)).sum::<u64>()
        };
        words.extend(bits(kept).map(|position| gather(reach.rows[position])));
        words.extend(reach.obligations.iter().map(|&ways| gather(ways)));
        self.states.intern(&words)
    }

    pub(super) fn is_ordered(&self) -> bool {
        self.kind == PathKind::Acyclic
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
