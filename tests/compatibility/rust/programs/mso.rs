use mso::build::{self, Element, Handle, Labelling, Set};
use mso::{
    Binder, Definition, Direction, Form, Formula, Kind, Label, Objective, Placement, Problem,
    Quantity, Sort, Step, Symbol, Table, Value, Variable, Vocabulary, Weighing, by_definition,
    limits, random,
};
use mso_engine::BigRational;

use super::{INDEPENDENT, Outcome, pentagon};

#[track_caller]
fn assert_reads_as(built: impl Into<Formula>, text: &str) {
    assert_eq!(&built.into(), text.parse::<Problem>().unwrap().formula(), "{text}");
}

#[test]
fn builders_make_what_the_parser_makes() {
    let [v, w] = ["v", "w"].map(|name| Element::new(name, Sort::Node));
    let [a, b] = ["A", "B"].map(|name| Set::new(name, Sort::Node));
    let (e, c) = (Element::new("e", Sort::Arc), Labelling::new("c", Sort::Node, 3));
    let near = || build::adjacent(&v, &w);
    let definition = build::define("p", &[&v, &a], v.is_in(&a));
    for (built, text) in [
        (!v.is_in(&a) & v.equals(&w) | a.equals(&b), "not v in A and v = w or A = B"),
        (near().implies(a.is_subset(&b)).iff(c.equals(&c)), "adj(v, w) -> A subset B <-> c = c"),
        (
            build::all([near(), build::any([near(), near()])]),
            "adj(v, w) and (adj(v, w) or adj(v, w))",
        ),
        (build::forall(&[&v, &a], near()), "forall v: node, A: set node. adj(v, w)"),
        (build::exists(&[&c], c.of(&v).is(2)), "exists c: node -> 3. c(v) = 2"),
        (c.of(&v).equals(c.of(&w)), "c(v) = c(w)"),
        (build::counting(Quantity::AtLeast(2), &w, near()), "exists>=2 w: node. adj(v, w)"),
        (a.has_size(Quantity::AtMost(2)), "|A| <= 2"),
        (a.has_size(Quantity::Exactly(2)), "|A| = 2"),
        (a.has_size(Quantity::Modulo(1, 3)), "|A| = 1 mod 3"),
        (build::partition([&a, &b]), "partition(A, B)"),
        (build::partition_of(&v, near(), [&a, &b]), "partition[v: node. adj(v, w)](A, B)"),
        (build::incident(&e, &v) & build::coloured("red", &e), "inc(e, v) and col[red](e)"),
        (build::adjacent_by("red", &v, &w), "adj[red](v, w)"),
        (build::subface(&v, Placement::Any, &w), "v <= w"),
        (build::subface(&v, Placement::Once, &w), "v <=! w"),
        (build::subface(&v, Placement::Sequence(vec![2, 0]), &w), "v <=[20] w"),
        (build::subface(&v, Placement::Vertices(vec![0, 2]), &w), "v <={02} w"),
        (build::call(&definition, &[&w, &b]), "p(w, B)"),
        (
            build::connected(&v, &w, Some(v.is_in(&a)), near()),
            "connected[v, w: node | v in A. adj(v, w)]",
        ),
        (build::acyclic(&v, &w, near()), "acyclic[v, w: node. adj(v, w)]"),
        (build::forest(&v, &w, near()), "forest[v, w: node. adj(v, w)]"),
        (build::reachable(&v, &w, near(), &a, &b), "reachable[v, w: node. adj(v, w)](A, B)"),
    ] {
        assert_reads_as(built, text);
    }
}

#[test]
fn each_form_is_built_from_its_parts() {
    let name = Variable::new;
    let node = |name: &str| Binder::new(name, Sort::Node, Kind::Element);
    let yes = || Formula::from(Form::Constant(true));
    let step = || Step::new(node("x"), node("y"), yes());
    let label = || Label::new(name("c"), name("x"));
    let relation = |symbol, names: &[&'static str]| {
        Form::Relation(symbol, names.iter().copied().map(name).collect())
    };
    for (form, text) in [
        (Form::Not(yes()), "not true"),
        (Form::And(vec![yes(), yes()]), "true and true"),
        (Form::Or(vec![yes(), yes()]), "true or true"),
        (Form::Implies(yes(), yes()), "true -> true"),
        (Form::Iff(yes(), yes()), "true <-> true"),
        (Form::Forall(vec![node("x")], yes()), "forall x: node. true"),
        (
            Form::Exists(vec![Binder::new("x", Sort::Simplex, Kind::Set)], yes()),
            "exists x: set simplex. true",
        ),
        (Form::Counting(Quantity::Exactly(1), node("x"), yes()), "exists=1 x: node. true"),
        (Form::Equal(name("x"), name("y")), "x = y"),
        (Form::Member(name("x"), name("X")), "x in X"),
        (Form::Subset(name("X"), name("Y")), "X subset Y"),
        (Form::Partition(vec![name("X")], Some((node("x"), yes()))), "partition[x: node. true](X)"),
        (Form::Size(name("X"), Quantity::AtLeast(1)), "|X| >= 1"),
        (relation(Symbol::Incident, &["e", "x"]), "inc(e, x)"),
        (relation(Symbol::Adjacent(Some("red".into())), &["x", "y"]), "adj[red](x, y)"),
        (relation(Symbol::Colour("red".into()), &["e"]), "col[red](e)"),
        (relation(Symbol::Subface(Placement::Any), &["x", "y"]), "x <= y"),
        (Form::LabelIs(label(), 1), "c(x) = 1"),
        (Form::LabelsEqual(label(), label()), "c(x) = c(x)"),
        (Form::Allowed("t".into(), vec![label()]), "t(c(x))"),
        (Form::Call("p".into(), vec![name("x")]), "p(x)"),
        (Form::Connected(step(), None), "connected[x, y: node. true]"),
        (Form::Acyclic(step()), "acyclic[x, y: node. true]"),
        (Form::Forest(step()), "forest[x, y: node. true]"),
        (Form::Reachable(step(), name("X"), name("Y")), "reachable[x, y: node. true](X, Y)"),
    ] {
        assert_reads_as(form, text);
    }
}

#[test]
fn a_built_problem_prints_parses_and_is_evaluated() -> Outcome {
    let [v, w] = ["v", "w"].map(|name| Element::new(name, Sort::Node));
    let (c, set) = (Labelling::new("c", Sort::Node, 3), Set::new("S", Sort::Node));
    let differ = Table::from_fn("differ", vec![3, 3], |labels| labels[0] != labels[1]);
    let proper = build::adjacent(&v, &w).implies(build::allowed(&differ, [c.of(&v), c.of(&w)]));
    let whole = |integer: i32| BigRational::from_integer(integer.into());
    let problem = Problem::new(Form::Constant(false))
        .with_definition(Definition::new("proper", vec![], build::forall(&[&v, &w], proper)))
        .with_formula(
            Formula::from(Form::Call("proper".into(), vec![])) & set.has_size(Quantity::Exactly(5)),
        )
        .with_table(differ)
        .with_table(Table::full("field", vec![3]))
        .with_free(&c)
        .with_free(set.binder().clone())
        .with_objective(Objective::new(
            Direction::Maximise,
            vec![(whole(2), set.variable())],
            whole(1),
        ))
        .with_weighing(Weighing::new(vec![(&v).into()], build::all([]), "field", vec![c.of(&v)]));
    problem.check(Vocabulary::Graph)?;

    let solutions = by_definition::solutions(&problem, &pentagon());
    assert_eq!(solutions.len(), 30);
    assert_eq!(by_definition::solutions(&problem.to_string().parse()?, &pentagon()), solutions);
    let first = [
        Value::Labelling(vec![(0, 0), (1, 1), (2, 0), (3, 1), (4, 2)]),
        Value::Set(vec![0, 1, 2, 3, 4]),
    ];
    assert_eq!(solutions[0], first);
    assert!(by_definition::holds(&problem, &pentagon(), &first));
    assert_eq!(by_definition::objective_value(&problem, &first), Some(whole(11)));
    assert_eq!(by_definition::weighed_tuples(&problem, &pentagon(), &first).len(), 5);
    assert_eq!(problem.free()[0].kind(), Kind::Labelling(3));
    assert!(problem.table("field").unwrap().is_full() && problem.definition("proper").is_some());
    Ok(())
}

#[test]
fn tables_sorts_and_structures() -> Outcome {
    let table = Table::listed("t", vec![2, 3], [[0, 2], [1, 1]]);
    let tuples = table.listed_tuples().unwrap();
    assert_eq!(tuples.len(), 2);
    assert!(
        tuples.into_iter().all(|labels: &[u32]| table.allows(labels)) && !table.allows(&[0, 0])
    );

    assert_eq!(Vocabulary::Triangulation(2).resolve(Sort::Simplex), Sort::Face(2));
    assert_eq!(Vocabulary::Graph.sorts(), [Sort::Node, Sort::Arc]);
    let problem: Problem = INDEPENDENT.parse()?;
    let relation = &problem.relations(Vocabulary::Graph)[0];
    assert_eq!(pentagon().tuples(relation).map(<[u32]>::len), Some(20));
    assert_eq!((pentagon().element_count(), pentagon().elements(Sort::Arc)), (10, 5..10));

    // This enum and its match are exhaustive.
    let sign = match problem.objective().unwrap().direction() {
        Direction::Minimise => -1,
        Direction::Maximise => 1,
    };
    assert_eq!(sign, 1);
    Ok(())
}

#[test]
fn errors_expansions_and_random_problems() -> Outcome {
    let text = "forall v: node. v in Missing";
    let error = text.parse::<Problem>()?.check(Vocabulary::Graph).unwrap_err();
    assert_eq!(&text[error.span().bytes()], "Missing");
    assert!(error.render(text, "mine.mso").contains(error.message()));

    let forest: Problem = "free S: set node; forest[x, y: node. adj(x, y) and x in S]".parse()?;
    let plain = forest.clone().with_formula(mso::expand(forest.formula(), &|_| Kind::Set).unwrap());
    assert_ne!(plain, forest);
    assert_eq!(
        by_definition::solutions(&plain, &pentagon()),
        by_definition::solutions(&forest, &pentagon())
    );

    let limits = random::Limits::default().depth(2).free_variables(1).set_quantifiers(0);
    let limits = limits.effort(12).colours(&["red"]).cheap_sorts(&[Sort::Node]);
    Ok(random::problem(Vocabulary::Graph, 7, &limits).check(Vocabulary::Graph)?)
}

// Limits may rise.
const _: () = assert!(limits::NESTING >= 200 && limits::EXPANSION >= 10_000_000);
const _: () = assert!(limits::CALLS >= 500_000 && limits::COUNT >= 1_000_000_000);
const _: () = assert!(limits::LABELS >= 65_536 && limits::OBJECTIVE_BITS >= 4096);
const _: () = assert!(limits::DIMENSION >= 35);
