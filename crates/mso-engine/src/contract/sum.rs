//! The sum over all solutions of the product of their weights.

use std::cell::OnceCell;

use super::blocks::{self, Join, Tiled, Workshop};
use super::weigh::{Weigher, Weights};
use super::{Evaluator, Fixed, Job, Keys, Leaf, Pass, run};
use crate::base::{Error, Optimisation, Result, Watch, parallel};
use crate::plan::{Instruction, Schedule};
use crate::semiring::Semiring;
use crate::strategy::{WEIGHTS_BETWEEN_CHECKS, suits_blocks};

pub(crate) fn sum<S: Semiring>(
    job: &mut Job,
    semiring: &S,
    weights: Weights<S::Value>,
) -> Result<S::Value> {
    sum_sharing(job, semiring, weights, None)
}

/// The weights of tuples, for any thread to ask.
type SharedWeights<'a, V> = &'a (dyn Fn(usize, &[u32]) -> Option<V> + Sync);

/// [`sum`], with the weights of large tables worked out in parallel if they can be `shared`.
pub(crate) fn sum_sharing<S: Semiring>(
    job: &mut Job,
    semiring: &S,
    weights: Weights<S::Value>,
    shared: Option<SharedWeights<S::Value>>,
) -> Result<S::Value> {
    let heap_bytes = |value: &S::Value| semiring.heap_bytes(value);
    let (mut total, in_range) = (semiring.zero(), |values: &[S::Value]| semiring.in_range(values));
    for plan in job.cases.iter().chain(job.cases.is_empty().then_some(job.plan)) {
        let (options, times) = (job.options, |a: &S::Value, b: &S::Value| semiring.mul(a, b));
        let in_batches = shared.map(|weight| {
            move |table: usize, labels: &[u32]| {
                let arity = plan.network.program.logic.tables[table].sizes().len();
                let weigh =
                    |labels: &[u32]| weight(table, labels).unwrap_or_else(|| semiring.one());
                let task = |labels: &[u32]| match options.is_cancelled() {
                    true => Err(Error::Cancelled),
                    false => Ok(labels.chunks_exact(arity).map(weigh).collect::<Vec<_>>()),
                };
                let tasks = labels.chunks(WEIGHTS_BETWEEN_CHECKS * arity);
                Ok(parallel::map(options.pool(), tasks, task)?.into_iter().flatten().collect())
            }
        });
        let sum = run(plan, job, true, || {
            let mut weigher = Weigher::new(plan, options, &weights, semiring.one(), times);
            (weigher.in_range, weigher.heap_bytes) = (&in_range, &heap_bytes);
            weigher.in_batches = in_batches.as_ref().map(|each| each as _);
            let (readers, workshop) = Default::default();
            Sum { semiring, weigher, total: semiring.zero(), joins: 0, readers, workshop }
        })?;
        semiring.add_product(&mut total, &sum.weigher.constant()?, &sum.total);
    }
    Ok(total)
}

struct Sum<'a, S: Semiring, T> {
    semiring: &'a S,
    weigher: Weigher<'a, S::Value, T>,
    total: S::Value,
    /// How many joins the slice has done.
    joins: usize,
    readers: OnceCell<Vec<Option<(u32, u8)>>>,
    workshop: Workshop<S::Value>,
}

pub(super) enum Table<V> {
    Whole(Keys, Vec<V>),
    /// As dense blocks leave it.
    Tiled(Tiled<V>),
}

impl<V: Clone> Table<V> {
    fn len(&self) -> usize {
        match self {
            Table::Whole(_, values) => values.len(),
            Table::Tiled(tiled) => tiled.len(),
        }
    }

    fn whole<S: Semiring<Value = V>>(self, semiring: &S, watch: &Watch) -> Result<(Keys, Vec<V>)> {
        match self {
            Table::Whole(rows, values) => Ok((rows, values)),
            Table::Tiled(tiled) => {
                tiled.whole(semiring, watch).map(|(rows, values)| (rows.into(), values))
            }
        }
    }
}

/// For each join, the step that reads its result, and as which side. The last has none.
fn readers(schedule: &Schedule) -> Vec<Option<(u32, u8)>> {
    let (mut readers, mut stack) = (Vec::new(), Vec::<Option<usize>>::new());
    for instruction in &schedule.instructions {
        let &Instruction::Join { step, .. } = instruction else {
            stack.push(None);
            continue;
        };
        for side in [1, 0] {
            stack.pop().flatten().into_iter().for_each(|join| readers[join] = Some((step, side)));
        }
        stack.push(Some(readers.len()));
        readers.push(None);
    }
    readers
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
fn row_bytes<S: Semiring>(semiring: &S, values: &[S::Value]) -> usize {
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
        self.joins += 1;
        // Blocks copy values freely, which suits only those that own no memory.
        if const { !std::mem::needs_drop::<S::Value>() }
            && blocks::can_join(step)
            && suits_blocks(
                tables[0].len().saturating_add(tables[1].len()),
                pass.recurs(number),
                schedule.instructions.len(),
            )
            && pass.watch.options.uses(Optimisation::DenseBlocks)
        {
            pass.watch.options.took_effect(Optimisation::DenseBlocks);
            let reader = self.readers.get_or_init(|| readers(schedule))[self.joins - 1];
            let reader = reader.map(|(step, side)| (&schedule.steps[step as usize], side.into()));
            let join = Join { step, log_rows, reader };
            return match blocks::join(semiring, join, tables, &self.workshop, pass.watch)? {
                root if reader.is_none() => root
                    .whole(semiring, pass.watch)
                    .map(|(keys, values)| Table::Whole(keys, values)),
                table => Ok(table),
            };
        }
        let [left, right] = tables.map(|table| table.whole(semiring, pass.watch));
        let ((left_keys, left), (right_keys, right)) = (left?, right?);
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
        let shares = pass.shares(number, [&left_keys.rows, &right_keys.rows], &[], &|share| {
            let mut values = Vec::new();
            let rows = share.pair(&mut |pairs, rows, count| {
                values.resize(count, semiring.zero());
                pairs
                    .iter()
                    .zip(rows)
                    .for_each(|(pair, &row)| add(&mut values[row as usize], pair));
                Ok(count * row_bytes(semiring, &values))
            })?;
            let bytes = values.len() * row_bytes(semiring, &values);
            Ok(((rows, values), bytes))
        })?;
        let (rows, values) = shares.into_iter().unzip();
        self.checked(pass.joined_rows(rows)?.into(), pass.joined(values, semiring.zero()))
    }

    fn size(&self, table: &Self::Table) -> (usize, usize) {
        let bytes = |values: &[S::Value]| values.len() * row_bytes(self.semiring, values);
        match table {
            Table::Whole(rows, values) => {
                (values.len(), bytes(values) + 8 * (rows.rows.keys.len() - values.len()))
            }
            Table::Tiled(tiled) => (tiled.len(), tiled.bytes()),
        }
    }

    fn kept_bytes(&self) -> usize {
        self.weigher.bytes
    }

    fn finish(&mut self, root: Option<Self::Table>) -> bool {
        if let Some(Table::Whole(_, values)) = root {
            values.iter().for_each(|value| self.semiring.add(&mut self.total, value));
        }
        true
    }

    fn start(&mut self, _: &mut Pass, _: &Fixed) -> Result<()> {
        self.joins = 0;
        Ok(())
    }
}
