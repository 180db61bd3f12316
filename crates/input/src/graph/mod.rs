//! Graphs as plain data, and their formats.

mod builder;
mod edge_list;
mod graph6;
mod graphml;
mod ignored;
mod labels;
mod numbered;

use std::borrow::Cow;

use crate::error::{Error, Result, bail, quoted};
use builder::Builder;
pub(crate) use edge_list::{is_edge_list_header, read_edge_list};
pub(crate) use graph6::{is_graph6, read_graph6, split_graph6};
pub(crate) use graphml::read_graphml;
use labels::{Interner, Labels};
pub(crate) use numbered::{is_c_comment, is_headless_dimacs, numbered_format, read_numbered};

/// An undirected graph without loops, whose nodes have distinct labels and whose
/// arcs may have colours. Arcs between the same two nodes differ in colour.
///
/// Nodes, arcs and colours are indexed from 0 in the order first listed, and an
/// arc keeps the direction in which it was first listed.
///
/// ```
/// use courcelle_input::Graph;
///
/// let graph = Graph::new(["u", "v"], [(0, 1, Some("red")), (1, 0, Some("red")), (1, 0, Some("blue"))])?;
/// assert_eq!(graph.arcs(), [(0, 1), (1, 0)]);
/// assert_eq!(graph.arc_name(1), "v-u:blue");
/// # Ok::<(), courcelle_input::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Graph {
    labels: Labels,
    arcs: Vec<(u32, u32)>,
    /// Empty if no arc has a colour.
    arc_colours: Vec<u32>,
    colours: Interner,
}

const NO_COLOUR: u32 = u32::MAX;

impl Graph {
    /// Builds a graph from its nodes' labels, and its arcs as two indices into
    /// them and an optional colour. An arc given in both directions counts once.
    /// Time is O(m log m) for m arcs.
    ///
    /// # Errors
    /// If a label is repeated, an index is out of range, an arc is a loop or is
    /// given twice in one direction, or the graph is beyond the
    /// [limits](crate::limits).
    pub fn new<'a>(
        labels: impl IntoIterator<Item = impl AsRef<str>>,
        arcs: impl IntoIterator<Item = (usize, usize, Option<&'a str>)>,
    ) -> std::result::Result<Self, Error> {
        let mut builder = Builder::exact();
        for (index, label) in labels.into_iter().enumerate() {
            if builder.node(label.as_ref())? != index {
                bail!("two nodes have the label {}", quoted(label.as_ref()));
            }
        }
        arcs.into_iter().try_for_each(|(u, v, colour)| builder.arc(u, v, colour))?;
        builder.finish()
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.labels.len()
    }

    /// The label of a node.
    ///
    /// # Panics
    /// If there is no such node.
    pub fn label(&self, node: usize) -> Cow<'_, str> {
        self.labels.get(node)
    }

    /// The node with this label, in constant time.
    pub fn node_labelled(&self, label: &str) -> Option<usize> {
        self.labels.find(label)
    }

    /// The two ends of each arc.
    pub fn arcs(&self) -> &[(u32, u32)] {
        &self.arcs
    }

    /// The names of the colours; there are none if the graph is simple.
    pub fn colour_names(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.colours.len()).map(|colour| self.colours.get(colour))
    }

    /// An arc's place in [`Self::colour_names`]. Some arcs of a coloured graph
    /// may have no colour.
    pub fn colour(&self, arc: usize) -> Option<usize> {
        self.arc_colours
            .get(arc)
            .filter(|&&colour| colour != NO_COLOUR)
            .map(|&colour| colour as usize)
    }

    /// An arc as `u-v`, or `u-v:red` if it has a colour.
    ///
    /// # Panics
    /// If there is no such arc.
    pub fn arc_name(&self, arc: usize) -> String {
        let [u, v] = [self.arcs[arc].0, self.arcs[arc].1].map(|end| self.label(end as usize));
        match self.colour(arc) {
            Some(colour) => format!("{u}-{v}:{}", self.colours.get(colour)),
            None => format!("{u}-{v}"),
        }
    }
}

/// Undecodable bytes could make two labels equal.
fn check_decoded(name: &str) -> Result<&str> {
    if name.contains(char::REPLACEMENT_CHARACTER) {
        bail!("{} is not valid UTF-8; save the file as UTF-8", quoted(name));
    }
    Ok(name)
}
