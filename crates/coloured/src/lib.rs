//! Courcelle's theorem on edge-coloured graphs, and its reduction to simple graphs.
//!
//! [`solver`] poses a problem on a [`ColouredGraph`], and [`Compiled`] on many. The two halves of the reduction can also be
//! used apart: [`SimpleGraph`] replaces the colours by cliques, and [`translate`] gives the problem
//! that has the same solutions there.
//!
//! ```
//! use coloured::{ColouredGraph, Problem, Route};
//!
//! // A square whose sides are red and blue in turn.
//! let sides = (0..4).map(|v| (v, (v + 1) % 4, Some(v % 2)));
//! let square = ColouredGraph::new(4, vec!["red".into(), "blue".into()], sides)?;
//! let problem: Problem = "
//!     free S: set node;
//!     forall v, w: node. adj[red](v, w) -> (v in S <-> w notin S)"
//!     .parse()?;
//!
//! for route in [Route::Direct, Route::Simple] {
//!     assert_eq!(coloured::solver(&square, &problem, route, None)?.count()?.to_string(), "4");
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod compiled;
mod graph;
#[doc(hidden)]
pub mod interpretation;
pub mod limits;
mod simple;
mod translate;

pub use compiled::Compiled;
pub use graph::ColouredGraph;
pub use graph_mso::{self, Element, petgraph, treewidth};
pub use mso::{self, Problem, Value};
pub use mso_engine::*;
pub use simple::SimpleGraph;
pub use translate::translate;

use treewidth::TreeDecomposition;

/// How a problem reaches the engine. Every route gives the same answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Route {
    /// The engine gets the coloured graph itself. This is the faster.
    #[default]
    Direct,
    /// The `graph-mso` crate gets the [`SimpleGraph`] and the [translated](translate()) problem.
    Simple,
}

/// Poses `problem` on a coloured graph (Theorem 3.5), in near-linear time for fixed colours.
///
/// The solver follows `decomposition`, whose bags hold nodes of `graph`, and otherwise finds its
/// own. Its witnesses and weights speak of `graph` on either route.
///
/// # Errors
/// If the problem is not a well-formed one about graphs, the decomposition is not one of this
/// graph, or the reduction passes one of the [`limits`].
pub fn solver(
    graph: &ColouredGraph,
    problem: &Problem,
    route: Route,
    decomposition: Option<&TreeDecomposition>,
) -> Result<Solver<Element>, Error> {
    Compiled::new(problem, route)?.solver(graph, decomposition)
}
