//! Tree decompositions, to and from elimination orders.

use crate::{
    Graph, NONE, best_elimination, elimination_tree::EliminationTree, improve, lists::Lists,
};

/// Bags of nodes, numbered from 0, joined by the arcs of a tree.
///
/// A value built by [`Self::new`] or [`Self::from_pace`] need not satisfy the axioms;
/// [`Self::validate`] checks them against a graph.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TreeDecomposition {
    bags: Lists,
    tree_arcs: Vec<(u32, u32)>,
}

/// No heuristic stayed within [`TreeDecomposition::MAX_WIDTH`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("found no tree decomposition of width at most {}", TreeDecomposition::MAX_WIDTH)]
#[non_exhaustive]
pub struct TooWide;

impl TreeDecomposition {
    /// The width past which [`Self::decompose`] gives up. For another limit, call
    /// [`best_elimination`] and [`Self::from_order`].
    pub const MAX_WIDTH: usize = 255;

    /// Takes bags, and arcs between bag numbers, unchecked. Each bag is sorted and loses
    /// its repeats.
    pub fn new(
        bags: impl IntoIterator<Item = impl IntoIterator<Item = u32>>,
        tree_arcs: impl IntoIterator<Item = (u32, u32)>,
    ) -> Self {
        let mut lists = Lists::with_capacity(0);
        bags.into_iter().for_each(|bag| lists.push(bag));
        Self { bags: lists, tree_arcs: tree_arcs.into_iter().collect() }
    }

    /// The decomposition that eliminating in `order` gives, less the bags contained in
    /// others. A graph without nodes gets one empty bag. Near-linear in the total size
    /// of the bags.
    ///
    /// # Panics
    /// Unless `order` lists each node of `graph` once.
    pub fn from_order(graph: &Graph, order: &[u32]) -> Self {
        let mut members: Vec<(u32, u32)> = (0..).zip(order.iter().copied()).collect();
        let EliminationTree { parents, degrees } =
            EliminationTree::new(graph, order, usize::MAX, |step, node| members.push((step, node)))
                .expect("no width passes usize::MAX");
        // A step shares the bag of a child whose bag is the same but for the child's node.
        let mut bag_of = vec![NONE; order.len()];
        let mut owns_bag = vec![false; order.len()];
        let mut bag_count = 0;
        for (step, &parent) in parents.iter().enumerate() {
            if bag_of[step] == NONE {
                (bag_of[step], owns_bag[step]) = (bag_count, true);
                bag_count += 1;
            }
            if parent != NONE && degrees[step] == degrees[parent as usize] + 1 {
                bag_of[parent as usize] = bag_of[step];
            }
        }
        let mut tree_arcs = Vec::new();
        let mut last_root = None;
        for (&bag, &parent) in bag_of.iter().zip(&parents) {
            let other =
                if parent == NONE { last_root.replace(bag) } else { Some(bag_of[parent as usize]) };
            tree_arcs.extend(other.filter(|&other| other != bag).map(|other| (bag, other)));
        }
        let members = members
            .iter()
            .filter(|&&(step, _)| owns_bag[step as usize])
            .map(|&(step, node)| (bag_of[step as usize], node));
        Self { bags: Lists::grouped(bag_count.max(1) as usize, members), tree_arcs }
    }

    /// Decomposes `graph` by [`best_elimination`], at the same cost. The width is only an
    /// upper bound on the treewidth.
    ///
    /// # Errors
    /// If every heuristic passes [`Self::MAX_WIDTH`].
    pub fn decompose(graph: &Graph) -> Result<Self, TooWide> {
        let elimination = best_elimination(graph, Self::MAX_WIDTH).ok_or(TooWide)?;
        Ok(Self::from_order(graph, elimination.order()))
    }

    /// A decomposition that is no wider than this one, which has to be valid for `graph`. See
    /// [`improve`] for the other arguments.
    #[must_use]
    pub fn improved(&self, graph: &Graph, steps: u64, is_cancelled: &dyn Fn() -> bool) -> Self {
        let start = self.elimination_order(graph.node_count());
        Self::from_order(graph, improve(graph, &start, steps, is_cancelled).order())
    }

    /// The number of bags.
    pub fn bag_count(&self) -> usize {
        self.bags.len()
    }

    /// The nodes of one bag, in increasing order.
    ///
    /// # Panics
    /// If there is no such bag.
    pub fn bag(&self, bag: u32) -> &[u32] {
        self.bags.get(bag as usize)
    }

    /// All bags, by number.
    pub fn bags(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        (0..self.bags.len()).map(|bag| self.bags.get(bag))
    }

    /// The arcs of the tree, as pairs of bag numbers.
    pub fn tree_arcs(&self) -> &[(u32, u32)] {
        &self.tree_arcs
    }

    /// The size of the largest bag less one, or 0 if all are empty. Linear in the number
    /// of bags.
    pub fn width(&self) -> usize {
        self.largest_bag().saturating_sub(1)
    }

    pub(crate) fn largest_bag(&self) -> usize {
        self.bags().map(<[u32]>::len).max().unwrap_or(0)
    }

    /// An order of `0..node_count` that is no wider than this decomposition, on any graph
    /// for which it is valid. An invalid decomposition still gives some order. Near-linear
    /// time.
    pub fn elimination_order(&self, node_count: usize) -> Vec<u32> {
        // A node goes at its highest bag, where all its remaining neighbours are.
        let downwards =
            self.descend().into_iter().flat_map(|(bag, _)| self.bag(bag).iter().copied());
        let mut unseen = vec![true; node_count];
        let mut order: Vec<u32> = downwards
            .chain(0..node_count as u32)
            .filter(|&node| unseen.get_mut(node as usize).is_some_and(std::mem::take))
            .collect();
        order.reverse();
        order
    }

    /// The bags reachable from the last one, depth first, each with its parent or `NONE`.
    pub(crate) fn descend(&self) -> Vec<(u32, u32)> {
        let count = self.bag_count();
        let arcs = self.tree_arcs.iter().copied().filter(|&(a, b)| (a.max(b) as usize) < count);
        let tree = Graph::from_arcs(count, arcs);
        let mut seen = vec![false; count];
        let mut pending = Vec::from_iter(tree.nodes().next_back().map(|root| (root, NONE)));
        let mut reached = Vec::with_capacity(count);
        while let Some((bag, parent)) = pending.pop() {
            if !std::mem::replace(&mut seen[bag as usize], true) {
                reached.push((bag, parent));
                pending.extend(tree.neighbours(bag).iter().map(|&next| (next, bag)));
            }
        }
        reached
    }
}
