//! One request on its way through the engine, and the plans that it runs.

use std::cell::Cell;
use std::sync::Arc;

use super::instance::{Instance, Planned, get_or_make};
use super::race::{self, Aim};
use super::slice::Slice;
use crate::base::{Budget, Optimisation, Result, Stage};
use crate::plan::{self, Effort};
use crate::strategy::CASE_COST;

pub(crate) struct Job<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) budget: &'a Budget<'a>,
    pub(crate) slice: &'a Slice,
    /// Whether a free variable, by its number, ranges over an element. A reduction adds elements
    /// over which it does not.
    pub(crate) ranges_over: &'a dyn Fn(usize, u32) -> bool,
    /// The last plan that it asked for.
    pub(crate) planned: Cell<Option<Arc<Planned>>>,
}

impl Job<'_> {
    /// The plan for `aim`, which is chosen at the first request that has it.
    pub(crate) fn plan(&self, aim: Aim) -> Result<Arc<Planned>> {
        // A slice is of the network for sums, whatever the question.
        let aim = if self.slice.fixed().is_empty() { aim } else { Aim::Sum };
        let choose =
            || self.budget.timed(Stage::Plan, || race::fastest(self.instance, aim, self.budget));
        let planned = get_or_make(&self.instance.plans[aim.number()], || choose().map(Arc::new))?;
        self.planned.set(Some(planned.clone()));
        self.slice.check(&planned.plan.network).map(|()| planned.clone())
    }

    /// Plans whose sums add up to the whole: one for each case if that pays, and otherwise just one.
    pub(crate) fn summands(&self) -> Result<Vec<Arc<Planned>>> {
        let choose = || self.budget.timed(Stage::Plan, || self.cases());
        let may_split = self.slice.fixed().is_empty();
        match may_split.then(|| get_or_make(&self.instance.cases, choose)).transpose()? {
            Some(cases) if !cases.is_empty() => {
                self.planned.set(Some(cases[0].clone()));
                Ok(cases.clone())
            }
            _ => Ok(vec![self.plan(Aim::Sum)?]),
        }
    }

    /// The plans of the cases, if the network has any and the work is large enough to repay them.
    fn cases(&self) -> Result<Vec<Arc<Planned>>> {
        let Job { instance, budget, .. } = *self;
        let (network, caches) =
            (instance.network(false, budget)?, || instance.programs.caches(budget));
        let count = 1_u32 << network.free_parities.len();
        if count == 1
            || plan::rough_cost(&network, &mut caches().plan, budget)?
                < CASE_COST * f64::from(count)
            || !budget.applies(Optimisation::Cases)
        {
            return Ok(Vec::new());
        }
        let networks = (0..count).map(|case| network.case(case, &mut caches().network, budget));
        networks
            .map(|case| instance.planned(case.into(), Effort::Full, budget).map(Arc::new))
            .collect()
    }
}
