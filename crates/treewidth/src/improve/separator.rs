//! Safe separators: borders at which a graph can be split without raising its treewidth.
//!
//! To split at a border is to make it a clique, and to order its two sides apart. That is safe if
//! each side with the clique is a minor of the graph. A clique is safe as it is. If one node is an
//! end of every missing arc, either side supplies those arcs to the other by being contracted into
//! that node, provided that it joins their ends. The rule is that of Bodlaender and Koster.

use rustc_hash::FxHashSet;

use super::window::Tree;
use crate::{
    reduce::{Cohesion, cohesion},
    steps::Steps,
};

/// A search for paths gives up after this many nodes, and the border then counts as unsafe.
const MAX_VISITS: usize = 256;

/// Whether the border of `top` is shown to be a safe separator.
pub(super) fn is_safe(tree: &Tree, top: u32, steps: &mut Steps) -> bool {
    let (graph, border) = (tree.graph, tree.border(top));
    let odd = match cohesion(border, |a, b| graph.adjacent(a, b), steps) {
        Cohesion::Clique => return true,
        Cohesion::AlmostClique(odd) => odd,
        Cohesion::Loose => return false,
    };
    // The subtree is connected and touches all of its border. It remains to find paths outside it.
    let mut strangers = border.to_vec();
    let mut seen = FxHashSet::from_iter(border.iter().copied());
    let mut reached = vec![odd];
    for index in 0..MAX_VISITS {
        let Some(&node) = reached.get(index) else { break };
        strangers.retain(|&other| other != node && !graph.adjacent(node, other));
        if strangers.is_empty() {
            return true;
        }
        let nearby = graph.neighbours(node).iter().take(MAX_VISITS);
        steps.spend(2 * (nearby.len() + strangers.len()) as u64);
        reached.extend(nearby.filter(|&&next| !tree.is_below(next, top) && seen.insert(next)));
    }
    false
}
