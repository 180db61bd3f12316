//! MSO problems on edge-coloured graphs, and their reduction to simple graphs.

mod graph;

pub use graph::ColouredGraph;
pub use graph_mso::*;

/// How a problem reaches the engine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Route {
    /// The engine gets the coloured graph itself.
    #[default]
    Direct,
    /// Through the simple graph.
    Simple,
}

/// Poses `problem` on a coloured graph.
pub fn solver(
    graph: &ColouredGraph,
    problem: &Problem,
    route: Route,
    decomposition: Option<&treewidth::TreeDecomposition>,
) -> Result<Solver<Element>, Error> {
    match route {
        Route::Direct => graph.0.solver(problem, decomposition),
        Route::Simple => Err(Error::Input("the simple route is not available".into())),
    }
}
