//! Closed surfaces, as fans of triangles in a polygon with paired sides.

use super::sphere;
use crate::error::{Result, bail};
use crate::{Perm, Triangulation};

/// The closed orientable surface of this genus, with 4·genus − 2 triangles, or
/// two for the sphere.
///
/// # Errors
/// If it is too large.
pub fn orientable_surface(genus: usize) -> Result<Triangulation> {
    if genus == 0 {
        return sphere(2);
    }
    let pairs = (0..genus)
        .flat_map(|handle| [(4 * handle, 4 * handle + 2), (4 * handle + 1, 4 * handle + 3)]);
    polygon(genus.saturating_mul(4), pairs, true)
}

/// The connected sum of `genus` projective planes, with 2·genus − 2 triangles,
/// or two for one plane.
///
/// # Errors
/// If the genus is 0 or too large.
pub fn non_orientable_surface(genus: usize) -> Result<Triangulation> {
    match genus {
        0 => bail!("a non-orientable surface has genus at least 1"),
        1 => polygon(4, [(0, 2), (1, 3)].into_iter(), false),
        _ => polygon(genus.saturating_mul(2), (0..genus).map(|cap| (2 * cap, 2 * cap + 1)), false),
    }
}

/// Triangle t has the corners 0, t + 1 and t + 2. Paired sides lie close
/// together, so the dual graph is a path with short chords.
fn polygon(
    sides: usize,
    pairs: impl Iterator<Item = (usize, usize)>,
    reversed: bool,
) -> Result<Triangulation> {
    let mut surface = Triangulation::unglued(2, sides - 2)?;
    for triangle in 1..sides - 2 {
        surface.join(triangle - 1, 1, triangle, Perm::of([0, 2, 1]));
    }
    // A side's triangle, and there its start, its end and the third vertex.
    let place = |side: usize| match side {
        0 => (0, Perm::of([0, 1, 2])),
        _ if side == sides - 1 => (sides - 3, Perm::of([2, 0, 1])),
        _ => (side - 1, Perm::of([1, 2, 0])),
    };
    let direction = if reversed { Perm::transposition(3, 0, 1) } else { Perm::identity(3) };
    for (a, b) in pairs {
        let ((triangle, here), (neighbour, there)) = (place(a), place(b));
        surface.join(triangle, here.apply(2), neighbour, there * direction * here.inverse());
    }
    Ok(surface)
}
