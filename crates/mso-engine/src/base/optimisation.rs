//! The engine's techniques, each of which has a switch.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::error::Error;

macro_rules! optimisations {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// A technique that affects speed and never the answer. Turning one off is for tests and
        /// diagnosis. It prints and parses as a name such as `dense-blocks`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Optimisation {
            $($(#[$doc])* $name,)*
        }

        impl Optimisation {
            /// Every optimisation.
            pub const ALL: &[Optimisation] = &[$(Self::$name),*];
        }
    };
}

optimisations! {
    /// Answer set-free subformulas as database queries.
    Queries,
    /// Move quantifiers inwards.
    Miniscoping,
    /// Turn outer existential sets into variables of the network, where that is sound.
    Lifting,
    /// Fuse sets that constrain each other element by element into one many-valued variable.
    Fusing,
    /// Compile local clauses to tables and counters rather than automata.
    Grounding,
    /// Give connectedness, acyclicity and reachability states of their own.
    DirectStates,
    /// Remove the letters that the tables' parity conditions rule out together.
    Parities,
    /// Improve the plan by randomised search.
    Annealing,
    /// Reuse the row pairings of a step that recurs.
    StepReuse,
    /// Join large tables as dense blocks.
    DenseBlocks,
    /// Drop dominated rows, and rows past a known bound, when optimising.
    Pruning,
    /// Plan a small network in one greedy pass, without a tree decomposition.
    GreedyPlans,
    /// Keep a formula's tables and automata for its later inputs and passes.
    Caching,
    /// Unite the counters of one element in one that has as few states as possible.
    UnitedCounters,
    /// Drop from counters and partitions what can no longer matter or be accepted.
    EarlyForgetting,
    /// Keep a representative set of partitions, when deciding or optimising.
    Representatives,
    /// Keep only the counts that do best against a size bound, when deciding or optimising.
    SizeBounds,
    /// Choose among compilations and plans by running the start of each.
    Racing,
    /// Run connectedness, reachability, acyclicity and forests in plain MSO as the built-ins are.
    FixedPoints,
    /// Test minimality and maximality under a monotone property one element at a time.
    Minimality,
    /// Nest quantifiers that look several steps away, and count distinct witnesses.
    Chains,
    /// Name subformulas about one element as sets.
    DefinedSets,
    /// Guess the elements that a connected subgraph touches before its steps show them.
    Members,
    /// Keep only the best choices of a quantifier in an automaton.
    Antichains,
    /// Bound an optimum by a relaxation from below and by a narrow pass from above.
    Bounds,
    /// Find the partners of similar rows once, when a large table is joined with a small one.
    PartnerTables,
    /// Try orders that cross a mesh with a straight front.
    Fronts,
    /// Put all that a variable adds to counters into one leaf, in a small network.
    GatheredLeaves,
    /// Work out the weights of a small table, or of a small leaf that recurs, only once.
    WeightReuse,
    /// Take a large exact sum in prime fields.
    PrimeFields,
    /// Cut a large join into pieces that fit the cache, and that threads can take.
    Pieces,
    /// Judge `reachable` under quantifiers by the totals of each component.
    ComponentTotals,
    /// Name the set of all that some sources reach.
    ReachedSets,
    /// Compare two elements that may be far apart by counting each kind of them.
    DistinctPairs,
    /// Keep budgets out of the keys, and drop what the rest of the input would take over them.
    Budgets,
    /// Bound what is still to be spent of a budget by the distances between the open ends of paths.
    Distances,
    /// Guess a few letters of a sum, and derive those that they determine.
    Propagation,
    /// Make the network smaller before a costly decision or optimum is planned.
    Reduction,
    /// Search round the dynamic program for solutions and bounds, where that is costly.
    Search,
    /// Change one letter at a time, as one method of that search.
    LocalSearch,
    /// Count only one of the guesses that conjugation in a group takes to each other.
    Conjugation,
    /// Sum over a network that is too small to repay a plan by taking one variable after another.
    Walks,
}

const _: () = assert!(Optimisation::ALL.len() <= 64, "a set of optimisations is one word");

impl Optimisation {
    /// Its bit in a set of optimisations.
    pub(crate) fn bit(self) -> u64 {
        1 << self as u32
    }
}

impl fmt::Display for Optimisation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = format!("{self:?}");
        let words = name.as_bytes().chunk_by(|_, next| next.is_ascii_lowercase());
        f.pad(&words.map(String::from_utf8_lossy).join("-").to_lowercase())
    }
}

impl FromStr for Optimisation {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|each| each.to_string() == name).ok_or_else(|| {
            let all = Self::ALL.iter().format(", ");
            Error::Input(format!("`{name}` is not an optimisation; they are {all}"))
        })
    }
}
