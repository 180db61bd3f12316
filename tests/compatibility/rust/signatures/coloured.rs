use std::fmt::Debug;
use std::hash::Hash;

use coloured::{ColouredGraph, Element, Error, Route, SimpleGraph, Solver, limits};
use graph_mso::petgraph::graph::{NodeIndex, UnGraph};
use mso::{Name, Problem};
use treewidth::TreeDecomposition;

implements!(ColouredGraph: Clone + Debug + Eq + Send + Sync);
implements!(SimpleGraph: Clone + Debug + Send + Sync);

const _: fn(usize, Vec<Name>, Vec<(u32, u32, Option<u32>)>) -> Result<ColouredGraph, Error> =
    ColouredGraph::new;
const _: fn(&ColouredGraph) -> usize = ColouredGraph::node_count;
const _: fn(&ColouredGraph) -> &[Name] = ColouredGraph::colours;
const _: fn(&ColouredGraph) -> &[(u32, u32, Option<u32>)] = ColouredGraph::arcs;
const _: fn(&ColouredGraph) -> treewidth::Graph = ColouredGraph::underlying;

const _: usize = limits::MAX_CLIQUES;
const _: usize = limits::MAX_CONSTRUCTED_SIZE;
const _: usize = limits::MAX_BAG_ENTRIES;

const _: fn(&ColouredGraph) -> Result<SimpleGraph, Error> = SimpleGraph::new;
const _: fn(&SimpleGraph) -> &UnGraph<(), ()> = SimpleGraph::graph;
const _: fn(&SimpleGraph, Element) -> Option<NodeIndex> = SimpleGraph::node_of;
const _: fn(&SimpleGraph, NodeIndex) -> Option<Element> = SimpleGraph::element_of;
const _: fn(&SimpleGraph, NodeIndex) -> Option<usize> = SimpleGraph::clique_of;
const _: fn(&SimpleGraph, &TreeDecomposition) -> Result<TreeDecomposition, Error> =
    SimpleGraph::decomposition;

const _: fn(&Problem, &[Name]) -> Result<Problem, Error> = coloured::translate;

implements!(Route: Clone + Copy + Debug + Default + Eq + Hash + Send + Sync);
const _: fn(
    &ColouredGraph,
    &Problem,
    Route,
    Option<&TreeDecomposition>,
) -> Result<Solver<Element>, Error> = coloured::solver;
const _: usize = limits::MAX_SIZE;
