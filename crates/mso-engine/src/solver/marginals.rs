//! How much of all solutions has each element in each free variable.

use itertools::Itertools;
use mso::{Binder, Kind};
use num_bigint::BigUint;
use num_complex::Complex;
use num_rational::BigRational;

use super::{Question, Site, Solver};
use crate::base::{Error, Result};
use crate::contract::{Asked, Gaussian, Job, Weights, exact_marginals, float_marginals};
use crate::semiring::Wide;

/// For each member that a free set or element can have, and each label that a free labelling can
/// give, a value `V` for the solutions that have it. `T` is for all solutions.
#[derive(Clone, Debug, PartialEq)]
pub struct Marginals<E, V, T = V> {
    total: T,
    free: Vec<Binder>,
    /// Ascending by the free variable's number, the element and the label.
    entries: Vec<((usize, E, u32), V)>,
}

impl<E: Ord, V, T> Marginals<E, V, T> {
    /// The number, or the weight, of all solutions.
    pub fn total(&self) -> &T {
        &self.total
    }

    /// The free variables, in the order of their declaration.
    pub fn variables(&self) -> &[Binder] {
        &self.free
    }

    /// The value of one member or label.
    pub fn get(&self, site: &Site<E>) -> Option<&V> {
        let (name, element, label) = match *site {
            Site::Member(name, element) => (name, element, 1),
            Site::Label(name, element, label) => (name, element, label),
            Site::Tuple(..) => return None,
        };
        let variable = self.free.iter().position(|binder| **binder.name() == *name)?;
        let wanted = (variable, element, label);
        let at = self.entries.binary_search_by(|(key, _)| (key.0, &key.1, key.2).cmp(&wanted));
        at.ok().map(|at| &self.entries[at].1)
    }

    /// Every member and label with its value: by variable, then by element, then by label.
    pub fn iter(&self) -> impl Iterator<Item = (Site<'_, E>, &V)> {
        self.entries.iter().map(|((variable, element, label), value)| {
            let binder = &self.free[*variable];
            match binder.kind() {
                Kind::Labelling(_) => (Site::Label(binder.name(), element, *label), value),
                _ => (Site::Member(binder.name(), element), value),
            }
        })
    }
}

impl<E, V> Marginals<E, V> {
    /// Converts the total and every value.
    pub fn map<W>(self, mut convert: impl FnMut(V) -> W) -> Marginals<E, W> {
        let entries = self.entries.into_iter().map(|(key, value)| (key, convert(value))).collect();
        Marginals { entries, total: convert(self.total), free: self.free }
    }
}

/// The chance of each member and label in a random solution. The total is the number or the weight
/// of all solutions, which is often past the range of a float.
pub type Probabilities<E> = Marginals<E, f64, Wide>;

impl<E: Clone + Ord> Solver<E> {
    /// For every member and label of every free variable, the number of solutions that have it. All
    /// come from one pass up and one down.
    ///
    /// ```
    /// # use mso::{Structure, Vocabulary};
    /// # use mso_engine::{Site, Solver};
    /// let problem = "free S: set node; |S| = 2".parse()?;
    /// let solver = Solver::new(&problem, Structure::new(Vocabulary::Graph, &[5, 0])?)?;
    /// let marginals = solver.marginals()?;
    /// assert_eq!(marginals.total().to_string(), "10");
    /// assert_eq!(marginals.get(&Site::Member("S", &3)), Some(&4_u8.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn marginals(&self) -> Result<Marginals<E, BigUint>> {
        let exact =
            self.marginals_by(|job, asked| exact_marginals(job, &Weights::NEUTRAL, asked))?;
        Ok(exact.map(|count| count.re.into_raw().0.into_parts().1))
    }

    /// [`marginals`](Self::marginals) in which a solution counts as the product of its weights,
    /// without rounding. A missing weight is 1.
    pub fn marginals_weighted(
        &self,
        weight: impl Fn(Site<E>) -> Option<Complex<BigRational>>,
    ) -> Result<Marginals<E, Complex<BigRational>>> {
        let label = |variable, element, label| weight(self.site(variable, element, label)?);
        let tuple = |table, labels: &[u32]| weight(self.tuple_site(table, labels));
        let weights = Weights::<Gaussian> { label: Some(&label), tuple: Some(&tuple) };
        self.marginals_by(|job, asked| exact_marginals(job, &weights, asked))
    }

    /// The [`marginals`](Self::marginals) over their total, in floats and so in linear time. Nothing
    /// cancels, so the relative error is at most about 2⁻⁵³ for each pair of rows joined.
    ///
    /// # Errors
    /// Also if there is no solution.
    pub fn probabilities(&self) -> Result<Probabilities<E>> {
        self.shares(&Weights::NEUTRAL, "the formula has no solution")
    }

    /// The same for [`marginals_weighted`](Self::marginals_weighted).
    ///
    /// # Errors
    /// Also if a weight is negative, or no solution has a positive weight.
    pub fn probabilities_weighted(
        &self,
        weight: impl Fn(Site<E>) -> Option<BigRational>,
    ) -> Result<Probabilities<E>> {
        self.with_chances("a probability", &weight, |weights| {
            self.shares(weights, "the formula has no solution of positive weight")
        })
    }

    fn shares(&self, weights: &Weights<BigRational>, if_none: &str) -> Result<Probabilities<E>> {
        let Marginals { total, free, entries } =
            self.marginals_by(|job, asked| float_marginals(job, weights, asked))?;
        let (whole, exponent) = total.parts();
        if whole == 0.0 {
            return Err(Error::Input(format!("{if_none}, so there are no probabilities")));
        }
        let share =
            |(part, own): (f64, i64)| Wide::new(part / whole, own - exponent).to_f64().min(1.0);
        let entries = entries.into_iter().map(|(key, part)| (key, share(part.parts()))).collect();
        Ok(Marginals { total, free, entries })
    }

    fn marginals_by<V>(
        &self,
        find: impl FnOnce(&mut Job, &[Asked]) -> Result<Vec<V>>,
    ) -> Result<Marginals<E, V>> {
        let (network, free) = (&self.plan(Question::Sum)?.network, self.problem().free());
        let mut named = Vec::new();
        self.for_each_labelled(network, |variable, element, labels| {
            let first = u32::from(!matches!(free[variable].kind(), Kind::Labelling(_)));
            let asked =
                Asked { set: network.program.outer[variable], element, labels: first..labels };
            named.extend(self.element(variable, element).map(|name| ((variable, name), asked)));
        });
        named.sort_by(|a, b| a.0.cmp(&b.0));
        let (names, asked): (Vec<_>, Vec<_>) = named.into_iter().unzip();
        let mut values = self.ask(Question::Sum, |job| find(job, &asked))?;
        let total = values.pop().expect("the total comes last");
        let keys = names.into_iter().zip(&asked).flat_map(|((variable, name), asked)| {
            asked.labels.clone().map(move |label| (variable, name.clone(), label))
        });
        Ok(Marginals { total, free: free.into(), entries: keys.zip(values).collect_vec() })
    }
}
