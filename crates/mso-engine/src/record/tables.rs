//! What a record holds, how it is made, and how one descends it.

use std::sync::Arc;

use num_traits::One;

use crate::base::{Budget, Result, Rows};
use crate::contract::{Evaluator, Fixed, Join, Keys, Leaf, PairLists, Pass, Weigher, Weights};
use crate::plan::Plan;

/// The tables in the order in which they were made, so the root is last. There are none if there
/// is no solution.
#[derive(Default)]
pub(crate) struct Record {
    pub(super) tables: Vec<Recorded>,
    /// The keys of each join, if the pass was relaxed. Real rows are looked up among them.
    pub(super) keys: Vec<Arc<Rows>>,
    pub(super) bytes: usize,
}

#[derive(Clone)]
pub(super) enum Recorded {
    Leaf(Arc<Leaf>),
    /// Of the table with this number and the one just before the join.
    Join(usize, PairLists),
}

/// What a table costs beside its rows and pairs.
pub(super) const TABLE_BYTES: usize = 160;

impl Recorded {
    pub(super) fn rows(&self) -> usize {
        match self {
            Recorded::Leaf(leaf) => leaf.keys.rows.len(),
            Recorded::Join(_, pairs) => pairs.len(),
        }
    }

    /// The rows that going through it counts for. A known pair takes less than finding one does.
    pub(super) fn work(&self) -> usize {
        match self {
            Recorded::Leaf(_) => self.rows(),
            Recorded::Join(_, pairs) => pairs.items().len() / 6,
        }
    }
}

/// Takes a record, with an account that holds it. If it runs out of memory it has to leave no trace,
/// as the slice may then be split.
pub(crate) type TakeRecord<'a> = &'a dyn Fn(Record, &Budget) -> Result<()>;

/// Hands on the record of each slice that has a solution.
pub(crate) struct Recorder<'a> {
    record: Record,
    take: TakeRecord<'a>,
}

impl<'a> Recorder<'a> {
    pub(crate) fn new(take: TakeRecord<'a>) -> Self {
        Recorder { record: Record::default(), take }
    }

    fn push(&mut self, keys: Keys, table: Recorded, bytes: usize) -> Result<(Keys, usize)> {
        self.record.bytes += TABLE_BYTES + bytes;
        self.record.tables.push(table);
        Ok((keys, self.record.tables.len() - 1))
    }
}

impl Evaluator for Recorder<'_> {
    /// With its number.
    type Table = (Keys, usize);

    fn bytes_of_row(&self) -> usize {
        64
    }

    fn start(&mut self, _: &mut Pass, _: &Fixed) -> Result<()> {
        self.record = Record::default();
        Ok(())
    }

    fn leaf(&mut self, leaf: Leaf) -> Result<Self::Table> {
        let bytes = if leaf.is_cut { leaf.keys.rows.bytes() } else { 0 };
        self.push(leaf.keys.clone(), Recorded::Leaf(leaf.into()), bytes)
    }

    fn join(&mut self, join: &mut Join, [left, right]: [Self::Table; 2]) -> Result<Self::Table> {
        let (keys, pairs) = join.pairs([&left.0, &right.0])?;
        // The pass may have them too, and may drop them. Any further holder is an earlier table.
        let is_new = Arc::strong_count(&pairs) <= 2;
        let bytes = pairs.bytes() + if join.pass.is_relaxed { keys.rows.bytes() } else { 0 };
        self.record.keys.extend(join.pass.is_relaxed.then(|| keys.rows.clone()));
        self.push(keys, Recorded::Join(left.1, pairs), if is_new { bytes } else { 0 })
    }

    fn size(&self, (keys, _): &Self::Table) -> (usize, usize) {
        (keys.rows.len(), keys.rows.bytes())
    }

    fn kept_bytes(&self) -> usize {
        self.record.bytes
    }

    fn finish(&mut self, _: Self::Table, budget: &Budget) -> Result<bool> {
        let record = std::mem::take(&mut self.record);
        let budget = record.account(budget)?;
        (self.take)(record, &budget).map(|()| true)
    }
}

impl Record {
    pub(crate) fn has_solution(&self) -> bool {
        !self.tables.is_empty()
    }

    /// An account for work on this record, which holds it.
    pub(crate) fn account<'a>(&self, budget: &'a Budget) -> Result<Budget<'a>> {
        let part = budget.part(u64::MAX);
        part.hold(self.bytes).map(|()| part)
    }

    /// One descent, through the pairs that `choose` picks, unless it abandons the descent. `reach`
    /// gets each leaf with its number and row.
    pub(super) fn descend(
        &self,
        mut choose: impl FnMut(Fork) -> Option<usize>,
        mut reach: impl FnMut(usize, &Leaf, u32),
    ) -> Option<()> {
        let mut rows = vec![0];
        for (table, own) in self.tables.iter().enumerate().rev() {
            let row = rows.pop().expect("each table is used once");
            match own {
                Recorded::Leaf(leaf) => reach(table, leaf, row),
                Recorded::Join(left, pairs) => {
                    let (sides, pairs) = ([*left, table - 1], &pairs[row]);
                    rows.extend(pairs[choose(Fork { table, sides, row, pairs })?]);
                }
            }
        }
        Some(())
    }

    /// Each variable's letter in one descent.
    pub(super) fn letters(
        &self,
        plan: &Plan,
        choose: impl FnMut(Fork) -> Option<usize>,
    ) -> Option<Vec<u32>> {
        let mut letters = vec![0; plan.network.indices.len()];
        self.descend(choose, |_, leaf, row| leaf.write_letters(plan, row, &mut letters))?;
        Some(letters)
    }

    /// The weight of each row of each leaf, and of the variables that are in no leaf. The list of a
    /// join is empty, as is that of a leaf in which all weights are 1.
    pub(super) fn weigh<V: Clone + One + PartialEq>(
        &self,
        plan: &Plan,
        weights: Weights<V>,
        budget: &Budget,
        bytes: impl Fn(&V) -> usize,
    ) -> Result<(Vec<Vec<V>>, V)> {
        let times = |a: &V, b: &V| a.clone() * b.clone();
        let mut weigher = Weigher::new(plan, budget, weights, V::one(), times);
        let values = |table: &Recorded| match table {
            Recorded::Leaf(leaf) if weights.is_some() => {
                budget.spend_rows(table.rows())?;
                budget.fits(table.rows() * bytes(&V::one()))?;
                let values = weigher.values(leaf)?;
                if values.iter().all(V::is_one) {
                    return Ok(Vec::new());
                }
                budget.hold(values.iter().map(&bytes).sum()).map(|()| values)
            }
            _ => Ok(Vec::new()),
        };
        Ok((self.tables.iter().map(values).collect::<Result<_>>()?, weigher.constant()?))
    }
}

/// A row of a join that a descent has come to.
#[derive(Clone, Copy)]
pub(super) struct Fork<'a> {
    pub(super) table: usize,
    /// The tables that its pairs are of.
    pub(super) sides: [usize; 2],
    pub(super) row: u32,
    pub(super) pairs: &'a [[u32; 2]],
}
