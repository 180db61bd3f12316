//! Pictures of multigraphs, Hasse diagrams, links, tree decompositions and plots, as SVG text.
//!
//! The same input gives the same picture, on a white background. Labels may come from
//! anywhere: they stay plain text, with control characters spelt out. A long label is
//! shortened, and a picture past its stated size is refused.
//!
//! ```
//! use courcelle_draw::{Arc, Diagram, Node};
//!
//! // The dual graph of the figure-eight knot complement.
//! let mut dual = Diagram::new("cPcbbbiht");
//! let a = dual.add_node(Node::new("0"));
//! let b = dual.add_node(Node::new("1").marked(true));
//! for facet in 0..4 {
//!     dual.add_arc(Arc::new(a, b).label(facet.to_string()));
//! }
//! assert!(dual.to_svg()?.starts_with("<svg"));
//! assert_eq!(dual.to_dot()?.matches(" -- ").count(), 4);
//! # Ok::<(), courcelle_draw::DrawError>(())
//! ```

mod axis;
mod canvas;
mod decomposition;
mod diagram;
mod dot;
mod error;
mod geometry;
mod layered;
mod legend;
mod link;
mod packing;
mod paint;
mod plot;
mod route;
mod shade;
mod spread;
mod stress;
mod style;
mod text;
mod weave;

pub use decomposition::decomposition_svg;
pub use diagram::{Arc, Diagram, Node};
pub use error::DrawError;
pub use plot::Plot;
