//! Taut angle structures, optimal Morse matchings, Turaev-Viro invariants, the state sums of fusion
//! categories, homomorphisms to finite groups and Jones polynomials. Each is stated as an MSO formula
//! and run by the general engine. There is no dynamic program here.
//!
//! ```
//! use apps::triangulation::Triangulation;
//! use apps::{Morse, Settings, Taut, TuraevViro};
//!
//! let figure_eight = Triangulation::from_signature("cPcbbbiht", 3)?;
//! let settings = Settings::default();
//! assert_eq!(Taut::new(&figure_eight, &settings)?.count()?.to_string(), "3");
//! assert_eq!(Morse::new(&figure_eight, &settings)?.optimise()?.matching().critical().len(), 5);
//! let invariant = TuraevViro::new(&figure_eight, 5, 2, &settings)?.value()?;
//! assert!((invariant.to_f64() - 3.618033989).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod approximation;
mod choice;
mod cyclotomic;
mod encoding;
mod error;
mod homomorphisms;
pub mod jones;
mod manifold;
pub mod morse;
mod settings;
mod state_sum;
mod statement;
pub mod taut;
pub mod turaev_viro;

pub use encoding::Encoding;
pub use homomorphisms::Homomorphisms;
pub use jones::Jones;
pub use link_mso::link_diagram;
pub use morse::{Morse, MorseMatching, MorseOutcome};
pub use mso::Group;
pub use mso_engine::{BigRational, BigUint, Error, Explanation, Options, Question, Slice};
pub use settings::Settings;
pub use state_sum::{Category, StateSum};
pub use taut::Taut;
pub use tri_mso::{Face, Route};
pub use triangulation;
pub use turaev_viro::{Approximation, Cyclotomic, TuraevViro};
