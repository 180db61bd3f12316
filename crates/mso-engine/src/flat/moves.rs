//! Local search, which changes one letter at a time.
//!
//! It keeps the cost below that of the best solution, and mends the inequalities that this breaks. Each
//! has a weight, which grows while it stays broken, so the search does not come back to the same
//! dead end. Graphs are checked once no inequality is broken, and their faults become new inequalities.

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::definition::{FlatNetwork, Inequality};
use super::literal::Literal;
use super::subset::Subset;
use crate::base::{Budget, NONE, Result, members};
use crate::strategy::{MAX_COMPARED_MOVES, MAX_WEIGHED_INEQUALITIES, MOVE_TERM_STEPS};

pub(crate) struct LocalSearch {
    letters: Vec<u32>,
    cost: i64,
    conditions: Vec<Condition>,
    /// A variable, and where its amounts start.
    terms: Vec<(u32, u32)>,
    amounts: Vec<i64>,
    /// For each variable: a condition, and where its amounts there start.
    occurrences: Vec<Vec<(u32, u32)>>,
    broken: Subset,
    /// The variables that have a cheaper letter.
    costly: Subset,
    /// A tenth of what a letter costs as a rule, so that a free move does not look infinitely good.
    small_cost: f64,
    /// The moves so far, and for each variable those until it last moved.
    clock: u64,
    moved_at: Vec<u64>,
    /// The best solution with its cost, and the variables that have moved since.
    best: (Option<i64>, Vec<u32>),
    moved: Subset,
    /// The terms that have been read since the budget was last told.
    work: u64,
    random: Pcg64Mcg,
}

/// An inequality under the current letters.
struct Condition {
    /// By how much its sum is too low, or else minus what it can spare.
    shortfall: i64,
    /// The penalty for each unit of shortfall, and by how much that grows.
    weight: f32,
    growth: f32,
    terms: [u32; 2],
}

#[derive(Clone, Copy)]
struct LetterChange {
    variable: u32,
    letter: u32,
    /// By how much the penalty falls.
    gain: f64,
    /// That, in proportion to the change in cost.
    merit: f64,
}

impl LocalSearch {
    /// It starts from these letters. The network has no quantified clause.
    pub(crate) fn new(network: &FlatNetwork, letters: &[u32]) -> Self {
        let count = letters.len();
        let spreads = network.variables.iter().map(|own| own.spread() as f64);
        let with_costs = spreads.clone().filter(|&spread| spread > 0.0).count();
        let mut search = LocalSearch {
            letters: letters.to_vec(),
            cost: network.cost(letters),
            conditions: Vec::new(),
            terms: Vec::new(),
            amounts: Vec::new(),
            occurrences: vec![Vec::new(); count],
            broken: Subset::default(),
            costly: Subset::default(),
            small_cost: 0.1 * spreads.sum::<f64>().max(1.0) / with_costs.max(1) as f64,
            clock: 0,
            moved_at: vec![0; count],
            best: (None, letters.to_vec()),
            moved: Subset::default(),
            work: 4 * network.size() as u64,
            random: Pcg64Mcg::seed_from_u64(0),
        };
        network.inequalities.iter().for_each(|inequality| search.add(inequality));
        (0..count as u32).for_each(|variable| search.note_cost(network, variable));
        search
    }

    /// Its terms, with those that faults have added.
    pub(crate) fn size(&self) -> usize {
        self.terms.len()
    }

    /// Goes on from a solution that another method has found, if that is better than its own.
    pub(crate) fn adopt(&mut self, network: &FlatNetwork, cost: i64, letters: &[u32]) {
        if self.best.0.is_none_or(|own| cost < own) {
            for (&letter, variable) in letters.iter().zip(0..) {
                if self.letters[variable as usize] != letter {
                    self.set(network, variable, letter);
                }
            }
            self.keep();
        }
    }

    /// The best solution that it finds until the budget has spent `until`, if that is a new one. It
    /// returns at once with one that costs no more than `least`.
    pub(crate) fn advance(
        &mut self,
        network: &FlatNetwork,
        least: i64,
        until: u64,
        budget: &Budget,
    ) -> Result<Option<Vec<u32>>> {
        let before = self.best.0;
        while budget.spent() < until && self.best.0.is_none_or(|best| best > least) {
            while self.work < 1 << 14 && self.best.0.is_none_or(|best| best > least) {
                self.work += 8;
                match self.best.0 {
                    Some(best) if self.cost >= best => self.save(network),
                    _ if self.broken.is_empty() => self.check(network),
                    _ => self.mend(network),
                }
            }
            if let Err(halt) = budget.spend(MOVE_TERM_STEPS * std::mem::take(&mut self.work)) {
                // The budget stops the caller too, which should first have the solution.
                return if self.best.0 == before {
                    Err(halt)
                } else {
                    Ok(Some(self.best.1.clone()))
                };
            }
        }
        Ok((self.best.0 != before).then(|| self.best.1.clone()))
    }

    fn add(&mut self, inequality: &Inequality) {
        let (number, start) = (self.conditions.len() as u32, self.terms.len() as u32);
        let (mut shortfall, mut extent) = (inequality.bound, 0.0);
        for (variable, amounts) in &inequality.terms {
            self.terms.push((*variable, self.amounts.len() as u32));
            self.occurrences[*variable as usize].push((number, self.amounts.len() as u32));
            self.amounts.extend(amounts);
            shortfall -= amounts[self.letters[*variable as usize] as usize];
            extent += amounts.iter().max().map_or(0.0, |&most| most as f32);
        }
        // At first, to be short by a typical term weighs 1.
        let (growth, terms) =
            (inequality.terms.len() as f32 / extent, [start, self.terms.len() as u32]);
        self.conditions.push(Condition { shortfall, weight: growth, growth, terms });
        self.broken.set(number, shortfall > 0);
    }

    fn note_cost(&mut self, network: &FlatNetwork, variable: u32) {
        let costs = &network.variables[variable as usize].costs;
        let own = costs[self.letters[variable as usize] as usize];
        self.costly.set(variable, costs.iter().any(|&cost| cost < own));
    }

    fn set(&mut self, network: &FlatNetwork, variable: u32, letter: u32) {
        let old = std::mem::replace(&mut self.letters[variable as usize], letter);
        for &(number, start) in &self.occurrences[variable as usize] {
            let shortfall = &mut self.conditions[number as usize].shortfall;
            *shortfall -=
                self.amounts[(start + letter) as usize] - self.amounts[(start + old) as usize];
            self.broken.set(number, *shortfall > 0);
        }
        let costs = &network.variables[variable as usize].costs;
        self.cost += costs[letter as usize] - costs[old as usize];
        self.note_cost(network, variable);
        self.work += self.occurrences[variable as usize].len() as u64;
        self.clock += 1;
        self.moved_at[variable as usize] = self.clock;
        self.moved.set(variable, true);
    }

    fn keep(&mut self) {
        self.best.0 = Some(self.cost);
        while let Some(variable) = self.moved.pop() {
            self.best.1[variable as usize] = self.letters[variable as usize];
        }
    }

    /// Keeps the letters, unless they break a graph. For a first solution it then lays whole paths.
    fn check(&mut self, network: &FlatNetwork) {
        for graph in &network.graphs {
            self.work += 20 * graph.items.len() as u64;
            for fault in graph.faults(&self.letters) {
                self.work += 20 * fault.len() as u64;
                self.add(&network.at_least(fault.into_iter().map(|own| (own, 1)), 1, NONE));
            }
        }
        if self.broken.is_empty() {
            return self.keep();
        }
        let cheapest = |Literal { variable, letters }: Literal| {
            let own = &network.variables[variable as usize];
            members(letters & own.all_letters()).min_by_key(|&letter| own.costs[letter as usize])
        };
        for graph in network.graphs.iter().filter(|_| self.best.0.is_none()).collect_vec() {
            let price = |literal: Literal| {
                let costs = &network.variables[literal.variable as usize].costs;
                let now = costs[self.letters[literal.variable as usize] as usize];
                let more = |letter: u32| (costs[letter as usize] - now).max(0) as f64;
                cheapest(literal).map_or(f64::INFINITY, more) + self.small_cost / 10.0
            };
            self.work += 50 * graph.items.len() as u64;
            for literal in graph.joining(&self.letters, price) {
                if let Some(letter) = cheapest(literal).filter(|_| !literal.holds(&self.letters)) {
                    self.set(network, literal.variable, letter);
                }
            }
        }
    }

    /// Puts a move in place of the `best` one so far, if it is better. A variable that has just moved
    /// comes last, and one that has rested longer wins a tie.
    fn consider(
        &mut self,
        network: &FlatNetwork,
        variable: u32,
        letter: u32,
        best: &mut Option<LetterChange>,
    ) {
        let (old, mut gain) = (self.letters[variable as usize], 0.0);
        for &(number, start) in &self.occurrences[variable as usize] {
            let Condition { shortfall, weight, .. } = self.conditions[number as usize];
            let more =
                self.amounts[(start + letter) as usize] - self.amounts[(start + old) as usize];
            gain += f64::from(weight) * (shortfall.max(0) - (shortfall - more).max(0)) as f64;
        }
        self.work += 2 + self.occurrences[variable as usize].len() as u64;
        let costs = &network.variables[variable as usize].costs;
        let price = (costs[letter as usize] - costs[old as usize]) as f64;
        let merit = match (gain > 0.0, price < 0.0) {
            (true, _) => gain / (price.max(0.0) + self.small_cost),
            (false, true) => gain / -price,
            (false, false) => gain * (price + self.small_cost) / self.small_cost.powi(2),
        };
        let rank = |variable: u32, merit: f64| {
            let moved_at = self.moved_at[variable as usize];
            (moved_at == 0 || moved_at + 2 < self.clock, merit, std::cmp::Reverse(moved_at))
        };
        if best.is_none_or(|best| rank(variable, merit) > rank(best.variable, best.merit)) {
            *best = Some(LetterChange { variable, letter, gain, merit });
        }
    }

    /// The `turn`th of so many things, or a random one if they are too many to compare.
    fn pick(&mut self, turn: usize, count: usize) -> usize {
        if count > MAX_COMPARED_MOVES { self.random.random_range(0..count) } else { turn }
    }

    /// Lowers the cost where that breaks the least.
    fn save(&mut self, network: &FlatNetwork) {
        let mut best = None;
        for turn in 0..self.costly.len().min(MAX_COMPARED_MOVES) {
            let place = self.pick(turn, self.costly.len());
            let variable = self.costly[place];
            let costs = &network.variables[variable as usize].costs;
            let own = costs[self.letters[variable as usize] as usize];
            for (_, letter) in costs.iter().zip(0..).filter(|each| *each.0 < own) {
                self.consider(network, variable, letter, &mut best);
            }
        }
        best.into_iter().for_each(|own| self.set(network, own.variable, own.letter));
    }

    /// Raises the sum of a broken inequality. Until there is a solution to go back to, it makes no move
    /// that adds to the penalty.
    fn mend(&mut self, network: &FlatNetwork) {
        let number = self.broken[self.random.random_range(0..self.broken.len())];
        let ([start, end], mut best) = (self.conditions[number as usize].terms, None);
        let count = (end - start) as usize;
        for turn in 0..count.min(MAX_COMPARED_MOVES) {
            let place = self.pick(turn, count);
            let (variable, amounts) = self.terms[start as usize + place];
            let own = self.amounts[(amounts + self.letters[variable as usize]) as usize];
            for letter in 0..network.variables[variable as usize].letters() {
                if self.amounts[(amounts + letter) as usize] > own {
                    self.consider(network, variable, letter, &mut best);
                }
            }
        }
        let has_solution = self.best.0.is_some();
        if let Some(own) = best.filter(|own| has_solution || own.gain >= 0.0) {
            self.set(network, own.variable, own.letter);
        }
        if has_solution || best.is_none_or(|own| own.gain <= 0.0) {
            let is_few = has_solution && self.broken.len() <= MAX_WEIGHED_INEQUALITIES;
            let numbers = if is_few { &self.broken[..] } else { &[number] };
            for &number in numbers {
                let condition = &mut self.conditions[number as usize];
                condition.weight += condition.growth;
            }
            self.work += numbers.len() as u64;
        }
    }
}
