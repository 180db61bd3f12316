//! Chooses the order in which the network is contracted.

mod anneal;
mod leaves;
mod schedule;
mod sketch;
mod slicing;
mod step;
mod thinning;
mod tree;

use std::sync::OnceLock;

use itertools::Itertools;
use treewidth::{Graph, Heuristic};

use crate::error::{Error, Result};
use crate::network::Network;
use crate::options::{Optimisation, Options};
pub(crate) use leaves::Leaves;
pub(crate) use schedule::{Instruction, Schedule};
pub(crate) use sketch::Index;
use sketch::Sketch;
pub(crate) use slicing::{Load, Slicing};
pub(crate) use step::{Field, Merged, Move, Rule, Shared, Step, bits_for, layout, push_move};
use tree::{Forest, Tree, Visit};

/// Wider eliminations are not pursued; large graphs get less, so that the refusal is quick.
const MAX_WIDTH: usize = 255;
const MAX_WIDTH_WHEN_LARGE: usize = 63;
const LARGE: usize = 20_000;
/// About the nanoseconds, for each leaf, that trying an elimination order takes.
const ORDER_COST: f64 = 2000.0;
const MAX_ORDERS: usize = 256;
/// A given order that costs more nanoseconds than this for each leaf has to compete with others.
const MAX_GIVEN_COST: f64 = 50_000.0;
const MIN_GAIN_OVER_GIVEN: f64 = 4.0;

pub(crate) struct Plan {
    pub(crate) leaves: Leaves,
    pub(crate) schedule: Schedule,
    /// Of the tree decomposition that the plan started from.
    pub(crate) width: usize,
    sketch: Sketch,
    visits: Vec<Visit>,
    slicing: OnceLock<Slicing>,
}

impl Plan {
    /// Plans along `order`, an elimination order of the structure's elements, unless there is
    /// none or a far better one is found.
    pub(crate) fn new(network: &Network, order: Option<&[u32]>, options: &Options) -> Result<Self> {
        let mut leaves = Leaves::new(network);
        let sketch = Sketch::new(network, &mut leaves);
        let search = || search(network, &leaves, &sketch, options);
        let (width, forest, mut tree) =
            match order.map(|order| given(network, &leaves, &sketch, order)) {
                None => search()?,
                Some(given) if given.2.cost < MAX_GIVEN_COST * leaves.len() as f64 => given,
                // The formula may tie elements that are apart in the structure, which its order cannot know.
                Some(given) => match search() {
                    Ok(found) if MIN_GAIN_OVER_GIVEN * found.2.cost < given.2.cost => found,
                    Ok(_) | Err(Error::TooHard(_)) => given,
                    Err(error) => return Err(error),
                },
            };

        // The estimates say too little about machines to be worth refining.
        if order.is_none()
            && network.parts.machines.is_empty()
            && options.uses(Optimisation::Annealing)
        {
            let is_worthwhile = sketch.is_stateless && tree.cost < 1e3 * hopeless_cost(&sketch);
            let max_rotations = if is_worthwhile { 5e7 } else { 1e6 };
            tree =
                anneal::improve(network, &sketch, &tree, max_rotations, options)?.unwrap_or(tree);
        }
        let visits = tree.post_order();

        let schedule = schedule::schedule(network, &leaves, &sketch, &forest, &visits);
        let plan = Plan { leaves, schedule, width, sketch, visits, slicing: OnceLock::new() };
        if plan.schedule.is_too_wide {
            return Err(Error::TooHard(format!("the work is beyond reach: {}", plan.summary())));
        }
        Ok(plan)
    }

    pub(crate) fn is_stateless(&self) -> bool {
        self.sketch.is_stateless
    }

    /// Whether work estimated at `cost` nanoseconds is not worth starting.
    pub(crate) fn is_hopeless(&self, cost: f64) -> bool {
        cost > hopeless_cost(&self.sketch)
    }

    pub(crate) fn slicing(&self, network: &Network) -> &Slicing {
        self.slicing.get_or_init(|| slicing::slicing(network, &self.sketch, &self.visits))
    }

    /// The width and the estimates, for messages.
    pub(crate) fn summary(&self) -> String {
        let rows = f64::from(self.schedule.max_log_rows).exp2();
        format!(
            "width {}, estimated at {rows:.1e} rows in the largest table and {:.1e} seconds",
            self.width,
            self.schedule.cost / 1e9
        )
    }
}

/// Eleven days; far more where counters and machines make the estimate an overestimate.
fn hopeless_cost(sketch: &Sketch) -> f64 {
    if sketch.is_stateless { 1e15 } else { 1e17 }
}

fn cliques<'a>(node_count: usize, cliques: impl Iterator<Item = &'a [u32]>) -> Graph {
    Graph::from_arcs(
        node_count,
        cliques.flat_map(|clique| clique.iter().copied().tuple_combinations()),
    )
}

fn given(
    network: &Network,
    leaves: &Leaves,
    sketch: &Sketch,
    order: &[u32],
) -> (usize, Forest, Tree) {
    let database = &network.database;
    let graph =
        cliques(database.element_count(), database.base().flat_map(|relation| relation.tuples()));
    let forest = Forest::new(&graph, order).for_nodes(leaves);
    let tree =
        tree::along(network, leaves, sketch, &forest, f64::INFINITY).expect("there is no limit");
    (treewidth::TreeDecomposition::from_order(&graph, order).width(), forest, tree)
}

/// Tries elimination orders for as long as that costs much less than the best of them would.
fn search(
    network: &Network,
    leaves: &Leaves,
    sketch: &Sketch,
    options: &Options,
) -> Result<(usize, Forest, Tree)> {
    let graph = cliques(leaves.graph.len(), leaves.nodes.iter());
    let limit = if graph.node_count() > LARGE { MAX_WIDTH_WHEN_LARGE } else { MAX_WIDTH };
    let heuristics =
        [Heuristic::Sweep, Heuristic::MinDegree, Heuristic::MinFill, Heuristic::MaximumCardinality];
    let mut best: Option<(usize, Forest, Tree)> = None;
    for (tried, (seed, heuristic)) in
        (0..).cartesian_product(heuristics).enumerate().take(MAX_ORDERS)
    {
        let (max_width, max_cost) = best
            .as_ref()
            .map_or((limit, f64::INFINITY), |best| (limit.min(best.0 + 2), best.2.cost));
        let spent = tried as f64 * ORDER_COST * leaves.len() as f64;
        let is_anneal_next =
            sketch.is_stateless && leaves.len() <= 128 && best.is_some() && tried >= 2;
        let is_futile =
            tried >= heuristics.len() && (max_cost > 1e3 * hopeless_cost(sketch) || spent > 3e8);
        // A machine meets far fewer states than the estimate allows for.
        let is_overestimated = tried >= heuristics.len() && !network.parts.machines.is_empty();
        let share = if is_overestimated { 0.02 } else { 0.25 };
        if spent > share * max_cost || is_anneal_next || is_futile {
            break;
        }
        if options.is_cancelled() {
            return Err(Error::Cancelled);
        }
        if let Some(elimination) = treewidth::eliminate(&graph, heuristic, seed, max_width) {
            let forest = Forest::new(&graph, elimination.order());
            if let Some(tree) = tree::along(network, leaves, sketch, &forest, 0.98 * max_cost) {
                best = Some((elimination.width(), forest, tree));
            }
        }
    }
    best.ok_or_else(|| {
        Error::TooHard(format!(
            "the work is beyond reach: no decomposition of width {limit} or less was found"
        ))
    })
}
