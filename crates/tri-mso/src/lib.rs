//! Courcelle's theorem on triangulations of any dimension, and its reduction to edge-coloured
//! graphs.
//!
//! [`solver`] poses a problem about faces, and the [`Solver`] answers in linear time when the dual
//! graph has bounded treewidth. For a census, [`Compiled`] does the problem's part of the work once.
//! It also takes simplicial complexes that are not made of gluings.
//! The two halves of the reduction can also be used apart:
//! [`HasseDiagram`] is the coloured graph, and [`translate`] gives the problem that has the same
//! solutions there.
//!
//! ```
//! use tri_mso::{Problem, Route, triangulation::Triangulation};
//!
//! let figure_eight = Triangulation::from_signature("cPcbbbiht", 3)?.skeleton();
//! let problem: Problem = "
//!     free F: set triangle;
//!     minimise |F|;
//!     forall t: tetrahedron. exists>=2 f: triangle. f <= t and f in F"
//!     .parse()?;
//!
//! for &route in Route::ALL {
//!     let solver = tri_mso::solver(&figure_eight, &problem, route, None)?;
//!     assert_eq!(solver.count()?.to_string(), "11");
//!     assert_eq!(solver.optimise()?.unwrap().value().to_string(), "2");
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod compiled;
mod complex;
mod decomposition;
mod direct;
mod face;
mod hasse;
pub mod limits;
mod route;
mod translate;

pub use coloured::{self, treewidth};
pub use compiled::Compiled;

pub use decomposition::{dual_graph, underlying_graph};
pub use face::Face;
pub use hasse::{HasseDiagram, colours};
pub use mso::{self, Problem, Value};
pub use mso_engine::*;
pub use route::Route;
pub use translate::translate;
pub use triangulation;

use treewidth::TreeDecomposition;
use triangulation::Skeleton;

/// Poses `problem` on a triangulation (Theorem 4.8), in near-linear time for a fixed dimension.
///
/// The solver follows `decomposition`, which is one of the [`dual_graph`], and otherwise finds its
/// own. Its witnesses and weights speak of faces on every route.
///
/// # Errors
/// If the problem is not a well-formed one about triangulations of this dimension, the
/// decomposition is not one of the dual graph, or a reduction passes one of these [`limits`] or of
/// [`coloured::limits`].
pub fn solver(
    skeleton: &Skeleton,
    problem: &Problem,
    route: Route,
    decomposition: Option<&TreeDecomposition>,
) -> Result<Solver<Face>, Error> {
    Compiled::new(problem, skeleton.dimension(), route)?.solver(skeleton, decomposition)
}

/// The name and text of each ready-made formula on triangulations.
pub fn gallery() -> impl Iterator<Item = (&'static str, &'static str)> {
    macro_rules! files {
        ($($name:literal),*) => { [$(($name, include_str!(concat!("../gallery/", $name, ".mso")))),*] };
    }
    files!(
        "orientable-surface",
        "orientable",
        "cocycles",
        "s3-connections",
        "dijkgraaf-witten",
        "crane-yetter",
        "transverse-taut",
        "veering",
        "normal-surfaces"
    )
    .into_iter()
}
