//! Problems as first written and as tuned, on graphs of 200 nodes.

use itertools::Itertools;
use mso_engine::{Error, Options, Question};

use crate::graphs::{grid, solver};

fn data(path: &str) -> String {
    std::fs::read_to_string(format!("{}/../../tests/data/{path}", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

#[test]
fn every_wording_gives_the_reference_value() {
    let problems = data("wordings/cliffs.txt");
    for row in data("cliffs/cliffs.tsv").lines().skip(1) {
        let (name, graph, command, value, _) = row.split('\t').collect_tuple().unwrap();
        let graph = data(&format!("cliffs/{graph}.txt"));
        let names = graph.split_whitespace().unique().collect_vec();
        let number = |name| names.iter().position(|other| *other == name).unwrap() as u32;
        let arcs = graph.split_whitespace().map(number).tuples().collect_vec();
        let (_, rest) = problems.split_once(&format!("== {command} {name}\n")).unwrap();
        for text in rest.split("== ").next().unwrap().split("\n--\n") {
            let solver = solver(text, names.len() as u32, &arcs, Options::default());
            let found = match command {
                "check" => solver.decide().unwrap().is_some().to_string(),
                _ => solver.optimise().unwrap().unwrap().value().to_string(),
            };
            assert_eq!(found, value, "{row}");
        }
    }
}

#[test]
fn a_refusal_and_the_explanation_name_the_costly_clause() {
    let text =
        "free D: set node; |D| >= 1 and forall v: node. exists>=2 w: node. adj(v, w) and w in D";
    let solver = solver(text, 1600, &grid(40, 40), Options::default());
    let Err(Error::TooHard(refusal)) = solver.count() else { panic!("it is hopeless") };
    for message in [refusal, solver.explain(Question::Sum).unwrap().to_string()] {
        assert!(
            message.contains("the costliest clause is `forall v: node. exists>=2 w"),
            "{message}"
        );
    }
}
