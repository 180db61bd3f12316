//! The sum over all solutions of the product of their weights.

use std::sync::Arc;

use super::blocks::{self, Part};
use super::leaf::Leaf;
use super::symbolic::Symbolic;
use super::weigh::{Weigher, Weights};
use super::{Evaluator, Job, Rows};
use crate::error::{Error, Result};
use crate::options::Optimisation;
use crate::semiring::Semiring;

/// Below this many rows, setting up dense blocks takes longer than pairing rows one by one.
const MIN_BLOCK_ROWS: usize = 48;
/// Above this many, dense blocks beat even a pairing that is already known.
const MAX_REUSED_ROWS: usize = 1 << 13;

pub(crate) fn sum<S: Semiring>(
    job: Job,
    semiring: &S,
    weights: Weights<S::Value>,
) -> Result<S::Value> {
    let mut total = semiring.zero();
    for compiled in job.cases.iter().chain(job.cases.is_empty().then_some(job.compiled)) {
        let weights = Weights { label: weights.label, tuple: weights.tuple };
        semiring.add(&mut total, &sum_of_case(Job { compiled, ..job }, semiring, weights)?);
    }
    Ok(total)
}

fn sum_of_case<S: Semiring>(
    Job { compiled, options, fixed, .. }: Job,
    semiring: &S,
    weights: Weights<S::Value>,
) -> Result<S::Value> {
    let in_range = |values: &[S::Value]| semiring.in_range(values);
    let mut weigher =
        Weigher::new(compiled, options, weights, semiring.one(), |a: &S::Value, b: &S::Value| {
            semiring.mul(a, b)
        });
    weigher.in_range = &in_range;
    let mut sum = Sum { semiring, weigher, total: semiring.zero() };
    compiled.run(options, fixed, true, &mut sum)?;

    Ok(semiring.mul(&sum.weigher.constant()?, &sum.total))
}

struct Sum<'a, S: Semiring, T> {
    semiring: &'a S,
    weigher: Weigher<'a, S::Value, T>,
    total: S::Value,
}

enum Table<V> {
    Whole(Arc<Rows>, Vec<V>),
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

    fn whole(self) -> (Arc<Rows>, Vec<V>) {
        match self {
            Table::Whole(rows, values) => (rows, values),
            Table::Parts(parts) => {
                let keys = parts.iter().flat_map(|part| &part.keys).copied().collect();
                (
                    Arc::new(Rows::new(1, keys)),
                    parts.into_iter().flat_map(|part| part.values).collect(),
                )
            }
        }
    }

    fn parts(self) -> Vec<Part<V>> {
        match self {
            Table::Whole(rows, values) => {
                vec![Part { keys: Arc::unwrap_or_clone(rows).keys, values }]
            }
            Table::Parts(parts) => parts,
        }
    }
}

impl<S: Semiring, T> Sum<'_, S, T> {
    fn checked(&self, rows: Arc<Rows>, values: Vec<S::Value>) -> Result<Table<S::Value>> {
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

    fn leaf(&mut self, leaf: Leaf, rows: Arc<Rows>) -> Result<Self::Table> {
        let values = self.weigher.values(&leaf, &rows)?;
        Ok(Table::Whole(rows, values))
    }

    fn join(
        &mut self,
        symbolic: &mut Symbolic,
        step: u32,
        log_rows: f32,
        tables: [Self::Table; 2],
    ) -> Result<Self::Table> {
        let semiring = self.semiring;
        let definition = &symbolic.plan.schedule.steps[step as usize];
        let rows = tables[0].len() + tables[1].len();
        let is_dense = definition.merged.is_empty()
            && definition.words == [1; 3]
            && symbolic.watch.options.uses(Optimisation::DenseBlocks);
        let is_short = symbolic.plan.schedule.instructions.len() < 256;
        // Blocks copy values freely, which suits only those that own no memory.
        if const { !std::mem::needs_drop::<S::Value>() }
            && is_dense
            && rows
                > if symbolic.recurs(step) && !is_short { MAX_REUSED_ROWS } else { MIN_BLOCK_ROWS }
        {
            return blocks::join(
                semiring,
                definition,
                tables.map(Table::parts),
                log_rows,
                symbolic.watch,
            )
            .map(Table::Parts);
        }
        let [(left_rows, left), (right_rows, right)] = tables.map(Table::whole);
        if let Some(program) = symbolic.reusable(step, [&left_rows, &right_rows])? {
            let value = |pairs: &[[u32; 2]]| {
                let mut sum =
                    semiring.mul(&left[pairs[0][0] as usize], &right[pairs[0][1] as usize]);
                pairs[1..].iter().for_each(|&[a, b]| {
                    semiring.add_product(&mut sum, &left[a as usize], &right[b as usize])
                });
                sum
            };
            return self.checked(program.rows.clone(), program.pairs.iter().map(value).collect());
        }
        let mut values = Vec::new();
        let rows = symbolic.stream(step, [&left_rows, &right_rows], &mut |triples, rows| {
            values.resize(rows, semiring.zero());
            for triple in triples {
                semiring.add_product(
                    &mut values[triple.out as usize],
                    &left[triple.sides[0] as usize],
                    &right[triple.sides[1] as usize],
                );
            }
            Ok(rows * row_bytes(semiring, &values))
        })?;
        self.checked(Arc::new(rows), values)
    }

    fn size(&self, table: &Self::Table) -> (usize, usize) {
        let bytes = |values: &[S::Value]| values.len() * row_bytes(self.semiring, values);
        match table {
            Table::Whole(rows, values) => {
                (values.len(), bytes(values) + 8 * (rows.keys.len() - values.len()))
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
