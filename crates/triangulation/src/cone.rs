//! Coning off the boundary.

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::{Perm, Triangulation};

impl Triangulation {
    /// This triangulation with a cone on each component of its boundary, in linear time.
    ///
    /// In dimension 3 a sphere is thereby filled with a ball, and any other surface becomes an
    /// ideal vertex. There is a new simplex for each boundary facet, and they come last.
    ///
    /// # Errors
    /// If the result is beyond [`max_size`](crate::max_size).
    pub fn coned(&self) -> Result<Self> {
        let degree = self.dimension() + 1;
        let cones: FxHashMap<_, _> = self.boundary_facets().zip(self.size()..).collect();
        let mut coned = self.clone();
        coned.add_simplices(cones.len())?;
        for (&(simplex, facet), &cone) in &cones {
            // The apex of a cone has the number of the facet that it stands on.
            coned.join(simplex, facet, cone, Perm::identity(degree));
            for side in (0..degree).filter(|&side| side != facet) {
                // Go round the face that omits both, to the boundary facet on its other side.
                let exchange = Perm::transposition(degree, facet, side);
                let (mut last, mut map) = (simplex, Perm::identity(degree));
                while let Some((next, perm)) = self.adjacent(last, map.apply(side)) {
                    (last, map) = (next, perm * map * exchange);
                }
                coned.join(cone, side, cones[&(last, map.apply(side))], map * exchange);
            }
        }
        Ok(coned)
    }
}
