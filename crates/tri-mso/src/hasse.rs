//! The coloured Hasse diagram, and its tree decomposition.

use coloured::ColouredGraph;
use coloured::limits::MAX_CONSTRUCTED_SIZE;
use graph_mso::multigraph::check_limit;
use itertools::{Either, Itertools};
use mso::Name;
use rustc_hash::FxHashMap;
use triangulation::{Faces, Skeleton, VertexSequence};

use crate::decomposition::bags_of_faces;
use crate::face::Numbering;
use crate::limits::{MAX_LISTED_DIMENSION, check_dimension};
use crate::treewidth::TreeDecomposition;
use crate::{Error, Face};

/// The coloured Hasse diagram of a triangulation (Definition 4.3) or of a simplicial complex.
///
/// It has a node for each face, in their order, and a last one for the empty face. Whenever
/// `f <=[p] g` and the dimensions differ by one, an arc of colour `p` joins `f` to `g`. An arc of
/// colour `-` joins the empty face to each vertex.
#[derive(Clone, Debug)]
pub struct HasseDiagram<'a> {
    faces: Faces<'a>,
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
        Self::of(skeleton.into())
    }

    /// As [`new`](Self::new), for a triangulation or a complex.
    pub fn of(faces: Faces<'a>) -> Result<Self, Error> {
        let (dimension, numbering) = (faces.dimension(), Numbering::new(faces));
        let node_count = numbering.len() + 1;
        let size = node_count + arcs(faces, &numbering).take(MAX_CONSTRUCTED_SIZE).count();
        check_limit(size, MAX_CONSTRUCTED_SIZE, "nodes and arcs in the Hasse diagram")?;

        let lists_all = dimension <= MAX_LISTED_DIMENSION;
        let occurring = arcs(faces, &numbering).map(|(.., colour)| colour).unique();
        let occurring: FxHashMap<_, _> = occurring.map(|x| (x.vertices(), x)).collect();
        let palette = match lists_all {
            true => sequences(dimension).collect_vec(),
            false => occurring.keys().cloned().sorted_by_key(|p| (p.len(), p.clone())).collect(),
        };
        let placed = palette.iter().zip(0..);
        let indices: FxHashMap<_, _> = placed
            .filter_map(|(vertices, index)| Some((occurring.get(vertices)?, index)))
            .collect();
        let graph = ColouredGraph::new(
            node_count,
            palette.iter().map(|vertices| colour_name(vertices)).collect(),
            arcs(faces, &numbering).map(|(f, g, colour)| (f, g, Some(indices[&colour]))),
        )?;
        Ok(HasseDiagram { faces, numbering, graph })
    }

    /// The diagram itself. Each arc has its lower face first.
    pub fn graph(&self) -> &ColouredGraph {
        &self.graph
    }

    /// The node of a face, unless the triangulation lacks that face.
    pub fn node_of(&self, face: Face) -> Option<u32> {
        let (dimension, index) = (face.dimension(), face.index());
        (dimension <= self.faces.dimension() && index < self.faces.count(dimension))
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
    /// For a complex, `dual` is a decomposition of its [vertices and edges](crate::underlying_graph), and each bag
    /// gets the faces that its vertices span.
    ///
    /// # Errors
    /// If `dual` is not a decomposition of the dual graph, or beyond
    /// [`MAX_BAG_ENTRIES`](coloured::limits::MAX_BAG_ENTRIES).
    pub fn decomposition(&self, dual: &TreeDecomposition) -> Result<TreeDecomposition, Error> {
        let faces = bags_of_faces(self.faces, dual)?;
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
    Ok(sequences(dimension).map(|vertices| colour_name(&vertices)).collect())
}

/// The ways in which a facet can lie in a face of at most this dimension.
fn sequences(dimension: usize) -> impl Iterator<Item = Vec<u8>> {
    (0..=dimension).flat_map(|j| (0..=j as u8).permutations(j))
}

pub(crate) fn colour_name(vertices: &[u8]) -> Name {
    let digits = vertices.iter().filter_map(|&vertex| char::from_digit(vertex.into(), 36));
    digits.pad_using(1, |_| '-').collect::<String>().into()
}

/// How a facet lies in a face.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Colour {
    Along(VertexSequence),
    /// In ascending order, as in a complex, whose dimension may be too high for a sequence.
    Opposite {
        vertex: u8,
        dimension: u8,
    },
}

impl Colour {
    fn vertices(self) -> Vec<u8> {
        match self {
            Colour::Along(sequence) => sequence.iter().map(|vertex| vertex as u8).collect(),
            Colour::Opposite { vertex, dimension } => {
                (0..=dimension).filter(|&other| other != vertex).collect()
            }
        }
    }
}

/// The lower node, the upper node and the colour of each arc.
fn arcs(faces: Faces, numbering: &Numbering) -> impl Iterator<Item = (u32, u32, Colour)> {
    let (empty_face, no_vertices) = (numbering.len() as u32, Colour::Along(Default::default()));
    let vertices =
        (0..faces.count(0)).map(move |v| (empty_face, numbering.number(0, v), no_vertices));
    vertices.chain((1..=faces.dimension()).flat_map(move |j| {
        let facets = move |g| {
            let opposite = (0..=j as u8)
                .rev()
                .map(move |vertex| Colour::Opposite { vertex, dimension: j as u8 });
            faces.facets(j, g).zip(opposite).map(move |((f, _), colour)| (f, g, colour))
        };
        let arcs = match faces.skeleton() {
            Some(skeleton) => Either::Left(
                skeleton.subfaces(j - 1, j).map(|x| (x.lower, x.upper, Colour::Along(x.sequence))),
            ),
            None => Either::Right((0..faces.count(j)).flat_map(facets)),
        };
        arcs.map(move |(f, g, colour)| (numbering.number(j - 1, f), numbering.number(j, g), colour))
    }))
}
