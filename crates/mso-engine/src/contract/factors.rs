//! Which weights the rows of a leaf have, whatever their type is.

use rustc_hash::FxHashMap;

use super::table::Leaf;
use super::tuples::{TupleNumbers, TupleReader};
use crate::base::{Budget, Optimisation, Result};
use crate::network::Role;
use crate::plan::Plan;
use crate::strategy::{self, WEIGHT_BATCH};

/// The values of the current leaf, and numbered lists of weights to multiply them by. A list is empty at first.
pub(super) trait WeightLists {
    /// Appends the weights of some tuples of a table, which are end to end and come with their arity.
    fn list_tuples(&mut self, list: usize, table: usize, tuples: (&[u32], usize)) -> Result<()>;
    /// Makes a list that of a variable's letters, and says whether any has a weight.
    fn list_letters(&mut self, list: usize, variable: u32) -> bool;
    fn clear(&mut self, list: usize);

    /// Multiplies each row by the weight at its place in a list.
    fn multiply(&mut self, list: usize, places: &[u32]) -> Result<()>;
    /// Uses up a list on a run of rows, which is given by its first row and the rows in all.
    fn multiply_run(&mut self, list: usize, rows: [usize; 2]) -> Result<()>;

    /// Copies the values to a list, and says how many they are.
    fn save(&mut self, list: usize) -> usize;
    fn restore(&mut self, list: usize);
}

/// The list for weights that serve only once. Each table has the next ones, and then each pattern that is kept.
const SCRATCH: usize = 0;

pub(super) struct LeafFactors<'a> {
    plan: &'a Plan,
    budget: &'a Budget<'a>,
    tuples: TupleNumbers,
    /// The list that has the product of the tuples' weights, which is the same for all leaves of a pattern.
    by_pattern: FxHashMap<u32, usize>,
    letters: Vec<u32>,
    /// What a value takes, with any memory that it owns.
    pub(super) value_bytes: usize,
    /// Of the lists that are kept.
    pub(super) bytes: usize,
}

impl<'a> LeafFactors<'a> {
    pub(super) fn new(plan: &'a Plan, budget: &'a Budget, value_bytes: usize) -> Self {
        let (tuples, by_pattern, letters, bytes) = Default::default();
        LeafFactors { plan, budget, tuples, by_pattern, letters, value_bytes, bytes }
    }

    /// Multiplies the values by all the weights that the leaf carries.
    pub(super) fn multiply(&mut self, leaf: &Leaf, factors: &mut dyn WeightLists) -> Result<()> {
        match self.by_pattern.get(&leaf.pattern).filter(|_| !leaf.is_cut) {
            Some(&list) => factors.restore(list),
            None => self.multiply_tuples(leaf, factors)?,
        }
        for (variable, field) in leaf.carried(self.plan) {
            if factors.list_letters(SCRATCH, variable) {
                self.letters.clear();
                self.letters.extend(leaf.keys.rows.iter().map(|key| field.get(key) as u32));
                factors.multiply(SCRATCH, &self.letters)?;
            }
        }
        Ok(())
    }

    fn multiply_tuples(&mut self, leaf: &Leaf, factors: &mut dyn WeightLists) -> Result<()> {
        let LeafFactors { plan, budget, .. } = *self;
        let (program, rows, mut weighed) = (&plan.network.program, &leaf.keys.rows, 0);
        let weights = plan.schedule.factors(leaf.pattern).filter(|own| own.0.role == Role::Weight);
        for (factor, mut arguments) in weights {
            let reader = TupleReader::new(
                plan,
                leaf,
                &program.weighings[factor.number as usize],
                &mut arguments,
            );
            let (table, arity) = (reader.table, reader.arity());
            weighed = rows.len();
            if reader.suits_numbering(rows.len()) && budget.applies(Optimisation::WeightReuse) {
                let (places, new) = self.tuples.of(&reader, leaf);
                self.bytes += new.len() / arity * (16 + self.value_bytes);
                factors.list_tuples(1 + table, table, (&new, arity))?;
                factors.multiply(1 + table, places)?;
                continue;
            }
            factors.clear(SCRATCH);
            for (keys, first) in
                rows.keys.chunks(WEIGHT_BATCH * rows.words).zip((0..).step_by(WEIGHT_BATCH))
            {
                factors.list_tuples(SCRATCH, table, (&reader.tuples(keys, rows.words), arity))?;
                factors.multiply_run(SCRATCH, [first, rows.len()])?;
            }
        }
        let is_small = strategy::keeps_leaf_weights(weighed, plan.joins(), self.bytes);
        if is_small && !leaf.is_cut && budget.uses(Optimisation::WeightReuse) {
            let list = 1 + program.logic.tables.len() + self.by_pattern.len();
            self.bytes += 32 + factors.save(list) * self.value_bytes;
            self.by_pattern.insert(leaf.pattern, list);
        }
        Ok(())
    }
}
