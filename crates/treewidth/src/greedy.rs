//! Minimum-degree and minimum-fill elimination.

use crate::{Elimination, Graph, bucket_queue::BucketQueue, fill_graph::FillGraph, ties::Ties};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Score {
    Degree,
    Fill,
}

struct Greedy {
    graph: FillGraph,
    /// The nodes of degree at most `max_width`, by score.
    queue: BucketQueue,
    /// When scoring by fill, the number of arcs among each node's neighbours. Keeping it
    /// up to date arc by arc avoids ever looking at a hub's whole neighbourhood.
    triangles: Option<Vec<u64>>,
    max_width: usize,
    ties: Ties,
    strangers: Vec<u32>,
    common: Vec<u32>,
    /// The nodes that gained a triangle in the current step.
    touched: Vec<u32>,
    is_touched: Vec<bool>,
}

/// Keeps eliminating a node of least score, until none fits in `max_width`.
pub(crate) fn greedy(
    graph: &Graph,
    score: Score,
    mut ties: Ties,
    max_width: usize,
) -> Option<Elimination> {
    let mut nodes: Vec<u32> = graph.nodes().rev().collect();
    ties.shuffle(&mut nodes);
    let mut state = Greedy {
        graph: FillGraph::new(graph),
        queue: BucketQueue::new(graph.node_count()),
        triangles: None,
        max_width,
        ties,
        strangers: Vec::new(),
        common: Vec::new(),
        touched: Vec::new(),
        is_touched: vec![false; graph.node_count()],
    };
    if score == Score::Fill {
        state.count_triangles(graph);
    }
    nodes.into_iter().for_each(|node| state.rescore(node));

    let mut elimination = Elimination::with_capacity(graph.node_count());
    let mut arcs_left = graph.arc_count();
    for nodes_left in (1..=graph.node_count()).rev() {
        // Each elimination takes away at most `max_width` arcs.
        if arcs_left > nodes_left.saturating_mul(max_width) {
            return None;
        }
        let node = state.queue.pop()?;
        let degree = state.graph.degree(node);
        elimination.push(node, degree);
        arcs_left = arcs_left + state.eliminate(node) - degree;
    }
    Some(elimination)
}

impl Greedy {
    fn count_triangles(&mut self, graph: &Graph) {
        let mut triangles = vec![0; graph.node_count()];
        for (a, b) in graph.arcs() {
            self.graph.common_neighbours(a, b, &mut self.common);
            self.common.iter().for_each(|&apex| triangles[apex as usize] += 1);
        }
        self.triangles = Some(triangles);
    }

    fn rescore(&mut self, node: u32) {
        let degree = self.graph.degree(node) as u64;
        if degree > self.max_width as u64 {
            return self.queue.remove(node);
        }
        let key = match &self.triangles {
            None => degree,
            Some(triangles) => degree * degree.saturating_sub(1) / 2 - triangles[node as usize],
        };
        self.queue.set(node, key, self.ties.draw() & 1 == 1);
    }

    /// Replaces `node` by a clique on its neighbours, and returns the number of new arcs.
    fn eliminate(&mut self, node: u32) -> usize {
        let neighbours = self.graph.remove(node);
        let mut strangers = std::mem::take(&mut self.strangers);
        let mut added = 0;
        for (index, &a) in neighbours.iter().enumerate() {
            self.graph.strangers(a, &neighbours[index + 1..], &mut strangers);
            added += strangers.len();
            for &b in &strangers {
                self.close_triangles(a, b);
                self.graph.join(a, b);
            }
        }
        self.strangers = strangers;
        for &next in &neighbours {
            if let Some(triangles) = &mut self.triangles {
                triangles[next as usize] -= neighbours.len() as u64 - 1;
            }
        }
        let mut touched = std::mem::take(&mut self.touched);
        for apex in touched.drain(..) {
            self.is_touched[apex as usize] = false;
            self.rescore(apex);
        }
        self.touched = touched;
        neighbours.iter().for_each(|&next| self.rescore(next));
        added
    }

    /// Counts the triangles on a new arc, the one through the eliminated node included.
    fn close_triangles(&mut self, a: u32, b: u32) {
        let Some(triangles) = &mut self.triangles else {
            return;
        };
        self.graph.common_neighbours(a, b, &mut self.common);
        for end in [a, b] {
            triangles[end as usize] += self.common.len() as u64 + 1;
        }
        for &apex in &self.common {
            triangles[apex as usize] += 1;
            if !std::mem::replace(&mut self.is_touched[apex as usize], true) {
                self.touched.push(apex);
            }
        }
    }
}
