//! Every shorthand has the solutions of its plain expansion.

use mso::by_definition::solutions;
use mso::random::{Limits, problem};
use mso::{Form, Problem, Value, Vocabulary, expand};

use crate::support::{COLOURS, parse, random_graph, random_structure, subformulas};

fn expanded(problem: &Problem) -> Option<Problem> {
    let kind_of = |variable: &mso::Variable| {
        problem.free().iter().find(|free| free.name() == variable.name()).unwrap().kind()
    };
    let plain = expand(problem.formula(), &kind_of)?;
    Some(problem.clone().with_formula(plain))
}

/// Arbitrary relations make steps directed and give them loops.
fn assert_equivalent(
    short: &Problem,
    plain: &Problem,
    vocabulary: Vocabulary,
    seeds: std::ops::Range<u64>,
) {
    for seed in seeds {
        let mut structures = vec![random_structure(short, vocabulary, seed)];
        if vocabulary == Vocabulary::Graph {
            structures.push(random_graph(seed as u32 % 5, seed));
        }
        for structure in &structures {
            let same = solutions(short, structure) == solutions(plain, structure);
            assert!(same, "{short}\n\n{plain}\n\n{structure:?}");
        }
    }
}

#[test]
fn random_built_ins_match_their_expansions() {
    let limits = Limits::default().depth(2).set_quantifiers(0).colours(&COLOURS);
    let mut tried = 0;
    for seed in 0..1500 {
        let vocabulary = [Vocabulary::Graph, Vocabulary::Triangulation(2)][seed as usize % 2];
        let whole = problem(vocabulary, seed, &limits);
        for part in subformulas(whole.formula()) {
            let short = whole.clone().with_formula(part.clone());
            if short.check(vocabulary).is_ok()
                && let Some(plain) = expanded(&short)
            {
                assert_equivalent(&short, &plain, vocabulary, seed..seed + 1);
                tried += 1;
            }
        }
    }
    assert!(tried > 300, "{tried}");
}

#[test]
fn expansions_capture_nothing() {
    for source in [
        "free y: node; connected[x, y: node | x != y. adj(x, y)]",
        "free y, u: node; connected[x, y: node | x != y. adj(x, y) and y != u]",
        "free R: set node; connected[u, R1: node | u in R. adj(u, R1)]",
        "free R: set node; connected[x, y: node. adj(x, y) and x in R]",
        "free R: set node, u: node; forest[x, y: node. adj(x, y) and x in R or x = u and y notin R]",
        "free X: set node; forest[u, R: node. adj(u, R) and u in X]",
        "free R: set node; acyclic[x, y: node. adj(x, y) and y in R]",
        "free x, y: node; reachable[x, y: node. adj(x, y)](y, x)",
        "free R: set node, x: node; reachable[x, y: node. adj(x, y)](R, x)",
        "free R: set node, x: node; reachable[x, y: node. adj(x, y)](x, R)",
        "free R, y: set node; reachable[x, y: node. adj(x, y)](y, R)",
    ] {
        let short = parse(source);
        let plain = expanded(&short).unwrap();
        let built_in = |part: &&mso::Formula| expand(part, &|_| mso::Kind::Set).is_some();
        assert!(!subformulas(plain.formula()).iter().any(built_in), "{plain}");
        assert_equivalent(&short, &plain, Vocabulary::Graph, 0..60);
    }
    assert_eq!(expanded(&Problem::new(Form::Constant(true))), None);
}

fn assert_same(free: &str, short: &str, plain: &str) {
    let [short, plain] = [short, plain].map(|formula| parse(&format!("free {free}; {formula}")));
    assert_equivalent(&short, &plain, Vocabulary::Graph, 0..10);
}

/// "At least `bound` members of X", with distinct witnesses.
fn at_least(bound: usize) -> String {
    (0..bound).rev().fold("true".into(), |rest, i| {
        let distinct: String = (0..i).map(|j| format!("x{i} != x{j} and ")).collect();
        format!("(exists x{i}: node. x{i} in X and {distinct}{rest})")
    })
}

#[test]
fn sizes_and_counting_quantifiers_match_distinct_witnesses() {
    let exactly = |n| format!("{} and not {}", at_least(n), at_least(n + 1));
    let mut cases = Vec::new();
    for n in 0..4 {
        cases.push((format!(">= {n}"), at_least(n)));
        cases.push((format!("> {n}"), at_least(n + 1)));
        cases.push((format!("<= {n}"), format!("not {}", at_least(n + 1))));
        cases.push((format!("< {n}"), format!("not {}", at_least(n))));
        cases.push((format!("= {n}"), exactly(n)));
        cases.push((format!("!= {n}"), format!("not ({})", exactly(n))));
        for modulus in n + 1..5 {
            let sizes: Vec<_> = (n..5).step_by(modulus).map(exactly).collect();
            cases.push((format!("= {n} mod {modulus}"), sizes.join(" or ")));
        }
    }
    for (comparison, plain) in cases {
        assert_same("X: set node", &format!("|X| {comparison}"), &plain);
        assert_same("X: set node", &format!("exists {comparison} x: node. x in X"), &plain);
    }
}

#[test]
fn set_atoms_match_their_elementwise_meaning() {
    let sets = "A, B, C: set node";
    let domain = "(exists y: node. adj(x, y) and y in C)";
    assert_same(sets, "A subset B", "forall x: node. x in A -> x in B");
    assert_same(sets, "A = B", "forall x: node. x in A <-> x in B");
    assert_same(sets, "partition(A, A, B)", "forall x: node. x notin A and x in B");
    assert_same(
        sets,
        "partition(A, B, C)",
        "forall x: node. (x in A or x in B or x in C)
            and not (x in A and x in B or x in A and x in C or x in B and x in C)",
    );
    assert_same(
        sets,
        &format!("partition[x: node. {domain}](A, B)"),
        &format!("forall x: node. ({domain} <-> x in A or x in B) and not (x in A and x in B)"),
    );
}

#[test]
fn labellings_and_tables_match_partitions() {
    let table = "table t(3, 2) = {(0, 1), (2, 0), (2, 1)};";
    let pairs = |body: &str| format!("forall x, y: node. adj(x, y) -> {body}");
    let allowed = "x in C0 and y in K1 or x in C2 and y in K0 or x in C2 and y in K1";
    let bound = |body: String| format!("exists K0, K1: set node. partition(K0, K1) and {body}");
    let cases = [
        ("forall x: node. c(x) != 1".into(), "forall x: node. x notin C1".into()),
        (format!("exists k: node -> 2. {}", pairs("t(c(x), k(y))")), bound(pairs(allowed))),
        (
            format!("exists k: node -> 2. {}", pairs("c(x) = k(y)")),
            bound(pairs("x in C0 and y in K0 or x in C1 and y in K1")),
        ),
        (
            format!("forall k: node -> 3. k = c -> {}", pairs("k(x) != 2")),
            format!(
                "forall K0, K1, K2: set node. K0 = C0 and K1 = C1 and K2 = C2 -> {}",
                pairs("x notin K2")
            ),
        ),
    ];
    for (short, plain) in cases {
        let short = parse(&format!("{table} free c: node -> 3; {short}"));
        let plain = parse(&format!("free C0, C1, C2: set node; partition(C0, C1, C2) and {plain}"));
        for seed in 0..20 {
            let structure = random_structure(&short, Vocabulary::Graph, seed);
            let as_sets = |solution: Vec<Value>| {
                let Value::Labelling(labels) = &solution[0] else { panic!("{solution:?}") };
                let part =
                    |i| labels.iter().filter(|pair| pair.1 == i).map(|pair| pair.0).collect();
                (0..3).map(|i| Value::Set(part(i))).collect::<Vec<_>>()
            };
            let mut found: Vec<_> =
                solutions(&short, &structure).into_iter().map(as_sets).collect();
            found.sort();
            assert_eq!(found, solutions(&plain, &structure), "{short}");
        }
    }
}
