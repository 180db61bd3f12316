//! The record of a network without its budgets, and its best solutions at some prices.
//!
//! A solution has an *outlay*: its cost, and then what it spends of each budget. *Prices* give each of
//! those a weight, which leaves one number to minimise.

use std::sync::Arc;

use super::tables::{Record, Recorded};
use crate::base::{Budget, Result};
use crate::contract::{Weigher, Weights};
use crate::numbers::Cost;
use crate::plan::Plan;

pub(crate) struct PricedRecord {
    pub(super) record: Record,
    /// Where the rows of each table start among all rows.
    pub(super) starts: Vec<usize>,
    /// For each leaf, the outlays of its rows, end to end.
    pub(super) outlays: Vec<Vec<i64>>,
    /// The outlay of the variables that are in no leaf.
    pub(crate) constant: Vec<i64>,
    /// For each table, the most that its leaves can spend of each budget; and first the size of their costs.
    pub(super) extents: Vec<Vec<i64>>,
    pub(crate) bytes: usize,
}

/// Some prices, and at those the least value of each row and of all that lies outside it.
pub(crate) struct Pricing {
    pub(crate) prices: Vec<f64>,
    pub(super) inside: Vec<f64>,
    pub(super) outside: Vec<f64>,
}

pub(super) fn value(prices: &[f64], outlay: &[i64]) -> f64 {
    prices.iter().zip(outlay).map(|(price, &amount)| price * amount as f64).sum()
}

impl PricedRecord {
    /// The record has a solution.
    pub(crate) fn new(
        record: Record,
        plan: &Plan,
        costs: Weights<i64>,
        budget: &Budget,
    ) -> Result<Self> {
        let (network, mut weigher) =
            (&plan.network, Weigher::new(plan, budget, costs, 0, <i64 as Cost>::plus));
        let spends = |index: u32, letter: usize| {
            network
                .allowances
                .iter()
                .map(move |own| own.spends[index as usize].get(letter).copied().unwrap_or(0))
        };
        let mut constant = vec![0; 1 + network.allowances.len()];
        constant[0] = weigher.constant()?;
        for (index, _) in (0..).zip(network.letters()).filter(|each| each.1 == 1) {
            constant[1..].iter_mut().zip(spends(index, 0)).for_each(|(sum, spend)| *sum += spend);
        }
        let (mut starts, mut outlays, mut extents) = (vec![0], Vec::new(), Vec::<Vec<i64>>::new());
        for (number, table) in record.tables.iter().enumerate() {
            let (mut own, mut extent) = (Vec::new(), vec![0; constant.len()]);
            match table {
                Recorded::Join(left, _) => {
                    extent = extents[*left]
                        .iter()
                        .zip(&extents[number - 1])
                        .map(|(a, b)| a + b)
                        .collect()
                }
                Recorded::Leaf(leaf) => {
                    for (cost, key) in weigher.values(leaf)?.into_iter().zip(leaf.keys.rows.iter())
                    {
                        let mut outlay = vec![0; constant.len()];
                        outlay[0] = cost;
                        for (index, field) in leaf.carried(plan) {
                            outlay[1..]
                                .iter_mut()
                                .zip(spends(index, field.get(key) as usize))
                                .for_each(|(sum, spend)| *sum += spend);
                        }
                        extent
                            .iter_mut()
                            .zip(&outlay)
                            .for_each(|(most, own)| *most = own.abs().max(*most));
                        own.append(&mut outlay);
                    }
                }
            }
            starts.push(starts[number] + table.rows());
            outlays.push(own);
            extents.push(extent);
        }
        let bytes = record.bytes + 16 * starts[record.tables.len()] * (constant.len() + 2);
        Ok(PricedRecord { record, starts, outlays, constant, extents, bytes })
    }

    /// The largest size that each part of an outlay can have.
    pub(crate) fn extent(&self) -> &[i64] {
        &self.extents[self.extents.len() - 1]
    }

    pub(super) fn rows(&self, table: usize) -> std::ops::Range<usize> {
        self.starts[table]..self.starts[table + 1]
    }

    /// A sweep up. The outsides are left empty.
    pub(crate) fn price(&self, prices: Vec<f64>, budget: &Budget) -> Result<Pricing> {
        let mut inside = vec![0.0; self.starts[self.starts.len() - 1]];
        for (number, table) in self.record.tables.iter().enumerate() {
            budget.spend_rows(1 + table.work() + table.rows() / 4)?;
            let (below, own) = inside.split_at_mut(self.starts[number]);
            match table {
                Recorded::Leaf(_) => own
                    .iter_mut()
                    .zip(self.outlays[number].chunks(prices.len()))
                    .for_each(|(own, outlay)| *own = value(&prices, outlay)),
                Recorded::Join(left, pairs) => {
                    let [left, right] = [*left, number - 1].map(|side| &below[self.rows(side)]);
                    for (own, pairs) in own.iter_mut().zip(pairs.iter()) {
                        *own =
                            pairs.iter().map(|&[a, b]| left[a as usize] + right[b as usize]).fold(
                                f64::INFINITY,
                                |least, own| if own < least { own } else { least },
                            );
                    }
                }
            }
        }
        Ok(Pricing { prices, inside, outside: Vec::new() })
    }

    /// A sweep down.
    pub(crate) fn with_outsides(
        &self,
        Pricing { prices, inside, .. }: Pricing,
        budget: &Budget,
    ) -> Result<Arc<Pricing>> {
        let mut outside = vec![f64::INFINITY; inside.len()];
        outside[inside.len() - 1] = value(&prices, &self.constant);
        for (number, table) in self.record.tables.iter().enumerate().rev() {
            let Recorded::Join(left, pairs) = table else { continue };
            budget.spend_rows(2 * table.work())?;
            for (row, pairs) in self.rows(number).zip(pairs.iter()) {
                for &[a, b] in pairs {
                    let (a, b) =
                        (self.starts[*left] + a as usize, self.starts[number - 1] + b as usize);
                    outside[a] = outside[a].min(outside[row] + inside[b]);
                    outside[b] = outside[b].min(outside[row] + inside[a]);
                }
            }
        }
        Ok(Arc::new(Pricing { prices, inside, outside }))
    }

    /// The outlay and the letters of a best solution at some prices.
    pub(crate) fn cheapest(&self, pricing: &Pricing, plan: &Plan) -> (Vec<i64>, Vec<u32>) {
        let (mut outlay, mut letters) =
            (self.constant.clone(), vec![0; plan.network.indices.len()]);
        let choose = |fork: super::tables::Fork| {
            let value = |pair: &[u32; 2]| {
                (0..2)
                    .map(|side| pricing.inside[self.starts[fork.sides[side]] + pair[side] as usize])
                    .sum::<f64>()
            };
            itertools::Itertools::position_min_by(fork.pairs.iter().map(value), f64::total_cmp)
        };
        self.record.descend(choose, |table, leaf, row| {
            leaf.write_letters(plan, row, &mut letters);
            let own = &self.outlays[table][row as usize * self.constant.len()..];
            outlay.iter_mut().zip(own).for_each(|(sum, more)| *sum += more);
        });
        (outlay, letters)
    }
}
