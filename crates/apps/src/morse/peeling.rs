//! Matches the faces of one level by taking them away.
//!
//! The faces on one side of the level are *targets*, and those on the other *handles*. A handle that
//! touches just one remaining target, once, is *free*: it is paired with that target, which goes. When
//! none is free, a target has to be *given up*. The pairs have no alternating cycle, and which targets
//! go depends only on those given up.

use rand::Rng;
use rand::seq::SliceRandom;

use super::cells::Lists;
use super::random::Random;

/// Which free handle is used next.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    /// The oldest, which keeps what is gone round, and so seldom strands a face.
    Oldest,
    Any,
}

/// The count of a handle that must never be free.
const BARRED: u32 = 1 << 30;

#[derive(Clone, Copy)]
struct Handle {
    count: u32,
    /// The exclusive or of the remaining targets, which is the last one when one is left.
    last: u32,
}

pub(super) struct Peeling<'a> {
    handles_of: &'a Lists,
    handles: Vec<Handle>,
    is_gone: Vec<bool>,
    free: Vec<u32>,
    /// The targets that went, in order, each with its handle unless it was given up.
    history: Vec<(u32, Option<u32>)>,
}

impl<'a> Peeling<'a> {
    /// Takes whether each target, and each handle, stays out.
    pub(super) fn new(
        handles_of: &'a Lists,
        is_gone: impl Iterator<Item = bool>,
        is_barred: impl Iterator<Item = bool>,
    ) -> Self {
        let handle = |is_barred| Handle { count: if is_barred { BARRED } else { 0 }, last: 0 };
        let (handles, is_gone) = (is_barred.map(handle).collect(), is_gone.collect());
        let mut peeling = Peeling { handles_of, handles, is_gone, free: vec![], history: vec![] };
        for target in 0..handles_of.len() as u32 {
            if !peeling.is_gone(target) {
                peeling.put_back(target);
            }
        }
        let handles = peeling.handles.iter().zip(0..);
        peeling.free = handles.filter(|each| each.0.count == 1).map(|each| each.1).collect();
        peeling
    }

    pub(super) fn is_gone(&self, target: u32) -> bool {
        self.is_gone[target as usize]
    }

    /// The (target, handle) pairs, in the order made.
    pub(super) fn pairs(&self) -> impl Iterator<Item = (u32, u32)> {
        self.history.iter().filter_map(|&(target, handle)| Some((target, handle?)))
    }

    /// Gives up those of these targets that remain, and then pairs until no handle is free.
    pub(super) fn give_up(&mut self, targets: &[u32], order: Order, random: &mut Random) {
        for &target in targets {
            if !self.is_gone(target) {
                self.remove(target, None);
            }
        }
        let (mut next, mut shuffled) = (0, 0);
        while next < self.free.len() {
            let end = self.free.len();
            match order {
                Order::Oldest if end > shuffled + 1 => self.free[shuffled..].shuffle(random),
                Order::Oldest => {}
                Order::Any => self.free.swap(next, random.random_range(next..end)),
            }
            let handle = self.free[next];
            (next, shuffled) = (next + 1, end);
            if let Handle { count: 1, last } = self.handles[handle as usize] {
                self.remove(last, Some(handle));
            }
        }
        self.free.clear();
    }

    /// The place of one of these targets that goes once all the others are given up, if there is
    /// one. That cancels a pair of critical faces. Halving finds it in the time of log n passes.
    pub(super) fn spare(&mut self, targets: &[u32], random: &mut Random) -> Option<usize> {
        let gone = targets.iter().position(|&target| self.is_gone(target));
        if gone.is_some() || targets.len() < 2 {
            return gone;
        }
        let (front, back) = targets.split_at(targets.len() / 2);
        [(back, front, 0), (front, back, front.len())].into_iter().find_map(
            |(others, own, skip)| {
                let before = self.history.len();
                self.give_up(others, Order::Oldest, random);
                let found = self.spare(own, random);
                self.history
                    .split_off(before)
                    .into_iter()
                    .for_each(|(gone, _)| self.put_back(gone));
                Some(skip + found?)
            },
        )
    }

    fn remove(&mut self, target: u32, partner: Option<u32>) {
        self.is_gone[target as usize] = true;
        self.history.push((target, partner));
        for &number in self.handles_of.of(target) {
            let handle = &mut self.handles[number as usize];
            *handle = Handle { count: handle.count - 1, last: handle.last ^ target };
            if handle.count == 1 {
                self.free.push(number);
            }
        }
    }

    fn put_back(&mut self, target: u32) {
        self.is_gone[target as usize] = false;
        for &number in self.handles_of.of(target) {
            let handle = &mut self.handles[number as usize];
            *handle = Handle { count: handle.count + 1, last: handle.last ^ target };
        }
    }
}
