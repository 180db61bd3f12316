//! The choice of a triangulation to sum on, since an invariant belongs to the manifold.
//!
//! Workers that share the slices of one sum have to make the same choice. So effort is counted in
//! steps, and the prices of [`EdgeLabels`] take only arithmetic that gives the same bits everywhere, which
//! the planner's estimates do not.

use itertools::Itertools;
use mso_engine::Options;
use treewidth::{Elimination, Graph, Heuristic, TreeDecomposition, best_elimination, eliminate};
use triangulation::{Simplifier, Skeleton, Triangulation};

use crate::error::{Error, Result};
use crate::manifold::from_triangulation;

/// About the time of a kick.
const KICK_SECONDS: f64 = 6e-6;
/// The share of a sum's estimated time that goes to trials.
const SHARE: f64 = 0.1;
/// Trials stop after this long, or on a large triangulation after this many.
const MAX_SECONDS: f64 = 2.0;
const MIN_TRIALS: u64 = 8;
/// A search needs time for this many trials to be worth starting.
const FEWEST_TRIALS: f64 = 4.0;
/// A larger triangulation is taken as it is unless a descent shrinks it, since pricing would add a
/// tenth to the time of a thin one.
const MAX_PRICED_SIZE: usize = 20_000;
/// A larger one may be stuck far above the smallest, so every so many trials start afresh.
const MAX_UNSTUCK_SIZE: usize = 40;
const TRIALS_PER_RESTART: u64 = 4;
/// No wider sum can be done.
const MAX_WIDTH: usize = 63;
/// Prices are rough, so a rival has to cost less than this part of the best.
const MAX_RIVAL_PRICE: f64 = 0.9;
/// The trials go on from a result that costs up to this many times the best.
const MAX_DETOUR: f64 = 1.5;

/// What a sum would take on any triangulation of one manifold.
pub(crate) trait Pricing {
    /// A triangulation in the form that the sum needs.
    type Prepared;

    /// About the time to prepare and price a triangulation, for each tetrahedron.
    const SECONDS: f64;

    /// It may make random choices, by the `seed`.
    fn prepare(&self, own: &Triangulation, skeleton: Skeleton, seed: u64)
    -> Result<Self::Prepared>;

    /// The estimated seconds of the sum. Any bound will do that is below `trifling`.
    fn price(&self, prepared: &Self::Prepared, trifling: f64) -> Result<f64>;

    /// Whether it is plain at a glance that the sum takes less than these seconds.
    fn is_surely_below(&self, _: &Skeleton, _seconds: f64) -> bool {
        false
    }
}

/// A triangulation of the same manifold that is no dearer, as far as a search in proportion to the
/// sum can tell. It keeps the orientation. `skeleton` is that of `triangulation`.
pub(crate) fn cheapest<P: Pricing>(
    triangulation: &Triangulation,
    skeleton: Skeleton,
    pricing: &P,
    options: &Options,
) -> Result<P::Prepared> {
    let trial_seconds = |size: usize| (2.0 * KICK_SECONDS + P::SECONDS) * size as f64;
    let trifling = |size| FEWEST_TRIALS * trial_seconds(size) / SHARE;
    if !Simplifier::may_descend(&skeleton)
        && pricing.is_surely_below(&skeleton, trifling(triangulation.size()))
    {
        return pricing.prepare(triangulation, skeleton, 0);
    }
    let start = Simplifier::new(triangulation, &skeleton, 0).map_err(from_triangulation)?;
    let mut current = start.clone();
    current.descend();
    let prepared = |own: &Simplifier, seed| {
        let own = own.triangulation();
        pricing.prepare(&own, own.skeleton(), seed)
    };
    let size = current.size();
    let (mut best, original) = match size < triangulation.size() {
        true => (prepared(&current, 0)?, Some(skeleton)),
        false if size > MAX_PRICED_SIZE => return pricing.prepare(triangulation, skeleton, 0),
        false => (pricing.prepare(triangulation, skeleton, 0)?, None),
    };
    let trifling = trifling(size);
    let (mut lowest, mut best_size) = (pricing.price(&best, trifling)?, size);
    if lowest < trifling {
        return Ok(best);
    }

    // Fewer tetrahedra can make a wider network.
    if let Some(original) = original.filter(|_| triangulation.size() <= 2 * size) {
        let original = pricing.prepare(triangulation, original, 0)?;
        let price = pricing.price(&original, 0.0)?;
        if price < MAX_RIVAL_PRICE * lowest {
            (best, lowest, best_size) = (original, price, triangulation.size());
        }
    }
    let is_cancelled = || options.is_cancelled();
    let (mut trial, mut spent) = (0, 0.0);
    // A tiny triangulation has few others near it.
    while spent < SHARE * lowest
        && (spent < MAX_SECONDS || trial < MIN_TRIALS)
        && trial < MIN_TRIALS * (best_size as u64).pow(2)
    {
        trial += 1;
        let is_restart = current.size() > MAX_UNSTUCK_SIZE && trial % TRIALS_PER_RESTART == 1;
        let mut rival = if is_restart { &start } else { &current }.fork(trial);
        if is_restart {
            rival.simplify(&is_cancelled);
            spent += KICK_SECONDS * (triangulation.size() + 16 * size + 5000) as f64;
        } else {
            (0..trial % 3).for_each(|_| rival.kick());
            rival.search(2 * current.size(), &is_cancelled);
        }
        if is_cancelled() {
            return Err(Error::Cancelled);
        }
        spent += trial_seconds(current.size());
        let (found, found_size) = (prepared(&rival, trial)?, rival.size());
        let price = pricing.price(&found, 0.0)?;
        let is_near = price.is_finite() && price <= MAX_DETOUR * lowest;
        if is_near
            || found_size < current.size()
            || found_size == current.size() && lowest.is_infinite()
        {
            current = rival;
        }
        // Where every sum is hopeless, the smallest gives the quickest refusal.
        if price < MAX_RIVAL_PRICE * lowest || price == lowest && found_size < best_size {
            (best, lowest, best_size) = (found, price, found_size);
        }
    }
    Ok(best)
}

/// A sum over labels on the edges, with a weight for each tetrahedron.
pub(crate) struct EdgeLabels {
    /// By how much one more edge multiplies the rows of a table.
    growth: f64,
}

impl EdgeLabels {
    pub(crate) fn new(growth: f64) -> Self {
        EdgeLabels { growth: growth.max(1.2) }
    }

    /// For each row of a bag: its product, and its share of reading and writing the tables of a
    /// join, which lack about four of the bag's edges.
    fn row_seconds(&self) -> f64 {
        1e-10 + 3e-8 / power(self.growth, 4)
    }

    /// With all edges together, which is an upper bound.
    fn of_one_bag(&self, skeleton: &Skeleton) -> f64 {
        power(self.growth, skeleton.face_count(1)) * self.row_seconds()
    }

    /// By the bags of a tree decomposition of the edges.
    fn along(&self, skeleton: &Skeleton, order: impl Fn(&Graph) -> Option<Elimination>) -> f64 {
        let arcs = (0..skeleton.face_count(3)).flat_map(|tetrahedron| {
            let edges = skeleton.positions(1, 3, tetrahedron).map(|edge| edge.lower as u32);
            let edges = edges.collect_array::<6>().expect("a tetrahedron has six edges");
            edges.into_iter().tuple_combinations()
        });
        let graph = Graph::from_arcs(skeleton.face_count(1), arcs);
        order(&graph).map_or(f64::INFINITY, |found| {
            let decomposition = TreeDecomposition::from_order(&graph, found.order());
            let rows = decomposition.bags().map(|bag| power(self.growth, bag.len()));
            rows.sum::<f64>() * self.row_seconds()
        })
    }
}

impl Pricing for EdgeLabels {
    type Prepared = Skeleton;

    const SECONDS: f64 = 25e-6;

    fn prepare(&self, _: &Triangulation, skeleton: Skeleton, _: u64) -> Result<Skeleton> {
        Ok(skeleton)
    }

    /// Most sums are too short for a search, which one of two ever dearer bounds shows.
    fn price(&self, skeleton: &Skeleton, trifling: f64) -> Result<f64> {
        let mut price = self.of_one_bag(skeleton);
        if price >= trifling && trifling > 0.0 {
            price = self.along(skeleton, |own| eliminate(own, Heuristic::MinDegree, 0, MAX_WIDTH));
        }
        if price >= trifling {
            price = self.along(skeleton, |own| best_elimination(own, MAX_WIDTH));
        }
        Ok(price)
    }

    fn is_surely_below(&self, skeleton: &Skeleton, seconds: f64) -> bool {
        self.of_one_bag(skeleton) < seconds
    }
}

/// Unlike `powi`, it is the same on every platform.
fn power(base: f64, exponent: usize) -> f64 {
    std::iter::repeat_n(base, exponent).product()
}
