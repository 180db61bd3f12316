//! Runs the stages that one input needs only once, and keeps their results.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use mso::Structure;
use treewidth::Graph;

use super::{Compiled, race};
use crate::base::{Optimisation, Options, Result};
use crate::compile::Program;
use crate::network::{self, Network};
use crate::plan::{self, Effort, Plan};
use crate::query;
use crate::strategy::CASE_COST;

pub(super) struct Instance {
    pub(super) compiled: Compiled,
    pub(super) structure: Arc<Structure>,
    order: Option<Vec<u32>>,
    /// Both without and with outer existential sets lifted.
    networks: [OnceLock<Arc<Network>>; 2],
    plans: [OnceLock<Box<Plan>>; 2],
    cases: OnceLock<Vec<Plan>>,
}

/// A failure, such as a cancellation, is not remembered.
fn get_or_make<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    cell.get().map_or_else(|| make().map(|made| cell.get_or_init(|| made)), Ok)
}

impl Instance {
    pub(super) fn new(
        compiled: Compiled,
        structure: Arc<Structure>,
        order: Option<Vec<u32>>,
    ) -> Self {
        let (networks, plans, cases) = Default::default();
        Instance { compiled, structure, order, networks, plans, cases }
    }

    /// The same problem and order on a structure with the same elements.
    pub(super) fn on(&self, structure: Structure) -> Self {
        Instance::new(self.compiled.clone(), structure.into(), self.order.clone())
    }

    fn network(&self, lift: bool, options: &Options) -> Result<&Arc<Network>> {
        get_or_make(&self.networks[usize::from(lift)], || {
            self.network_of(self.compiled.program(&self.structure, lift, options)?, options)
        })
    }

    pub(super) fn network_of(
        &self,
        program: Arc<Program>,
        options: &Options,
    ) -> Result<Arc<Network>> {
        let database = query::answer(program, &self.structure, options)?;
        Ok(network::build(&database, &mut self.compiled.caches(options).network, options)?.into())
    }

    pub(super) fn rivals(&self, lift: bool, options: &Options) -> Vec<Arc<Program>> {
        let program = self.compiled.program(&self.structure, lift, options);
        program.map(|program| self.compiled.rivals(&program, options)).unwrap_or_default()
    }

    /// Without a race, every rewording is taken to help.
    pub(super) fn plan(&self, lift: bool, options: &Options) -> Result<&Plan> {
        let first = || self.network(lift, options).cloned();
        let plan = || match options.uses(Optimisation::Racing) {
            true => race::fastest(self, first(), !lift, options),
            false => {
                let last = self.rivals(lift, options).pop();
                self.planned(
                    last.map_or_else(first, |program| self.network_of(program, options))?,
                    Effort::Full,
                    options,
                )
            }
        };
        Ok(get_or_make(&self.plans[usize::from(lift)], || plan().map(Box::new))?)
    }

    pub(super) fn planned(
        &self,
        network: Arc<Network>,
        effort: Effort,
        options: &Options,
    ) -> Result<Plan> {
        let order = self.order.as_deref().map(|order| {
            let pairs =
                self.compiled.relations().iter().filter(|relation| relation.sorts().len() == 2);
            let tuples = pairs.flat_map(|relation| self.structure.tuples(relation)).flatten();
            (order, Graph::from_arcs(order.len(), tuples.copied().tuples()))
        });
        Plan::new(network, order.as_ref(), effort, &mut self.compiled.caches(options).plan, options)
    }

    /// The plans of the cases, if the network has any and the work is large enough to repay them.
    pub(super) fn cases(&self, options: &Options) -> Result<&[Plan]> {
        let cases = get_or_make(&self.cases, || {
            let network = self.network(false, options)?;
            let (count, caches) =
                (1_u32 << network.free_parities.len(), || self.compiled.caches(options));
            if count == 1
                || plan::rough_cost(network, &mut caches().plan, options)?
                    < CASE_COST * f64::from(count)
            {
                return Ok(Vec::new());
            }
            let case = |case| network.case(case, &mut caches().network, options);
            (0..count)
                .map(case)
                .map(|network| self.planned(network.into(), Effort::Full, options))
                .collect()
        });
        Ok(cases?)
    }
}
