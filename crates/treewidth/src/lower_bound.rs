//! A cheap lower bound on treewidth.

use crate::{Graph, bucket_queue::BucketQueue, fill_graph::FillGraph};

/// Large graphs are judged by this many of their first nodes, and as many hubs.
const SAMPLE: usize = 1024;

/// A lower bound, in linear time. It is best when nearby nodes have nearby numbers.
pub(crate) fn lower_bound(graph: &Graph) -> usize {
    let count = graph.node_count();
    if count <= 2 * SAMPLE {
        return minor_min_width(graph);
    }
    let hubs = graph.nodes().skip(SAMPLE).filter(|&node| graph.degree(node) > count / 64);
    let sample: Vec<u32> = graph.nodes().take(SAMPLE).chain(hubs.take(SAMPLE)).collect();
    minor_min_width(&graph.induced(&sample)).max(graph.arc_count().div_ceil(count))
}

/// The largest minimum degree seen while contracting a node of least degree into its
/// neighbour of least degree. No minor has a minimum degree above the treewidth.
fn minor_min_width(graph: &Graph) -> usize {
    let mut minor = FillGraph::new(graph);
    let mut queue = BucketQueue::new(graph.node_count());
    for node in graph.nodes() {
        queue.set(node, graph.degree(node) as u64, true);
    }
    let mut bound = 0;
    let mut strangers = Vec::new();
    while let Some(node) = queue.pop() {
        let mut neighbours = minor.remove(node);
        bound = bound.max(neighbours.len());
        neighbours.sort_unstable_by_key(|&next| (minor.degree(next), next));
        if let Some((&target, others)) = neighbours.split_first() {
            minor.strangers(target, others, &mut strangers);
            strangers.iter().for_each(|&other| minor.join(target, other));
        }
        for next in neighbours {
            queue.set(next, minor.degree(next) as u64, true);
        }
    }
    bound
}
