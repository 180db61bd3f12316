//! Diagrams of oriented knots and links.
//!
//! A [`Link`] is read from a PD code, a braid word, a DT code or a Gauss code, and is always planar.
//! Its crossings cut it into *strands*. It can be [shrunk](Link::reduced) by Reidemeister moves, and
//! gives a triangulation of its [exterior](Link::exterior).
//!
//! ```
//! use link_diagram::Link;
//!
//! let figure_eight: Link = "BR[3,{1,-2,1,-2}]".parse()?;
//! assert_eq!((figure_eight.crossings().len(), figure_eight.writhe()), (4, 0));
//! assert_eq!(figure_eight.exterior()?.canonical_signature()?, "cPcbbbiht");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod braid;
mod codes;
mod error;
mod exterior;
mod gauss;
pub mod limits;
mod link;
mod pd;
#[cfg(feature = "random")]
pub mod random;
mod realise;
mod reduce;
mod regions;

pub use codes::{Code, Reading, read};
pub use error::Error;
pub use link::{Crossing, End, Link};
pub use triangulation;
