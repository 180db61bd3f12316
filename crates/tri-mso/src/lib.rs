//! MSO problems on triangulations, and their reduction to edge-coloured graphs.

mod decomposition;
mod direct;
mod face;
mod route;

pub use coloured::{
    self, BigInt, BigRational, BigUint, Complex, Error, Explanation, Mode, Optimisation, Optimum,
    Options, Problem, Question, Site, Slice, Solver, Value, Witness, mso, semiring, treewidth,
};
pub use decomposition::dual_graph;
pub use face::Face;
pub use route::Route;
pub use triangulation;

/// Poses `problem` on a triangulation.
pub fn solver(
    skeleton: &triangulation::Skeleton,
    problem: &Problem,
    route: Route,
    decomposition: Option<&treewidth::TreeDecomposition>,
) -> Result<Solver<Face>, Error> {
    match route {
        Route::Direct => direct::solver(skeleton, problem, decomposition),
        _ => Err(Error::Input(format!("the {route} route is not available"))),
    }
}
