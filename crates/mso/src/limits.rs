//! The limits that [`Problem::check`](crate::Problem::check) enforces.

/// The levels of nesting, counted through the definitions that a formula calls.
///
/// An atom, a call, a connective and a whole chain of `and` or of `or` take one level each. A
/// quantifier takes one for each element that it binds, and at least one. A recursion over a checked
/// formula may use 8 KiB a level and still fit a stack of 2 MiB.
pub const NESTING: usize = 200;

/// The subformulas, binders and uses of variables in a problem, both as written and with each
/// definition written out once for each distinct list of arguments.
///
/// Arguments are the same when they go back to the same binder in the text. A consumer has to
/// share calls in this way: written out as a tree, a checked formula can be exponentially larger.
pub const EXPANSION: usize = 10_000_000;

/// The distinct pairs of a definition and a list of arguments, in the sense of [`EXPANSION`].
pub const CALLS: usize = 500_000;

/// A bound or modulus in a counting quantifier or on the size of a set.
pub const COUNT: u32 = 1_000_000_000;

/// The cases that all uses of `degree` expand to: half of each bound, and all of each modulus.
pub const DEGREE_CASES: usize = 10_000;

/// The cases and the summands that all comparisons of sums expand to.
pub const SUM_CASES: usize = 100_000;

/// The bits in a coefficient of a comparison of measures, and in its largest total once the
/// attributes are made whole.
pub const SUM_BITS: u32 = 60;

/// The places of one face in another that a sum over appearances runs through.
pub const PLACES: usize = 64;

/// The elements of a group.
pub const GROUP_ORDER: u32 = 8192;

/// The elements of a group whose table is written out as a list.
pub const LISTED_GROUP_ORDER: u32 = 120;

/// The labels of one labelling, or of one position in a table.
pub const LABELS: u32 = 65_536;

/// The bits in each numerator of an objective, and in their common denominator.
pub const OBJECTIVE_BITS: u64 = 4096;

/// The dimension of a triangulation: its vertices are spelt `0` to `9`, then `a` to `z`.
pub const DIMENSION: u8 = 35;
