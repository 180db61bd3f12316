//! What a file says of a graph that a formula may not use, and that the user should then hear of.

use super::{Attribute, Graph, Scope};
use crate::error::quoted;
use crate::fields::{is_natural, is_number, mentions};

const WEIGHTS: &[&str] = &["weight", "weights", "cost", "costs"];
/// Numbers under these names only tell the arcs apart. A spreadsheet's index has no name.
const IDENTIFIERS: &[&str] = &["id", "key", "index", "label", "name", "unnamed", "colour", "color"];
const MAX_NAMED: usize = 5;

#[derive(Clone, Debug, Default)]
pub(super) struct Ignored {
    /// Whether the input says that some arc has a direction.
    pub(super) has_direction: bool,
    /// Whether it says that some arc has none.
    pub(super) has_whole_edges: bool,
    /// Doubts about making opposite arcs one.
    pub(super) merging: Vec<String>,
    /// The attribute that serves as the colour.
    pub(super) colour_column: Option<String>,
    /// Whether its numbers may have been meant as weights instead.
    pub(super) colours_may_be_weights: bool,
}

impl Graph {
    /// Warnings of what the input says but a formula passes over, if it names just these
    /// `attributes`: weights, and directions unless the graph [is directed](Self::is_directed).
    /// A directed graph from an undirected file gets a warning of its own.
    pub fn warnings(&self, attributes: &[&str]) -> Vec<String> {
        let (ignored, mut warnings) = (&self.ignored, Vec::new());
        let is_unused =
            |name: &&str| !attributes.iter().any(|x| x.to_lowercase() == name.to_lowercase());
        let colour_column = ignored.colour_column.as_deref();
        if !self.is_directed() {
            warnings.clone_from(&ignored.merging);
        }
        if let Some(name) = colour_column.filter(is_unused)
            && ignored.colours_may_be_weights
        {
            warnings.push(format!(
                "the numbers in the third column are read as colours; weights count only if the \
                 formula names them, as in sum[{name}](X), or if given with --weights"
            ));
        }
        let of_arcs = || self.arcs.attributes.iter().filter(|each| Some(each.0) != colour_column);
        for (name, _) in self.arcs.attributes.iter().filter(|x| x.1.is_rounded && !is_unused(&x.0))
        {
            warnings.push(format!(
                "some opposite arcs differ in the last digits of {}, and the shorter number is used",
                quoted(name)
            ));
        }
        // Gephi has a column `Type`.
        let says_directed = |text: &str| text.eq_ignore_ascii_case("directed");
        if self.is_directed() {
            if ignored.has_whole_edges {
                let direction = "each arc leads from the first of its nodes to the second";
                warnings.push(format!("the input has undirected arcs, but {direction}"));
            }
        } else if ignored.has_direction || of_arcs().any(|each| each.1.texts().any(says_directed)) {
            warnings.push("the arcs' directions are ignored, and two opposite arcs are one".into());
        }
        // Nodes often have numbers that are no weights, such as coordinates, so the name decides.
        let of_nodes = self.attribute_names(Scope::Node).filter(|name| mentions(name, WEIGHTS));
        let of_arcs = of_arcs().filter(|(name, values)| may_be_weight(name, values));
        let weights = of_arcs.map(|each| each.0).chain(of_nodes);
        let mut names: Vec<_> = weights.filter(is_unused).take(MAX_NAMED).map(quoted).collect();
        names.dedup();
        if !names.is_empty() {
            warnings.push(format!(
                "the values of {} are ignored; weights count only if the formula names them or \
                 if given with --weights",
                names.join(", ")
            ));
        }
        warnings
    }
}

fn may_be_weight(name: &str, values: &Attribute) -> bool {
    let is_weight = mentions(name, WEIGHTS);
    (is_weight || !mentions(name, IDENTIFIERS))
        && values.texts().any(|text| is_weight || is_number(text))
}

/// Whether a third column that was read as colours may hold weights. Whole numbers are the paper's
/// colours, and are taken as such from a user who names the format.
pub(super) fn colours_may_be_weights(graph: &Graph, is_recognised: bool) -> bool {
    graph.colour_names().len() > 0
        && graph.colour_names().all(is_number)
        && (is_recognised || !graph.colour_names().all(is_natural))
}
