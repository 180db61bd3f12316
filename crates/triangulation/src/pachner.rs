//! Pachner moves, which retriangulate a ball and keep its boundary.
//!
//! The old and the new simplices together bound a (d + 1)-simplex, whose
//! vertices are called *corners* here. Corners `0..k` span the face moved on.
//! Each old simplex omits one of the other corners, each new one omits one of
//! these.

use crate::{Perm, Triangulation, VertexSequence};

/// An old simplex with the corner at each vertex; "vertex" d + 1 is sent to
/// the corner that it omits.
type Placed = (usize, Perm);

/// The outcome of a move. The simplices that stay keep their order and their vertices.
pub(crate) struct Moved {
    pub(crate) triangulation: Triangulation,
    pub(crate) removed: Vec<usize>,
    /// For each new simplex, whether it is oriented like the one that the move was made at.
    pub(crate) agreements: Vec<bool>,
}

impl Triangulation {
    /// The Pachner move on the face with these `vertices` of `simplex`, in
    /// linear time. In dimension 3 a tetrahedron gives the 1-4 move, a triangle
    /// 2-3, an edge 3-2 and a vertex 4-1. The new simplices come last.
    ///
    /// Returns `None` unless the face exists and distinct simplices surround it
    /// as they would in the boundary of a (d + 1)-simplex, or if the result
    /// would be too large.
    pub fn pachner_move(&self, simplex: usize, vertices: VertexSequence) -> Option<Self> {
        self.moved(simplex, vertices).map(|moved| moved.triangulation)
    }

    pub(crate) fn moved(&self, simplex: usize, vertices: VertexSequence) -> Option<Moved> {
        let (d, k) = (self.dimension(), vertices.len());
        if simplex >= self.size() || k == 0 || vertices.iter().any(|vertex| vertex > d) {
            return None;
        }
        let star = self.standard_star(simplex, vertices)?;
        let kept = self.size() - star.len();
        let mut result = Self::unglued(d, kept + k).ok()?;

        // Vertex v of the new simplex that omits corner c lies at corner v,
        // except that vertex c lies at corner d + 1.
        let new_vertex_at = |omitted| Perm::transposition(d + 2, omitted, d + 1);
        let restrict = |perm: Perm| Perm::of(perm.images().iter().take(d + 1));
        for a in 0..k {
            for b in 0..a {
                let perm = new_vertex_at(b) * Perm::transposition(d + 2, a, b) * new_vertex_at(a);
                result.join(kept + a, b, kept + b, restrict(perm));
            }
        }

        // The new home of an old facet; `None` inside the star.
        let home = |simplex: usize, facet: usize| match star.iter().find(|old| old.0 == simplex) {
            None => Some((
                simplex - star.iter().filter(|old| old.0 < simplex).count(),
                Perm::identity(d + 1),
            )),
            Some(&(_, corners)) => {
                let opposite = corners.apply(facet);
                let exchange = Perm::transposition(d + 2, opposite, corners.apply(d + 1));
                (opposite < k).then(|| {
                    (kept + opposite, restrict(new_vertex_at(opposite) * exchange * corners))
                })
            }
        };
        for gluing in self.gluings() {
            if let Some((simplex, here)) = home(gluing.simplex, gluing.facet) {
                let (neighbour, there) = home(gluing.neighbour, gluing.perm.apply(gluing.facet))?;
                result.join(
                    simplex,
                    here.apply(gluing.facet),
                    neighbour,
                    there * gluing.perm * here.inverse(),
                );
            }
        }
        let agrees = |facet| home(simplex, facet).map(|(_, perm)| perm.is_even());
        Some(Moved {
            triangulation: result,
            removed: star.iter().map(|old| old.0).collect(),
            agreements: vertices.iter().map(agrees).collect::<Option<_>>()?,
        })
    }

    /// The simplices around a face, by omitted corner, if they allow a move.
    fn standard_star(&self, simplex: usize, vertices: VertexSequence) -> Option<Vec<Placed>> {
        let (d, k) = (self.dimension(), vertices.len());
        let others = (0..d + 2).filter(|vertex| vertices.mask() >> vertex & 1 == 0);
        let first = (simplex, Perm::of(vertices.iter().chain(others)).inverse());
        let towards = |(simplex, corners): Placed, corner: usize| {
            let omitted = corners.apply(d + 1);
            if corner == omitted {
                return Some((simplex, corners));
            }
            let (neighbour, perm) = self.adjacent(simplex, corners.inverse().apply(corner))?;
            let back = Perm::of(perm.inverse().images().iter().chain([d + 1]));
            Some((neighbour, Perm::transposition(d + 2, corner, omitted) * corners * back))
        };
        let star: Vec<Placed> =
            (k..d + 2).map(|corner| towards(first, corner)).collect::<Option<_>>()?;
        let is_standard = star.iter().enumerate().all(|(i, &here)| {
            (0..i).all(|j| here.0 != star[j].0 && towards(here, k + j) == Some(star[j]))
        });
        is_standard.then_some(star)
    }
}
