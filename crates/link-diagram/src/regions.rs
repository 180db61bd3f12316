//! The regions into which a diagram cuts the sphere, and what follows from them.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use crate::{End, Link};

/// So many crossings are tried as the one that was written clockwise.
const MAX_SUSPECTS: usize = 16;

/// For each of some ends, the number of its cycle under a permutation. And the number of cycles.
fn cycles(count: usize, next: impl Fn(End) -> End) -> (Vec<usize>, usize) {
    let (mut numbers, mut found) = (vec![usize::MAX; count], 0);
    for mut end in (0..count as u32).map(End) {
        let number = found;
        found += usize::from(numbers[end.index()] == usize::MAX);
        while numbers[end.index()] == usize::MAX {
            numbers[end.index()] = number;
            end = next(end);
        }
    }
    (numbers, found)
}

impl Link {
    /// Each region as the ends by which one leaves its corners, going round with the region on the left.
    /// Each connected piece of the diagram has its own, and a strand without crossings has none.
    pub fn regions(&self) -> Vec<Vec<End>> {
        let (region_of, _) = self.region_numbers();
        let firsts = (0..region_of.len() as u32).map(End).unique_by(|end| region_of[end.index()]);
        firsts.map(|first| self.round(first).collect()).collect()
    }

    /// For each end, the region on the left of one who leaves by it. And the number of regions.
    fn region_numbers(&self) -> (Vec<usize>, usize) {
        cycles(4 * self.crossings.len(), |end| self.across(end).turned(3))
    }

    /// The ends of one region.
    fn round(&self, first: End) -> impl Iterator<Item = End> {
        std::iter::successors(Some(first), move |&end| {
            Some(self.across(end).turned(3)).filter(|&next| next != first)
        })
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
        let (region_of, regions) = self.region_numbers();
        let count = self.strand_count();
        let mut turns =
            (0..count).map(|strand| i64::from(self.ends(strand).is_none())).collect_vec();
        // Only the strands of a spanning tree of the regions turn. Each region has the end that leads to its parent.
        let (mut tree, mut is_reached, mut done) =
            (Vec::with_capacity(regions), vec![false; regions], 0);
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
                for end in self.round(own) {
                    reach(&mut tree, self.across(end), true);
                }
            }
        }
        let is_entered = |end: End| self.crossings[end.crossing()].is_entered_at(end.place());
        let direction = |end: End| if is_entered(end) { -1 } else { 1 };
        for &(own, _) in tree.iter().rev().filter(|region| region.1) {
            // The way round makes one turn, and a corner at the top or bottom of a crossing is half of one.
            let halves = |end: End| {
                2 * direction(end) * turns[self.strand_at(end)]
                    + i64::from(is_entered(end) == is_entered(end.turned(1)))
            };
            turns[self.strand_at(own)] =
                direction(own) * (1 - self.round(own).map(halves).sum::<i64>() / 2);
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
        let (region_of, _) = self.region_numbers();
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
        cycles(4 * count, next).1 == closing + piece_count
    }
}
