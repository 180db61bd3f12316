//! The values of a sum that takes its variables one after another, and so needs no leaves.

use super::weigh::{Weighed, Weights, letter_weight, outer_numbers};
use crate::base::{Halt, NONE, Result};
use crate::network::Network;
use crate::numbers::Semiring;

/// A value for each row of a table, and for each *term*: a row of that table with further letters.
/// The terms add up to the rows of the next table. This is all that depends on the semiring.
pub(crate) trait TermValues {
    /// Lists the weight of a letter, and gives its place. That is [`NONE`] if it has no weight.
    fn list_letter(&mut self, variable: u32, letter: u32) -> u32;
    fn list_tuple(&mut self, table: usize, labels: &[u32]) -> u32;
    fn list_integer(&mut self, integer: u32) -> u32;
    /// Forgets the listed weights from this place on.
    fn forget(&mut self, place: u32);

    /// Starts a term with the value of each of these `rows`.
    fn start(&mut self, rows: &[u32]);
    /// Multiplies each term by the weight at its place.
    fn multiply(&mut self, places: &[u32]) -> Result<()>;
    /// Adds each term to its row of the next table, which has so many rows by now.
    fn add_to(&mut self, rows: &[u32], len: usize);
    /// Makes the next table the current one, and gives its bytes.
    fn advance(&mut self) -> Result<usize>;

    /// About what a value takes.
    fn value_bytes(&self) -> usize;
}

/// The sum of the last table that `work` makes. It starts from one row with the value 1.
pub(crate) fn sum<S: Semiring>(
    network: &Network,
    semiring: &S,
    weights: Weights<S::Value>,
    work: &dyn Fn(&mut dyn TermValues) -> Result<()>,
) -> Result<S::Value> {
    let mut terms = TermValuesIn {
        semiring,
        network,
        weights,
        numbers: outer_numbers(&network.program),
        listed: Vec::new(),
        tables: [vec![semiring.one()], Vec::new()],
        terms: Vec::new(),
    };
    work(&mut terms)?;
    let mut total = semiring.zero();
    terms.tables[0].iter().for_each(|value| semiring.add(&mut total, value));
    Ok(total)
}

struct TermValuesIn<'a, S: Semiring> {
    semiring: &'a S,
    network: &'a Network,
    weights: Weights<'a, S::Value>,
    numbers: Vec<usize>,
    listed: Vec<S::Value>,
    tables: [Vec<S::Value>; 2],
    terms: Vec<S::Value>,
}

impl<S: Semiring> TermValuesIn<'_, S> {
    fn list(&mut self, weight: Option<S::Value>) -> u32 {
        let place = weight.as_ref().map_or(NONE, |_| self.listed.len() as u32);
        self.listed.extend(weight);
        place
    }

    fn check(&self, values: &[S::Value]) -> Result<()> {
        self.semiring.in_range(values).then_some(()).ok_or(Halt::OutOfRange)
    }
}

impl<S: Semiring> TermValues for TermValuesIn<'_, S> {
    fn list_letter(&mut self, variable: u32, letter: u32) -> u32 {
        let times = |a: &S::Value, b: &S::Value| self.semiring.mul(a, b);
        self.list(letter_weight(
            self.network,
            &self.numbers,
            self.weights,
            (variable, letter),
            times,
        ))
    }

    fn list_tuple(&mut self, table: usize, labels: &[u32]) -> u32 {
        self.list(self.weights.and_then(|weight| weight(Weighed::Tuple(table, labels))))
    }

    fn list_integer(&mut self, integer: u32) -> u32 {
        let (mut sum, one) = (self.semiring.zero(), self.semiring.one());
        (0..integer).for_each(|_| self.semiring.add(&mut sum, &one));
        self.list(Some(sum))
    }

    fn forget(&mut self, place: u32) {
        self.listed.truncate(place as usize);
    }

    fn start(&mut self, rows: &[u32]) {
        self.terms.clear();
        self.terms.extend(rows.iter().map(|&row| self.tables[0][row as usize].clone()));
    }

    fn multiply(&mut self, places: &[u32]) -> Result<()> {
        for (term, &place) in self.terms.iter_mut().zip(places) {
            if let Some(weight) = self.listed.get(place as usize) {
                *term = self.semiring.mul(term, weight);
            }
        }
        self.check(&self.terms)
    }

    fn add_to(&mut self, rows: &[u32], len: usize) {
        self.tables[1].resize(len, self.semiring.zero());
        for (term, &row) in self.terms.iter().zip(rows) {
            self.semiring.add(&mut self.tables[1][row as usize], term);
        }
    }

    fn advance(&mut self) -> Result<usize> {
        self.tables.swap(0, 1);
        self.tables[1].clear();
        self.check(&self.tables[0])?;
        Ok(super::values::value_bytes(self.semiring, &self.tables[0]))
    }

    fn value_bytes(&self) -> usize {
        size_of::<S::Value>()
    }
}
