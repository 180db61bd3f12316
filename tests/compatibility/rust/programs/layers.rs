//! `graph-mso`, `coloured` and `tri-mso`.

use coloured::{ColouredGraph, SimpleGraph};
use graph_mso::petgraph::graph::{EdgeIndex, NodeIndex, UnGraph};
use graph_mso::{Element, Problem, Value};
use treewidth::TreeDecomposition;
use tri_mso::{Face, HasseDiagram};
use triangulation::{Triangulation, families};

use super::{FIGURE_EIGHT, INDEPENDENT, Outcome, pentagon_arcs};

#[test]
fn simple_graphs() -> Outcome {
    let pentagon = UnGraph::<String, f64>::from_edges(pentagon_arcs());
    let decomposition = TreeDecomposition::new([[0, 1, 2], [0, 2, 3], [0, 3, 4]], [(0, 1), (1, 2)]);
    let (_, text): (&'static str, &'static str) =
        graph_mso::gallery().find(|entry| entry.0 == "vertex-cover").unwrap();
    for given in [None, Some(&decomposition)] {
        assert_eq!(graph_mso::solver(&pentagon, &text.parse()?, given)?.count()?.to_string(), "11");
    }

    let arc = UnGraph::<(), ()>::from_edges([(0, 1)]);
    let problem = "free e: arc, S: set node; forall v: node. v in S".parse()?;
    let witness = graph_mso::solver(&arc, &problem, None)?.decide()?.unwrap();
    assert_eq!(witness.get("e"), Some(&Value::Element(Element::Arc(EdgeIndex::new(0)))));
    let Some(Value::Set(members)) = witness.get("S") else { panic!("{witness:?}") };
    // This enum and its match are exhaustive.
    let index = |element: &Element| match element {
        Element::Node(node) => node.index(),
        Element::Arc(arc) => arc.index(),
    };
    assert!(members.iter().map(index).eq([0, 1]));
    Ok(())
}

#[test]
fn coloured_graphs() -> Outcome {
    let arcs = pentagon_arcs().map(|(v, w)| (v, w, (v < 4).then_some(v % 2)));
    let graph = ColouredGraph::new(5, vec!["red".into(), "blue".into()], arcs)?;
    assert_eq!((graph.node_count(), graph.arcs()[1]), (5, (1, 2, Some(1))));
    let problem: Problem = INDEPENDENT.replace("adj", "adj[red]").parse()?;
    let decomposition = TreeDecomposition::decompose(&graph.underlying())?;
    assert_eq!(coloured::Route::default(), coloured::Route::Direct);
    for route in [coloured::Route::Direct, coloured::Route::Simple] {
        let solver = coloured::solver(&graph, &problem, route, Some(&decomposition))?;
        assert_eq!(solver.count()?.to_string(), "18");
    }

    let simple = SimpleGraph::new(&graph)?;
    let translated = coloured::translate(&problem, graph.colours())?;
    let lower = graph_mso::solver(
        simple.graph(),
        &translated,
        Some(&simple.decomposition(&decomposition)?),
    )?;
    assert_eq!(lower.count()?.to_string(), "18");
    let element = Element::Node(NodeIndex::new(3));
    let node = simple.node_of(element).unwrap();
    assert_eq!((simple.element_of(node), simple.clique_of(node)), (Some(element), None));
    Ok(())
}

#[test]
fn triangulations() -> Outcome {
    use tri_mso::Route;
    let skeleton = Triangulation::from_signature(FIGURE_EIGHT, 3)?.skeleton();
    let problem: Problem =
        "free F: set triangle; forall t: tetrahedron. exists>=2 f: triangle. f <= t and f in F"
            .parse()?;
    let decomposition = TreeDecomposition::decompose(&tri_mso::dual_graph(&skeleton))?;
    for (route, name) in
        [(Route::default(), "direct"), (Route::Hasse, "hasse"), (Route::Simple, "simple")]
    {
        assert!(Route::ALL.contains(&name.parse()?) && route.to_string() == name);
        let solver = tri_mso::solver(&skeleton, &problem, route, Some(&decomposition))?;
        assert_eq!(solver.count()?.to_string(), "11");
    }

    let hasse = HasseDiagram::new(&skeleton)?;
    assert_eq!(hasse.graph().colours(), tri_mso::colours(3)?);
    let face = hasse.face_of(hasse.node_of(Face::new(2, 3)).unwrap()).unwrap();
    assert_eq!((face.dimension(), face.index()), (2, 3));
    let (translated, given) =
        (tri_mso::translate(&problem, 3)?, hasse.decomposition(&decomposition)?);
    let lower =
        coloured::solver(hasse.graph(), &translated, coloured::Route::Direct, Some(&given))?;
    assert_eq!(lower.count()?.to_string(), "11");

    let (_, text): (&'static str, &'static str) =
        tri_mso::gallery().find(|entry| entry.0 == "orientable-surface").unwrap();
    let klein_bottle = families::non_orientable_surface(2)?.skeleton();
    assert_eq!(
        tri_mso::solver(&klein_bottle, &text.parse()?, Route::Direct, None)?.decide()?,
        None
    );
    Ok(())
}
