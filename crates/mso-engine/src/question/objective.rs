//! Turns an objective and its weights into whole costs, which are minimised.

use std::cell::Cell;

use mso::{Direction, Kind, Objective};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::parts::changed_weight;
use crate::base::{Halt, Result};
use crate::contract::{Costs, Weighed, Weights};
use crate::numbers::WholeCost;
use crate::search::{Aim, Job};

/// How costs stand to the objective.
#[derive(Clone)]
pub(super) struct Scale {
    factor: BigRational,
    constant: BigRational,
    /// No one cost has a greater magnitude, and no sum of them has a greater one than `extent`.
    largest: BigInt,
    extent: BigInt,
}

impl Scale {
    pub(super) fn value(&self, cost: impl Into<BigInt>) -> BigRational {
        BigRational::from(cost.into()) / &self.factor + &self.constant
    }

    /// The greatest cost that is at least as good as `bound`, kept near the extent.
    pub(super) fn bound<C: WholeCost>(&self, bound: &BigRational) -> C {
        let cost = ((bound - &self.constant) * &self.factor).floor().to_integer();
        C::try_from(cost.clamp(-&self.extent - 1, self.extent.clone()))
            .ok()
            .expect("costs hold the extent")
    }

    /// The cost of a term, unless that is not one of those that the scale was made for.
    fn cost<C: WholeCost>(&self, term: &BigRational) -> Option<C> {
        let (cost, rest) = (term.numer() * self.factor.numer()).div_rem(term.denom());
        C::try_from((rest.is_zero() && cost.abs() <= self.largest).then_some(cost)?).ok()
    }
}

/// What each part of a solution adds to the objective.
struct Terms<'a> {
    job: &'a Job<'a>,
    weights: Weights<'a, BigRational>,
    variables: Vec<VariableTerms<'a>>,
}

struct VariableTerms<'a> {
    /// What its weights are multiplied by.
    coefficient: BigRational,
    /// What a member adds if it has no weight.
    plain: Option<BigRational>,
    /// The objective's totals over it: each a label, a coefficient, and any attribute by element.
    totals: Vec<(u32, &'a BigRational, Option<&'a [BigRational]>)>,
}

impl<'a> Terms<'a> {
    fn new(
        job: &'a Job,
        objective: &'a Objective,
        weights: Weights<'a, BigRational>,
    ) -> Result<Self> {
        let terms_of = |binder: &mso::Binder| {
            let sizes = objective.terms().iter().filter(|term| term.1.name() == binder.name());
            let is_set = binder.kind() == Kind::Set;
            let coefficient =
                if is_set { sizes.map(|term| &term.0).sum() } else { BigRational::one() };
            let mut totals = Vec::new();
            for (coefficient, total) in
                objective.totals().iter().filter(|each| each.1.variable().name() == binder.name())
            {
                let values = |name| {
                    job.instance.structure.attribute(name).ok_or_else(|| Halt::without_value(name))
                };
                let attribute = total.attribute().map(|name| values(name)).transpose()?;
                totals.push((total.label().unwrap_or(1), coefficient, attribute));
            }
            let plain = (is_set && !coefficient.is_zero()).then(|| coefficient.clone());
            Ok(VariableTerms { coefficient, plain, totals })
        };
        let counted = objective.counted().map(|(coefficient, counted)| {
            let values = |name| {
                job.instance.structure.attribute(name).ok_or_else(|| Halt::without_value(name))
            };
            let totals =
                vec![(1, coefficient, counted.attribute().map(|name| values(name)).transpose()?)];
            Ok(VariableTerms { coefficient: BigRational::one(), plain: None, totals })
        });
        let weighed = job.instance.programs.weighed_sets().map(|_| {
            Ok(VariableTerms { coefficient: BigRational::one(), plain: None, totals: Vec::new() })
        });
        let variables = job
            .instance
            .programs
            .problem
            .free()
            .iter()
            .map(terms_of)
            .chain(counted)
            .chain(weighed)
            .collect::<Result<_>>()?;
        Ok(Terms { job, weights, variables })
    }

    /// The term of a part that has a weight or is in a total. Any other has its plain one.
    fn special(&self, part: Weighed) -> Option<BigRational> {
        let weight = self.weights.and_then(|weights| weights(part));
        let Weighed::Label { variable, element, label } = part else { return weight };
        let VariableTerms { coefficient, plain, totals } = self.variables.get(variable)?;
        // The sets of what is counted keep to their own elements.
        let is_free = variable < self.job.instance.programs.problem.free().len();
        let own = totals.iter().filter(|total| {
            total.0 == label && (!is_free || (self.job.ranges_over)(variable, element))
        });
        let added = own.map(|&(_, coefficient, attribute)| match attribute {
            Some(values) => coefficient * &values[element as usize],
            None => coefficient.clone(),
        });
        let (weighed, added) =
            (weight.map(|weight| weight * coefficient), added.reduce(|a, b| a + b));
        let size = weighed.or_else(|| plain.clone().filter(|_| label == 1 && added.is_some()));
        size.into_iter().chain(added).reduce(|a, b| a + b)
    }

    fn scale(&self, objective: &Objective, aim: Aim) -> Result<Scale> {
        let (mut denominator, mut largest) = (BigInt::one(), BigRational::zero());
        let mut note = |term: &BigRational| {
            denominator = denominator.lcm(term.denom());
            largest = term.abs().max(std::mem::take(&mut largest));
        };
        self.variables.iter().flat_map(|own| &own.plain).for_each(&mut note);
        // An upper bound on the terms of one solution.
        let mut terms =
            BigInt::from(self.job.instance.structure.element_count()) * self.variables.len();
        for ((_, counted), variable) in
            objective.counted().zip(self.job.instance.programs.problem.free().len()..)
        {
            for element in self.job.instance.structure.elements(counted.element().sort()) {
                self.special(Weighed::Label { variable, element, label: 1 }).inspect(&mut note);
            }
        }
        if self.weights.is_some() || !objective.totals().is_empty() {
            let mut most_times = 0;
            self.job.for_each_part(aim, |part, times| {
                self.special(part).inspect(&mut note);
                most_times = most_times.max(times);
            })?;
            terms += BigInt::from(most_times) * self.job.instance.programs.problem.tables().len();
        }
        let largest = (largest * &denominator).to_integer();
        let is_minimum = objective.direction() == Direction::Minimise;
        let factor = if is_minimum { denominator } else { -denominator }.into();
        let (constant, extent) = (objective.constant().clone(), &largest * (terms + 1));
        Ok(Scale { factor, constant, largest, extent })
    }

    /// Sets `has_changed` if it meets a term that the scale does not know.
    fn costs<C: WholeCost>(
        &self,
        scale: &Scale,
        has_changed: &Cell<bool>,
    ) -> impl Fn(Weighed) -> Option<C> {
        let plain = Vec::<Option<C>>::from_iter(
            self.variables.iter().map(|own| scale.cost(own.plain.as_ref()?)),
        );
        move |part| match (self.special(part), part) {
            (Some(term), _) => scale.cost(&term).or_else(|| {
                has_changed.set(true);
                None
            }),
            (None, Weighed::Label { variable, label: 1, .. }) => plain.get(variable)?.clone(),
            (None, _) => None,
        }
    }
}

impl Job<'_> {
    /// Does `work` with the costs of the problem's objective.
    pub(super) fn with_costs<T>(
        &self,
        aim: Aim,
        weights: Weights<BigRational>,
        work: impl FnOnce(Costs, &Scale) -> Result<T>,
    ) -> Result<T> {
        let objective = self.instance.programs.problem.objective().ok_or_else(|| {
            Halt::Input("the formula has no objective: add a `minimise` or `maximise` item".into())
        })?;
        let (terms, has_changed) = (Terms::new(self, objective, weights)?, Cell::new(false));
        let scale = terms.scale(objective, aim)?;
        let outcome = match scale.extent.bits() < 60 {
            true => work(Costs::Small(&terms.costs(&scale, &has_changed)), &scale),
            false => work(Costs::Large(&terms.costs(&scale, &has_changed)), &scale),
        };
        if has_changed.get() { Err(changed_weight()) } else { outcome }
    }
}
