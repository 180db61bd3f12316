//! The walk over facets that signatures and dehydrations record.

use crate::error::{Result, bail};
use crate::{Perm, Triangulation};

/// What the walk does at a facet that is not yet glued.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    Boundary,
    /// Glue to the first simplex not yet reached.
    Fresh(Perm),
    /// Glue to a simplex already reached, numbered within its component.
    Back(usize, Perm),
}

/// Appends a connected component of `size` simplices, taking a step from
/// `next_step` at each unglued facet in turn.
pub(super) fn replay(
    triangulation: &mut Triangulation,
    size: usize,
    mut next_step: impl FnMut() -> Result<Step>,
) -> Result<()> {
    let first = triangulation.add_simplices(size)?;
    let mut reached = 1;
    for simplex in 0..size {
        if simplex >= reached {
            bail!("simplex {simplex} is never reached");
        }
        for facet in 0..=triangulation.dimension() {
            if triangulation.adjacent(first + simplex, facet).is_some() {
                continue;
            }
            let (neighbour, perm) = match next_step()? {
                Step::Boundary => continue,
                Step::Fresh(_) if reached == size => {
                    bail!("it reaches more than its {size} simplices")
                }
                Step::Fresh(perm) => {
                    reached += 1;
                    (reached - 1, perm)
                }
                Step::Back(neighbour, perm) => {
                    // Earlier facets are settled, as glued or as boundary.
                    if neighbour >= reached || (neighbour, perm.apply(facet)) < (simplex, facet) {
                        bail!(
                            "facet {facet} of simplex {simplex} is glued to a facet that is not available"
                        );
                    }
                    (neighbour, perm)
                }
            };
            triangulation.glue(first + simplex, facet, first + neighbour, perm)?;
        }
    }
    Ok(())
}
