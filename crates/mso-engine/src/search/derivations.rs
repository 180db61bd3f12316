//! Chooses the way to a sum: a walk, a derivation or a plan.

use super::instance::{Derived, get_or_make};
use super::job::Job;
use super::race::Aim;
use crate::base::{Halt, Optimisation, Result, Stage};
use crate::contract::terms::{self, TermValues};
use crate::contract::{SharedWeights, Walked, Weights, derived};
use crate::numbers::Semiring;
use crate::plan::{Derivation, Effort, Symmetry, Walk};
use crate::strategy::{DERIVATION_PATIENCE, PLANNING_STEPS_PER_FACTOR, hopeless_cost};

/// Whether a sum may take one solution for all that conjugation takes it to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Conjugates {
    Apart,
    Together,
}

impl Job<'_> {
    /// The sum over all solutions of the product of their weights. Those of large tables are worked
    /// out in parallel if they are also given as `shared`.
    pub(crate) fn sum<S: Semiring>(
        &self,
        semiring: &S,
        weights: Weights<S::Value>,
        shared: SharedWeights<S::Value>,
    ) -> Result<S::Value> {
        if let Some(sum) = self.walked_sum(semiring, weights)? {
            return Ok(sum);
        }
        match self.derived_sum(Conjugates::Apart, semiring, weights)? {
            Some(sum) => Ok(sum),
            None => self.plan(Aim::Sum)?.sum(semiring, weights, shared),
        }
    }

    /// That sum, if the network is so small that a walk is the way to it.
    pub(crate) fn walked_sum<S: Semiring>(
        &self,
        semiring: &S,
        weights: Weights<S::Value>,
    ) -> Result<Option<S::Value>> {
        let Some(walked) = self.walked()? else { return Ok(None) };
        let work = |terms: &mut dyn TermValues| walked.sum(terms, weights.is_some());
        terms::sum(&walked.network, semiring, weights, &work).map(Some)
    }

    fn walked(&self) -> Result<Option<&Walked>> {
        let Job { instance, budget, .. } = *self;
        if !self.slice.fixed().is_empty()
            || instance.order.is_some()
            || !budget.uses(Optimisation::Walks)
        {
            return Ok(None);
        }
        let walk = || {
            let network = match instance.network(false, budget) {
                Err(Halt::TooHard(_)) => return Ok(None),
                network => network?,
            };
            let Some(walk) = Walk::new(&network) else { return Ok(None) };
            Ok(Walked::new(network, walk, &mut instance.programs.caches(budget).walk))
        };
        let Some(walked) = get_or_make(&instance.walked, walk)? else { return Ok(None) };
        budget.took_effect(Optimisation::Walks);
        budget.note_table(walked.most_rows);
        budget.spend(walked.steps).map(|()| Some(walked))
    }

    /// That sum, if a derivation is the way to it and turns out as fast as it looked.
    pub(crate) fn derived_sum<S: Semiring>(
        &self,
        conjugates: Conjugates,
        semiring: &S,
        weights: Weights<S::Value>,
    ) -> Result<Option<S::Value>> {
        let Some(Derived { network, derivation, steps }) = self.derivation(conjugates)? else {
            return Ok(None);
        };
        let work = |terms: &mut dyn TermValues| {
            derived::sum((network, derivation), terms, weights.is_some(), &self.budget.part(*steps))
        };
        match terms::sum(network, semiring, weights, &work) {
            Err(halt) if halt.is_too_large() => log::debug!("gives up the derivation for a plan"),
            outcome => return outcome.map(Some),
        }
        Ok(None)
    }

    /// A derivation, if it looks faster than a plan.
    pub(crate) fn derivation(&self, conjugates: Conjugates) -> Result<Option<&Derived>> {
        let choose = || self.budget.timed(Stage::Plan, || self.choose_derivation(conjugates));
        match self.slice.fixed() {
            [] => {
                Ok(get_or_make(&self.instance.derivations[conjugates as usize], choose)?.as_ref())
            }
            _ => Ok(None),
        }
    }

    /// The steps of a first plan for sums, which are infinite if there is none that can run.
    pub(crate) fn rough_steps(&self) -> Result<f64> {
        let Job { instance, budget, .. } = *self;
        let steps = instance.network(false, budget).and_then(|network| {
            match network.has_tables_too_large() {
                true => Ok(f64::INFINITY),
                false => Ok(instance.planned(network, Effort::Draft, budget)?.forecast),
            }
        });
        if let Err(Halt::TooHard(_)) = steps { Ok(f64::INFINITY) } else { steps }
    }

    fn choose_derivation(&self, conjugates: Conjugates) -> Result<Option<Derived>> {
        let Job { instance, budget, .. } = *self;
        let network = match instance.network(false, budget) {
            Err(Halt::TooHard(_)) => return Ok(None),
            network => network?,
        };
        let may_conjugate = conjugates == Conjugates::Together
            && network.is_stateless()
            && budget.uses(Optimisation::Conjugation);
        let symmetry = may_conjugate.then(|| Symmetry::of(&network)).flatten();
        let derivation = Derivation::new(&network, symmetry, budget)?;
        let Some(derivation) = derivation.filter(|own| own.cost < hopeless_cost(true)) else {
            return Ok(None);
        };
        let planning = PLANNING_STEPS_PER_FACTOR * network.factors.len() as f64;
        let mut steps = DERIVATION_PATIENCE * derivation.cost.max(planning);
        if derivation.cost > planning {
            let rival = self.rough_steps()?;
            if rival < derivation.cost {
                return Ok(None);
            }
            steps = steps.max(rival.min(hopeless_cost(true)));
        }
        Ok(Some(Derived { network, derivation, steps: steps as u64 }))
    }
}
