//! The subface relations and the decompositions of a simplicial complex.

use coloured::limits::{MAX_BAG_ENTRIES, MAX_CONSTRUCTED_SIZE};
use graph_mso::multigraph::{check_decomposition, check_limit};
use itertools::Itertools;
use mso::Placement;
use triangulation::Complex;

use crate::Error;
use crate::face::Numbering;
use crate::treewidth::{Graph, TreeDecomposition};

/// The graph of a complex's vertices and edges.
pub(crate) fn edge_graph(complex: &Complex) -> Graph {
    let edges = if complex.dimension() == 0 { 0 } else { complex.face_count(1) };
    let ends = (0..edges).map(|edge| complex.vertices(1, edge)).map(|ends| (ends[0], ends[1]));
    Graph::from_arcs(complex.face_count(0), ends)
}

/// Replaces the vertices in each bag by the [numbers](Numbering) of the faces that they span.
pub(crate) fn spanned_faces(
    complex: &Complex,
    given: &TreeDecomposition,
) -> Result<TreeDecomposition, Error> {
    check_decomposition(given, &edge_graph(complex), "the vertices and edges")?;
    let (numbering, mut entries) = (Numbering::new(complex.into()), 0);
    let mut spanned = |bag: &[u32]| {
        let (mut faces, mut numbers) = (vec![Vec::new()], Vec::new());
        for &vertex in bag.iter().sorted_unstable() {
            for smaller in 0..faces.len() {
                let face = [&faces[smaller][..], &[vertex]].concat();
                if let Some(index) = complex.face_on(&face) {
                    numbers.push(numbering.number(face.len() - 1, index));
                    faces.push(face);
                }
            }
        }
        entries += numbers.len();
        check_limit(entries, MAX_BAG_ENTRIES, "faces in the bags of a decomposition")
            .map(|()| numbers)
    };
    let bags: Vec<_> = given.bags().map(&mut spanned).try_collect()?;
    Ok(TreeDecomposition::new(bags, given.tree_arcs().iter().copied()))
}

/// The one set of vertices, or else all those on which an i-face can lie in a j-face.
pub(crate) fn places(only: Option<&Vec<u8>>, i: usize, j: usize) -> Vec<Vec<u8>> {
    only.map_or_else(|| (0..=j as u8).combinations(i + 1).collect(), |place| vec![place.clone()])
}

/// Whether the other vertices of a j-face, ascending, and then these are an even permutation.
pub(crate) fn is_positive(sequence: &[u8], j: usize) -> bool {
    let others = (0..=j as u8).filter(|vertex| !sequence.contains(vertex));
    let all = others.chain(sequence.iter().copied());
    all.tuple_combinations().filter(|(a, b)| a > b).count() % 2 == 0
}

/// The indices of each i-face and j-face such that the first lies in the second in this way. In a
/// complex a face lies in another at most once, and along an ascending sequence.
pub(crate) fn pairs(
    complex: &Complex,
    placement: &Placement,
    i: usize,
    j: usize,
) -> Result<Option<Vec<(usize, usize)>>, Error> {
    let only_if = |holds: bool, place: &Vec<u8>| Vec::from_iter(holds.then(|| place.clone()));
    let places = match placement {
        Placement::Any | Placement::Once => places(None, i, j),
        Placement::Sequence(place) | Placement::Vertices(place) => {
            only_if(place.is_sorted(), place)
        }
        Placement::Signed(place, sign) => places(place.as_ref(), i, j)
            .into_iter()
            .filter(|x| is_positive(x, j) == *sign)
            .collect(),
        _ => return Ok(None),
    };
    let count = places.len().saturating_mul(complex.face_count(j));
    check_limit(count, MAX_CONSTRUCTED_SIZE, "pairs of faces in a relation")?;
    let mut chosen = Vec::new();
    let pair = |(upper, place): (usize, &Vec<u8>)| {
        let vertices = complex.vertices(j, upper);
        chosen.clear();
        chosen.extend(place.iter().map(|&vertex| vertices[usize::from(vertex)]));
        Some((complex.face_on(&chosen)?, upper))
    };
    Ok((0..complex.face_count(j)).cartesian_product(&places).map(pair).collect())
}
