//! The least cost of every row, and the solutions that have the least cost of all.

use num_bigint::{BigInt, BigUint};

use super::{Job, Pairings, TABLE_BYTES, Table, Ways, Weigher, Weights, sweep};
use crate::base::{Error, Lists, NONE, Options, Result, Watch};
use crate::contract::{Cost, sum};
use crate::plan::Plan;
use crate::semiring::{Ring, Semiring};

/// A cost that is an integer.
pub(crate) trait WholeCost: Cost + Into<BigInt> + Send + 'static {
    fn bytes(&self) -> usize {
        size_of::<Self>()
    }
}

impl WholeCost for i64 {}

impl WholeCost for BigInt {
    fn bytes(&self) -> usize {
        size_of::<Self>() + 32 + self.bits() as usize / 8
    }
}

/// For each table, the least cost of each row.
pub(super) struct Least<C> {
    pub(super) rows: Vec<Vec<C>>,
    /// Of a solution, with the variables that are in no leaf.
    pub(super) optimum: C,
    pub(super) bytes: usize,
}

impl<C: WholeCost> Least<C> {
    pub(super) fn new(ways: &Ways, plan: &Plan, costs: &Weights<C>, watch: &Watch) -> Result<Self> {
        let mut weigher = Weigher::new(plan, watch.options, costs, C::default(), C::plus);
        let rows = Vec::with_capacity(ways.tables.len());
        let mut least = Least { rows, optimum: weigher.constant()?, bytes: 0 };
        for (number, table) in ways.tables.iter().enumerate() {
            watch.worked(table.work())?;
            watch.fits(table.rows() * least.optimum.bytes())?;
            let rows: Vec<C> = match table {
                Table::Leaf(leaf) => weigher.values(leaf)?,
                Table::Join(left, pairs) => {
                    let cost = least.of_pairs([*left, number - 1]);
                    let row =
                        |pairs: &[_]| pairs[1..].iter().map(&cost).fold(cost(&pairs[0]), C::min);
                    pairs.iter().map(row).collect()
                }
            };
            let bytes = 40 + rows.iter().map(C::bytes).sum::<usize>();
            watch.hold(bytes)?;
            least.bytes += bytes;
            least.rows.push(rows);
        }
        if let Some(root) = least.rows.last() {
            least.optimum = least.optimum.plus(&root[0]);
        }
        Ok(least)
    }

    /// The least cost of each pair of rows of two tables.
    pub(super) fn of_pairs(&self, sides: [usize; 2]) -> impl Fn(&[u32; 2]) -> C + use<'_, C> {
        let [left, right] = sides.map(|side| &self.rows[side][..]);
        move |&[a, b]| left[a as usize].plus(&right[b as usize])
    }
}

impl Ways {
    /// The least cost, and the ways whose descents are the solutions that have it. Joins keep only
    /// the rows that those reach, which are few.
    pub(super) fn optimal<C: WholeCost>(
        &self,
        plan: &Plan,
        costs: &Weights<C>,
        options: &Options,
    ) -> Result<(C, Ways)> {
        let watch = self.watch(options)?;
        let least = Least::new(self, plan, costs, &watch)?;
        let mut optimal = Ways::default();
        // For each table that waits, its old rows in their new order.
        let mut reached = vec![vec![0]];
        let most_rows = self.tables.iter().map(Table::rows).max().unwrap_or(0);
        watch.hold(8 * most_rows)?;
        let mut places = [vec![NONE; most_rows], vec![NONE; most_rows]];
        for (number, table) in self.tables.iter().enumerate().rev() {
            let rows = reached.pop().expect("each table is used once");
            optimal.bytes += TABLE_BYTES;
            let Table::Join(left, pairs) = table else {
                optimal.tables.push(table.clone());
                continue;
            };
            let (sides, mut below) = ([*left, number - 1], [Vec::new(), Vec::new()]);
            let mut renumbered = |side: usize, row: u32| {
                if let Table::Leaf(_) = self.tables[sides[side]] {
                    return row;
                }
                let place = &mut places[side][row as usize];
                if *place == NONE {
                    *place = below[side].len() as u32;
                    below[side].push(row);
                }
                *place
            };
            let (cost, mut tight) = (least.of_pairs(sides), Vec::new());
            for (&row, place) in rows.iter().zip(0..) {
                let own = &least.rows[number][row as usize];
                for &[a, b] in pairs[row].iter().filter(|pair| cost(pair) == *own) {
                    tight.push((place, [renumbered(0, a), renumbered(1, b)]));
                }
            }
            for (places, rows) in places.iter_mut().zip(&below) {
                rows.iter().for_each(|&row| places[row as usize] = NONE);
            }
            let tight = Lists::grouped(rows.len(), tight.iter().copied());
            watch.worked(rows.len())?;
            watch.hold(tight.bytes())?;
            optimal.bytes += tight.bytes();
            optimal.tables.push(Table::Join(*left, Pairings::Own(tight.into())));
            reached.extend(below);
        }
        optimal.tables.reverse();
        Ok((least.optimum, optimal))
    }
}

/// The number of solutions of least cost. Big integers are spent on those solutions' rows alone.
pub(crate) fn count_optima<C: WholeCost>(job: &mut Job, costs: &Weights<C>) -> Result<BigUint> {
    let (plan, options) = (job.plan, job.options);
    let (mut least, mut count) = (None, BigUint::ZERO);
    Ways::in_slices(job, &mut |ways| {
        let (cost, optimal) = ways.optimal(plan, costs, options)?;
        drop(ways);
        if least.as_ref().is_some_and(|least| *least < cost) {
            return Ok(());
        }
        let integers = Ring::with_heap_bytes(|count: &BigUint| 16 + count.bits() as usize / 8);
        let own = sweep::total(&optimal, &integers, &|_| Vec::new(), &optimal.watch(options)?)?;
        count = if least.as_ref() == Some(&cost) { &count + own } else { own };
        least = Some(cost);
        Ok(())
    })?;
    Ok(count)
}

/// The same as a sum, which keeps no tables. It gives up as soon as a count outgrows a word.
pub(crate) fn count_optima_in_words(job: &mut Job, costs: &Weights<i64>) -> Result<Option<u64>> {
    let label = |variable, element, label| Some((costs.label?(variable, element, label)?, 1_u64));
    let tuple = |table, labels: &[u32]| Some((costs.tuple?(table, labels)?, 1_u64));
    let weights = Weights {
        label: costs.label.map(|_| &label as _),
        tuple: costs.tuple.map(|_| &tuple as _),
    };
    match sum(job, &CountedMinima, weights) {
        Ok((_, u64::MAX)) | Err(Error::OutOfRange) => Ok(None),
        other => other.map(|(_, count)| Some(count)),
    }
}

/// Pairs of a least cost and how often it occurs. A count that sticks at the top is out of range.
struct CountedMinima;

impl Semiring for CountedMinima {
    type Value = (i64, u64);

    /// All costs together stay below 2⁶⁰, so a product with this still loses to any of them.
    fn zero(&self) -> Self::Value {
        (i64::MAX, 0)
    }

    fn one(&self) -> Self::Value {
        (0, 1)
    }

    fn is_zero(&self, value: &Self::Value) -> bool {
        value.1 == 0
    }

    #[inline]
    fn add(&self, sum: &mut Self::Value, term: &Self::Value) {
        let least = sum.0.min(term.0);
        let count = |value: &Self::Value| value.1 * u64::from(value.0 == least);
        *sum = (least, count(sum).saturating_add(count(term)));
    }

    #[inline]
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        (a.0.saturating_add(b.0), a.1.saturating_mul(b.1))
    }

    fn in_range(&self, values: &[Self::Value]) -> bool {
        values.iter().all(|value| value.1 < u64::MAX)
    }
}
