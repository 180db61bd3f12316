//! Sums over a record, from the leaves up and from the root down.
//!
//! A row's *inner* value is the weight of all that lies below it, and its *outer* value that of all
//! ways to complete it to a solution. Their product is the weight of the solutions that use the row.
//! The way down needs the inner values again. Keeping them all would take more memory, and more
//! time, than making them twice: so the tables are cut into *stretches*, only those that cross from
//! one stretch into a later one are kept, and each stretch is filled in just before its turn.

use std::ops::Range;

use super::kernels::SweptJoin;
use super::tables::{Record, Recorded};
use crate::base::{Budget, Result};
use crate::numbers::Semiring;
use crate::strategy::stretch_rows;

/// The inner values of the leaf with a given number. Here and below, an empty list stands for
/// all ones, which spares most products of a count.
pub(crate) type LeafValues<'a, V> = &'a dyn Fn(usize) -> Vec<V>;

/// The weight of all solutions.
pub(crate) fn total<S: Semiring>(
    record: &Record,
    semiring: &S,
    leaves: LeafValues<S::Value>,
    budget: &Budget,
) -> Result<S::Value> {
    let bytes = |values: &[S::Value]| {
        size_of_val(values) + values.iter().map(|value| semiring.heap_bytes(value)).sum::<usize>()
    };
    let (mut stack, mut held, holding) = (Vec::<Vec<S::Value>>::new(), 0, budget.holding());
    // Only a new peak is reported, since on a thin input each report costs as much as the join.
    let mut most = 0;
    for (number, table) in record.tables.iter().enumerate() {
        budget.spend_rows(table.work())?;
        budget.fits(table.rows() * size_of::<S::Value>())?;
        let values = match table {
            Recorded::Leaf(_) => leaves(number),
            Recorded::Join(_, pairs) => {
                let (right, left) =
                    stack.pop().zip(stack.pop()).expect("a join follows two tables");
                held -= bytes(&left) + bytes(&right);
                SweptJoin(semiring, pairs).inner([&left, &right])
            }
        };
        held += bytes(&values);
        if held > most {
            most = held;
            holding.set(most)?;
        }
        stack.push(values);
    }
    let root = stack.pop().expect("there is a solution");
    Ok(root.into_iter().next().unwrap_or_else(|| semiring.one()))
}

/// The order of work for the outer values of some leaves.
pub(super) struct Sweep<'a> {
    record: &'a Record,
    /// For each table, whether its outer values are needed.
    is_wanted: Vec<bool>,
    stretches: Vec<Range<usize>>,
    /// No more values than this are held at once.
    pub(super) peak_rows: usize,
}

impl<'a> Sweep<'a> {
    /// `is_wanted` is true of some leaves, and of no join yet.
    pub(super) fn new(record: &'a Record, mut is_wanted: Vec<bool>) -> Self {
        let rows = || record.tables.iter().map(Recorded::rows);
        let limit = stretch_rows(rows().sum(), rows().max().unwrap_or(0));
        let (mut stretches, mut start, mut filled, mut longest) = (Vec::new(), 0, 0, 0);
        let mut crossing = 0;
        for (number, table) in record.tables.iter().enumerate() {
            if let Recorded::Join(left, _) = *table {
                let earlier = [left, number - 1].into_iter().filter(|&side| side < start);
                crossing += earlier.map(|side| record.tables[side].rows()).sum::<usize>();
                is_wanted[number] = is_wanted[left] || is_wanted[number - 1];
            }
            filled += table.rows();
            if filled >= limit || number + 1 == record.tables.len() {
                stretches.push(start..number + 1);
                (start, longest, filled) = (number + 1, longest.max(filled), 0);
            }
        }
        // A table on the way down may have both kinds of value.
        Sweep { record, is_wanted, stretches, peak_rows: 2 * (crossing + longest) }
    }

    /// Gives `reach` each wanted leaf's number with the weight of the solutions that use each row.
    /// Returns the weight of all solutions.
    pub(super) fn run<S: Semiring<Value: Copy>>(
        &self,
        semiring: &S,
        leaves: LeafValues<S::Value>,
        budget: &Budget,
        reach: &mut dyn FnMut(usize, &[S::Value]),
    ) -> Result<S::Value> {
        let tables = &self.record.tables;
        let mut inners: Vec<Option<Vec<S::Value>>> = vec![None; tables.len()];
        let fill = |inners: &mut [Option<Vec<_>>], stretch: &Range<usize>, keeps_all: bool| {
            for number in stretch.clone() {
                budget.spend_rows(tables[number].work())?;
                inners[number] = Some(match &tables[number] {
                    _ if inners[number].is_some() => continue,
                    Recorded::Leaf(_) => leaves(number),
                    Recorded::Join(left, pairs) => {
                        let sides = [*left, number - 1];
                        let values =
                            SweptJoin(semiring, pairs).inner(sides.map(|side| known(inners, side)));
                        let done =
                            sides.into_iter().filter(|side| !keeps_all && stretch.contains(side));
                        done.for_each(|side| inners[side] = None);
                        values
                    }
                });
            }
            Result::Ok(())
        };
        for stretch in &self.stretches[..self.stretches.len() - 1] {
            fill(&mut inners, stretch, false)?;
        }
        let (mut outers, mut total) = (vec![vec![semiring.one()]], None);
        for stretch in self.stretches.iter().rev() {
            fill(&mut inners, stretch, true)?;
            for number in stretch.clone().rev() {
                let own = inners[number].take().expect("the stretch is filled in");
                let mut outer = outers.pop().expect("each table is used once");
                total.get_or_insert_with(|| own.first().copied().unwrap_or_else(|| semiring.one()));
                budget.spend_rows(tables[number].work())?;
                let Recorded::Join(left, pairs) = &tables[number] else {
                    outer.iter_mut().zip(&own).for_each(|(a, b)| *a = semiring.mul(a, b));
                    reach(number, &outer);
                    continue;
                };
                for (side, table, other) in [(0, *left, number - 1), (1, number - 1, *left)] {
                    let mut below = Vec::new();
                    if self.is_wanted[table] {
                        below.resize(tables[table].rows(), semiring.zero());
                        let other = known(&inners, other);
                        SweptJoin(semiring, pairs).outer(&outer, side, other, &mut below);
                    }
                    outers.push(below);
                }
            }
        }
        Ok(total.expect("there is a solution"))
    }
}

fn known<V>(inners: &[Option<Vec<V>>], table: usize) -> &[V] {
    inners[table].as_deref().expect("it is of this stretch, or crosses into it")
}
