//! Tetrahedra that have the same weight.

use super::formula::TRIANGLES;

/// All that a weight depends on: half the colour sums of the triangles and of the quadrilaterals,
/// each ascending. Sorting them takes in the tetrahedron's 24 symmetries, and Regge's sixfold one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Tetrahedron {
    pub(super) triangles: [u32; 4],
    pub(super) quadrilaterals: [u32; 3],
}

impl Tetrahedron {
    /// Edge `i` is opposite edge `i + 3`.
    pub(super) fn new(colours: [u32; 6]) -> Self {
        let mut triangles =
            TRIANGLES.map(|sides| sides.iter().map(|&side| colours[side]).sum::<u32>() / 2);
        let mut quadrilaterals = [0, 1, 2]
            .map(|pair| (colours.iter().sum::<u32>() - colours[pair] - colours[pair + 3]) / 2);
        triangles.sort_unstable();
        quadrilaterals.sort_unstable();
        Tetrahedron { triangles, quadrilaterals }
    }
}
