//! The tree and bags that an elimination order gives, found without building the fill.

use crate::{Graph, NONE, graph::positions};

/// Everything here is indexed by step, that is by position in the order.
pub(crate) struct EliminationTree {
    /// The first later step whose node is in this step's bag, or `NONE`.
    pub(crate) parents: Vec<u32>,
    /// The number of neighbours that the step's node has when it is eliminated.
    pub(crate) degrees: Vec<u32>,
}

impl EliminationTree {
    /// Calls `in_bag(step, node)` for each later node in each step's bag, and stops once
    /// the width passes `max_width`. Takes time linear in the graph and the bags.
    pub(crate) fn new(
        graph: &Graph,
        order: &[u32],
        max_width: usize,
        mut in_bag: impl FnMut(u32, u32),
    ) -> Option<Self> {
        let position = positions(graph.node_count(), order);
        assert!(
            order.len() == position.len() && !position.contains(&NONE),
            "an elimination order lists each node once"
        );
        let mut parents = vec![NONE; order.len()];
        let mut degrees = vec![0; order.len()];
        let mut last_visitor = vec![NONE; order.len()];
        for (step, &node) in (0..).zip(order) {
            // A node is in the bags on the paths up from its earlier neighbours.
            for &next in graph.neighbours(node) {
                let mut below = position[next as usize];
                while below < step && last_visitor[below as usize] != step {
                    let index = below as usize;
                    last_visitor[index] = step;
                    degrees[index] += 1;
                    if degrees[index] as usize > max_width {
                        return None;
                    }
                    in_bag(below, node);
                    parents[index] = parents[index].min(step);
                    below = parents[index];
                }
            }
        }
        Some(Self { parents, degrees })
    }

    /// The steps rearranged so that each subtree is contiguous, with its largest branch
    /// first. The bags stay the same, and few are open at a time.
    pub(crate) fn postorder(&self) -> Vec<u32> {
        let count = self.parents.len();
        // An extra root, numbered `count`, joins the components.
        let parent = |step: usize| (self.parents[step] as usize).min(count);
        let mut sizes = vec![1u32; count + 1];
        let mut largest_child = vec![NONE; count + 1];
        for step in 0..count {
            sizes[parent(step)] += sizes[step];
            let largest = &mut largest_child[parent(step)];
            if *largest == NONE || sizes[*largest as usize] < sizes[step] {
                *largest = step as u32;
            }
        }
        // Each subtree's range is handed out from the back; the front is for the largest child.
        let mut free = vec![0..count as u32; count + 1];
        let mut steps = vec![0; count];
        for step in (0..count).rev() {
            let range = &mut free[parent(step)];
            let start = if largest_child[parent(step)] == step as u32 {
                range.start
            } else {
                range.end -= sizes[step];
                range.end
            };
            let last = start + sizes[step] - 1;
            steps[last as usize] = step as u32;
            free[step] = start..last;
        }
        steps
    }
}
