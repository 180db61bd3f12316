//! The axioms of a tree decomposition.

use std::fmt;

use crate::{Graph, NONE, TreeDecomposition};

/// The axiom that a decomposition breaks, and where.
///
/// Fields number nodes and bags from 0, and so does the message. The alternate format,
/// `{:#}`, numbers them from 1, as PACE files do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Violation {
    /// A tree arc ends at this bag, which does not exist.
    UnknownBag(u32),
    /// No path of tree arcs joins these two bags.
    DisconnectedTree(u32, u32),
    /// The tree arc between these bags lies on a cycle, or is repeated.
    Cycle(u32, u32),
    /// A bag holds a node that the graph does not have.
    UnknownNode {
        /// The bag.
        bag: u32,
        /// The node.
        node: u32,
    },
    /// This node is in no bag.
    UncoveredNode(u32),
    /// No bag holds both ends of this arc.
    UncoveredArc(u32, u32),
    /// The bags that hold a node do not form a subtree.
    ScatteredNode {
        /// The node.
        node: u32,
        /// Two bags that hold it, with a bag between them that does not.
        bags: (u32, u32),
    },
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let first = u64::from(f.alternate());
        let shown = |index: u32| u64::from(index) + first;
        match *self {
            Self::UnknownBag(bag) => {
                write!(f, "a tree arc ends at bag {}, which does not exist", shown(bag))
            }
            Self::DisconnectedTree(a, b) => {
                write!(f, "not a tree: no path joins bags {} and {}", shown(a), shown(b))
            }
            Self::Cycle(a, b) => write!(
                f,
                "not a tree: the arc between bags {} and {} closes a cycle",
                shown(a),
                shown(b)
            ),
            Self::UnknownNode { bag, node } => write!(
                f,
                "bag {} holds node {}, which is not in the graph",
                shown(bag),
                shown(node)
            ),
            Self::UncoveredNode(node) => write!(f, "node {} is in no bag", shown(node)),
            Self::UncoveredArc(a, b) => write!(
                f,
                "no bag holds both ends of the arc between nodes {} and {}",
                shown(a),
                shown(b)
            ),
            Self::ScatteredNode { node, bags: (a, b) } => write!(
                f,
                "node {} is in bags {} and {} but not in every bag between them",
                shown(node),
                shown(a),
                shown(b)
            ),
        }
    }
}

impl TreeDecomposition {
    /// Checks that this is a tree decomposition of `graph`, in time linear in the two,
    /// up to a binary search in a bag.
    ///
    /// # Errors
    /// The first violation found.
    pub fn validate(&self, graph: &Graph) -> Result<(), Violation> {
        let holds = |bag: u32, node: u32| bag != NONE && self.bag(bag).binary_search(&node).is_ok();
        // A set of bags is a subtree when just one of them has its parent outside.
        let mut highest_bag = vec![NONE; graph.node_count()];
        for (bag, parent) in (0..).zip(self.parents()?) {
            for &node in self.bag(bag).iter().filter(|&&node| !holds(parent, node)) {
                let highest = highest_bag
                    .get_mut(node as usize)
                    .ok_or(Violation::UnknownNode { bag, node })?;
                if *highest != NONE {
                    return Err(Violation::ScatteredNode { node, bags: (*highest, bag) });
                }
                *highest = bag;
            }
        }
        if let Some(node) = graph.nodes().find(|&node| highest_bag[node as usize] == NONE) {
            return Err(Violation::UncoveredNode(node));
        }
        // Two subtrees that meet do so at the top of one of them.
        let meets = |a: u32, b: u32| holds(highest_bag[a as usize], b);
        match graph.arcs().find(|&(a, b)| !meets(a, b) && !meets(b, a)) {
            Some((a, b)) => Err(Violation::UncoveredArc(a, b)),
            None => Ok(()),
        }
    }

    /// The parent of each bag, if the arcs form a tree.
    fn parents(&self) -> Result<Vec<u32>, Violation> {
        let count = self.bag_count();
        let mut ends = self.tree_arcs().iter().map(|&(a, b)| a.max(b));
        if let Some(bag) = ends.find(|&bag| bag as usize >= count) {
            return Err(Violation::UnknownBag(bag));
        }
        let mut parents = vec![NONE; count];
        for (bag, parent) in self.descend() {
            parents[bag as usize] = parent;
        }
        let root = count.saturating_sub(1);
        if let Some(bag) = parents[..root].iter().position(|&parent| parent == NONE) {
            return Err(Violation::DisconnectedTree(bag as u32, root as u32));
        }
        let mut unclaimed = parents.clone();
        for &(a, b) in self.tree_arcs() {
            let child = if unclaimed[a as usize] == b {
                a
            } else if unclaimed[b as usize] == a {
                b
            } else {
                return Err(Violation::Cycle(a, b));
            };
            unclaimed[child as usize] = NONE;
        }
        Ok(parents)
    }
}
