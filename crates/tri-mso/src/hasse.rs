//! The coloured Hasse diagram, and its tree decomposition.

use coloured::ColouredGraph;
use coloured::limits::MAX_CONSTRUCTED_SIZE;
use graph_mso::multigraph::check_limit;
use itertools::Itertools;
use mso::Name;
use rustc_hash::FxHashMap;
use triangulation::{Skeleton, VertexSequence};

use crate::decomposition::bags_of_faces;
use crate::face::Numbering;
use crate::limits::{MAX_LISTED_DIMENSION, check_dimension};
use crate::treewidth::TreeDecomposition;
use crate::{Error, Face};

/// The coloured Hasse diagram of a triangulation (Definition 4.3).
///
/// It has a node for each face, in their order, and a last one for the empty face. Whenever
/// `f <=[p] g` and the dimensions differ by one, an arc of colour `p` joins `f` to `g`. An arc of
/// colour `-` joins the empty face to each vertex.
#[derive(Clone, Debug)]
pub struct HasseDiagram<'a> {
    skeleton: &'a Skeleton,
    numbering: Numbering,
    graph: ColouredGraph,
}

impl<'a> HasseDiagram<'a> {
    /// Takes time near-linear in the result. With n > 0 simplices of dimension d, and no face
    /// identified with itself, that has at most 2ᵈ(d + 3)n nodes and arcs (Lemma 4.5).
    ///
    /// The graph lists all the [`colours`] up to [`MAX_LISTED_DIMENSION`], and above it only those
    /// that occur.
    ///
    /// # Errors
    /// Beyond [`MAX_CONSTRUCTED_SIZE`].
    pub fn new(skeleton: &'a Skeleton) -> Result<Self, Error> {
        let (dimension, numbering) = (skeleton.dimension(), Numbering::new(skeleton));
        let node_count = numbering.len() + 1;
        let size = node_count + arcs(skeleton, &numbering).take(MAX_CONSTRUCTED_SIZE).count();
        check_limit(size, MAX_CONSTRUCTED_SIZE, "nodes and arcs in the Hasse diagram")?;

        let palette = if dimension <= MAX_LISTED_DIMENSION {
            sequences(dimension).collect_vec()
        } else {
            let occurring = arcs(skeleton, &numbering).map(|(.., sequence)| sequence).unique();
            occurring.sorted_unstable_by_key(|&sequence| (sequence.len(), sequence)).collect()
        };
        let indices: FxHashMap<_, _> = palette.iter().copied().zip(0..).collect();
        let graph = ColouredGraph::new(
            node_count,
            palette.into_iter().map(colour_name).collect(),
            arcs(skeleton, &numbering).map(|(f, g, sequence)| (f, g, Some(indices[&sequence]))),
        )?;
        Ok(HasseDiagram { skeleton, numbering, graph })
    }

    /// The diagram itself. Each arc has its lower face first.
    pub fn graph(&self) -> &ColouredGraph {
        &self.graph
    }

    /// The node of a face, unless the triangulation lacks that face.
    pub fn node_of(&self, face: Face) -> Option<u32> {
        let (dimension, index) = (face.dimension(), face.index());
        (dimension <= self.skeleton.dimension() && index < self.skeleton.face_count(dimension))
            .then(|| self.numbering.number(dimension, index))
    }

    /// The face that a node stands for. The last node, for the empty face, has none.
    pub fn face_of(&self, node: u32) -> Option<Face> {
        self.numbering.face(node as usize)
    }

    /// Turns a decomposition of the [`dual_graph`](crate::dual_graph) into one of the diagram
    /// (Lemma 4.6), in time near-linear in the result. A width w becomes at most (2ᵈ⁺¹ − 1)(w + 1).
    ///
    /// The tree stays, and each bag holds all the faces of its simplices and the empty face.
    ///
    /// # Errors
    /// If `dual` is not a decomposition of the dual graph, or beyond
    /// [`MAX_BAG_ENTRIES`](coloured::limits::MAX_BAG_ENTRIES).
    pub fn decomposition(&self, dual: &TreeDecomposition) -> Result<TreeDecomposition, Error> {
        let faces = bags_of_faces(self.skeleton, dual)?;
        let bags = faces.bags().pad_using(1, |_| &[]);
        let empty_face = self.numbering.len() as u32;
        Ok(TreeDecomposition::new(
            bags.map(|bag| bag.iter().copied().chain([empty_face])),
            faces.tree_arcs().iter().copied(),
        ))
    }
}

/// The 1! + 2! + … + (d + 1)! colours of Hasse diagrams in dimension d, by length and then
/// lexicographically: `-`, `0`, `1`, `01`, `02`, `10`, ….
///
/// # Errors
/// Unless the dimension is from 1 to [`MAX_LISTED_DIMENSION`].
pub fn colours(dimension: usize) -> Result<Vec<Name>, Error> {
    check_dimension(dimension)?;
    check_limit(dimension, MAX_LISTED_DIMENSION, "dimensions for listing every colour")?;
    Ok(sequences(dimension).map(colour_name).collect())
}

/// The ways in which a facet can lie in a face of at most this dimension.
fn sequences(dimension: usize) -> impl Iterator<Item = VertexSequence> {
    (0..=dimension).flat_map(|j| (0..=j).permutations(j)).filter_map(VertexSequence::new)
}

pub(crate) fn colour_name(sequence: VertexSequence) -> Name {
    if sequence.is_empty() { "-".into() } else { sequence.to_string().into() }
}

/// The lower node, the upper node and the sequence of each arc.
fn arcs(
    skeleton: &Skeleton,
    numbering: &Numbering,
) -> impl Iterator<Item = (u32, u32, VertexSequence)> {
    let empty_face = numbering.len() as u32;
    let vertices = (0..skeleton.face_count(0))
        .map(move |vertex| (empty_face, numbering.number(0, vertex), VertexSequence::default()));
    vertices.chain((0..skeleton.dimension()).flat_map(move |i| {
        skeleton.subfaces(i, i + 1).map(move |found| {
            (numbering.number(i, found.lower), numbering.number(i + 1, found.upper), found.sequence)
        })
    }))
}
