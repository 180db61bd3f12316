//! From a tree decomposition of the dual graph to one of the faces.

use coloured::limits::MAX_BAG_ENTRIES;
use graph_mso::multigraph::{check_decomposition, check_limit};
use triangulation::{Faces, Skeleton};

use crate::Error;
use crate::face::Numbering;
use crate::treewidth::{Graph, TreeDecomposition};

/// The graph with a node for each simplex and an arc for each gluing, less loops and repeats.
/// Near-linear time.
pub fn dual_graph(skeleton: &Skeleton) -> Graph {
    let top = skeleton.dimension();
    let arcs = skeleton.subface_pairs(top - 1, top).into_iter().map(|(facet, simplex)| {
        (skeleton.first_appearance(top - 1, facet).0 as u32, simplex as u32)
    });
    Graph::from_arcs(skeleton.face_count(top), arcs)
}

/// The graph whose decompositions a solver can follow: the [`dual_graph`] of a triangulation, or the
/// vertices and edges of a complex. At width w, a complex's Hasse diagram has width below 2ʷ⁺¹.
pub fn underlying_graph(faces: Faces) -> Graph {
    match faces {
        Faces::Glued(skeleton) => dual_graph(skeleton),
        Faces::Listed(complex) => crate::complex::edge_graph(complex),
    }
}

/// Turns a decomposition of the dual graph, or of a complex's vertices and edges, into one whose bags
/// hold the [numbers](Numbering) of faces.
pub(crate) fn bags_of_faces(
    faces: Faces,
    given: &TreeDecomposition,
) -> Result<TreeDecomposition, Error> {
    match faces {
        Faces::Glued(skeleton) => faces_of_simplices(skeleton, given),
        Faces::Listed(complex) => crate::complex::spanned_faces(complex, given),
    }
}

/// Replaces each simplex in each bag by all its faces, itself included.
fn faces_of_simplices(
    skeleton: &Skeleton,
    dual: &TreeDecomposition,
) -> Result<TreeDecomposition, Error> {
    check_decomposition(dual, &dual_graph(skeleton), "the dual graph")?;
    let (top, numbering) = (skeleton.dimension(), &Numbering::new(skeleton.into()));
    let entries = dual.bags().map(<[u32]>::len).sum::<usize>().saturating_mul(2 << top);
    check_limit(entries, MAX_BAG_ENTRIES, "faces in the bags of a decomposition")?;
    let faces = |&simplex: &u32| {
        (0..=top).flat_map(move |i| {
            let subfaces = skeleton.positions(i, top, simplex as usize);
            subfaces.map(move |subface| numbering.number(i, subface.lower))
        })
    };
    let bags = dual.bags().map(|bag| bag.iter().flat_map(faces));
    Ok(TreeDecomposition::new(bags, dual.tree_arcs().iter().copied()))
}
