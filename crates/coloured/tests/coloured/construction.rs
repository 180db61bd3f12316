//! Coloured graphs, Construction 3.1, and Lemmas 3.2 and 3.3.

use coloured::limits::MAX_CLIQUES;
use coloured::petgraph::graph::NodeIndex;
use coloured::treewidth::{Graph, TreeDecomposition};
use coloured::{ColouredGraph, Element, Error, SimpleGraph};
use itertools::Itertools;

use crate::{names, random_graph};

fn samples() -> impl Iterator<Item = (ColouredGraph, SimpleGraph, usize)> {
    (0..200).map(|seed| {
        let graph = random_graph(12, &["a", "b", "c", "d"][..seed as usize % 5], seed);
        let uncoloured = graph.arcs().iter().any(|arc| arc.2.is_none());
        let (simple, listed) = (SimpleGraph::new(&graph).unwrap(), graph.colours().len());
        (graph, simple, listed + usize::from(uncoloured))
    })
}

fn merged(simple: &SimpleGraph) -> Graph {
    let arcs = simple.graph().raw_edges().iter();
    let arcs = arcs.map(|arc| (arc.source().index() as u32, arc.target().index() as u32));
    Graph::from_arcs(simple.graph().node_count(), arcs)
}

#[test]
fn the_graph_is_simple_and_has_the_stated_size() {
    for (graph, simple, k) in samples() {
        let (nodes, arcs) = (simple.graph().node_count(), simple.graph().edge_count());
        assert_eq!(merged(&simple).arc_count(), arcs);
        let cliques = (k + 4) * (k + 3) * (k + 2) / 6 - 4;
        assert_eq!(nodes + arcs, graph.node_count() + 4 * graph.arcs().len() + cliques);
    }
}

#[test]
fn the_maps_tell_elements_from_cliques() {
    for (graph, simple, k) in samples() {
        for node in simple.graph().node_indices() {
            assert_ne!(simple.element_of(node).is_some(), simple.clique_of(node).is_some());
            assert!(simple.element_of(node).is_none_or(|each| simple.node_of(each) == Some(node)));
        }
        let sizes = simple.graph().node_indices().filter_map(|node| simple.clique_of(node));
        assert!(sizes.dedup_with_count().eq((3..).zip(0..k)));
        for (arc, &(v, w, colour)) in (0..).zip(graph.arcs()) {
            let node = simple.node_of(Element::Arc(arc.into())).unwrap();
            let (a, b, hub) = simple.graph().neighbors(node).sorted().collect_tuple().unwrap();
            let ends = [v.min(w), v.max(w)].map(|end| Some(Element::Node(end.into())));
            assert_eq!([a, b].map(|end| simple.element_of(end)), ends);
            assert_eq!(simple.clique_of(hub), Some(colour.map_or(k - 1, |colour| colour as usize)));
        }
        let beyond = NodeIndex::new(simple.graph().node_count());
        assert_eq!((simple.element_of(beyond), simple.clique_of(beyond)), (None, None));
        assert_eq!(simple.node_of(Element::Node(beyond)), None);
    }
}

#[test]
fn the_decomposition_is_valid_and_within_the_bound() {
    for (graph, simple, k) in samples() {
        let given = TreeDecomposition::exact(&graph.underlying()).unwrap();
        let lifted = simple.decomposition(&given).unwrap();
        lifted.validate(&merged(&simple)).unwrap();
        assert!(lifted.width() < given.width() + (k + 3) * (k + 2) / 2);
    }
}

#[test]
fn bad_graphs_are_refused_by_name() {
    let refusal = |colours, arcs: &[_]| {
        ColouredGraph::new(3, names(colours), arcs.iter().copied()).unwrap_err().to_string()
    };
    assert_eq!(refusal(&["a", "a"], &[]), "colour `a` is listed twice");
    assert_eq!(refusal(&[], &[(0, 3, None)]), "arc 0 ends at node 3, but there are 3 nodes");
    assert_eq!(refusal(&[], &[(0, 1, Some(0))]), "arc 0 has colour 0, but there are 0 colours");
}

#[test]
fn a_decomposition_of_another_graph_is_refused() {
    let simple = SimpleGraph::new(&ColouredGraph::new(2, vec![], [(0, 1, None)]).unwrap()).unwrap();
    let apart = TreeDecomposition::new([[0], [1]], [(0, 1)]);
    assert!(matches!(simple.decomposition(&apart), Err(Error::Input(_))));
}

#[test]
fn what_would_be_huge_is_refused() {
    let colours = |count: usize| (0..count).map(|colour| colour.to_string().into()).collect();
    let simple = |nodes, count| SimpleGraph::new(&ColouredGraph::new(nodes, colours(count), [])?);
    assert!(matches!(simple(usize::MAX, 0), Err(Error::TooHard(_))));
    assert!(matches!(simple(1 << 26, 0), Err(Error::TooHard(_))));
    assert!(matches!(simple(0, MAX_CLIQUES + 1), Err(Error::TooHard(_))));
    let path = TreeDecomposition::new((0..30_000).map(|v| [v]), (1..30_000).map(|v| (v - 1, v)));
    assert!(matches!(simple(30_000, 100).unwrap().decomposition(&path), Err(Error::TooHard(_))));
}
