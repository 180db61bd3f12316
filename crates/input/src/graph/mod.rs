//! Graphs as plain data, and their formats.

mod arcs;
mod attributes;
mod builder;
mod dot;
mod edge_list;
mod gml;
mod graph6;
mod graphml;
mod ignored;
mod json;
mod labels;
mod matrix_market;
mod metis;
mod names;
mod node_table;
mod numbered;
mod public_builder;
mod stp;
mod tsplib;

use std::borrow::Cow;

use treewidth::TreeDecomposition;

use crate::error::{Error, Result, bail, quoted};
use arcs::Arcs;
use attributes::Attributes;
pub use attributes::{Attribute, Scope};
pub(crate) use dot::{opens_dot, read_dot};
pub use edge_list::named_ends;
pub(crate) use edge_list::{is_konect, read_edge_list};
pub(crate) use gml::{opens_gml, read_gml};
pub(crate) use graph6::{is_graph6, is_graph6_relative, read_graph6, split_graph6};
pub(crate) use graphml::read_graphml;
use ignored::Ignored;
pub(crate) use json::{is_json_graph, read_json};
use labels::{Interner, Labels};
pub(crate) use matrix_market::{is_matrix_market, read_matrix_market};
pub(crate) use metis::{is_metis, read_metis};
pub(crate) use node_table::NodeTable;
pub(crate) use numbered::{is_c_comment, is_headless_dimacs, numbered_format, read_numbered};
pub use public_builder::GraphBuilder;
pub(crate) use stp::read_stp;
pub(crate) use tsplib::{is_tsplib, read_tsplib};

/// A graph whose nodes have distinct labels, and whose arcs may have colours, be loops or be
/// parallel. Nodes, arcs and the graph itself may have [attributes](Self::attribute).
///
/// Nodes, arcs and colours are indexed from 0 in the order first listed. An arc listed once in
/// each direction is one arc, in the direction listed first, until the graph is
/// [made directed](Self::into_directed).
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
    arcs: Arcs,
    /// The arcs as listed, if some opposite ones have been made one.
    listed: Option<Box<Arcs>>,
    colours: Interner,
    node_attributes: Attributes,
    own_attributes: Attributes,
    decomposition: Option<TreeDecomposition>,
    ignored: Ignored,
}

impl Graph {
    /// Builds a graph from its nodes' labels, and its arcs as two indices into
    /// them and an optional colour. An arc given in both directions counts once.
    /// Time is O(m log m) for m arcs. [`GraphBuilder`] also takes attributes.
    ///
    /// # Errors
    /// If a label is repeated, an index is out of range, or the graph is beyond the
    /// [limits](crate::limits).
    pub fn new<'a>(
        labels: impl IntoIterator<Item = impl AsRef<str>>,
        arcs: impl IntoIterator<Item = (usize, usize, Option<&'a str>)>,
    ) -> std::result::Result<Self, Error> {
        let mut builder = GraphBuilder::new(labels)?;
        for (u, v, colour) in arcs {
            builder.arc(u, v, colour)?;
        }
        Ok(builder.build())
    }

    /// The graph in which each listed arc leads from its first node to its second, and opposite
    /// arcs are two. Arcs are indexed as listed.
    #[must_use]
    pub fn into_directed(mut self) -> Self {
        let arcs = self.listed.take().map_or(self.arcs, |listed| *listed);
        Graph { arcs: arcs.into_directed(), ..self }
    }

    /// Whether this came from [`Self::into_directed`] or [`Options::directed`](crate::Options::directed).
    pub fn is_directed(&self) -> bool {
        self.arcs.is_directed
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

    /// The two ends of each arc, as first listed.
    pub fn arcs(&self) -> &[(u32, u32)] {
        &self.arcs.ends
    }

    /// The names of the colours; there may be none.
    pub fn colour_names(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.colours.len()).map(|colour| self.colours.get(colour))
    }

    /// An arc's place in [`Self::colour_names`]. Some arcs of a coloured graph
    /// may have no colour.
    pub fn colour(&self, arc: usize) -> Option<usize> {
        self.arcs.colour(arc)
    }

    fn attributes(&self, scope: Scope) -> &Attributes {
        match scope {
            Scope::Graph => &self.own_attributes,
            Scope::Node => &self.node_attributes,
            Scope::Arc => &self.arcs.attributes,
        }
    }

    /// The names of the attributes, in the order first met.
    pub fn attribute_names(&self, scope: Scope) -> impl Iterator<Item = &str> {
        self.attributes(scope).iter().map(|(name, _)| name)
    }

    /// The attribute of this name, or else the only one that has it in another letter case.
    ///
    /// # Errors
    /// If the input gives some element two values of it, as opposite arcs that are one may.
    pub fn attribute(
        &self,
        scope: Scope,
        name: &str,
    ) -> std::result::Result<Option<&Attribute>, Error> {
        let attribute = self.attributes(scope).find(name);
        let Some((element, values)) = attribute.and_then(Attribute::conflict) else {
            return Ok(attribute);
        };
        let [one, other] = values.map(|value| value.map_or("none".into(), quoted));
        let element = match scope {
            Scope::Graph => "the graph".into(),
            Scope::Node => format!("node {}", quoted(&self.label(element))),
            Scope::Arc => format!("the arc {}", quoted(&self.arc_name(element))),
        };
        let is_merged = scope == Scope::Arc && self.listed.is_some();
        let hint = "; opposite arcs are one unless the formula uses `tail`, `head` or `to`";
        let hint = if is_merged { hint } else { "" };
        bail!("{element} has two values of {}: {one} and {other}{hint}", quoted(name))
    }

    /// The tree decomposition that came with the file. It has been validated.
    pub fn decomposition(&self) -> Option<&TreeDecomposition> {
        self.decomposition.as_ref()
    }
}

/// Whether an attribute of this name gives an arc its colour.
fn is_colour(name: &str) -> bool {
    name.eq_ignore_ascii_case("colour") || name.eq_ignore_ascii_case("color")
}

/// Undecodable bytes could make two labels equal.
fn check_decoded(name: &str) -> Result<&str> {
    if name.contains(char::REPLACEMENT_CHARACTER) {
        bail!("{} is not valid UTF-8; save the file as UTF-8", quoted(name));
    }
    Ok(name)
}
