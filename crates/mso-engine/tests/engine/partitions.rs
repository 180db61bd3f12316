//! Connectedness and forests on inputs large enough for shares, wide lanes and representative sets.

use itertools::Itertools;
use mso_engine::{BigRational, Optimisation, Options, Site};
use rand::{Rng, SeedableRng};

use crate::graphs::{grid, solver};

const CYCLES: &str = "free F: set arc; (forall v: node. degree(v, F) = 2) and connected(F)";

/// The counts are A003763 and A007341 of the OEIS.
#[test]
fn grids_have_their_published_numbers_of_cycles_and_trees() {
    let trees = "free T: set arc; forest(T) and connected[v, w: node. exists e in T. inc(e, v) and inc(e, w)]";
    for threads in [1, 3] {
        let count = |text, side| {
            solver(text, side * side, &grid(side, side), Options::default().threads(threads))
                .count()
        };
        assert_eq!(count(CYCLES, 12).unwrap().to_string(), "1076226888605605706");
        assert_eq!(count(trees, 8).unwrap().to_string(), "126231322912498539682594816");
    }
}

/// Taking every other node of a cycle first leaves all the rest on the boundary.
#[test]
fn a_boundary_too_long_for_one_word_gives_the_same_counts() {
    for nodes in [26, 30, 32, 60] {
        let arcs = (0..nodes)
            .map(|node| (node, (node + 1) % nodes))
            .chain((1..nodes / 2).map(|node| (0, 2 * node)));
        let arcs = arcs.collect_vec();
        for text in [
            CYCLES,
            "free F: set arc; (forall v: node. degree(v, F) >= 1 and degree(v, F) <= 2) and forest(F) and connected(F)",
        ] {
            let usual = solver(text, nodes, &arcs, Options::default());
            let hub_first = (nodes..nodes + arcs.len() as u32).chain(0..nodes).collect();
            let wide = solver(text, nodes, &arcs, Options::default())
                .with_elimination_order(hub_first)
                .unwrap();
            assert_eq!(wide.count().unwrap(), usual.count().unwrap(), "{nodes} nodes: {text}");
        }
    }
}

/// Each arc's table finds that the centre of a star can take no step, and finishes its component.
#[test]
fn a_member_without_steps_is_one_component_however_many_tables_have_it() {
    let text = "free S: set node; free F: set arc;
        connected[v, w: node | v in S. (exists e in F. inc(e, v) and inc(e, w)) and degree(v, F) = 2]";
    // Any arcs go with at most one member. Otherwise two arcs join the centre to one end or both.
    let expected = 8 * 5 + 3 * 3_u32;
    for options in [Options::default(), Options::default().without(Optimisation::Racing)] {
        let count = solver(text, 4, &[(0, 3), (1, 3), (2, 3)], options).count();
        assert_eq!(count.unwrap(), expected.into());
    }
}

/// The least weight that connects the terminals, by the method of Dreyfus and Wagner.
fn steiner_weight(nodes: usize, arcs: &[(u32, u32)], weights: &[i64], terminals: &[usize]) -> i64 {
    let mut best = vec![vec![i64::MAX / 4; nodes]; 1 << terminals.len()];
    terminals.iter().enumerate().for_each(|(bit, &node)| best[1 << bit][node] = 0);
    for set in 1..best.len() {
        for (part, node) in (1..set).filter(|part| part & !set == 0).cartesian_product(0..nodes) {
            best[set][node] = best[set][node].min(best[part][node] + best[set ^ part][node]);
        }
        for (&(v, w), weight) in (0..nodes).flat_map(|_| arcs.iter().zip(weights)) {
            for (v, w) in [(v as usize, w as usize), (w as usize, v as usize)] {
                best[set][v] = best[set][v].min(best[set][w] + weight);
            }
        }
    }
    *best[best.len() - 1].iter().min().unwrap()
}

#[test]
fn representative_sets_keep_the_lightest_steiner_tree() {
    for seed in 0..4 {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
        // Crossing diagonals bring partitions that no plane graph has, and pendant nodes are the terminals.
        let (height, inner) = (7, 56);
        let diagonals = (0..inner - height - 1).filter(|node| node % height < height - 1);
        let diagonals =
            diagonals.flat_map(|node| [(node, node + height + 1), (node + 1, node + height)]);
        let mut arcs = grid(height, inner / height);
        arcs.extend(diagonals.filter(|_| random.random_bool(0.6)));
        arcs.extend((inner..inner + 7).map(|terminal| (random.random_range(0..inner), terminal)));
        let weights = arcs.iter().map(|_| random.random_range(1..100)).collect_vec();
        let nodes = inner + 7;
        let expected = steiner_weight(
            nodes as usize,
            &arcs,
            &weights,
            &(inner as usize..nodes as usize).collect_vec(),
        );

        let text = "free T: set arc; minimise |T|; connected(T) and
            forall v: node. (exists=1 e: arc. inc(e, v)) -> exists e in T. inc(e, v)";
        let weight = |site: Site<u32>| match site {
            Site::Member(_, arc) => {
                Some(BigRational::from_integer(weights[(arc - nodes) as usize].into()))
            }
            _ => None,
        };
        let [alone, shared, cramped, plain] = [
            Options::default().threads(1),
            Options::default().threads(3),
            Options::default().memory(12 << 20),
            Options::default().without(Optimisation::Members),
        ]
        .map(|options| {
            solver(text, nodes, &arcs, options).optimise_weighted(weight).unwrap().unwrap()
        });
        assert_eq!(alone, shared);
        for found in [alone, cramped, plain] {
            let mso::Value::Set(tree) = &found.witness().values()[0] else { panic!() };
            assert_eq!(
                tree.iter().map(|arc| weights[(arc - nodes) as usize]).sum::<i64>(),
                expected
            );
            assert_eq!(found.value(), &BigRational::from_integer(expected.into()));
        }
    }
}

/// Held and Karp's table gives the length of a shortest tour.
#[test]
fn bounds_keep_the_shortest_tour() {
    let text = "free T: set arc; minimise |T|; (forall v: node. degree(v, T) = 2) and connected(T)";
    for seed in 0..6 {
        let (mut random, nodes) = (rand_pcg::Pcg64Mcg::seed_from_u64(seed), 11);
        let arcs = (0..nodes as u32).tuple_combinations().collect_vec();
        // Clusters make the cheapest cover by cycles far cheaper than any tour.
        let clusters = 1 + seed as u32 % 3;
        let weights = arcs
            .iter()
            .map(|(v, w)| random.random_range(1..50) + 60 * i64::from(v % clusters != w % clusters))
            .collect_vec();
        let mut best = vec![vec![i64::MAX / 4; nodes]; 1 << nodes];
        best[0][0] = 0;
        for (set, (&(v, w), weight)) in (0..1 << nodes).cartesian_product(arcs.iter().zip(&weights))
        {
            for (v, w) in [(v as usize, w as usize), (w as usize, v as usize)] {
                if set >> w & 1 == 0 && set & 1 == 0 {
                    best[set | 1 << w][w] = best[set | 1 << w][w].min(best[set][v] + weight);
                }
            }
        }
        let weight = |site: Site<u32>| match site {
            Site::Member(_, &arc) => {
                Some(BigRational::from_integer(weights[arc as usize - nodes].into()))
            }
            _ => None,
        };
        let found = solver(text, nodes as u32, &arcs, Options::default()).optimise_weighted(weight);
        assert_eq!(
            found.unwrap().unwrap().value(),
            &BigRational::from_integer(best[(1 << nodes) - 1][0].into())
        );
    }
}
