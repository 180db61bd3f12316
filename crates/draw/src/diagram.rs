//! Labelled multigraphs to be drawn.

use crate::{DrawError, canvas::Canvas, error::check_size, layered, paint, stress};

/// A node of a [`Diagram`].
#[derive(Clone, Debug)]
pub struct Node {
    pub(crate) label: String,
    pub(crate) class: Option<usize>,
    pub(crate) marked: bool,
    pub(crate) shade: Option<f64>,
}

impl Node {
    /// A plain node. SVG shows the first 24 characters of the label.
    pub fn new(label: impl Into<String>) -> Self {
        Self { label: label.into(), class: None, marked: false, shade: None }
    }

    /// Outlines the node in the colour of a class from [`Diagram::add_class`].
    #[must_use]
    pub fn class(self, class: usize) -> Self {
        Self { class: Some(class), ..self }
    }

    /// Sets whether the node is highlighted, say as part of a witness.
    #[must_use]
    pub fn marked(self, marked: bool) -> Self {
        Self { marked, ..self }
    }

    /// Shades it by a number, such as a probability, on a scale from the diagram's least to its
    /// greatest. One that is not finite is left out.
    #[must_use]
    pub fn shade(self, shade: f64) -> Self {
        Self { shade: shade.is_finite().then_some(shade), ..self }
    }
}

/// An undirected arc of a [`Diagram`]. Loops and parallel arcs are drawn apart.
#[derive(Clone, Debug)]
pub struct Arc {
    pub(crate) ends: [usize; 2],
    pub(crate) label: String,
    pub(crate) class: Option<usize>,
    pub(crate) marked: bool,
    pub(crate) shade: Option<f64>,
}

impl Arc {
    /// A plain arc between two nodes from [`Diagram::add_node`].
    pub fn new(a: usize, b: usize) -> Self {
        Self { ends: [a, b], label: String::new(), class: None, marked: false, shade: None }
    }

    /// Writes a label on the arc. SVG shows its first 24 characters.
    #[must_use]
    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    /// Draws the arc in the colour of a class from [`Diagram::add_class`].
    #[must_use]
    pub fn class(self, class: usize) -> Self {
        Self { class: Some(class), ..self }
    }

    /// Sets whether the arc is highlighted, say as part of a matching.
    #[must_use]
    pub fn marked(self, marked: bool) -> Self {
        Self { marked, ..self }
    }

    /// Shades it by a number, such as a probability, on a scale from the diagram's least to its
    /// greatest. One that is not finite is left out.
    #[must_use]
    pub fn shade(self, shade: f64) -> Self {
        Self { shade: shade.is_finite().then_some(shade), ..self }
    }
}

/// A labelled multigraph. Nodes and classes are numbered from 0 in the order added, and
/// references to them are checked when the diagram is drawn.
#[derive(Clone, Debug, Default)]
pub struct Diagram {
    pub(crate) title: String,
    pub(crate) nodes: Vec<Node>,
    pub(crate) arcs: Vec<Arc>,
    pub(crate) classes: Vec<String>,
    pub(crate) marked_node_name: String,
    pub(crate) marked_arc_name: String,
    pub(crate) shade_name: String,
}

impl Diagram {
    /// The most nodes, and the most layers, in an SVG picture.
    pub const MAX_NODES: usize = 1000;
    /// The most arcs in an SVG picture.
    pub const MAX_ARCS: usize = 5000;

    /// An empty diagram. An empty title is left out.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// Adds a node and returns its number.
    pub fn add_node(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Adds an arc.
    pub fn add_arc(&mut self, arc: Arc) {
        self.arcs.push(arc);
    }

    /// Adds a colour class and returns its number. The legend lists the named classes
    /// that are used. Those take 36 different strokes in turn.
    pub fn add_class(&mut self, name: impl Into<String>) -> usize {
        self.classes.push(name.into());
        self.classes.len() - 1
    }

    /// Says in the legend what a marked node and a marked arc mean, if there are any.
    pub fn name_marks(&mut self, node: impl Into<String>, arc: impl Into<String>) {
        self.marked_node_name = node.into();
        self.marked_arc_name = arc.into();
    }

    /// Says in the legend what the shades measure.
    pub fn name_shades(&mut self, name: impl Into<String>) {
        self.shade_name = name.into();
    }

    /// Draws the diagram so that distances on the page follow distances in the graph.
    /// Takes time quadratic in its size.
    ///
    /// # Errors
    /// Past [`Self::MAX_NODES`] or [`Self::MAX_ARCS`], or on an unknown node or class.
    pub fn to_svg(&self) -> Result<String, DrawError> {
        self.check_drawable()?;
        Ok(paint::paint(self, &stress::place(self), Canvas::default()))
    }

    /// Draws the diagram in rows, each given as its label and its nodes, the lowest first.
    /// Nodes are reordered within a row to reduce crossings. Takes time quadratic in the
    /// diagram's size.
    ///
    /// # Errors
    /// As [`Self::to_svg`], and unless each node is in exactly one layer.
    pub fn to_layered_svg(
        &self,
        layers: &[(impl AsRef<str>, Vec<usize>)],
    ) -> Result<String, DrawError> {
        self.check_drawable()?;
        check_size("layers", layers.len(), Self::MAX_NODES)?;
        let (labels, rows): (Vec<&str>, Vec<_>) =
            layers.iter().map(|(label, nodes)| (label.as_ref(), nodes.clone())).unzip();
        let mut canvas = Canvas::default();
        let places = layered::place(self, &labels, rows, &mut canvas)?;
        Ok(paint::paint(self, &places, canvas))
    }

    fn check_drawable(&self) -> Result<(), DrawError> {
        check_size("nodes", self.nodes.len(), Self::MAX_NODES)?;
        check_size("arcs", self.arcs.len(), Self::MAX_ARCS)?;
        self.check_references()
    }

    pub(crate) fn check_references(&self) -> Result<(), DrawError> {
        let mut ends = self.arcs.iter().flat_map(|arc| arc.ends);
        if let Some(node) = ends.find(|&node| node >= self.nodes.len()) {
            return Err(DrawError::UnknownNode(node));
        }
        self.check_classes()
    }

    pub(crate) fn check_classes(&self) -> Result<(), DrawError> {
        match self.used_classes().last() {
            Some(&class) if class >= self.classes.len() => Err(DrawError::UnknownClass(class)),
            _ => Ok(()),
        }
    }

    /// In increasing order. A class's stroke follows its place here, so that unused
    /// classes do not take up the clearest strokes.
    pub(crate) fn used_classes(&self) -> Vec<usize> {
        let of_nodes = self.nodes.iter().filter_map(|node| node.class);
        let mut used: Vec<usize> =
            of_nodes.chain(self.arcs.iter().filter_map(|arc| arc.class)).collect();
        used.sort_unstable();
        used.dedup();
        used
    }

    /// The underlying simple graph.
    pub(crate) fn simple_graph(&self) -> treewidth::Graph {
        let arcs = self.arcs.iter().map(|arc| (arc.ends[0] as u32, arc.ends[1] as u32));
        treewidth::Graph::from_arcs(self.nodes.len(), arcs)
    }
}

/// The place of `class` in [`Diagram::used_classes`].
pub(crate) fn rank(used: &[usize], class: Option<usize>) -> Option<usize> {
    used.binary_search(&class?).ok()
}
