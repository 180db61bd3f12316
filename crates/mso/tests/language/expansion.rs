//! Shorthands mean what they expand to.

use std::collections::BTreeSet;

use mso::by_definition::{solutions, weighed_tuples};
use mso::random::{Limits, problem, supply};
use mso::{Form, Vocabulary};

use crate::support::{COLOURS, graph, parse, random_multigraph, subformulas};

fn rich() -> Limits {
    Limits::default().colours(&COLOURS).shorthands(true).given(true).directed(true)
}

#[test]
fn random_problems_keep_their_solutions_when_expanded() {
    for seed in 0..2500 {
        let mut graph = random_multigraph(seed);
        let written = problem(Vocabulary::Graph, seed, &rich().effort(17).measures(seed % 3 == 0));
        written.check(Vocabulary::Graph).unwrap_or_else(|error| panic!("{error} in\n{written}"));
        let Some(short) = supply(&written, &mut graph, seed) else { continue };
        let long = short.expanded(Vocabulary::Graph).unwrap();
        let bodies = long.definitions().iter().map(|each| each.body()).chain([long.formula()]);
        assert!(!bodies.flat_map(subformulas).any(|x| matches!(x.form(), Form::Shorthand(_))));
        // A comparison of measures is read back as it is written, and not in its normal form.
        let printed = parse(&long.to_string());
        assert!(printed == long || seed % 3 == 0, "{long}");
        let announced = written.relations(Vocabulary::Graph);
        assert!(long.relations(Vocabulary::Graph).iter().all(|each| announced.contains(each)));

        let found = solutions(&short, &graph);
        assert!(printed == long || found == solutions(&printed, &graph), "{long}");
        assert_eq!(found, solutions(&long, &graph), "{short}\n{long}\n{graph:?}");
        if let Some(first) = found.first() {
            assert_eq!(weighed_tuples(&short, &graph, first), weighed_tuples(&long, &graph, first));
        }
    }
}

#[test]
fn every_construct_turns_up() {
    let texts: BTreeSet<_> =
        (0..600).map(|seed| problem(Vocabulary::Graph, seed, &rich()).to_string()).collect();
    let pieces = "given |: number|sum[|tail(|head(|to(| degree(|indegree(|outdegree(|connected(|\
        forest(|abs(| % |n - 1";
    for piece in pieces.split('|') {
        assert!(texts.iter().any(|text| text.contains(piece)), "{piece}");
    }
}

#[test]
fn loops_and_parallel_arcs_count() {
    // A loop at node 0, two arcs between 0 and 1, and one from 1 to 2.
    let graph = graph(3, &[(0, 0, 0), (0, 1, 0), (1, 0, 0), (1, 2, 0)]);
    for (text, count) in [
        ("free T: set arc; forest(T)", 6),
        ("free S: set node; forest(S)", 4),
        ("free T: set arc; connected(T)", 15),
        ("free T: set arc, v: node; |T| = 4 and degree(v, T) = 4", 1),
        ("free T: set arc; forall v: node. degree(v, T) = 0 mod 2", 4),
        ("free T: set arc; forall v: node. indegree(v, T) = 1", 2),
    ] {
        let problem = parse(text);
        for form in [problem.expanded(Vocabulary::Graph).unwrap(), problem] {
            assert_eq!(solutions(&form, &graph).len(), count, "{form}");
        }
    }
}

#[test]
fn arithmetic_is_that_of_the_integers() {
    let node = graph(1, &[]);
    type Holds = fn(i32, i32) -> bool;
    let cases: [(&str, Holds); 6] = [
        ("a(x) - b(x) - 1 >= 0", |a, b| a > b),
        ("1 + a(x) * 2 = b(x)", |a, b| 1 + a * 2 == b),
        ("(a(x) - b(x)) % 3 = 2", |a, b| (a - b).rem_euclid(3) == 2),
        ("a(x) + b(x) != -1 mod 4", |a, b| (a + b) % 4 != 3),
        ("abs(a(x) - b(x)) > 1", |a, b| (a - b).abs() > 1),
        ("-a(x) * -b(x) < a(x) - (b(x) - 3)", |a, b| a * b < a - b + 3),
    ];
    for (text, holds) in cases {
        let problem = parse(&format!("free a, b: node -> 5; forall x: node. {text}"));
        let expected = (0..25).filter(|pair| holds(pair / 5, pair % 5)).count();
        let expanded = problem.expanded(Vocabulary::Graph).unwrap();
        assert_eq!(solutions(&expanded, &node).len(), expected, "{text}");
    }
}
