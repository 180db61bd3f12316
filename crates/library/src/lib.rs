//! The layer under the `courcelle` command and the Python module: formulas whose errors quote their
//! source, inputs whose elements have names, weights files, exports and drawings.

mod attribute;
mod drawing;
mod error;
mod export;
mod formula;
mod given;
mod names;
mod number;
mod shading;
mod signature;
mod subject;
mod weights;
mod width;

pub use drawing::{Marks, plot_turaev_viro};
pub use error::Error;
pub use export::View;
pub use formula::{Formula, translate};
pub use given::Given;
pub use number::Number;
pub use signature::quick_signature;
pub use subject::{Element, Subject};
pub use tri_mso::Route;
pub use weights::Weights;
pub use width::Width;
pub use {apps, courcelle_input, mso, mso_engine, treewidth, triangulation};

type Result<T> = std::result::Result<T, Error>;
