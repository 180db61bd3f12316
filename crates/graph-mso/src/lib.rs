//! Courcelle's theorem on graphs: decide, optimise and evaluate any problem of monadic
//! second-order logic, in linear time at bounded treewidth.
//!
//! [`solver`] takes a petgraph graph and a [`Problem`], and the [`Solver`] answers the questions.
//! For many graphs, [`Compiled`] does the problem's part of the work once.
//!
//! ```
//! use graph_mso::{Problem, petgraph::graph::UnGraph};
//!
//! let pentagon = UnGraph::<(), ()>::from_edges((0..5).map(|v| (v, (v + 1) % 5)));
//! let cover: Problem = "
//!     free C: set node;
//!     minimise |C|;
//!     forall e: arc. exists v: node. inc(e, v) and v in C"
//!     .parse()?;
//!
//! let solver = graph_mso::solver(&pentagon, &cover, None)?;
//! assert_eq!(solver.count()?.to_string(), "11");
//! assert_eq!(solver.optimise()?.unwrap().value().to_string(), "3");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod gallery;
#[doc(hidden)]
pub mod multigraph;

pub use gallery::gallery;
pub use mso::{self, Problem, Value};
pub use mso_engine::*;
pub use {petgraph, treewidth};

use multigraph::Multigraph;
use petgraph::EdgeType;
use petgraph::graph::{EdgeIndex, Graph, NodeIndex, UnGraph};
use treewidth::TreeDecomposition;

/// What a variable of a graph formula ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Element {
    /// A node.
    Node(NodeIndex),
    /// An arc.
    Arc(EdgeIndex),
}

/// Poses `problem` on a graph, which may have loops and parallel arcs, in near-linear time. No arc
/// has a colour. [`Compiled::solver`] takes directed graphs too.
///
/// The solver follows `decomposition`, whose bags hold node indices, and otherwise finds its own.
///
/// # Errors
/// If the decomposition is not one of this graph, or the problem is not a well-formed one about
/// graphs.
pub fn solver<N, E>(
    graph: &UnGraph<N, E>,
    problem: &Problem,
    decomposition: Option<&TreeDecomposition>,
) -> Result<Solver<Element>, Error> {
    Compiled::new(problem)?.solver(graph, decomposition)
}

/// A problem, [compiled](mso_engine::Compiled) once for any number of graphs and threads.
#[derive(Clone, Debug)]
pub struct Compiled(mso_engine::Compiled);

impl Compiled {
    /// # Errors
    /// If the problem is not a well-formed one about graphs.
    pub fn new(problem: &Problem) -> Result<Self, Error> {
        mso_engine::Compiled::new(problem, mso::Vocabulary::Graph).map(Compiled)
    }

    /// The problem that was compiled.
    pub fn problem(&self) -> &Problem {
        self.0.problem()
    }

    /// As the function [`solver`]. Whether or not the graph is directed, `tail`, `head` and `to`
    /// see each arc lead from its source to its target, and opposite arcs are two arcs.
    ///
    /// ```
    /// use graph_mso::{Compiled, Element, Given, arc_weights, petgraph::graph::DiGraph};
    ///
    /// let roads = DiGraph::<(), f64>::from_edges([(0, 1, 0.1), (1, 2, 0.2), (2, 0, 0.1), (0, 2, 0.5)]);
    /// let shortest = "
    ///     given s, t: node;
    ///     free P: set arc;
    ///     minimise sum[length](P);
    ///     reachable[v, w: node. exists e in P. tail(e, v) and head(e, w)](s, t)";
    /// let given = Given::new()
    ///     .element("s", Element::Node(0.into()))
    ///     .element("t", Element::Node(2.into()))
    ///     .attribute("length", arc_weights(&roads));
    ///
    /// let solver = Compiled::new(&shortest.parse()?)?.solver(&roads, None)?.with_given(&given)?;
    /// assert_eq!(solver.optimise()?.unwrap().value().to_string(), "3/10");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn solver<N, E, Ty: EdgeType>(
        &self,
        graph: &Graph<N, E, Ty>,
        decomposition: Option<&TreeDecomposition>,
    ) -> Result<Solver<Element>, Error> {
        let ends = graph.raw_edges().iter().map(|arc| [arc.source(), arc.target()]);
        let arcs = ends.map(|[v, w]| (v.index() as u32, w.index() as u32, None));
        Multigraph::new(graph.node_count(), Vec::new(), arcs.collect())?
            .solver(&self.0, decomposition)
    }
}

/// Each node with its weight, as [`Given::attribute`] takes them.
pub fn node_weights<N, E, Ty: EdgeType>(
    graph: &Graph<N, E, Ty>,
) -> impl Iterator<Item = (Element, &N)> {
    graph.node_indices().map(Element::Node).zip(graph.node_weights())
}

/// Each arc with its weight, as [`Given::attribute`] takes them.
pub fn arc_weights<N, E, Ty: EdgeType>(
    graph: &Graph<N, E, Ty>,
) -> impl Iterator<Item = (Element, &E)> {
    graph.edge_indices().map(Element::Arc).zip(graph.edge_weights())
}
