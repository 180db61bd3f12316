//! Safe reductions: eliminations that some optimal order begins with.
//!
//! A node is *simplicial* if its neighbours form a clique, and *almost simplicial* if all but
//! one of them do. To eliminate either is to contract one of its arcs, so what remains is a
//! minor and no wider. That is safe if its own bag is no wider than the treewidth: always for a
//! simplicial node, and otherwise if its degree is at most a lower bound. The rules are those of
//! Bodlaender, Koster and van den Eijkhof.

use crate::{Graph, fill_graph::FillGraph, graph::positions, steps::Steps};

/// A graph after its safe eliminations.
pub(crate) struct Reduced {
    /// The eliminated nodes, in order.
    pub(crate) prefix: Vec<u32>,
    /// What remains, renumbered.
    pub(crate) core: Graph,
    /// The number that each node of the core had before.
    pub(crate) original: Vec<u32>,
    /// An order of the core that is no wider than the one given.
    pub(crate) order: Vec<u32>,
    /// A lower bound on the treewidth, which no bag of the prefix passes.
    pub(crate) floor: usize,
}

pub(crate) enum Cohesion {
    Clique,
    /// With the node that every missing arc has as an end.
    AlmostClique(u32),
    Loose,
}

/// Reduces a graph whose treewidth is at least `floor`, and at most `width` as `order` shows.
pub(crate) fn reduce(
    graph: &Graph,
    order: &[u32],
    mut floor: usize,
    width: usize,
    steps: &mut Steps,
) -> Reduced {
    let mut rest = FillGraph::new(graph);
    let mut position = positions(graph.node_count(), order);
    let mut pending: Vec<u32> = graph.nodes().rev().collect();
    let mut is_pending = vec![true; graph.node_count()];
    let (mut prefix, mut above_floor) = (Vec::new(), Vec::new());
    let (mut neighbours, mut strangers, mut common) = (Vec::new(), Vec::new(), Vec::new());
    while let Some(node) = pending.pop().filter(|_| steps.spend(10)) {
        is_pending[node as usize] = false;
        if !rest.contains(node) || rest.degree(node) > width {
            continue;
        }
        neighbours.clear();
        neighbours.extend(rest.neighbours(node));
        let mut revisit = |nodes: &[u32]| {
            let fresh = |&&node: &&u32| !std::mem::replace(&mut is_pending[node as usize], true);
            pending.extend(nodes.iter().filter(fresh));
        };
        match cohesion(&neighbours, |a, b| rest.adjacent(a, b), steps) {
            Cohesion::Loose => continue,
            Cohesion::AlmostClique(_) if neighbours.len() > floor => {
                above_floor.push(node);
                continue;
            }
            Cohesion::Clique => {
                if neighbours.len() > floor {
                    floor = neighbours.len();
                    revisit(&std::mem::take(&mut above_floor));
                }
                rest.remove(node);
            }
            Cohesion::AlmostClique(odd) => {
                rest.remove(node);
                // The contracted node has the bags of both, so it goes when the later one did.
                position[odd as usize] = position[odd as usize].max(position[node as usize]);
                rest.strangers(odd, &neighbours, &mut strangers);
                for &other in strangers.iter().filter(|&&other| other != odd) {
                    rest.common_neighbours(odd, other, &mut common);
                    revisit(&common);
                    rest.join(odd, other);
                }
            }
        }
        prefix.push(node);
        revisit(&neighbours);
    }
    let (core, original) = rest.remainder();
    let mut order: Vec<u32> = core.nodes().collect();
    order.sort_unstable_by_key(|&node| position[original[node as usize] as usize]);
    Reduced { prefix, core, original, order, floor }
}

/// How nearly `nodes` form a clique.
pub(crate) fn cohesion(
    nodes: &[u32],
    adjacent: impl Fn(u32, u32) -> bool,
    steps: &mut Steps,
) -> Cohesion {
    // The nodes that are an end of every missing arc so far, once there is such an arc.
    let mut ends: Option<[Option<u32>; 2]> = None;
    for (index, &a) in nodes.iter().enumerate() {
        steps.spend(index as u64);
        for &b in nodes[..index].iter().filter(|&&b| !adjacent(a, b)) {
            let kept = ends.unwrap_or([Some(a), Some(b)]);
            ends = Some(kept.map(|end| end.filter(|&end| end == a || end == b)));
        }
        if ends == Some([None; 2]) {
            return Cohesion::Loose;
        }
    }
    ends.and_then(|[a, b]| a.or(b)).map_or(Cohesion::Clique, Cohesion::AlmostClique)
}
