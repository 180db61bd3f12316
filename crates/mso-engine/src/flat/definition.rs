//! A flat network: variables with costs, and the conditions on them.

use std::sync::Arc;

use smallvec::SmallVec;

use super::gates::Gates;
use super::graphs::LinkGraph;
use super::literal::Literal;
use crate::base::NONE;

/// A set of letters is one word.
pub(crate) const MAX_LETTERS: u32 = 64;

/// A number for each letter of a variable.
pub(crate) type ByLetter = SmallVec<[i64; 2]>;

#[derive(Clone, Default)]
pub(crate) struct FlatNetwork {
    pub(crate) variables: Vec<FlatVariable>,
    /// What every solution costs beside its letters.
    pub(crate) constant: i64,
    pub(crate) inequalities: Vec<Inequality>,
    pub(crate) graphs: Vec<LinkGraph>,
    pub(crate) quantified: Vec<QuantifiedClause>,
    /// The elements, and then the homes that were made up.
    pub(crate) home_count: u32,
    /// Whether some condition is false whatever the letters are.
    pub(crate) contradictory: bool,
}

#[derive(Clone)]
pub(crate) struct FlatVariable {
    pub(crate) costs: ByLetter,
    pub(crate) home: u32,
}

/// The amounts of the variables' letters add up to the bound or more.
#[derive(Clone, Default)]
pub(crate) struct Inequality {
    /// By ascending variable. The least amount of each is 0, and none passes the bound.
    pub(crate) terms: Vec<(u32, ByLetter)>,
    pub(crate) bound: i64,
    /// [`NONE`] if it belongs to no element.
    pub(crate) home: u32,
}

/// A condition that has to hold for all letters of some further variables. The gates number
/// those *inner* variables after the outer ones.
#[derive(Clone)]
pub(crate) struct QuantifiedClause {
    pub(crate) gates: Arc<Gates>,
    pub(crate) holds: u32,
    pub(crate) fails: u32,
    /// The variables of the network that the gates read, by their numbers there.
    pub(crate) outer: Vec<u32>,
    /// The letters of each variable of the gates, the outer ones first.
    pub(crate) sizes: Vec<u32>,
}

impl FlatVariable {
    pub(crate) fn letters(&self) -> u32 {
        self.costs.len() as u32
    }

    /// By how much its costs differ.
    pub(crate) fn spread(&self) -> i64 {
        self.costs.iter().max().unwrap_or(&0) - self.costs.iter().min().unwrap_or(&0)
    }

    pub(crate) fn all_letters(&self) -> u64 {
        u64::MAX >> (u64::BITS - self.letters())
    }
}

impl Inequality {
    /// Brings it to its normal form. One that always holds is left with a bound of 0 or less.
    pub(crate) fn normalise(&mut self) {
        self.terms.sort_by_key(|term| term.0);
        self.terms.dedup_by(|next, first| {
            (next.0 == first.0)
                .then(|| first.1.iter_mut().zip(&next.1).for_each(|(own, more)| *own += more))
                .is_some()
        });
        for (_, amounts) in &mut self.terms {
            let least = amounts.iter().copied().min().unwrap_or(0);
            amounts.iter_mut().for_each(|amount| *amount -= least);
            self.bound -= least;
        }
        let (bound, mut factor) = (self.bound, 0);
        self.terms.retain_mut(|(_, amounts)| {
            amounts.iter_mut().for_each(|amount| *amount = bound.min(*amount));
            amounts.iter().any(|&amount| amount > 0)
        });
        for &amount in self.terms.iter().flat_map(|term| &term.1).filter(|&&amount| amount < bound)
        {
            factor = if factor == 1 { 1 } else { num_integer::gcd(factor, amount) };
        }
        if bound > 1 && factor != 1 {
            let factor = if factor == 0 { bound } else { factor };
            self.bound = num_integer::Integer::div_ceil(&bound, &factor);
            let amounts = self.terms.iter_mut().flat_map(|term| &mut term.1);
            amounts.for_each(|amount| *amount = num_integer::Integer::div_ceil(amount, &factor));
        }
    }

    /// By how much the greatest sum passes the bound.
    pub(crate) fn slack(&self) -> i64 {
        self.terms.iter().map(|term| term.1.iter().max().unwrap_or(&0)).sum::<i64>() - self.bound
    }

    /// Whether it just asks for one of some literals.
    pub(crate) fn is_clause(&self) -> bool {
        self.bound == 1
    }

    pub(crate) fn holds(&self, letters: &[u32]) -> bool {
        self.terms
            .iter()
            .map(|(variable, amounts)| amounts[letters[*variable as usize] as usize])
            .sum::<i64>()
            >= self.bound
    }
}

impl FlatNetwork {
    pub(crate) fn add_variable(&mut self, letters: u32, home: u32) -> u32 {
        let home = if home == NONE { self.new_home() } else { home };
        self.variables.push(FlatVariable { costs: ByLetter::from_elem(0, letters as usize), home });
        self.variables.len() as u32 - 1
    }

    pub(crate) fn new_home(&mut self) -> u32 {
        self.home_count += 1;
        self.home_count - 1
    }

    pub(crate) fn add(&mut self, mut inequality: Inequality) {
        inequality.normalise();
        self.contradictory |= inequality.slack() < 0;
        self.inequalities.extend((inequality.bound > 0).then_some(inequality));
    }

    /// Says that the weights of the true literals reach `bound`.
    pub(crate) fn add_literals(
        &mut self,
        literals: impl IntoIterator<Item = (Literal, i64)>,
        bound: i64,
        home: u32,
    ) {
        self.add(self.at_least(literals, bound, home));
    }

    /// The same as an inequality, in its normal form.
    pub(super) fn at_least(
        &self,
        literals: impl IntoIterator<Item = (Literal, i64)>,
        bound: i64,
        home: u32,
    ) -> Inequality {
        let term = |(literal, weight): (Literal, i64)| {
            let letters = 0..self.variables[literal.variable as usize].letters();
            (
                literal.variable,
                letters.map(|letter| weight * i64::from(literal.allows(letter))).collect(),
            )
        };
        let mut inequality =
            Inequality { terms: literals.into_iter().map(term).collect(), bound, home };
        inequality.normalise();
        inequality
    }

    pub(crate) fn cost(&self, letters: &[u32]) -> i64 {
        self.constant
            + self
                .variables
                .iter()
                .zip(letters)
                .map(|(own, &letter)| own.costs[letter as usize])
                .sum::<i64>()
    }

    /// No solution costs less.
    pub(crate) fn floor(&self) -> i64 {
        self.constant
            + self.variables.iter().map(|own| own.costs.iter().min().unwrap_or(&0)).sum::<i64>()
    }

    /// Whether the letters meet all conditions but the quantified ones.
    pub(crate) fn allows(&self, letters: &[u32]) -> bool {
        !self.contradictory
            && self.inequalities.iter().all(|inequality| inequality.holds(letters))
            && self.graphs.iter().all(|graph| graph.faults(letters).is_empty())
    }

    /// Its variables, terms and links.
    pub(crate) fn size(&self) -> usize {
        let terms: usize = self.inequalities.iter().map(|inequality| inequality.terms.len()).sum();
        self.variables.len()
            + terms
            + self.graphs.iter().map(|graph| graph.items.len()).sum::<usize>()
    }

    /// For each variable, whether a graph or a quantified clause reads it.
    pub(crate) fn read_elsewhere(&self) -> Vec<bool> {
        let mut is_read = vec![false; self.variables.len()];
        let items = self
            .graphs
            .iter()
            .flat_map(|graph| &graph.items)
            .flat_map(|item| &item.when)
            .map(|own| own.variable);
        let quantified = self.quantified.iter().flat_map(|clause| clause.outer.iter().copied());
        items.chain(quantified).for_each(|variable| is_read[variable as usize] = true);
        is_read
    }
}
