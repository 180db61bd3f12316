//! A matching under construction, and the ways to build or rebuild one of its levels.

use itertools::Itertools;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use tri_mso::Face;

use super::cells::Cells;
use super::peeling::{Order, Peeling};
use super::random::Random;

const UNMATCHED: u32 = u32::MAX;

/// The faces of a level that are peeled. Taking away the upper ones is collapsing. Taking the lower
/// ones builds the space up, and those given up are then *generators*.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Lower,
    Upper,
}

/// For each face of each dimension, its partner above and its partner below.
#[derive(Clone)]
pub(super) struct Pairing {
    above: Vec<Vec<u32>>,
    below: Vec<Vec<u32>>,
}

fn are_matched(partners: &[u32]) -> impl Iterator<Item = bool> {
    partners.iter().map(|&partner| partner != UNMATCHED)
}

impl Pairing {
    pub(super) fn empty(cells: &Cells) -> Self {
        let none = cells.counts.iter().map(|&count| vec![UNMATCHED; count]).collect_vec();
        Pairing { above: none.clone(), below: none }
    }

    /// Fills the levels greedily: the highest first by collapsing, or else the lowest first.
    pub(super) fn greedy(cells: &Cells, side: Side, order: Order, random: &mut Random) -> Self {
        let (mut pairing, count) = (Pairing::empty(cells), cells.levels.len());
        for step in 0..if cells.middle.is_empty() { 0 } else { count } {
            let level = if side == Side::Upper { count - 1 - step } else { step };
            pairing.fill(cells, level, side, order, random);
        }
        pairing.span_forests(cells, random);
        pairing
    }

    /// Where level 1 is the only middle one: matches each edge that `generators` yield with the
    /// triangle that yields it.
    pub(super) fn generated_by(cells: &Cells, generators: &[u32], random: &mut Random) -> Self {
        let mut pairing = Pairing::empty(cells);
        let mut peeling = pairing.peeling(cells, 1, Side::Lower);
        peeling.give_up(generators, Order::Oldest, random);
        pairing.adopt(1, Side::Lower, &peeling);
        pairing.span_forests(cells, random);
        pairing
    }

    pub(super) fn above(&self, dimension: usize, face: u32) -> Option<u32> {
        Some(self.above[dimension][face as usize]).filter(|&partner| partner != UNMATCHED)
    }

    pub(super) fn below(&self, dimension: usize, face: u32) -> Option<u32> {
        Some(self.below[dimension][face as usize]).filter(|&partner| partner != UNMATCHED)
    }

    pub(super) fn is_critical(&self, dimension: usize, face: u32) -> bool {
        self.above(dimension, face).or(self.below(dimension, face)).is_none()
    }

    pub(super) fn critical(&self, dimension: usize) -> Vec<u32> {
        let faces = 0..self.above[dimension].len() as u32;
        faces.filter(|&face| self.is_critical(dimension, face)).collect()
    }

    /// The number of pairs in a level.
    pub(super) fn size(&self, level: usize) -> usize {
        are_matched(&self.above[level]).filter(|&is| is).count()
    }

    pub(super) fn critical_count(&self) -> usize {
        let pairs: usize = (0..self.above.len()).map(|level| self.size(level)).sum();
        self.above.iter().map(Vec::len).sum::<usize>() - 2 * pairs
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = (Face, Face)> {
        self.above.iter().enumerate().flat_map(|(k, partners)| {
            let matched = partners.iter().enumerate().filter(|pair| *pair.1 != UNMATCHED);
            matched
                .map(move |(lower, &upper)| (Face::new(k, lower), Face::new(k + 1, upper as usize)))
        })
    }

    /// The (lower, upper) pairs of a level, each after those of the upper face's other facets.
    pub(super) fn in_order(&self, cells: &Cells, level: usize) -> Vec<(u32, u32)> {
        let [is_gone, is_barred] = [&self.above[level], &self.below[level + 1]]
            .map(|partners| are_matched(partners).map(|is| !is));
        let mut peeling = Peeling::new(&cells.levels[level].cofaces, is_gone, is_barred);
        peeling.give_up(&[], Order::Oldest, &mut Random::seed_from_u64(0));
        peeling.pairs().collect()
    }

    pub(super) fn pair(&mut self, level: usize, lower: u32, upper: u32) {
        self.above[level][lower as usize] = upper;
        self.below[level + 1][upper as usize] = lower;
    }

    pub(super) fn unpair(&mut self, level: usize, lower: u32) {
        if let Some(upper) = self.above(level, lower) {
            self.above[level][lower as usize] = UNMATCHED;
            self.below[level + 1][upper as usize] = UNMATCHED;
        }
    }

    fn clear(&mut self, level: usize) {
        self.above[level].fill(UNMATCHED);
        self.below[level + 1].fill(UNMATCHED);
    }

    /// Frees the faces of the forests next to a middle level. Whatever that level then takes, it
    /// leaves enough to span them again.
    pub(super) fn clear_forests_beside(&mut self, cells: &Cells, level: usize) {
        [level - 1, level + 1]
            .into_iter()
            .filter(|&k| cells.is_forest(k))
            .for_each(|k| self.clear(k));
    }

    /// Collapsing would not do for the lowest level: the edge that it gives up may be a bridge.
    pub(super) fn span_forests(&mut self, cells: &Cells, random: &mut Random) {
        let Some(top) = cells.levels.len().checked_sub(1) else { return };
        self.clear(0);
        if top > 0 && cells.is_forest(top) {
            self.fill(cells, top, Side::Upper, Order::Any, random);
        }
        self.fill(cells, 0, Side::Lower, Order::Any, random);
    }

    /// Makes a level anew, giving up a random face whenever none is free.
    fn fill(&mut self, cells: &Cells, level: usize, side: Side, order: Order, random: &mut Random) {
        self.clear(level);
        let mut targets = self.critical(level + usize::from(side == Side::Upper));
        targets.shuffle(random);
        let mut peeling = self.peeling(cells, level, side);
        peeling.give_up(&[], order, random);
        targets.chunks(1).for_each(|target| peeling.give_up(target, order, random));
        self.adopt(level, side, &peeling);
    }

    /// Makes a middle level anew from the faces that it leaves over on one side. Giving those up
    /// suffices, so the level never shrinks, while the faces left over on the other side change.
    /// With `cancels`, it grows if any one critical face can be spared. Forests are left to be spanned.
    pub(super) fn rebuild(
        &mut self,
        cells: &Cells,
        (level, side): (usize, Side),
        order: Order,
        cancels: bool,
        random: &mut Random,
    ) {
        let (dimension, beside) =
            if side == Side::Upper { (level + 1, level + 1) } else { (level, level - 1) };
        if cells.is_forest(beside) {
            self.fill(cells, beside, side, Order::Any, random);
        }
        let mut critical = self.critical(dimension);
        critical.shuffle(random);
        let partners = if side == Side::Upper { &self.above } else { &self.below };
        let forest = match cells.is_forest(beside) {
            true => {
                are_matched(&partners[dimension]).positions(|is| is).map(|x| x as u32).collect()
            }
            false => Vec::new(),
        };
        self.clear_forests_beside(cells, level);
        self.clear(level);
        let mut peeling = self.peeling(cells, level, side);
        peeling.give_up(&forest, order, random);
        if cancels && let Some(spare) = peeling.spare(&critical, random) {
            critical[spare..].rotate_left(1);
        }
        critical.chunks(1).for_each(|target| peeling.give_up(target, order, random));
        self.adopt(level, side, &peeling);
    }

    /// Of the faces that the levels next to this one leave.
    pub(super) fn peeling<'a>(&self, cells: &'a Cells, level: usize, side: Side) -> Peeling<'a> {
        let (lower, upper) = (are_matched(&self.below[level]), are_matched(&self.above[level + 1]));
        match side {
            Side::Lower => Peeling::new(&cells.levels[level].cofaces, lower, upper),
            Side::Upper => Peeling::new(&cells.levels[level].facets, upper, lower),
        }
    }

    fn adopt(&mut self, level: usize, side: Side, peeling: &Peeling) {
        for (target, handle) in peeling.pairs() {
            match side {
                Side::Lower => self.pair(level, target, handle),
                Side::Upper => self.pair(level, handle, target),
            }
        }
    }
}
