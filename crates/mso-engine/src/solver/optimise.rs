//! The extremum variant.

use mso::{Direction, Kind, Name, Objective};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{Question, Site, Solver, Witness};
use crate::base::{Error, Result, for_each_tuple};
use crate::contract::{Cost, LabelWeights, TupleWeights, Weights};
use crate::limits::MAX_EXACT_TUPLES;
use crate::network::Network;

/// The best value of the objective, and a solution that has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Optimum<E> {
    pub(super) value: BigRational,
    pub(super) witness: Witness<E>,
}

impl<E> Optimum<E> {
    /// The value of the objective.
    pub fn value(&self) -> &BigRational {
        &self.value
    }

    /// A solution with that value.
    pub fn witness(&self) -> &Witness<E> {
        &self.witness
    }
}

/// What each part of a solution adds to the objective. A weight multiplies the coefficient.
struct Terms<'a> {
    /// For each free variable.
    coefficients: Vec<BigRational>,
    label: Option<LabelWeights<'a, BigRational>>,
    tuple: Option<TupleWeights<'a, BigRational>>,
    /// What the objective's totals add, with their coefficients.
    totals: Option<LabelWeights<'a, BigRational>>,
}

/// A total over the elements that have one label in a free variable.
struct Total<'a> {
    label: u32,
    coefficient: &'a BigRational,
    attribute: Option<&'a [BigRational]>,
}

pub(super) type SiteWeights<'a, E> = &'a dyn Fn(Site<E>) -> Option<BigRational>;

/// The objective as whole costs to be minimised, in one word if no sum of them can overflow it.
pub(super) enum Costs<'a> {
    Small(Weights<'a, i64>),
    Large(Weights<'a, BigInt>),
}

/// How costs stand to the objective.
pub(super) struct Scale {
    factor: BigRational,
    constant: BigRational,
    /// No sum of costs has a greater magnitude.
    extent: BigInt,
}

impl Scale {
    pub(super) fn value(&self, cost: BigInt) -> BigRational {
        BigRational::from(cost) / &self.factor + &self.constant
    }

    /// The greatest cost that is at least as good as `bound`, kept near the extent.
    fn bound(&self, bound: &BigRational) -> BigInt {
        let cost = ((bound - &self.constant) * &self.factor).floor().to_integer();
        cost.clamp(-&self.extent - 1, self.extent.clone())
    }
}

impl<E: Clone + Ord> Solver<E> {
    /// The optimum of the problem's objective, or `None` if nothing satisfies the formula.
    pub fn optimise(&self) -> Result<Option<Optimum<E>>> {
        self.optimum(None, None)
    }

    /// The optimum if it is at least as good as `bound`, and otherwise `None`. Partial solutions
    /// that cannot meet the bound are dropped early.
    pub fn optimise_within(&self, bound: &BigRational) -> Result<Option<Optimum<E>>> {
        self.optimum(None, Some(bound))
    }

    /// The optimum when `|X|` is the total weight of the members of `X`, each 1 unless `weight`
    /// says otherwise. Weights of labels, of tuples and of free elements add to the objective.
    pub fn optimise_weighted(
        &self,
        weight: impl Fn(Site<E>) -> Option<BigRational>,
    ) -> Result<Option<Optimum<E>>> {
        self.optimum(Some(&weight), None)
    }

    fn optimum(
        &self,
        weight: Option<SiteWeights<E>>,
        bound: Option<&BigRational>,
    ) -> Result<Option<Optimum<E>>> {
        self.with_costs(Question::Existence, weight, |costs, scale| {
            let bound = bound.map(|bound| scale.bound(bound));
            self.ask(Question::Existence, |job| {
                let found = match costs {
                    Costs::Small(costs) => i64::best(job, costs, bound.and_then(|b| b.to_i64()))?
                        .map(|(cost, letters)| (cost.into(), letters)),
                    Costs::Large(costs) => BigInt::best(job, costs, bound)?,
                };
                Ok(found.map(|(cost, letters)| Optimum {
                    value: scale.value(cost),
                    witness: self.witness(&job.plan.network, &letters),
                }))
            })
        })
    }

    /// Does `work` with the objective's costs on the network of `question`.
    pub(super) fn with_costs<T>(
        &self,
        question: Question,
        weight: Option<SiteWeights<E>>,
        work: impl FnOnce(Costs, Scale) -> Result<T>,
    ) -> Result<T> {
        let missing = || {
            Error::Input("the formula has no objective: add a `minimise` or `maximise` item".into())
        };
        let (objective, free) =
            (self.problem().objective().ok_or_else(missing)?, self.problem().free());
        let coefficient = |binder: &mso::Binder| match binder.kind() {
            Kind::Set => objective
                .terms()
                .iter()
                .filter(|term| term.1.name() == binder.name())
                .map(|term| &term.0)
                .sum(),
            _ => BigRational::one(),
        };
        let label = |variable, element, label| weight?(self.site(variable, element, label)?);
        let tuple = |table, labels: &[u32]| weight?(self.tuple_site(table, labels));
        let totals = self.totals(objective)?;
        let total = |variable: usize, element: u32, label: u32| {
            let own = totals.get(variable)?.iter().filter(|total| total.label == label);
            self.element(variable, element)?;
            let added = own.map(|total| match total.attribute {
                Some(values) => total.coefficient * &values[element as usize],
                None => total.coefficient.clone(),
            });
            added.reduce(|sum, term| sum + term)
        };
        let terms = Terms {
            totals: (!objective.totals().is_empty()).then_some(&total as _),
            coefficients: free.iter().map(coefficient).collect(),
            label: weight.map(|_| &label as _),
            tuple: weight.map(|_| &tuple as _),
        };
        let network = &self.plan(question)?.network;
        let (denominator, extent) = self.scale(network, &terms)?;
        // Costs are whole numbers, and are minimised.
        let scale = BigRational::from(if objective.direction() == Direction::Minimise {
            denominator
        } else {
            -denominator
        });
        let extent = (extent * scale.abs()).ceil().to_integer();
        let whole = Scale { factor: scale.clone(), constant: objective.constant().clone(), extent };
        if whole.extent.bits() < 60 {
            let narrow = |cost: BigInt| cost.to_i64().unwrap_or_default();
            self.with_narrowed(&terms, &scale, narrow, |costs| work(Costs::Small(costs), whole))
        } else {
            self.with_narrowed(
                &terms,
                &scale,
                |cost| cost,
                |costs| work(Costs::Large(costs), whole),
            )
        }
    }

    /// For each free variable, the totals over it.
    fn totals<'a>(&'a self, objective: &'a Objective) -> Result<Vec<Vec<Total<'a>>>> {
        let mut totals: Vec<_> = self.problem().free().iter().map(|_| Vec::new()).collect();
        for (coefficient, total) in objective.totals() {
            let values = |name: &Name| {
                self.instance.structure.attribute(name).ok_or_else(|| Error::without_value(name))
            };
            let (label, attribute) = (total.label().unwrap_or(1), total.attribute().map(values));
            let (variable, _) = self.free_variable(total.variable().name());
            totals[variable].push(Total { label, coefficient, attribute: attribute.transpose()? });
        }
        Ok(totals)
    }

    /// A common denominator of the terms, and a bound on the magnitude of any sum of them.
    fn scale(&self, network: &Network, terms: &Terms) -> Result<(BigInt, BigRational)> {
        let (mut denominator, mut largest) = (BigInt::one(), BigRational::zero());
        let mut note = |term: BigRational| {
            denominator = denominator.lcm(term.denom());
            largest = term.abs().max(std::mem::take(&mut largest));
        };
        terms.coefficients.iter().cloned().for_each(&mut note);
        if let Some(weight) = terms.label {
            self.for_each_labelled(network, |variable, element, labels| {
                (0..labels)
                    .filter_map(|label| weight(variable, element, label))
                    .for_each(|weight| note(weight * &terms.coefficients[variable]));
            });
        }
        if let Some(total) = terms.totals {
            self.for_each_labelled(network, |variable, element, labels| {
                (0..labels).filter_map(|label| total(variable, element, label)).for_each(&mut note);
            });
        }
        if let Some(weight) = terms.tuple {
            self.for_each_weighed_tuple(network, |table, labels| {
                weight(table, labels).into_iter().for_each(&mut note)
            })?;
        }
        let labels = self.elements.len() * terms.coefficients.len();
        let sites = labels * (1 + usize::from(terms.totals.is_some())) + network.factors.len();
        Ok((denominator, largest * BigInt::from(sites + 1)))
    }

    fn with_narrowed<C: Cost + Into<BigInt>, T>(
        &self,
        terms: &Terms,
        scale: &BigRational,
        narrow: impl Fn(BigInt) -> C,
        work: impl FnOnce(Weights<C>) -> T,
    ) -> T {
        let cost = |term: BigRational| narrow((term * scale).to_integer());
        let is_counted = |(binder, coefficient): (&mso::Binder, &BigRational)| {
            (binder.kind() == Kind::Set && !coefficient.is_zero())
                .then(|| cost(coefficient.clone()))
        };
        let unweighted: Vec<Option<C>> =
            self.problem().free().iter().zip(&terms.coefficients).map(is_counted).collect();
        let weighed = |variable: usize, element, label| match terms
            .label
            .and_then(|weight| weight(variable, element, label))
        {
            Some(weight) => Some(cost(weight * &terms.coefficients[variable])),
            None => unweighted.get(variable)?.clone().filter(|_| label == 1),
        };
        let label = |variable, element, label| {
            let own = weighed(variable, element, label);
            let Some(total) = terms.totals.and_then(|total| total(variable, element, label)) else {
                return own;
            };
            Some(narrow((total * scale).to_integer() + own.map_or_else(BigInt::zero, Into::into)))
        };
        let tuple = |table, labels: &[u32]| terms.tuple?(table, labels).map(cost);
        work(Weights { label: Some(&label), tuple: terms.tuple.map(|_| &tuple as _) })
    }

    /// Visits each free variable's number with each element of its sort and its number of labels.
    pub(super) fn for_each_labelled(
        &self,
        network: &Network,
        mut visit: impl FnMut(usize, u32, u32),
    ) {
        for (variable, &set) in
            network.program.outer[..self.problem().free().len()].iter().enumerate()
        {
            let labels = network.program.logic.label_count(set);
            network.elements(set).for_each(|element| visit(variable, element, labels));
        }
    }

    /// Visits every tuple of every table that weighs something.
    pub(super) fn for_each_weighed_tuple(
        &self,
        network: &Network,
        mut visit: impl FnMut(usize, &[u32]),
    ) -> Result<()> {
        for (number, table) in self
            .problem()
            .tables()
            .iter()
            .enumerate()
            .filter(|&(number, _)| network.weighed_tables().any(|table| table == number))
        {
            if table.sizes().iter().map(|&size| f64::from(size)).product::<f64>() > MAX_EXACT_TUPLES
            {
                return Err(Error::TooHard(format!(
                    "`{}` has more than {MAX_EXACT_TUPLES} tuples to take exact weights for",
                    table.name()
                )));
            }
            for_each_tuple(table.sizes(), |labels| visit(number, labels));
        }
        Ok(())
    }
}
