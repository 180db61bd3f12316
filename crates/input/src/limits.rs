//! Limits on what is read. Those on triangulations are
//! [`triangulation::MAX_DIMENSION`] and [`triangulation::max_size`], and those on links are
//! [`link_diagram::limits`].

/// The most nodes in a graph.
pub const MAX_NODES: usize = 1 << 24;

/// The most arcs listed for a graph.
pub const MAX_ARCS: usize = 1 << 26;

/// The most attributes of a graph's nodes, of its arcs, or of the graph itself.
pub const MAX_ATTRIBUTES: usize = 1 << 20;

/// The most values of attributes that are given for a graph's nodes, or for its arcs.
pub const MAX_ATTRIBUTE_VALUES: usize = 1 << 27;

/// The most bytes in a line.
pub const MAX_LINE_BYTES: usize = 1 << 26;

/// The most bytes in a file that is read whole: any but a list of signatures,
/// an edge list, or a graph6, PACE, DIMACS, STP, TSPLIB, METIS or Matrix Market file.
pub const MAX_DOCUMENT_BYTES: usize = 1 << 29;

/// The most bytes in an edge list.
pub const MAX_TABLE_BYTES: usize = 1 << 31;

/// The most bytes that a compressed input may expand to.
pub const MAX_DECOMPRESSED_BYTES: u64 = 1 << 32;

/// The most that compressed input may expand by, as a factor, beyond its first
/// [`FREE_DECOMPRESSED_BYTES`].
pub const MAX_EXPANSION: u64 = 200;

/// The bytes that compressed input may expand to however small it is.
pub const FREE_DECOMPRESSED_BYTES: u64 = 1 << 25;

/// The most bytes that xz or zstd data may ask its decoder to remember.
pub const MAX_WINDOW_BYTES: u64 = 1 << 27;
