//! A triangulation or a complex, and its connected components.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use tri_mso::Face;
use triangulation::{Complex, Faces, Gluing, Skeleton, Triangulation};

pub(super) enum Space {
    Glued(Triangulation, Skeleton),
    Listed(Complex),
}

/// A component, as a space of its own.
pub(super) struct Component {
    pub(super) space: Space,
    /// The number that each of its simplices has in the whole, or in a complex each of its vertices.
    numbers: Vec<usize>,
}

impl Space {
    pub(super) fn glued(triangulation: Triangulation) -> Self {
        let skeleton = triangulation.skeleton();
        Space::Glued(triangulation, skeleton)
    }

    pub(super) fn faces(&self) -> Faces<'_> {
        match self {
            Space::Glued(_, skeleton) => skeleton.into(),
            Space::Listed(complex) => complex.into(),
        }
    }

    /// `None` if the space is connected.
    pub(super) fn components(&self) -> Option<Vec<Component>> {
        match self {
            Space::Glued(whole, _) => {
                let parts = Some(whole.components()).filter(|parts| parts.len() != 1)?;
                Some(parts.into_iter().map(|simplices| glued_part(whole, simplices)).collect())
            }
            Space::Listed(whole) => {
                let parts = Some(whole.components()).filter(|parts| parts.len() != 1)?;
                let mut owners = vec![0; whole.face_count(0)];
                for (part, vertices) in parts.iter().enumerate() {
                    vertices.iter().for_each(|&vertex| owners[vertex as usize] = part);
                }
                let mut facets = vec![Vec::new(); parts.len()];
                for (dimension, face) in whole.maximal_faces() {
                    let vertices = whole.vertices(dimension, face);
                    facets[owners[vertices[0] as usize]].push(vertices);
                }
                let part = |(vertices, facets): (Vec<u32>, _)| Component {
                    space: Space::Listed(Complex::from_facets(facets).expect("it is part of one")),
                    numbers: vertices.into_iter().map(|vertex| vertex as usize).collect(),
                };
                Some(parts.into_iter().zip(facets).map(part).collect())
            }
        }
    }
}

fn glued_part(whole: &Triangulation, simplices: Vec<usize>) -> Component {
    let places: FxHashMap<usize, usize> = simplices.iter().copied().zip(0..).collect();
    let gluings = itertools::iproduct!(0..simplices.len(), 0..=whole.dimension()).filter_map(
        |(simplex, facet)| {
            let (neighbour, perm) = whole.adjacent(simplices[simplex], facet)?;
            Some(Gluing { simplex, facet, neighbour: places[&neighbour], perm })
        },
    );
    let part = Triangulation::from_gluings(whole.dimension(), simplices.len(), gluings)
        .expect("the gluings are those of a triangulation");
    Component { space: Space::glued(part), numbers: simplices }
}

impl Component {
    /// What a face of the component is in the whole.
    pub(super) fn face_in(&self, whole: Faces, face: Face) -> Face {
        let (dimension, index) = (face.dimension(), face.index());
        let found = match &self.space {
            Space::Glued(_, own) => {
                let (simplex, vertices) = own.first_appearance(dimension, index);
                whole.skeleton().and_then(|whole| whole.face_at(self.numbers[simplex], vertices))
            }
            Space::Listed(own) => {
                let vertices = own.vertices(dimension, index).iter();
                let vertices = vertices.map(|&x| self.numbers[x as usize] as u32).collect_vec();
                whole.complex().and_then(|whole| whole.face_on(&vertices))
            }
        };
        Face::new(dimension, found.expect("the component is one of the whole"))
    }
}
