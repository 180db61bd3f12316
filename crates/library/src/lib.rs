//! The layer under the `courcelle` command and the Python module: formulas whose errors quote their
//! source, inputs whose elements have names, weights files, exports and drawings. Each question
//! exists once, here: the command only parses and prints, and the module only converts.
//!
//! ```
//! use courcelle_library::{Answer, Method, Question, Subject, Topic};
//!
//! let knot = courcelle_input::Options::new().read_str("cPcbbbiht").next().unwrap();
//! let knot = Subject::new(knot.content?)?;
//! let posed = knot.pose(Topic::Taut, &Method::new(Default::default(), None)?)?;
//! let Answer::Integer(count) = posed.answer(&Question::Count)? else { unreachable!() };
//! assert_eq!(count.to_string(), "3");
//! # Ok::<(), courcelle_library::Error>(())
//! ```

mod algebra;
mod ask;
mod attribute;
mod conversion;
mod drawing;
mod error;
mod export;
mod expression;
mod facts;
mod formula;
mod given;
mod graph_polynomial;
mod link;
mod names;
mod number;
mod polynomial;
mod shading;
mod subject;
mod usage;
mod weights;
mod width;

pub use algebra::{open_category, open_group};
pub use ask::{
    Answer, Explanation, Many, MarginalTable, Method, Posed, Question, Share, Solution,
    StateSumValue, Stopped, Tally, Topic,
};
pub use conversion::{Changes, Notation, quick_signature, simplify, truncate};
pub use drawing::{Marks, plot_turaev_viro};
pub use error::Error;
pub use export::View;
pub use facts::Fact;
pub use formula::{Formula, translate};
pub use given::Given;
pub use graph_polynomial::GraphPolynomial;
pub use link_mso::link_diagram;
pub use number::Number;
pub use polynomial::{Polynomial, Variables};
pub use subject::{Element, Subject};
pub use tri_mso::Route;
pub use usage::Usage;
pub use weights::Weights;
pub use width::Width;
pub use {apps, courcelle_input, mso, mso_engine, treewidth, triangulation};

/// The bytes of stack that a thread needs for formulas at the limit of nesting, with room to spare.
pub const THREAD_STACK: usize = 16 << 20;

type Result<T> = std::result::Result<T, Error>;
