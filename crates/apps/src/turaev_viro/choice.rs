//! The choice of a triangulation to sum on, since the invariant belongs to the manifold.
//!
//! Workers that share the slices of one sum have to make the same choice. So effort is counted in
//! steps, and prices take only arithmetic that gives the same bits everywhere, which the planner's
//! estimates do not.

use itertools::Itertools;
use mso_engine::Options;
use treewidth::{Elimination, Graph, Heuristic, TreeDecomposition, best_elimination, eliminate};
use triangulation::{Simplifier, Skeleton, Triangulation};

use crate::error::{Error, Result};

/// About how many rows of bags a sum gets through in a second.
const ROWS_PER_SECOND: f64 = 5e9;
/// About the time that a trial takes for each tetrahedron, to kick twice and to price the result.
const TRIAL_SECONDS: f64 = 40e-6;
/// The share of a sum's estimated time that goes to trials.
const SHARE: f64 = 0.05;
/// Trials stop after this long, or on a large triangulation after this many.
const MAX_SECONDS: f64 = 1.5;
const MIN_TRIALS: f64 = 8.0;
/// A larger triangulation is taken as it is unless a descent shrinks it, since pricing would add a
/// tenth to the time of a thin one.
const MAX_PRICED_SIZE: usize = 20_000;
/// No wider sum can be done.
const MAX_WIDTH: usize = 63;
/// Prices are rough, so a rival has to cost less than this part of the best.
const MAX_RIVAL_PRICE: f64 = 0.9;
/// The trials go on from a result that costs up to this many times the best.
const MAX_DETOUR: f64 = 1.5;

/// The skeleton of a triangulation of the same manifold that is no dearer at `r`, as far as a search
/// in proportion to the sum can tell. `skeleton` is that of `triangulation`, which has no boundary.
pub(super) fn cheapest(
    triangulation: &Triangulation,
    skeleton: Skeleton,
    r: u32,
    options: &Options,
) -> Result<Skeleton> {
    let mut current = Simplifier::new(triangulation, &skeleton, 0)
        .map_err(|error| Error::Input(error.to_string()))?;
    current.descend();
    let size = current.size();
    let (mut best, original) = match size < triangulation.size() {
        true => (current.triangulation().skeleton(), Some(skeleton)),
        false if size > MAX_PRICED_SIZE => return Ok(skeleton),
        false => (skeleton, None),
    };

    // Half of the colours drop out, as odd or by parity, and admissibility takes a quarter of the rest.
    let base = (0.75 * f64::from(r / 2)).max(1.2);
    let trial_seconds = TRIAL_SECONDS * size as f64;
    let trials = |price: f64| {
        let most =
            (MAX_SECONDS / trial_seconds).clamp(MIN_TRIALS, MIN_TRIALS * power(size as f64, 2));
        (SHARE * price / ROWS_PER_SECOND / trial_seconds).min(most) as u64
    };
    // Most sums are too short for a search, which one of two ever dearer bounds shows.
    let quick = |graph: &Graph| eliminate(graph, Heuristic::MinDegree, 0, MAX_WIDTH);
    if trials(power(base, best.face_count(1))) < 4 || trials(price(&best, base, quick)) < 4 {
        return Ok(best);
    }

    let price_of =
        |skeleton: &Skeleton| price(skeleton, base, |graph| best_elimination(graph, MAX_WIDTH));
    let mut lowest = price_of(&best);
    // Fewer tetrahedra can make a wider network.
    if let Some(original) = original.filter(|_| triangulation.size() <= 2 * size) {
        let price = price_of(&original);
        if price < MAX_RIVAL_PRICE * lowest {
            (best, lowest) = (original, price);
        }
    }
    let mut trial = 0;
    while trial < trials(lowest) {
        trial += 1;
        let mut rival = current.fork(trial);
        (0..trial % 3).for_each(|_| rival.kick());
        rival.search(2 * size, &|| options.is_cancelled());
        if options.is_cancelled() {
            return Err(Error::Cancelled);
        }
        let skeleton = rival.triangulation().skeleton();
        let price = price_of(&skeleton);
        if price <= MAX_DETOUR * lowest || rival.size() < current.size() {
            current = rival;
        }
        // Where every sum is hopeless, the smallest gives the quickest refusal.
        if price < MAX_RIVAL_PRICE * lowest
            || price == lowest && skeleton.face_count(3) < best.face_count(3)
        {
            (best, lowest) = (skeleton, price);
        }
    }
    Ok(best)
}

/// The rows in the bags of a tree decomposition of the network, with `base` colours for each edge.
fn price(skeleton: &Skeleton, base: f64, order: impl Fn(&Graph) -> Option<Elimination>) -> f64 {
    let arcs = (0..skeleton.face_count(3)).flat_map(|tetrahedron| {
        let edges = skeleton.positions(1, 3, tetrahedron).map(|edge| edge.lower as u32);
        edges
            .collect_array::<6>()
            .expect("a tetrahedron has six edges")
            .into_iter()
            .tuple_combinations()
    });
    let graph = Graph::from_arcs(skeleton.face_count(1), arcs);
    order(&graph).map_or(f64::INFINITY, |found| {
        let decomposition = TreeDecomposition::from_order(&graph, found.order());
        decomposition.bags().map(|bag| power(base, bag.len())).sum()
    })
}

/// Unlike `powi`, it is the same on every platform.
fn power(base: f64, exponent: usize) -> f64 {
    std::iter::repeat_n(base, exponent).product()
}
