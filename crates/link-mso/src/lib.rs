//! Courcelle's theorem on link diagrams, and its reduction to edge-coloured graphs.
//!
//! A formula speaks of crossings and strands, in the words of [`mso::LinkWord`]. [`Compiled`] poses it on
//! any number of diagrams. The two halves of the reduction can also be used apart: [`incidence_graph`]
//! and [`translate`].
//!
//! ```
//! use link_mso::{Compiled, Problem, Route};
//!
//! let (_, fox) = link_mso::gallery().find(|own| own.0 == "fox-colouring").unwrap();
//! let in_three_colours = fox.parse::<Problem>()?.with_numbers([("p", 3)])?;
//! let trefoil = "[[1,5,2,4],[3,1,4,6],[5,3,6,2]]".parse()?;
//! let solver = Compiled::new(&in_three_colours, Route::Direct)?.solver(&trefoil, None)?;
//! assert_eq!(solver.count()?.to_string(), "9");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod compiled;
mod element;
mod graphs;
mod structure;
mod translate;

pub use coloured::{self, treewidth};
pub use compiled::{Compiled, Route};
pub use element::Element;
pub use graphs::{colours, crossing_graph, incidence_decomposition, incidence_graph};
pub use link_diagram::{self, Link};
pub use mso::{self, Problem};
pub use mso_engine::{Error, Given, Solver};
#[doc(hidden)]
pub use structure::structure;
pub use translate::translate;

/// The name and text of each ready-made formula on link diagrams.
pub fn gallery() -> impl Iterator<Item = (&'static str, &'static str)> {
    macro_rules! files {
        ($($name:literal),*) => { [$(($name, include_str!(concat!("../gallery/", $name, ".mso")))),*] };
    }
    files!(
        "fox-colouring",
        "quandle-colouring",
        "kauffman-bracket",
        "vertex-model",
        "coloured-jones"
    )
    .into_iter()
}
