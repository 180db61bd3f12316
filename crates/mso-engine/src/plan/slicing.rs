//! Chooses variables to fix, so that one large contraction becomes many small ones.

use itertools::Itertools;

use super::estimate::Estimator;
use super::tree::Tree;
use crate::strategy::{JOIN_OVERHEAD, MAX_PEAK_AFTER_FIXING, MAX_SLICES, MAX_SLICING_ESTIMATES};

/// The work and the memory of a contraction with some variables fixed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Demand {
    /// Estimated steps for all slices together.
    pub(crate) cost: f64,
    /// The most rows held at one time.
    pub(crate) peak_rows: f64,
}

/// Variables in the order in which to fix them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Slicing {
    pub(crate) variables: Vec<u32>,
    /// With the first `i` variables fixed.
    pub(crate) demands: Vec<Demand>,
}

pub(super) fn slicing(mut estimator: Estimator, tree: &Tree) -> Slicing {
    let (mut last, mut candidates) = survey(&estimator, tree);
    let (mut demands, mut estimates) = (vec![last], 0);
    while slice_count(&estimator) < MAX_SLICES {
        estimates += candidates.len() * (2 * tree.joins.len() + 1);
        if estimates > MAX_SLICING_ESTIMATES {
            break;
        }
        let try_fixing = |variable: u32| {
            estimator.fixed.push(variable);
            let outcome = survey(&estimator, tree);
            estimator.fixed.pop();
            (variable, outcome)
        };
        let trials = candidates.into_iter().map(try_fixing);
        let helpful =
            trials.filter(|trial| trial.1.0.peak_rows < MAX_PEAK_AFTER_FIXING * last.peak_rows);
        let score = |demand: &Demand| demand.cost * demand.peak_rows.sqrt();
        let Some(best) = helpful.min_by(|a, b| score(&a.1.0).total_cmp(&score(&b.1.0))) else {
            break;
        };
        estimator.fixed.push(best.0);
        (last, candidates) = best.1;
        demands.push(last);
    }
    Slicing { variables: estimator.fixed.to_vec(), demands }
}

fn slice_count(estimator: &Estimator) -> f64 {
    estimator
        .fixed
        .iter()
        .map(|&fixed| f64::from(estimator.network.domain(fixed).letters()))
        .product()
}

/// The demand, and the free variables of the tables that are held at its peak.
fn survey(estimator: &Estimator, tree: &Tree) -> (Demand, Vec<u32>) {
    let mut demand = Demand { cost: 0.0, peak_rows: 0.0 };
    let mut at_peak = Vec::new();
    tree.estimate(estimator, |_, waiting, joined| {
        let rows: f64 = waiting.iter().chain([joined]).map(|table| table.size.rows).sum();
        demand.cost += (joined.cost + JOIN_OVERHEAD) * slice_count(estimator);
        if rows > demand.peak_rows {
            demand.peak_rows = rows;
            at_peak = waiting.iter().flat_map(|table| &table.open).map(|open| open.0).collect();
        }
    });
    at_peak.retain(|&index| estimator.measure(index).log_letters > 0.0);
    (demand, at_peak.into_iter().sorted_unstable().dedup().collect())
}
