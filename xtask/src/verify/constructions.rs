//! The constructions under test, in one form, so that a test can swap in a broken one.

use tri_mso::HasseDiagram;
use tri_mso::coloured::{ColouredGraph, SimpleGraph};
use tri_mso::treewidth::{Graph, TreeDecomposition};
use tri_mso::triangulation::Skeleton;

use crate::Result;

/// What a construction makes of an input and a decomposition of it.
pub(super) struct Built {
    /// Nodes and arcs, with parallel arcs counted separately.
    pub(super) size: usize,
    pub(super) graph: Graph,
    pub(super) decomposition: TreeDecomposition,
}

pub(super) struct Constructions {
    pub(super) simple: fn(&ColouredGraph, &TreeDecomposition) -> Result<Built>,
    pub(super) hasse: fn(&Skeleton, &TreeDecomposition) -> Result<Built>,
}

impl Constructions {
    pub(super) const REAL: Self = Constructions { simple: simple_graph, hasse: hasse_diagram };
}

pub(super) fn simple_graph(source: &ColouredGraph, given: &TreeDecomposition) -> Result<Built> {
    let simple = SimpleGraph::new(source)?;
    let arcs = simple.graph().raw_edges().iter();
    let arcs = arcs.map(|arc| (arc.source().index() as u32, arc.target().index() as u32));
    // This drops loops and parallel arcs, so the size comes out short unless the graph is simple.
    let graph = Graph::from_arcs(simple.graph().node_count(), arcs);
    let size = graph.node_count() + graph.arc_count();
    Ok(Built { size, graph, decomposition: simple.decomposition(given)? })
}

pub(super) fn hasse_diagram(skeleton: &Skeleton, given: &TreeDecomposition) -> Result<Built> {
    let hasse = HasseDiagram::new(skeleton)?;
    let size = hasse.graph().node_count() + hasse.graph().arcs().len();
    let graph = hasse.graph().underlying();
    Ok(Built { size, graph, decomposition: hasse.decomposition(given)? })
}
