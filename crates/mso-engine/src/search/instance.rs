//! Runs the stages that one input needs only once, and keeps their results.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use mso::Structure;
use treewidth::Graph;

use super::programs::Programs;
use crate::base::{Budget, Result, Stage};
use crate::compile::Program;
use crate::contract::{Walked, Weighed, Weights};
use crate::flat::FlatNetwork;
use crate::network::{self, Network};
use crate::plan::{Derivation, Effort, Plan};
use crate::query;

/// A plan with its forecast, which is its estimate as corrected by any trial.
pub(crate) struct Planned {
    pub(crate) plan: Plan,
    pub(crate) forecast: f64,
}

/// A derivation that is to be tried for so many steps.
pub(crate) struct Derived {
    pub(super) network: Arc<Network>,
    pub(crate) derivation: Derivation,
    pub(super) steps: u64,
}

/// A problem on one structure.
pub(crate) struct Instance {
    pub(crate) programs: Arc<Programs>,
    pub(crate) structure: Arc<Structure>,
    /// An elimination order that the caller gave.
    pub(crate) order: Option<Vec<u32>>,
    /// Both without and with outer existential sets lifted.
    networks: [OnceLock<Arc<Network>>; 2],
    /// For each [aim](super::race::Aim).
    pub(super) plans: [OnceLock<Arc<Planned>>; 3],
    /// With conjugates apart, and together.
    pub(crate) derivations: [OnceLock<Option<Derived>>; 2],
    pub(crate) walked: OnceLock<Option<Walked>>,
}

/// A failure, such as a cancellation, is not remembered.
pub(super) fn get_or_make<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    cell.get().map_or_else(|| make().map(|made| cell.get_or_init(|| made)), Ok)
}

impl Instance {
    pub(crate) fn new(
        programs: Arc<Programs>,
        structure: Arc<Structure>,
        order: Option<Vec<u32>>,
    ) -> Self {
        let (networks, plans, derivations, walked) = Default::default();
        Instance { programs, structure, order, networks, plans, derivations, walked }
    }

    /// The program as it was first worded.
    pub(crate) fn program(&self, lift: bool, budget: &Budget) -> Result<Arc<Program>> {
        self.programs.program(&self.structure, lift, budget)
    }

    pub(super) fn other_wordings(&self, lift: bool, budget: &Budget) -> Vec<Arc<Program>> {
        let first = self.program(lift, budget);
        first.map(|first| self.programs.other_wordings(&first, budget)).unwrap_or_default()
    }

    /// That of the first wording.
    pub(super) fn network(&self, lift: bool, budget: &Budget) -> Result<Arc<Network>> {
        let make = || self.ground(self.program(lift, budget)?, budget);
        get_or_make(&self.networks[usize::from(lift)], make).cloned()
    }

    /// The flat form of the first wording, if it has one, with the network that names its letters.
    pub(super) fn flatten(
        &self,
        costs: Weights<i64>,
        budget: &Budget,
    ) -> Result<Option<(Network, FlatNetwork)>> {
        let cost = |part: Weighed| costs.and_then(|costs| costs(part)).unwrap_or(0);
        let of_label = |variable, element, label| cost(Weighed::Label { variable, element, label });
        let program = self.program(true, budget)?;
        let database =
            budget.timed(Stage::Query, || query::answer(program, &self.structure, budget))?;
        budget.timed(Stage::Network, || {
            network::flatten(
                &database,
                (&of_label, &|table, labels| cost(Weighed::Tuple(table, labels))),
                budget,
            )
        })
    }

    pub(super) fn ground(&self, program: Arc<Program>, budget: &Budget) -> Result<Arc<Network>> {
        let database =
            budget.timed(Stage::Query, || query::answer(program, &self.structure, budget))?;
        let build = || network::build(&database, &mut self.programs.caches(budget).network, budget);
        budget.timed(Stage::Network, build).map(Arc::new)
    }

    pub(super) fn planned(
        &self,
        network: Arc<Network>,
        effort: Effort,
        budget: &Budget,
    ) -> Result<Planned> {
        let order = self.order.as_deref().map(|order| {
            let pairs =
                self.programs.relations.iter().filter(|relation| relation.sorts().len() == 2);
            let tuples = pairs.flat_map(|relation| self.structure.tuples(relation)).flatten();
            (order, Graph::from_arcs(order.len(), tuples.copied().tuples()))
        });
        let cache = &mut self.programs.caches(budget).plan;
        let plan = Plan::new(network, order.as_ref(), effort, cache, budget)?;
        log::debug!("plans {} joins with effort {effort:?}: {:.1e} steps", plan.joins(), plan.cost);
        Ok(Planned { forecast: plan.cost, plan })
    }
}

impl Planned {
    /// What deciding, optimising or one sum should take with this plan.
    pub(crate) fn steps(&self) -> f64 {
        if self.plan.network.allowances.is_empty() {
            self.forecast
        } else {
            crate::strategy::pricing_steps(self.forecast)
        }
    }
}
