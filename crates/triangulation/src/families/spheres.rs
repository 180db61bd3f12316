//! Spheres in any dimension.

use crate::error::Result;
use crate::{Perm, Triangulation};

/// The sphere made of two simplices, glued along their whole boundaries.
///
/// # Errors
/// If the dimension is 0 or beyond the limit.
pub fn sphere(dimension: usize) -> Result<Triangulation> {
    let mut sphere = Triangulation::unglued(dimension, 2)?;
    (0..=dimension).for_each(|facet| sphere.join(0, facet, 1, Perm::identity(dimension + 1)));
    Ok(sphere)
}

/// The sphere that bounds a simplex of one dimension more: a simplicial complex
/// with `dimension + 2` simplices.
///
/// # Errors
/// If the dimension is 0 or beyond the limit.
pub fn simplex_boundary(dimension: usize) -> Result<Triangulation> {
    let sphere = sphere(dimension)?;
    let subdivided = sphere.pachner_move(0, Perm::identity(dimension + 1).images());
    Ok(subdivided.expect("a simplex can always be subdivided"))
}
