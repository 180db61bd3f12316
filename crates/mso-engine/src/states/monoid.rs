//! The states of a counter: how they add, which accept, and which are better than others.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::verdict::{Digits, Verdict};
use crate::base::{DEAD, NONE, Numbered};
use crate::strategy::{MAX_MINIMISED_CODES, MAX_UNITED_CODES};

/// This many increments stand for any number in [`Monoid::log_size`].
const MANY: u32 = 7;

/// A finite commutative monoid with accepting states. State 0 is the identity, unless it is dead.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Monoid {
    /// The state of each code.
    states: Vec<u32>,
    /// For each state, the fewest further increments that make it accept.
    needs: Vec<u32>,
    addition: Addition,
    /// For each state a *chain* and a rank in it: whatever makes a state accept also makes the
    /// higher ones of its chain accept. It is empty if no two states compare.
    order: Vec<[u32; 2]>,
    /// The most increments that a live state needs.
    max_need: u32,
    /// For the planner, in 256ths of a bit.
    log_sizes: [[i16; MANY as usize + 1]; MANY as usize + 1],
    log_mismatch: i16,
}

#[derive(Debug, PartialEq, Eq, Hash)]
enum Addition {
    Table(Vec<u32>),
    /// States are codes.
    Digits(Digits),
}

/// The codes that some increments reach from 0, in order of their distance.
struct Reached {
    codes: Numbered<u32>,
    /// The rest is by position in `codes`. For each, its sum with each increment, or `DEAD`.
    sums: Vec<u32>,
    /// The fewest increments, but at least one, that lead to it; and those from it to acceptance.
    takes: Vec<u32>,
    needs: Vec<u32>,
}

impl Reached {
    fn new(
        increments: &[u32],
        add: impl Fn(u32, u32) -> u32,
        accepts: impl Fn(u32) -> bool,
        limit: usize,
    ) -> Option<Self> {
        let (mut codes, mut sums, mut takes) = (Numbered::from_iter([0]), Vec::new(), vec![NONE]);
        let mut predecessors = vec![Vec::new()];
        for next in 0.. {
            let Some(&code) = codes.get_index(next) else { break };
            let distance = if next == 0 { 1 } else { takes[next] + 1 };
            for sum in increments.iter().map(|&increment| add(code, increment)) {
                if sum == DEAD {
                    sums.push(DEAD);
                    continue;
                }
                let sum = codes.insert_full(sum).0;
                takes.resize(codes.len(), NONE);
                predecessors.resize(codes.len(), Vec::new());
                takes[sum] = takes[sum].min(distance);
                predecessors[sum].push(next as u32);
                sums.push(sum as u32);
            }
            if codes.len() > limit {
                return None;
            }
        }
        let mut needs =
            codes.iter().map(|&code| if accepts(code) { 0 } else { NONE }).collect_vec();
        let mut waiting: VecDeque<usize> = needs.iter().positions(|&need| need == 0).collect();
        while let Some(at) = waiting.pop_front() {
            for &earlier in &predecessors[at] {
                if needs[earlier as usize] == NONE {
                    needs[earlier as usize] = needs[at] + 1;
                    waiting.push_back(earlier as usize);
                }
            }
        }
        Some(Reached { codes, sums, takes, needs })
    }

    /// Numbers the classes of codes with the same future, by Moore's refinement.
    fn classes(&self) -> Vec<u32> {
        let (mut classes, mut count) = (self.needs.clone(), 0);
        let width = self.sums.len() / self.codes.len();
        loop {
            let mut numbers = FxHashMap::default();
            let class = |at: u32| classes.get(at as usize).copied().unwrap_or(DEAD);
            let refined = (0..self.codes.len()).map(|at| {
                let next = numbers.len() as u32;
                let sums = self.sums[at * width..][..width].iter().map(|&sum| class(sum));
                match classes[at] {
                    DEAD => DEAD,
                    own => *numbers.entry((own, sums.collect_vec())).or_insert(next),
                }
            });
            classes = refined.collect();
            if std::mem::replace(&mut count, numbers.len()) == numbers.len() {
                return classes;
            }
        }
    }
}

impl Monoid {
    /// The monoid that the codes `increments` generate, with as few states as `verdict` needs.
    pub(crate) fn new(verdict: &Verdict, increments: &[u32]) -> Self {
        let (digits, accepts) = (Digits::of(verdict), |code| verdict.of(code));
        let (code_count, add) = (digits.code_count(), |a, b| digits.add(a, b));
        let reached =
            Reached::new(increments, add, accepts, usize::MAX).expect("there is no limit");
        if reached.codes.len() <= MAX_MINIMISED_CODES {
            return Self::minimised(&reached, code_count, add, 1).expect("the codes are few");
        }
        let (mut states, mut needs) = (vec![DEAD; code_count], vec![NONE; code_count]);
        let mut takes = needs.clone();
        for (at, &code) in
            reached.codes.iter().enumerate().filter(|(at, _)| reached.needs[*at] != NONE)
        {
            let state = code as usize;
            (states[state], needs[state], takes[state]) =
                (code, reached.needs[at], reached.takes[at]);
        }
        // A single count that stops at a bound is better the higher it is, or else the lower.
        let top = code_count as u32 - 1;
        let rank = |code| [0, if accepts(top) { code } else { top - code }];
        let is_chain = digits.is_threshold() && (0..top).all(|code| accepts(code) == accepts(0));
        let order = if is_chain { (0..=top).map(rank).collect() } else { Vec::new() };
        let log_sizes = log_sizes(&takes, &needs, 1);
        let max_need = needs.iter().copied().filter(|&need| need != NONE).max().unwrap_or(0);
        let addition = Addition::Digits(digits);
        Monoid { states, needs, max_need, addition, order, log_sizes, log_mismatch: 0 }
    }

    /// The monoid of codes below `code_count` that also hold one of so many `letters`, if it is small.
    pub(crate) fn united(
        increments: &[u32],
        code_count: usize,
        letters: u32,
        add: impl Fn(u32, u32) -> u32,
        accepts: impl Fn(u32) -> bool,
    ) -> Option<Self> {
        let reached = Reached::new(increments, &add, accepts, MAX_UNITED_CODES)?;
        Self::minimised(&reached, code_count, add, letters)
    }

    fn minimised(
        reached: &Reached,
        code_count: usize,
        add: impl Fn(u32, u32) -> u32,
        letters: u32,
    ) -> Option<Self> {
        let mut states = vec![DEAD; code_count];
        let (mut codes, mut takes, mut needs) = (Vec::new(), Vec::new(), Vec::new());
        for (at, class) in reached.classes().into_iter().enumerate().filter(|each| each.1 != DEAD) {
            states[reached.codes[at] as usize] = class;
            if class as usize == codes.len() {
                codes.push(reached.codes[at]);
                needs.push(reached.needs[at]);
                takes.push(NONE);
            }
            takes[class as usize] = takes[class as usize].min(reached.takes[at]);
        }
        if codes.len() > MAX_MINIMISED_CODES {
            return None;
        }
        let state = |code: u32| states.get(code as usize).copied().unwrap_or(DEAD);
        let table =
            itertools::iproduct!(&codes, &codes).map(|(&a, &b)| state(add(a, b))).collect_vec();

        let met = (0..codes.len()).filter(|&state| takes[state] != NONE).collect_vec();
        let need = |a: usize, b: usize| needs.get(table[a * codes.len() + b] as usize).copied();
        let pairs = |wanted: fn(Option<u32>) -> bool| {
            itertools::iproduct!(&met, &met).filter(|&(&a, &b)| wanted(need(a, b))).count().max(1)
                as f32
        };
        // Most joins ask only that the sum lives, and some that it accepts.
        let (alive, accepted) = (pairs(|need| need.is_some()), pairs(|need| need == Some(0)));
        let paired = alive * (accepted / alive).powf(0.25) * letters as f32;
        Some(Monoid {
            order: chains(codes.len(), &met, |a, b| need(a, b) == Some(0)),
            log_sizes: log_sizes(&takes, &needs, letters),
            log_mismatch: fixed_log(met.len().max(1).pow(2) as f32 / paired),
            addition: Addition::Table(table),
            max_need: needs.iter().copied().max().unwrap_or(0),
            states,
            needs,
        })
    }

    /// The number of states other than [`DEAD`].
    pub(crate) fn len(&self) -> usize {
        self.needs.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        4 * self.states.len() + 12 * self.len() + 4 * self.len().min(MAX_MINIMISED_CODES).pow(2)
    }

    /// The bits that it adds to a table with so many increments inside and outside. A united
    /// counter counts only what it holds beyond its variables.
    #[inline]
    pub(crate) fn log_size(&self, inside: u32, outside: u32) -> f32 {
        f32::from(self.log_sizes[inside.min(MANY) as usize][outside.min(MANY) as usize]) / 256.0
    }

    /// Of the pairs of rows that agree on its variables, how few it lets through.
    pub(crate) fn log_mismatch(&self) -> f32 {
        f32::from(self.log_mismatch) / 256.0
    }

    pub(crate) fn state(&self, code: u32) -> u32 {
        self.states[code as usize]
    }

    #[inline]
    pub(crate) fn add(&self, a: u32, b: u32) -> u32 {
        match &self.addition {
            Addition::Table(table) => table[a as usize * self.len() + b as usize],
            Addition::Digits(digits) => self.state(digits.add(a, b)),
        }
    }

    /// The sum of states, any of which may be [`DEAD`].
    pub(crate) fn sum(&self, states: impl IntoIterator<Item = u32>) -> u32 {
        let add = |a, b| if a == DEAD || b == DEAD { DEAD } else { self.add(a, b) };
        states.into_iter().fold(0, add)
    }

    /// Whether `state`, which may be [`DEAD`], can accept after at most `more` increments.
    #[inline]
    pub(crate) fn can_accept(&self, state: u32, more: u32) -> bool {
        self.needs.get(state as usize).is_some_and(|&need| need <= more)
    }

    /// The least number that [`can_accept`](Self::can_accept) does not tell from `more`.
    pub(crate) fn reduced(&self, more: u32) -> u32 {
        more.min(self.max_need)
    }

    /// Whether it is like a size bound, in that its first and last states compare.
    pub(crate) fn is_chain(&self) -> bool {
        self.order.first().zip(self.order.last()).is_some_and(|(first, last)| first[0] == last[0])
    }

    /// The chain and the rank of each state; empty if no two compare.
    pub(crate) fn order(&self) -> &[[u32; 2]] {
        &self.order
    }
}

fn fixed_log(number: f32) -> i16 {
    (256.0 * number.log2()).round() as i16
}

fn log_sizes(takes: &[u32], needs: &[u32], letters: u32) -> [[i16; 8]; 8] {
    let mut counts = [[0_u32; 8]; 8];
    for (&take, &need) in takes.iter().zip(needs).filter(|each| *each.0 != NONE) {
        itertools::iproduct!(take.min(MANY)..=MANY, need.min(MANY)..=MANY)
            .for_each(|(inside, outside)| counts[inside as usize][outside as usize] += 1);
    }
    counts.map(|row| row.map(|count| fixed_log(count.max(1) as f32 / letters as f32)))
}

/// Covers the states that are `met` by chains, greedily from the worst up.
fn chains(len: usize, met: &[usize], accepts_sum: impl Fn(usize, usize) -> bool) -> Vec<[u32; 2]> {
    let future = |state| (0..len).filter(|&more| accepts_sum(state, more)).collect_vec();
    let mut order = (0..len as u32).map(|state| [state, 0]).collect_vec();
    let mut tops: Vec<(usize, Vec<usize>)> = Vec::new();
    for (state, own) in
        met.iter().map(|&state| (state, future(state))).sorted_by_key(|each| each.1.len())
    {
        match tops.iter_mut().find(|top| top.1.iter().all(|&more| accepts_sum(state, more))) {
            Some(top) => {
                order[state] = [order[top.0][0], order[top.0][1] + 1];
                *top = (state, own);
            }
            None => tops.push((state, own)),
        }
    }
    if tops.len() < met.len() { order } else { Vec::new() }
}
