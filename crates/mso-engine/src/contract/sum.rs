//! The sum over all solutions of the product of their weights.

use std::sync::Arc;

use super::blocks::{self, Part};
use super::weigh::{Weigher, Weights};
use super::{Evaluator, Job, Keys, Leaf, Pass, Rows, run};
use crate::base::{Error, Optimisation, Result};
use crate::semiring::Semiring;
use crate::strategy::suits_blocks;

pub(crate) fn sum<S: Semiring>(
    job: &mut Job,
    semiring: &S,
    weights: Weights<S::Value>,
) -> Result<S::Value> {
    let (mut total, in_range) = (semiring.zero(), |values: &[S::Value]| semiring.in_range(values));
    for plan in job.cases.iter().chain(job.cases.is_empty().then_some(job.plan)) {
        let (options, times) = (job.options, |a: &S::Value, b: &S::Value| semiring.mul(a, b));
        let sum = run(plan, job, true, || {
            let mut weigher = Weigher::new(plan, options, &weights, semiring.one(), times);
            weigher.in_range = &in_range;
            Sum { semiring, weigher, total: semiring.zero() }
        })?;
        semiring.add_product(&mut total, &sum.weigher.constant()?, &sum.total);
    }
    Ok(total)
}

struct Sum<'a, S: Semiring, T> {
    semiring: &'a S,
    weigher: Weigher<'a, S::Value, T>,
    total: S::Value,
}

enum Table<V> {
    Whole(Keys, Vec<V>),
    /// As dense blocks leave it.
    Parts(Vec<Part<V>>),
}

impl<V> Table<V> {
    fn len(&self) -> usize {
        match self {
            Table::Whole(_, values) => values.len(),
            Table::Parts(parts) => parts.iter().map(|part| part.values.len()).sum(),
        }
    }

    fn whole(self) -> (Keys, Vec<V>) {
        match self {
            Table::Whole(rows, values) => (rows, values),
            Table::Parts(parts) => {
                let keys = parts.iter().flat_map(|part| &part.keys).copied().collect();
                (
                    Rows { words: 1, keys }.into(),
                    parts.into_iter().flat_map(|part| part.values).collect(),
                )
            }
        }
    }

    fn parts(self) -> Vec<Part<V>> {
        match self {
            Table::Whole(rows, values) => {
                vec![Part { keys: Arc::unwrap_or_clone(rows.rows).keys, values }]
            }
            Table::Parts(parts) => parts,
        }
    }
}

impl<S: Semiring, T> Sum<'_, S, T> {
    fn checked(&self, rows: Keys, values: Vec<S::Value>) -> Result<Table<S::Value>> {
        if self.semiring.in_range(&values) {
            Ok(Table::Whole(rows, values))
        } else {
            Err(Error::OutOfRange)
        }
    }
}

/// The bytes of a row, judged by a few of `values`.
pub(super) fn row_bytes<S: Semiring>(semiring: &S, values: &[S::Value]) -> usize {
    let sample = [values.first(), values.get(values.len() / 2), values.last()];
    8 + size_of::<S::Value>()
        + sample.into_iter().flatten().map(|value| semiring.heap_bytes(value)).max().unwrap_or(0)
}

impl<S: Semiring, T: Fn(&S::Value, &S::Value) -> S::Value> Evaluator for Sum<'_, S, T> {
    type Table = Table<S::Value>;

    const ROW_BYTES: usize = 8 + size_of::<S::Value>();

    fn leaf(&mut self, leaf: Leaf) -> Result<Self::Table> {
        let values = self.weigher.values(&leaf)?;
        Ok(Table::Whole(leaf.keys, values))
    }

    fn join(
        &mut self,
        pass: &mut Pass,
        number: u32,
        log_rows: f32,
        tables: [Self::Table; 2],
    ) -> Result<Self::Table> {
        let (semiring, schedule) = (self.semiring, &pass.plan.schedule);
        let step = &schedule.steps[number as usize];
        // Blocks copy values freely, which suits only those that own no memory.
        if const { !std::mem::needs_drop::<S::Value>() }
            && step.is_stateless()
            && step.keys.iter().all(|key| key.words() == 1)
            && suits_blocks(
                tables[0].len() + tables[1].len(),
                pass.recurs(number),
                schedule.instructions.len(),
            )
            && pass.watch.options.uses(Optimisation::DenseBlocks)
        {
            pass.watch.options.took_effect(Optimisation::DenseBlocks);
            return blocks::join(semiring, step, tables.map(Table::parts), log_rows, pass.watch)
                .map(Table::Parts);
        }
        let [(left_keys, left), (right_keys, right)] = tables.map(Table::whole);
        let product = |&[a, b]: &[u32; 2]| semiring.mul(&left[a as usize], &right[b as usize]);
        let add = |sum: &mut _, &[a, b]: &[u32; 2]| {
            semiring.add_product(sum, &left[a as usize], &right[b as usize])
        };
        if let Some(kept) = pass.kept_pairs(number, [&left_keys, &right_keys])? {
            let value = |pairs: &[[u32; 2]]| {
                let mut sum = product(&pairs[0]);
                pairs[1..].iter().for_each(|pair| add(&mut sum, pair));
                sum
            };
            return self.checked(kept.keys.clone(), kept.pairs.iter().map(value).collect());
        }
        let mut values = Vec::new();
        let rows =
            pass.pair(number, [&left_keys.rows, &right_keys.rows], &mut |pairs, rows, count| {
                values.resize(count, semiring.zero());
                pairs
                    .iter()
                    .zip(rows)
                    .for_each(|(pair, &row)| add(&mut values[row as usize], pair));
                Ok(count * row_bytes(semiring, &values))
            })?;
        self.checked(rows.into(), values)
    }

    fn size(&self, table: &Self::Table) -> (usize, usize) {
        let bytes = |values: &[S::Value]| values.len() * row_bytes(self.semiring, values);
        match table {
            Table::Whole(rows, values) => {
                (values.len(), bytes(values) + 8 * (rows.rows.keys.len() - values.len()))
            }
            Table::Parts(parts) => {
                (table.len(), parts.iter().map(|part| bytes(&part.values)).sum())
            }
        }
    }

    fn kept_bytes(&self) -> usize {
        self.weigher.bytes
    }

    fn finish(&mut self, root: Option<Self::Table>) -> bool {
        root.into_iter()
            .flat_map(|root| root.whole().1)
            .for_each(|value| self.semiring.add(&mut self.total, &value));
        true
    }
}
