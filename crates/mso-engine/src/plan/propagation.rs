//! Plans that take in one leaf after another, in an order in which a few variables determine the rest.
//!
//! The usual estimates see only the indices that are open, and so miss that those depend on a few that
//! are long closed. Along such a plan a table is no larger than the letters of the variables that had
//! to be guessed, however wide it is.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::cost::rough_exp2;
use super::estimate::Estimator;
use super::tree::Tree;
use crate::base::{Budget, Result};
use crate::strategy::{ROW_STEPS, propagation_tries};

/// The best of some such plans, under an `estimator` whose model [follows the rows](super::cost::Model).
pub(super) fn propagating(
    estimator: &Estimator,
    cost_to_beat: f64,
    budget: &Budget,
) -> Result<Option<Tree>> {
    if !estimator.has_determined_variables() {
        return Ok(None);
    }
    let (leaves, mut random) = (estimator.leaves.len(), Pcg64Mcg::seed_from_u64(0));
    let mut best = (cost_to_beat, Vec::new());
    for tried in 0.. {
        if tried >= propagation_tries(leaves, best.0) {
            break;
        }
        budget.spend_rows(leaves * leaves)?;
        let (cost, order) = random_order(estimator, &mut random);
        best = if cost < best.0 { (cost, order) } else { best };
    }
    let Some((&first, rest)) = best.1.split_first() else { return Ok(None) };
    let (mut tree, mut table) = (Tree::default(), (first, estimator.leaf(first)));
    for &leaf in rest {
        let joined = estimator.join(&table.1, &estimator.leaf(leaf));
        table = (tree.push(leaves, [table.0, leaf], &joined.size, joined.cost), joined);
    }
    Ok((tree.cost < cost_to_beat).then_some(tree))
}

/// Each time it takes one of the leaves that add the fewest rows. It gives the steps too.
fn random_order(estimator: &Estimator, random: &mut Pcg64Mcg) -> (f64, Vec<u32>) {
    let mut waiting: Vec<_> = (0..estimator.leaves.len() as u32)
        .map(|leaf| (leaf, estimator.leaf_size(leaf).log_rows))
        .collect();
    let (mut is_known, mut order) = (vec![false; estimator.network.indices.len()], Vec::new());
    let (mut log_rows, mut cost) = (0.0, 0.0);
    while !waiting.is_empty() {
        let growth = |&(leaf, own): &(u32, f32)| {
            let unknown =
                estimator.leaves.indices(leaf).iter().filter(|&&index| !is_known[index as usize]);
            own.min(
                estimator.log_completions(estimator.constraints(leaf), unknown.copied().collect()),
            )
        };
        let marks = waiting
            .iter()
            .map(growth)
            .enumerate()
            .map(|(at, own)| (own + random.random::<f32>() / 2.0, own, at));
        let (_, growth, at) = marks.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a leaf waits");
        let leaf = waiting.swap_remove(at).0;
        estimator.leaves.indices(leaf).iter().for_each(|&index| is_known[index as usize] = true);
        order.push(leaf);
        log_rows += growth;
        cost += ROW_STEPS as f64 * rough_exp2(log_rows);
    }
    (cost, order)
}
