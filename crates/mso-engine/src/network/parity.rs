//! Removes the letters that parity rules out.
//!
//! A table may allow only tuples in which some of the letters have an even sum, or an odd one.
//! Together such equations can fix a letter's parity, which a contraction would find out only at
//! its very end. Where they leave a few parities free, each choice of those is a *case* with a much
//! smaller network.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Factors, Function, Functions, Item, Network, Role, for_each_tuple};

/// Elimination is cubic, so systems whose equations need more words are left alone.
const WORDS: usize = 8;
const MAX_ARITY: usize = 8;
/// Two cases take as long as the whole does, and too many take longer to compile.
const USEFUL_FREE: std::ops::RangeInclusive<usize> = 2..=3;

/// Bit 0 is the constant term, and the others are unknowns. The sum is even.
type Equation = [u64; WORDS];

/// Keeps the solutions in which each variable of `case` has the parity beside it.
pub(super) fn narrow(network: &mut Network, case: &[(u32, u32)]) {
    let Network { variables, parts, .. } = network;
    // A variable keeps at least two letters, so that it stays in the scopes that it is in.
    let can_halve = |variable: u32, parity: u32| variables.size(variable) >= 3 + parity;
    if !(0..variables.len() as u32).any(|variable| can_halve(variable, 0)) {
        return;
    }
    let Some(system) = System::new(&parts.factors, &parts.functions) else { return };
    let free = system.free_variables();
    if USEFUL_FREE.contains(&free.len()) && free.iter().all(|&variable| can_halve(variable, 1)) {
        parts.free_parities = free;
    }
    let mut parities = system.forced_parities(case);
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

/// The equations that the tables imply.
#[derive(Default)]
struct System {
    /// The variable of each bit from 1 on.
    unknowns: Vec<u32>,
    /// In reduced echelon form, each with the bit of its highest unknown.
    equations: Vec<(usize, Equation)>,
}

impl System {
    fn new(factors: &Factors, functions: &Functions) -> Option<Self> {
        let (mut system, mut laws) = (System::default(), FxHashMap::default());
        for (role, scope) in factors.roles.iter().zip(factors.scopes.iter()) {
            let &Role::Constraint(function) = role else { continue };
            for &law in laws.entry(function).or_insert_with(|| laws_of(functions, function)).iter()
            {
                let terms = scope.iter().zip(1..).filter(|(_, bit)| law >> bit & 1 == 1);
                system.add(terms.map(|term| *term.0), law & 1)?;
            }
        }
        Some(system)
    }

    /// Says that the letters of `variables` have a sum of this parity. Fails at too many unknowns.
    fn add(&mut self, variables: impl IntoIterator<Item = u32>, parity: u32) -> Option<()> {
        let has = |equation: &Equation, bit: usize| equation[bit / 64] >> (bit % 64) & 1 == 1;
        let add =
            |sum: &mut Equation, term: &Equation| (0..WORDS).for_each(|at| sum[at] ^= term[at]);
        let mut equation = Equation::default();
        equation[0] = u64::from(parity);
        for variable in variables {
            let known = self.unknowns.iter().position(|&other| other == variable);
            let bit = 1 + known.unwrap_or(self.unknowns.len());
            self.unknowns.extend(known.is_none().then_some(variable));
            *equation.get_mut(bit / 64)? ^= 1 << (bit % 64);
        }
        for (pivot, known) in &self.equations {
            if has(&equation, *pivot) {
                add(&mut equation, known);
            }
        }
        if let Some(pivot) = (1..=self.unknowns.len()).rfind(|&bit| has(&equation, bit)) {
            let others = self.equations.iter_mut().filter(|(_, other)| has(other, pivot));
            others.for_each(|(_, other)| add(other, &equation));
            self.equations.push((pivot, equation));
        }
        Some(())
    }

    /// Variables whose parities are independent, and settle those of the other unknowns.
    fn free_variables(&self) -> Vec<u32> {
        let is_free = |&(_, bit): &(&u32, usize)| self.equations.iter().all(|each| each.0 != bit);
        self.unknowns.iter().zip(1..).filter(is_free).map(|unknown| *unknown.0).collect()
    }

    /// The variables whose letters have the same parity in all solutions of a case.
    fn forced_parities(mut self, case: &[(u32, u32)]) -> FxHashMap<u32, u32> {
        for &(variable, parity) in case {
            self.add([variable], parity).expect("a free variable is no new unknown");
        }
        let forced = |(pivot, equation): &(usize, Equation)| {
            let parity = equation[0] as u32 & 1;
            let terms: u32 = equation.iter().map(|word| word.count_ones()).sum();
            (terms == 1 + parity).then_some((self.unknowns[pivot - 1], parity))
        };
        self.equations.iter().filter_map(forced).collect()
    }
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
