//! Thresholds of building the network and its states.

/// Past this many letters, tables on a fused variable cost more than the constraints that it saves.
pub(crate) const MAX_FUSED_LETTERS: usize = 1 << 13;
/// The most cells of a table on three or more variables, which could as well be a counter.
pub(crate) const MAX_SMALL_CELLS: u64 = 1 << 12;
/// The most gates looked at to find that a quantified circuit is a small table.
pub(crate) const MAX_SMALL_GATES: u64 = 1 << 12;
/// Tallies share a counter while it has at most this many codes, and so can be minimised.
pub(crate) const MAX_SHARED_CODES: u64 = MAX_MINIMISED_CODES as u64;
/// More tallies than this under one would not fit those codes anyway, so each gets a stand-in.
pub(crate) const MAX_NESTED_TALLIES: usize = 6;
/// Minimising a counter, and its table of sums, grow with the square of its codes.
pub(crate) const MAX_MINIMISED_CODES: usize = 256;
/// Counters at one home are united if they are this few, their anchors have this few letters
/// together, and there are no more than so many codes, of which so many are reached.
pub(crate) const MAX_UNITED_COUNTERS: usize = 12;
pub(crate) const MAX_ANCHOR_CELLS: u32 = 256;
pub(crate) const MAX_UNITED_CODE_COUNT: u32 = 1 << 16;
pub(crate) const MAX_UNITED_CODES: usize = 1 << 11;
/// Elimination modulo 2 is cubic, so it stops at equations of this many words.
pub(crate) const PARITY_WORDS: usize = 8;
/// Wider tables seldom have a parity law.
pub(crate) const MAX_PARITY_ARITY: usize = 8;
/// Past this many choices, an automaton's list of their overlaps would outgrow its states.
pub(crate) const MAX_LISTED_CHOICES: u32 = 1 << 16;

/// Longer lists of a quantifier's states are left alone, as comparing them all is quadratic.
pub(crate) const MAX_ANTICHAIN: usize = 256;

/// A sum with more values than this is a total. A counter's table of sums grows with their square.
pub(crate) const MAX_COUNTED_RANGE: u64 = 64;

/// One over the whole input is a total from this few values on. A smaller one is cheap in the keys.
pub(crate) const MAX_UNBUDGETED_RANGE: u64 = 5;

/// An inequality of the flat form that belongs to no element is taken to be spread over the input if it has
/// more terms than this.
pub(crate) const MAX_LOCAL_TERMS: usize = 16;

/// A group's law with more cells is worked out as it is needed.
pub(crate) const MAX_TABULATED_LAW_CELLS: usize = 1 << 12;
