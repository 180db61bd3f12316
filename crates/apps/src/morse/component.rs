//! One connected component of a triangulation, as a triangulation of its own.

use rustc_hash::FxHashMap;
use tri_mso::Face;
use triangulation::{Gluing, Skeleton, Triangulation};

pub(super) struct Component<'a> {
    /// The number that each of its simplices has in the whole.
    simplices: &'a [usize],
    pub(super) skeleton: Skeleton,
}

impl<'a> Component<'a> {
    /// `simplices` is one of [`Triangulation::components`].
    pub(super) fn new(whole: &Triangulation, simplices: &'a [usize]) -> Self {
        let numbers: FxHashMap<usize, usize> = simplices.iter().copied().zip(0..).collect();
        let gluings = itertools::iproduct!(0..simplices.len(), 0..=whole.dimension()).filter_map(
            |(simplex, facet)| {
                let (neighbour, perm) = whole.adjacent(simplices[simplex], facet)?;
                Some(Gluing { simplex, facet, neighbour: numbers[&neighbour], perm })
            },
        );
        let part = Triangulation::from_gluings(whole.dimension(), simplices.len(), gluings)
            .expect("the gluings are those of a triangulation");
        Component { simplices, skeleton: part.skeleton() }
    }

    /// What a face of the component is in the whole.
    pub(super) fn face_in(&self, whole: &Skeleton, face: Face) -> Face {
        let (simplex, vertices) = self.skeleton.first_appearance(face.dimension(), face.index());
        let index = whole.face_at(self.simplices[simplex], vertices);
        Face::new(face.dimension(), index.expect("the simplex is one of the whole"))
    }
}
