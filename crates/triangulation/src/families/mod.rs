//! Families of triangulations whose dual graphs have small treewidth at any size.
//!
//! Each is built in time linear in its size. One beyond
//! [`max_size`](crate::max_size) is an error.
//!
//! ```
//! use triangulation::families;
//!
//! let lens = families::lens_space(8, 3)?;
//! assert_eq!(lens.canonical_signature()?, "cMcabbjqs");
//! assert_eq!(lens.skeleton().betti_numbers(2)?, [1, 1, 1, 1]);
//! # Ok::<(), triangulation::Error>(())
//! ```

mod layered;
mod spheres;
mod surfaces;

pub use layered::{layered_loop, layered_solid_torus, lens_space, punctured_torus_bundle};
pub use spheres::{simplex_boundary, sphere};
pub use surfaces::{non_orientable_surface, orientable_surface};
