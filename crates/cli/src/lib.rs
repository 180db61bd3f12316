//! What the `courcelle` command does short of parsing arguments and printing, for other front ends
//! to share: formulas whose errors quote their source, inputs whose elements have names, weights
//! files, exports and drawings. Turn off the default feature `cli` to build only this.
//!
//! ```
//! use courcelle::{Formula, Route, Subject, Weights};
//!
//! let path = courcelle_input::Options::new().read_str("a b\nb c\n").next().unwrap();
//! let path = Subject::new(path.content?)?;
//! let formula = Formula::open("dominating-set")?;
//! let solver = path.solver(&formula, Route::Direct, None)?;
//! assert_eq!(solver.count()?.to_string(), "5");
//!
//! let weights = Weights::parse("D b 5/2", "prices.txt", &formula)?;
//! let best = weights.optimise(&path, &solver)?.unwrap();
//! assert_eq!(best.value().to_string(), "2");
//! let chosen = path.named(&best.witness().values()[0]);
//! assert_eq!(chosen, mso::Value::Set(vec!["a".into(), "c".into()]));
//! # Ok::<(), courcelle::Error>(())
//! ```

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

type Result<T> = std::result::Result<T, Error>;
