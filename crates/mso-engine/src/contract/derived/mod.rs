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

use super::terms::TermValues;
use crate::base::{Budget, Interner, NONE, Optimisation, Result, Short};
use crate::network::Network;
use crate::plan::{Derivation, Guess};
use crate::strategy::{KEPT_ROW_STEPS, LOOKUP_STEPS, WEIGHT_STEPS, derived_batch};

/// Gives the rows of a derivation their values.
pub(crate) fn sum(
    (network, derivation): (&Network, &Derivation),
    terms: &mut dyn TermValues,
    is_weighted: bool,
    budget: &Budget,
) -> Result<()> {
    Run::new(network, derivation, is_weighted, budget).through(terms)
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
    /// Where each integer is listed that has been needed. They come before all other weights.
    integers: FxHashMap<u32, u32>,
    column: Vec<u32>,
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
        let (integers, column) = Default::default();
        Run { network, derivation, is_weighted, budget, orbits, last_read, batch, integers, column }
    }

    fn through(&mut self, terms: &mut dyn TermValues) -> Result<()> {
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
                this.finish_batch(guess, (&table, &kept), &mut next, terms)?;
                this.budget.fits(2 * (next.bytes() + terms.value_bytes() * next.len()))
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
            holding.set(next.bytes() + terms.advance()?)?;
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
        terms: &mut dyn TermValues,
    ) -> Result<()> {
        let Run { network, derivation, batch, .. } = self;
        let (mut lookups, weights) = (0, &derivation.weights[guess.weights.clone()]);
        for lookup in &derivation.lookups[guess.lookups.clone()] {
            lookups += batch.len();
            batch.look_up(network, lookup);
        }
        let per_row = KEPT_ROW_STEPS + WEIGHT_STEPS * weights.len() as f64;
        self.budget.spend((LOOKUP_STEPS * lookups as f64 + per_row * batch.len() as f64) as u64)?;
        self.start_terms(guess, terms)?;
        let Run { network, batch, column, orbits, .. } = self;
        let mut key = Vec::new();
        column.clear();
        for row in 0..batch.len() {
            let parent = batch.origin(row).0;
            let subgroup = guess.variable.map_or(table[parent][0], |own| {
                let domain = network.indices[own as usize].domain;
                orbits.stabiliser(table[parent][0], domain, batch.letter(own, row))
            });
            key.clear();
            key.push(subgroup);
            key.extend(kept.iter().map(|&own| batch.letter(own, row)));
            column.push(next.intern(&key));
        }
        terms.add_to(column, next.len());
        batch.clear();
        Ok(())
    }

    /// Gives each row of the batch the value of the row that it extends, times its own weights.
    fn start_terms(&mut self, guess: &Guess, terms: &mut dyn TermValues) -> Result<()> {
        let Run { network, derivation, batch, integers, column, .. } = self;
        column.clear();
        column.extend((0..batch.len()).map(|row| batch.origin(row).0));
        terms.start(column);
        let mut multiply = |place: &mut dyn FnMut(&mut dyn TermValues, usize) -> u32| {
            column.clear();
            column.extend((0..batch.len()).map(|row| place(terms, row)));
            if column.iter().any(|&own| own != NONE) { terms.multiply(column) } else { Ok(()) }
        };
        multiply(&mut |terms, row| match batch.origin(row).1 {
            1 => NONE,
            times => *integers.entry(times).or_insert_with(|| terms.list_integer(times)),
        })?;
        if !self.is_weighted {
            return Ok(());
        }
        let first = integers.len() as u32;
        let mut multiply = |place: &dyn Fn(&mut dyn TermValues, usize) -> u32| {
            multiply(&mut |terms, row| {
                (row == 0).then(|| terms.forget(first));
                place(terms, row)
            })
        };
        let settled = guess.variable.is_none().then(|| network.settled()).into_iter().flatten();
        for variable in settled.chain(derivation.found_by(guess)) {
            multiply(&|terms, row| terms.list_letter(variable, batch.letter(variable, row)))?;
        }
        for &factor in &derivation.weights[guess.weights.clone()] {
            let weighing =
                &network.program.weighings[network.factors[factor as usize].number as usize];
            multiply(&|terms, row| {
                let label = |(&variable, &(set, _)): (&u32, _)| {
                    let labels =
                        network.domain(variable).alphabet().and_then(|own| own.labels(set));
                    labels.expect("a weight reads the variables of its sets")(
                        batch.letter(variable, row),
                    )
                };
                let labels: Short =
                    network.scopes[factor].iter().zip(&weighing.labels).map(label).collect();
                terms.list_tuple(weighing.table as usize, &labels)
            })?;
        }
        terms.forget(first);
        Ok(())
    }
}
