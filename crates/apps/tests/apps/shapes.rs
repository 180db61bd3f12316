//! Seeded triangulations with many vertices, whose topology is known by construction.

use apps::triangulation::{Gluing, Perm, Triangulation};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// A ball with `genus` 1-handles, each twisted or not at random. The dimension is at least 2.
pub(crate) fn handlebody(dimension: usize, genus: usize, seed: u64) -> Triangulation {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    // The ball is a row of simplices, in which those this far apart share no vertex.
    let spacing = dimension + 1;
    let size = 2 * genus * spacing + 1;
    let shift = Perm::new([dimension].into_iter().chain(0..dimension)).unwrap();
    let row =
        (1..size).map(|next| Gluing { simplex: next - 1, facet: 0, neighbour: next, perm: shift });
    let mut feet: Vec<usize> = (0..2 * genus).map(|foot| foot * spacing).collect();
    // Nearby feet keep the treewidth small.
    feet.chunks_mut(4).for_each(|near| near.shuffle(&mut random));
    let handles = feet.chunks(2).map(|ends| {
        let mut images: Vec<usize> = (0..=dimension).filter(|&vertex| vertex != 1).collect();
        images.shuffle(&mut random);
        images.insert(1, 1);
        Gluing { simplex: ends[0], facet: 1, neighbour: ends[1], perm: Perm::new(images).unwrap() }
    });
    Triangulation::from_gluings(dimension, size, row.chain(handles)).unwrap()
}

/// Two copies, glued along their boundaries. A handlebody gives a connected sum of sphere bundles
/// over the circle.
pub(crate) fn double(half: &Triangulation) -> Triangulation {
    let (dimension, size) = (half.dimension(), half.size());
    let perm = Perm::identity(dimension + 1);
    let mirror = |(simplex, facet)| Gluing { simplex, facet, neighbour: simplex + size, perm };
    let halves = union(&[half.clone(), half.clone()]);
    let gluings = halves.gluings().chain(half.boundary_facets().map(mirror));
    Triangulation::from_gluings(dimension, 2 * size, gluings).unwrap()
}

pub(crate) fn union(parts: &[Triangulation]) -> Triangulation {
    let (mut gluings, mut size) = (Vec::new(), 0);
    for part in parts {
        gluings.extend(part.gluings().map(|gluing| Gluing {
            simplex: gluing.simplex + size,
            neighbour: gluing.neighbour + size,
            ..gluing
        }));
        size += part.size();
    }
    Triangulation::from_gluings(parts[0].dimension(), size, gluings).unwrap()
}

/// The same space after up to `moves` random Pachner moves, which may add vertices, and relabelled.
pub(crate) fn scrambled(original: &Triangulation, moves: usize, seed: u64) -> Triangulation {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let moved = (0..moves).fold(original.clone(), |current, _| {
        let face_dimension = random.random_range(1..=current.dimension());
        current.random_pachner_move(face_dimension, random.random()).unwrap_or(current)
    });
    moved.randomly_relabelled(seed)
}
