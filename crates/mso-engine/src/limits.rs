//! The sizes past which the engine refuses a problem.

/// The most nodes that a clause may have once its definitions are written out.
pub(crate) const MAX_TREE_SIZE: u64 = 20_000_000;
/// The most uses of definitions, counting those inside other uses.
pub(crate) const MAX_CALLS: usize = 500_000;
/// The most labels of one labelling.
pub(crate) const MAX_LABELS: u32 = 1 << 16;
/// The most cells of one tabulated function, and the most states of one counter.
pub(crate) const MAX_TABLE_CELLS: u64 = 1 << 26;
/// The most cells of a declared table in use: three places of 512 labels each.
pub(crate) const MAX_ATOM_CELLS: u64 = 1 << 27;
/// The most tuples tried for a weighing whose guard is not sparse.
pub(crate) const MAX_WEIGHING_STEPS: u64 = 1 << 24;
/// The most tuples of a table whose weights are all taken exactly.
pub(crate) const MAX_EXACT_TUPLES: f64 = 1e8;
/// The most choices of one set quantifier on one scene.
pub(crate) const MAX_CHOICES: usize = 1 << 22;
/// A machine's states are numbered within this many bits, so that two fit a word of a key.
pub(crate) const STATE_BITS: u32 = 28;
/// The most boundary elements of one machine: the bits of a mask.
pub(crate) const MAX_BOUNDARY: u32 = 64;
/// The most columns of a table, which keeps the words of a key countable in 16 bits.
pub(crate) const MAX_COLUMNS: usize = 65_000;
/// The most rows of a table that is not in dense blocks. They are numbered in 32 bits.
pub(crate) const MAX_ROWS: usize = 1 << 30;
/// The most slices that a caller is given.
pub(crate) const MAX_GIVEN_SLICES: usize = 1 << 20;
/// Wider eliminations are not pursued.
pub(crate) const MAX_WIDTH: usize = 255;

/// Large graphs get less than [`MAX_WIDTH`], so that the refusal is quick.
pub(crate) fn max_width(nodes: usize) -> usize {
    if nodes > 20_000 { 63 } else { MAX_WIDTH }
}

/// The tuples of labels that the given labellings of one table atom can have.
pub(crate) const MAX_GIVEN_CASES: f64 = 65_536.0;

/// The summands of one comparison, with a summand for each label and each binary digit of an attribute.
pub(crate) const MAX_SUMMANDS: usize = 1 << 18;

/// The largest modulus of a sum whose terms are not all 1.
pub(crate) const MAX_SUM_MODULUS: i64 = 1 << 16;

/// The largest exponent in a weight, so that those of a sum stay within a word.
pub(crate) const MAX_WEIGHT_EXPONENT: u64 = 1 << 24;
/// The most points at which a polynomial is evaluated, which is about the most terms that it may have.
pub(crate) const MAX_POINTS: u64 = 1 << 24;
/// The most bits of a coefficient that is put together from residues.
pub(crate) const MAX_COEFFICIENT_BITS: f64 = (1 << 22) as f64;
/// The most bits of a float.
pub(crate) const MAX_FLOAT_BITS: f64 = 65_536.0;
