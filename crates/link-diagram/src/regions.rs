//! The regions into which a diagram cuts the sphere, and what follows from them.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use crate::{End, Link};

/// So many crossings are tried as the one that was written clockwise.
const MAX_SUSPECTS: usize = 16;

/// The cycles of a permutation of some ends.
fn cycles(count: usize, next: impl Fn(End) -> End) -> Vec<Vec<End>> {
    let mut is_seen = vec![false; count];
    let cycle = |first| {
        let along = std::iter::successors(Some(End(first)), |&end| Some(next(end)));
        along.take_while(|end| !std::mem::replace(&mut is_seen[end.index()], true)).collect_vec()
    };
    (0..count as u32).map(cycle).filter(|own| !own.is_empty()).collect()
}

/// For each end, the number of the cycle that has it.
fn numbered(cycles: &[Vec<End>]) -> Vec<usize> {
    let mut numbers = vec![0; cycles.iter().map(Vec::len).sum()];
    for (number, cycle) in cycles.iter().enumerate() {
        cycle.iter().for_each(|end| numbers[end.index()] = number);
    }
    numbers
}

impl Link {
    /// Each region as the ends by which one leaves its corners, going round with the region on the left.
    /// Each connected piece of the diagram has its own, and a strand without crossings has none.
    pub fn regions(&self) -> Vec<Vec<End>> {
        cycles(4 * self.crossings.len(), |end| self.across(end).turned(3))
    }

    /// For each strand, the least strand of its connected piece of the diagram. Near-linear time.
    pub fn pieces(&self) -> Vec<usize> {
        let mut pieces = UnionFind::new(self.strand_count());
        for strands in self.crossings.iter().map(|crossing| crossing.strands()) {
            strands[1..].iter().for_each(|&other| _ = pieces.union(strands[0], other));
        }
        let mut least = vec![None; self.strand_count()];
        (0..least.len())
            .map(|strand| *least[pieces.find_mut(strand)].get_or_insert(strand))
            .collect()
    }

    /// The full turns that each strand makes anticlockwise, in a drawing where the link runs upwards at
    /// every crossing. The outside of that drawing is on the right of the strand `outermost`, and of the
    /// least strand of each other piece. Linear time.
    ///
    /// # Panics
    /// If there is no such strand.
    pub fn turns(&self, outermost: usize) -> Vec<i64> {
        let regions = self.regions();
        let region_of = numbered(&regions);
        let count = self.strand_count();
        let mut turns =
            (0..count).map(|strand| i64::from(self.ends(strand).is_none())).collect_vec();
        // Only the strands of a spanning tree of the regions turn. Each region has the end that leads to its parent.
        let (mut tree, mut is_reached, mut done) = (Vec::new(), vec![false; regions.len()], 0);
        for [_, finish] in
            [outermost].into_iter().chain(0..count).filter_map(|strand| self.ends(strand))
        {
            let mut reach = |tree: &mut Vec<_>, end: End, has_parent: bool| {
                if !std::mem::replace(&mut is_reached[region_of[end.index()]], true) {
                    tree.push((end, has_parent));
                }
            };
            reach(&mut tree, finish, false);
            while let Some(&(own, _)) = tree.get(done) {
                done += 1;
                for &end in &regions[region_of[own.index()]] {
                    reach(&mut tree, self.across(end), true);
                }
            }
        }
        let is_entered = |end: End| self.crossings[end.crossing()].is_entered_at(end.place());
        let direction = |end: End| if is_entered(end) { -1 } else { 1 };
        for &(own, _) in tree.iter().rev().filter(|region| region.1) {
            // The way round makes one turn, and a corner at the top or bottom of a crossing is half of one.
            let ends = &regions[region_of[own.index()]];
            let cusps =
                ends.iter().filter(|&&end| is_entered(end) == is_entered(end.turned(1))).count();
            let others: i64 =
                ends.iter().map(|&end| direction(end) * turns[self.strand_at(end)]).sum();
            turns[self.strand_at(own)] = direction(own) * (1 - cusps as i64 / 2 - others);
        }
        turns
    }

    /// A crossing to blame, unless the diagram is planar. That is one whose reflection would mend the
    /// diagram, or else the first that cannot be drawn together with those before it.
    pub(crate) fn crossing_off_the_plane(&self) -> Option<usize> {
        let count = self.crossings.len();
        if self.is_planar(count, None) {
            return None;
        }
        // Reflecting a crossing makes one region of each two opposite corners.
        let region_of = numbered(&self.regions());
        let suspects = region_of.chunks(4).positions(|own| own[0] == own[2] && own[1] == own[3]);
        let mended = suspects.take(MAX_SUSPECTS).find(|&own| self.is_planar(count, Some(own)));
        mended.or_else(|| {
            Some((1..count).collect_vec().partition_point(|&first| self.is_planar(first, None)))
        })
    }

    /// Euler's formula for the first so many crossings, where strands to the others are cut short.
    fn is_planar(&self, count: usize, reflected: Option<usize>) -> bool {
        let across = |end: End| {
            Some(self.across(end)).filter(|other| other.crossing() < count).unwrap_or(end)
        };
        let next = |end: End| {
            let other = across(end);
            other.turned(if Some(other.crossing()) == reflected { 1 } else { 3 })
        };
        let mut pieces = UnionFind::new(count);
        let strands = (0..4 * count as u32).map(End).filter(|&end| end < across(end));
        let closing =
            strands.filter(|&end| !pieces.union(end.crossing(), across(end).crossing())).count();
        let piece_count = (0..count).filter(|&own| pieces.find_mut(own) == own).count();
        cycles(4 * count, next).len() == closing + piece_count
    }
}
