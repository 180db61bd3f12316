//! Graphs built by a program.

use super::builder::Builder;
use super::{Graph, Scope};
use crate::error::{Error, bail, quoted};

/// Builds a [`Graph`] with attributes. Each method fails if an index is out of range or the graph
/// is beyond the [limits](crate::limits).
///
/// ```
/// use courcelle_input::{GraphBuilder, Scope};
///
/// let mut builder = GraphBuilder::new(["u", "v"])?;
/// let road = builder.arc(0, 1, None)?;
/// builder.set(Scope::Arc, road, "km", "2.5")?;
/// builder.arc(1, 0, None)?;
/// let graph = builder.build();
/// assert_eq!(graph.arcs(), [(0, 1)]);
///
/// let graph = graph.into_directed();
/// let km = graph.attribute(Scope::Arc, "km")?.unwrap();
/// assert_eq!([km.get(0), km.get(1)], [Some("2.5"), None]);
/// # Ok::<(), courcelle_input::Error>(())
/// ```
#[derive(Debug)]
pub struct GraphBuilder(Builder);

impl GraphBuilder {
    /// Starts with nodes of these labels, which have to be distinct.
    pub fn new(labels: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        let mut builder = Builder::exact();
        for (index, label) in labels.into_iter().enumerate() {
            if builder.node(label.as_ref())? != index {
                bail!("two nodes have the label {}", quoted(label.as_ref()));
            }
        }
        Ok(GraphBuilder(builder))
    }

    /// Lists an arc from `u` to `v`, and returns its index for [`Self::set`]. It is one with an
    /// opposite arc of its colour until the graph is [made directed](Graph::into_directed).
    pub fn arc(&mut self, u: usize, v: usize, colour: Option<&str>) -> Result<usize, Error> {
        self.0.arc(u, v, colour)
    }

    /// As [`Self::arc`], for an arc of an undirected multigraph: an opposite arc is parallel to it.
    pub fn undirected_arc(
        &mut self,
        u: usize,
        v: usize,
        colour: Option<&str>,
    ) -> Result<usize, Error> {
        self.0.undirected_arc(u, v, colour)
    }

    /// Gives a node, a listed arc or the graph (index 0) a value of the attribute `name`.
    pub fn set(
        &mut self,
        scope: Scope,
        index: usize,
        name: &str,
        value: &str,
    ) -> Result<(), Error> {
        let (count, elements) = match scope {
            Scope::Graph => (1, "graph"),
            Scope::Node => (self.0.so_far().node_count(), "nodes"),
            Scope::Arc => (self.0.so_far().arcs().len(), "arcs"),
        };
        if index >= count {
            bail!("{} is set at index {index} of {count} {elements}", quoted(name));
        }
        self.0.attributes(scope).set(index, name, value)
    }

    /// The graph, in time O(m log m) for m arcs.
    pub fn build(self) -> Graph {
        self.0.finish()
    }
}
