//! A search that narrows an elimination order for as long as it is let.
//!
//! After the safe reductions it goes in rounds. Each cuts windows out of the elimination tree, around the widest bags, and
//! anneals them one by one; a window keeps its new order only if that is better. So distant parts
//! of a graph do not have to be lucky at once, and a round takes linear time. Windows
//! end at safe separators, where nothing is lost by cutting.

mod anneal;
mod bit_tree;
mod separator;
mod window;

use std::cmp::Reverse;

use rand::{Rng, RngCore, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::{
    Elimination, Graph, NONE, graph::lift, lower_bound::lower_bound, reduce::reduce, steps::Steps,
};
use anneal::{Annealing, MAX_CAPACITY, Schedule};
use window::Tree;

/// About how many steps of [`improve`] take a second.
pub const STEPS_PER_SECOND: u64 = 100_000_000;

/// The steps that reducing a graph takes, for each node and arc.
const REDUCTION_STEPS: u64 = 30;
/// One round in this many is for the cost, and the others are for the width.
const COST_PERIOD: u64 = 4;
/// Bags this much below the width still add noticeably to the cost.
const COST_SLACK: usize = 3;
/// How many rounds go to the cost once the width is known to be the least.
const FINAL_ROUNDS: u64 = 16;

/// An order that is narrower than `start`, or as wide and of no greater [`Elimination::cost`] at
/// base 2.
///
/// The search takes at most about `steps` steps, of which [`STEPS_PER_SECOND`], 10⁸, take a
/// second, beyond near-linear time to read `start`. It begins to pay at 2,000 steps a node, and at
/// 30,000 a node it mostly finds the treewidth of a graph with hundreds of nodes. The result
/// depends only on the arguments. `is_cancelled` is asked about once a millisecond, and ends the
/// search with the best order so far.
///
/// ```
/// use treewidth::{Graph, improve};
///
/// // The 4-cube, whose treewidth is 6.
/// let cube = Graph::from_arcs(16, (0..16).flat_map(|v| (0..4).map(move |i| (v, v ^ 1 << i))));
/// let start: Vec<u32> = (0..16).collect();
/// assert_eq!(improve(&cube, &start, 0, &|| false).width(), 8);
/// assert_eq!(improve(&cube, &start, 100_000, &|| false).width(), 6);
/// ```
///
/// # Panics
/// Unless `start` lists each node of `graph` once.
pub fn improve(
    graph: &Graph,
    start: &[u32],
    steps: u64,
    is_cancelled: &dyn Fn() -> bool,
) -> Elimination {
    let start = Elimination::along(graph, start, usize::MAX).expect("there is no limit");
    let mut steps = Steps::new(steps, is_cancelled);
    let size = (graph.node_count() + graph.arc_count()) as u64;
    if !steps.spend(REDUCTION_STEPS * size + start.total_bag_size()) {
        return start;
    }
    let reduced = reduce(graph, start.order(), lower_bound(graph), start.width(), &mut steps);
    let mut search = Search::new(&reduced.core, reduced.order, reduced.floor);
    while !search.is_exhausted() && steps.left() > 0 {
        search.round(&mut steps);
    }
    let order = [reduced.prefix, lift(search.order, &reduced.original)].concat();
    let found = Elimination::along(graph, &order, start.width());
    found.filter(|found| found.beats(&start)).unwrap_or(start)
}

struct Search<'a> {
    graph: &'a Graph,
    order: Vec<u32>,
    /// No order of the whole graph is narrower.
    floor: usize,
    rounds: u64,
    rounds_at_floor: u64,
    rng: Pcg64Mcg,
}

impl<'a> Search<'a> {
    fn new(graph: &'a Graph, order: Vec<u32>, floor: usize) -> Self {
        Self { graph, order, floor, rounds: 0, rounds_at_floor: 0, rng: Pcg64Mcg::seed_from_u64(0) }
    }

    /// Whether the graph is so small, or the order so good, that more rounds would find nothing.
    fn is_exhausted(&self) -> bool {
        self.rounds >= (self.order.len() as u64).saturating_pow(3) / 64
            || self.rounds_at_floor >= FINAL_ROUNDS
    }

    fn round(&mut self, steps: &mut Steps) {
        let Self { graph, order, floor, rounds, rounds_at_floor, rng } = self;
        *rounds += 1;
        let mut tree = Tree::new(graph, order);
        steps.spend(graph.nodes().map(|node| 10 + 4 * tree.degree(node) as u64).sum());
        let width = graph.nodes().map(|node| tree.degree(node)).max().unwrap_or(0);
        *rounds_at_floor += u64::from(width <= *floor);
        let is_for_cost = *rounds % COST_PERIOD == 0 || width <= *floor;
        let least = width.saturating_sub(if is_for_cost { COST_SLACK } else { 0 });
        let mut seeds: Vec<u32> =
            graph.nodes().filter(|&node| tree.degree(node) >= least).collect();
        seeds.sort_by_cached_key(|&node| (Reverse(tree.degree(node)), rng.random::<u32>()));
        // No one schedule suits every graph, so each round draws its own. Later ones cool slower.
        let temperature = 0.05 + 0.4 * rng.random::<f32>();
        let schedule = Schedule { width, temperature, sweeps: 20 + 2 * *rounds };
        let capacity = (MAX_CAPACITY >> (rng.next_u32() % 4)).max(4 * width).min(MAX_CAPACITY);
        let mut local = vec![0; order.len()];
        let mut places = vec![(0u32, 0); order.len()];
        (0..).zip(&*order).for_each(|(step, &node)| places[node as usize] = (step, NONE));
        for seed in seeds {
            if tree.tops[seed as usize] != NONE || tree.degree(seed) >= capacity {
                continue;
            }
            if !steps.spend(capacity.min(order.len()) as u64 * (20 + width as u64)) {
                break;
            }
            let is_cut = |tree: &Tree, top| !is_for_cost && separator::is_safe(tree, top, steps);
            let window = &tree.claim(seed, capacity, rng, is_cut);
            let run = Annealing { tree: &tree, window, local: &mut local, schedule, rng, steps };
            if let Some(better) = run.run() {
                // The whole window goes where its top was, after all that hangs from it.
                let top = places[window[window.len() - 1] as usize].0;
                (0..).zip(better).for_each(|(index, node)| places[node as usize] = (top, index));
            }
        }
        order.sort_by_key(|&node| places[node as usize]);
    }
}
