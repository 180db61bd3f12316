//! A sum along a [derivation](Derivation), which needs no leaves.
//!
//! Each row of the table so far is tried with each letter of the next guess, a batch at a time.
//! Where conjugation is a symmetry, a row also knows which elements leave its guesses alone. Of the
//! letters that those take to each other it tries one, which then counts for all.

mod batch;
mod orbits;

use batch::PartialSolutions;
use orbits::Orbits;
use rustc_hash::FxHashMap;

use super::weigh::{Weighed, Weights, letter_weight, outer_numbers};
use crate::base::{Budget, Halt, Interner, Optimisation, Result, Short};
use crate::network::Network;
use crate::numbers::Semiring;
use crate::plan::{Derivation, Guess};
use crate::strategy::{KEPT_ROW_STEPS, LOOKUP_STEPS, WEIGHT_STEPS, derived_batch};

/// The part of the work that depends on the semiring.
trait Values {
    /// Starts the value of a row that has passed its checks: that of `parent`, so many times.
    fn start(&mut self, parent: u32, times: u32);
    fn weigh_letter(&mut self, variable: u32, letter: u32);
    fn weigh_tuple(&mut self, table: usize, labels: &[u32]);
    /// Adds that value to a row of the next table.
    fn add_to(&mut self, row: u32) -> Result<()>;
    /// Makes the next table the current one, and gives its bytes.
    fn advance(&mut self) -> usize;
}

struct Sums<'a, S: Semiring> {
    semiring: &'a S,
    network: &'a Network,
    weights: Weights<'a, S::Value>,
    numbers: Vec<usize>,
    tables: [Vec<S::Value>; 2],
    integers: FxHashMap<u32, S::Value>,
    value: S::Value,
    is_in_range: bool,
}

impl<S: Semiring> Sums<'_, S> {
    fn multiply(&mut self, factor: Option<S::Value>) {
        if let Some(factor) = factor {
            self.value = self.semiring.mul(&self.value, &factor);
            self.is_in_range &= self.semiring.in_range(std::slice::from_ref(&self.value));
        }
    }
}

impl<S: Semiring> Values for Sums<'_, S> {
    fn start(&mut self, parent: u32, times: u32) {
        let semiring = self.semiring;
        let integer = || {
            let (mut sum, one) = (semiring.zero(), semiring.one());
            (0..times).for_each(|_| semiring.add(&mut sum, &one));
            sum
        };
        self.value = self.tables[0][parent as usize].clone();
        let factor =
            (times > 1).then(|| self.integers.entry(times).or_insert_with(integer).clone());
        self.multiply(factor);
    }

    fn weigh_letter(&mut self, variable: u32, letter: u32) {
        let times = |a: &S::Value, b: &S::Value| self.semiring.mul(a, b);
        self.multiply(letter_weight(
            self.network,
            &self.numbers,
            self.weights,
            (variable, letter),
            times,
        ));
    }

    fn weigh_tuple(&mut self, table: usize, labels: &[u32]) {
        self.multiply(self.weights.and_then(|weight| weight(Weighed::Tuple(table, labels))));
    }

    fn add_to(&mut self, row: u32) -> Result<()> {
        let (semiring, next, row) = (self.semiring, &mut self.tables[1], row as usize);
        next.resize_with(next.len().max(row + 1), || semiring.zero());
        semiring.add(&mut next[row], &self.value);
        (self.is_in_range && semiring.in_range(&next[row..=row]))
            .then_some(())
            .ok_or(Halt::OutOfRange)
    }

    fn advance(&mut self) -> usize {
        self.tables[0] = std::mem::take(&mut self.tables[1]);
        super::blocks::value_bytes(self.semiring, &self.tables[0])
    }
}

/// The sum over all solutions of the product of their weights.
pub(crate) fn sum<S: Semiring>(
    (network, derivation): (&Network, &Derivation),
    semiring: &S,
    weights: Weights<S::Value>,
    budget: &Budget,
) -> Result<S::Value> {
    let mut sums = Sums {
        semiring,
        network,
        weights,
        numbers: outer_numbers(&network.program),
        tables: [vec![semiring.one()], Vec::new()],
        integers: FxHashMap::default(),
        value: semiring.one(),
        is_in_range: true,
    };
    let row_bytes = 2 * size_of::<S::Value>();
    Run::new(network, derivation, weights.is_some(), budget).through(&mut sums, row_bytes)?;
    let mut total = semiring.zero();
    sums.tables[0].iter().for_each(|value| semiring.add(&mut total, value));
    Ok(total)
}

struct Run<'a> {
    network: &'a Network,
    derivation: &'a Derivation,
    is_weighted: bool,
    budget: &'a Budget<'a>,
    orbits: Orbits<'a>,
    /// By variable, the number of the last guess after which it is read.
    last_read: Vec<usize>,
    batch: PartialSolutions,
}

impl<'a> Run<'a> {
    fn new(
        network: &'a Network,
        derivation: &'a Derivation,
        is_weighted: bool,
        budget: &'a Budget,
    ) -> Self {
        budget.took_effect(Optimisation::Propagation);
        derivation.symmetry.iter().for_each(|_| budget.took_effect(Optimisation::Conjugation));
        let mut last_read = vec![0; network.indices.len()];
        for (number, guess) in derivation.guesses.iter().enumerate() {
            let constraints =
                derivation.lookups[guess.lookups.clone()].iter().map(|own| &own.factor);
            for &factor in constraints.chain(&derivation.weights[guess.weights.clone()]) {
                network.scopes[factor].iter().for_each(|&own| last_read[own as usize] = number);
            }
        }
        let (orbits, batch) =
            (Orbits::new(derivation.symmetry.as_ref()), PartialSolutions::new(network));
        Run { network, derivation, is_weighted, budget, orbits, last_read, batch }
    }

    fn through(&mut self, values: &mut dyn Values, row_bytes: usize) -> Result<()> {
        // A row has the number of its subgroup, and then a letter for each open variable.
        let (mut table, mut open, holding) =
            (Interner::default(), Vec::new(), self.budget.holding());
        table.intern(&[self.orbits.whole()]);
        for (number, guess) in self.derivation.guesses.iter().enumerate() {
            let known: Vec<u32> =
                open.iter().copied().chain(self.derivation.found_by(guess)).collect();
            let kept: Vec<u32> = known
                .iter()
                .copied()
                .filter(|&own| self.last_read[own as usize] > number)
                .collect();
            let (mut next, length) = (Interner::default(), derived_batch(known.len()));
            self.batch.lay_out(&known, length);
            let mut finish = |this: &mut Self| {
                this.finish_batch(guess, (&table, &kept), &mut next, values)?;
                this.budget.fits(2 * next.bytes() + row_bytes * next.len())
            };
            for parent in 0..table.len() as u32 {
                let domain = guess.variable.map(|own| self.network.indices[own as usize].domain);
                let letters = guess.variable.map_or(1, |own| self.network.domain(own).letters());
                let choices = self.orbits.of(table[parent][0], domain, letters);
                let mut choices = &choices[..];
                while !choices.is_empty() {
                    choices = self.batch.push(parent, &table[parent][1..], choices, guess.variable);
                    if self.batch.is_full() {
                        finish(self)?;
                    }
                }
            }
            finish(self)?;
            self.budget.note_table(next.len());
            holding.set(next.bytes() + values.advance())?;
            (table, open) = (next, kept);
        }
        Ok(())
    }

    /// Runs the lookups on the batch, and adds the rows that pass to the `next` table.
    fn finish_batch(
        &mut self,
        guess: &Guess,
        (table, kept): (&Interner, &[u32]),
        next: &mut Interner,
        values: &mut dyn Values,
    ) -> Result<()> {
        let Run { network, derivation, batch, .. } = self;
        let (mut lookups, weights) = (0, &derivation.weights[guess.weights.clone()]);
        for lookup in &derivation.lookups[guess.lookups.clone()] {
            lookups += batch.len();
            batch.look_up(network, lookup);
        }
        let per_row = KEPT_ROW_STEPS + WEIGHT_STEPS * weights.len() as f64;
        self.budget.spend((LOOKUP_STEPS * lookups as f64 + per_row * batch.len() as f64) as u64)?;
        let mut key = Vec::new();
        for row in 0..batch.len() {
            let (parent, times) = batch.origin(row);
            values.start(parent, times);
            if self.is_weighted {
                // The variables that have one letter are known from the start.
                let all =
                    0..if guess.variable.is_none() { network.indices.len() as u32 } else { 0 };
                let settled = all.filter(|&own| network.domain(own).letters() == 1);
                for variable in settled.chain(derivation.found_by(guess)) {
                    values.weigh_letter(variable, batch.letter(variable, row));
                }
                for &factor in weights {
                    let weighing = &network.program.weighings
                        [network.factors[factor as usize].number as usize];
                    let label = |(&variable, &(set, _)): (&u32, _)| {
                        let labels =
                            network.domain(variable).alphabet().and_then(|own| own.labels(set));
                        labels.expect("a weight reads the variables of its sets")(
                            batch.letter(variable, row),
                        )
                    };
                    let labels: Short =
                        network.scopes[factor].iter().zip(&weighing.labels).map(label).collect();
                    values.weigh_tuple(weighing.table as usize, &labels);
                }
            }
            let subgroup = guess.variable.map_or(table[parent][0], |own| {
                let domain = network.indices[own as usize].domain;
                self.orbits.stabiliser(table[parent][0], domain, batch.letter(own, row))
            });
            key.clear();
            key.push(subgroup);
            key.extend(kept.iter().map(|&own| batch.letter(own, row)));
            values.add_to(next.intern(&key))?;
        }
        batch.clear();
        Ok(())
    }
}
