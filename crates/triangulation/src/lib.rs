//! Triangulations in any dimension: simplices with some facets glued in pairs.
//!
//! A [`Triangulation`] holds the gluings, and its [`Skeleton`] the faces that
//! they produce. [`formats`] reads and writes the files of other programs, and
//! [`families`] builds examples of any size. A [`Simplifier`] shrinks
//! triangulations of 3-manifolds. A facet list that gluings cannot express is a [`Complex`].
//!
//! ```
//! use triangulation::{Triangulation, VertexLink};
//!
//! let figure_eight = Triangulation::from_signature("cPcbbbiht", 3)?;
//! assert!(figure_eight.is_orientable());
//!
//! let skeleton = figure_eight.skeleton();
//! assert_eq!(skeleton.face_counts(), [1, 2, 4, 2]);
//! assert_eq!(skeleton.name(1, 0), "0(01)");
//! assert_eq!(skeleton.vertex_links(), [VertexLink::Ideal { euler_characteristic: 0 }]);
//! # Ok::<(), triangulation::Error>(())
//! ```

mod branching;
mod complex;
mod cone;
mod error;
mod faces;
pub mod families;
pub mod formats;
mod limits;
mod orientation;
mod pachner;
mod perm;
mod random;
mod sequence;
mod simplify;
mod skeleton;
mod triangulation;
mod truncate;

pub use complex::Complex;
pub use error::Error;
pub use faces::Faces;
pub use limits::{MAX_COMPLEX_FACES, MAX_DIMENSION, max_size};
pub use perm::Perm;
pub use sequence::VertexSequence;
pub use simplify::{Move, Simplifier};
pub use skeleton::{Skeleton, Subface, VertexLink};
pub use triangulation::{Gluing, Triangulation};
