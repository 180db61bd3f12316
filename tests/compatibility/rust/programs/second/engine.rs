//! `mso` and `mso-engine`.

use std::collections::BTreeSet;

use mso::{Binder, Kind, Problem, Quantity, Sort, Value, Vocabulary, build, by_definition, random};
use mso_engine::semiring::{LongFloats, PrimeField, Semiring};
use mso_engine::{BigRational, Compiled, Complex, Given, Site, Solver};

use crate::programs::{INDEPENDENT, Outcome, pentagon};

fn whole(number: i32) -> BigRational {
    BigRational::from_integer(number.into())
}

fn independent_sets() -> Solver {
    let problem: Problem = INDEPENDENT.parse().unwrap();
    let compiled = Compiled::new(&problem, Vocabulary::Graph).unwrap();
    assert_eq!((compiled.problem(), compiled.relations().len()), (&problem, 1));
    compiled.solver(pentagon()).unwrap()
}

/// The node 0 weighs 3, and the others have no weight.
fn weight(site: Site<u32>) -> Option<BigRational> {
    matches!(site, Site::Member("I", 0)).then(|| whole(3))
}

#[test]
fn optima_are_counted_and_ranked() -> Outcome {
    let solver = independent_sets();
    assert_eq!(solver.count_optima()?.to_string(), "5");
    assert_eq!(solver.count_optima_weighted(weight)?.to_string(), "2");
    let values = |ranked: mso_engine::Ranked<u32>| -> String {
        ranked.map(|next| next.unwrap().value().to_string()).collect()
    };
    assert_eq!(values(solver.ranked()?), "22222111110");
    assert_eq!(values(solver.ranked_weighted(weight)?), "44322211110");
    Ok(())
}

#[test]
fn samples_reach_every_solution_that_they_may() -> Outcome {
    let solver = independent_sets();
    let distinct = |samples: mso_engine::Samples<u32>| BTreeSet::from_iter(samples.take(500)).len();
    assert_eq!(distinct(solver.samples(1)?), 11);
    assert_eq!(distinct(solver.samples_weighted(1, |site| weight(site).map(|_| whole(0)))?), 8);
    assert_eq!(distinct(solver.optimal_samples(1)?), 5);
    assert_eq!(distinct(solver.optimal_samples_weighted(1, weight)?), 2);
    assert!(solver.samples(7)?.take(20).eq(solver.samples(7)?.take(20)));
    Ok(())
}

#[test]
fn marginals_and_probabilities() -> Outcome {
    let (solver, first) = (independent_sets(), Site::Member("I", &0));
    let counts = solver.marginals()?.map(|count| count.to_string());
    assert_eq!((&**counts.total(), &**counts.variables()[0].name()), ("11", "I"));
    assert!(counts.iter().map(|(_, count)| count).eq(["3"; 5]));
    let weighted = solver.marginals_weighted(|site| weight(site).map(Complex::from))?;
    assert_eq!((&weighted.total().re, &weighted.get(&first).unwrap().re), (&whole(17), &whole(9)));
    for (found, total, share) in
        [(solver.probabilities()?, 11.0, 3.0), (solver.probabilities_weighted(weight)?, 17.0, 9.0)]
    {
        assert!((found.total().to_f64() - total).abs() < 1e-9);
        assert!((found.get(&first).unwrap() - share / total).abs() < 1e-9);
    }
    Ok(())
}

#[test]
fn sums_on_threads_and_in_long_floats() -> Outcome {
    let (solver, field) = (independent_sets(), PrimeField::new(7).unwrap());
    assert_eq!(solver.par_sum_of_products(&field, |_| Some(2))?, 31 % 7);

    let floats = LongFloats::with_bits(200);
    let third = floats.inverse(&floats.nearest(&whole(3))).unwrap();
    let mut sum = floats.nearest(&whole(1));
    floats.add(&mut sum, &third.negated());
    assert!(floats.bits() >= 200 && sum.radius().to_f64() < 1e-50);
    assert!((sum.rounded().to_f64() - 2.0 / 3.0).abs() < 1e-15);
    Ok(())
}

#[test]
fn given_values_reach_the_solver_and_the_definition() -> Outcome {
    let problem: Problem = "given s: node, B: set node, c: node -> 2, k: number; free S: set node;
        minimise sum[cost](S); s in S and B subset S and |S| >= k and forall v in S. c(v) = 1"
        .parse()?;
    assert_eq!((problem.given().len(), &**problem.numbers()[0].name()), (3, "k"));
    let objective = problem.objective().unwrap();
    let total = &objective.totals()[0].1;
    assert!(objective.attributes().eq(total.attribute()) && total.label().is_none());
    assert_eq!(&**total.variable().name(), "S");

    let problem = problem.with_numbers([("k", 3)])?;
    let labels = || (0..5).map(|node| (node, u32::from(node != 2)));
    let given = Given::new().element("s", 0).set("B", [1]).labelling("c", labels());
    let given = given.attribute("cost", (0..5).map(|node| (node, 0.5 * f64::from(node))));
    let solver = Solver::new(&problem, pentagon())?.with_given(&given)?;
    let best = solver.optimise()?.unwrap();
    assert_eq!((best.value(), solver.count()?.to_string()), (&whole(2), "3".into()));

    let mut structure = pentagon();
    let values = [Value::Element(0), Value::Set(vec![1]), Value::Labelling(labels().collect())];
    for (binder, value) in problem.given().iter().zip(values) {
        structure.insert_given(binder, &value)?;
        assert_eq!(structure.given(binder), Some(value));
    }
    structure.insert_attribute("cost", (0..10).map(whole).collect())?;
    assert_eq!(structure.attribute("cost").unwrap()[4], whole(4));
    assert_eq!(by_definition::solutions(&problem, &structure).len(), 3);
    let value = by_definition::objective_value_in(&problem, &structure, best.witness().values());
    assert_eq!(value, Some(whole(4)));
    Ok(())
}

#[test]
fn built_problems_equal_their_text() -> Outcome {
    let [u, v] = ["u", "v"].map(|name| build::Element::new(name, Sort::Node));
    let (e, arcs) = (build::Element::new("e", Sort::Arc), build::Set::new("T", Sort::Arc));
    let formula = build::all([
        build::tail(&e, &u),
        build::head(&e, &v),
        build::to(&u, &v),
        u.has_degree(&arcs, Quantity::AtMost(2)),
        arcs.is_connected(),
        arcs.is_forest(),
    ]);
    let text = "tail(e, u) and head(e, v) and to(u, v) and degree(u, T) <= 2 and connected(T) \
                and forest(T)";
    assert_eq!(&formula, text.parse::<Problem>()?.formula());

    let marked = Binder::new("B", Sort::Facet, Kind::Set);
    let built = "true".parse::<Problem>()?.with_dimension(2).with_given(marked);
    assert_eq!(built, "dimension 2; given B: set facet; true".parse()?);
    assert_eq!(built.dimension(), Some(2));
    Ok(())
}

#[test]
fn expansions_and_random_problems() -> Outcome {
    let problem: Problem = "free S: set node; connected(S)".parse()?;
    let expanded = problem.expanded(Vocabulary::Graph)?;
    assert_eq!(by_definition::solutions(&expanded, &pentagon()).len(), 22);

    let vocabulary = Vocabulary::Triangulation(3);
    let written_out = "free v: vertex; ideal(v)".parse::<Problem>()?.in_subfaces(vocabulary)?;
    assert!(written_out.relations(vocabulary).iter().all(|x| *x.symbol() != mso::Symbol::Ideal));

    let limits = random::Limits::default().shorthands(true).given(true).directed(true);
    let problem = random::problem(Vocabulary::Graph, 7, &limits);
    Ok(random::supply(&problem, &mut pentagon(), 7).unwrap().check(Vocabulary::Graph)?)
}
