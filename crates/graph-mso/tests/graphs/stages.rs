//! What each stage of the engine makes of a few formulas.

use graph_mso::Question;

use crate::{Graph, formula};

fn stages(problem: &graph_mso::Problem, graph: &Graph) -> String {
    let solver = graph_mso::solver(&graph.petgraph(), problem, None).unwrap();
    let (stages, count) = (solver.stages(Question::Sum).unwrap(), solver.count().unwrap());
    format!("{stages}\n# count\n{count}")
}

#[test]
fn gallery_formulas_on_a_triangle_with_a_tail() {
    let graph = Graph { nodes: 4, arcs: vec![(0, 1), (0, 2), (1, 2), (2, 3)] };
    for name in ["open-packing", "three-colouring", "spanning-trees", "connected-dominating-set"] {
        insta::assert_snapshot!(name, stages(&formula(name), &graph));
    }
}

/// The documentation of each stage follows this one.
#[test]
fn the_running_example() {
    let text = "free D: set node; forall v: node.
        (exists w: node. adj(v, w)) -> v in D or exists w: node. adj(v, w) and w in D";
    let graph = Graph { nodes: 4, arcs: vec![(0, 1), (1, 2)] };
    insta::assert_snapshot!(stages(&text.parse().unwrap(), &graph));
}
