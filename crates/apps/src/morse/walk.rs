//! A random walk among matchings, which never gets worse, with restarts beside it.
//!
//! A *sweep* rebuilds each middle level from both sides in turn. That moves the critical faces about
//! and keeps what has gone well, so obstacles in different places are overcome one by one.

use rand::SeedableRng;

use super::cells::Cells;
use super::pairing::{Pairing, Side};
use super::peeling::Order;
use super::random::Random;

/// The greedy starts, which take turns.
const STRATEGIES: [(Side, Order); 6] = [
    (Side::Upper, Order::Oldest),
    (Side::Lower, Order::Oldest),
    (Side::Upper, Order::Oldest),
    (Side::Lower, Order::Oldest),
    (Side::Upper, Order::Any),
    (Side::Lower, Order::Any),
];

/// A matching that is being varied.
struct Walker {
    pairing: Pairing,
    critical: usize,
    /// The sweeps since it last gained.
    idle: usize,
}

impl Walker {
    fn new(pairing: Pairing) -> Self {
        Walker { critical: pairing.critical_count(), pairing, idle: 0 }
    }

    fn sweep(&mut self, cells: &Cells, ceilings: &[usize], random: &mut Random) {
        let is_open = |&level: &usize| self.pairing.size(level) < ceilings[level];
        let open: Vec<_> = cells.middle.clone().filter(is_open).collect();
        let order = if self.idle % 8 == 7 { Order::Any } else { Order::Oldest };
        // A level beside an open one decides which faces that may use.
        for level in
            cells.middle.clone().filter(|level| open.iter().any(|k| k.abs_diff(*level) < 2))
        {
            let cancels = self.idle % 4 == 1 && open.contains(&level);
            for side in [Side::Upper, Side::Lower] {
                self.pairing.rebuild(cells, (level, side), order, cancels, random);
            }
        }
        self.pairing.span_forests(cells, random);
        let critical = self.pairing.critical_count();
        (self.idle, self.critical) =
            (if critical < self.critical { 0 } else { self.idle + 1 }, critical);
    }
}

pub(super) struct Walk {
    leader: Walker,
    /// The latest restart, which takes the lead if it gets ahead.
    rival: Option<Walker>,
    starts: usize,
    steps: usize,
    pub(super) random: Random,
}

impl From<Pairing> for Walk {
    fn from(start: Pairing) -> Self {
        let random = Random::seed_from_u64(0);
        Walk { leader: Walker::new(start), rival: None, starts: 1, steps: 0, random }
    }
}

impl Walk {
    pub(super) fn new(cells: &Cells) -> Self {
        let (mut random, (side, order)) = (Random::seed_from_u64(0), STRATEGIES[0]);
        let start = Walk::from(Pairing::greedy(cells, side, order, &mut random));
        Walk { random, ..start }
    }

    pub(super) fn best(&self) -> &Pairing {
        &self.leader.pairing
    }

    /// The number of critical faces of the best matching.
    pub(super) fn upper_bound(&self) -> usize {
        self.leader.critical
    }

    /// Goes on from this matching, unless it is worse.
    pub(super) fn offer(&mut self, pairing: Pairing) {
        let walker = Walker::new(pairing);
        if walker.critical <= self.leader.critical {
            self.leader = walker;
        }
    }

    /// One sweep or restart, in about linear time. No level can have more pairs than its ceiling.
    pub(super) fn step(&mut self, cells: &Cells, ceilings: &[usize]) {
        self.steps += 1;
        if self.steps.is_multiple_of(2) {
            return self.leader.sweep(cells, ceilings, &mut self.random);
        }
        // Later restarts get more patience.
        let rival = match self.rival.take().filter(|rival| rival.idle < self.starts / 2) {
            Some(mut rival) => {
                rival.sweep(cells, ceilings, &mut self.random);
                rival
            }
            None => {
                let (side, order) = STRATEGIES[self.starts % STRATEGIES.len()];
                self.starts += 1;
                Walker::new(Pairing::greedy(cells, side, order, &mut self.random))
            }
        };
        match rival.critical < self.leader.critical {
            true => self.leader = rival,
            false => self.rival = Some(rival),
        }
    }
}
