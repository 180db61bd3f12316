//! Seeded random triangulations, relabellings and moves, for property tests.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::error::Result;
use crate::{Perm, Triangulation};

fn shuffled(count: usize, rng: &mut Pcg64) -> Vec<usize> {
    let mut items: Vec<usize> = (0..count).collect();
    items.shuffle(rng);
    items
}

impl Triangulation {
    /// Pairs facets at random and glues them by random maps, in linear time.
    ///
    /// It leaves `boundary_facets` facets unglued (or all, if there are fewer),
    /// and one more if an odd number remain. The result is often not a
    /// manifold, and may be disconnected.
    ///
    /// # Errors
    /// If the dimension or size is beyond [`max_size`](crate::max_size).
    pub fn random(
        dimension: usize,
        size: usize,
        boundary_facets: usize,
        seed: u64,
    ) -> Result<Self> {
        let mut triangulation = Self::unglued(dimension, size)?;
        let mut rng = Pcg64::seed_from_u64(seed);
        let mut facets: Vec<_> = triangulation.facets().collect();
        facets.shuffle(&mut rng);
        facets.truncate(facets.len().saturating_sub(boundary_facets));
        for &[(simplex, facet), (neighbour, opposite)] in facets.as_chunks().0 {
            let perm = Perm::of(shuffled(dimension + 1, &mut rng));
            let correction = Perm::transposition(dimension + 1, perm.apply(facet), opposite);
            triangulation.join(simplex, facet, neighbour, correction * perm);
        }
        Ok(triangulation)
    }

    /// An isomorphic triangulation with simplices and vertices shuffled, in
    /// linear time.
    #[must_use]
    pub fn randomly_relabelled(&self, seed: u64) -> Self {
        let mut rng = Pcg64::seed_from_u64(seed);
        let images: Vec<_> = shuffled(self.size(), &mut rng)
            .into_iter()
            .map(|simplex| (simplex, Perm::of(shuffled(self.dimension() + 1, &mut rng))))
            .collect();
        self.relabelled(&images).expect("shuffles are bijections")
    }

    /// The result of one random [Pachner move](Self::pachner_move) on a face of
    /// the given dimension, or `None` if no such face allows one. Linear time.
    pub fn random_pachner_move(&self, face_dimension: usize, seed: u64) -> Option<Self> {
        if face_dimension > self.dimension() {
            return None;
        }
        let skeleton = self.skeleton();
        let count = skeleton.face_count(face_dimension);
        let first = Pcg64::seed_from_u64(seed).random_range(0..count.max(1));
        (first..count).chain(0..first).find_map(|face| {
            let (simplex, vertices) = skeleton.first_appearance(face_dimension, face);
            self.pachner_move(simplex, vertices)
        })
    }
}
