//! Supplied decompositions, weights, and what is refused.

use graph_mso::petgraph::graph::UnGraph;
use graph_mso::semiring::Ring;
use graph_mso::treewidth::{self, TreeDecomposition};
use graph_mso::{Element, Error, Mode, Question, Site};

use crate::{Graph, formula};

fn refusal(arcs: &[(u32, u32)], decomposition: Option<&TreeDecomposition>) -> String {
    let graph = UnGraph::<(), ()>::from_edges(arcs);
    match graph_mso::solver(&graph, &formula("vertex-cover"), decomposition) {
        Err(Error::Input(message)) => message,
        _ => panic!("{arcs:?} was not refused"),
    }
}

#[test]
fn a_decomposition_of_another_graph_is_refused() {
    let path = TreeDecomposition::new([[0, 1], [1, 2]], [(0, 1)]);
    assert!(refusal(&[(0, 1), (1, 2), (2, 0)], Some(&path)).ends_with("between nodes 0 and 2"));
    assert!(refusal(&[(0, 1)], Some(&path)).contains("node 2, which is not in the graph"));
}

#[test]
fn a_formula_about_triangulations_is_refused() {
    let problem = "exists f: edge. true".parse().unwrap();
    let refused = graph_mso::solver(&UnGraph::<(), ()>::default(), &problem, None);
    assert!(matches!(refused, Err(Error::Formula(_))));
}

#[test]
fn a_supplied_decomposition_is_followed() {
    let grid = Graph::shuffled_grid(2, 5);
    let arcs = grid.arcs.iter().map(|&(v, w)| (v as u32, w as u32));
    let narrow = TreeDecomposition::exact(&treewidth::Graph::from_arcs(grid.nodes, arcs)).unwrap();
    let one_bag = TreeDecomposition::new(Some(0..10), []);
    let [narrow, wide] = [narrow, one_bag].map(|decomposition| {
        let solver =
            |name| graph_mso::solver(&grid.petgraph(), &formula(name), Some(&decomposition));
        // A Fibonacci number.
        assert_eq!(solver("perfect-matching").unwrap().count().unwrap(), 8u8.into());
        solver("independent-set").unwrap().explain(Question::Sum).unwrap().width()
    });
    assert!(narrow < wide, "widths {narrow} and {wide}");
}

#[test]
fn weights_reach_the_right_arcs() {
    let square = UnGraph::<(), i64>::from_edges([(0, 1, 2), (1, 2, 3), (2, 3, 5), (3, 0, 7)]);
    let solver = graph_mso::solver(&square, &formula("perfect-matching"), None).unwrap();
    let weight = |site: Site<Element>| match site {
        Site::Member("M", &Element::Arc(arc)) => Some(square[arc]),
        _ => None,
    };
    assert_eq!(solver.evaluate(&Ring::default(), Mode::Product, weight).unwrap(), 2 * 5 + 3 * 7);
    assert_eq!(solver.evaluate(&Ring::default(), Mode::Sum, weight).unwrap(), 2 + 5 + 3 + 7);
}
