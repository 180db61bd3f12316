//! Thresholds of compiling and of answering queries.

/// Wider relations cost more to match in an automaton than their definitions do.
pub(crate) const MAX_QUERY_ARITY: usize = 4;
/// A query is split into at most this many joins, as nested disjunctions multiply.
pub(crate) const MAX_CONJUNCTIONS: usize = 4096;
/// Each revision looks one level deeper for queries. After this many it only writes them out.
pub(crate) const MAX_QUERY_REVISIONS: u32 = 16;

/// Clauses are reworded up to this size, in programs of up to so many nodes. People write far less,
/// and the paper's translations, which are larger, gain nothing.
pub(crate) const MAX_REWORDED_SIZE: u64 = 400;
pub(crate) const MAX_REWORDED_NODES: usize = 5000;
/// A rewording splits a term into at most this many cases.
pub(crate) const MAX_ALTERNATIVES: usize = 32;
/// Each defined set doubles the letters of an element, and each singleton the rows of a table.
pub(crate) const MAX_SINGLETONS: usize = 6;
pub(crate) const MAX_DEFINED_SETS: usize = 16;
/// The side conditions that are true take a few dozen steps, with a witness or two.
pub(crate) const MAX_PROOF_STEPS: usize = 600;
pub(crate) const MAX_PROOF_VARIABLES: usize = 8;

/// A list longer than this is a hub's, or a whole sort.
pub(crate) const SHORT_LIST: usize = 64;
/// Trying this many values costs less than looking inside a subformula for fewer.
pub(crate) const FEW_VALUES: usize = 12;
/// A join starts from its best connected variable, unless another has this many times fewer values.
pub(crate) const FIRST_VARIABLE_BIAS: usize = 4;
/// Links this sparse are always accepted, and so are those within a factor of the relations that
/// they come from. Paths of length two in a grid have degeneracy 6, and three times the grid's.
pub(crate) const FREE_DEGENERACY: usize = 12;
pub(crate) const DEGENERACY_GROWTH: usize = 3;

/// The steps that a search may take on an input of this size: in all, and through long lists at one
/// place in the formula. Going through the input twice there means that a long list is nested in
/// another. The constant terms let small inputs finish whatever the formula.
pub(crate) fn matcher_steps(size: usize) -> [u64; 2] {
    [256 * size as u64 + (1 << 20), 2 * size as u64 + (1 << 15)]
}

/// A rule on components has a verdict for each outcome of its tests.
pub(crate) const MAX_COMPONENT_TESTS: usize = 10;

/// Each lifted cut doubles the letters of an element. More than this many cost more than a partition.
pub(crate) const MAX_LIFTED_CUTS: usize = 2;

/// Each kind of element in a comparison of two far ones takes a counter.
pub(crate) const MAX_PAIR_CASES: usize = 256;
