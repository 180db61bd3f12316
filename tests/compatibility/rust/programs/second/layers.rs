//! `graph-mso`, `coloured`, `tri-mso`, `treewidth` and `courcelle-draw`.

use coloured::ColouredGraph;
use courcelle_draw::{Arc, Diagram, Node};
use graph_mso::petgraph::graph::{DiGraph, UnGraph};
use graph_mso::{Given, Problem};
use treewidth::TreeDecomposition;
use triangulation::{Complex, Triangulation};

use super::BOOK;
use crate::programs::{FIGURE_EIGHT, INDEPENDENT, Outcome, pentagon_arcs};

#[test]
fn one_compiled_formula_serves_many_graphs() -> Outcome {
    let problem: Problem = INDEPENDENT.parse()?;
    let compiled = graph_mso::Compiled::new(&problem)?;
    for (arcs, count) in [(pentagon_arcs().collect(), "11"), (vec![(0, 1), (1, 1), (0, 1)], "2")] {
        let graph = UnGraph::<(), ()>::from_edges(&arcs);
        assert_eq!(compiled.solver(&graph, None)?.count()?.to_string(), count);
    }
    let pentagon = ColouredGraph::new(5, vec![], pentagon_arcs().map(|(v, w)| (v, w, None)))?;
    for route in [coloured::Route::Direct, coloured::Route::Simple] {
        let solver = coloured::Compiled::new(&problem, route)?.solver(&pentagon, None)?;
        assert_eq!(solver.count()?.to_string(), "11");
    }
    Ok(())
}

#[test]
fn directions_and_weights_come_from_petgraph() -> Outcome {
    let mut graph = DiGraph::<u8, f64>::from_edges([(0, 1, 0.5), (1, 0, 2.25)]);
    graph.node_weights_mut().zip([10, 20]).for_each(|(place, weight)| *place = weight);
    let problem = "free v: node, e: arc; minimise sum[size](v) + sum[length](e); head(e, v)";
    let given = Given::new()
        .attribute("size", graph_mso::node_weights(&graph))
        .attribute("length", graph_mso::arc_weights(&graph));
    let solver = graph_mso::Compiled::new(&problem.parse()?)?.solver(&graph, None)?;
    assert_eq!(solver.with_given(&given)?.optimise()?.unwrap().value().to_string(), "49/4");
    Ok(())
}

#[test]
fn one_compiled_formula_serves_gluings_and_complexes() -> Outcome {
    let problem = "free e: edge; exists>=3 t: triangle. e <= t".parse()?;
    let (book, torus) = (Complex::from_facets(BOOK)?, Triangulation::from_signature("cMabdd", 2)?);
    for route in [tri_mso::Route::Direct, tri_mso::Route::Hasse] {
        let compiled = tri_mso::Compiled::new(&problem, 2, route)?;
        assert_eq!(compiled.solver_on((&book).into(), None)?.count()?.to_string(), "1");
        assert_eq!(compiled.solver(&torus.skeleton(), None)?.count()?.to_string(), "0");
        assert!(!compiled.orients_itself());
    }
    assert_eq!(tri_mso::underlying_graph((&book).into()).node_count(), 5);
    let knot = Triangulation::from_signature(FIGURE_EIGHT, 3)?.skeleton();
    tri_mso::HasseDiagram::of((&knot).into())?;
    Ok(())
}

#[test]
fn decompositions_are_improved() {
    let (pentagon, steps) = (treewidth::Graph::from_arcs(5, pentagon_arcs()), 100_000);
    let one_bag = TreeDecomposition::new([[0, 1, 2, 3, 4]], []);
    assert_eq!(one_bag.improved(&pentagon, steps, &|| false).width(), 2);
    assert_eq!(treewidth::improve(&pentagon, &[0, 1, 2, 3, 4], steps, &|| false).width(), 2);
}

#[test]
fn shaded_diagrams() -> Outcome {
    let mut diagram = Diagram::new("Heading");
    let [a, b] = [0.25, 0.75].map(|shade| diagram.add_node(Node::new("v").shade(shade)));
    diagram.add_arc(Arc::new(a, b).shade(0.5));
    diagram.name_shades("Chance");
    assert!(diagram.to_svg()?.contains("Chance"));
    Ok(())
}
