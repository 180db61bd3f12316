//! The improving search, against the exact algorithm and known widths.

use std::cell::Cell;

use rand::{Rng, seq::SliceRandom};
use treewidth::{Graph, TreeDecomposition, best_elimination, improve};

use crate::graphs::{bag_sizes, grid, order_width, random, regular, rng, subdivided, with_hubs};

fn any_order(graph: &Graph, seed: u64) -> Vec<u32> {
    let mut order: Vec<u32> = (0..graph.node_count() as u32).collect();
    order.shuffle(&mut rng(seed));
    order
}

#[test]
fn small_graphs_get_their_treewidth_from_any_start() {
    let mut rng = rng(3);
    for seed in 0..150 {
        let graph = random(rng.random_range(0..18), rng.random_range(0.05..0.6), &mut rng);
        let found = improve(&graph, &any_order(&graph, seed), 300_000, &|| false);
        assert_eq!(order_width(&graph, found.order()), found.width());
        assert_eq!(found.width(), TreeDecomposition::exact(&graph).unwrap().width(), "{seed}");
    }
}

#[test]
fn no_budget_makes_an_order_worse() {
    let graphs = [regular(300, 3, 1), subdivided(&grid(6, 30)), with_hubs(&grid(4, 200), 2, 0.5)];
    for graph in &graphs {
        let start = best_elimination(graph, 255).unwrap();
        let rank = |order: &[u32]| {
            let sizes = bag_sizes(graph, order);
            (sizes.iter().copied().max(), sizes.iter().map(|&size| 1u128 << size).sum::<u128>())
        };
        for steps in [0, 1, 50_000, 200_000, 2_000_000] {
            let found = improve(graph, start.order(), steps, &|| false);
            assert!(rank(found.order()) <= rank(start.order()));
            assert_eq!(found, improve(graph, start.order(), steps, &|| false));
        }
    }
}

/// A grid of 5 by 5 has treewidth 5, and gluing along arcs or pairs of nodes keeps that.
#[test]
fn every_piece_of_a_long_chain_is_narrowed() {
    let piece = grid(5, 5);
    // The first two nodes of each copy are the last two of the one before.
    let copies = (0..60).flat_map(|k| piece.arcs().map(move |(a, b)| (a + 23 * k, b + 23 * k)));
    let chain = Graph::from_arcs(23 * 60 + 2, copies);
    let start = TreeDecomposition::from_order(&chain, &any_order(&chain, 0));
    assert!(start.width() > 10);
    let found = start.improved(&chain, 30_000_000, &|| false);
    found.validate(&chain).unwrap();
    assert_eq!(found.width(), 5);
}

#[test]
fn reductions_alone_undo_a_bad_order_of_a_thin_graph() {
    let ladder = grid(2, 3000);
    assert_eq!(improve(&ladder, &any_order(&ladder, 0), 2_000_000, &|| false).width(), 2);
}

#[test]
fn a_cancelled_search_stops_with_what_it_has() {
    let graph = regular(200, 3, 2);
    let (start, asked) = (any_order(&graph, 0), Cell::new(0));
    let found = improve(&graph, &start, u64::MAX, &|| asked.replace(asked.get() + 1) >= 20);
    assert!(found.width() < order_width(&graph, &start));
    assert!(asked.get() < 25);
}
