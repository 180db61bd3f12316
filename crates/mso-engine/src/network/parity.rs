//! Removes the letters that parity rules out.
//!
//! A table may allow only tuples in which some of the letters have an even sum, or an odd one.
//! Together such equations can fix a letter's parity, which a contraction would find out only at
//! its very end.

use std::ops::BitXorAssign;

use itertools::Itertools;

use super::cache::NetworkCache;
use super::cache::Recipe;
use super::definition::Network;
use super::function::Function;
use crate::base::{Budget, NONE, Optimisation, for_each_tuple, members};
use crate::strategy::{MAX_PARITY_ARITY, PARITY_WORDS};

/// Bit 0 is the constant term, and the others are unknowns. The sum is even.
#[derive(Clone, Copy, Default, PartialEq)]
struct BitRow([u64; PARITY_WORDS]);

impl BitRow {
    fn has(&self, bit: usize) -> bool {
        self.0[bit / 64] >> (bit % 64) & 1 == 1
    }

    fn highest(&self) -> Option<usize> {
        let word = self.0.iter().rposition(|&word| word != 0)?;
        Some(64 * word + self.0[word].ilog2() as usize)
    }
}

impl BitXorAssign<&BitRow> for BitRow {
    fn bitxor_assign(&mut self, term: &BitRow) {
        self.0.iter_mut().zip(&term.0).for_each(|(sum, term)| *sum ^= term);
    }
}

/// Removes the letters whose parity the constraints rule out.
pub(super) fn narrow(network: &mut Network, cache: &mut NetworkCache, budget: &Budget) {
    let mut system = BitRows::default();
    // Any part of the equations gives sound conclusions.
    system.add_constraints(network, cache);
    network.contradictory |= system.equations.iter().any(|(pivot, _)| *pivot == 0);
    let mut parities = Vec::new();
    // Halving such a function would write it out.
    let mut is_in_large_law = vec![false; network.indices.len()];
    for (scope, factor) in network.scopes.iter().zip(0..) {
        if network
            .constraint(factor)
            .is_some_and(|own| cache.function(own).values.large_law().is_some())
        {
            scope.iter().for_each(|&variable| is_in_large_law[variable as usize] = true);
        }
    }
    for (variable, parity) in system.forced_parities().filter(|_| !network.contradictory) {
        let domain = &mut network.indices[variable as usize].domain;
        if cache.alphabet(*domain).len > 1 && !is_in_large_law[variable as usize] {
            parities.resize(system.bits.len(), NONE);
            parities[variable as usize] = parity;
            cache.start(Recipe::HalvedAlphabet, [*domain, parity]);
            *domain = cache.made(|cache| cache.add_domain(cache.alphabet(*domain).halved(parity)));
        }
    }
    if parities.is_empty() {
        return;
    }
    budget.took_effect(Optimisation::Parities);
    for at in 0..network.factors.len() {
        let is_constraint = network.constraint(at as u32).is_some();
        let (factor, scope) = (&mut network.factors[at], &network.scopes[at as u32]);
        if factor.role.has_function() && scope.iter().any(|&index| parities[index as usize] != NONE)
        {
            let kept = scope.iter().map(|&index| parities[index as usize]);
            cache.start(Recipe::HalvedFunction, kept.clone().chain([factor.number]));
            factor.number = cache.made(|cache| {
                cache.add_function(halved(cache.function(factor.number), &kept.collect_vec()))
            });
            network.contradictory |= is_constraint && cache.function(factor.number).support == 0;
        }
    }
}

/// The function on just the even or the odd letters of the arguments that have a parity.
fn halved(function: &Function, parities: &[u32]) -> Function {
    let size = |(&size, &parity): (&u32, &u32)| {
        if parity == NONE { size } else { (size + 1 - parity) / 2 }
    };
    let old = |(&letter, &parity): (&u32, &u32)| {
        if parity == NONE { letter } else { 2 * letter + parity }
    };
    let sizes = function.sizes.iter().zip(parities).map(size).collect();
    Function::new(sizes, |letters| function.at(letters.iter().zip(parities).map(old)))
}

/// The equations that the tables imply.
#[derive(Default)]
struct BitRows {
    /// The variable of each bit from 1 on, and the bit of each index, or 0.
    unknowns: Vec<u32>,
    bits: Vec<u16>,
    /// In reduced echelon form, each with its highest bit. A pivot of 0 is a contradiction.
    equations: Vec<(usize, BitRow)>,
    /// By bit, the place of the equation that has it as its pivot. It is out of range if none does.
    with_pivot: Vec<usize>,
}

impl BitRows {
    fn add_constraints(&mut self, network: &Network, cache: &mut NetworkCache) -> Option<()> {
        for (scope, factor) in network.scopes.iter().zip(0..) {
            let Some(number) = network.constraint(factor) else { continue };
            let function = &cache.functions[number as usize];
            for &law in cache.laws.entry(number).or_insert_with(|| laws_of(function)).iter() {
                let terms = scope.iter().zip(1..).filter(|(_, bit)| law >> bit & 1 == 1);
                self.add(network, terms.map(|term| *term.0), law & 1)?;
            }
        }
        Some(())
    }

    /// Says that the letters of `variables` have a sum of this parity. Fails at too many unknowns.
    fn add(
        &mut self,
        network: &Network,
        variables: impl IntoIterator<Item = u32>,
        parity: u32,
    ) -> Option<()> {
        if self.bits.is_empty() {
            let most = network.indices.len().min(64 * PARITY_WORDS);
            (self.bits, self.with_pivot) =
                (vec![0; network.indices.len()], vec![usize::MAX; most + 1]);
            self.unknowns.reserve(most);
            self.equations.reserve(most);
        }
        let mut equation = BitRow::default();
        equation.0[0] = u64::from(parity);
        for variable in variables {
            let bit = &mut self.bits[variable as usize];
            if *bit == 0 {
                self.unknowns.push(variable);
                *bit = self.unknowns.len() as u16;
            }
            *equation.0.get_mut(usize::from(*bit) / 64)? ^= 1 << (*bit % 64);
        }
        // No equation has another's pivot, so the new one needs just those for its own terms.
        let words = self.unknowns.len() / 64 + 1;
        for (word, bits) in equation.0.into_iter().enumerate().take(words) {
            for bit in members(bits) {
                if let Some((_, known)) =
                    self.equations.get(self.with_pivot[64 * word + bit as usize])
                {
                    equation ^= known;
                }
            }
        }
        if let Some(pivot) = equation.highest() {
            let others = self.equations.iter_mut().filter(|(_, other)| other.has(pivot));
            others.for_each(|(_, other)| *other ^= &equation);
            self.with_pivot[pivot] = self.equations.len();
            self.equations.push((pivot, equation));
        }
        Some(())
    }

    /// The variables whose letters have the same parity in all solutions, with that parity.
    fn forced_parities(&self) -> impl Iterator<Item = (u32, u32)> {
        self.equations.iter().filter_map(|(pivot, equation)| {
            let parity = equation.0[0] as u32 & 1;
            let terms: u32 = equation.0.iter().map(|word| word.count_ones()).sum();
            (terms == 1 + parity).then(|| (self.unknowns[pivot - 1], parity))
        })
    }
}

/// A basis of the equations that all allowed tuples satisfy, with bit i + 1 for argument i.
fn laws_of(Function { sizes, values, .. }: &Function) -> Vec<u32> {
    if sizes.len() > MAX_PARITY_ARITY || values.large_law().is_some() {
        return Vec::new();
    }
    let mut laws = (0..=sizes.len()).map(|bit| 1_u32 << bit).collect_vec();
    let mut values = values.iter();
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
