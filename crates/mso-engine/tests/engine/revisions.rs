//! One compiled formula on inputs where its queries are sparse, empty or dense, in any order.

use itertools::Itertools;
use mso::{Problem, Vocabulary, by_definition};
use mso_engine::{Compiled, Question};

use crate::graphs::{grid, structure};

const DEFINITIONS: &str = "
    def near(x, y: node) = exists z: node. adj(x, z) and adj(z, y);
    def far(x, y: node) = exists z: node. near(y, z) and adj(z, x) and not near(x, y);
    def busy(x: node) = exists>=9 y: node. near(y, x);
    def in_triangle(x: node) = exists y: node. near(x, y) and adj(x, y);
    def has_triangle = exists x: node. in_triangle(x);
    free a, b: node;";

/// They use a dense definition with its arguments exchanged, repeated and under its own kind.
const FORMULAS: &[&str] = &[
    "near(a, b) and not near(b, b) or far(b, a)",
    "busy(a) and not busy(b) <-> near(b, a)",
    "exists z: node. near(a, z) and near(z, b) and z != a and z != b and not adj(z, b)",
    "(has_triangle -> in_triangle(a) and far(a, b)) and (not has_triangle -> adj(a, b))",
    "adj(a, b) and exists=1 mod 2 z: node. near(z, a) and not in_triangle(z)",
];

#[test]
fn revised_programs_agree_with_evaluation_by_definition() {
    let spokes = || (1..18).map(|leaf| (0, leaf));
    let broom = spokes().chain([(17, 18), (18, 19)]).collect_vec();
    let fan = spokes().chain((2..12).map(|node| (node - 1, node))).chain([(5, 19)]).collect_vec();
    let inputs = [(20, grid(1, 20)), (20, broom), (3, vec![]), (20, fan), (12, grid(3, 4))];
    for formula in FORMULAS {
        let problem: Problem = format!("{DEFINITIONS} {formula}").parse().unwrap();
        let compiled = Compiled::new(&problem, Vocabulary::Graph).unwrap();
        let mut programs = Vec::new();
        for (nodes, arcs) in &inputs {
            let structure = structure(&problem, *nodes, arcs);
            let expected = by_definition::solutions(&problem, &structure).into_iter().sorted();
            let solver = compiled.solver(structure).unwrap();
            let found = solver.solutions().unwrap().map(|each| each.values().to_vec()).sorted();
            assert_eq!(found.collect_vec(), expected.collect_vec(), "{formula} on {arcs:?}");
            let stages = solver.stages(Question::Sum).unwrap();
            programs.push(stages.split("# database").next().unwrap().to_owned());
        }
        assert_ne!(programs[0], programs[1], "a hub does not revise {formula}");
    }
}
