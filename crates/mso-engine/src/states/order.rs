//! Acyclicity and strong connectivity. Their state is which boundary elements reach which, and it is
//! written out in the key: each element's column has a bit for each position that it reaches.
//!
//! For strong connectivity a member reaches itself, and one more bit says that a finished component
//! is left behind. Nothing else need be kept of a forgotten member, as long as it reaches the boundary
//! and is reached from there.

use smallvec::SmallVec;

use super::columns::{JoinColumns, Place};
use super::kind::{Dominance, Growth, Kind, LeafRow, Merging, StateInRows, Summaries};
use super::machine::{BatchToMerge, Merger};
use super::scene::Scene;
use crate::base::{Budget, Field, Result};
use crate::strategy::ORDER_BOUNDARY_BITS;

/// A column has at least this many bits, and a leaf at most this many boundary elements.
pub(crate) const LEAF_ELEMENTS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Order {
    /// The links form no directed cycle.
    Acyclic,
    /// Every member reaches every other. The first mark or a link makes an element a member.
    Strong,
}

/// Adds the paths through one position.
#[inline(always)]
fn pass_through(rows: &mut [u64], middle: usize) {
    let onward = rows[middle];
    rows.iter_mut().for_each(|row| *row |= onward & (*row >> middle & 1).wrapping_neg());
}

/// The positions that reach themselves.
#[inline(always)]
fn diagonal(rows: &[u64]) -> u64 {
    rows.iter().zip(0..).fold(0, |all, (row, position): (_, u32)| all | row & 1 << position)
}

impl Kind for Order {
    fn description(&self) -> &'static str {
        "direct states: reachability on the boundary"
    }

    fn growth(&self, _: bool) -> Growth {
        Growth { boundary: ORDER_BOUNDARY_BITS, is_guess: true, ..Growth::default() }
    }

    fn bits(&self) -> u8 {
        u8::from(*self == Order::Strong)
    }

    fn boundary_bits(&self, elements: usize) -> u8 {
        elements.clamp(LEAF_ELEMENTS, 64) as u8
    }

    fn start(&self, scene: &Scene, row: LeafRow) -> Result<bool> {
        let mut rows = SmallVec::<[u64; LEAF_ELEMENTS]>::from_elem(0, scene.elements);
        scene.links.iter().for_each(|&[from, to]| rows[from as usize] |= 1 << to);
        let members = scene.marks[0]
            .iter()
            .chain(scene.links.as_flattened())
            .filter(|_| *self == Order::Strong);
        members.for_each(|&member| rows[member as usize] |= 1 << member);
        (0..rows.len()).for_each(|middle| pass_through(&mut rows, middle));
        row.place.boundary.iter().zip(&rows).for_each(|(column, &own)| column.put(row.key, own));
        Ok(*self == Order::Strong || diagonal(&rows) == 0)
    }

    fn merging(&self, columns: JoinColumns) -> Merging {
        let side = |side: usize| {
            let present = columns
                .boundary
                .iter()
                .enumerate()
                .filter_map(|(at, fields)| Some((at, fields[side]?)));
            Side::new(present.collect())
        };
        let is_shared = |&at: &usize| columns.boundary[at][..2].iter().all(Option::is_some);
        Merging::Batches(Box::new(Composing {
            order: *self,
            count: columns.boundary.len(),
            shared: (0..columns.boundary.len()).filter(is_shared).collect(),
            sides: [0, 1, 2].map(side),
            finished: columns.own.map(Option::unwrap_or_default),
        }))
    }

    fn dominance(&self, place: &Place, _: &Budget) -> Option<Dominance> {
        (place.boundary.len() > 1).then_some(Dominance { is_essential: true, rank_bits: 0 })
    }

    /// Fewer paths leave more room before a cycle closes. Strong connectivity likes more.
    fn summarise(&self, state: &StateInRows, rows: &mut Summaries) {
        for (key, summary) in rows.iter_mut() {
            let mut paths = 0;
            for (column, position) in state.place.boundary.iter().zip(0_u32..) {
                let row = column.get(key);
                column.set(key, row & 1 << position);
                paths |= row.rotate_left(8 * position);
                summary.weakness = summary.weakness.wrapping_add_signed(
                    row.count_ones() as i32 * if *self == Order::Strong { -1 } else { 1 },
                );
            }
            summary.marks |= if *self == Order::Strong { paths } else { !paths };
        }
    }

    fn dominates(&self, state: &StateInRows, mut keys: [&[u64]; 2]) -> bool {
        if *self == Order::Strong {
            keys.reverse();
        }
        state.place.boundary.iter().all(|column| column.get(keys[0]) & !column.get(keys[1]) == 0)
    }
}

/// The boundary of one of a join's three tables, among the elements of both its sides.
struct Side {
    columns: Vec<(usize, Field)>,
    /// Runs of its own positions, each with how far up they are among all.
    runs: SmallVec<[(u64, u32); 4]>,
    /// Its positions among all.
    mask: u64,
}

impl Side {
    fn new(columns: Vec<(usize, Field)>) -> Self {
        let (mut runs, mut mask) = (SmallVec::<[(u64, u32); 4]>::new(), 0);
        // A longer boundary is refused before anything is joined.
        for (&(at, _), own) in columns.iter().zip(0..).filter(|each| each.0.0 < 64) {
            mask |= 1 << at;
            match runs.last_mut() {
                Some((run, shift)) if *shift == at as u32 - own => *run |= 1 << own,
                _ => runs.push((1 << own, at as u32 - own)),
            }
        }
        Side { columns, runs, mask }
    }

    #[inline(always)]
    fn read(&self, key: &[u64], rows: &mut [u64]) {
        for &(at, column) in &self.columns {
            let own = column.get(key);
            rows[at] |= self.runs.iter().fold(0, |row, &(run, shift)| row | (own & run) << shift);
        }
    }

    #[inline(always)]
    fn write(&self, rows: &[u64], key: &mut [u64]) {
        for &(at, column) in &self.columns {
            column.put(
                key,
                self.runs.iter().fold(0, |own, &(run, shift)| own | rows[at] >> shift & run),
            );
        }
    }
}

struct Composing {
    order: Order,
    count: usize,
    /// Each side has all its own paths, so a new one changes sides at one of these.
    shared: Vec<usize>,
    sides: [Side; 3],
    finished: [Field; 3],
}

impl Composing {
    /// Whether a component is finished afterwards, unless the members can never all reach each other.
    #[inline(always)]
    fn finishes(&self, rows: &[u64], finished_before: u64) -> Option<u64> {
        let (members, kept) = (diagonal(rows), self.sides[2].mask);
        if finished_before + u64::from(members != 0) > 1 {
            return None;
        }
        let own = || rows.iter().zip(0..).filter(|&(_, at): &(_, u32)| members >> at & 1 == 1);
        if members & kept == 0 {
            return own()
                .all(|(&row, _)| row == members)
                .then_some(finished_before | u64::from(members != 0));
        }
        let reached =
            own().filter(|each| kept >> each.1 & 1 == 1).fold(0, |all, each| all | each.0);
        (reached == members && own().all(|each| each.0 & kept != 0)).then_some(0)
    }
}

impl Merger for Composing {
    fn merge(&self, BatchToMerge { batch, tables, words, budget, .. }: BatchToMerge) -> Result<()> {
        budget.note_rows(batch.pairs.len() * self.count / 3);
        let (rows, mut kept) = (&mut [0; 64][..self.count], 0);
        for at in 0..batch.pairs.len() {
            let keys = [0, 1].map(|side| tables[side].key(batch.pairs[at][side] as usize));
            rows.fill(0);
            (0..2).for_each(|side| self.sides[side].read(keys[side], rows));
            self.shared.iter().for_each(|&middle| pass_through(rows, middle));
            let finished = match self.order {
                Order::Acyclic => (diagonal(rows) == 0).then_some(0),
                Order::Strong => self
                    .finishes(rows, self.finished[0].get(keys[0]) + self.finished[1].get(keys[1])),
            };
            let Some(finished) = finished else { continue };
            batch.move_back(at, kept, words);
            let key = &mut batch.keys[kept * words..][..words];
            self.sides[2].write(rows, key);
            self.finished[2].set(key, finished);
            kept += 1;
        }
        batch.truncate(kept, words);
        Ok(())
    }
}
