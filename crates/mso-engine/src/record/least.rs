//! The least cost of every row, and the solutions that have the least cost of all.

use super::tables::{Record, Recorded, TABLE_BYTES};
use crate::base::{Budget, Lists, NONE, Result};
use crate::contract::{Leaf, Outside, Weigher, Weights};
use crate::numbers::Cost;
use crate::plan::Plan;

/// For each table, the least cost of each row.
pub(crate) struct LeastCosts<C> {
    pub(super) rows: Vec<Vec<C>>,
    /// Of a solution, with the variables that are in no leaf.
    pub(crate) optimum: C,
    pub(super) bytes: usize,
}

impl<C: Cost> LeastCosts<C> {
    pub(crate) fn new(
        record: &Record,
        plan: &Plan,
        costs: Weights<C>,
        budget: &Budget,
    ) -> Result<Self> {
        let mut weigher = Weigher::new(plan, budget, costs, C::default(), C::plus);
        let constant = weigher.constant()?;
        Self::of_leaves(record, constant, &mut |leaf| weigher.values(leaf), budget)
    }

    /// The same for any costs of the rows of leaves, and a `constant` cost.
    pub(crate) fn of_leaves(
        record: &Record,
        constant: C,
        costs: &mut dyn FnMut(&Leaf) -> Result<Vec<C>>,
        budget: &Budget,
    ) -> Result<Self> {
        let rows = Vec::with_capacity(record.tables.len());
        let mut least = LeastCosts { rows, optimum: constant, bytes: 0 };
        for (number, table) in record.tables.iter().enumerate() {
            budget.spend_rows(table.work())?;
            budget.fits(table.rows() * least.optimum.bytes())?;
            let rows: Vec<C> = match table {
                Recorded::Leaf(leaf) => costs(leaf)?,
                Recorded::Join(left, pairs) => {
                    let cost = least.of_pairs([*left, number - 1]);
                    let row =
                        |pairs: &[_]| pairs[1..].iter().map(&cost).fold(cost(&pairs[0]), C::min);
                    pairs.iter().map(row).collect()
                }
            };
            let bytes = 40 + rows.iter().map(C::bytes).sum::<usize>();
            budget.hold(bytes)?;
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

    /// For each join of a relaxed record, the least cost of all that lies outside each of its rows.
    pub(crate) fn outside(&self, record: &Record, budget: &Budget) -> Result<Vec<Outside<C>>> {
        let (mut waiting, mut joins) = (vec![vec![Some(C::default())]], Vec::new());
        let mut keys = record.keys.iter().rev().cloned();
        for (number, table) in record.tables.iter().enumerate().rev() {
            let costs = waiting.pop().expect("each table is used once");
            let Recorded::Join(left, pairs) = table else { continue };
            budget.spend_rows(table.work())?;
            budget.hold(size_of_val(&costs[..]))?;
            let inside = [*left, number - 1].map(|side| &self.rows[side]);
            let mut below = inside.map(|costs| vec![None::<C>; costs.len()]);
            for (own, pairs) in costs.iter().zip(pairs.iter()) {
                let Some(own) = own else { continue };
                for (pair, side) in pairs.iter().flat_map(|pair| [(pair, 0), (pair, 1)]) {
                    let cost = own.plus(&inside[1 - side][pair[1 - side] as usize]);
                    let known = &mut below[side][pair[side] as usize];
                    if known.as_ref().is_none_or(|known| cost < *known) {
                        *known = Some(cost);
                    }
                }
            }
            waiting.extend(below);
            joins.push(Outside { rows: keys.next().expect("a relaxed record has keys"), costs });
        }
        joins.reverse();
        Ok(joins)
    }
}

impl Record {
    /// The least cost, and the record whose descents are the solutions that have it. Joins keep only
    /// the rows that those reach, which are few.
    pub(crate) fn optimal<C: Cost>(
        &self,
        plan: &Plan,
        costs: Weights<C>,
        budget: &Budget,
    ) -> Result<(C, Record)> {
        let least = LeastCosts::new(self, plan, costs, budget)?;
        let mut optimal = Record::default();
        // For each table that waits, its old rows in their new order.
        let mut reached = vec![vec![0]];
        let most_rows = self.tables.iter().map(Recorded::rows).max().unwrap_or(0);
        budget.hold(8 * most_rows)?;
        let mut places = [vec![NONE; most_rows], vec![NONE; most_rows]];
        for (number, table) in self.tables.iter().enumerate().rev() {
            let rows = reached.pop().expect("each table is used once");
            optimal.bytes += TABLE_BYTES;
            let Recorded::Join(left, pairs) = table else {
                optimal.tables.push(table.clone());
                continue;
            };
            let (sides, mut below) = ([*left, number - 1], [Vec::new(), Vec::new()]);
            let mut renumbered = |side: usize, row: u32| {
                if let Recorded::Leaf(_) = self.tables[sides[side]] {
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
            budget.spend_rows(rows.len())?;
            budget.hold(tight.bytes())?;
            optimal.bytes += tight.bytes();
            optimal.tables.push(Recorded::Join(*left, tight.into()));
            reached.extend(below);
        }
        optimal.tables.reverse();
        Ok((least.optimum, optimal))
    }
}
