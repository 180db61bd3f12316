//! Drops the rows whose odd [equations](crate::network::Equations) are too far apart for the budget.
//!
//! The variables outside a table have to pair those equations off by paths, or lead them to where a path
//! may end. So the cheapest such pairing is still to be spent.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::base::{Budget, Field, NONE, Numbered, Optimisation, members};
use crate::plan::EquationPlaces;
use crate::states::Batch;
use crate::strategy::{DISTANCE_STEPS, MAX_PAIRED_EQUATIONS};

/// A set of equations and its cost share a word.
const MASK_BITS: u32 = 48;
const FAR: u32 = u16::MAX as u32;

/// For one join. The equations that can be odd in its rows have a bit each.
pub(super) struct DistanceCheck<'p> {
    spent: Field,
    /// The bound, and what one unit of distance stands for.
    bound: u64,
    unit: u64,
    /// The equations that are odd if every column is 0.
    odd: u64,
    counters: Vec<(Field, &'p [bool], u32)>,
    /// The open variables: what the letter 1 has yet to change, and to spend.
    variables: Vec<(Field, u64, u64)>,
    /// From each equation to each, and on the diagonal to where a path may end.
    distances: Vec<Vec<u32>>,
    /// The costs of some sets, which threads share. Losing one changes only the time.
    known: Vec<AtomicU64>,
}

impl<'p> DistanceCheck<'p> {
    /// For the join at `position`, unless that takes longer than its `estimate` or has too many equations.
    pub(super) fn new(
        places: &'p EquationPlaces,
        position: usize,
        estimate: f64,
        budget: &Budget,
    ) -> Option<Self> {
        let (all, columns) = (&places.equations, &places.columns[position as u32]);
        let steps = DISTANCE_STEPS * (columns.len() * all.terms.len()) as u64;
        (steps as f64 <= estimate || budget.options.is_eager).then_some(())?;
        let column = |index: u32| columns.iter().find(|each| each.0 == index).map(|each| each.1);
        let is_inside = |factor: u32| {
            places
                .leaves
                .get(factor as usize)
                .is_some_and(|leaf| places.spans[position].contains(leaf))
        };
        let (spent, mut bits) = (column(all.budget)?, Numbered::default());
        let mut is_known = all
            .terms
            .iter()
            .map(|term| term.ends.iter().flatten().any(|end| is_inside(end.1)))
            .collect_vec();
        let mut variables = Vec::new();
        for &(index, field) in columns {
            let term = all.terms[index as usize];
            let waiting = term.ends.into_iter().flatten().filter(|end| !is_inside(end.1));
            let changes = waiting
                .map(|end| 1_u64.wrapping_shl(bits.insert_full(end.0).0 as u32))
                .fold(0, |all, own| all | own);
            let amount = if is_inside(term.spender) { 0 } else { term.amount };
            variables.extend((changes != 0 || amount > 0).then_some((field, changes, amount)));
            is_known[index as usize] = true;
        }
        let (mut odd, mut counters, mut untouched) = (0, Vec::new(), 0);
        for (equation, number) in all.equations.iter().zip(0..) {
            let mut ends = all.variables[number]
                .iter()
                .flat_map(|&own| all.terms[own as usize].ends)
                .flatten();
            if let Some(field) = column(equation.counter).filter(|_| equation.counter != NONE) {
                counters.push((field, &equation.is_odd[..], bits.insert_full(number).0 as u32));
            } else if equation.is_odd[0] && !ends.any(|end| end.0 == number && is_inside(end.1)) {
                odd |= 1_u64.wrapping_shl(bits.insert_full(number).0 as u32);
                untouched += 1;
            }
        }
        budget.note_rows(all.terms.len());
        (bits.len() <= MASK_BITS as usize && untouched <= MAX_PAIRED_EQUATIONS).then_some(())?;
        let unit = all.bound / u64::from(FAR) + 1;
        let distances = bits
            .iter()
            .map(|&from| distances(places, from, &bits, &is_known, unit, budget))
            .collect();
        let slots = (estimate as usize / 64)
            .clamp(64, 1 << 17.min(bits.len() + 1).max(6))
            .next_power_of_two();
        budget.note_rows(slots / 16);
        budget.took_effect(Optimisation::Distances);
        let known = (0..slots).map(|_| AtomicU64::new(0)).collect();
        Some(DistanceCheck {
            spent,
            bound: all.bound,
            unit,
            odd,
            counters,
            variables,
            distances,
            known,
        })
    }

    /// At least what it takes to make these equations even.
    fn cost(&self, odd: u64) -> u32 {
        let slot = &self.known
            [(odd.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize & (self.known.len() - 1)];
        let entry = if odd == 0 { 0 } else { slot.load(Relaxed) };
        if entry & ((1 << MASK_BITS) - 1) == odd {
            return (entry >> MASK_BITS) as u32;
        }
        let each = || members(odd).map(|bit| bit as usize);
        let cost = if odd.count_ones() <= MAX_PAIRED_EQUATIONS {
            let first = odd.trailing_zeros() as usize;
            let near = each().filter(|&other| self.distances[first][other] < FAR);
            near.map(|other| {
                self.distances[first][other] + self.cost(odd & !(1 << first | 1 << other))
            })
            .min()
            .unwrap_or(FAR)
        } else {
            // Each pays half of the way to its nearest partner, or all of the way to an end.
            let share = |own: usize| {
                each().map(|other| self.distances[own][other] << u32::from(own == other)).min()
            };
            each().filter_map(share).sum::<u32>().div_ceil(2)
        };
        slot.store(odd | u64::from(cost.min(FAR)) << MASK_BITS, Relaxed);
        cost.min(FAR)
    }

    pub(super) fn sift(&self, batch: &mut Batch, words: usize, budget: &Budget) {
        budget.note_rows(batch.pairs.len() * (1 + self.counters.len() / 12));
        let mut kept = 0;
        for at in 0..batch.pairs.len() {
            let key = &batch.keys[at * words..][..words];
            let (mut odd, mut spent) = (self.odd, self.spent.get(key));
            for &(field, is_odd, bit) in &self.counters {
                odd ^= u64::from(is_odd[field.get(key) as usize]) << bit;
            }
            for &(field, changes, amount) in &self.variables {
                (odd, spent) = (odd ^ (changes * field.get(key)), spent + amount * field.get(key));
            }
            if spent <= self.bound && spent + self.unit * u64::from(self.cost(odd)) <= self.bound {
                batch.move_back(at, kept, words);
                kept += 1;
            }
        }
        batch.truncate(kept, words);
    }
}

/// From one equation to each of the `wanted`, by the variables whose letters are not known. The place of
/// the equation itself has the distance to where a path may end.
fn distances(
    places: &EquationPlaces,
    from: u32,
    wanted: &Numbered<u32>,
    is_known: &[bool],
    unit: u64,
    budget: &Budget,
) -> Vec<u32> {
    let (all, mut work) = (&places.equations, 0);
    let (mut best, mut queue) =
        (FxHashMap::from_iter([(from, 0)]), BinaryHeap::from([Reverse((0, from))]));
    while let Some(Reverse((distance, equation))) = queue.pop() {
        if equation == NONE || best[&equation] < distance {
            continue;
        }
        work += all.variables[equation].len();
        for &variable in all.variables[equation].iter().filter(|&&own| !is_known[own as usize]) {
            let term = all.terms[variable as usize];
            let other =
                term.ends.iter().flatten().find(|end| end.0 != equation).map_or(NONE, |end| end.0);
            let further = distance + term.amount / unit;
            if further <= all.bound / unit && best.get(&other).is_none_or(|&known| further < known)
            {
                best.insert(other, further);
                queue.push(Reverse((further, other)));
            }
        }
    }
    budget.note_rows(work);
    let of =
        |&to: &u32| best.get(if to == from { &NONE } else { &to }).map_or(FAR, |&own| own as u32);
    wanted.iter().map(of).collect()
}
