//! Compiles an MSO formula against a structure into a network of small constraints, and contracts
//! that network along a tree decomposition, in any semiring.
//!
//! The engine knows nothing of graphs or topology. Most users want `graph-mso` or `tri-mso`, which
//! build the [`Solver`] for them.
//!
//! ```
//! use mso::{Problem, Relation, Sort, Structure, Symbol, Vocabulary};
//! use mso_engine::Solver;
//!
//! let problem: Problem = "free S: set node; maximise |S|;
//!     forall v, w: node. adj(v, w) -> not (v in S and w in S)".parse()?;
//! // A path on ten nodes.
//! let mut path = Structure::new(Vocabulary::Graph, &[10, 0])?;
//! let adjacent = Relation::new(Symbol::Adjacent(None), vec![Sort::Node; 2]);
//! path.insert(adjacent, (1..10).flat_map(|v| [v - 1, v, v, v - 1]).collect())?;
//!
//! let solver = Solver::new(&problem, path)?;
//! assert_eq!(solver.count()?.to_string(), "144");
//! assert_eq!(solver.optimise()?.unwrap().value().to_string(), "5");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// A module imports only those above it, which a test checks. `compile`, `query`, `network`, `plan`
// and `contract` are the stages. `docs/architecture.md` is the map.
mod limits;

mod strategy;

mod base;

mod numbers;

mod compile;

mod states;

mod flat;
mod query;

mod network;

mod plan;

mod contract;

mod record;

mod search;

mod question;

mod solver;

/// The number systems that solutions are summed in.
pub mod semiring {
    #[doc(hidden)]
    pub use crate::numbers::{Cancellation, FloatSum, power};
    pub use crate::numbers::{
        Constant, Elementary, Float, Laurent, Limbs, LongFloat, LongFloats, NumberField,
        PrimeField, PrimeLanes, Residues, Ring, Semiring, TwinFloats, Wide, WideTwins,
        random_primes,
    };
}

#[doc(hidden)]
pub use base::Memo;
pub use base::{Error, Optimisation, Options, Statistics};
pub use num_bigint::{BigInt, BigUint};
pub use num_complex::Complex;
pub use num_rational::BigRational;
pub use question::Mode;
pub use search::Slice;
pub use solver::{
    Answer, Compiled, Exact, Explanation, Given, Goal, Marginals, Optimum, Outcome, PolynomialSum,
    Probabilities, Question, Ranked, Request, Samples, Site, Solutions, Solver, Stop, Witness,
};
