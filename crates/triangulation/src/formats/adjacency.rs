//! Formats that list every facet, and so every gluing from both sides.

use crate::error::{Result, bail};
use crate::{Perm, Triangulation};

/// What lies across one facet; `None` for boundary.
pub(super) type Side = Option<(usize, Perm)>;

/// Builds a triangulation from facets 0 to d of each simplex in turn.
pub(super) fn from_sides(dimension: usize, sides: &[Side]) -> Result<Triangulation> {
    let mut triangulation = Triangulation::unglued(dimension, sides.len() / (dimension + 1))?;
    for ((simplex, facet), side) in triangulation.facets().zip(sides) {
        if let &Some((neighbour, perm)) = side {
            triangulation.glue(simplex, facet, neighbour, perm)?;
        }
    }
    for ((simplex, facet), side) in triangulation.facets().zip(sides) {
        if let (None, Some((neighbour, _))) = (side, triangulation.adjacent(simplex, facet)) {
            bail!(
                "facet {facet} of simplex {simplex} is listed as boundary, but simplex {neighbour} is glued to it"
            );
        }
    }
    Ok(triangulation)
}
