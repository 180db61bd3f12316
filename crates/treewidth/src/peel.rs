//! Removal of nodes of degree at most two, which never costs any width.

use crate::{Graph, fill_graph::FillGraph, graph::lift};

/// Eliminates nodes of degree at most two while there are any, then the remaining graph,
/// of minimum degree three, in the order that `order_core` gives.
///
/// The width is the treewidth if `order_core` is optimal: the core is a minor, and a node
/// of degree two goes only after all leaves have gone, which shows that there is a cycle.
pub(crate) fn peel_then<E>(
    graph: &Graph,
    order_core: impl FnOnce(&Graph) -> Result<Vec<u32>, E>,
) -> Result<Vec<u32>, E> {
    if graph.nodes().all(|node| graph.degree(node) > 2) {
        return order_core(graph);
    }
    let mut rest = FillGraph::new(graph);
    let mut order = Vec::with_capacity(graph.node_count());
    let mut leaves: Vec<u32> = graph.nodes().filter(|&node| graph.degree(node) < 2).collect();
    // Subdivisions are undone before their effects are followed up, so that a ladder is
    // then taken from one end and not from both.
    let mut subdivisions = graph.nodes().filter(|&node| graph.degree(node) == 2);
    let mut exposed = Vec::new();
    while let Some(node) = leaves.pop().or_else(|| subdivisions.next()).or_else(|| exposed.pop()) {
        if !rest.contains(node) {
            continue;
        }
        order.push(node);
        let neighbours = rest.remove(node);
        if let [a, b] = neighbours[..]
            && !rest.adjacent(a, b)
        {
            rest.join(a, b);
            continue;
        }
        for next in neighbours {
            match rest.degree(next) {
                0 | 1 => leaves.push(next),
                2 => exposed.push(next),
                _ => {}
            }
        }
    }
    let (core, original) = rest.remainder();
    drop(rest);
    order.extend(lift(order_core(&core)?, &original));
    Ok(order)
}
