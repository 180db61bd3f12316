//! The sum over all solutions of the product of their weights.

use std::cell::OnceCell;
use std::sync::Arc;

use super::blocks::{self, BlockJoin, SpareValues, SumTable};
use super::join::{Fold, Join};
use super::pass::Pass;
use super::pieces::Paired;
use super::table::{KeptJoin, Leaf};
use super::task::Evaluator;
use super::weigh::{Weighed, Weigher, Weights};
use crate::base::{Budget, Halt, Optimisation, Result, parallel};
use crate::numbers::Semiring;
use crate::plan::{Instruction, Plan, Schedule};
use crate::strategy::{self, WEIGHTS_BETWEEN_CHECKS};

/// [`Weights`] that any thread may ask.
pub(crate) type SharedWeights<'a, V> = Option<&'a (dyn Fn(Weighed) -> Option<V> + Sync)>;

pub(crate) struct Sum<'a, S: Semiring, T> {
    semiring: &'a S,
    weigher: Weigher<'a, S::Value, T>,
    /// Of the slices so far.
    total: S::Value,
    block_joins: OnceCell<Vec<BlockJoin<'a>>>,
    schedule: &'a Schedule,
    spare: SpareValues<S::Value>,
}

impl<'a, S: Semiring> Sum<'a, S, ()> {
    /// The weights of large tables are worked out in parallel if they are also given as `shared`.
    pub(crate) fn new(
        (plan, budget): (&'a Plan, &'a Budget),
        semiring: &'a S,
        weights: Weights<'a, S::Value>,
        shared: SharedWeights<'a, S::Value>,
    ) -> Sum<'a, S, impl Fn(&S::Value, &S::Value) -> S::Value> {
        let times = |a: &S::Value, b: &S::Value| semiring.mul(a, b);
        let mut weigher = Weigher::new(plan, budget, weights, semiring.one(), times);
        weigher.in_range = Box::new(|values| semiring.in_range(values));
        weigher.value_bytes += semiring.heap_bytes(&semiring.one());
        if let Some(weight) = shared {
            weigher.in_batches = Some(Box::new(move |table, labels| {
                let arity = plan.network.program.logic.tables[table].sizes().len();
                let weigh = |labels| {
                    weight(Weighed::Tuple(table, labels)).unwrap_or_else(|| semiring.one())
                };
                let tasks = labels.chunks(WEIGHTS_BETWEEN_CHECKS * arity);
                let weighed = parallel::map(budget.pool(), tasks, |labels| {
                    budget.spend(0).map(|()| Vec::from_iter(labels.chunks_exact(arity).map(weigh)))
                });
                Ok(weighed?.into_iter().flatten().collect())
            }));
        }
        let (block_joins, spare) = Default::default();
        let (total, schedule) = (semiring.zero(), &plan.schedule);
        Sum { semiring, weigher, total, block_joins, schedule, spare }
    }
}

impl<'a, S: Semiring, T: Fn(&S::Value, &S::Value) -> S::Value> Sum<'a, S, T> {
    /// Of all its slices.
    pub(crate) fn total(&self) -> Result<S::Value> {
        Ok(self.semiring.mul(&self.weigher.constant()?, &self.total))
    }

    /// The join as dense blocks would do it, if they suit it.
    fn in_blocks(&self, join: &Join, rows: usize) -> Option<BlockJoin<'a>> {
        let (schedule, budget) = (self.schedule, join.pass.budget);
        let suits = blocks::can_join(&schedule.joins[join.pattern as usize])
            && strategy::suits_blocks(rows, join.recurs(), schedule.instructions.len());
        let join =
            suits.then(|| self.block_joins.get_or_init(|| block_joins(schedule))[join.position])?;
        let all_rows = rows as f64 + f64::from(join.log_rows.ceil()).exp2();
        let is_cheap_to_copy = !std::mem::needs_drop::<S::Value>();
        let pays = is_cheap_to_copy || strategy::suits_blocks_of_large_values(join.cost, all_rows);
        (pays && budget.applies(Optimisation::DenseBlocks)).then_some(join)
    }
}

/// Each join of the plan, with the one that reads its result.
fn block_joins(schedule: &Schedule) -> Vec<BlockJoin<'_>> {
    let (mut joins, mut stack) = (Vec::<BlockJoin>::new(), Vec::<Option<usize>>::new());
    for instruction in &schedule.instructions {
        let &Instruction::Join { pattern, cost, log_rows } = instruction else {
            stack.push(None);
            continue;
        };
        let pattern = &schedule.joins[pattern as usize];
        for side in [1, 0] {
            stack.pop().flatten().inspect(|&join| joins[join].reader = Some((pattern, side)));
        }
        stack.push(Some(joins.len()));
        joins.push(BlockJoin { pattern, cost, log_rows, reader: None });
    }
    joins
}

impl<S: Semiring, T: Fn(&S::Value, &S::Value) -> S::Value> Evaluator for Sum<'_, S, T> {
    type Table = SumTable<S::Value>;

    const ROW_BYTES: usize = 8 + size_of::<S::Value>();

    fn leaf(&mut self, leaf: Leaf) -> Result<Self::Table> {
        let values = self.weigher.values(&leaf)?;
        Ok(SumTable::Rows(leaf.keys, values))
    }

    fn join(&mut self, join: &mut Join, tables: [Self::Table; 2]) -> Result<Self::Table> {
        let (semiring, rows) = (self.semiring, tables[0].len().saturating_add(tables[1].len()));
        let budget = join.pass.budget;
        if let Some(own) = self.in_blocks(join, rows) {
            let spare = (&join.pass.cache.spare_keys, &self.spare);
            return blocks::join(semiring, own, tables, spare, budget);
        }
        let [left, right] = tables.map(|table| table.into_rows(semiring, budget));
        let (left, right) = (left?, right?);
        let fold = SumOfProducts { semiring, sides: [&left.1, &right.1] };
        let (keys, values) = join.fold([&left.0, &right.0], &fold)?;
        semiring.in_range(&values).then_some(SumTable::Rows(keys, values)).ok_or(Halt::OutOfRange)
    }

    fn size(&self, table: &Self::Table) -> (usize, usize) {
        (table.len(), table.bytes(self.semiring))
    }

    fn kept_bytes(&self) -> usize {
        self.weigher.bytes
    }

    fn finish(&mut self, root: Self::Table, budget: &Budget) -> Result<bool> {
        let (_, values) = root.into_rows(self.semiring, budget)?;
        values.iter().for_each(|value| self.semiring.add(&mut self.total, value));
        Ok(true)
    }
}

struct SumOfProducts<'a, S: Semiring> {
    semiring: &'a S,
    sides: [&'a [S::Value]; 2],
}

impl<S: Semiring> Fold for SumOfProducts<'_, S> {
    type Values = Vec<S::Value>;

    fn add(&self, sums: &mut Self::Values, Paired { pairs, rows, count }: Paired) -> Result<usize> {
        let SumOfProducts { semiring, sides: [left, right] } = *self;
        sums.resize(count, semiring.zero());
        for (&[a, b], &row) in pairs.iter().zip(rows) {
            semiring.add_product(&mut sums[row as usize], &left[a as usize], &right[b as usize]);
        }
        Ok(blocks::value_bytes(semiring, sums))
    }

    fn concatenated(&self, pass: &Pass, pieces: Vec<Self::Values>) -> Self::Values {
        pass.concatenated(pieces, self.semiring.zero())
    }

    fn of_kept(&self, _: &Pass, kept: &Arc<KeptJoin>) -> Result<Self::Values> {
        let SumOfProducts { semiring, sides: [left, right] } = *self;
        let value = |pairs: &[[u32; 2]]| {
            let mut sum = semiring.mul(&left[pairs[0][0] as usize], &right[pairs[0][1] as usize]);
            for &[a, b] in &pairs[1..] {
                semiring.add_product(&mut sum, &left[a as usize], &right[b as usize]);
            }
            sum
        };
        Ok(kept.pairs.iter().map(value).collect())
    }
}
