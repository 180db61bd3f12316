//! Optimises within budgets, on the record of the network without them.
//!
//! It first looks for the prices on the budgets that give the best lower bound. Then two kinds of pass
//! over the [fronts](Fronts) take turns. One raises the cap on the cost from that bound, a little at a time, and
//! so proves the optimum. The other keeps only a few outlays in each front, to find a solution early.

use std::sync::Arc;

use itertools::Itertools;

use super::known::Standing;
use crate::base::{Budget, Result};
use crate::plan::Plan;
use crate::record::{Fronts, PricedRecord, Pricing};
use crate::strategy::{MAX_PRICE_CHANGES, MAX_PRICING_ROUNDS, next_gap};

pub(super) struct BudgetSearch {
    record: PricedRecord,
    caps: Vec<i64>,
    /// The best prices first. Empty until they are found.
    pricings: Vec<Arc<Pricing>>,
    /// The bound that those give.
    bound: f64,
    /// How far above it the last proving pass had its cap, what that took, and the next such gap.
    proof: (f64, u64, f64),
    /// The width of the next narrow pass, and what the last took.
    beam: (usize, u64),
}

/// Some prices, and the outlay of a best solution at those.
#[derive(Clone)]
struct PricePoint {
    prices: Vec<f64>,
    outlay: Vec<i64>,
}

impl BudgetSearch {
    pub(super) fn new(record: PricedRecord, plan: &Plan) -> Self {
        let caps =
            [0].into_iter().chain(plan.network.allowances.iter().map(|own| own.cap)).collect();
        BudgetSearch {
            record,
            caps,
            pricings: Vec::new(),
            bound: f64::NEG_INFINITY,
            proof: (0.0, 0, 0.0),
            beam: (2, 0),
        }
    }

    /// About what the next pass takes.
    pub(super) fn next_steps(&self) -> f64 {
        3.0 * self.proof.1.min(self.beam.1) as f64
    }

    pub(super) fn advance(
        &mut self,
        plan: &Plan,
        standing: &mut Standing<Vec<u32>>,
        budget: &Budget,
    ) -> Result<()> {
        let budget = &budget.part(u64::MAX);
        budget.hold(self.record.bytes)?;
        if self.pricings.is_empty() {
            return self.find_prices(plan, standing, budget);
        }
        let highest = standing.limit.min(self.record.constant[0] + self.record.extent()[0]);

        let cap = highest.min(standing.least.max((self.bound + self.proof.2).floor() as i64));
        let is_proof = self.proof.1 <= 2 * self.beam.1;
        let (cap, width) = if is_proof { (cap, usize::MAX) } else { (highest, self.beam.0) };
        let caps = [cap].into_iter().chain(self.caps[1..].iter().copied()).collect_vec();
        let (fronts, before) = (
            Fronts { record: &self.record, pricings: &self.pricings, caps: &caps, width },
            budget.spent(),
        );
        let outcome = fronts.search(plan, budget);
        let steps = budget.spent() - before;
        match (is_proof, &outcome) {
            (true, Ok(_)) => {
                let gap = cap as f64 - self.bound;
                self.proof = (
                    gap,
                    steps,
                    next_gap(
                        [self.proof.0, gap],
                        [self.proof.1, steps],
                        highest as f64 - self.bound,
                    ),
                );
            }
            (true, Err(_)) => {
                self.proof = (self.proof.0, steps, f64::midpoint(self.proof.0, self.proof.2))
            }
            (false, _) => self.beam = (self.beam.0.saturating_mul(3), steps),
        }
        let (solution, is_whole) = outcome?;
        log::debug!(
            "fronts of {width} within {cap} take {steps:.1e} steps, and find {:?}",
            solution.as_ref().map(|found| found.0)
        );
        solution.into_iter().for_each(|(cost, letters)| standing.offer(cost, || letters));
        if is_whole {
            standing
                .raise(if cap == highest { standing.limit } else { cap.min(standing.limit) } + 1);
        }
        Ok(())
    }

    /// The lower bound that `prices` give if this is the outlay of a best solution at them.
    fn bound_at(&self, prices: &[f64], outlay: &[i64]) -> f64 {
        prices
            .iter()
            .zip(outlay.iter().zip(&self.caps))
            .map(|(price, (own, cap))| price * (own - cap) as f64)
            .sum()
    }

    fn point(
        &self,
        prices: Vec<f64>,
        plan: &Plan,
        standing: &mut Standing<Vec<u32>>,
        budget: &Budget,
    ) -> Result<PricePoint> {
        let pricing = self.record.price(prices, budget)?;
        let (outlay, letters) = self.record.cheapest(&pricing, plan);
        if outlay.iter().zip(&self.caps).skip(1).all(|(own, cap)| own <= cap) {
            standing.offer(outlay[0], || letters);
        }
        let sizes = self
            .record
            .extent()
            .iter()
            .zip(&self.record.constant)
            .zip(&self.caps)
            .map(|((a, b), c)| (a + b.abs() + c.abs()) as f64);
        let rounding: f64 =
            pricing.prices.iter().zip(sizes).map(|(price, size)| 1e-9 * price * size).sum();
        standing.raise((self.bound_at(&pricing.prices, &outlay) - rounding).ceil() as i64);
        Ok(PricePoint { prices: pricing.prices, outlay })
    }

    /// Changes one price at a time, to where the lines of a solution that spends too much and of one that
    /// spends too little cross.
    fn find_prices(
        &mut self,
        plan: &Plan,
        standing: &mut Standing<Vec<u32>>,
        budget: &Budget,
    ) -> Result<()> {
        let parts = self.caps.len();
        let only = |part: usize| (0..parts).map(|own| f64::from(own == part)).collect_vec();
        let bound = |point: &PricePoint| self.bound_at(&point.prices, &point.outlay);
        let (mut best, mut idle) = (self.point(only(0), plan, standing, budget)?, 0);
        for part in (1..parts).cycle().take(MAX_PRICING_ROUNDS * (parts - 1)) {
            let excess = |point: &PricePoint| (point.outlay[part] - self.caps[part]) as f64;
            let with = |price: f64| {
                best.prices
                    .iter()
                    .enumerate()
                    .map(|(own, &old)| if own == part { price } else { old })
                    .collect_vec()
            };
            if standing.is_closed() || idle == parts - 1 || self.record.extent()[0] == 0 {
                break;
            }
            idle += 1;
            let far = match excess(&best) {
                0.5.. => {
                    4.0 * best
                        .prices
                        .iter()
                        .zip(self.record.extent())
                        .map(|(price, &size)| price * size as f64)
                        .sum::<f64>()
                }
                ..0.0 if best.prices[part] > 0.0 => 0.0,
                _ => continue,
            };
            let mut sides = [best.clone(), self.point(with(far), plan, standing, budget)?];
            sides.sort_by(|a, b| a.prices[part].total_cmp(&b.prices[part]));
            for _ in 0..MAX_PRICE_CHANGES {
                let [low, high] =
                    sides.each_ref().map(|side| self.bound_at(&with(0.0), &side.outlay));
                if standing.is_closed() || excess(&sides[0]) <= 0.0 || excess(&sides[1]) >= 0.0 {
                    break;
                }
                let price = ((high - low) / (excess(&sides[0]) - excess(&sides[1]))).max(0.0);
                let (new, hope) = (
                    self.point(with(price), plan, standing, budget)?,
                    low + price * excess(&sides[0]),
                );
                let is_last = bound(&new) >= hope - 1e-7 * hope.abs() - 1e-3;
                let side = usize::from(excess(&new) <= 0.0);
                sides[side] = new;
                if is_last {
                    break;
                }
            }
            for side in sides {
                idle = if bound(&side) > bound(&best) + 0.01 { 1 } else { idle };
                best = if bound(&side) > bound(&best) { side } else { best };
            }
        }
        self.bound = bound(&best);
        log::debug!("prices {:?} on the budgets give the bound {}", &best.prices[1..], self.bound);
        if !standing.is_closed() {
            let singles = (0..parts).map(only).filter(|prices| *prices != best.prices);
            let sweep =
                |prices| self.record.with_outsides(self.record.price(prices, budget)?, budget);
            self.pricings =
                [best.prices.clone()].into_iter().chain(singles).map(sweep).try_collect()?;
        }
        Ok(())
    }
}
