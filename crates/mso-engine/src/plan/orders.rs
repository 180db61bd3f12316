//! Looks for a cheap contraction tree, for a time that follows the cost of the best so far: first
//! greedily, then along elimination orders, then by annealing.

use itertools::Itertools;
use treewidth::{Elimination, Graph, Heuristic, TreeDecomposition};

use super::estimate::Estimator;
use super::fronts::fronts;
use super::masks::Masks;
use super::tree::{Forest, Tree, along};
use crate::base::{Budget, Halt, Optimisation, Result, vectorised};
use crate::limits::max_width;

use crate::strategy::{self, MAX_GIVEN_COST, MAX_GREEDY_LEAVES, MIN_GAIN_OVER_GIVEN, OrderSearch};

/// An elimination order of the structure's elements, and the graph of its tuples.
pub(crate) type GivenOrder<'a> = (&'a [u32], Graph);

/// How far to search.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Effort {
    /// As the estimated cost justifies.
    Full,
    /// At most one order of each kind; but in full for tables alone that are not worth a race.
    Draft,
    /// For about these steps, from this seed.
    Timed(f64, u64),
    /// Likewise, but only among orders that cross from one end to the other. Their joins are
    /// lopsided and their patterns repeat, both of which the estimates underrate.
    Sweeps(f64, u64),
    /// The narrowest order, whatever its estimate. An automaton's states can grow with the
    /// boundary far faster than that assumes.
    Narrowest,
}

impl Effort {
    /// What it comes to for a tree of this `cost`.
    fn at(self, estimator: &Estimator, cost: f64) -> Self {
        let is_last = estimator.model.is_stateless
            && !strategy::is_worth_racing(cost, estimator.leaves.len());
        if is_last && matches!(self, Effort::Draft) { Effort::Full } else { self }
    }
}

pub(super) struct Found {
    pub(super) tree: Tree,
    /// The width and the forest of the elimination order that it came from, if any.
    pub(super) origin: Option<(usize, Forest)>,
}

pub(super) fn best(
    estimator: &Estimator,
    order: Option<&GivenOrder>,
    effort: Effort,
    budget: &Budget,
) -> Result<Found> {
    if let Effort::Narrowest = effort {
        let graph = estimator.leaves.graph();
        if let Some(narrowest) = treewidth::best_elimination(&graph, max_width(graph.node_count()))
        {
            let forest = Forest::new(&graph, narrowest.order());
            let tree = along(estimator, &forest, f64::INFINITY).expect("there is no limit");
            return Ok(Found { tree, origin: Some((narrowest.width(), forest)) });
        }
    }
    let search = || among_orders(estimator, effort, budget);
    let Some((order, graph)) = order.filter(|_| !matches!(effort, Effort::Sweeps(..))) else {
        return search();
    };
    let forest = Forest::new(graph, order).for_nodes(estimator.leaves);
    let tree = along(estimator, &forest, f64::INFINITY).expect("there is no limit");
    let given =
        Found { tree, origin: Some((TreeDecomposition::from_order(graph, order).width(), forest)) };
    if given.tree.cost < MAX_GIVEN_COST * estimator.leaves.len() as f64 {
        return Ok(given);
    }
    // The formula may tie elements that are apart in the structure, which its order cannot know.
    match search() {
        Ok(found) if MIN_GAIN_OVER_GIVEN * found.tree.cost < given.tree.cost => Ok(found),
        Ok(_) | Err(Halt::TooHard(_)) => Ok(given),
        Err(halt) => Err(halt),
    }
}

fn greedy(estimator: &Estimator, budget: &Budget) -> Option<Found> {
    if estimator.leaves.len() > MAX_GREEDY_LEAVES || !budget.uses(Optimisation::GreedyPlans) {
        return None;
    }
    let tree = match Masks::<1>::new(estimator) {
        Some(masks) => vectorised!(masks.greedy()),
        None => Masks::<2>::new(estimator).map(|masks| vectorised!(masks.greedy()))?,
    };
    budget.took_effect(Optimisation::GreedyPlans);
    Some(Found { tree, origin: None })
}

/// Tries elimination orders while that is worthwhile.
fn among_orders(estimator: &Estimator, effort: Effort, budget: &Budget) -> Result<Found> {
    let all =
        [Heuristic::Sweep, Heuristic::MinDegree, Heuristic::MinFill, Heuristic::MaximumCardinality];
    let (heuristics, mut best) = match effort {
        Effort::Sweeps(..) => (&all[..1], None),
        _ => (&all[..], greedy(estimator, budget)),
    };
    let first_seed =
        if let Effort::Timed(_, seed) | Effort::Sweeps(_, seed) = effort { seed << 16 } else { 0 };
    let (nodes, is_stateless) = (estimator.leaves.homes.len(), estimator.model.is_stateless);
    let limit = max_width(nodes);
    let search = |best: &Option<Found>| {
        let time = match effort.at(estimator, cost_of(best)) {
            Effort::Full => None,
            Effort::Draft | Effort::Narrowest => Some(0.0),
            Effort::Timed(time, _) | Effort::Sweeps(time, _) => Some(time),
        };
        OrderSearch { leaves: estimator.leaves.len(), nodes, is_stateless, time }
    };
    let (mut graph, mut narrowest) = (None, None::<Elimination>);
    let consider = |best: &mut Option<Found>, graph: &Graph, elimination: &Elimination| {
        let (forest, cost) = (Forest::new(graph, elimination.order()), cost_of(best));
        if let Some(tree) = along(estimator, &forest, strategy::MAX_NEW_ORDER_COST * cost) {
            *best = Some(Found { tree, origin: Some((elimination.width(), forest)) });
        }
    };
    for (tried, (seed, &heuristic)) in (first_seed..).cartesian_product(heuristics).enumerate() {
        if !search(&best).goes_on(tried, cost_of(&best)) {
            break;
        }
        budget.spend(search(&best).order_steps() as u64)?;
        // The greedy pass takes no account of how far each counter has come.
        if let Some(Found { tree, .. }) = best.as_mut().filter(|_| tried == 0 && !is_stateless) {
            *tree = tree.priced(estimator);
        }
        let graph = graph.get_or_insert_with(|| estimator.leaves.graph());
        let width = narrowest
            .as_ref()
            .map_or(limit, |known| limit.min(known.width() + strategy::WIDTH_SLACK));
        if let Some(elimination) = treewidth::eliminate(graph, heuristic, seed, width) {
            consider(&mut best, graph, &elimination);
            narrowest = narrowest.into_iter().chain([elimination]).min_by_key(Elimination::width);
        }
    }
    // Only the cost of a first tree keeps a bad front from taking long.
    if let (Some(graph), Some(_), Effort::Sweeps(_, 0)) = (&graph, &best, effort)
        && budget.applies(Optimisation::Fronts)
    {
        for order in fronts(graph) {
            let forest = Forest::new(graph, &order);
            if let Some(tree) = along(estimator, &forest, cost_of(&best)) {
                let width = TreeDecomposition::from_order(graph, &order).width();
                best = Some(Found { tree, origin: Some((width, forest)) });
            }
        }
    }
    let steps = search(&best).narrowing_steps(cost_of(&best));
    if let Some((graph, start)) =
        graph.zip(narrowest).filter(|_| steps > 0.0 && heuristics.len() > 1)
    {
        budget.spend(steps as u64)?;
        let own_steps = steps * treewidth::STEPS_PER_SECOND as f64 / strategy::STEPS_PER_SECOND;
        let is_cancelled = || budget.spend(0).is_err();
        let narrowed = treewidth::improve(&graph, start.order(), own_steps as u64, &is_cancelled);
        budget.spend(0)?;
        consider(&mut best, &graph, &narrowed);
    }
    best.ok_or_else(|| {
        Halt::TooHard(format!(
            "the work is beyond reach: no decomposition of width {limit} or less was found"
        ))
    })
}

fn cost_of(found: &Option<Found>) -> f64 {
    found.as_ref().map_or(f64::INFINITY, |found| found.tree.cost)
}

/// Only without states are the estimates good enough to be worth following this closely.
pub(super) fn annealed(
    estimator: &Estimator,
    tree: Tree,
    effort: Effort,
    budget: &Budget,
) -> Result<Tree> {
    let most = strategy::max_rotations(tree.joins.len(), tree.cost);
    let is_full = matches!(effort.at(estimator, tree.cost), Effort::Full);
    let is_wanted = is_full && estimator.model.is_stateless && budget.uses(Optimisation::Annealing);
    if most == 0.0 || !is_wanted {
        Ok(tree)
    } else if let Some(masks) = Masks::<1>::new(estimator) {
        masks.anneal(tree, most, budget)
    } else if let Some(masks) = Masks::<2>::new(estimator) {
        masks.anneal(tree, most, budget)
    } else if let Some(masks) = Masks::<8>::new(estimator) {
        masks.anneal(tree, most, budget)
    } else {
        Ok(tree)
    }
}
