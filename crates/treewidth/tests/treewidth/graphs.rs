//! Families of graphs, and elimination by its definition.

use std::collections::BTreeSet;

use rand::{Rng, SeedableRng, seq::SliceRandom};
use rand_pcg::Pcg32;
use treewidth::Graph;

pub(crate) fn rng(seed: u64) -> Pcg32 {
    Pcg32::seed_from_u64(seed)
}

/// `rows` by `columns` nodes, each joined to those at the given offsets, with the rows
/// taken cyclically if `wrap`.
pub(crate) fn lattice(rows: u32, columns: u32, offsets: &[(i32, u32)], wrap: bool) -> Graph {
    let mut arcs = Vec::new();
    for node in 0..rows * columns {
        for &(down, right) in offsets {
            let (row, column) = ((node % rows) as i32 + down, node / rows + right);
            if column < columns && (wrap || (0..rows as i32).contains(&row)) {
                arcs.push((node, column * rows + row.rem_euclid(rows as i32) as u32));
            }
        }
    }
    Graph::from_arcs((rows * columns) as usize, arcs)
}

pub(crate) const ROOK: &[(i32, u32)] = &[(1, 0), (0, 1)];
pub(crate) const KING: &[(i32, u32)] = &[(1, 0), (0, 1), (1, 1), (-1, 1)];

pub(crate) fn grid(rows: u32, columns: u32) -> Graph {
    lattice(rows, columns, ROOK, false)
}

pub(crate) fn shuffled(graph: &Graph, seed: u64) -> Graph {
    let mut names: Vec<u32> = (0..graph.node_count() as u32).collect();
    names.shuffle(&mut rng(seed));
    Graph::from_arcs(names.len(), graph.arcs().map(|(a, b)| (names[a as usize], names[b as usize])))
}

pub(crate) fn subdivided(graph: &Graph) -> Graph {
    let middles = graph.node_count() as u32..;
    let arcs = graph.arcs().zip(middles).flat_map(|((a, b), middle)| [(a, middle), (middle, b)]);
    Graph::from_arcs(graph.node_count() + graph.arc_count(), arcs)
}

/// Adds hubs, each joined to a node with probability `share`.
pub(crate) fn with_hubs(graph: &Graph, hubs: u32, share: f64) -> Graph {
    let count = graph.node_count() as u32;
    let mut rng = rng(1);
    let spokes = (count..count + hubs).flat_map(|hub| (0..count).map(move |node| (hub, node)));
    Graph::from_arcs(
        (count + hubs) as usize,
        graph.arcs().chain(spokes.filter(|_| rng.random_bool(share))),
    )
}

pub(crate) fn random(count: u32, density: f64, rng: &mut Pcg32) -> Graph {
    let pairs = (0..count).flat_map(|a| (0..a).map(move |b| (a, b)));
    Graph::from_arcs(count as usize, pairs.filter(|_| rng.random_bool(density)))
}

/// Pairs off `degree` stubs at each node: almost surely an expander.
pub(crate) fn regular(count: u32, degree: u32, seed: u64) -> Graph {
    let mut stubs: Vec<u32> = (0..count * degree).map(|stub| stub / degree).collect();
    stubs.shuffle(&mut rng(seed));
    Graph::from_arcs(count as usize, stubs.chunks_exact(2).map(|pair| (pair[0], pair[1])))
}

/// Plays out `order`, showing `inspect` each node and the graph just before it goes.
pub(crate) fn replay(graph: &Graph, order: &[u32], mut inspect: impl FnMut(u32, &[BTreeSet<u32>])) {
    let nodes = 0..graph.node_count() as u32;
    assert_eq!(order.len(), nodes.len());
    assert!(BTreeSet::from_iter(order.iter().copied()).into_iter().eq(nodes.clone()));
    let mut sets: Vec<BTreeSet<u32>> =
        nodes.map(|node| graph.neighbours(node).iter().copied().collect()).collect();
    for &node in order {
        inspect(node, &sets);
        let neighbours = std::mem::take(&mut sets[node as usize]);
        for &next in &neighbours {
            sets[next as usize].remove(&node);
            sets[next as usize].extend(neighbours.iter().filter(|&&other| other != next));
        }
    }
}

pub(crate) fn bag_sizes(graph: &Graph, order: &[u32]) -> Vec<usize> {
    let mut sizes = Vec::new();
    replay(graph, order, |node, sets| sizes.push(sets[node as usize].len() + 1));
    sizes
}

pub(crate) fn order_width(graph: &Graph, order: &[u32]) -> usize {
    bag_sizes(graph, order).into_iter().max().unwrap_or(1) - 1
}
