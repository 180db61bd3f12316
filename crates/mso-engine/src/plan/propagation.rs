//! Plans that take in one leaf after another, in an order in which a few variables determine the rest.
//!
//! The usual estimates see only the indices that are open, and so miss that those depend on a few that
//! are long closed. Along such a plan a table is no larger than the letters of the variables that had
//! to be guessed, however wide it is.

use itertools::Itertools;

use super::derivation::Derivation;
use super::estimate::Estimator;
use super::tree::Tree;

/// Takes each leaf as soon as the `derivation` knows its variables. The model of the `estimator`
/// [follows the rows](super::cost::Model).
pub(super) fn propagating(estimator: &Estimator, derivation: &Derivation) -> Tree {
    let mut times = vec![0; estimator.network.indices.len()];
    derivation.variables().zip(1..).for_each(|(variable, time)| times[variable as usize] = time);
    // Of the leaves that wait for one variable, that which determines it goes first.
    let turn = |leaf: u32| {
        let last = estimator.leaves.indices(leaf).iter().max_by_key(|&&own| times[own as usize]);
        let ways = estimator
            .log_completions(estimator.constraints(leaf), last.into_iter().copied().collect());
        (last.map_or(0, |&own| times[own as usize]), ways.to_bits())
    };
    let leaves = estimator.leaves.len();
    let mut order = (0..leaves as u32).sorted_by_cached_key(|&leaf| turn(leaf));
    let first = order.next().expect("a plan has two leaves");
    let (mut tree, mut table) = (Tree::default(), (first, estimator.leaf(first)));
    for leaf in order {
        let joined = estimator.join(&table.1, &estimator.leaf(leaf));
        table = (tree.push(leaves, [table.0, leaf], &joined.size, joined.cost), joined);
    }
    tree
}
