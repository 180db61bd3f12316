//! The Reidemeister moves that remove crossings.

use itertools::Itertools;

use crate::{End, Link};

/// The passes of a diagram as rings. The pass 2c goes under the crossing c, and 2c + 1 over it.
struct Rings {
    next: Vec<usize>,
    previous: Vec<usize>,
    remains: Vec<bool>,
    /// Crossings near which a move may have become possible.
    waiting: Vec<usize>,
}

impl Rings {
    fn remove(&mut self, crossing: usize) {
        self.remains[crossing] = false;
        for pass in [2 * crossing, 2 * crossing + 1] {
            let (before, after) = (self.previous[pass], self.next[pass]);
            (self.next[before], self.previous[after]) = (after, before);
            self.waiting.extend([before / 2, after / 2]);
        }
    }

    fn are_neighbours(&self, pass: usize, other: usize) -> bool {
        self.next[pass] == other || self.previous[pass] == other
    }
}

impl Link {
    /// A diagram of the same link without kinks, and without two strands that can be pulled apart: it
    /// makes Reidemeister's first and second moves while they remove crossings. Linear time.
    #[must_use]
    pub fn reduced(&self) -> Self {
        // Either move needs a strand that ends where it starts, or that passes over two crossings of opposite signs.
        let may_move = |[start, finish]: [End; 2]| {
            let [from, to] = [start, finish].map(|end| self.crossings[end.crossing()].is_positive);
            start.crossing() == finish.crossing()
                || start.place() * finish.place() % 2 == 1 && from != to
        };
        if !(0..self.strand_count()).filter_map(|strand| self.ends(strand)).any(may_move) {
            return self.clone();
        }
        let (code, count) = (self.gauss_code(), self.crossings.len());
        let number = |pass: i64| 2 * crate::link::crossing_of(pass) + usize::from(pass > 0);
        let mut rings = Rings {
            next: vec![0; 2 * count],
            previous: vec![0; 2 * count],
            remains: vec![true; count],
            waiting: (0..count).rev().collect(),
        };
        for (&from, &to) in code.iter().flat_map(|own| own.iter().circular_tuple_windows()) {
            (rings.next[number(from)], rings.previous[number(to)]) = (number(to), number(from));
        }
        let signs = self.signs();
        while let Some(crossing) = rings.waiting.pop() {
            let (under, over) = (2 * crossing, 2 * crossing + 1);
            if !rings.remains[crossing] {
                continue;
            }
            // With equal signs, the two strands have the rest of the link between them.
            let cancels = |&pass: &usize| {
                pass % 2 == 1
                    && signs[pass / 2] != signs[crossing]
                    && rings.are_neighbours(under, pass - 1)
            };
            if rings.are_neighbours(under, over) {
                rings.remove(crossing);
            } else if let Some(pass) =
                [rings.next[over], rings.previous[over]].into_iter().find(cancels)
            {
                rings.remove(crossing);
                rings.remove(pass / 2);
            }
        }
        let kept = (0..count).filter(|&crossing| rings.remains[crossing]).collect_vec();
        if kept.len() == count {
            return self.clone();
        }
        let mut renamed = vec![None; count];
        (1..).zip(&kept).for_each(|(new, &old)| renamed[old] = Some(new));
        let pass = |&pass: &i64| Some(renamed[number(pass) / 2]? * pass.signum());
        let code = code.iter().map(|own| own.iter().filter_map(pass).collect()).collect_vec();
        Link::of_passes(&code, &kept.iter().map(|&crossing| signs[crossing]).collect_vec())
    }
}
