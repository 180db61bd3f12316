//! One request on its way through the engine, and the plans that it runs.

use std::cell::Cell;
use std::sync::Arc;

use super::instance::{Instance, Planned, get_or_make};
use super::race::{self, Aim};
use super::slice::Slice;
use crate::base::{Budget, Result, Stage};
use crate::plan::Plan;

#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) budget: &'a Budget<'a>,
    pub(crate) slice: &'a Slice,
    /// Whether a free variable, by its number, ranges over an element. A reduction adds elements
    /// over which it does not.
    pub(crate) ranges_over: &'a dyn Fn(usize, u32) -> bool,
    /// The label that the caller would like a search to try first, by free variable and element.
    pub(crate) start: Option<&'a dyn Fn(usize, u32) -> Option<u32>>,
    /// The last plan that it asked for.
    pub(crate) planned: &'a Cell<Option<Arc<Planned>>>,
}

/// A job with the plan that it runs.
#[derive(Clone, Copy)]
pub(crate) struct PlannedJob<'a> {
    pub(super) job: &'a Job<'a>,
    pub(crate) planned: &'a Arc<Planned>,
    pub(crate) plan: &'a Plan,
}

impl Job<'_> {
    /// The plan for `aim` is chosen at the first request that has it.
    pub(crate) fn plan(&self, aim: Aim) -> Result<PlannedJob<'_>> {
        // A slice is of the network for sums, whatever the question.
        let aim = if self.slice.fixed().is_empty() { aim } else { Aim::Sum };
        let choose = || {
            self.budget
                .timed(Stage::Plan, || race::fastest(self.instance, aim, self.budget, self.planned))
        };
        let planned = get_or_make(&self.instance.plans[aim.number()], || choose().map(Arc::new))?;
        self.planned.set(Some(planned.clone()));
        self.slice.check(&planned.plan.network)?;
        Ok(PlannedJob { job: self, planned, plan: &planned.plan })
    }
}
