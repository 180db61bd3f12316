//! Courcelle's theorem on simple graphs: decide, optimise and evaluate any problem of monadic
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
use petgraph::graph::{EdgeIndex, NodeIndex, UnGraph};
use treewidth::TreeDecomposition;

/// What a variable of a graph formula ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Element {
    /// A node.
    Node(NodeIndex),
    /// An arc.
    Arc(EdgeIndex),
}

/// Poses `problem` on a simple graph, in near-linear time. No arc has a colour.
///
/// The solver follows `decomposition`, whose bags hold node indices, and otherwise finds its own.
///
/// # Errors
/// If the graph has a loop or parallel arcs, the decomposition is not one of this graph, or the
/// problem is not a well-formed one about graphs.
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

    /// As the function [`solver`].
    pub fn solver<N, E>(
        &self,
        graph: &UnGraph<N, E>,
        decomposition: Option<&TreeDecomposition>,
    ) -> Result<Solver<Element>, Error> {
        let ends = graph.raw_edges().iter().map(|arc| [arc.source(), arc.target()]);
        let arcs = ends.map(|[v, w]| (v.index() as u32, w.index() as u32, None));
        Multigraph::new(graph.node_count(), Vec::new(), arcs.collect())?
            .solver(&self.0, decomposition)
    }
}
