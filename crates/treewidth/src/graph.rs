//! Simple graphs with flat adjacency lists.

use crate::{NONE, lists::Lists};

/// An immutable simple graph on the nodes `0..node_count`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    adjacency: Lists,
}

impl Graph {
    /// Builds a graph, dropping loops and repeated arcs, in near-linear time.
    ///
    /// # Panics
    /// If an arc has an end outside `0..node_count`, or there are 2³¹ nodes or more.
    pub fn from_arcs(node_count: usize, arcs: impl IntoIterator<Item = (u32, u32)>) -> Self {
        assert!(node_count < 1 << 31, "{node_count} nodes are too many");
        let mut arcs: Vec<_> = arcs.into_iter().collect();
        arcs.retain(|&(a, b)| {
            assert!(
                (a.max(b) as usize) < node_count,
                "arc ({a}, {b}) leaves a graph of {node_count} nodes"
            );
            a != b
        });
        let both_ways = arcs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
        Self { adjacency: Lists::grouped(node_count, both_ways) }
    }

    /// The number of nodes.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.adjacency.len()
    }

    /// The number of arcs.
    pub fn arc_count(&self) -> usize {
        self.adjacency.items().len() / 2
    }

    /// The neighbours of `node`, in increasing order.
    ///
    /// # Panics
    /// If there is no such node.
    #[inline]
    pub fn neighbours(&self, node: u32) -> &[u32] {
        self.adjacency.get(node as usize)
    }

    /// Each arc once, smaller end first, in increasing order.
    pub fn arcs(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        self.nodes()
            .flat_map(|a| self.neighbours(a).iter().filter(move |&&b| a < b).map(move |&b| (a, b)))
    }

    pub(crate) fn nodes(&self) -> std::ops::Range<u32> {
        0..self.node_count() as u32
    }

    #[inline]
    pub(crate) fn degree(&self, node: u32) -> usize {
        self.neighbours(node).len()
    }

    pub(crate) fn adjacent(&self, a: u32, b: u32) -> bool {
        self.neighbours(a).binary_search(&b).is_ok()
    }

    /// The subgraph on the distinct nodes `kept`, in which `kept[i]` becomes node `i`.
    pub(crate) fn induced(&self, kept: &[u32]) -> Self {
        Self::induced_from(self.node_count(), kept, |node| self.neighbours(node))
    }

    /// As [`Self::induced`], for any symmetric adjacency function.
    pub(crate) fn induced_from<'a>(
        node_count: usize,
        kept: &[u32],
        neighbours: impl Fn(u32) -> &'a [u32],
    ) -> Self {
        let renamed = positions(node_count, kept);
        Self { adjacency: Lists::renamed(kept.iter().map(|&node| neighbours(node)), &renamed) }
    }

    /// The component of `root` in breadth-first order, with distances written to
    /// `distance`, which must hold `NONE` throughout that component.
    pub(crate) fn search(&self, root: u32, distance: &mut [u32]) -> Vec<u32> {
        let mut reached = vec![root];
        distance[root as usize] = 0;
        let mut head = 0;
        while let Some(&node) = reached.get(head) {
            head += 1;
            for &next in self.neighbours(node) {
                if distance[next as usize] == NONE {
                    distance[next as usize] = distance[node as usize] + 1;
                    reached.push(next);
                }
            }
        }
        reached
    }
}

/// For each node its index in `order`, or `NONE`.
pub(crate) fn positions(node_count: usize, order: &[u32]) -> Vec<u32> {
    let mut position = vec![NONE; node_count];
    for (index, &node) in order.iter().enumerate() {
        position[node as usize] = index as u32;
    }
    position
}

/// Carries nodes of a subgraph back to the graph it was taken from.
pub(crate) fn lift(nodes: Vec<u32>, original: &[u32]) -> Vec<u32> {
    nodes.into_iter().map(|node| original[node as usize]).collect()
}
