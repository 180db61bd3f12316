//! Elimination orders and the choice among heuristics.

use crate::{
    Graph,
    elimination_tree::EliminationTree,
    graph::lift,
    greedy::{Score, greedy},
    locality::Localised,
    lower_bound::lower_bound,
    sweep::{Preference, sweep},
    ties::Ties,
};

/// A rule for finding an elimination order.
///
/// The two searches first take out nodes of degree at most two and leave hubs to the end.
/// Both find the treewidth of a grid, as a sweep from one end to the other, where the
/// greedy rules can be half as wide again. The greedy rules do better on irregular graphs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Heuristic {
    /// Eliminate a node with the fewest neighbours.
    MinDegree,
    /// Eliminate a node with the fewest missing arcs among its neighbours. The slowest.
    MinFill,
    /// Search from one end, taking steps that do not enlarge the frontier, or else the
    /// node with the most visited neighbours; eliminate in reverse.
    MaximumCardinality,
    /// As [`Self::MaximumCardinality`], but preferring the node farthest from the other
    /// end. This keeps the frontier straight in strips with many triangles.
    Sweep,
}

impl Heuristic {
    /// Every heuristic, in the order that [`best_elimination`] tries them.
    pub const ALL: &[Self] =
        &[Self::MinDegree, Self::Sweep, Self::MaximumCardinality, Self::MinFill];

    fn run(self, graph: &Graph, seed: u64, max_width: usize) -> Option<Elimination> {
        let ties = Ties::new(seed);
        match self {
            Self::MinDegree => greedy(graph, Score::Degree, ties, max_width),
            Self::MinFill => greedy(graph, Score::Fill, ties, max_width),
            Self::MaximumCardinality => {
                sweep(graph, Preference::MostVisitedNeighbours, ties, max_width)
            }
            Self::Sweep => sweep(graph, Preference::FarthestFromEnd, ties, max_width),
        }
    }
}

/// An order in which to eliminate a graph's nodes, with the sizes of its bags.
///
/// Eliminating a node removes it and joins its neighbours to each other. Its bag is the
/// node together with those neighbours.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Elimination {
    order: Vec<u32>,
    /// Entry `i` counts the bags of size `i + 1`. The last entry is not zero.
    bag_counts: Vec<u32>,
}

impl Elimination {
    pub(crate) fn with_capacity(node_count: usize) -> Self {
        Self { order: Vec::with_capacity(node_count), bag_counts: Vec::new() }
    }

    pub(crate) fn push(&mut self, node: u32, degree: usize) {
        self.order.push(node);
        if self.bag_counts.len() <= degree {
            self.bag_counts.resize(degree + 1, 0);
        }
        self.bag_counts[degree] += 1;
    }

    /// The bags of `order`, with each subtree made contiguous, unless they pass `max_width`.
    pub(crate) fn along(graph: &Graph, order: &[u32], max_width: usize) -> Option<Self> {
        let tree = EliminationTree::new(graph, order, max_width, |_, _| {})?;
        let mut this = Self::with_capacity(order.len());
        for step in tree.postorder() {
            this.push(order[step as usize], tree.degrees[step as usize] as usize);
        }
        Some(this)
    }

    /// Whether this is narrower than `other`, or as wide and cheaper at base 2.
    pub(crate) fn beats(&self, other: &Self) -> bool {
        // Unlike a logarithm, these sums are the same on every platform.
        let rank = |this: &Self| (this.width(), this.relative_to_largest(2.0));
        rank(self) < rank(other)
    }

    /// The sum over bags of `base`^size, in units of the largest term.
    fn relative_to_largest(&self, base: f64) -> f64 {
        self.bag_counts.iter().fold(0.0, |sum, &count| sum / base + f64::from(count))
    }

    pub(crate) fn total_bag_size(&self) -> u64 {
        (1..).zip(&self.bag_counts).map(|(size, &count)| size * u64::from(count)).sum()
    }

    fn lifted(self, original: &[u32]) -> Self {
        Self { order: lift(self.order, original), ..self }
    }

    /// Every node once, the first to be eliminated first.
    pub fn order(&self) -> &[u32] {
        &self.order
    }

    /// The size of the largest bag less one, or 0 without nodes: an upper bound on the
    /// treewidth.
    pub fn width(&self) -> usize {
        self.bag_counts.len().saturating_sub(1)
    }

    /// log₂ of the sum over bags of `base`^size, or −∞ without nodes. This measures the
    /// work of dynamic programming with `base` ≥ 1 states a node. It does not overflow,
    /// and takes time linear in the width.
    pub fn cost(&self, base: f64) -> f64 {
        self.relative_to_largest(base).log2() + self.bag_counts.len() as f64 * base.log2()
    }
}

/// Runs one heuristic, giving up as soon as its width would pass `max_width`.
///
/// Seed 0 is the plain heuristic, and other seeds break ties differently. With n nodes and
/// w the lesser of the width and `max_width`, memory is O(nw) and time O(nw²), or O(nw³)
/// for [`Heuristic::MinFill`], beyond reading the graph. `None` does not prove that the
/// treewidth is above `max_width`.
pub fn eliminate(
    graph: &Graph,
    heuristic: Heuristic,
    seed: u64,
    max_width: usize,
) -> Option<Elimination> {
    let (local, original) = localise_unless_wide(graph, max_width)?;
    Some(heuristic.run(&local, seed, max_width)?.lifted(&original))
}

/// The narrowest result of the heuristics, or `None` if all pass `max_width`.
///
/// Equal widths go to the lower [`Elimination::cost`] at base 2. Each heuristic is capped
/// by the best so far, and the rest are skipped once a lower bound is met. The cost is at
/// most that of calling [`eliminate`] for each.
///
/// To keep a refusal quick, [`Heuristic::MinFill`] is skipped when the others have all
/// failed and n·`max_width`² is above 2³⁰.
pub fn best_elimination(graph: &Graph, max_width: usize) -> Option<Elimination> {
    let (local, original) = localise_unless_wide(graph, max_width)?;
    let floor = lower_bound(&local);
    if floor > max_width {
        return None;
    }
    let mut best: Option<Elimination> = None;
    let costly = local.node_count() as f64 * (max_width as f64).powi(2) > f64::from(1 << 30);
    for &heuristic in Heuristic::ALL {
        if heuristic == Heuristic::MinFill && best.is_none() && costly {
            continue;
        }
        let cap = best.as_ref().map_or(max_width, Elimination::width);
        let Some(found) = heuristic.run(&local, 0, cap) else {
            continue;
        };
        if found.width() <= floor {
            return Some(found.lifted(&original));
        }
        if best.as_ref().is_none_or(|best| found.beats(best)) {
            best = Some(found);
        }
    }
    Some(best?.lifted(&original))
}

/// The renumbered graph and its original numbers, unless it is plainly wider than `max_width`.
fn localise_unless_wide(graph: &Graph, max_width: usize) -> Option<(Graph, Vec<u32>)> {
    // A graph of width w has at most w arcs a node.
    if graph.arc_count() > graph.node_count().saturating_mul(max_width) {
        return None;
    }
    let local = Localised::new(graph);
    let wide = local
        .coarse_minor
        .is_some_and(|minor| minor.node_count() > max_width && lower_bound(&minor) > max_width);
    (!wide).then_some((local.graph, local.original))
}
