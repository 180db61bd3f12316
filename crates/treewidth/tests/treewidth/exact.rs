use rand::Rng;
use treewidth::{Graph, TreeDecomposition, best_elimination};

use crate::graphs::*;

fn exact_width(graph: &Graph) -> usize {
    let decomposition = TreeDecomposition::exact(graph).unwrap();
    assert_eq!(decomposition.validate(graph), Ok(()));
    decomposition.width()
}

/// The best width over all orders, by the set of nodes eliminated so far.
fn brute_force(graph: &Graph) -> usize {
    let count = graph.node_count();
    let adjacent: Vec<usize> = (0..count as u32)
        .map(|node| graph.neighbours(node).iter().map(|next| 1 << next).sum())
        .collect();
    let mut best = vec![u32::MAX; 1 << count];
    best[0] = 0;
    for gone in 0..1usize << count {
        for node in (0..count).filter(|node| gone >> node & 1 == 0) {
            let (mut reached, mut followed) = (adjacent[node], 0);
            while reached & gone != followed {
                let next = (reached & gone & !followed).trailing_zeros();
                followed |= 1 << next;
                reached |= adjacent[next as usize];
            }
            let after = gone | 1 << node;
            best[after] = best[after].min(best[gone].max((reached & !after).count_ones()));
        }
    }
    best[(1 << count) - 1] as usize
}

#[test]
fn agrees_with_brute_force() {
    let mut rng = rng(2);
    for round in 0..600 {
        let graph = random(round % 12, rng.random_range(0.1..0.9), &mut rng);
        assert_eq!(exact_width(&graph), brute_force(&graph), "{graph:?}");
    }
}

#[test]
fn agrees_with_brute_force_where_the_heuristics_miss() {
    let mut rng = rng(3);
    let mut misses = 0;
    for _ in 0..4000 {
        let graph = random(rng.random_range(11..15), rng.random_range(0.3..0.6), &mut rng);
        let width = exact_width(&graph);
        if width < best_elimination(&graph, 20).unwrap().width() {
            assert_eq!(width, brute_force(&graph), "{graph:?}");
            misses += 1;
        }
    }
    assert!(misses >= 10, "{misses}");
}

#[test]
fn does_not_depend_on_the_numbering() {
    for seed in 0..20 {
        let graph = regular(26, 4, seed);
        let width = exact_width(&graph);
        assert!((0..4).all(|seed| exact_width(&shuffled(&graph, seed)) == width));
    }
}

#[test]
fn finds_known_widths() {
    let petersen =
        |n: u32| (0..n).flat_map(move |v| [(v, (v + 1) % n), (v, v + n), (v + n, (v + 2) % n + n)]);
    assert_eq!(exact_width(&Graph::from_arcs(10, petersen(5))), 4);
    // The dodecahedron.
    assert_eq!(exact_width(&Graph::from_arcs(20, petersen(10))), 6);
    let cube = (0..16).flat_map(|v| (0..4).map(move |bit| (v, v ^ 1 << bit)));
    assert_eq!(exact_width(&Graph::from_arcs(16, cube)), 6);
    assert_eq!(exact_width(&random(150, 1.0, &mut rng(0))), 149);
    for side in 2..=6 {
        assert_eq!(exact_width(&subdivided(&grid(side, side))), side as usize);
    }
}

#[test]
fn refuses_a_large_graph() {
    assert!(TreeDecomposition::exact(&regular(1000, 4, 0)).is_err());
}
