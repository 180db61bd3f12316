use std::collections::BTreeSet;

use rand::Rng;
use treewidth::{Graph, Heuristic, TreeDecomposition, best_elimination, eliminate};

use crate::graphs::*;

const SEARCHES: [Heuristic; 2] = [Heuristic::MaximumCardinality, Heuristic::Sweep];

fn width(graph: &Graph, heuristic: Heuristic) -> usize {
    eliminate(graph, heuristic, 0, 100).expect("a narrow graph").width()
}

#[test]
fn loops_and_repeats_are_dropped() {
    let graph = Graph::from_arcs(4, [(2, 0), (0, 2), (1, 1), (0, 1), (2, 0)]);
    assert_eq!(graph.arcs().collect::<Vec<_>>(), [(0, 1), (0, 2)]);
    assert_eq!(graph.neighbours(0), [1, 2]);
    assert!(graph.neighbours(3).is_empty());
}

#[test]
fn widths_and_costs_are_those_of_the_order() {
    let mut rng = rng(0);
    for round in 0..300 {
        let graph = random(round % 30, rng.random_range(0.0..0.5), &mut rng);
        let best = best_elimination(&graph, usize::MAX).unwrap();
        assert_eq!(best.width(), order_width(&graph, best.order()));
        for &heuristic in Heuristic::ALL {
            assert!(best.width() <= width(&graph, heuristic));
            let seed = u64::from(round % 4);
            let found = eliminate(&graph, heuristic, seed, usize::MAX).unwrap();
            assert_eq!(found.width(), order_width(&graph, found.order()));
            let total: f64 =
                bag_sizes(&graph, found.order()).iter().map(|&size| 3f64.powi(size as i32)).sum();
            assert!((found.cost(3.0).exp2() - total).abs() <= 1e-9 * total);
            assert_eq!(eliminate(&graph, heuristic, seed, usize::MAX).as_ref(), Some(&found));
            if let Some(cap) = found.width().checked_sub(1) {
                assert!(
                    eliminate(&graph, heuristic, seed, cap)
                        .is_none_or(|other| other.width() <= cap)
                );
            }
        }
    }
}

#[test]
fn greedy_rules_take_a_node_of_least_score() {
    type Score = fn(&BTreeSet<u32>, &[BTreeSet<u32>]) -> usize;
    let degree: Score = |set, _| set.len();
    let fill: Score =
        |set, sets| set.iter().map(|&a| set.difference(&sets[a as usize]).count() - 1).sum();
    let mut rng = rng(1);
    let mut graphs: Vec<Graph> = (5..35).map(|count| random(count, 0.2, &mut rng)).collect();
    graphs.push(with_hubs(&regular(130, 2, 1), 4, 0.72));
    for graph in &graphs {
        for (heuristic, score) in [(Heuristic::MinDegree, degree), (Heuristic::MinFill, fill)] {
            let found = eliminate(graph, heuristic, 7, usize::MAX).unwrap();
            let mut left = found.order().iter();
            replay(graph, found.order(), |node, sets| {
                let least = left.clone().map(|&other| score(&sets[other as usize], sets)).min();
                assert_eq!(Some(score(&sets[node as usize], sets)), least);
                left.next();
            });
        }
    }
}

#[test]
fn widths_stay_true_when_many_nodes_gain_a_high_degree() {
    let graph = regular(300, 8, 1);
    for &heuristic in Heuristic::ALL {
        let found = eliminate(&graph, heuristic, 0, usize::MAX).unwrap();
        assert_eq!(found.width(), order_width(&graph, found.order()));
    }
}

#[test]
fn seeds_change_the_order() {
    let graph = regular(40, 4, 2);
    for &heuristic in Heuristic::ALL {
        let order = |seed| eliminate(&graph, heuristic, seed, 40).unwrap().order().to_vec();
        assert!((0..8).map(order).collect::<BTreeSet<_>>().len() > 4);
    }
}

#[test]
fn searches_sweep_grids_at_their_treewidth() {
    for rows in 2..=14 {
        for (columns, seeds) in [(rows, 20), (rows + 1, 10), (100, 3), (3000, 1)] {
            let plain = grid(rows, columns);
            for (graph, seed) in [subdivided(&plain), plain]
                .iter()
                .flat_map(|graph| (0..seeds).map(move |seed| (graph, seed)))
            {
                let graph = shuffled(graph, seed);
                for heuristic in SEARCHES {
                    let found = eliminate(&graph, heuristic, seed % 3, rows as usize).unwrap();
                    assert_eq!(found.width(), rows as usize, "{heuristic:?} {rows}x{columns}");
                }
            }
        }
    }
}

#[test]
fn a_sweep_never_joins_two_large_parts() {
    for rows in 2..=8 {
        for graph in [grid(rows, 60), subdivided(&grid(rows, 60))] {
            let graph = shuffled(&graph, rows.into());
            for heuristic in SEARCHES {
                let found = eliminate(&graph, heuristic, 0, 100).unwrap();
                // A linear layout pays for every node beside the whole eliminated prefix.
                let mut beside = BTreeSet::new();
                let mut gone = BTreeSet::new();
                for &node in found.order() {
                    gone.insert(node);
                    beside.extend(graph.neighbours(node));
                    beside.retain(|next| !gone.contains(next));
                    assert!(beside.len() <= rows as usize + 3, "{heuristic:?} {rows}");
                }
            }
        }
    }
}

#[test]
fn cylinders_and_kings_graphs_are_swept() {
    for rows in 3..=12 {
        let cylinder = shuffled(&lattice(rows, 80, ROOK, true), 1);
        assert_eq!(width(&cylinder, Heuristic::Sweep), rows as usize);
        let king = shuffled(&lattice(rows, 80, KING, false), 1);
        assert!(width(&king, Heuristic::Sweep) <= rows as usize + 1);
    }
}

#[test]
fn each_hub_costs_at_most_one() {
    for (rows, columns, hubs, share) in
        [(6, 6, 1, 1.0), (8, 100, 2, 1.0), (5, 400, 35, 0.1), (9, 300, 3, 0.01)]
    {
        let plain = with_hubs(&grid(rows, columns), hubs, share);
        for graph in [subdivided(&plain), plain] {
            for heuristic in SEARCHES {
                assert!(width(&shuffled(&graph, 3), heuristic) <= (rows + hubs) as usize);
            }
        }
    }
}

#[test]
fn large_graphs_with_hubs_or_many_parts_get_their_treewidth() {
    let count = 30_000;
    let dust = Graph::from_arcs(count as usize, []);
    let tree = Graph::from_arcs(count as usize, (1..count).map(|node| (node, node / 2)));
    let cliques =
        (0..count).flat_map(|node| (node - node % 5..node).map(move |other| (node, other)));
    let cases = [
        (with_hubs(&dust, 1, 1.0), 1),
        (with_hubs(&dust, 3, 1.0), 3),
        (with_hubs(&grid(1, count), 1, 1.0), 2),
        (Graph::from_arcs(count as usize, cliques), 4),
        (tree, 1),
        (dust, 0),
    ];
    for (graph, treewidth) in cases {
        let graph = shuffled(&graph, 4);
        for &heuristic in Heuristic::ALL {
            assert_eq!(width(&graph, heuristic), treewidth, "{heuristic:?}");
        }
        let decomposition = TreeDecomposition::decompose(&graph).unwrap();
        assert_eq!(decomposition.width(), treewidth);
        assert_eq!(decomposition.validate(&graph), Ok(()));
    }
}

#[test]
fn expanders_are_refused() {
    assert!(best_elimination(&regular(20_000, 3, 5), 40).is_none());
    assert!(TreeDecomposition::decompose(&random(400, 0.9, &mut rng(1))).is_err());
}
