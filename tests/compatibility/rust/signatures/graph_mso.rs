use std::fmt::Debug;
use std::hash::Hash;

use graph_mso::petgraph::graph::{EdgeIndex, NodeIndex, UnGraph};
use graph_mso::treewidth::TreeDecomposition;
use graph_mso::{Element, Error, Problem, Solver};

implements!(Element: Clone + Copy + Debug + Ord + Hash + Send + Sync);
implements!(Solver<Element>: Clone + Send + Sync);

const _: fn(NodeIndex) -> Element = Element::Node;
const _: fn(EdgeIndex) -> Element = Element::Arc;

// Weights of any type are accepted, even one with no traits.
struct Opaque;
const _: fn(
    &UnGraph<Opaque, Opaque>,
    &Problem,
    Option<&TreeDecomposition>,
) -> Result<Solver<Element>, Error> = graph_mso::solver;
