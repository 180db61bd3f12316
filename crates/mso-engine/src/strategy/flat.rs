//! Thresholds of the flat form, and of the work on it.

/// A flat form may take this many steps of grounding and this many gates, beside what is linear in the
/// input. A clause about all pairs then fits up to about a thousand elements.
pub(crate) const MAX_FLAT_STEPS: u64 = 1 << 22;
pub(crate) const MAX_FLAT_GATES: usize = 1 << 21;

/// A count modulo m takes m² gates for each input.
pub(crate) const MAX_FLAT_MODULUS: i64 = 16;

/// Covering a table by clauses takes longer than its cells by a factor of its letters.
pub(crate) const MAX_FLAT_CELLS: usize = 1 << 16;

/// "One of these literals, or else all of those" copies up to this many literals into each clause.
pub(crate) const MAX_COPIED_LITERALS: usize = 6;

/// The reductions pass over variables in more inequalities than this, and inequalities with more terms.
/// With a limit on the rounds, that keeps them near-linear.
pub(crate) const MAX_REDUCED_DEGREE: usize = 64;
pub(crate) const MAX_REDUCTION_ROUNDS: usize = 50;

/// The faults that one check looks for, where each takes a search of the whole input.
pub(crate) const MAX_FAULTS: usize = 64;

/// Measured: the steps of a decision or a propagation of the clause learner, and of a conflict.
pub(crate) const PROPAGATION_STEPS: u64 = 70;
pub(crate) const CONFLICT_STEPS: u64 = 3000;

/// The clause learner first comes back after this many decisions, and at last after about so many steps.
pub(crate) const DECISIONS_BETWEEN_CHECKS: u64 = 500;
pub(crate) const LEARNING_CALL_STEPS: u64 = 10_000_000;

/// A small core gives a much stronger count. Each literal of one up to this length gets one short
/// try to prove needless.
pub(crate) const MAX_MINIMISED_CORE: usize = 24;

/// Working out a bound takes about three sweeps.
pub(crate) const SWEEPS_BETWEEN_BOUNDS: usize = 32;

/// Local search picks its move from a sample of this size, which does as well as the best of all.
pub(crate) const MAX_COMPARED_MOVES: usize = 40;
/// While more inequalities are broken, only the weight of the one that it tried to mend grows.
pub(crate) const MAX_WEIGHED_INEQUALITIES: usize = 500;
/// Measured: the steps that it takes to read one term.
pub(crate) const MOVE_TERM_STEPS: u64 = 4;
