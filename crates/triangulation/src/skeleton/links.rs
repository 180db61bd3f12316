//! Vertex links in dimension 3, and validity.

use super::Skeleton;
use crate::error::{Result, bail};

/// The surface that surrounds a vertex of a 3-dimensional triangulation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VertexLink {
    /// The vertex is internal.
    Sphere,
    /// The vertex lies in the boundary.
    Disc,
    /// A closed surface other than the sphere.
    Ideal {
        /// At most 1; 0 for a torus or Klein bottle.
        euler_characteristic: i64,
    },
    /// A surface with boundary other than the disc.
    Invalid {
        /// At most 0.
        euler_characteristic: i64,
    },
}

impl VertexLink {
    /// The Euler characteristic of the surface.
    pub fn euler_characteristic(self) -> i64 {
        match self {
            Self::Sphere => 2,
            Self::Disc => 1,
            Self::Ideal { euler_characteristic } | Self::Invalid { euler_characteristic } => {
                euler_characteristic
            }
        }
    }
}

impl Skeleton {
    /// The link of each vertex, in linear time.
    ///
    /// # Panics
    /// Unless the dimension is 3.
    pub fn vertex_links(&self) -> Vec<VertexLink> {
        assert_eq!(self.dimension(), 3, "vertex links are classified in dimension 3");
        self.links().to_vec()
    }

    fn links(&self) -> &[VertexLink] {
        self.links.get_or_init(|| self.classified_links())
    }

    fn classified_links(&self) -> Vec<VertexLink> {
        let vertices = self.layers[0].by_simplex();
        // Each corner of a j-face is a cell of dimension j - 1 in a link.
        let mut characteristics = vec![0i64; self.face_count(0)];
        for (j, sign) in [(1, 1), (2, -1), (3, 1)] {
            for face in 0..self.face_count(j) {
                // The two ends of a reversed edge are one point of the link.
                let corners = if self.is_self_identified(j, face) { 1 } else { j + 1 };
                let (simplex, own) = self.first_appearance(j, face);
                let vertices = vertices.clone().nth(simplex).unwrap_or_default();
                for corner in own.iter().take(corners) {
                    characteristics[vertices[corner] as usize] += sign;
                }
            }
        }
        let classify = |(vertex, euler_characteristic)| match (
            self.is_boundary(0, vertex),
            euler_characteristic,
        ) {
            (false, 2) => VertexLink::Sphere,
            (true, 1) => VertexLink::Disc,
            (false, _) => VertexLink::Ideal { euler_characteristic },
            (true, _) => VertexLink::Invalid { euler_characteristic },
        };
        characteristics.into_iter().enumerate().map(classify).collect()
    }

    /// Checks in linear time that no face is self-identified and, in dimension
    /// 3, that no vertex link is [invalid](VertexLink::Invalid).
    ///
    /// This is Regina's notion of validity, except in dimension 4, where Regina
    /// examines the links too.
    ///
    /// # Errors
    /// Names the first face at fault.
    pub fn check_valid(&self) -> Result<()> {
        self.check_no_self_identification()?;
        if self.dimension() == 3 {
            for (vertex, link) in self.links().iter().enumerate() {
                if let VertexLink::Invalid { euler_characteristic } = link {
                    bail!(
                        "the link of {} has boundary but is not a disc (its Euler characteristic is {euler_characteristic})",
                        self.describe(0, vertex)
                    );
                }
            }
        }
        Ok(())
    }

    pub(crate) fn check_no_self_identification(&self) -> Result<()> {
        if let Some((dimension, face)) = self.first_self_identified() {
            let how = if dimension == 1 { "in reverse" } else { "by a non-trivial symmetry" };
            bail!("{} is identified with itself {how}", self.describe(dimension, face));
        }
        Ok(())
    }
}
