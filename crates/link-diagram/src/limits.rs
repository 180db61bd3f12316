//! The sizes past which a diagram is refused.

/// The most crossings of a diagram.
pub const MAX_CROSSINGS: usize = 1 << 20;

/// The most strands of a braid, and the most components without crossings.
pub const MAX_LOOPS: usize = 1 << 20;

/// The most crossings of a DT code, or of a Gauss code without signs. Finding their diagram takes
/// quadratic time.
pub const MAX_UNSIGNED_CROSSINGS: usize = 10_000;

/// The most brackets inside one another in the text of a code.
pub const MAX_NESTING: usize = 8;
