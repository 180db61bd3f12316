//! A record whose leaves know their weights by number, so that it can be swept in any numbers and on
//! any thread.

use std::cell::RefCell;

use super::sweep::total;
use super::tables::{Record, Recorded};
use crate::base::{Budget, Numbered, Result, vectorised};
use crate::contract::{Weighed, Weigher};
use crate::numbers::Semiring;
use crate::plan::Plan;

/// The number of a part's weight in some list, if it has one.
pub(crate) type WeightNumbers<'a> = &'a dyn Fn(Weighed) -> Option<usize>;

/// Its values are numbered: first 1, then the weights, and then products of two earlier values.
pub(crate) struct WeighedRecord {
    record: Record,
    products: Vec<[u32; 2]>,
    /// The value of each row of each table. The list is empty for a join, or if all are 1.
    leaves: Vec<Vec<u32>>,
    /// That of the variables in no leaf.
    constant: u32,
    /// For each weight, whether some row has it.
    is_used: Vec<bool>,
}

impl WeighedRecord {
    /// `numbers` are below `weights`.
    pub(crate) fn new(
        record: Record,
        plan: &Plan,
        numbers: WeightNumbers,
        weights: usize,
        budget: &Budget,
    ) -> Result<Self> {
        let (products, budget) = (RefCell::new(Numbered::default()), &record.account(budget)?);
        let times = |&a: &u32, &b: &u32| match [a.min(b), a.max(b)] {
            [0, other] => other,
            pair => (1 + weights + products.borrow_mut().insert_full(pair).0) as u32,
        };
        let number = |part: Weighed| Some(numbers(part)? as u32 + 1);
        let mut weigher = Weigher::new(plan, budget, Some(&number), 0, times);
        let values = |table: &Recorded| {
            let Recorded::Leaf(leaf) = table else { return Ok(Vec::new()) };
            budget.spend_rows(table.rows())?;
            budget.hold(16 * table.rows())?;
            Ok(Some(weigher.values(leaf)?)
                .filter(|own| own.iter().any(|&each| each != 0))
                .unwrap_or_default())
        };
        let leaves: Vec<_> = record.tables.iter().map(values).collect::<Result<_>>()?;
        let constant = weigher.constant()?;
        let products: Vec<_> = products.take().into_iter().collect();
        let mut is_used = vec![false; 1 + weights + products.len()];
        for &value in leaves.iter().flatten().chain(products.as_flattened()).chain([&constant]) {
            is_used[value as usize] = true;
        }
        let is_used = is_used[1..=weights].to_vec();
        Ok(WeighedRecord { record, products, leaves, constant, is_used })
    }

    /// Whether the weight of this number matters to the total.
    pub(crate) fn uses(&self, weight: usize) -> bool {
        self.is_used[weight]
    }

    /// An account for sweeps, which holds the record.
    pub(crate) fn account<'a>(&self, budget: &'a Budget) -> Result<Budget<'a>> {
        self.record.account(budget)
    }

    /// The sum over all solutions of the product of their `weights`.
    pub(crate) fn total<S: Semiring<Value: Copy>>(
        &self,
        semiring: &S,
        weights: &[S::Value],
        budget: &Budget,
    ) -> Result<S::Value> {
        if !self.record.has_solution() {
            return Ok(semiring.zero());
        }
        let holding = budget.holding();
        holding.set((weights.len() + self.products.len()) * size_of::<S::Value>())?;
        let mut values = [&[semiring.one()], weights].concat();
        vectorised!(for &[a, b] in &self.products {
            values.push(semiring.mul(&values[a as usize], &values[b as usize]));
        });
        let leaf =
            |table: usize| self.leaves[table].iter().map(|&own| values[own as usize]).collect();
        Ok(semiring
            .mul(&total(&self.record, semiring, &leaf, budget)?, &values[self.constant as usize]))
    }
}
