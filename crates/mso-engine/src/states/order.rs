//! Acyclicity and strong connectivity. Their state is which boundary elements reach which, and it is
//! written out in the key: each element's column has a bit for each position that it reaches.
//!
//! For strong connectivity a member reaches itself, and one more bit says that a finished component
//! is left behind. Nothing else need be kept of a forgotten member, as long as it reaches the boundary
//! and is reached from there.

use smallvec::SmallVec;

use super::columns::{JoinColumns, Place};
use super::compose::composing;
use super::kind::{Dominance, Growth, Kind, LeafRow, Merging, StateInRows, Summaries};
use super::scene::Scene;
use crate::base::{Budget, Result};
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

impl Kind for Order {
    fn description(&self) -> &'static str {
        "direct states: reachability on the boundary"
    }

    fn growth(&self, _: bool) -> Growth {
        Growth { boundary: ORDER_BOUNDARY_BITS, ..Growth::default() }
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
        for middle in 0..rows.len() {
            let onward = rows[middle];
            rows.iter_mut().filter(|row| **row >> middle & 1 == 1).for_each(|row| *row |= onward);
        }
        row.place.boundary.iter().zip(&rows).for_each(|(column, &own)| column.put(row.key, own));
        Ok(*self == Order::Strong || rows.iter().enumerate().all(|(at, row)| row >> at & 1 == 0))
    }

    fn merging(&self, columns: JoinColumns) -> Merging {
        Merging::Batches(composing(*self == Order::Strong, &columns))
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
