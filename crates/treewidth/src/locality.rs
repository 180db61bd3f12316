//! Renumbering, so that neighbours have nearby numbers and later passes stay in the cache.

use crate::{Graph, NONE, graph::lift, lists::Lists};

/// Searching through a hub would scatter its neighbours' neighbourhoods.
const LARGEST_FOLLOWED_DEGREE: usize = 64;
/// A graph with fewer nodes fits in the cache however it is numbered.
const LEAST_CLUSTERED: usize = 1 << 14;

/// A graph in breadth-first order.
pub(crate) struct Localised {
    pub(crate) graph: Graph,
    /// The number that each node had before.
    pub(crate) original: Vec<u32>,
    /// For a large graph, a minor on about √n nodes, which is dense for an expander.
    pub(crate) coarse_minor: Option<Graph>,
}

impl Localised {
    pub(crate) fn new(graph: &Graph) -> Self {
        if graph.node_count() < LEAST_CLUSTERED {
            return Self::breadth_first(graph);
        }
        // One search along a narrow graph waits for each cache miss in turn. Many searches
        // at once overlap their misses, and leave clusters that one search can cross fast.
        let count = graph.node_count().isqrt();
        let clusters = clusters(graph, count);
        let by_cluster = Lists::grouped(count + 1, clusters.iter().copied().zip(0..));
        let mut this = Self::breadth_first(&graph.induced(by_cluster.items()));
        this.original = lift(this.original, by_cluster.items());

        let clusters = lift(this.original.clone(), &clusters);
        let arcs = this.graph.arcs().map(|(a, b)| (clusters[a as usize], clusters[b as usize]));
        let between = arcs.filter(|&(a, b)| a != b && (a.max(b) as usize) < count);
        this.coarse_minor = Some(Graph::from_arcs(count, between));
        this
    }

    fn breadth_first(graph: &Graph) -> Self {
        let mut seen = vec![false; graph.node_count()];
        let mut order = Vec::with_capacity(graph.node_count());
        let mut head = 0;
        for root in graph.nodes() {
            let mut found = std::slice::from_ref(&root);
            loop {
                order.extend(
                    found
                        .iter()
                        .filter(|&&node| !std::mem::replace(&mut seen[node as usize], true)),
                );
                let Some(&node) = order.get(head) else { break };
                head += 1;
                found = followed(graph, node);
            }
        }
        Self { graph: graph.induced(&order), original: order, coarse_minor: None }
    }
}

fn followed(graph: &Graph, node: u32) -> &[u32] {
    match graph.neighbours(node) {
        neighbours if neighbours.len() <= LARGEST_FOLLOWED_DEGREE => neighbours,
        _ => &[],
    }
}

/// Grows `count` connected clusters. Gives each node's cluster, or `count` if it has none.
fn clusters(graph: &Graph, count: usize) -> Vec<u32> {
    let mut clusters = vec![NONE; graph.node_count()];
    let seeds = graph.nodes().step_by(graph.node_count() / count);
    let mut offers: Vec<(u32, u32)> = seeds.zip(0..count as u32).collect();
    let mut rows = Vec::new();
    while !offers.is_empty() {
        // Separate short loops let the processor run ahead of the memory.
        offers.retain(|&(node, cluster)| {
            let claim = &mut clusters[node as usize];
            let free = *claim == NONE;
            *claim = if free { cluster } else { *claim };
            free
        });
        rows.extend(offers.drain(..).map(|(node, cluster)| (followed(graph, node), cluster)));
        for (row, cluster) in rows.drain(..) {
            offers.extend(row.iter().map(|&next| (next, cluster)));
        }
    }
    clusters.iter_mut().for_each(|cluster| *cluster = (*cluster).min(count as u32));
    clusters
}
