//! Looks for a cheap contraction tree, for a time that follows the cost of the best so far: first
//! greedily, then along elimination orders, then by annealing.

use itertools::Itertools;
use treewidth::{Graph, Heuristic, TreeDecomposition};

use super::anneal::improve;
use super::estimate::Estimator;
use super::masks::Masks;
use super::tree::{Forest, Tree, along};
use crate::base::{Error, Optimisation, Options, Result};
use crate::limits::max_width;
use crate::network::Domain;
use crate::strategy::{self, MAX_GIVEN_COST, MAX_GREEDY_LEAVES, MIN_GAIN_OVER_GIVEN, OrderSearch};

/// An elimination order of the structure's elements, and the graph of its tuples.
pub(crate) type GivenOrder<'a> = (&'a [u32], Graph);

pub(super) struct Found {
    pub(super) tree: Tree,
    /// The width and the forest of the elimination order that it came from, if any.
    pub(super) origin: Option<(usize, Forest)>,
}

pub(super) fn best(
    estimator: &Estimator,
    order: Option<GivenOrder>,
    options: &Options,
) -> Result<Found> {
    let search = || among_orders(estimator, greedy(estimator, options), usize::MAX, options);
    let Some((order, graph)) = order else { return annealed(estimator, search()?, options) };
    let forest = Forest::new(&graph, order).for_nodes(estimator.leaves);
    let tree = along(estimator, &forest, f64::INFINITY).expect("there is no limit");
    let given = Found {
        tree,
        origin: Some((TreeDecomposition::from_order(&graph, order).width(), forest)),
    };
    if given.tree.cost < MAX_GIVEN_COST * estimator.leaves.len() as f64 {
        return Ok(given);
    }
    // The formula may tie elements that are apart in the structure, which its order cannot know.
    match search() {
        Ok(found) if MIN_GAIN_OVER_GIVEN * found.tree.cost < given.tree.cost => Ok(found),
        Ok(_) | Err(Error::TooHard(_)) => Ok(given),
        Err(error) => Err(error),
    }
}

/// The first tree that the search would come to.
pub(super) fn first(estimator: &Estimator, options: &Options) -> Result<Found> {
    among_orders(estimator, greedy(estimator, options), 0, options)
}

fn greedy(estimator: &Estimator, options: &Options) -> Option<Found> {
    /// Compiled for each instruction set, for the sake of counting bits.
    struct Greedy<const W: usize>(Masks<W>);

    impl<const W: usize> pulp::WithSimd for Greedy<W> {
        type Output = Tree;

        #[inline(always)]
        fn with_simd<S: pulp::Simd>(self, _: S) -> Tree {
            self.0.greedy()
        }
    }

    if estimator.leaves.len() > MAX_GREEDY_LEAVES || !options.uses(Optimisation::GreedyPlans) {
        return None;
    }
    let tree = match Masks::<1>::new(estimator) {
        Some(masks) => pulp::Arch::new().dispatch(Greedy(masks)),
        None => pulp::Arch::new().dispatch(Greedy(Masks::<2>::new(estimator)?)),
    };
    options.took_effect(Optimisation::GreedyPlans);
    Some(Found { tree, origin: None })
}

/// Tries elimination orders while that is worthwhile; past `most`, only for want of any tree.
fn among_orders(
    estimator: &Estimator,
    mut best: Option<Found>,
    most: usize,
    options: &Options,
) -> Result<Found> {
    let heuristics =
        [Heuristic::Sweep, Heuristic::MinDegree, Heuristic::MinFill, Heuristic::MaximumCardinality];
    let (limit, mut graph) = (max_width(estimator.leaves.homes.len()), None);
    let (leaves, is_stateless) = (estimator.leaves.len(), estimator.model.is_stateless);
    let search = OrderSearch {
        leaves,
        nodes: estimator.leaves.homes.len(),
        is_stateless,
        has_machines: has_machines(estimator),
    };
    for (tried, (seed, heuristic)) in (0..).cartesian_product(heuristics).enumerate() {
        let cost = best.as_ref().map_or(f64::INFINITY, |best| best.tree.cost);
        if !search.goes_on(tried, cost) || tried >= most && best.is_some() {
            break;
        }
        if options.is_cancelled() {
            return Err(Error::Cancelled);
        }
        let graph = graph.get_or_insert_with(|| estimator.leaves.graph());
        let width = best.as_ref().and_then(|best| Some(best.origin.as_ref()?.0));
        let width = width.map_or(limit, |width| limit.min(width + strategy::WIDTH_SLACK));
        if let Some(elimination) = treewidth::eliminate(graph, heuristic, seed, width) {
            let forest = Forest::new(graph, elimination.order());
            if let Some(tree) = along(estimator, &forest, strategy::MAX_RIVAL_COST * cost) {
                best = Some(Found { tree, origin: Some((elimination.width(), forest)) });
            }
        }
    }
    best.ok_or_else(|| {
        Error::TooHard(format!(
            "the work is beyond reach: no decomposition of width {limit} or less was found"
        ))
    })
}

fn has_machines(estimator: &Estimator) -> bool {
    estimator.network.domains.iter().any(|domain| matches!(domain, Domain::Machine(..)))
}

fn annealed(
    estimator: &Estimator,
    Found { tree, origin }: Found,
    options: &Options,
) -> Result<Found> {
    let most = strategy::max_rotations(tree.joins.len(), tree.cost, estimator.model.is_stateless);
    // The estimates say too little about machines to be worth refining.
    let tree = if most == 0.0 || has_machines(estimator) || !options.uses(Optimisation::Annealing) {
        tree
    } else if let Some(masks) = Masks::<1>::new(estimator) {
        improve(&masks, tree, most, options)?
    } else if let Some(masks) = Masks::<2>::new(estimator) {
        improve(&masks, tree, most, options)?
    } else if let Some(masks) = Masks::<8>::new(estimator) {
        improve(&masks, tree, most, options)?
    } else {
        tree
    };
    Ok(Found { tree, origin })
}
