//! Orders that cross a mesh with a straight front.
//!
//! A front that runs aslant can be as narrow, but each of its elements has more neighbours on
//! either side, and so more states. The difference of the distances from two corners rises
//! straight along the side between them.

use itertools::Itertools;
use treewidth::Graph;

/// One order for each two corners; none if the graph is not connected.
pub(super) fn fronts(graph: &Graph) -> impl Iterator<Item = Vec<u32>> {
    let nodes = 0..graph.node_count() as u32;
    let farthest = |height: &dyn Fn(usize) -> i64| {
        let rank = |&node: &u32| (height(node as usize), graph.neighbours(node).len());
        distances(graph, nodes.clone().max_by_key(rank)?)
    };
    // The first two are far apart. A node off the way between them leads to the other two.
    let corners = || {
        let any = farthest(&|_| 0)?;
        let first = farthest(&|node| any[node])?;
        let second = farthest(&|node| first[node])?;
        let aside = farthest(&|node| first[node].min(second[node]))?;
        let beside =
            farthest(&|node| if first[node].min(second[node]) > 1 { aside[node] } else { 0 })?;
        let opposite = farthest(&|node| beside[node])?;
        Some(vec![first, second, beside, opposite])
    };
    let found = corners().unwrap_or_default();
    (0..found.len()).tuple_combinations().map(move |(a, b)| {
        let rank = |&node: &u32| {
            let [a, b] = [a, b].map(|corner| found[corner][node as usize]);
            // A node with two neighbours is as a rule an arc, which goes before both its ends.
            (graph.neighbours(node).len() > 2, a - b, a, node)
        };
        nodes.clone().sorted_unstable_by_key(rank).collect()
    })
}

fn distances(graph: &Graph, start: u32) -> Option<Vec<i64>> {
    let (mut distances, mut queue) = (vec![-1; graph.node_count()], vec![start]);
    distances[start as usize] = 0;
    for next in 0..graph.node_count() {
        let node = *queue.get(next)?;
        for &other in graph.neighbours(node) {
            if distances[other as usize] < 0 {
                distances[other as usize] = distances[node as usize] + 1;
                queue.push(other);
            }
        }
    }
    Some(distances)
}
