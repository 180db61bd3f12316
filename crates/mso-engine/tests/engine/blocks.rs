//! Joins in dense blocks, against the same joins row by row.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use itertools::Itertools;
use mso::Table;
use mso_engine::semiring::{PrimeField, PrimeLanes, Ring, Semiring, TwinFloats, random_primes};
use mso_engine::{
    Answer, BigInt, BigRational, Error, Goal, Mode, Optimisation, Options, Request, Site, Solver,
};

use crate::graphs::{grid, structure};

const SPINS: &str = "free c: node -> 2; table energy(2, 2);
    weigh v, w: node | adj(v, w). energy(c(v), c(w));
    forall v, w: node. adj(v, w) -> fits(c(v), c(w))";

fn scrambled(numbers: &[u32]) -> u64 {
    let mix = |hash: u64, &number| (hash ^ u64::from(number)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    numbers.iter().fold(7, |hash, number| mix(hash, number).rotate_left(29)) >> 8
}

fn spins(labels: u32, arcs: &[(u32, u32)], fits: fn(u32, u32) -> bool) -> Solver {
    let nodes = 1 + arcs.iter().map(|arc| arc.0.max(arc.1)).max().unwrap();
    let problem: mso::Problem = SPINS.replace('2', &labels.to_string()).parse().unwrap();
    let table = Table::from_fn("fits", vec![labels; 2], move |pair| fits(pair[0], pair[1]));
    let problem = problem.with_table(table);
    Solver::new(&problem, structure(&problem, nodes, arcs)).unwrap()
}

/// A weight on each triangle, so that the leaves themselves are large.
fn triangles(labels: u32, arcs: &[(u32, u32)]) -> Solver {
    let text = format!(
        "free c: node -> {labels}; table energy({labels}, {labels}, {labels});
         weigh u, v, w: node | adj(u, v) and adj(v, w) and adj(u, w). energy(c(u), c(v), c(w)); true"
    );
    crate::graphs::solver(
        &text,
        1 + arcs.iter().map(|arc| arc.1).max().unwrap(),
        arcs,
        Options::default(),
    )
}

fn clique(nodes: u32) -> Vec<(u32, u32)> {
    (0..nodes).tuple_combinations().collect()
}

/// Two cliques that share `common` nodes and have `own` more each, so that two large tables meet.
fn two_cliques(common: u32, own: u32) -> Vec<(u32, u32)> {
    let other = |node: u32| if node < common { node } else { node + own };
    let first = clique(common + own);
    first.iter().flat_map(|&(v, w)| [(v, w), (other(v), other(w))]).unique().collect()
}

#[test]
fn tables_of_every_kind_agree_with_pairing_rows() {
    let any: fn(u32, u32) -> bool = |_, _| true;
    // Each has the share of the weights that are zero, in quarters.
    let cases = [
        ("long blocks", spins(4, &grid(8, 9), any), 0),
        ("a dot product", spins(4, &two_cliques(8, 1), any), 0),
        ("half-empty blocks", spins(7, &grid(6, 7), |a, b| a.abs_diff(b) <= 2), 0),
        ("nearly empty blocks", spins(200, &grid(3, 5), |a, b| a.abs_diff(b) <= 1), 0),
        ("long keys", spins(300, &grid(6, 6), |a, b| a == b || a + b == 299), 0),
        ("long inner keys", triangles(41, &two_cliques(2, 1)), 0),
        ("zeros", spins(9, &grid(4, 6), any), 1),
        (
            "wide products",
            spins(60, &[clique(3), vec![(2, 3), (3, 4), (4, 0), (4, 5)]].concat(), any),
            0,
        ),
    ];
    let lanes = PrimeLanes::new(random_primes(1).next_array().unwrap()).unwrap();
    let mut lines = Vec::new();
    for (name, solver, zeros) in cases {
        let weight = |site: Site<u32>| {
            let number = match site {
                Site::Tuple(_, pair) if scrambled(pair) % 4 < zeros => 0,
                Site::Tuple(_, pair) => scrambled(pair),
                Site::Label(_, &node, label) => scrambled(&[node, label]),
                _ => return None,
            };
            Some(lanes.encode([number, 2 * number, 3 * number, 4 * number]))
        };
        let value = |options| solver.clone().with_options(options).sum_of_products(&lanes, weight);
        let expected = value(Options::default().without(Optimisation::DenseBlocks)).unwrap();
        assert!(!lanes.is_zero(&expected), "{name}");
        for options in
            [Options::default().threads(1), Options::default().threads(3).memory(24 << 20)]
        {
            lines.extend(logged(|| assert_eq!(value(options).unwrap(), expected, "{name}")));
        }
    }
    assert!(lines.iter().any(|line| line == "multiplies sparse blocks entry by entry"));
}

#[test]
fn floats_have_the_same_bits_on_any_threads() {
    let solver = spins(5, &two_cliques(6, 2), |a, b| a + b != 3);
    let weight = |site: Site<u32>| match site {
        Site::Tuple(_, pair) => Some([(scrambled(pair) % 1000) as f64 / 999.0, 1.0]),
        _ => None,
    };
    let value = |options| {
        solver
            .clone()
            .with_options(options)
            .sum_of_products(&TwinFloats::default(), weight)
            .unwrap()
    };
    let alone = value(Options::default().threads(1));
    assert_eq!(alone, value(Options::default().threads(3)));
    let paired = value(Options::default().without(Optimisation::DenseBlocks));
    assert!((alone[0] / paired[0] - 1.0).abs() < 1e-12 && alone[1] == paired[1]);
}

/// Products that are never stored still have to be in range, or their own products could underflow.
#[test]
fn no_float_leaves_its_range_unseen() {
    let solver = spins(12, &clique(5), |_, _| true);
    for exponent in [-7, -20, -35, -70, 35] {
        let weight =
            |site: Site<u32>| matches!(site, Site::Tuple(..)).then_some([10_f64.powi(exponent); 2]);
        match solver.sum_of_products(&TwinFloats::default(), weight) {
            Ok([value, _]) => {
                assert!(exponent == -7 && (value / 12_f64.powi(5) / 1e-140 - 1.0).abs() < 1e-9)
            }
            Err(error) => assert!(exponent != -7 && matches!(error, Error::OutOfRange)),
        }
    }
}

#[test]
fn large_weights_agree_when_shared_among_threads_and_when_not_kept() {
    let (solver, field) =
        (spins(150, &grid(1, 4), |a, b| a != 2 * b), PrimeField::new(1_000_003).unwrap());
    let (caller, was_shared) = (std::thread::current().id(), AtomicBool::new(false));
    let weight = |site: Site<u32>| {
        was_shared.fetch_or(std::thread::current().id() != caller, Relaxed);
        if let Site::Tuple(_, pair) = site { Some(scrambled(pair) % field.prime()) } else { None }
    };
    // The transfer matrix, with a weight for each direction of an arc.
    let mut walks = vec![1; 150];
    for _ in 0..3 {
        let next = |a: u32| {
            let mut sum = 0;
            for b in (0..150).filter(|&b| a != 2 * b && b != 2 * a) {
                let both = field.mul(&scrambled(&[a, b]), &scrambled(&[b, a]));
                field.add_product(&mut sum, &both, &walks[b as usize]);
            }
            sum
        };
        walks = (0..150).map(next).collect();
    }
    let expected = walks.iter().sum::<u64>() % field.prime();
    for options in [Options::default().threads(2), Options::default().threads(2).memory(1200 << 10)]
    {
        let solver = solver.clone().with_options(options);
        assert_eq!(solver.sum_of_products(&field, weight).unwrap(), expected);
        assert!(!was_shared.load(Relaxed));
        assert_eq!(solver.par_sum_of_products(&field, weight).unwrap(), expected);
        assert!(was_shared.swap(false, Relaxed));
    }
}

/// The engine's log lines on this thread, while it does `work`.
fn logged(work: impl FnOnce()) -> Vec<String> {
    thread_local!(static LINES: RefCell<Option<Vec<String>>> = RefCell::default());
    struct Collector;

    impl log::Log for Collector {
        fn enabled(&self, _: &log::Metadata) -> bool {
            true
        }

        fn log(&self, record: &log::Record) {
            LINES.with_borrow_mut(|lines| {
                lines.as_mut().map(|all| all.push(record.args().to_string()))
            });
        }

        fn flush(&self) {}
    }

    // Another test may have set it.
    let _ = log::set_logger(&Collector);
    log::set_max_level(log::LevelFilter::Trace);
    LINES.set(Some(Vec::new()));
    work();
    LINES.take().unwrap()
}

/// The proper colourings of two cliques that overlap have a closed form. A grid is crossed by joining
/// one large table with small ones, and its count is checked by pairing rows.
#[test]
fn an_oversized_block_is_split_along_either_dimension() {
    let falling = |from: u64, count: u64| (0..count).map(|used| from - used).product::<u64>();
    let lines = logged(|| {
        for (labels, common, own) in [(9, 6, 1), (9, 7, 1), (9, 1, 7), (9, 4, 4), (50, 2, 2)] {
            let solver = spins(labels, &two_cliques(common, own), |a, b| a != b);
            let [labels, common, own] = [labels, common, own].map(u64::from);
            let expected = falling(labels, common) * falling(labels - common, own).pow(2);
            assert_eq!(solver.count().unwrap(), expected.into());
        }
        let text = "free c: node -> 4; forall v, w: node. adj(v, w) -> not (c(v) = 0 and c(w) = 0)";
        let field = PrimeField::new((1 << 61) - 1).unwrap();
        let [split, paired] =
            [Options::default(), Options::default().without(Optimisation::DenseBlocks)]
                .map(|options| crate::graphs::solver(text, 81, &grid(9, 9), options))
                .map(|solver| solver.sum_of_products(&field, |_| None).unwrap());
        assert_eq!(split, paired);
    });
    for dimension in ["inner", "outer"] {
        let line = format!("splits blocks along their {dimension} dimension");
        assert!(lines.contains(&line), "{:?}", lines.iter().counts());
    }
}

/// Such values go through the blocks only where there are many products, as in a matrix product.
#[test]
fn values_that_own_memory_reach_the_blocks() {
    let (labels, cycle) = (120, [(0, 1), (1, 2), (2, 3), (3, 0)]);
    let has_blocks = Arc::new(AtomicBool::new(false));
    let seen = has_blocks.clone();
    let options = Options::default().on_statistics(move |statistics| {
        seen.store(statistics.optimisations().contains(&Optimisation::DenseBlocks), Relaxed)
    });
    let solver = spins(labels, &cycle, |a, b| a != b).with_options(options);
    let count = solver.sum_of_products(&Ring::<BigInt>::default(), |_| None).unwrap();
    assert_eq!(count, (119_i64.pow(4) + 119).into());
    assert!(has_blocks.load(Relaxed));
}

/// With weights w on label 0 and 1 on the others, a clique that takes any labels sums to a power.
#[test]
fn an_exact_sum_in_prime_fields_has_its_closed_form() {
    let solver = spins(4, &clique(5), |a, b| a + b < 7);
    let dense = spins(4, &clique(12), |a, b| a + b < 6);
    let negative = BigRational::new((-1_000_003).into(), 7.into());
    let weight = |site: Site<u32>| matches!(site, Site::Label(_, _, 0)).then(|| negative.clone());
    let others = |count: i32| &negative + BigInt::from(count);
    // In the second, at most one node has label 3.
    let expected = [others(3).pow(5), others(2).pow(12) + others(2).pow(11) * BigInt::from(12)];
    let outcomes = [solver, dense]
        .map(|own| own.answer(&Request::new(Goal::Evaluate(Mode::Product)).weighted(&weight)));
    assert!(outcomes[1].statistics().optimisations().contains(&Optimisation::PrimeFields));
    for (outcome, expected) in outcomes.into_iter().zip(expected) {
        assert!(matches!(outcome.into_answer(), Ok(Answer::Number(sum)) if sum.re == expected));
    }
}
