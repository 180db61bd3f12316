//! Cutting off ideal vertices.
//!
//! Each tetrahedron is cut near its four corners. That leaves a solid with four hexagons and four
//! triangles, which is divided into pieces by coning each hexagon from its own centre, and then
//! the whole surface from the centre of the solid. The corners are pieces too, and those at ideal
//! vertices are left out.

use rustc_hash::FxHashMap;

use crate::error::{Result, bail};
use crate::{Perm, Triangulation, VertexLink};

/// A vertex of the pieces of one tetrahedron.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Point {
    Centre,
    /// The centre of the facet opposite this vertex.
    Facet(usize),
    /// On the edge between these vertices, near the first.
    Cut(usize, usize),
    Corner(usize),
}

type Piece = [Point; 4];

impl Point {
    fn lies_in(self, facet: usize) -> bool {
        match self {
            Point::Centre => false,
            Point::Facet(own) => own == facet,
            Point::Cut(near, far) => near != facet && far != facet,
            Point::Corner(vertex) => vertex != facet,
        }
    }

    fn moved(self, perm: Perm) -> Self {
        match self {
            Point::Centre => self,
            Point::Facet(facet) => Point::Facet(perm.apply(facet)),
            Point::Cut(near, far) => Point::Cut(perm.apply(near), perm.apply(far)),
            Point::Corner(vertex) => Point::Corner(perm.apply(vertex)),
        }
    }
}

impl Triangulation {
    /// The same 3-manifold with each ideal vertex cut off, so that its link becomes real boundary.
    /// It keeps the orientation.
    ///
    /// It takes linear time. Each tetrahedron becomes 28 to 32, unless there is no ideal vertex, so
    /// the result is worth [simplifying](Self::simplified).
    ///
    /// # Errors
    /// Unless the triangulation is valid and of dimension 3, and the result is within
    /// [`max_size`](crate::max_size).
    pub fn truncated(&self) -> Result<Self> {
        if self.dimension() != 3 {
            bail!(
                "truncation needs dimension 3, and this triangulation has dimension {}",
                self.dimension()
            );
        }
        let skeleton = self.skeleton();
        skeleton
            .check_valid()
            .map_err(|error| error.at("truncation needs a valid triangulation"))?;
        let links = skeleton.vertex_links();
        let is_ideal = |link: &VertexLink| matches!(link, VertexLink::Ideal { .. });
        if !links.iter().any(is_ideal) {
            return Ok(self.clone());
        }

        let pieces = pieces();
        let mut truncated = Triangulation::unglued(3, 0)?;
        // For each tetrahedron and piece, its number in the result if it is kept.
        let mut numbers = Vec::new();
        for tetrahedron in 0..self.size() {
            let vertices: Vec<_> = skeleton.positions(0, 3, tetrahedron).map(|x| x.lower).collect();
            for piece in &pieces {
                let is_cut_off =
                    matches!(piece[0], Point::Corner(v) if is_ideal(&links[vertices[v]]));
                numbers.push((!is_cut_off).then(|| truncated.add_simplices(1)).transpose()?);
            }
        }

        // The pieces that have each triangle, and as which of their facets.
        let mut owners = FxHashMap::<_, Vec<_>>::default();
        for (index, piece) in pieces.iter().enumerate() {
            (0..4).for_each(|side| {
                owners.entry(triangle(*piece, side)).or_default().push((index, side))
            });
        }
        for (place, number) in numbers.iter().enumerate() {
            let Some(number) = *number else { continue };
            let (tetrahedron, index) = (place / pieces.len(), place % pieces.len());
            for side in 0..4 {
                let points = triangle(pieces[index], side);
                let outer = (0..4).find(|&facet| points.iter().all(|point| point.lies_in(facet)));
                let across = match outer {
                    Some(facet) => self.adjacent(tetrahedron, facet),
                    None => Some((tetrahedron, Perm::identity(4))),
                };
                let Some((neighbour, perm)) = across else { continue };
                let image = pieces[index].map(|point| point.moved(perm));
                let &(other, other_side) = owners[&triangle(image, side)]
                    .iter()
                    .find(|owner| outer.is_some() || owner.0 != index)
                    .expect("an inner triangle is between two pieces");
                if let Some(other_number) = numbers[neighbour * pieces.len() + other]
                    && truncated.adjacent(number, side).is_none()
                {
                    let position = |at: usize| pieces[other].iter().position(|&x| x == image[at]);
                    let images =
                        (0..4).map(|at| position(at).filter(|_| at != side).unwrap_or(other_side));
                    truncated.join(number, side, other_number, Perm::of(images));
                }
            }
        }
        Ok(truncated)
    }
}

fn pieces() -> Vec<Piece> {
    use Point::{Centre, Corner, Cut, Facet};
    let others = |vertex: usize| [1, 2, 3].map(|step| (vertex + step) % 4);
    let mut pieces = Vec::new();
    for vertex in 0..4 {
        let [a, b, c] = others(vertex);
        // The very first piece is never left out, and is oriented like its tetrahedron.
        pieces.push([Centre, Cut(vertex, a), Cut(vertex, c), Cut(vertex, b)]);
        pieces.push([Corner(vertex), Cut(vertex, a), Cut(vertex, b), Cut(vertex, c)]);
        // The hexagon in the opposite facet has a side along each edge, and one across each corner.
        for [a, b, c] in [[a, b, c], [b, c, a], [c, a, b]] {
            pieces.push([Centre, Facet(vertex), Cut(a, b), Cut(b, a)]);
            pieces.push([Centre, Facet(vertex), Cut(a, b), Cut(a, c)]);
        }
    }
    pieces
}

/// The points of a piece but one, ascending.
fn triangle(piece: Piece, side: usize) -> [Point; 3] {
    let mut points = [1, 2, 3].map(|step| piece[(side + step) % 4]);
    points.sort_unstable();
    points
}
