//! Direct states for reachability: which boundary elements are joined by directed
//! paths within the part.

use smallvec::SmallVec;

use super::kind::{Growth, Kind};
use super::machine::{Machine, Memory, Merge, Position, Transitions};
use super::scene::Scene;
use crate::base::{Budget, DEAD, Interner, Result, members};
use crate::strategy::{NEW_TRANSITION_ROWS, PATH_BOUNDARY_BITS};

type PositionSets = SmallVec<[u64; 24]>;

/// A path leads from an element with the first mark to each that has the second.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Paths;

impl Kind for Paths {
    fn description(&self) -> &'static str {
        "direct states: reachability on the boundary"
    }

    fn growth(&self, _: bool) -> Growth {
        Growth { own: 1.0, boundary: PATH_BOUNDARY_BITS, ..Growth::default() }
    }

    fn memory(&self) -> Option<Memory> {
        Some(Memory::new(PathMachine::default()))
    }
}

#[derive(Default)]
struct PathMachine {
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
    /// The positions reached.
    reached: u64,
    /// For each position, those that a path leads to.
    rows: PositionSets,
    /// For each target not yet reached, the positions that lead to it.
    obligations: PositionSets,
}

fn bits(mask: u64) -> impl Iterator<Item = usize> {
    members(mask).map(|bit| bit as usize)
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

impl Machine for PathMachine {
    fn start(&mut self, scene: &Scene, _: &Budget) -> Result<u32> {
        let [sources, targets] = scene.marks.map(|marked| marked.iter().map(|at| 1 << at));
        let mut reach = Reach {
            reached: sources.fold(0, |all, source| all | source),
            rows: PositionSets::from_elem(0, scene.elements),
            obligations: targets.collect(),
        };
        scene.links.iter().for_each(|&[from, to]| reach.rows[from as usize] |= 1 << to);
        let unchanged = (0..scene.elements as u8).map(|at| Position {
            left: None,
            right: None,
            kept: Some(at),
        });
        Ok(self.finish(reach, &Merge { number: 0, positions: unchanged.collect() }))
    }

    fn merge(&mut self, merge: &Merge, [left, right]: [u32; 2], budget: &Budget) -> Result<u32> {
        Ok(self.transitions.get(merge, left, right).unwrap_or_else(|| {
            budget.note_rows(NEW_TRANSITION_ROWS);
            let state = self.unite(merge, left, right);
            self.transitions.insert(merge, left, right, state);
            state
        }))
    }

    fn bytes(&mut self) -> usize {
        self.states.bytes() + self.transitions.bytes()
    }
}

impl PathMachine {
    fn unite(&mut self, merge: &Merge, left: u32, right: u32) -> u32 {
        let mut union =
            Reach { rows: PositionSets::from_elem(0, merge.positions.len()), ..Reach::default() };
        for (state, is_left) in [(left, true), (right, false)] {
            let places: SmallVec<[usize; 24]> = merge.places(is_left).collect();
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
        reach.settle_targets(kept);
        reach.reached = merge.gather(reach.reached);
        if reach.obligations.contains(&0) {
            return DEAD;
        }
        let mut words = PositionSets::from_slice(&[reach.reached, u64::from(kept.count_ones())]);
        let gather = |mask: u64| {
            bits(mask & kept).map(|bit| 1 << merge.positions[bit].kept.unwrap_or(0)).sum::<u64>()
        };
        words.extend(bits(kept).map(|position| gather(reach.rows[position])));
        words.extend(reach.obligations.iter().map(|&ways| gather(ways)));
        self.states.intern(&words)
    }
}
