//! Connectedness and forests. Their state is a partition of the boundary, which is written out in
//! the key, so [gluing] two states is arithmetic and needs no memory.
//!
//! Each boundary element has a column, its *lane*. That holds 0 for a non-member, and otherwise the
//! position of the first element of its block, counted from 1. A lane of all ones is *sealed*: the
//! element is a member that can take no more links, so it has left its block. Up to
//! [`NARROW_LANES`] lanes of four bits are worked on as one word:
//!
//! ```text
//! position   5   4   3   2   1   0
//! lane     | 2 | 5 | F | 0 | 2 | 1 |     the blocks {0}, {1, 5} and {4}; 3 is sealed
//! ```
//!
//! Connectedness has one more bit, for whether a component is finished. In a forest every element
//! is a member, and one that can take no more links is just a block of its own.

mod gluing;
mod labels;
mod represent;

use smallvec::SmallVec;

use crate::base::{Budget, Result};
use crate::states::columns::{JoinColumns, Place};
use crate::states::kind::{
    Dominance, Growth, Kind, LeafRow, Merging, Representable, StateInRows, Summaries,
};
use crate::states::scene::Scene;
use crate::strategy::LANE_BITS;
use gluing::Gluing;
use labels::{Blocks, Labels, NARROW_LANES};

/// Links have no direction here. The first mark makes an element a member.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Partition {
    /// The members form at most one component.
    Connected,
    /// The links form no cycle.
    Forest,
}

impl Kind for Partition {
    fn description(&self) -> &'static str {
        "direct states: partitions of the boundary"
    }

    fn growth(&self, has_company: bool) -> Growth {
        Growth { boundary: LANE_BITS[usize::from(has_company)], ..Growth::default() }
    }

    fn bits(&self) -> u8 {
        u8::from(*self == Partition::Connected)
    }

    fn boundary_bits(&self, elements: usize) -> u8 {
        if elements <= NARROW_LANES { 4 } else { 7 }
    }

    fn start(&self, scene: &Scene, row: LeafRow) -> Result<bool> {
        let is_forest = *self == Partition::Forest;
        let mut blocks = Blocks(SmallVec::from_elem(0, scene.elements));
        let everyone = 0..if is_forest { scene.elements as u32 } else { 0 };
        for member in scene.marks[0].iter().copied().chain(everyone) {
            blocks.link(member as usize, member as usize);
        }
        let cycles =
            scene.links.iter().filter(|&&[a, b]| !blocks.link(a as usize, b as usize)).count();
        row.place
            .boundary
            .iter()
            .zip(blocks.0)
            .for_each(|(lane, label)| lane.put(row.key, label.into()));
        Ok(cycles == 0 || !is_forest)
    }

    fn merging(&self, columns: JoinColumns) -> Merging {
        Merging::Batches(Box::new(Gluing::new(*self == Partition::Forest, columns)))
    }

    fn dominance(&self, place: &Place, _: &Budget) -> Option<Dominance> {
        let dominance = Dominance { is_essential: *self == Partition::Forest, rank_bits: 0 };
        (2..=NARROW_LANES).contains(&place.boundary.len()).then_some(dominance)
    }

    /// Connectedness likes coarse partitions. A forest likes fine ones, which have more leaders.
    fn summarise(&self, state: &StateInRows, rows: &mut Summaries) {
        for (key, summary) in rows.iter_mut() {
            let labels = Labels(state.place.get_boundary(key));
            state.place.set_boundary(key, labels.without_blocks());
            let marks = match self {
                Partition::Connected => labels.members() & !labels.leaders(),
                Partition::Forest => labels.leaders(),
            };
            summary.marks |= marks;
            summary.weakness -= marks.count_ones();
        }
    }

    fn dominates(&self, state: &StateInRows, keys: [&[u64]; 2]) -> bool {
        let [better, worse] = keys.map(|key| Labels(state.place.get_boundary(key)));
        if *self == Partition::Forest { better.refines(worse) } else { worse.refines(better) }
    }

    fn representable(&self) -> Option<&dyn Representable> {
        Some(self)
    }
}

impl Representable for Partition {
    fn take(&self, place: &Place, key: &mut [u64]) -> u64 {
        let labels = Labels(place.get_boundary(key));
        let shared = match self {
            Partition::Connected => labels.without_blocks(),
            Partition::Forest => labels.leaders().count_ones().into(),
        };
        place.set_boundary(key, shared);
        labels.0
    }

    fn representatives(&self, states: &[u64], budget: &Budget) -> Result<Option<Vec<bool>>> {
        represent::representatives(states, budget)
    }
}
