//! From directions for the edges to a branched triangulation.
//!
//! Each face whose edges have a cycle gets a new vertex at its centre, and is replaced by the cones
//! on its own facets. The old vertices of a piece are then in the order of their edges. The centres
//! follow, those of the smaller faces first. Without a cycle, a simplex is its own only piece.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::error::Result;
use crate::limits::{MAX_DIMENSION, check_size};
use crate::{Perm, Triangulation};

/// Some vertices of a simplex, as bits. It also stands for the centre of that face.
type Face = u16;
/// The vertices of a piece, in their order.
type Piece = SmallVec<[Face; 5]>;

/// For each vertex of a simplex, those whose edges lead to it.
#[derive(Clone, Copy, Default)]
pub(super) struct Order([Face; MAX_DIMENSION + 1]);

/// From the tail and the head of each edge.
impl FromIterator<(usize, usize)> for Order {
    fn from_iter<I: IntoIterator<Item = (usize, usize)>>(edges: I) -> Self {
        let mut order = Order::default();
        edges.into_iter().for_each(|(tail, head)| order.0[head] |= 1 << tail);
        order
    }
}

fn vertices(face: Face) -> impl Iterator<Item = usize> {
    (0..=MAX_DIMENSION).filter(move |vertex| face >> vertex & 1 == 1)
}

fn whole(triangulation: &Triangulation) -> Face {
    (2 << triangulation.dimension()) - 1
}

impl Order {
    pub(super) fn precedes(&self, a: usize, b: usize) -> bool {
        self.0[b] >> a & 1 == 1
    }

    /// The vertices of a face in order, unless its edges have a cycle.
    fn sorted(&self, face: Face) -> Option<Piece> {
        let mut piece = Piece::from_elem(0, face.count_ones() as usize);
        for vertex in vertices(face) {
            piece[(self.0[vertex] & face).count_ones() as usize] = 1 << vertex;
        }
        (!piece.contains(&0)).then_some(piece)
    }

    fn pieces(&self, face: Face) -> Vec<Piece> {
        self.sorted(face).map_or_else(|| self.cones(face), |piece| vec![piece])
    }

    fn cones(&self, face: Face) -> Vec<Piece> {
        let mut cones: Vec<_> =
            vertices(face).flat_map(|vertex| self.pieces(face ^ 1 << vertex)).collect();
        cones.iter_mut().for_each(|cone| cone.push(face));
        cones
    }
}

/// Whether a piece is oriented like its simplex. Each of its vertices brings in one of the simplex.
fn is_positive(piece: &Piece) -> bool {
    let new = piece.iter().scan(0, |seen: &mut Face, &face| {
        Some((face & !std::mem::replace(seen, *seen | face)).trailing_zeros() as usize)
    });
    Perm::of(new).is_even()
}

/// The first simplex of each component in which all are in order, and against the orientation.
pub(super) fn against_orientation(triangulation: &Triangulation, orders: &[Order]) -> Vec<usize> {
    let is_against = |&simplex: &usize| {
        orders[simplex].sorted(whole(triangulation)).is_some_and(|piece| !is_positive(&piece))
    };
    let components = triangulation.components().into_iter();
    components.filter(|own| own.iter().all(is_against)).map(|own| own[0]).collect()
}

/// The pieces as a triangulation. If the simplices of the first all have its orientation, so has the
/// first of each component of the second.
pub(super) fn ordered(
    triangulation: &Triangulation,
    orders: &[Order],
    is_orientable: bool,
) -> Result<Triangulation> {
    let (dimension, whole) = (triangulation.dimension(), whole(triangulation));
    // Cones come in both orientations.
    let coned = if is_orientable { against_orientation(triangulation, orders) } else { Vec::new() };
    let mut pieces = Vec::new();
    for mut component in triangulation.components() {
        let first = pieces.len();
        component.sort_unstable();
        for simplex in component {
            let own = match coned.binary_search(&simplex) {
                Ok(_) => orders[simplex].cones(whole),
                Err(_) => orders[simplex].pieces(whole),
            };
            pieces.extend(own.into_iter().map(|piece| (simplex, piece)));
            check_size(dimension, pieces.len())?;
        }
        let positive = pieces[first..].iter().position(|(_, piece)| is_positive(piece));
        pieces.swap(first, first + positive.filter(|_| is_orientable).unwrap_or(0));
    }

    let mut result = Triangulation::unglued(dimension, pieces.len())?;
    // The sides whose partners are still to come, as their own simplices see them.
    let mut waiting = FxHashMap::<(usize, Piece), (usize, usize)>::default();
    for (number, (simplex, piece)) in pieces.iter().enumerate() {
        for facet in 0..=dimension {
            let mut side = piece.clone();
            side.remove(facet);
            let across = match vertices(side.iter().fold(whole, |rest, face| rest & !face)).next() {
                Some(old_facet) => triangulation.adjacent(*simplex, old_facet),
                None => Some((*simplex, Perm::identity(dimension + 1))),
            };
            let Some((neighbour, perm)) = across else { continue };
            let image = |&face: &Face| vertices(face).map(|own| 1 << perm.apply(own)).sum::<Face>();
            let Some((other, its_facet)) =
                waiting.remove(&(neighbour, side.iter().map(image).collect()))
            else {
                waiting.insert((*simplex, side), (number, facet));
                continue;
            };
            let mut images: Piece = (0..=dimension as Face).collect();
            images.remove(its_facet);
            images.insert(facet, its_facet as Face);
            result.join(number, facet, other, Perm::of(images.into_iter().map(usize::from)));
        }
    }
    Ok(result)
}
