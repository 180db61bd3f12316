//! What a question uses of a graph, and the warnings about the rest.

use courcelle_input::{Content, Entry};

use crate::{Formula, Weights};

/// What a question uses of a graph, beyond its shape. The default is nothing.
#[derive(Clone, Debug, Default)]
pub struct Usage<'a> {
    is_directed: bool,
    attributes: Vec<&'a str>,
}

impl<'a> Usage<'a> {
    /// Whether it speaks of direction, and the attributes that it names.
    pub fn new(is_directed: bool, attributes: impl IntoIterator<Item = &'a str>) -> Self {
        Usage { is_directed, attributes: attributes.into_iter().collect() }
    }

    /// That of a formula under these weights.
    pub fn of(formula: &'a Formula, weights: &'a Weights) -> Self {
        Self::new(
            formula.is_directed(),
            formula.given_names().into_iter().chain(weights.attributes()),
        )
    }

    /// Whether a graph has to be read as directed.
    pub fn is_directed(&self) -> bool {
        self.is_directed
    }

    /// The attributes that it names.
    pub fn attributes(&self) -> &[&'a str] {
        &self.attributes
    }

    /// The doubts about an entry, and what it says that goes unused.
    pub fn warnings(&self, entry: &Entry) -> Vec<String> {
        let mut warnings = entry.doubts().to_vec();
        if let Ok(Content::Graph(graph)) = &entry.content {
            warnings.extend(graph.warnings(&self.attributes));
        }
        warnings
    }
}
