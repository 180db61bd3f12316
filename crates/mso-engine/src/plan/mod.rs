//! Stage 4, once for each input: from a network to a [`Plan`], the order in which to contract it.
//!
//! Factors are gathered into *leaves*, and a binary tree joins those into one table. An index is a
//! column of a table from the first leaf that has it until the last, where it *closes*. The tree is
//! chosen for its estimated [cost](cost), and becomes a program for a stack machine. For the
//! [example](crate::network), whose counter is index 4:
//!
//! ```text
//! leaf 0, 4
//! leaf 0, 1
//! join by step 0
//! leaf 1, 4
//! leaf 1, 2
//! join by step 1
//! join by step 2
//! leaf 2, 4
//! join by step 3
//! leaf 3
//! join by step 4
//! ```
//!
//! Leaves and joins are described by position, as *patterns* and *steps*, so that those of a long
//! input repeat. Effort is counted in estimated nanoseconds and never read from a clock.

mod anneal;
mod blame;
mod cost;
mod estimate;
mod fronts;
mod leaves;
mod masks;
mod rotate;
mod schedule;
mod seals;
mod search;
mod slicing;
mod step;
mod thinning;
mod tree;

use std::fmt;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use crate::base::{Error, Options, Result};
use crate::limits::MAX_WIDTH;
use crate::network::Network;
use crate::strategy::hopeless_cost;
use cost::Model;
use estimate::Estimator;
use leaves::Leaves;
pub(crate) use schedule::{Argument, Instruction, Schedule};
pub(crate) use search::{Effort, GivenOrder};
pub(crate) use slicing::{Demand, Slicing};
pub(crate) use step::{MachineColumn, Step};
pub(crate) use thinning::Cache;
use tree::Tree;

/// A network, with the way to contract it.
pub(crate) struct Plan {
    pub(crate) network: Arc<Network>,
    pub(crate) schedule: Schedule,
    /// Estimated nanoseconds.
    pub(crate) cost: f64,
    /// The same, corrected by a trial if there was one.
    pub(crate) forecast: f64,
    model: Model,
    tree: Tree,
    width: OnceLock<usize>,
    slicing: OnceLock<Slicing>,
}

/// About what a plan for `network` would cost for each leaf, found with the least effort.
pub(crate) fn rough_cost(network: &Network, cache: &mut Cache, options: &Options) -> Result<f64> {
    let leaves = Leaves::new(network);
    let estimator = Estimator::new(network, &leaves, Model::new(network, &leaves, cache));
    Ok(search::first(&estimator, options)?.tree.cost / leaves.len() as f64)
}

impl Plan {
    /// Follows `order` unless there is none, or a far better one is found.
    pub(crate) fn new(
        network: Arc<Network>,
        order: Option<&GivenOrder>,
        effort: Effort,
        cache: &mut Cache,
        options: &Options,
    ) -> Result<Self> {
        let leaves = Leaves::new(&network);
        let model = Model::new(&network, &leaves, cache);
        let estimator = Estimator::new(&network, &leaves, model);
        let search::Found { tree, origin } = search::best(&estimator, order, effort, options)?;
        let schedule =
            schedule::schedule(&estimator, origin.as_ref().map(|origin| &origin.1), &tree, options);
        let width = origin.map_or_else(OnceLock::new, |origin| origin.0.into());
        let plan = Plan {
            network,
            schedule,
            cost: tree.cost,
            forecast: tree.cost,
            model,
            tree,
            width,
            slicing: OnceLock::new(),
        };
        if plan.schedule.is_too_wide {
            return Err(Error::TooHard(format!("the work is beyond reach: {}", plan.summary())));
        }
        Ok(plan)
    }

    /// Whether all indices are variables.
    pub(crate) fn is_stateless(&self) -> bool {
        self.model.is_stateless
    }

    /// Whether work estimated at `cost` nanoseconds is not worth starting.
    pub(crate) fn is_hopeless(&self, cost: f64) -> bool {
        cost > hopeless_cost(self.is_stateless())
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

    /// The width, the estimates and the advice, for refusals.
    pub(crate) fn summary(&self) -> String {
        let (width, rows, seconds) = (self.width(), self.max_rows(), self.forecast / 1e9);
        format!(
            "width {width}, estimated at {rows:.1e} rows in the largest table and {seconds:.1e} seconds; {}",
            self.advice()
        )
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.schedule.instructions.iter().try_for_each(|instruction| match *instruction {
            Instruction::Leaf { leaf, .. } => {
                writeln!(f, "leaf {}", self.schedule.leaf_columns[leaf].iter().format(", "))
            }
            Instruction::Join { step, .. } => writeln!(f, "join by step {step}"),
        })
    }
}
