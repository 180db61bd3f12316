//! What the `courcelle` command does short of parsing arguments and printing. All of it comes from
//! [`courcelle_library`]. Turn off the default feature `cli` to build only this.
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

pub use courcelle_library::*;
