//! Edge-coloured graphs.

use graph_mso::multigraph::Multigraph;

use crate::mso::Name;
use crate::{Error, treewidth};

/// A graph whose arcs may have colours, and may be loops or parallel. To a formula that speaks of
/// direction, each arc leads from its first end to its second.
///
/// Nodes are numbered from 0, and so are arcs, in the order given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColouredGraph(pub(crate) Multigraph);

impl ColouredGraph {
    /// Takes each arc as its two ends and an index into `colours`, or `None` if it has no colour.
    /// Near-linear time.
    ///
    /// # Errors
    /// If an arc has an end or a colour out of range, if two colours have one name, or beyond
    /// [`MAX_SIZE`](crate::limits::MAX_SIZE).
    pub fn new(
        node_count: usize,
        colours: Vec<Name>,
        arcs: impl IntoIterator<Item = (u32, u32, Option<u32>)>,
    ) -> Result<Self, Error> {
        Multigraph::new(node_count, colours, arcs.into_iter().collect()).map(ColouredGraph)
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.0.node_count()
    }

    /// The names of the colours, whether or not an arc has them.
    pub fn colours(&self) -> &[Name] {
        self.0.colours()
    }

    /// The ends and the colour of each arc.
    pub fn arcs(&self) -> &[(u32, u32, Option<u32>)] {
        self.0.arcs()
    }

    /// The graph without its colours and loops and with parallel arcs merged, which has the same tree
    /// decompositions. Near-linear time.
    pub fn underlying(&self) -> treewidth::Graph {
        self.0.underlying()
    }
}
