//! Linear objectives in the sizes of sets, in attributes of their members, and in components.

use num_rational::BigRational;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use crate::linear::Counted;
use crate::numbers::Numbers;
use crate::shorthand::{Measure, Members};
use crate::{Error, Name, Span, Variable};

/// Which extreme of an objective is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// The least value.
    Minimise,
    /// The greatest value.
    Maximise,
}

/// `minimise 2*|A| - 1/2*sum[cost](B) + 3;`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Objective {
    direction: Direction,
    terms: Vec<(BigRational, Variable)>,
    totals: Vec<(BigRational, Total)>,
    /// The terms that wait for given numbers, and those that measure more than a free variable.
    pub(crate) open: Vec<Monomial>,
    constant: BigRational,
    pub(crate) span: Span,
}

/// What an objective measures other than the size of a set: `sum[cost](X)`, `|c = 1|` or
/// `sum[cost](c = 1)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Total {
    pub(crate) attribute: Option<Name>,
    pub(crate) members: Members,
}

impl Total {
    /// The free set, element or labelling whose elements are added up.
    pub fn variable(&self) -> &Variable {
        &self.members.variable
    }

    /// For a labelling, the label of those elements.
    pub fn label(&self) -> Option<u32> {
        self.members.known_label()
    }

    /// What each element adds; without an attribute it adds 1.
    pub fn attribute(&self) -> Option<&Name> {
        self.attribute.as_ref()
    }
}

/// One term as written: a coefficient, times given numbers, times what is measured.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Monomial {
    pub(crate) coefficient: BigRational,
    /// Each number, and whether it divides.
    pub(crate) numbers: Vec<(Variable, bool)>,
    pub(crate) measure: Option<Measure>,
}

impl Objective {
    /// The sum of `constant` and of each coefficient times the size of its free set.
    ///
    /// Terms with the same set are merged into the first of them.
    pub fn new(
        direction: Direction,
        terms: Vec<(BigRational, Variable)>,
        constant: BigRational,
    ) -> Self {
        let mut positions = FxHashMap::default();
        let mut merged: Vec<(BigRational, Variable)> = Vec::new();
        for (coefficient, set) in terms {
            let position = *positions.entry(set.name.clone()).or_insert(merged.len());
            match merged.get_mut(position) {
                Some((sum, _)) => *sum += coefficient,
                None => merged.push((coefficient, set)),
            }
        }
        let (totals, open, span) = Default::default();
        Objective { direction, terms: merged, totals, open, constant, span }
    }

    /// Adds `coefficient * sum[attribute](set)`.
    #[must_use]
    pub fn with_sum(
        mut self,
        coefficient: BigRational,
        attribute: impl Into<Name>,
        set: Variable,
    ) -> Self {
        let total = Total { attribute: Some(attribute.into()), members: Members::of(set) };
        self.totals.push((coefficient, total));
        self
    }

    pub(crate) fn plus(mut self, monomials: impl IntoIterator<Item = Monomial>) -> Self {
        for Monomial { coefficient, numbers, measure } in monomials {
            let is_known = |members: &Members| {
                members.label.as_ref().is_none_or(|label| label.constant().is_some())
            };
            match measure {
                None if numbers.is_empty() => self.constant += coefficient,
                Some(Measure::Members(None, Members { variable, label: None }))
                    if numbers.is_empty() =>
                {
                    self.terms.push((coefficient, variable));
                }
                Some(Measure::Members(attribute, members))
                    if numbers.is_empty() && is_known(&members) =>
                {
                    self.totals.push((coefficient, Total { attribute, members }));
                }
                _ => self.open.push(Monomial { coefficient, numbers, measure }),
            }
        }
        let Objective { direction, terms, totals, open, constant, span } = self;
        Objective { totals, open, span, ..Objective::new(direction, terms, constant) }
    }

    pub(crate) fn with_numbers(&self, values: &Numbers) -> Result<Self, Error> {
        let close = |monomial: &Monomial| {
            let Monomial { mut coefficient, numbers, measure } = monomial.clone();
            for (number, divides) in numbers {
                let value = BigRational::from_integer(values.value(&number)?.into());
                if divides && value.is_zero() {
                    return Err(Error::new(number.span, "this divides by zero"));
                }
                coefficient *= if divides { value.recip() } else { value };
            }
            let measure = measure.map(|measure| values.measure(&measure)).transpose()?;
            Ok(Monomial { coefficient, numbers: Vec::new(), measure })
        };
        let closed = self.open.iter().map(close).collect::<Result<Vec<_>, _>>()?;
        Ok(Objective { open: Vec::new(), ..self.clone() }.plus(closed))
    }

    /// Whether to minimise or maximise.
    pub fn direction(&self) -> Direction {
        self.direction
    }

    /// Each set whose size is measured, once, with its coefficient, which may be zero.
    pub fn terms(&self) -> &[(BigRational, Variable)] {
        &self.terms
    }

    /// The other terms, with their coefficients. Those that mention a given number are listed only
    /// once it [has a value](crate::Problem::with_numbers).
    pub fn totals(&self) -> &[(BigRational, Total)] {
        &self.totals
    }

    /// The attribute of each sum, in terms that wait for a given number too.
    pub fn attributes(&self) -> impl Iterator<Item = &Name> {
        let totals = self.totals.iter().filter_map(|term| term.1.attribute());
        totals.chain(self.measures().filter_map(Measure::attribute))
    }

    pub(crate) fn measures(&self) -> impl Iterator<Item = &Measure> {
        self.open.iter().flat_map(|term| &term.measure)
    }

    /// In an expanded problem, the terms that count the elements of a comprehension, or components.
    #[doc(hidden)]
    pub fn counted(&self) -> impl Iterator<Item = (&BigRational, &Counted)> {
        self.open.iter().filter_map(|term| match &term.measure {
            Some(Measure::Counted(counted)) => Some((&term.coefficient, counted)),
            _ => None,
        })
    }

    /// The same objective with something else in place of each thing [counted](Self::counted).
    #[doc(hidden)]
    pub fn with_counted<E>(
        &self,
        mut new: impl FnMut(&Counted) -> Result<Counted, E>,
    ) -> Result<Self, E> {
        let mut objective = self.clone();
        for term in &mut objective.open {
            if let Some(Measure::Counted(counted)) = &mut term.measure {
                *counted = new(counted)?;
            }
        }
        Ok(objective)
    }

    /// The value when nothing is measured.
    pub fn constant(&self) -> &BigRational {
        &self.constant
    }
}
