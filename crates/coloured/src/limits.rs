//! Limits on graphs and on the reduction. Each is checked before the memory is taken.

pub use graph_mso::multigraph::MAX_SIZE;

/// The most colours of a [`SimpleGraph`](crate::SimpleGraph), where "no colour" is one if an arc
/// has it. The cliques for k colours have about k³/6 arcs.
pub const MAX_CLIQUES: usize = 256;

/// The most nodes and arcs, taken together, of a graph that a reduction constructs.
pub const MAX_CONSTRUCTED_SIZE: usize = 1 << 25;

/// The most nodes in all the bags, taken together, of a decomposition that a reduction constructs.
pub const MAX_BAG_ENTRIES: usize = 1 << 27;
