//! Random nested formulas on random small graphs, in every variant and with the optimisations off
//! in turn.
//! `COURCELLE_SEEDS=from..to` runs other cases.

use std::hash::{BuildHasher, Hash};

use itertools::Itertools;
use mso::random::seeds;
use mso::{Direction, Objective, Problem, Structure, Value, Vocabulary, by_definition, random};
use mso_engine::semiring::PrimeField;
use mso_engine::{
    Answer, BigInt, BigRational, Compiled, Goal, Mode, Optimisation, Options, Request, Site,
    Solver, Stop,
};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

use crate::enumeration::Enumeration;
use crate::graphs::structure;

/// A small weight that depends on the site alone, and is sometimes missing.
fn weight(site: &Site<u32>) -> Option<BigRational> {
    fn hash(key: impl Hash) -> u64 {
        rand_pcg::Pcg64Mcg::seed_from_u64(rustc_hash::FxBuildHasher.hash_one(key)).random()
    }
    let hash = match site {
        Site::Member(name, element) => hash((name, element)),
        Site::Label(name, element, label) => hash((name, element, label)),
        Site::Tuple(name, labels) => hash((name, labels)),
        _ => unreachable!(),
    };
    (hash % 5 > 0).then(|| {
        BigRational::new(((hash >> 8) as i64 % 7 - 2).into(), ((hash >> 16) % 3 + 1).into())
    })
}

/// The weight, if any, of each site of a solution, with the name that it belongs to.
fn weights(
    problem: &Problem,
    structure: &Structure,
    solution: &[Value],
) -> Vec<(String, Option<BigRational>)> {
    let mut weights = Vec::new();
    for (binder, value) in problem.free().iter().zip(solution) {
        let name = &**binder.name();
        let sites: Vec<Site<u32>> = match value {
            Value::Element(element) => vec![Site::Member(name, element)],
            Value::Set(members) => {
                members.iter().map(|member| Site::Member(name, member)).collect()
            }
            Value::Labelling(labels) => {
                labels.iter().map(|(element, label)| Site::Label(name, element, *label)).collect()
            }
            _ => unreachable!(),
        };
        weights.extend(sites.iter().map(|site| (name.to_string(), weight(site))));
    }
    for (table, labels) in by_definition::weighed_tuples(problem, structure, solution) {
        weights.push((String::new(), weight(&Site::Tuple(&table, &labels))));
    }
    weights
}

fn weighted_objective(problem: &Problem, structure: &Structure, solution: &[Value]) -> BigRational {
    let objective = problem.objective().unwrap();
    let term = |(name, weight): (String, Option<BigRational>)| {
        if !problem
            .free()
            .iter()
            .any(|binder| **binder.name() == name && binder.kind() == mso::Kind::Set)
        {
            return weight.unwrap_or_default();
        }
        let coefficient: BigRational = objective
            .terms()
            .iter()
            .filter(|term| **term.1.name() == name)
            .map(|term| &term.0)
            .sum();
        coefficient * weight.unwrap_or(BigRational::from(BigInt::from(1)))
    };
    let sizes =
        Objective::new(objective.direction(), objective.terms().into(), BigRational::default());
    let sizes = by_definition::objective_value(&problem.clone().with_objective(sizes), solution);
    let rest =
        by_definition::objective_value_in(problem, structure, solution).unwrap() - sizes.unwrap();
    weights(problem, structure, solution).into_iter().map(term).sum::<BigRational>() + rest
}

fn check_optima(
    solver: &Solver,
    problem: &Problem,
    structure: &Structure,
    solutions: &[Vec<Value>],
) {
    let Some(objective) = problem.objective() else { return };
    let sign = BigRational::from(BigInt::from(if objective.direction() == Direction::Minimise {
        1
    } else {
        -1
    }));
    let plain = |solution: &[Value]| {
        by_definition::objective_value_in(problem, structure, solution).unwrap()
    };
    let weighted = |solution: &[Value]| weighted_objective(problem, structure, solution);
    let cases = [
        (solver.optimise(), &plain as &dyn Fn(&[Value]) -> BigRational),
        (solver.optimise_weighted(|site| weight(&site)), &weighted),
    ];
    for (found, value) in cases {
        let found = found.unwrap();
        let expected =
            solutions.iter().map(|solution| value(solution)).min_by_key(|value| value * &sign);
        assert_eq!(found.as_ref().map(|found| found.value()), expected.as_ref(), "optimum");
        if let Some(found) = found {
            assert!(
                solutions.iter().any(|solution| solution == found.witness().values()),
                "optimal witness"
            );
            assert_eq!(&value(found.witness().values()), found.value(), "value of the witness");
        }
    }
    let mut sets = problem.free().iter().enumerate().filter(|each| each.1.kind() == mso::Kind::Set);
    if let Some((at, set)) = sets.next() {
        let size = |solution: &&Vec<Value>| {
            if let Value::Set(own) = &solution[at] { own.len() } else { 0 }
        };
        let by_size = solutions.iter().into_group_map_by(size);
        let best = |size| {
            by_size.get(&size)?.iter().map(|own| plain(own)).min_by_key(|value| value * &sign)
        };
        let expected = (0..by_size.keys().max().map_or(0, |most| most + 1)).map(best).collect_vec();
        assert_eq!(solver.optimise_by_size(set.name()).unwrap(), expected, "optima by size");
    }
    if let Some(best) = solver.optimise().unwrap() {
        assert_eq!(
            solver.optimise_within(best.value()).unwrap().unwrap().value(),
            best.value(),
            "tight bound"
        );
        assert_eq!(
            solver.optimise_within(&(best.value() - sign / BigInt::from(100))).unwrap(),
            None,
            "unmet bound"
        );
    }
}

fn check_weighted_ranking(
    solver: &Solver,
    problem: &Problem,
    structure: &Structure,
    solutions: &[Vec<Value>],
) {
    let Some(objective) = problem.objective().filter(|_| solutions.len() <= 200) else { return };
    let valued =
        |values: &Vec<Value>| (weighted_objective(problem, structure, values), values.clone());
    let expected = solutions.iter().map(valued).sorted().collect_vec();
    let ranked = solver.ranked_weighted(|site| weight(&site)).unwrap().map(Result::unwrap);
    let ranked =
        ranked.map(|each| (each.value().clone(), each.witness().values().to_vec())).collect_vec();
    let minimises = objective.direction() == Direction::Minimise;
    assert!(ranked.is_sorted_by(|a, b| a.0 == b.0 || (a.0 < b.0) == minimises), "weighted order");
    assert!(ranked.iter().sorted().eq(&expected), "weighted ranking");
    let optima = ranked.iter().filter(|each| each.0 == ranked[0].0).count();
    assert_eq!(
        solver.count_optima_weighted(|site| weight(&site)).unwrap(),
        optima.into(),
        "weighted optima"
    );
}

fn check(
    solver: &Solver,
    problem: &Problem,
    structure: &Structure,
    solutions: &[Vec<Value>],
    sums: &[BigRational; 2],
) {
    assert_eq!(solver.count().unwrap(), solutions.len().into(), "count");
    match solver.decide().unwrap() {
        Some(witness) => {
            assert!(by_definition::holds(problem, structure, witness.values()), "witness")
        }
        None => assert!(solutions.is_empty(), "decision"),
    }
    let mut listed: Vec<Vec<Value>> =
        solver.solutions().unwrap().map(|witness| witness.values().to_vec()).collect();
    listed.sort();
    assert_eq!(listed, solutions, "list");
    check_optima(solver, problem, structure, solutions);
    for (mode, sum) in [Mode::Sum, Mode::Product].into_iter().zip(sums) {
        assert_eq!(
            solver.evaluate_exactly(mode, |site| weight(&site).map(Into::into)).unwrap(),
            sum.clone().into(),
            "{mode:?}"
        );
    }
    let field = PrimeField::new(1_000_003).unwrap();
    let slices = solver
        .slices(3)
        .unwrap()
        .into_iter()
        .map(|slice| solver.clone().with_slice(slice.to_string().parse().unwrap()));
    assert_eq!(
        slices.map(|slice| slice.evaluate(&field, Mode::Product, |_| None).unwrap()).sum::<u64>(),
        solutions.len() as u64,
        "slices"
    );
}

/// Says which case failed.
struct Case(String);

impl Drop for Case {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.0);
        }
    }
}

#[test]
fn random_formulas_agree_with_evaluation_by_definition_on_even_seeds() {
    check_seeds(0);
}

#[test]
fn random_formulas_agree_with_evaluation_by_definition_on_odd_seeds() {
    check_seeds(1);
}

fn check_seeds(parity: u64) {
    for seed in seeds(0..160).filter(|seed| seed % 2 == parity) {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
        let Some((problem, structure, input)) = random_case(seed, seed % 8 >= 4, &mut random)
        else {
            continue;
        };
        let mut solutions = by_definition::solutions(&problem, &structure);
        solutions.sort();
        let weighed: Vec<Vec<BigRational>> = solutions
            .iter()
            .map(|solution| {
                weights(&problem, &structure, solution)
                    .into_iter()
                    .filter_map(|entry| entry.1)
                    .collect()
            })
            .collect();
        let sums = [
            weighed.iter().flatten().sum(),
            weighed.iter().map(|weights| weights.iter().product::<BigRational>()).sum(),
        ];

        let mut order: Vec<u32> = (0..structure.element_count() as u32).collect();
        order.shuffle(&mut random);
        // Each setting meets the tables and states that those before it left.
        let compiled = Compiled::new(&problem, Vocabulary::Graph).unwrap();
        let all_off = Optimisation::ALL.to_vec();
        let in_turn = Optimisation::ALL.iter().cycle().skip(seed as usize / 4 % 97).take(6);
        // Without a race the rewordings always apply, so a switch is also tried with them.
        let with_rivals = in_turn.clone().take(1).map(|&one| vec![Optimisation::Racing, one]);
        let settings = in_turn.map(|&one| vec![one]).chain(with_rivals).chain([
            vec![],
            vec![Optimisation::Racing],
            all_off,
        ]);
        let settings = settings.map(|off| (off, None)).chain([(vec![], Some(order))]).collect_vec();
        // Enumerating is slow, so each seed takes it to one setting.
        let (enumerated, elements) = (
            seed as usize / 4 % settings.len(),
            (0..structure.element_count() as u32).collect_vec(),
        );
        for (at, (off, order)) in settings.into_iter().enumerate() {
            let _case = Case(format!("{input}, without {off:?}, order {order:?}\n{problem}"));
            let options =
                off.iter().fold(Options::default().memory(256 << 20), |options, &optimisation| {
                    options.without(optimisation)
                });
            let options = if random.random() { options.eager() } else { options };
            // These inputs are so small that a walk would otherwise spare most sums their plan.
            let options = if random.random_ratio(2, 3) {
                options.without(Optimisation::Walks)
            } else {
                options
            };
            let mut solver = compiled.solver(structure.clone()).unwrap().with_options(options);
            if let Some(order) = order {
                solver = solver.with_elimination_order(order).unwrap();
            }
            // Nested sums can need too many states even here, and more so with a technique off.
            let count =
                || solver.clone().answer(&Request::new(Goal::Count).within_steps(200_000_000));
            if seed % 8 >= 4 && matches!(count().stop(), Stop::OutOfSteps | Stop::OutOfMemory) {
                continue;
            }
            check(&solver, &problem, &structure, &solutions, &sums);
            if at == enumerated {
                let (problem, structure, elements, solutions) =
                    (&problem, &structure, &elements, &solutions);
                Enumeration { problem, structure, elements, solutions }.check(&solver, "");
                check_weighted_ranking(&solver, problem, structure, solutions);
            }
        }
    }
}

/// A problem, a structure, and the structure in words.
fn random_case(
    seed: u64,
    has_measures: bool,
    random: &mut impl Rng,
) -> Option<(Problem, Structure, String)> {
    let is_rich = seed % 4 >= 2;
    let limits = random::Limits::default()
        .shorthands(is_rich)
        .given(is_rich)
        .directed(is_rich)
        .measures(has_measures);
    let problem = random::problem(Vocabulary::Graph, seed, &limits);
    let nodes = [0, 1, 2, 3, 3, 4, 4, 4, 5, 5, 5][random.random_range(0..11)];
    let mut arcs: Vec<(u32, u32)> = (0..nodes).flat_map(|w| (0..w).map(move |v| (v, w))).collect();
    arcs.shuffle(random);
    arcs.truncate(random.random_range(0..7).min(5));
    for arc in arcs.iter_mut().filter(|_| is_rich) {
        // This makes loops and parallel arcs.
        if random.random_bool(0.5) {
            *arc = (random.random_range(0..nodes), random.random_range(0..nodes));
        }
    }
    let mut structure = structure(&problem, nodes, &arcs);
    let problem = random::supply(&problem, &mut structure, seed)?;
    Some((problem, structure, format!("seed {seed}, {nodes} nodes, arcs {arcs:?}")))
}

/// It takes one setting for each formula, and so is quick enough for very many.
#[test]
fn random_formulas_with_measures_agree_with_evaluation_by_definition() {
    let (mut checked, mut refused) = (0, 0);
    // The last two have a budget that cannot be reached, beside others that bind.
    for seed in seeds(1000..1500).chain([121_134, 138_847]) {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
        let Some((problem, structure, input)) = random_case(seed, true, &mut random) else {
            continue;
        };
        let _case = Case(format!("{input}\n{problem}"));
        let options = Options::default().threads(1).memory(16 << 20);
        let options = if random.random() { options.eager() } else { options };
        let solver =
            Solver::new(&problem, structure.clone()).unwrap().with_options(options.clone());
        let count = solver.answer(&Request::new(Goal::Count).within_steps(100_000_000));
        let decision = solver.answer(&Request::new(Goal::Decide).within_steps(100_000_000));
        let is_costly = |stop| matches!(stop, Stop::OutOfSteps | Stop::OutOfMemory | Stop::TooHard);
        if is_costly(count.stop()) || is_costly(decision.stop()) {
            refused += 1;
            continue;
        }
        let solutions = by_definition::solutions(&problem, &structure);
        assert!(
            matches!(count.into_answer(), Ok(Answer::Count(count)) if count == solutions.len().into())
        );
        let found = solver.decide().unwrap();
        assert_eq!(found.is_some(), !solutions.is_empty(), "decision");
        assert!(
            found.is_none_or(|found| solutions.iter().any(|own| own == found.values())),
            "witness"
        );
        check_optima(
            &solver.with_options(options.memory(2 << 30)),
            &problem,
            &structure,
            &solutions,
        );
        checked += 1;
    }
    println!("{checked} formulas agree, and {refused} were too costly");
    assert!(100 * refused < checked);
}
