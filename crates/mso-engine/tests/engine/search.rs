//! Budgets, and the search round the dynamic program, on inputs that are large enough to start them.

use itertools::Itertools;
use mso::{Direction, Problem, Value, Vocabulary, by_definition, random};
use mso_engine::{
    Answer, BigRational, Given, Goal, Optimisation, Options, Request, Site, Solver, Stop,
};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::graphs::{grid, solver, structure};

const DOMINATING: &str =
    "free S: set node; minimise |S|; forall v: node. v in S or degree(v, S) >= 1";

const MODELS: [&str; 12] = [
    DOMINATING,
    "free S: set node; minimise |S|; forall v, w: node. adj(v, w) -> v in S or w in S",
    "free S: set node; minimise |S|; forest[v, w: node. adj(v, w) and v notin S and w notin S]",
    "free S: set node; minimise |S|; acyclic[v, w: node. to(v, w) and v notin S and w notin S]",
    "free S: set node; minimise |S|; connected(S) and |S| >= 7",
    "free S: set node; maximise |S|; forall K in components(S). |K| <= 3",
    "free S: set node; maximise |S| - 2*components(S); forall v in S. degree(v, S) <= 1",
    "given a: node -> number; free S: set node; maximise |S|;
     sum[a](S) <= 9 and forall v, w in S. not adj(v, w)",
    "given a, b: node -> number; free S: set node; minimise |S|;
     sum[a](S) >= 6 and sum[b](S) <= 4 and forall v: node. 2*degree(v, S) <= degree(v) + 1",
    "free S: set node; maximise |{v: node | v in S or degree(v, S) >= 1}| - |S|; |S| <= 4",
    "free S, R: set node; minimise 3*|R| + |S|;
     forall v: node. exists r in R. reachable[x, y: node. to(x, y) and x in S](r, v)",
    "free S: set node; minimise |S|; forall X: set node.
     S subset X and (forall v: node. degree(v, X) >= 2 -> v in X) -> forall v: node. v in X",
];

/// Most are positive, and some zero or negative.
fn price(seed: u64, site: Site<u32>) -> Option<BigRational> {
    let Site::Member(_, &node) = site else { return None };
    let own = Pcg64Mcg::seed_from_u64(seed << 32 | u64::from(node)).random_range(-1..8);
    (seed % 2 == 1).then(|| BigRational::from_integer(own.into()))
}

fn plain() -> Options {
    let off =
        [Optimisation::Search, Optimisation::Budgets, Optimisation::Bounds, Optimisation::Pruning];
    off.into_iter().fold(Options::default(), Options::without)
}

#[test]
fn optima_agree_with_the_pruning_off_and_lie_between_the_bounds_at_every_stop() {
    let (mut incumbents, mut bounds) = (0, 0);
    for (seed, text) in mso::random::seeds(0..4).cartesian_product(MODELS) {
        let (mut random, problem) =
            (Pcg64Mcg::seed_from_u64(seed), text.parse::<Problem>().unwrap());
        let nodes = if text.contains("forall X") { 12 } else { 30 };
        let mut arcs = grid(3, nodes / 3);
        arcs.retain(|_| random.random_bool(0.9));
        arcs.iter_mut().filter(|_| random.random_bool(0.4)).for_each(|arc| *arc = (arc.1, arc.0));
        let mut structure = structure(&problem, nodes, &arcs);
        let problem = random::supply(&problem, &mut structure, seed).unwrap();
        let new = |options| Solver::new(&problem, structure.clone()).unwrap().with_options(options);
        let price = |site: Site<u32>| price(seed, site);
        let value =
            |options| new(options).optimise_weighted(price).unwrap().map(|own| own.value().clone());
        let (optimum, eager) = (value(plain()), Options::default().eager());
        let off = [Optimisation::Search, Optimisation::Reduction, Optimisation::LocalSearch];
        for options in off.map(|own| eager.clone().without(own)).into_iter().chain([eager.clone()])
        {
            assert_eq!(value(options), optimum, "seed {seed}: {text}");
        }
        assert_eq!(
            new(eager.clone()).count().unwrap(),
            new(plain()).count().unwrap(),
            "seed {seed}: {text}"
        );

        let Some(optimum) = optimum else { continue };
        let minimises = problem.objective().unwrap().direction() == Direction::Minimise;
        let is_no_better = |a: &BigRational, b: &BigRational| a == b || (a > b) == minimises;
        for steps in [1_000_000, 3_000_000, 8_000_000, 20_000_000] {
            let request = Request::new(Goal::Optimise).weighted(&price).within_steps(steps);
            let outcome = new(eager.clone()).answer(&request);
            if let Some(incumbent) = outcome.incumbent() {
                assert!(is_no_better(incumbent.value(), &optimum), "seed {seed}: {text}");
                assert!(by_definition::holds(&problem, &structure, incumbent.witness().values()));
                incumbents += 1;
            }
            if let Some(bound) = outcome.bound() {
                assert!(is_no_better(&optimum, bound), "seed {seed}: {text}");
                bounds += 1;
            }
        }
    }
    assert!(incumbents > 0 && bounds > 0);
}

fn wide_grid(text: &str) -> Solver {
    solver(text, 1600, &grid(40, 40), Options::default())
}

/// From 16 nodes a side, the domination number of a grid is ⌊(m + 2)(n + 2)/5⌋ − 4.
#[test]
fn a_wide_grid_gets_a_solution_and_a_bound_round_its_domination_number() {
    let optimum = BigRational::from_integer((42 * 42 / 5 - 4).into());
    let outcome = wide_grid(DOMINATING).answer(&Request::new(Goal::Optimise).within_gap(0.15));
    assert_eq!(outcome.stop(), Stop::WithinGap);
    let (incumbent, bound) = (outcome.incumbent().unwrap(), outcome.bound().unwrap());
    assert!(*bound <= optimum && optimum <= *incumbent.value());
    assert!(incumbent.value() * BigRational::new(85.into(), 100.into()) <= *bound);
    let [Value::Set(members)] = incumbent.witness().values() else { panic!("it has one set") };
    let arcs = grid(40, 40).into_iter().flat_map(|(v, w)| [(v, v), (w, w), (v, w), (w, v)]);
    assert_eq!(arcs.filter(|arc| members.contains(&arc.0)).unique_by(|arc| arc.1).count(), 1600);
    assert!(outcome.into_answer().is_err(), "an unproved value is not an answer");
    assert!(wide_grid(DOMINATING).decide().unwrap().is_some());
}

#[test]
fn a_start_is_where_the_search_begins_and_cannot_make_an_answer_wrong() {
    // One set in 2¹⁵⁹⁹ is a proper colouring, and this start is two nodes away from it.
    let text = "free S: set node; forall v, w: node. adj(v, w) -> not (v in S <-> w in S)";
    for parity in [0, 1] {
        let class = (0..1600).filter(|node| (node + node / 40) % 2 == parity).collect_vec();
        let start = [Value::Set(class[2..].to_vec())];
        let outcome = wide_grid(text).answer(&Request::new(Goal::Decide).starting_from(&start));
        let Ok(Answer::Witness(Some(found))) = outcome.into_answer() else {
            panic!("it is bipartite")
        };
        assert_eq!(found.values(), [Value::Set(class)]);
    }
    let (small, start) =
        (solver(DOMINATING, 16, &grid(4, 4), Options::default()), [Value::Set(vec![0, 99])]);
    let outcome = small.answer(&Request::new(Goal::Optimise).starting_from(&start));
    let Ok(Answer::Optimum(Some(found))) = outcome.into_answer() else { panic!("it has one") };
    assert_eq!(*found.value(), BigRational::from_integer(4.into()));
    assert_eq!(
        small.answer(&Request::new(Goal::Count).starting_from(&start)).stop(),
        Stop::Invalid
    );
}

#[test]
fn an_attribute_may_have_the_name_of_a_variable_in_an_expansion() {
    for name in ["e", "v", "w", "x", "y"] {
        let text = format!(
            "given {name}: node -> number; free S: set node;
             components(S) + |S| >= 2 and forall u: node. degree(u, S) >= 1 or {name}(u) > {name}(u)"
        );
        let problem: Problem = text.parse().unwrap();
        let mut structure = structure(&problem, 3, &[(0, 1), (1, 2)]);
        let problem = random::supply(&problem, &mut structure, 0).unwrap();
        problem.expanded(Vocabulary::Graph).unwrap().to_string().parse::<Problem>().unwrap();
        assert_eq!(Solver::new(&problem, structure).unwrap().count().unwrap(), 3_u32.into());
    }
}

/// Loops, parallel arcs, lengths of 0 and below, and nodes where a path may end all weaken the bounds.
#[test]
fn distances_leave_the_solutions_with_fixed_parities_whole() {
    let degrees = [
        "connected(P) and forall v: node. (v in odd -> degree(v, P) = 1) and (v notin odd -> degree(v, P) = 0 or degree(v, P) = 2)",
        "forall v: node. (v in odd -> degree(v, P) = 1 mod 2) and (v notin odd -> degree(v, P) = 0 mod 2)",
        "forall v: node. v in odd or degree(v, P) = 0 or degree(v, P) = 2",
    ];
    let sizes =
        ["|P| <= 9", "|P| = 8", "sum[len](P) <= 12", "1000000*sum[len](P) + |P| <= 7000005"];
    let mut bounded = 0;
    for ((degrees, size), seed) in
        degrees.into_iter().cartesian_product(sizes).cartesian_product(0..8)
    {
        let text = format!(
            "given odd: set node, len: arc -> number; free P: set arc; minimise |P|; {size} and {degrees}"
        );
        let (mut random, problem) =
            (Pcg64Mcg::seed_from_u64(seed), text.parse::<Problem>().unwrap());
        let mut arcs = grid(3, 5);
        arcs.retain(|_| random.random_bool(0.9));
        arcs.extend(
            (0..3)
                .map(|_| random.random_range(0..12))
                .collect_vec()
                .into_iter()
                .map(|v| (v, v + v % 4)),
        );
        let odd = rand::seq::index::sample(&mut random, 15, 2 + seed as usize % 2 * 2).into_iter();
        let lengths = (15..15 + arcs.len() as u32).map(|arc| {
            (arc, BigRational::from_integer(random.random_range(-i64::from(seed == 0)..4).into()))
        });
        let (odd, lengths) =
            (odd.map(|node| node as u32).sorted().collect_vec(), lengths.collect_vec());
        let answers = |options: Options| {
            let solver = Solver::new(&problem, structure(&problem, 15, &arcs))
                .unwrap()
                .with_options(options);
            let solver = solver
                .with_given(&Given::new().set("odd", odd.clone()).attribute("len", lengths.clone()))
                .unwrap();
            let outcome = solver.answer(&Request::new(Goal::Count));
            let is_bounded =
                outcome.statistics().optimisations().contains(&Optimisation::Distances);
            (
                solver.count().unwrap(),
                solver.optimise().unwrap().map(|own| own.value().clone()),
                is_bounded,
            )
        };
        let (found, expected) = (
            answers(Options::default().eager()),
            answers(plain().without(Optimisation::Distances)),
        );
        assert_eq!((found.0, found.1), (expected.0, expected.1), "seed {seed}: {text}");
        bounded += usize::from(found.2);
    }
    assert!(bounded > 40, "{bounded}");
}
