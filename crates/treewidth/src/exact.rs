//! Decompositions of least width, for small graphs.

use crate::{
    Graph, NONE, TreeDecomposition, best_elimination,
    blocks::{self, Budget},
    graph::lift,
    lower_bound::lower_bound,
    peel::peel_then,
};

/// The search for an optimal decomposition would pass its limits.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the graph is too large to find its exact treewidth")]
#[non_exhaustive]
pub struct TooLarge;

impl TreeDecomposition {
    /// A decomposition whose width is the treewidth of `graph`.
    ///
    /// Nodes of degree at most two are taken out first. A remaining component is settled
    /// at once if a heuristic meets a lower bound, and otherwise by an exponential search,
    /// which is practical to about 40 nodes, and further at small widths.
    ///
    /// # Errors
    /// If a component that needs the search has over 128 nodes, or the search passes a
    /// fixed number of steps, a few seconds' worth. This does not depend on the machine.
    pub fn exact(graph: &Graph) -> Result<Self, TooLarge> {
        Ok(Self::from_order(graph, &peel_then(graph, optimal_order)?))
    }
}

fn optimal_order(graph: &Graph) -> Result<Vec<u32>, TooLarge> {
    let mut budget = Budget::new();
    let mut floor = 0;
    let mut order = Vec::with_capacity(graph.node_count());
    let mut distance = vec![NONE; graph.node_count()];
    let mut position = vec![0; graph.node_count()];
    for root in graph.nodes() {
        if distance[root as usize] != NONE {
            continue;
        }
        let nodes = graph.search(root, &mut distance);
        (0..).zip(&nodes).for_each(|(index, &node)| position[node as usize] = index);
        let arcs = nodes.iter().flat_map(|&a| graph.neighbours(a).iter().map(move |&b| (a, b)));
        let component = Graph::from_arcs(
            nodes.len(),
            arcs.map(|(a, b)| (position[a as usize], position[b as usize])),
        );
        order.extend(lift(order_component(&component, &mut floor, &mut budget)?, &nodes));
    }
    Ok(order)
}

/// Raises `floor`, a lower bound for the whole graph, until the component fits within it.
fn order_component(
    component: &Graph,
    floor: &mut usize,
    budget: &mut Budget,
) -> Result<Vec<u32>, TooLarge> {
    *floor = lower_bound(component).max(*floor);
    let searchable = component.node_count() <= blocks::MAX_NODES;
    let cap = if searchable { usize::MAX } else { *floor };
    let heuristic = best_elimination(component, cap).ok_or(TooLarge)?;
    while *floor < heuristic.width() {
        if let Some(order) = blocks::order_within(component, *floor, budget)? {
            return Ok(order);
        }
        *floor += 1;
    }
    Ok(heuristic.order().to_vec())
}
