//! What can be asked, and of what.

use apps::{Category, Group};
use mso_engine::Mode;
use mso_engine::semiring::PrimeField;
use treewidth::TreeDecomposition;

use crate::{Error, Formula, GraphPolynomial, Variables, Weights};

/// What the solutions are.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Topic<'a> {
    /// Those of a formula.
    Formula {
        /// With its given values.
        formula: &'a Formula,
        /// They may be [empty](Weights::is_empty).
        weights: &'a Weights,
        /// One of the graph or the dual graph, to be followed.
        decomposition: Option<&'a TreeDecomposition>,
    },
    /// Taut angle structures.
    Taut,
    /// Morse matchings.
    Morse,
    /// The colourings of the Turaev-Viro invariant at q = exp(iπ·`root`/`r`).
    TuraevViro {
        /// At least 3.
        r: u32,
        /// Coprime to r, and below 2r.
        root: u32,
    },
    /// The sets of arcs that a polynomial of a graph sums over.
    GraphPolynomial(GraphPolynomial),
    /// The states of a fusion category on an oriented 3-manifold.
    StateSum {
        /// From [`open_category`](crate::open_category).
        category: &'a Category,
        /// Whether the input's orientation is reversed first.
        reversed: bool,
    },
    /// The homomorphisms from the fundamental group to this group.
    Homomorphisms(&'a Group),
    /// The states that a coloured Jones polynomial of a link sums over.
    Jones {
        /// The dimension of the representation, which is 2 for Jones's own polynomial.
        colour: u32,
    },
}

/// One step of finding a polynomial on several machines, for [`Posed::with_share`](crate::Posed::with_share).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Share {
    /// The part with this number, of so many. The answer is then a `Share`.
    Part(usize, usize),
    /// The answers of all the parts in their order, which give the `Polynomial`.
    Assemble(Vec<Vec<u64>>),
}

/// What is asked about the solutions. Each says which [`Answer`](crate::Answer) it gets.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    /// Any one of them, as a `Decision`.
    Decide,
    /// Each of them once, as `Solutions`.
    List,
    /// Their number, as an `Integer`.
    Count,
    /// Their number for each size of the free set of this name, as `Counts`.
    CountBySize(String),
    /// A best one, as an `Optimum` or else `Stopped`. For Morse matchings it is a `Matching`.
    Optimise,
    /// The number of best ones, as an `Integer`.
    CountOptima,
    /// Each of them with its value, best first, as `Ranked`.
    Rank,
    /// Independent random ones without end, as `Solutions`.
    Sample {
        /// The same seed gives the same samples.
        seed: u64,
        /// Whether they are drawn from the best solutions alone.
        optimal: bool,
    },
    /// The number or weight of those that have each member and label, as `Marginals`.
    Marginals,
    /// Those marginals over the total, as `Probabilities`.
    Probabilities,
    /// Their total weight, as a `Number`.
    Evaluate(Mode),
    /// Their total weight modulo a prime, as an `Integer`.
    EvaluateModulo(Mode, PrimeField),
    /// The value of an invariant, as an `Invariant` or a `StateSum`.
    Invariant {
        /// Whether to find it as a polynomial too.
        exact: bool,
    },
    /// About this many parts whose counts or totals add up, as `Slices`.
    Slices(usize),
    /// A solution to draw, which is a best one if there is an objective, as `Marks`.
    Mark,
    /// The probabilities to draw, of one variable or label if it is named, as `Marks`.
    Shade(Option<String>),
    /// The best value for each size of the free set of this name, as `Optima` or else `Stopped`.
    OptimiseBySize(String),
    /// Their total weight within a tolerance, as a `Float`.
    EvaluateInFloats(Mode),
    /// Their total weight in these variables, as a `Polynomial`.
    EvaluatePolynomial(Mode, Variables),
    /// The polynomial that the topic is about, as a `Polynomial`.
    Polynomial,
    /// The number of homomorphisms and of those that are onto, as two `Counts`.
    CountOnto,
}

impl Question {
    /// What the engine compiles the formula for.
    pub(super) fn kind(&self) -> mso_engine::Question {
        match self {
            Question::Decide | Question::Optimise | Question::Mark => {
                mso_engine::Question::Existence
            }
            Question::OptimiseBySize(_) => mso_engine::Question::BySize,
            _ => mso_engine::Question::Sum,
        }
    }

    pub(super) fn not_about(&self, topic: &str) -> Error {
        Error::input(format!("the question {self:?} cannot be asked about {topic}"))
    }
}
