//! Orientation. A component is oriented by the order of the vertices of its first simplex.

use crate::{Perm, Triangulation};

impl Triangulation {
    /// Whether every component is orientable. Linear time.
    pub fn is_orientable(&self) -> bool {
        self.signs().1
    }

    /// The same triangulation with the opposite orientation: the last two vertices of each simplex
    /// change places. Linear time.
    #[must_use]
    pub fn mirrored(&self) -> Self {
        self.turned(|_| true)
    }

    /// For each simplex, whether it agrees with the first of its component along some path. And
    /// whether the path makes no difference.
    pub(crate) fn signs(&self) -> (Vec<bool>, bool) {
        let (mut signs, mut agree) = (vec![None; self.size()], true);
        for simplex in self.components().into_iter().flatten() {
            let here = *signs[simplex].get_or_insert(true);
            let sides = (0..=self.dimension()).filter_map(|facet| self.adjacent(simplex, facet));
            for (neighbour, perm) in sides {
                let there = here != perm.is_even();
                agree &= *signs[neighbour].get_or_insert(there) == there;
            }
        }
        (signs.into_iter().flatten().collect(), agree)
    }

    /// With the last two vertices of some simplices exchanged.
    pub(crate) fn turned(&self, is_turned: impl Fn(usize) -> bool) -> Self {
        let degree = self.dimension() + 1;
        let perms = [Perm::identity(degree), Perm::transposition(degree, degree - 2, degree - 1)];
        let image = |simplex| (simplex, perms[usize::from(is_turned(simplex))]);
        let images: Vec<_> = (0..self.size()).map(image).collect();
        self.relabelled(&images).expect("each simplex keeps its number")
    }
}
