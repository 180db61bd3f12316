//! Windows: connected pieces of an elimination tree, each of which can be reordered alone.
//!
//! A node's *border* is its bag without itself, and so the neighbourhood of its subtree. However
//! a window is reordered, the border of its top stays, and so do the subtrees that hang from it.
//! All that the window has to know of those is that their borders are cliques.

use std::{collections::BinaryHeap, ops::Range};

use rand::RngCore;
use rand_pcg::Pcg64Mcg;

use crate::{Graph, NONE, elimination_tree::EliminationTree, lists::Lists};

/// An elimination tree with its borders, indexed by node.
pub(super) struct Tree<'a> {
    pub(super) graph: &'a Graph,
    pub(super) parents: Vec<u32>,
    pub(super) children: Lists,
    borders: Lists,
    /// The places of each subtree in an order that keeps subtrees together.
    spans: Vec<Range<u32>>,
    /// For each node, the top of the window that has it, or `NONE`.
    pub(super) tops: Vec<u32>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(graph: &'a Graph, order: &[u32]) -> Self {
        let mut members = Vec::new();
        let note = |step: u32, node| members.push((order[step as usize], node));
        let tree = EliminationTree::new(graph, order, usize::MAX, note).expect("there is no limit");
        let mut parents = vec![NONE; order.len()];
        for (&node, &parent) in order.iter().zip(&tree.parents) {
            parents[node as usize] = order.get(parent as usize).copied().unwrap_or(NONE);
        }
        let mut spans = vec![0..0; order.len()];
        let mut sizes = vec![1; order.len()];
        for (end, step) in (1..).zip(tree.postorder()) {
            let size = sizes[step as usize];
            spans[order[step as usize] as usize] = end - size..end;
            if let Some(above) = sizes.get_mut(tree.parents[step as usize] as usize) {
                *above += size;
            }
        }
        let children = parents.iter().copied().zip(0..).filter(|&(parent, _)| parent != NONE);
        Self {
            graph,
            children: Lists::grouped(order.len(), children),
            borders: Lists::grouped(order.len(), members.iter().copied()),
            parents,
            spans,
            tops: vec![NONE; order.len()],
        }
    }

    pub(super) fn border(&self, node: u32) -> &[u32] {
        self.borders.get(node as usize)
    }

    /// Whether `node` is in the subtree of `top`.
    pub(super) fn is_below(&self, node: u32, top: u32) -> bool {
        self.spans[top as usize].contains(&(self.spans[node as usize].end - 1))
    }

    /// The size of the border of `node`.
    pub(super) fn degree(&self, node: u32) -> usize {
        self.border(node).len()
    }

    /// The border of the top of `window`.
    pub(super) fn border_above(&self, window: &[u32]) -> &[u32] {
        self.border(window[window.len() - 1])
    }

    /// Claims a window around `seed`, of at most `capacity` nodes with the border of its top.
    /// It grows through large bags first, so that it is cut off at small ones, and never
    /// through the border of a node that `is_cut`. The top is last.
    pub(super) fn claim(
        &mut self,
        seed: u32,
        capacity: usize,
        rng: &mut Pcg64Mcg,
        mut is_cut: impl FnMut(&Self, u32) -> bool,
    ) -> Vec<u32> {
        let (mut window, mut top) = (Vec::new(), seed);
        let mut offers = BinaryHeap::from([(0, seed)]);
        while let Some((_, node)) = offers.pop() {
            let is_above = node == self.parents[top as usize];
            if window.len() + 1 + self.degree(if is_above { node } else { top }) > capacity {
                continue;
            }
            top = if is_above { node } else { top };
            window.push(node);
            self.tops[node as usize] = seed;
            // An arc of the tree is as strong as the border of its lower end.
            let below = self.children.get(node as usize).iter().map(|&child| (child, child));
            for (next, lower) in below.chain([(self.parents[node as usize], node)]) {
                if self.tops.get(next as usize) == Some(&NONE) && !is_cut(self, lower) {
                    offers.push((256 * self.degree(lower) + rng.next_u32() as usize % 512, next));
                }
            }
        }
        window.iter().for_each(|&node| self.tops[node as usize] = top);
        window.sort_by_key(|&node| node == top);
        window
    }
}
