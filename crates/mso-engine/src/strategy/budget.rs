//! What work counts for, and how memory is shared out.

pub(crate) const STEPS_PER_SECOND: f64 = 1e9;
/// The steps of reading, pairing or comparing a row, or of trying a value in a query.
pub(crate) const ROW_STEPS: u64 = 20;

/// The rows that it counts for when a machine merges two states for the first time.
pub(crate) const NEW_TRANSITION_ROWS: usize = 25;
/// Those of adding a factor to a network, and of planning a leaf with the least effort.
pub(crate) const FACTOR_STEPS: u64 = 300;
pub(crate) const LEAF_STEPS: u64 = 1500;

/// Asking the system for its memory takes longer than a run that needs less than this.
pub(crate) const TRIFLING_BYTES: f64 = 32e6;
/// A cache within a pass is dropped once it takes more than one in this many parts of the memory.
pub(crate) const CACHE_PARTS: f64 = 4.0;
/// What all formulas together keep between passes is at most one in this many parts of the memory,
/// and this many bytes. Larger tables take far longer to use than to make again.
pub(crate) const IDLE_PARTS: f64 = 8.0;
pub(crate) const MAX_IDLE_BYTES: usize = 256 << 20;
/// Scratch space up to this size is kept for the next use; for more, allocating is no large part.
pub(crate) const MAX_SCRATCH_BYTES: usize = 1 << 18;
/// A census meets few variants of one formula. This bounds what a contrived one can pile up.
pub(crate) const MEMO_ENTRIES: usize = 64;
/// Rows between looks at the memory and the cancellation hook: well under a millisecond.
pub(crate) const WORK_BETWEEN_CHECKS: usize = 1 << 14;
