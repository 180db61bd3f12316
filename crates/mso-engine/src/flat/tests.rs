//! Each method on small random networks, against trying all letters.

use std::sync::Arc;

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::cores::{Cores, Lead};
use super::definition::{FlatNetwork, Inequality};
use super::dual::Dual;
use super::graphs::{ItemKind, LinkGraph, LinkItem};
use super::literal::Literal;
use super::moves::LocalSearch;
use super::reduce::reduce;
use crate::base::{Budget, Meter, NONE, Options};
use crate::compile::PathKind;

/// Short clauses of one sign are what exchanges and folding need. Costs can be zero or negative.
fn random_network(random: &mut Pcg64Mcg) -> FlatNetwork {
    let (mut network, count) = (FlatNetwork::default(), random.random_range(1..9));
    let is_covering = random.random_bool(0.5);
    for _ in 0..count {
        let letters = if is_covering || random.random_bool(0.7) { 2 } else { 3 };
        let variable = network.add_variable(letters, NONE);
        for (cost, letter) in network.variables[variable as usize].costs.iter_mut().zip(0..) {
            *cost = if is_covering && random.random_bool(0.9) {
                letter
            } else {
                random.random_range(-2..4)
            };
        }
    }
    let literal = |random: &mut Pcg64Mcg| {
        let is_usual = is_covering && random.random_bool(0.95);
        Literal::is(
            random.random_range(0..count),
            if is_usual { 1 } else { random.random_range(0..2) },
        )
    };
    for _ in 0..random.random_range(0..2 * count) {
        let literals =
            (0..[2, 2, 2, 3, 4][random.random_range(0..5)]).map(|_| literal(random)).collect_vec();
        if is_covering || random.random_bool(0.6) {
            network.add_literals(literals.into_iter().map(|own| (own, 1)), 1, NONE);
        } else {
            let term = |own: Literal| {
                let letters = 0..network.variables[own.variable as usize].letters();
                (own.variable, letters.map(|_| random.random_range(-3..5)).collect())
            };
            let terms = literals.into_iter().map(term).collect();
            network.add(Inequality { terms, bound: random.random_range(-2..4), home: NONE });
        }
    }
    let (link, mark, target) = (ItemKind::Link, ItemKind::Mark, ItemKind::Target);
    let kinds: [(_, &[_]); 5] = [
        (PathKind::Connected, &[link, link, mark]),
        (PathKind::Strong, &[link, link, link, mark]),
        (PathKind::Reachable, &[link, link, link, mark, target]),
        (PathKind::Forest, &[link]),
        (PathKind::Acyclic, &[link]),
    ];
    if let Some(&(kind, parts)) = kinds.get(random.random_range(0..9)) {
        let item = |random: &mut Pcg64Mcg| {
            let (what, from) = (*parts.choose(random).unwrap(), random.random_range(0..6));
            let to = if what == link { (from + random.random_range(1..6)) % 6 } else { from };
            LinkItem {
                what,
                ends: [from, to],
                when: (0..random.random_range(0..3)).map(|_| literal(random)).collect(),
            }
        };
        let items = (0..random.random_range(1..12)).map(|_| item(random)).collect();
        let homes = (0..6).map(|_| network.new_home()).collect();
        network.graphs.push(LinkGraph { kind, rules: Arc::default(), homes, items });
    }
    network
}

fn solutions(network: &FlatNetwork) -> Vec<Vec<u32>> {
    let all = network.variables.iter().map(|own| 0..own.letters()).multi_cartesian_product();
    all.filter(|letters| network.allows(letters)).collect()
}

fn optimum(network: &FlatNetwork) -> Option<i64> {
    solutions(network).iter().map(|letters| network.cost(letters)).min()
}

fn for_each_network(count: u64, mut check: impl FnMut(u64, FlatNetwork, &mut Pcg64Mcg, &Budget)) {
    let (options, meter) = (Options::default(), Meter::new());
    for seed in 0..count {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        check(
            seed,
            random_network(&mut random),
            &mut random,
            &Budget::new(&options, &meter, u64::MAX),
        );
    }
}

#[test]
fn reducing_keeps_the_optimum_and_carries_each_solution_back() {
    let (mut smaller, mut folded) = (0, 0);
    for_each_network(6000, |seed, network, _, budget| {
        let reduced = reduce(network.clone(), None, budget).unwrap();
        assert_eq!(optimum(&reduced.network), optimum(&network), "seed {seed}");
        for letters in solutions(&reduced.network) {
            let whole = reduced.lift(&letters);
            assert!(network.allows(&whole), "seed {seed}");
            assert_eq!(network.cost(&whole), reduced.network.cost(&letters), "seed {seed}");
        }
        smaller += usize::from(reduced.network.size() < network.size());
        folded += usize::from(
            !reduced.sources.iter().map(|own| own.0).filter(|&own| own != NONE).all_unique(),
        );
    });
    assert!(smaller > 3000 && folded > 0, "{smaller} and {folded}");
}

#[test]
fn narrowing_keeps_just_the_solutions_with_the_allowed_letters() {
    for_each_network(6000, |seed, network, random, _| {
        let allowed = network
            .variables
            .iter()
            .map(|own| random.random_range(1..=own.all_letters()))
            .collect_vec();
        let narrowed = network.narrowed(&allowed, &network.inequalities);
        let mut expected = solutions(&network);
        expected.retain(|letters| {
            letters.iter().zip(&allowed).all(|(letter, own)| own >> letter & 1 == 1)
        });
        let found = solutions(&narrowed.network).into_iter().map(|letters| narrowed.lift(&letters));
        assert_eq!(found.sorted().collect_vec(), expected, "seed {seed}");
    });
}

#[test]
fn prices_never_pass_the_optimum_or_rule_it_out() {
    let mut tight = 0;
    for_each_network(1000, |seed, network, _, budget| {
        let Some(optimum) = optimum(&network) else { return };
        let mut dual = Dual::new(&network);
        dual.advance(i64::MAX, 50_000, budget).unwrap();
        assert!(dual.least() <= optimum, "seed {seed}");
        let affordable = dual.affordable(optimum as f64);
        for letters in solutions(&network).iter().filter(|own| network.cost(own) == optimum) {
            assert!(
                letters.iter().zip(&affordable).all(|(letter, own)| own >> letter & 1 == 1),
                "seed {seed}"
            );
        }
        tight += usize::from(dual.least() == optimum && optimum > network.floor());
    });
    assert!(tight > 200, "{tight}");
}

#[test]
fn clause_learning_proves_the_optimum() {
    for_each_network(2000, |seed, network, _, budget| {
        let (mut cores, mut best) = (Cores::new(&network, true), None::<i64>);
        while let Lead::Solution(letters) =
            cores.advance(best.map_or(1000, |best| best - 1), u64::MAX, budget).unwrap()
        {
            assert!(network.allows(&letters), "seed {seed}");
            best = best.into_iter().chain([network.cost(&letters)]).min();
        }
        assert_eq!(best, optimum(&network), "seed {seed}");
    });
}

#[test]
fn local_search_gives_only_solutions_and_nearly_always_a_best_one() {
    let (mut solvable, mut optimal) = (0, 0);
    for_each_network(1000, |seed, network, _, budget| {
        let Some(optimum) = optimum(&network) else { return };
        let mut search = LocalSearch::new(&network, &vec![0; network.variables.len()]);
        solvable += 1;
        if let Some(letters) = search.advance(&network, optimum, 200_000, budget).unwrap() {
            assert!(network.allows(&letters), "seed {seed}");
            optimal += usize::from(network.cost(&letters) == optimum);
        }
    });
    assert!(optimal > solvable * 9 / 10, "{optimal} of {solvable}");
}
