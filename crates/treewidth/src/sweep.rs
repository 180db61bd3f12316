//! Orders that cross a long graph from one end to the other.
//!
//! A search grows a connected region from a peripheral node, and the nodes are eliminated
//! in reverse. A bag then holds one node and part of the *frontier*: the visited nodes
//! that still have an unvisited neighbour. A step that does not enlarge the frontier is
//! never a mistake, so those come first; a [`Preference`] picks among the others.

use std::{cmp::Reverse, collections::BinaryHeap, convert::Infallible};

use crate::{Elimination, Graph, NONE, graph::lift, peel::peel_then, ties::Ties};

const MAX_HUBS: usize = 128;
const LEAST_HUB_DEGREE: usize = 9;

#[derive(Clone, Copy)]
pub(crate) enum Preference {
    MostVisitedNeighbours,
    FarthestFromEnd,
}

pub(crate) fn sweep(
    graph: &Graph,
    preference: Preference,
    ties: Ties,
    max_width: usize,
) -> Option<Elimination> {
    let search = |core: &Graph| Ok::<_, Infallible>(Search::new(core, preference, ties).run());
    let Ok(order) = peel_then(graph, |core| {
        let hub_degree = hub_degree(core);
        let (hubs, others): (Vec<u32>, _) =
            core.nodes().partition(|&node| core.degree(node) >= hub_degree);
        if hubs.is_empty() {
            return search(core);
        }
        let mut order = lift(peel_then(&core.induced(&others), search)?, &others);
        order.extend(hubs);
        Ok(order)
    });
    Elimination::along(graph, &order, max_width)
}

/// The degree from which nodes are hubs, whose short cuts would hide the graph's ends.
/// Hubs are few, and stand out from the other nodes or from the size of the graph.
fn hub_degree(graph: &Graph) -> usize {
    let mut degrees: Vec<usize> = graph.nodes().map(|node| graph.degree(node)).collect();
    if degrees.len() > MAX_HUBS {
        degrees.select_nth_unstable_by_key(MAX_HUBS, |&degree| Reverse(degree));
        degrees.truncate(MAX_HUBS + 1);
    }
    degrees.sort_unstable();
    let ordinary = degrees.get(degrees.len() / 4).copied().unwrap_or(0);
    let stands_out = |below: usize, degree: usize| {
        degree >= LEAST_HUB_DEGREE
            && (degree >= 2 * below
                || degree >= 4 * ordinary && degree.saturating_mul(degree) >= graph.node_count())
    };
    // A gap among the least degrees marks a few small nodes, not many hubs.
    let skipped = if graph.node_count() > 2 * MAX_HUBS {
        0
    } else {
        degrees.len().saturating_sub(graph.node_count() / 2 + 1)
    };
    degrees[skipped..]
        .windows(2)
        .find(|pair| stands_out(pair[0], pair[1]))
        .map_or(usize::MAX, |pair| pair[1])
}

struct Search<'a> {
    graph: &'a Graph,
    preference: Preference,
    ties: Ties,
    /// From the end at which the search should finish.
    distance: Vec<u32>,
    visited: Vec<bool>,
    unvisited_neighbours: Vec<u32>,
    /// Nodes whose visit does not enlarge the frontier.
    free: Vec<u32>,
    /// Neighbours of the frontier by priority. Cleared of visited nodes as it grows, it
    /// stays about as small as the frontier's neighbourhood.
    candidates: BinaryHeap<([u32; 3], u32)>,
    candidate_limit: usize,
    order: Vec<u32>,
}

impl<'a> Search<'a> {
    fn new(graph: &'a Graph, preference: Preference, ties: Ties) -> Self {
        Self {
            graph,
            preference,
            ties,
            distance: vec![NONE; graph.node_count()],
            visited: vec![false; graph.node_count()],
            unvisited_neighbours: graph.nodes().map(|node| graph.degree(node) as u32).collect(),
            free: Vec::new(),
            candidates: BinaryHeap::new(),
            candidate_limit: 0,
            order: Vec::with_capacity(graph.node_count()),
        }
    }

    fn run(mut self) -> Vec<u32> {
        let mut roots: Vec<u32> = self.graph.nodes().collect();
        self.ties.shuffle(&mut roots);
        for root in roots {
            if self.visited[root as usize] {
                continue;
            }
            let start = self.peripheral_node(root);
            self.free.push(start);
            while let Some(node) = self.free.pop().or_else(|| Some(self.candidates.pop()?.1)) {
                if !self.visited[node as usize] {
                    self.visit(node);
                }
            }
        }
        self.order.reverse();
        self.order
    }

    /// One end of the component of `root`; leaves the distances from the other end.
    fn peripheral_node(&mut self, root: u32) -> u32 {
        let mut end = root;
        let mut component: Vec<u32> = Vec::new();
        for _ in 0..3 {
            component.iter().for_each(|&node| self.distance[node as usize] = NONE);
            component = self.graph.search(end, &mut self.distance);
            let distance = |node: u32| self.distance[node as usize];
            let radius = distance(component[component.len() - 1]);
            let farthest =
                component.iter().copied().rev().take_while(|&node| distance(node) == radius);
            end = farthest
                .min_by_key(|&node| (self.graph.degree(node), self.ties.draw()))
                .unwrap_or(end);
        }
        end
    }

    fn visit(&mut self, node: u32) {
        self.visited[node as usize] = true;
        self.order.push(node);
        for &next in self.graph.neighbours(node) {
            self.unvisited_neighbours[next as usize] -= 1;
            if self.visited[next as usize] {
                self.free_last_neighbour(next);
            } else if self.unvisited_neighbours[next as usize] == 0 {
                self.free.push(next);
            } else {
                self.offer(next);
            }
        }
        self.free_last_neighbour(node);
    }

    /// The last unvisited neighbour of a frontier node would just take its place.
    fn free_last_neighbour(&mut self, node: u32) {
        if self.unvisited_neighbours[node as usize] == 1 {
            let mut neighbours = self.graph.neighbours(node).iter();
            self.free.extend(neighbours.find(|&&next| !self.visited[next as usize]));
        }
    }

    fn offer(&mut self, node: u32) {
        if self.candidates.len() > self.candidate_limit {
            self.candidates.retain(|&(_, node)| !self.visited[node as usize]);
            self.candidate_limit = 2 * self.candidates.len() + 32;
        }
        let unvisited = self.unvisited_neighbours[node as usize];
        let cardinality = self.graph.degree(node) as u32 - unvisited;
        let distance = self.distance[node as usize];
        let priority = match self.preference {
            Preference::MostVisitedNeighbours => [cardinality, distance, self.ties.draw()],
            Preference::FarthestFromEnd => [distance, u32::MAX - unvisited, self.ties.draw()],
        };
        self.candidates.push((priority, node));
    }
}
