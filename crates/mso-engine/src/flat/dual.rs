//! Lower bounds from prices on the inequalities.
//!
//! At any prices, let each variable take the letter that is cheapest once its amounts are paid for. That
//! bounds every solution from below. The best prices solve a linear program, which the primal-dual hybrid
//! gradient method approaches with nothing but sweeps over the terms. It can stop at any time, and the
//! bound is sound however far it has come. Graphs and quantified clauses are left out.

use itertools::Itertools;

use super::definition::FlatNetwork;
use crate::base::{Budget, Lists, Result};
use crate::strategy::SWEEPS_BETWEEN_BOUNDS;

pub(crate) struct Dual {
    /// Where the letters of each variable start, in the lists by letter.
    starts: Vec<usize>,
    costs: Vec<f64>,
    constant: f64,
    /// For each inequality: each letter that has an amount, and its bound. Its largest amount is 1.
    rows: Lists<(u32, f64)>,
    bounds: Vec<f64>,
    /// The step sizes, by variable and by inequality.
    primal_steps: Vec<f64>,
    dual_steps: Vec<f64>,
    /// How much larger the steps in prices are than those in shares.
    balance: f64,
    /// A share for each letter and a price for each inequality: now, summed since the last restart, and then.
    point: [Vec<f64>; 2],
    sums: [Vec<f64>; 2],
    anchor: [Vec<f64>; 2],
    /// The sweeps since the last restart, and in all.
    sweeps: [usize; 2],
    /// The best bound, and each letter's cost at its prices.
    best: (f64, Vec<f64>),
}

impl Dual {
    pub(crate) fn new(network: &FlatNetwork) -> Self {
        let (mut starts, mut costs) = (vec![0], Vec::new());
        for variable in &network.variables {
            costs.extend(variable.costs.iter().map(|&cost| cost as f64));
            starts.push(costs.len());
        }
        let (mut rows, mut bounds, mut dual_steps) = (Lists::default(), Vec::new(), Vec::new());
        let mut columns = vec![0.0; costs.len()];
        for inequality in &network.inequalities {
            let largest = inequality
                .terms
                .iter()
                .flat_map(|term| &term.1)
                .max()
                .map_or(1.0, |&most| most as f64);
            let number = rows.push(inequality.terms.iter().flat_map(|(variable, amounts)| {
                let letters = amounts
                    .iter()
                    .zip(starts[*variable as usize] as u32..)
                    .filter(|each| *each.0 > 0);
                letters.map(|(&amount, letter)| (letter, amount as f64 / largest))
            }));
            rows[number]
                .iter()
                .for_each(|&(letter, amount): &(u32, f64)| columns[letter as usize] += amount);
            dual_steps.push(1.0 / rows[number].iter().map(|each| each.1).sum::<f64>());
            bounds.push(inequality.bound as f64 / largest);
        }
        let primal_steps = starts
            .windows(2)
            .map(|ends| {
                1.0 / columns[ends[0]..ends[1]].iter().fold(1e-3, |most: f64, &own| most.max(own))
            })
            .collect();
        let spreads = network.variables.iter().map(|own| own.spread() as f64);
        let balance = spreads.clone().sum::<f64>().max(1.0)
            / spreads.filter(|&spread| spread > 0.0).count().max(1) as f64;
        let shares = starts
            .windows(2)
            .flat_map(|ends| (ends[0]..ends[1]).map(|_| 1.0 / (ends[1] - ends[0]) as f64))
            .collect_vec();
        let (sums, point) =
            ([vec![0.0; costs.len()], vec![0.0; bounds.len()]], [shares, vec![0.0; bounds.len()]]);
        let (constant, anchor, best) =
            (network.constant as f64, point.clone(), (f64::NEG_INFINITY, costs.clone()));
        Dual {
            starts,
            costs,
            constant,
            rows,
            bounds,
            primal_steps,
            dual_steps,
            balance,
            point,
            sums,
            anchor,
            sweeps: [0; 2],
            best,
        }
    }

    /// Each letter's cost less what its amounts earn.
    fn priced(&self, prices: &[f64], costs: &mut Vec<f64>) {
        costs.clone_from(&self.costs);
        for (row, &price) in self.rows.iter().zip(prices).filter(|each| *each.1 > 0.0) {
            row.iter().for_each(|&(letter, amount)| costs[letter as usize] -= price * amount);
        }
    }

    /// Notes the bound at some prices, less far more than rounding could have added, and returns it.
    fn note(&mut self, prices: &[f64]) -> f64 {
        let mut costs = Vec::new();
        self.priced(prices, &mut costs);
        let owed: f64 = prices.iter().zip(&self.bounds).map(|(price, bound)| price * bound).sum();
        let least = self.starts.windows(2).map(|ends| {
            costs[ends[0]..ends[1]].iter().fold(f64::INFINITY, |least, &own| least.min(own))
        });
        let magnitude = self.constant.abs()
            + owed
            + costs.iter().chain(&self.costs).map(|cost| cost.abs()).sum::<f64>();
        let bound = self.constant + owed + least.sum::<f64>() - 1e-9 * magnitude;
        if bound > self.best.0 {
            self.best = (bound, costs);
        }
        bound
    }

    fn sweep(&mut self, scratch: &mut Vec<f64>) {
        self.priced(&self.point[1], scratch);
        let ([shares, prices], [share_sums, price_sums]) = (&mut self.point, &mut self.sums);
        for (ends, step) in self.starts.windows(2).zip(&self.primal_steps) {
            let (own, new) = (&mut shares[ends[0]..ends[1]], &mut scratch[ends[0]..ends[1]]);
            new.iter_mut()
                .zip(&*own)
                .for_each(|(new, old)| *new = old - *new * step / self.balance);
            project(new);
            // The prices go by where the shares are heading.
            own.iter_mut().zip(new).for_each(|(old, new)| (*old, *new) = (*new, 2.0 * *new - *old));
        }
        for ((row, price), (bound, step)) in
            self.rows.iter().zip(&mut *prices).zip(self.bounds.iter().zip(&self.dual_steps))
        {
            let sum: f64 =
                row.iter().map(|&(letter, amount)| amount * scratch[letter as usize]).sum();
            *price = (*price + (bound - sum) * step * self.balance).max(0.0);
        }
        share_sums.iter_mut().zip(shares).for_each(|(sum, share)| *sum += *share);
        price_sums.iter_mut().zip(prices).for_each(|(sum, price)| *sum += *price);
    }

    /// Goes on until the budget has spent `until`, or the bound passes `limit`.
    pub(crate) fn advance(&mut self, limit: i64, until: u64, budget: &Budget) -> Result<()> {
        let mut scratch = Vec::new();
        while budget.spent() < until && self.least() <= limit {
            (0..SWEEPS_BETWEEN_BOUNDS).for_each(|_| self.sweep(&mut scratch));
            budget.spend(
                (SWEEPS_BETWEEN_BOUNDS
                    * (3 * self.rows.items().len()
                        + 5 * self.costs.len()
                        + 5 * self.bounds.len()
                        + 50)) as u64,
            )?;
            self.sweeps = self.sweeps.map(|sweeps| sweeps + SWEEPS_BETWEEN_BOUNDS);
            let mean = self
                .sums
                .each_ref()
                .map(|sums| sums.iter().map(|sum| sum / self.sweeps[0] as f64).collect_vec());
            let is_mean_better = self.note(&mean[1]) > self.note(&self.point[1].clone());
            if 3 * self.sweeps[0] >= self.sweeps[1] {
                self.restart(is_mean_better.then_some(mean));
            }
        }
        Ok(())
    }

    /// Starts again, and balances the steps by how far shares and prices have moved.
    fn restart(&mut self, from: Option<[Vec<f64>; 2]>) {
        self.point = from.unwrap_or_else(|| self.point.clone());
        let moved = |side: usize| {
            self.point[side]
                .iter()
                .zip(&self.anchor[side])
                .map(|(new, old)| (new - old).powi(2))
                .sum::<f64>()
                .sqrt()
        };
        if moved(0) > 1e-9 && moved(1) > 1e-9 {
            self.balance = (self.balance
                * (moved(1) / moved(0)).clamp(self.balance / 16.0, 16.0 * self.balance))
            .sqrt();
        }
        self.sums.iter_mut().for_each(|sums| sums.fill(0.0));
        (self.anchor, self.sweeps[0]) = (self.point.clone(), 0);
    }

    /// The best bound so far, before it is rounded up.
    pub(crate) fn value(&self) -> f64 {
        self.best.0
    }

    /// No solution costs less.
    pub(crate) fn least(&self) -> i64 {
        self.best.0.ceil() as i64
    }

    /// The letters of each variable that a solution can have if it costs at most `limit`.
    pub(crate) fn affordable(&self, limit: f64) -> Vec<u64> {
        let letters = |ends: &[usize]| {
            let costs = &self.best.1[ends[0]..ends[1]];
            let most = costs.iter().fold(f64::INFINITY, |least, &own| least.min(own)) + limit
                - self.best.0;
            costs.iter().rev().fold(0, |letters, &cost| letters << 1 | u64::from(cost <= most))
        };
        self.starts.windows(2).map(letters).collect()
    }

    /// The letters of each variable that have some share in the linear program's solution.
    pub(crate) fn favoured(&self) -> Vec<u64> {
        let letters = |ends: &[usize]| {
            self.point[0][ends[0]..ends[1]]
                .iter()
                .rev()
                .fold(0, |letters, &share| letters << 1 | u64::from(share > 0.01))
        };
        self.starts.windows(2).map(letters).collect()
    }
}

/// The nearest shares that are not negative and add up to 1.
#[inline]
fn project(shares: &mut [f64]) {
    if let [first, second] = shares {
        *first = ((*first - *second + 1.0) / 2.0).clamp(0.0, 1.0);
        return *second = 1.0 - *first;
    }
    let mut cut = f64::NEG_INFINITY;
    for _ in 0..shares.len() {
        let (sum, count) = shares
            .iter()
            .filter(|&&share| share > cut)
            .fold((0.0, 0.0), |(sum, count), share| (sum + share, count + 1.0));
        if (sum - 1.0) / count <= std::mem::replace(&mut cut, (sum - 1.0) / count) {
            break;
        }
    }
    shares.iter_mut().for_each(|share| *share = (*share - cut).max(0.0));
}
