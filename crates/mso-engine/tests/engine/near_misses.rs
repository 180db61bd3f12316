//! The rewordings against evaluation by definition. Random formulas seldom come near their classes,
//! so textbook wordings with a word or two changed are tried too. Those lie on both sides of the edge.
//! `COURCELLE_SEEDS=from..to` runs other cases.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use itertools::Itertools;
use mso::random::seeds;
use mso::{Problem, Vocabulary, by_definition};
use mso_engine::{Error, Optimisation, Options, Solver};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::graphs::{grid, solver, structure};

/// A word may become any other of its class.
const CLASSES: &[&[&str]] = &[
    &["in", "notin"],
    &["and", "or", "->", "<->", "and not", "and true or"],
    &["not", ""],
    &["exists", "forall"],
    &["=", "!=", "subset", ">=", "<="],
    &["0", "1", "2", "3"],
    &["adj", "to", "not adj"],
    &["inc", "tail", "head"],
    &["u", "v", "w", "x", "y", "a", "b", "c", "s", "t", "m", "d"],
    &["e", "f", "g"],
    &["A", "B", "C", "D", "F", "I", "J", "M", "N", "P", "R", "S", "T", "X"],
];

fn wordings() -> Vec<String> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/data/wordings");
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).sorted();
    let text = files.map(|path| std::fs::read_to_string(path).unwrap()).join("");
    let problems = text.split("== ").skip(1).map(|problem| problem.split_once('\n').unwrap().1);
    problems.flat_map(|problem| problem.split("\n--\n")).map(String::from).collect()
}

fn changed(text: &str, random: &mut Pcg64Mcg) -> String {
    let kind = |c: char| (c.is_alphanumeric() || c == '_', "<>=!-".contains(c));
    let chunks = text.chars().chunk_by(|&c| kind(c));
    let mut words = chunks.into_iter().map(|(_, word)| word.collect::<String>()).collect_vec();
    let class = |word: &str| CLASSES.iter().find(|class| class.contains(&word));
    let places = words.iter().positions(|word| class(word).is_some()).collect_vec();
    let at = *places.choose(random).unwrap();
    words[at] = class(&words[at]).unwrap().choose(random).unwrap().to_string();
    words.concat()
}

#[test]
fn random_formulas_agree_with_evaluation_by_definition_reworded_or_not() {
    for seed in seeds(1_000_000..1_001_000) {
        let problem = mso::random::problem(
            Vocabulary::Graph,
            seed,
            &mso::random::Limits::default().shorthands(seed % 2 == 0),
        );
        check(&problem, seed, &mut Pcg64Mcg::seed_from_u64(seed));
    }
}

#[test]
fn changed_wordings_agree_with_evaluation_by_definition() {
    let wordings = wordings();
    for seed in seeds(0..1000) {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let parsed = |text: &str| {
            text.parse::<Problem>()
                .ok()
                .filter(|problem| problem.expanded(Vocabulary::Graph).is_ok())
        };
        let mut text = wordings[seed as usize % wordings.len()].clone();
        for _ in 0..random.random_range(0..3) {
            text = std::iter::repeat_with(|| changed(&text, &mut random))
                .find(|text| parsed(text).is_some())
                .unwrap();
        }
        check(&parsed(&text).unwrap_or_else(|| panic!("{text}")), seed, &mut random);
    }
}

/// Counts that depend on an element's own sets, beside a partition whose steps depend on both. The
/// general random formulas seldom have that.
fn counts_beside_paths(random: &mut Pcg64Mcg) -> String {
    let mut pick = |texts: &[&'static str]| *texts.choose(random).unwrap();
    let mut condition = |of: &str| {
        let (comparison, bound) = (pick(&["=", "=", "<=", ">="]), pick(&["0", "1", "2"]));
        match pick(&["degree", "degree", "neighbours", "in", "notin", "true"]) {
            "degree" => format!("degree({of}, F) {comparison} {bound}"),
            "neighbours" => format!("(exists{comparison}{bound} u in S. adj({of}, u))"),
            "true" => "true".into(),
            membership => format!("{of} {membership} S"),
        }
    };
    let [a, b, c, d, member, end] = [(); 6].map(|()| condition("v"));
    let step = pick(&["adj(v, w)", "(exists e in F. inc(e, v) and inc(e, w))"]);
    let paths = match pick(&["among", "among", "from", "forest", "sets"]) {
        "among" => format!("connected[v, w: node | {member}. {step}]"),
        "from" => format!("connected[v, w: node | {member}. {step} and {end}]"),
        "forest" => format!("forest[v, w: node. {step} and {end}]"),
        _ => pick(&["connected(F)", "connected(S) and forest(F)", "connected(F) and forest(F)"])
            .into(),
    };
    let objective = pick(&["minimise |S| - |F|", "maximise |S| - |F|", "maximise |S| + 2*|F|"]);
    format!(
        "free S: set node; free F: set arc; {objective};
         {paths} and forall v: node. ({a} -> {b}) and ({c} or {d})"
    )
}

#[test]
fn counts_beside_paths_agree_with_evaluation_by_definition_and_on_strips_with_plain_states() {
    let (seeds, mut compared) = (seeds(0..200), 0);
    for seed in seeds.clone() {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let text = counts_beside_paths(&mut random);
        check(&text.parse().unwrap(), seed, &mut random);
        let mut arcs = grid(3, 4);
        arcs.retain(|_| random.random_bool(0.85));
        let answers = settings().map(|options| {
            // Some settings make these far too slow, which is what the others are for.
            let polls = AtomicU32::new(0);
            let options = options.threads(1).cancel_when(move || polls.fetch_add(1, Relaxed) > 400);
            let solver = solver(&text, 12, &arcs, options);
            let answer = solver
                .optimise()
                .and_then(|best| Ok((solver.count()?, best.map(|best| best.value().clone()))));
            match answer {
                Err(Error::Cancelled | Error::Memory(_) | Error::TooHard(_)) => None,
                answer => Some(answer.expect(&text)),
            }
        });
        compared += answers.iter().flatten().count();
        assert!(
            answers.iter().flatten().all_equal(),
            "seed {seed}, arcs {arcs:?}, {answers:?}\n{text}"
        );
    }
    assert!(compared > 2 * seeds.count(), "too many runs were cut off");
}

/// As the engine chooses, with every rewording and bound forced, and with none.
fn settings() -> [Options; 3] {
    use Optimisation::*;
    let rules = [
        FixedPoints,
        Minimality,
        Chains,
        DefinedSets,
        Members,
        Antichains,
        UnitedCounters,
        EarlyForgetting,
        SizeBounds,
    ];
    [
        Options::default(),
        Options::default().without(Racing).eager(),
        rules.into_iter().fold(Options::default(), Options::without),
    ]
}

fn check(problem: &Problem, seed: u64, random: &mut Pcg64Mcg) {
    let text = problem.to_string();
    // Evaluation by definition tries every value of every set.
    let nodes = random.random_range(2..=if text.matches("set").count() > 3 { 4 } else { 5 });
    let pairs = (0..nodes).tuple_combinations().collect_vec();
    let count = random.random_range(0..=nodes as usize);
    let mut arcs = pairs.choose_multiple(random, count).copied().collect_vec();
    if let Some(arc) = arcs.last_mut().filter(|_| seed.is_multiple_of(3)) {
        *arc = (random.random_range(0..nodes), random.random_range(0..nodes));
    }
    let structure = structure(problem, nodes, &arcs);
    let solutions = by_definition::solutions(problem, &structure);
    for options in settings() {
        let context = format!("seed {seed}, {nodes} nodes, arcs {arcs:?}\n{text}");
        let solver = Solver::new(problem, structure.clone()).unwrap().with_options(options);
        assert_eq!(solver.count().expect(&context), solutions.len().into(), "{context}");
        let witness = solver.decide().expect(&context).map(|witness| witness.values().to_vec());
        assert!(
            witness.map_or(solutions.is_empty(), |found| solutions.contains(&found)),
            "{context}"
        );
        if problem.objective().is_some() {
            let value = |solution: &Vec<_>| {
                by_definition::objective_value_in(problem, &structure, solution).unwrap()
            };
            let values = solutions.iter().map(value);
            let best = if text.contains("minimise") { values.min() } else { values.max() };
            assert_eq!(
                solver.optimise().unwrap().map(|found| found.value().clone()),
                best,
                "{context}"
            );
        }
    }
}
