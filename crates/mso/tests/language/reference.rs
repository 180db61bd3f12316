//! The examples in the reference of the language.

use mso::by_definition::solutions;
use mso::{Problem, Vocabulary};

use crate::support::{parse, random_graph, random_multigraph};

fn examples() -> Vec<Problem> {
    let page = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/language.md");
    let page = std::fs::read_to_string(page).unwrap();
    page.split("```mso").skip(1).map(|rest| parse(rest.split("```").next().unwrap())).collect()
}

#[test]
fn every_example_passes_its_check() {
    let examples = examples();
    assert!(examples.len() >= 10);
    for example in examples {
        let outcomes = [Vocabulary::Graph, Vocabulary::Triangulation(3), Vocabulary::Link]
            .map(|v| example.check(v));
        assert!(outcomes.iter().any(Result::is_ok), "{example}\n{outcomes:?}");
    }
}

#[test]
fn every_stated_expansion_is_valid() {
    let mut examples = examples();
    examples.retain(|example| example.definition("plain").is_some());
    assert!(examples.len() >= 4);
    for example in examples {
        let denial = example.clone().with_formula(!example.formula().clone());
        for seed in 0..25 {
            for graph in [random_graph(seed as u32 % 5, seed), random_multigraph(seed)] {
                assert!(solutions(&denial, &graph).is_empty(), "{example}");
            }
        }
    }
}
