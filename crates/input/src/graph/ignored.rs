//! What a file says of a graph that formulas do not see, and that the user should hear of.

use super::Graph;
use crate::error::quoted;
use crate::fields::{is_natural, is_number, mentions};

const WEIGHTS: &[&str] = &["weight", "weights", "cost", "costs"];
/// Numbers under these names only tell the arcs apart. A spreadsheet's index has no name.
const IDENTIFIERS: &[&str] = &["id", "key", "index", "label", "name", "unnamed"];
const MAX_NAMED: usize = 5;

#[derive(Clone, Default)]
pub(super) struct Ignored {
    has_direction: bool,
    attributes: Vec<String>,
}

impl Ignored {
    pub(super) fn direction(&mut self) {
        self.has_direction = true;
    }

    /// Notes an attribute of an arc, if it may be a weight.
    pub(super) fn arc_attribute(&mut self, name: &str, value: &str) {
        // Gephi has a column `Type`.
        self.has_direction |= value.eq_ignore_ascii_case("directed");
        if self.is_new(name)
            && !value.is_empty()
            && (mentions(name, WEIGHTS)
                || is_number(value) && !name.is_empty() && !mentions(name, IDENTIFIERS))
        {
            self.attributes.push(name.into());
        }
    }

    /// Nodes often have numbers that are no weights, such as coordinates, so the name decides.
    pub(super) fn node_attribute(&mut self, name: &str) {
        if self.is_new(name) && mentions(name, WEIGHTS) {
            self.attributes.push(name.into());
        }
    }

    fn is_new(&self, name: &str) -> bool {
        self.attributes.len() < MAX_NAMED && self.attributes.iter().all(|known| known != name)
    }

    pub(super) fn report(self, warnings: &mut Vec<String>) {
        if self.has_direction {
            warnings.push("the arcs' directions are ignored, and two opposite arcs are one".into());
        }
        if !self.attributes.is_empty() {
            let names: Vec<_> = self.attributes.iter().map(|name| quoted(name)).collect();
            warnings.push(format!(
                "the values of {} are ignored; weights count only if given with --weights",
                names.join(", ")
            ));
        }
    }
}

/// Whether a third column that was read as colours may hold weights. Whole numbers are the paper's
/// colours, and are taken as such from a user who names the format.
pub(super) fn colours_may_be_weights(graph: &Graph, is_recognised: bool) -> bool {
    graph.colour_names().len() > 0
        && graph.colour_names().all(is_number)
        && (is_recognised || !graph.colour_names().all(is_natural))
}
