//! A plan, and how it is made.

use std::fmt;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::cost::Model;
use super::derivation::Derivation;
use super::estimate::Estimator;
use super::leaves::Leaves;
use super::orders::{self, Effort, GivenOrder};
use super::propagation::propagating;
use super::schedule::{self, Instruction, Schedule};
use super::slicing::{self, Slicing};
use super::thinning::ThinningCache;
use super::tree::Tree;
use crate::base::{Budget, Halt, Optimisation, Result};
use crate::limits::MAX_WIDTH;
use crate::network::Network;
use crate::strategy::{LEAF_STEPS, MAX_ANNEALING_GAIN, MIN_PROPAGATED_COST, MIN_PROPAGATION_GAIN};

/// A network, with the way to contract it. It never changes, but its width and its slicing are
/// worked out only when asked for.
pub(crate) struct Plan {
    pub(crate) network: Arc<Network>,
    pub(crate) schedule: Schedule,
    /// Estimated steps.
    pub(crate) cost: f64,
    pub(super) model: Model,
    pub(super) tree: Tree,
    width: OnceLock<usize>,
    slicing: OnceLock<Slicing>,
}

impl Plan {
    /// Follows `order` unless there is none, or a far better one is found.
    pub(crate) fn new(
        network: Arc<Network>,
        order: Option<&GivenOrder>,
        effort: Effort,
        cache: &mut ThinningCache,
        budget: &Budget,
    ) -> Result<Self> {
        let leaves = Leaves::new(&network);
        budget.spend(LEAF_STEPS * leaves.len() as u64)?;
        leaves.has_gathered.then(|| budget.took_effect(Optimisation::GatheredLeaves));
        let model = Model::new(&network, &leaves, cache);
        let mut estimator = Estimator::new(&network, &leaves, model);
        let orders::Found { mut tree, mut origin } =
            orders::best(&estimator, order, effort, budget)?;
        let mut following = None;
        if model.is_stateless
            && tree.cost > MIN_PROPAGATED_COST
            && let Some(derivation) = Derivation::new(&network, None, budget)?
            && derivation.cost < tree.cost
        {
            let mut by_rows = model;
            by_rows.follows_rows = true;
            let other = Estimator::new(&network, &leaves, by_rows);
            let found = propagating(&other, &derivation);
            following = Some((other, found));
        }
        let cost_by_rows = following.as_ref().map_or(f64::INFINITY, |found| found.1.cost);
        if order.is_none() && tree.cost < MAX_ANNEALING_GAIN * cost_by_rows {
            tree = orders::annealed(&estimator, tree, effort, budget)?;
        }
        if let Some(found) = following.filter(|_| MIN_PROPAGATION_GAIN * cost_by_rows < tree.cost) {
            budget.took_effect(Optimisation::Propagation);
            ((estimator, tree), origin) = (found, None);
        }
        let model = estimator.model;
        let schedule =
            schedule::schedule(&estimator, origin.as_ref().map(|origin| &origin.1), &tree, budget);
        let width = origin.map_or_else(OnceLock::new, |origin| origin.0.into());
        let (cost, slicing) = (tree.cost, OnceLock::new());
        let plan = Plan { network, schedule, cost, model, tree, width, slicing };
        if plan.schedule.is_too_wide {
            return Err(Halt::TooHard(format!(
                "the work is beyond reach: {}",
                plan.summary(cost, budget.options)
            )));
        }
        Ok(plan)
    }

    pub(crate) fn joins(&self) -> usize {
        self.tree.joins.len()
    }

    /// Whether all indices are variables.
    pub(crate) fn is_stateless(&self) -> bool {
        self.model.is_stateless
    }

    /// An upper bound on the treewidth of the network. A greedy plan needs none until asked.
    pub(crate) fn width(&self) -> usize {
        *self.width.get_or_init(|| {
            let graph = Leaves::new(&self.network).graph();
            treewidth::best_elimination(&graph, MAX_WIDTH)
                .map_or(graph.node_count(), |found| found.width())
        })
    }

    /// The estimated rows of the largest table.
    pub(crate) fn max_rows(&self) -> f64 {
        f64::from(self.schedule.max_log_rows).exp2()
    }

    pub(crate) fn slicing(&self) -> &Slicing {
        self.slicing.get_or_init(|| {
            let leaves = Leaves::new(&self.network);
            slicing::slicing(Estimator::new(&self.network, &leaves, self.model), &self.tree)
        })
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.schedule.instructions.iter().try_for_each(|instruction| match *instruction {
            Instruction::Leaf { leaf, .. } => {
                writeln!(f, "leaf {}", self.schedule.leaf_columns[leaf].iter().format(", "))
            }
            Instruction::Join { pattern, .. } => writeln!(f, "join by pattern {pattern}"),
        })
    }
}
