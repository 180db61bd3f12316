//! Inputs beyond the reach of evaluation by definition, against closed forms.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use itertools::Itertools;
use mso::{Problem, Table};
use mso_engine::semiring::{PrimeField, Ring, Semiring};
use mso_engine::{
    BigInt, BigUint, Complex, Error, Mode, Optimisation, Options, Question, Site, Solver,
};

use crate::graphs::{grid, solver, structure};

pub(crate) const INDEPENDENT: &str =
    "free S: set node; maximise |S|; forall v, w: node. adj(v, w) -> not (v in S and w in S)";

pub(crate) fn fibonacci(index: u32) -> BigUint {
    (0..index).fold((BigUint::ZERO, BigUint::from(1_u8)), |(a, b), _| (b.clone(), a + b)).0
}

fn star(nodes: u32) -> Vec<(u32, u32)> {
    (1..nodes).map(|leaf| (0, leaf)).collect()
}

#[test]
fn counts_never_wrap() {
    // One word, then prime fields, then big integers.
    for nodes in [90, 91, 92, 200, 900, 3000] {
        assert_eq!(
            solver(INDEPENDENT, nodes, &grid(1, nodes), Options::default()).count().unwrap(),
            fibonacci(nodes + 2)
        );
    }
    for nodes in [63, 64, 65] {
        assert_eq!(
            solver("free S: set node; true", nodes, &[], Options::default()).count().unwrap(),
            BigUint::from(1_u8) << nodes
        );
    }
}

#[test]
fn a_hub_hands_a_clause_to_an_automaton() {
    let packing = "free P: set node; forall x, y: node. x in P and y in P and x != y -> not exists z: node. adj(x, z) and adj(y, z)";
    for (nodes, method) in [(6, "tables"), (40, "an automaton"), (5000, "an automaton")] {
        let solver = solver(packing, nodes, &star(nodes), Options::default());
        assert!(
            solver
                .explain(Question::Sum)
                .unwrap()
                .to_string()
                .lines()
                .nth(1)
                .unwrap()
                .contains(method)
        );
        assert_eq!(solver.count().unwrap(), (2 * nodes).into());
    }
}

#[test]
fn unguarded_quantifiers_stay_linear() {
    // Every node has a chosen non-neighbour: on a path, all but a few small sets qualify.
    let text = "free S: set node; minimise |S|; forall x: node. exists y: node. y in S and x != y and not adj(x, y)";
    let optimum =
        solver(text, 20_000, &grid(1, 20_000), Options::default()).optimise().unwrap().unwrap();
    assert_eq!(optimum.value().to_string(), "2");
}

#[test]
fn sizes_against_large_constants_give_binomials() {
    let binomial = |k: u32| num_integer::binomial(BigUint::from(700_u32), k.into());
    let count = |condition: &str| {
        solver(&format!("free S: set node; {condition}"), 700, &[], Options::default())
            .count()
            .unwrap()
    };
    assert_eq!(count("|S| = 300"), binomial(300));
    assert_eq!(count("|S| <= 400"), (0..=400).map(binomial).sum());
    assert_eq!(count("|S| = 5 mod 290"), [5, 295, 585].map(binomial).into_iter().sum());
    let by_size =
        solver(INDEPENDENT, 30, &grid(1, 30), Options::default()).count_by_size("S").unwrap();
    assert_eq!(
        by_size,
        (0..=15_u32).map(|k| num_integer::binomial(BigUint::from(31 - k), k.into())).collect_vec()
    );
}

#[test]
fn keys_may_span_several_words() {
    let arcs = (0..70).tuple_combinations().collect_vec();
    assert_eq!(solver(INDEPENDENT, 70, &arcs, Options::default()).count().unwrap(), 71_u8.into());
}

#[test]
fn dense_blocks_slices_and_threads_agree_with_pairing_rows() {
    let potts = "free c: node -> 3; table energy(3, 3); weigh v, w: node | adj(v, w). energy(c(v), c(w)); true";
    let field = PrimeField::new(1_000_000_007).unwrap();
    let weight = |site: Site<u32>| match site {
        Site::Tuple(_, labels) => Some(
            u64::from(labels[0] * labels[0] + 5 * labels[1]) % 6
                + u64::from(labels[0] == labels[1]),
        ),
        Site::Label(_, node, label) => Some(u64::from(node + label)),
        _ => None,
    };
    let arcs = (0..12).tuple_combinations().chain([(0, 12), (12, 13), (13, 5)]).collect_vec();
    let value = |options: Options| {
        solver(potts, 14, &arcs, options).sum_of_products(&field, weight).unwrap()
    };
    let expected = value(Options::default().without(Optimisation::DenseBlocks));
    assert_ne!(expected, 0);
    for options in [
        Options::default().threads(1),
        Options::default().threads(3),
        Options::default().memory(2 << 20),
    ] {
        assert_eq!(value(options), expected);
    }
}

#[test]
fn optima_survive_slicing() {
    let small = Options::default().memory(1 << 20).without(Optimisation::Annealing);
    let arcs = itertools::iproduct!(0..14, 14..29).collect_vec();
    assert_eq!(
        solver(INDEPENDENT, 29, &arcs, small).optimise().unwrap().unwrap().value().to_string(),
        "15"
    );
}

/// The largest total weight: a semiring of the user's own.
struct MaxPlus;

impl Semiring for MaxPlus {
    type Value = Option<i32>;

    fn zero(&self) -> Option<i32> {
        None
    }

    fn one(&self) -> Option<i32> {
        Some(0)
    }

    fn is_zero(&self, value: &Option<i32>) -> bool {
        value.is_none()
    }

    fn add(&self, sum: &mut Option<i32>, term: &Option<i32>) {
        *sum = (*sum).max(*term);
    }

    fn mul(&self, a: &Option<i32>, b: &Option<i32>) -> Option<i32> {
        Some((*a)? + (*b)?)
    }
}

#[test]
fn other_number_systems() {
    assert_eq!(
        solver(INDEPENDENT, 49, &grid(7, 7), Options::default())
            .sum_of_products(&MaxPlus, |_| Some(Some(1)))
            .unwrap(),
        Some(25)
    );
    // (1 + i)⁸ = 16.
    let all = solver("free S: set node; true", 8, &[], Options::default());
    assert_eq!(
        all.sum_of_products(&Ring::<Complex<f64>>::default(), |_| Some(Complex::i())).unwrap(),
        16.0.into()
    );
    let exactly = all.evaluate_exactly(Mode::Product, |_| Some(Complex::i())).unwrap();
    assert_eq!(exactly, Complex::from(mso_engine::BigRational::from(BigInt::from(16))));
}

#[test]
fn limits_end_a_run_with_their_cause() {
    let colouring = "free c: node -> 5; forall v, w: node. adj(v, w) -> c(v) != c(w)";
    let error = solver(colouring, 1600, &grid(40, 40), Options::default()).count().unwrap_err();
    assert!(
        matches!(error, Error::TooHard(_)) && error.to_string().contains("width 40"),
        "{error}"
    );
    let error = solver(colouring, 3000, &grid(10, 300), Options::default().memory(1 << 20))
        .count()
        .unwrap_err();
    assert!(matches!(error, Error::Memory(_)) && error.to_string().contains("width 10"), "{error}");
    let calls = AtomicUsize::new(0);
    let options = Options::default().cancel_when(move || calls.fetch_add(1, Relaxed) > 100);
    assert!(matches!(
        solver(colouring, 3000, &grid(10, 300), options).count(),
        Err(Error::Cancelled)
    ));
}

#[test]
fn parities_that_only_all_tables_together_force() {
    // If every triangle of K₆ has an even sum, all labels are even; likewise for odd.
    let text = "free c: node -> 5;
        forall u, v, w: node. adj(u, v) and adj(v, w) and adj(u, w) -> fits(c(u), c(v), c(w))";
    let arcs = (0..6).tuple_combinations().collect_vec();
    for (parity, labels) in [(0, &[0_u32, 2, 4][..]), (1, &[1, 3])] {
        let fits = Table::from_fn("fits", vec![5; 3], move |c| c.iter().sum::<u32>() % 2 == parity);
        let problem = text.parse::<Problem>().unwrap().with_table(fits);
        let solver = Solver::new(&problem, structure(&problem, 6, &arcs)).unwrap();
        let weight = |site: Site<u32>| match site {
            Site::Label(_, node, label) => Some(BigInt::from(node + label)),
            _ => None,
        };
        let at_node = |node| BigInt::from(labels.iter().map(|label| node + label).sum::<u32>());
        assert_eq!(
            solver.sum_of_products(&Ring::<BigInt>::default(), weight).unwrap(),
            (0..6).map(at_node).product()
        );
        assert_eq!(solver.solutions().unwrap().count(), labels.len().pow(6));
    }
}

#[test]
fn a_given_order_also_places_the_variables_that_belong_to_no_element() {
    // Any four nodes in a row hold two members, and so do the three at each end: S is 0110 0110 ….
    let text = "free S: set node; connected[v, w: node.
        adj(v, w) and exists=2 u: node. (adj(u, v) or adj(u, w)) and u in S]";
    let arcs_first = (400..799).chain(0..400).collect();
    let solver = solver(text, 400, &grid(1, 400), Options::default());
    assert_eq!(solver.with_elimination_order(arcs_first).unwrap().count().unwrap(), 1_u8.into());
}

#[test]
fn free_parities_split_a_sum_into_cases() {
    // The labels of each of two cliques have one parity. All four choices count.
    let text = "free c: node -> 5; forall v, w: node. adj(v, w) -> alike(c(v), c(w))";
    let alike = Table::from_fn("alike", vec![5; 2], |c| c[0] % 2 == c[1] % 2);
    let problem = text.parse::<Problem>().unwrap().with_table(alike);
    let arcs = (0..26).tuple_combinations().filter(|(v, w)| v / 13 == w / 13).collect_vec();
    let solver = Solver::new(&problem, structure(&problem, 26, &arcs)).unwrap();
    let count = 3_i128.pow(13) + 2_i128.pow(13);
    assert_eq!(BigInt::from(solver.count().unwrap()), count.pow(2).into());
    let weight = |site: Site<u32>| match site {
        Site::Label(_, _, label) => Some(i128::from(label)),
        _ => None,
    };
    let total = |mode| solver.evaluate(&Ring::<i128>::default(), mode, weight).unwrap();
    assert_eq!(total(Mode::Product), (6_i128.pow(13) + 4_i128.pow(13)).pow(2));
    assert_eq!(total(Mode::Sum), 26 * count * (6 * 3_i128.pow(12) + 4 * 2_i128.pow(12)));
}

/// Nodes 0 and 1, each joined to all the others.
fn two_hubs(nodes: u32) -> Vec<(u32, u32)> {
    itertools::iproduct!(0..2, 2..nodes).collect()
}

#[test]
fn a_given_order_stays_narrow_at_hubs() {
    let independent = "forall u, v: node. adj(u, v) -> not (u in D and v in D)";
    for (text, count) in [
        ("free a, b: node; adj(a, b)", 4 * 298_u32),
        (&format!("free D: set node; |D| = 2 and {independent}"), 1 + 298 * 297 / 2),
    ] {
        let hubs_last = (0..300 + 2 * 298).rev().collect();
        let solver = solver(text, 300, &two_hubs(300), Options::default());
        let solver = solver.with_elimination_order(hubs_last).unwrap();
        assert_eq!(solver.count().unwrap(), count.into(), "{text}");
    }
}

#[test]
fn free_elements_count_small_subgraphs() {
    let squares = "free a, b, c, d: node;
        a != c and b != d and adj(a, b) and adj(b, c) and adj(c, d) and adj(d, a)";
    let count = |nodes, arcs: &[_]| solver(squares, nodes, arcs, Options::default()).count();
    assert_eq!(count(300, &grid(3, 100)).unwrap(), (8 * 2 * 99_u32).into());
    assert_eq!(count(100, &two_hubs(100)).unwrap(), (8 * 98 * 97 / 2_u32).into());
}
