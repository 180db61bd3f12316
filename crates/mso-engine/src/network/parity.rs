//! Removes the letters that parity rules out.
//!
//! A table may allow only tuples in which some of the letters have an even sum, or an odd one.
//! Together such equations can fix a letter's parity, which a contraction would find out only at
//! its very end.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Function, Functions, Item, Network, Role, for_each_tuple};

const WORDS: usize = 8;
/// Elimination is cubic, so larger systems are left alone.
const MAX_UNKNOWNS: usize = 64 * WORDS - 1;
const MAX_ARITY: usize = 8;

/// Bit 0 is the constant term, and the others are unknowns. The sum is even.
type Equation = [u64; WORDS];

pub(super) fn narrow(network: &mut Network) {
    let Network { variables, parts, .. } = network;
    // A variable keeps at least two letters, so that it stays in the scopes that it is in.
    let can_halve = |variable: u32, parity: u32| variables.size(variable) >= 3 + parity;
    if !(0..variables.len() as u32).any(|variable| can_halve(variable, 0)) {
        return;
    }
    let mut parities = forced_parities(&parts.factors, &parts.functions);
    parities.retain(|&variable, &mut parity| can_halve(variable, parity));
    if parities.is_empty() {
        return;
    }
    variables.keep_parities(parities.iter().map(|(&v, &parity)| (v, parity)).sorted());
    let mut narrowed = FxHashMap::default();
    for (role, scope) in parts.factors.roles.iter_mut().zip(parts.factors.scopes.iter()) {
        let (Role::Constraint(function)
        | Role::Increment { function, .. }
        | Role::Item { item: Item::Step(function) | Item::Mark(_, function), .. }) = role
        else {
            continue;
        };
        let kept = scope.iter().map(|variable| parities.get(variable).copied()).collect_vec();
        *function = *narrowed
            .entry((*function, kept))
            .or_insert_with_key(|(function, kept)| parts.functions.halved(*function, kept));
        if let Role::Constraint(function) = *role {
            parts.contradictory |= !parts.functions.values(function).contains(&1);
        }
    }
}

/// The variables whose letters have the same parity in all solutions.
fn forced_parities(factors: &super::Factors, functions: &Functions) -> FxHashMap<u32, u32> {
    let mut laws = FxHashMap::default();
    let mut unknowns: Vec<u32> = Vec::new();
    // In reduced echelon form, each with its highest unknown.
    let mut system: Vec<(usize, Equation)> = Vec::new();
    let has = |equation: &Equation, bit: usize| equation[bit / 64] >> (bit % 64) & 1 == 1;
    let add = |sum: &mut Equation, term: &Equation| (0..WORDS).for_each(|at| sum[at] ^= term[at]);
    for (role, scope) in factors.roles.iter().zip(factors.scopes.iter()) {
        let &Role::Constraint(function) = role else { continue };
        for &law in laws.entry(function).or_insert_with(|| laws_of(functions, function)).iter() {
            let mut equation = Equation::default();
            equation[0] = u64::from(law & 1);
            for (variable, _) in scope.iter().zip(1..).filter(|(_, bit)| law >> bit & 1 == 1) {
                let known = unknowns.iter().position(|other| other == variable);
                let bit = 1 + known.unwrap_or(unknowns.len());
                if bit > MAX_UNKNOWNS {
                    return FxHashMap::default();
                }
                unknowns.extend(known.is_none().then_some(variable));
                equation[bit / 64] ^= 1 << (bit % 64);
            }
            for (pivot, known) in &system {
                if has(&equation, *pivot) {
                    add(&mut equation, known);
                }
            }
            if let Some(pivot) = (1..=unknowns.len()).rfind(|&bit| has(&equation, bit)) {
                let others = system.iter_mut().filter(|(_, other)| has(other, pivot));
                others.for_each(|(_, other)| add(other, &equation));
                system.push((pivot, equation));
            }
        }
    }
    let forced = |(pivot, equation): &(usize, Equation)| {
        let parity = equation[0] as u32 & 1;
        let terms: u32 = equation.iter().map(|word| word.count_ones()).sum();
        (terms == 1 + parity).then_some((unknowns[pivot - 1], parity))
    };
    system.iter().filter_map(forced).collect()
}

/// A basis of the equations that all allowed tuples satisfy, with bit i + 1 for argument i.
fn laws_of(functions: &Functions, function: Function) -> Vec<u32> {
    let sizes = functions.sizes(function);
    if sizes.len() > MAX_ARITY {
        return Vec::new();
    }
    let mut laws = (0..=sizes.len()).map(|bit| 1_u32 << bit).collect_vec();
    let mut values = functions.values(function).iter();
    for_each_tuple(sizes, |tuple| {
        if values.next() == Some(&0) || laws.is_empty() {
            return;
        }
        let parities =
            tuple.iter().zip(1..).fold(1, |bits, (letter, bit)| bits | (letter & 1) << bit);
        let is_broken = |law: &u32| (law & parities).count_ones() % 2 == 1;
        if let Some(position) = laws.iter().position(is_broken) {
            let broken = laws.swap_remove(position);
            laws.iter_mut().filter(|law| is_broken(law)).for_each(|law| *law ^= broken);
        }
    });
    laws
}
