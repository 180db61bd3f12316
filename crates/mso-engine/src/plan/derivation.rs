//! A way through a network in which a few variables determine the rest.
//!
//! A *derivation* guesses a variable, derives each one that a constraint then determines, and checks
//! each constraint whose variables are all known. Then it guesses again. Between two guesses it keeps
//! only the variables that are still to be read, so it is a dynamic program along a path. But its
//! tables have at most the letters of the guesses, however wide the network is.

use std::collections::VecDeque;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::symmetry::Symmetry;
use crate::base::{Budget, Lists, NONE, Optimisation, Result};
use crate::network::{Network, Role};
use crate::strategy::{self, GUESS_CHOICES, KEPT_ROW_STEPS, LOOKUP_STEPS, WEIGHT_STEPS};

#[derive(Default)]
pub(crate) struct Derivation {
    /// Each guess with what follows from it. The first has no variable.
    pub(crate) guesses: Vec<Guess>,
    pub(crate) lookups: Vec<Lookup>,
    /// The weights, in the order in which their variables become known.
    pub(crate) weights: Vec<u32>,
    /// Estimated steps.
    pub(crate) cost: f64,
    pub(crate) symmetry: Option<Symmetry>,
}

#[derive(Clone)]
pub(crate) struct Guess {
    pub(crate) variable: Option<u32>,
    pub(crate) lookups: std::ops::Range<usize>,
    pub(crate) weights: std::ops::Range<usize>,
}

/// The use of a constraint.
#[derive(Clone, Copy)]
pub(crate) struct Lookup {
    pub(crate) factor: u32,
    /// The argument that it derives, with its variable. Without one it is a check.
    pub(crate) derived: Option<(usize, u32)>,
}

impl Derivation {
    /// The best of some random ones. `None` if the network has states, or determines too little.
    pub(crate) fn new(
        network: &Network,
        symmetry: Option<Symmetry>,
        budget: &Budget,
    ) -> Result<Option<Self>> {
        let determined = |function: &crate::network::Function| {
            let arguments = (0..function.sizes.len().min(64)).filter(|&at| function.determines(at));
            arguments.fold(0, |bits, at| bits | 1 << at)
        };
        if !network.is_stateless()
            || network.contradictory
            || !budget.uses(Optimisation::Propagation)
        {
            return Ok(None);
        }
        let determined: Vec<u64> = network.functions.iter().map(|own| determined(own)).collect();
        if determined.iter().all(|&bits| bits == 0) {
            return Ok(None);
        }
        let letters: Vec<_> = network.letters().collect();
        let reads = network
            .scopes
            .iter()
            .zip(0..)
            .flat_map(|(scope, factor)| scope.iter().map(move |&variable| (variable, factor)));
        let readers = Lists::grouped(letters.len(), reads);
        let mut deriver = Deriver {
            network,
            symmetry: symmetry.as_ref(),
            letters: &letters,
            determined: &determined,
            readers: &readers,
            random: Pcg64Mcg::seed_from_u64(0),
            work: Default::default(),
        };
        let steps = 12.0 * (network.scopes.items().len() + letters.len()) as f64;
        let (mut best, mut other, mut tried) = (Derivation::default(), Derivation::default(), 1);
        deriver.derive(&mut best, f64::INFINITY);
        let open = letters.iter().filter(|&&count| count > 1).count();
        // A large group's tables cannot be written out, and so leave no other way.
        let is_needed = network.functions.iter().any(|own| own.values.large_law().is_some());
        if 2 * best.guess_count() > open && !is_needed {
            return Ok(None);
        }
        while strategy::tries_derivation(tried, steps, best.cost) {
            budget.spend(steps as u64)?;
            deriver.derive(&mut other, best.cost);
            if other.cost < best.cost {
                std::mem::swap(&mut best, &mut other);
            }
            tried += 1;
        }
        log::debug!(
            "derives the rest from {} guesses: {:.1e} steps",
            best.guess_count(),
            best.cost
        );
        Ok(Some(Derivation { symmetry, ..best }))
    }

    pub(crate) fn guess_count(&self) -> usize {
        self.guesses.len() - 1
    }

    /// The variables that become known with a guess, in that order.
    pub(crate) fn found_by(&self, guess: &Guess) -> impl Iterator<Item = u32> {
        let derived = self.lookups[guess.lookups.clone()].iter().filter_map(|own| own.derived);
        guess.variable.into_iter().chain(derived.map(|own| own.1))
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = u32> {
        self.guesses.iter().flat_map(|guess| self.found_by(guess))
    }
}

struct Deriver<'a> {
    network: &'a Network,
    symmetry: Option<&'a Symmetry>,
    letters: &'a [u32],
    /// By function, a bit for each argument that the others determine.
    determined: &'a [u64],
    /// By variable, the factors that read it.
    readers: &'a Lists,
    random: Pcg64Mcg,
    work: Attempt,
}

/// How far one try has come.
#[derive(Default)]
struct Attempt {
    is_known: Vec<bool>,
    /// By factor, its arguments that are not known; [`NONE`] once it has been used.
    unknown: Vec<u32>,
    /// By variable, its readers that have not been used.
    unread: Vec<u32>,
    /// Of the letters of the known variables that are still to be read.
    log_open: f64,
    /// The factors that may be ready for use.
    ready: VecDeque<u32>,
    /// The unknown variables that share a factor with known ones, oldest first.
    near: VecDeque<u32>,
    is_near: Vec<bool>,
}

impl Deriver<'_> {
    /// One try. It gives up, with an infinite cost, on passing the `limit`.
    fn derive(&mut self, out: &mut Derivation, limit: f64) {
        let (network, letters) = (self.network, self.letters);
        self.start();
        out.guesses.clear();
        out.lookups.clear();
        out.weights.clear();
        out.cost = 0.0;
        let mut spare = self.symmetry.map_or(1.0, |own| own.elements.len() as f64);
        let start = self.random.random_range(0..letters.len().max(1));
        let mut rest = (start..letters.len()).chain(0..start).map(|variable| variable as u32);
        let (mut rows, mut variable) = (1.0_f64, None);
        loop {
            let (lookups, weights) = (out.lookups.len(), out.weights.len());
            let mut tried = rows;
            if let Some(own) = variable {
                let (count, domain) =
                    (f64::from(letters[own as usize]), network.indices[own as usize].domain);
                // Conjugation leaves a few classes of the first guess, and saves the rest on the second.
                let moves = self.symmetry.is_some_and(|symmetry| symmetry.moves(domain));
                let saved = if moves { spare.min(count / 6.0).max(1.0) } else { 1.0 };
                (tried, spare) = (rows * count / saved, spare / saved);
                self.learn(own);
            }
            let thinning = self.use_ready(out);
            let guess = Guess {
                variable,
                lookups: lookups..out.lookups.len(),
                weights: weights..out.weights.len(),
            };
            let left = (tried / thinning).max(rows.min(tried)).min(1e200);
            out.cost += LOOKUP_STEPS * (tried + 16.0) * (guess.lookups.len() + 2) as f64
                + left * (KEPT_ROW_STEPS + WEIGHT_STEPS * guess.weights.len() as f64);
            rows = left.min(self.work.log_open.exp2());
            out.guesses.push(guess);
            if out.cost >= limit {
                return out.cost = f64::INFINITY;
            }
            variable = self
                .near_variable()
                .or_else(|| rest.find(|&own| !self.work.is_known[own as usize]));
            if variable.is_none() {
                return;
            }
        }
    }

    fn start(&mut self) {
        let Deriver { network, letters, readers, work, .. } = self;
        work.is_known.clear();
        work.is_known.extend(letters.iter().map(|&count| count == 1));
        work.unknown.clear();
        let open =
            |scope: &[u32]| scope.iter().filter(|&&own| letters[own as usize] > 1).count() as u32;
        work.unknown.extend(network.scopes.iter().map(open));
        work.unread.clear();
        work.unread.extend(readers.iter().map(|own| own.len() as u32));
        work.is_near.clone_from(&work.is_known);
        work.near.clear();
        work.ready.clear();
        work.ready.extend((0..).zip(&work.unknown).filter(|own| *own.1 <= 1).map(|own| own.0));
        work.log_open = 0.0;
    }

    fn log_letters(&self, variable: u32) -> f64 {
        f64::from(self.letters[variable as usize].next_power_of_two().ilog2())
    }

    fn learn(&mut self, variable: u32) {
        self.work.log_open +=
            if self.readers[variable].is_empty() { 0.0 } else { self.log_letters(variable) };
        let Deriver { network, readers, work, .. } = self;
        (work.is_known[variable as usize], work.is_near[variable as usize]) = (true, true);
        for &factor in &readers[variable] {
            let unknown = &mut work.unknown[factor as usize];
            match *unknown {
                NONE => continue,
                1 => work.ready.push_front(factor),
                2 => work.ready.push_back(factor),
                _ => {}
            }
            *unknown -= 1;
            for &other in &network.scopes[factor] {
                if !std::mem::replace(&mut work.is_near[other as usize], true) {
                    work.near.push_back(other);
                }
            }
        }
    }

    /// Says by how much the checks should thin the rows. Most checks follow from others, so only
    /// the strongest counts.
    fn use_ready(&mut self, out: &mut Derivation) -> f64 {
        let (network, mut thinning) = (self.network, 1.0_f64);
        while let Some(factor) = self.work.ready.pop_front() {
            let (own, scope) = (network.factors[factor as usize], &network.scopes[factor]);
            let unknown = scope.iter().position(|&own| !self.work.is_known[own as usize]);
            match (own.role, unknown) {
                _ if self.work.unknown[factor as usize] == NONE => continue,
                (Role::Weight, None) => out.weights.push(factor),
                (Role::Constraint, None) => {
                    let function = &network.functions[own.number as usize];
                    thinning =
                        thinning.max(function.values.len() as f64 / function.support.max(1) as f64);
                    out.lookups.push(Lookup { factor, derived: None });
                }
                (Role::Constraint, Some(at))
                    if at < 64 && self.determined[own.number as usize] >> at & 1 == 1 =>
                {
                    out.lookups.push(Lookup { factor, derived: Some((at, scope[at])) });
                }
                _ => continue,
            }
            self.work.unknown[factor as usize] = NONE;
            unknown.into_iter().for_each(|at| self.learn(scope[at]));
            for &variable in scope {
                self.work.unread[variable as usize] -= 1;
                if self.work.unread[variable as usize] == 0 {
                    self.work.log_open -= self.log_letters(variable);
                }
            }
        }
        thinning
    }

    fn near_variable(&mut self) -> Option<u32> {
        let Attempt { near, is_known, .. } = &mut self.work;
        while !near.is_empty() {
            let chosen = near.remove(self.random.random_range(0..near.len().min(GUESS_CHOICES)))?;
            if !is_known[chosen as usize] {
                return Some(chosen);
            }
        }
        None
    }
}
