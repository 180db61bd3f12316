//! What a question gets.

use apps::{Approximation, Cyclotomic, MorseMatching, MorseOutcome};
use mso::Name;
use mso_engine::semiring::{Float, Wide};
use mso_engine::{BigRational, BigUint, Complex, Marginals, Optimum, Site, Slice, Witness};

use crate::{Element, Error, Marks, Number, Polynomial, Result};

/// Items that are found one at a time, as they are wanted.
pub type Many<T> = Box<dyn Iterator<Item = Result<T>> + Send>;

/// The answer to a [`Question`](crate::Question).
#[non_exhaustive]
pub enum Answer {
    /// A solution, if there is one.
    Decision(Option<Solution>),
    /// A list or samples.
    Solutions(Many<Solution>),
    /// A count or a residue.
    Integer(BigUint),
    /// A count for each size, from 0 to the largest that occurs; or those that the question names.
    Counts(Vec<BigUint>),
    /// An exact total.
    Number(Number),
    /// The best value and a solution that has it, if there is any solution.
    Optimum(Option<Optimum<Element>>),
    /// How far the search for an optimum came before a limit stopped it.
    Stopped(Stopped),
    /// Solutions with their values, best first.
    Ranked(Many<Optimum<Element>>),
    /// The best Morse matching found, which a limit may have kept from being proved optimal.
    Matching(MorseOutcome),
    /// Exact marginals.
    Marginals(MarginalTable<Number, Number>),
    /// Marginals over their total.
    Probabilities(MarginalTable<f64, Wide>),
    /// An invariant, and its polynomial if that was asked for.
    Invariant(Approximation, Option<Cyclotomic>),
    /// Parts for [`Posed::with_slice`](crate::Posed::with_slice).
    Slices(Vec<Slice>),
    /// What a drawing picks out.
    Marks(Box<Marks>),
    /// The best value for each size from 0 to the largest that occurs, if a solution has that size.
    Optima(Vec<Option<BigRational>>),
    /// The real part of a total, and its imaginary part if some weight has one.
    Float(Float, Option<Float>),
    /// An exact total in some variables.
    Polynomial(Polynomial),
    /// One [part](crate::Share::Part) of the work on a polynomial.
    Share(Vec<u64>),
    /// The invariant of a category, and its polynomial if that was asked for.
    StateSum(StateSumValue, Option<Cyclotomic>),
}

/// A complex number that has no more digits than the symbols of its category support.
#[derive(Clone, Copy, Debug)]
pub struct StateSumValue(pub(super) Complex<Float>);

impl StateSumValue {
    /// The real and the imaginary part.
    pub fn parts(self) -> [Float; 2] {
        [self.0.re, self.0.im]
    }

    /// How far each part may be off, to two digits.
    pub fn uncertainty(self) -> String {
        let exponent = self.0.re.error().ln_abs() / std::f64::consts::LN_10;
        match exponent.is_finite() {
            true => format!("{:.1}e{}", 10_f64.powf(exponent - exponent.floor()), exponent.floor()),
            false => "0".into(),
        }
    }

    /// Whether it is within 10⁻⁹ times the larger of 1 and itself, as other floats are.
    pub fn is_within_tolerance(self) -> bool {
        self.is_within(1e-9)
    }

    /// Each part as a JSON number, without the digits that the symbols leave in doubt.
    pub fn to_json_numbers(self) -> [String; 2] {
        let is_full = self.is_within(1e-12);
        self.parts().map(|part| if is_full { part.to_json_number() } else { part.to_string() })
    }

    fn is_within(self, tolerance: f64) -> bool {
        let size = self.parts().into_iter().map(|part| part.to_wide().ln_abs()).fold(0.0, f64::max);
        self.0.re.error().ln_abs() <= size + tolerance.ln()
    }
}

/// What is known of an optimum that a limit kept out of reach.
#[derive(Clone, Debug)]
pub struct Stopped {
    pub(super) cause: Error,
    pub(super) incumbent: Option<Optimum<Element>>,
    pub(super) bound: Option<BigRational>,
}

impl Stopped {
    /// The limit.
    pub fn cause(&self) -> &Error {
        &self.cause
    }

    /// The best solution found, if any. It is not proved optimal.
    pub fn incumbent(&self) -> Option<&Optimum<Element>> {
        self.incumbent.as_ref()
    }

    /// A value that no solution is better than, if one was proved.
    pub fn bound(&self) -> Option<&BigRational> {
        self.bound.as_ref()
    }
}

/// One solution of a [`Topic`](crate::Topic).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Solution {
    /// The values of a formula's free variables.
    Values(Witness<Element>),
    /// A taut angle structure, as [`apps::Taut`] gives it.
    Angles(Vec<u8>),
    /// A Morse matching.
    Matching(MorseMatching),
}

/// An element, its label if the variable is a labelling, and its marginal.
type Entry<V> = (Element, Option<u32>, V);

/// A marginal of type `V` for each member and label, and a total of type `T`.
#[derive(Clone, Debug)]
pub struct MarginalTable<V, T> {
    pub(super) total: T,
    pub(super) variables: Vec<(Name, Vec<Entry<V>>)>,
}

impl<V: Clone, T: Clone> MarginalTable<V, T> {
    pub(super) fn new(marginals: &Marginals<Element, V, T>) -> Self {
        let mut sites = marginals
            .iter()
            .filter_map(|(site, value)| match site {
                Site::Member(name, &element) => Some((name, (element, None, value.clone()))),
                Site::Label(name, &element, label) => {
                    Some((name, (element, Some(label), value.clone())))
                }
                _ => None,
            })
            .peekable();
        let variable = |binder: &mso::Binder| {
            let own = std::iter::from_fn(|| sites.next_if(|site| *site.0 == **binder.name()));
            (binder.name().clone(), own.map(|site| site.1).collect())
        };
        let variables = marginals.variables().iter().map(variable).collect();
        MarginalTable { total: marginals.total().clone(), variables }
    }
}

impl<V, T> MarginalTable<V, T> {
    /// The number or weight of all solutions.
    pub fn total(&self) -> &T {
        &self.total
    }

    /// Each free variable with its elements, their labels if it is a labelling, and their
    /// marginals. An element's labels come in order. Taut structures have the sets T1, T2 and T3.
    pub fn variables(&self) -> impl Iterator<Item = (&str, &[Entry<V>])> {
        self.variables.iter().map(|(name, entries)| (&**name, &entries[..]))
    }
}
