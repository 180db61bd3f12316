//! Every way to make every row, and the questions that need more than one value of the root.
//!
//! One pass records the pairs of all joins. A solution is then a *descent*: it takes the root's one
//! row, a pair that makes that row, a pair for each of the pair's two rows, and so on to the leaves.
//! Every descent is a solution and no two are the same one, since nothing is lifted or pruned.
//! Steps that recur share their pairs, so the record of a long input is small.

mod ceiling;
mod kernels;
mod lanes;
mod list;
mod marginals;
mod optima;
mod rank;
mod sample;
mod sweep;

use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::One;

use super::reuse::Pairs;
use super::weigh::{Weigher, Weights};
use super::{Evaluator, Job, Keys, Leaf, Pass, is_worth_slicing, run};
use crate::base::{Error, Lists, Options, Result, Watch};
use crate::plan::Plan;
pub(crate) use list::Listing;
pub(crate) use marginals::{Asked, Gaussian, exact_marginals, float_marginals};
pub(crate) use optima::{WholeCost, count_optima, count_optima_in_words};
pub(crate) use rank::Ranking;
pub(crate) use sample::Sampler;

/// The tables in the order in which they were made, so the root is last. There are none if there
/// is no solution.
#[derive(Default)]
struct Ways {
    tables: Vec<Table>,
    bytes: usize,
}

#[derive(Clone)]
enum Table {
    Leaf(Arc<Leaf>),
    /// Of the table with this number and the one just before the join.
    Join(usize, Pairings),
}

/// For each row, the pairs that make it.
#[derive(Clone)]
enum Pairings {
    Recurring(Arc<Pairs>),
    Own(Arc<Lists<[u32; 2]>>),
}

impl std::ops::Deref for Pairings {
    type Target = Lists<[u32; 2]>;

    fn deref(&self) -> &Self::Target {
        match self {
            Pairings::Recurring(kept) => &kept.pairs,
            Pairings::Own(pairs) => pairs,
        }
    }
}

/// What a table costs beside its rows and pairs.
const TABLE_BYTES: usize = 160;

impl Table {
    fn rows(&self) -> usize {
        match self {
            Table::Leaf(leaf) => leaf.keys.rows.len(),
            Table::Join(_, pairs) => pairs.len(),
        }
    }

    /// The row operations that going through it takes.
    fn work(&self) -> usize {
        match self {
            Table::Leaf(_) => self.rows(),
            Table::Join(_, pairs) => pairs.items().len(),
        }
    }
}

impl Evaluator for Ways {
    /// With its number.
    type Table = (Keys, usize);

    const ROW_BYTES: usize = 64;

    fn leaf(&mut self, leaf: Leaf) -> Result<Self::Table> {
        let keys = leaf.keys.clone();
        self.bytes +=
            TABLE_BYTES + leaf.kept.as_ref().map_or(0, |kept| 4 * kept.len() + keys.rows.bytes());
        self.tables.push(Table::Leaf(leaf.into()));
        Ok((keys, self.tables.len() - 1))
    }

    fn join(
        &mut self,
        pass: &mut Pass,
        step: u32,
        _: f32,
        [left, right]: [Self::Table; 2],
    ) -> Result<Self::Table> {
        let tables = [&left.0, &right.0];
        let (keys, pairs) = match pass.kept_pairs(step, tables)? {
            Some(kept) => {
                // Only the pass has them yet, and it may drop them.
                if Arc::strong_count(&kept) <= 2 {
                    self.bytes += kept.pairs.bytes() + kept.keys.rows.bytes();
                }
                (kept.keys.clone(), Pairings::Recurring(kept))
            }
            None => {
                let all = pass.all_pairs(step, tables, false)?.expect("there is no limit");
                self.bytes += all.pairs.bytes();
                (all.keys, Pairings::Own(all.pairs.into()))
            }
        };
        self.bytes += TABLE_BYTES;
        self.tables.push(Table::Join(left.1, pairs));
        Ok((keys, self.tables.len() - 1))
    }

    fn size(&self, (keys, _): &Self::Table) -> (usize, usize) {
        (keys.rows.len(), keys.rows.bytes())
    }

    fn kept_bytes(&self) -> usize {
        self.bytes
    }

    fn finish(&mut self, root: Option<Self::Table>) -> bool {
        if root.is_none() {
            *self = Ways::default();
        }
        false
    }
}

impl Ways {
    fn new(job: &mut Job) -> Result<Self> {
        run(job.plan, job, false, Ways::default)
    }

    /// Gives `visit` the ways of each of some slices that have a solution and share them all out.
    /// A slice is split where it or `visit` runs out of memory, so that must leave no trace.
    fn in_slices(job: &mut Job, visit: &mut dyn FnMut(Ways) -> Result<()>) -> Result<()> {
        let (plan, options, own) = (job.plan, job.options, job.fixed.len());
        let mut waiting = vec![job.fixed.to_vec()];
        while let Some(fixed) = waiting.pop() {
            let mut slice = Job { plan, cases: &[], options, fixed: &fixed, cache: job.cache };
            let outcome = Ways::new(&mut slice)
                .and_then(|ways| if ways.tables.is_empty() { Ok(()) } else { visit(ways) });
            let depth = fixed.len() - own;
            match outcome {
                Err(Error::Memory(_)) if is_worth_slicing(plan, depth + 1) => {
                    let variable = plan.slicing().variables[depth];
                    let letters = 0..plan.network.domain(variable).letters();
                    waiting.extend(letters.map(|own| [&fixed[..], &[(variable, own)]].concat()));
                }
                outcome => outcome?,
            }
        }
        Ok(())
    }

    /// An account for work on these ways, which holds them.
    fn watch<'a>(&self, options: &'a Options) -> Result<Watch<'a>> {
        let watch = Watch::new(options, false);
        watch.hold(self.bytes).map(|()| watch)
    }

    /// One descent, through the pairs that `choose` picks, unless it abandons the descent. `reach`
    /// gets each leaf with its number and row.
    fn descend(
        &self,
        mut choose: impl FnMut(Choice) -> Option<usize>,
        mut reach: impl FnMut(usize, &Leaf, u32),
    ) -> Option<()> {
        let mut rows = vec![0];
        for (table, own) in self.tables.iter().enumerate().rev() {
            let row = rows.pop().expect("each table is used once");
            match own {
                Table::Leaf(leaf) => reach(table, leaf, row),
                Table::Join(left, pairs) => {
                    let (sides, pairs) = ([*left, table - 1], &pairs[row]);
                    rows.extend(pairs[choose(Choice { table, sides, row, pairs })?]);
                }
            }
        }
        Some(())
    }

    /// Each variable's letter in one descent.
    fn letters(
        &self,
        plan: &Plan,
        choose: impl FnMut(Choice) -> Option<usize>,
    ) -> Option<Vec<u32>> {
        let mut letters = vec![0; plan.network.indices.len()];
        self.descend(choose, |_, leaf, row| leaf.write_letters(plan, row, &mut letters))?;
        Some(letters)
    }

    /// The weight of each row of each leaf, and of the variables that are in no leaf. The list of a
    /// join is empty, as is that of a leaf in which all weights are 1.
    fn weigh<V: Clone + One + PartialEq>(
        &self,
        plan: &Plan,
        weights: &Weights<V>,
        watch: &Watch,
        bytes: impl Fn(&V) -> usize,
    ) -> Result<(Vec<Vec<V>>, V)> {
        let times = |a: &V, b: &V| a.clone() * b.clone();
        let mut weigher = Weigher::new(plan, watch.options, weights, V::one(), times);
        let is_weighted = weights.label.is_some() || weights.tuple.is_some();
        let values = |table: &Table| match table {
            Table::Leaf(leaf) if is_weighted => {
                watch.worked(table.rows())?;
                watch.fits(table.rows() * bytes(&V::one()))?;
                let values = weigher.values(leaf)?;
                if values.iter().all(V::is_one) {
                    return Ok(Vec::new());
                }
                watch.hold(values.iter().map(&bytes).sum()).map(|()| values)
            }
            _ => Ok(Vec::new()),
        };
        Ok((self.tables.iter().map(values).collect::<Result<_>>()?, weigher.constant()?))
    }
}

/// A row of a join that a descent has come to.
#[derive(Clone, Copy)]
struct Choice<'a> {
    table: usize,
    /// The tables that its pairs are of.
    sides: [usize; 2],
    row: u32,
    pairs: &'a [[u32; 2]],
}

/// Every solution has one row of each leaf, so a leaf's weights can be scaled to whole numbers.
fn common_denominator<'a>(weights: impl Iterator<Item = &'a BigRational>) -> BigInt {
    weights.fold(BigInt::one(), |common, weight| common.lcm(weight.denom()))
}

fn cleared(weight: &BigRational, denominator: &BigInt) -> BigInt {
    weight.numer() * (denominator / weight.denom())
}

fn rational_bytes(value: &BigRational) -> usize {
    size_of::<BigRational>() + 64 + (value.numer().bits() + value.denom().bits()) as usize / 8
}
