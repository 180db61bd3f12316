//! Contraction trees, and the one that an elimination order gives.

use treewidth::Graph;

use super::leaves::Leaves;
use super::sketch::{Estimate, Sketch};
use crate::lists::Lists;
use crate::network::{NOWHERE, Network};

/// A binary tree over the leaves. Join `i` makes table `leaves + i`, from earlier tables.
#[derive(Clone, Debug, Default)]
pub(super) struct Tree {
    pub(super) joins: Vec<[u32; 2]>,
    /// Estimated nanoseconds.
    pub(super) cost: f64,
}

/// A table in the order of evaluation.
#[derive(Clone, Copy, Debug)]
pub(super) enum Visit {
    Leaf(u32),
    /// Joins the two tables made last.
    Join,
}

impl Tree {
    /// The tables in post-order, larger subtrees first so that few tables wait at a time.
    pub(super) fn post_order(&self) -> Vec<Visit> {
        let leaves = self.joins.len() + 1;
        let mut sizes = vec![1_u32; leaves];
        for join in &self.joins {
            sizes.push(sizes[join[0] as usize] + sizes[join[1] as usize]);
        }
        let mut visits = Vec::with_capacity(sizes.len());
        let mut pending = vec![sizes.len() as u32 - 1];
        while let Some(table) = pending.pop() {
            match (table as usize).checked_sub(leaves) {
                None => visits.push(Visit::Leaf(table)),
                Some(join) => {
                    let [a, b] = self.joins[join];
                    visits.push(Visit::Join);
                    pending.extend(if sizes[a as usize] >= sizes[b as usize] {
                        [a, b]
                    } else {
                        [b, a]
                    });
                }
            }
        }
        visits.reverse();
        visits
    }
}

/// The elimination forest of an order, with its nodes renumbered as *buckets* by that order.
pub(super) struct Forest {
    /// The bucket of each node of the planning graph.
    pub(super) buckets: Vec<u32>,
    parents: Vec<u32>,
}

impl Forest {
    pub(super) fn new(graph: &Graph, order: &[u32]) -> Self {
        let mut buckets = vec![NOWHERE; order.len()];
        order.iter().zip(0..).for_each(|(&node, bucket)| buckets[node as usize] = bucket);
        let mut parents = vec![NOWHERE; order.len()];
        let mut ancestors = parents.clone();
        for (&node, bucket) in order.iter().zip(0..) {
            for &neighbour in graph.neighbours(node) {
                let mut below = buckets[neighbour as usize];
                while below < bucket {
                    let above = std::mem::replace(&mut ancestors[below as usize], bucket);
                    if above == NOWHERE {
                        parents[below as usize] = bucket;
                    }
                    below = above;
                }
            }
        }
        Forest { buckets, parents }
    }

    /// This forest of the structure's elements, for the nodes of the planning graph.
    ///
    /// A node that is at no element goes with the first of its leaves that are placed without it,
    /// and so is finished there. One with many leaves would crowd that bucket, and goes with the last.
    pub(super) fn for_nodes(self, leaves: &Leaves) -> Self {
        let homes = (0..leaves.graph.len() as u32).map(|node| leaves.graph.home(node));
        let mut buckets: Vec<Option<u32>> =
            homes.map(|home| self.buckets.get(home as usize).copied()).collect();
        const MAX_GATHERED: usize = 8;
        let leaves_of = leaves.nodes.inverse(buckets.len());
        // Each round reaches one level deeper into the formula.
        loop {
            let of_leaf = |&leaf: &u32| {
                leaves.nodes[leaf].iter().filter_map(|&node| buckets[node as usize]).min()
            };
            let place = |(bucket, own): (&Option<u32>, &[u32])| {
                let placed = own.iter().filter_map(of_leaf);
                bucket
                    .or_else(|| if own.len() <= MAX_GATHERED { placed.min() } else { placed.max() })
            };
            let next: Vec<_> = buckets.iter().zip(leaves_of.iter()).map(place).collect();
            if next == buckets {
                break;
            }
            buckets = next;
        }
        let root = self.parents.len() as u32;
        Forest { buckets: buckets.iter().map(|bucket| bucket.unwrap_or(root)).collect(), ..self }
    }

    /// Past all others for [`NOWHERE`].
    pub(super) fn bucket(&self, node: u32) -> u32 {
        self.buckets.get(node as usize).copied().unwrap_or(self.parents.len() as u32)
    }
}

type Table = (u32, Estimate);

const MAX_LOG_BUNDLE_ROWS: f32 = 6.0;

/// Joins the tables of one bucket, the smaller ones first.
struct Joiner<'a> {
    network: &'a Network,
    sketch: &'a Sketch,
    tree: &'a mut Tree,
    /// The results of earlier buckets, by decreasing size.
    children: Vec<Table>,
    table: Option<Table>,
}

impl Joiner<'_> {
    fn record(&mut self, tables: [u32; 2], joined: Estimate) -> Table {
        self.tree.joins.push(tables);
        self.tree.cost += joined.cost;
        ((self.sketch.leaf_indices.len() + self.tree.joins.len() - 1) as u32, joined)
    }

    fn join(&mut self, next: Table) {
        self.table = Some(match self.table.take() {
            None => next,
            Some(so_far) => {
                self.record([so_far.0, next.0], self.sketch.join(self.network, &so_far.1, &next.1))
            }
        });
    }

    fn take_in(&mut self, bundle: Table) {
        while let Some(table) = &self.table
            && let Some(child) = self
                .children
                .pop_if(|child| child.1.log_rows < table.1.log_rows + bundle.1.log_rows)
        {
            self.join(child);
        }
        self.join(bundle);
    }

    fn finish(mut self) -> Option<Table> {
        while let Some(child) = self.children.pop() {
            self.join(child);
        }
        self.table
    }
}

/// Joins the tables bucket by bucket. Gives up once the cost passes `max_cost`.
pub(super) fn along(
    network: &Network,
    leaves: &Leaves,
    sketch: &Sketch,
    forest: &Forest,
    max_cost: f64,
) -> Option<Tree> {
    let root = forest.parents.len() as u32;
    let buckets = |leaf: u32| leaves.nodes[leaf].iter().map(|&node| forest.bucket(node));
    let own = Lists::grouped(
        root as usize + 1,
        (0..leaves.len() as u32).map(|leaf| (buckets(leaf).min().unwrap_or(root), leaf)),
    );
    let mut tree = Tree::default();
    let mut is_joined = vec![false; leaves.len()];
    let mut waiting: Vec<Vec<Table>> = Vec::new();
    waiting.resize_with(root as usize + 1, Vec::new);
    let mut last_seen = vec![NOWHERE; root as usize + 1];
    let mut last_open = vec![NOWHERE; sketch.indices.len()];
    let (mut bag, mut ready) = (Vec::new(), Vec::new());
    for bucket in 0..=root {
        let mut children = std::mem::take(&mut waiting[bucket as usize]);
        let open = children
            .iter()
            .flat_map(|child| &child.1.open)
            .map(|&(index, _)| forest.bucket(sketch.indices[index as usize].node));
        let fresh = own[bucket]
            .iter()
            .filter(|&&leaf| !is_joined[leaf as usize])
            .flat_map(|&leaf| buckets(leaf));
        bag.clear();
        bag.extend(
            open.chain(fresh).chain([bucket]).filter(|&other| {
                std::mem::replace(&mut last_seen[other as usize], bucket) != bucket
            }),
        );
        let variables = |leaf: u32| leaves.variables[leaf].iter().copied();
        let open = children.iter().flat_map(|child| &child.1.open).map(|open| open.0);
        let fresh = own[bucket]
            .iter()
            .filter(|&&leaf| !is_joined[leaf as usize])
            .flat_map(|&leaf| variables(leaf));
        open.chain(fresh).for_each(|index| last_open[index as usize] = bucket);
        // A later leaf goes in now if it brings no new node or variable, since it can only remove rows.
        ready.clear();
        for &leaf in bag
            .iter()
            .filter(|&&other| other == bucket || other < root)
            .flat_map(|&other| &own[other])
        {
            if !is_joined[leaf as usize]
                && buckets(leaf).all(|other| last_seen[other as usize] == bucket)
                && variables(leaf).all(|variable| last_open[variable as usize] == bucket)
            {
                is_joined[leaf as usize] = true;
                let last_variable = variables(leaf)
                    .map(|variable| forest.bucket(sketch.indices[variable as usize].node))
                    .max();
                ready.push((last_variable, buckets(leaf).max(), buckets(leaf).min(), leaf));
            }
        }
        ready.sort_unstable();
        children.sort_by(|a, b| b.1.log_rows.total_cmp(&a.1.log_rows));
        let mut joiner = Joiner { network, sketch, tree: &mut tree, children, table: None };
        // Leaves are bundled while that stays small, so that a large table is gone through seldom.
        let mut bundle: Option<Table> = None;
        for &(.., leaf) in &ready {
            let next = (leaf, sketch.leaf(leaf));
            let Some(so_far) = bundle.take() else {
                bundle = Some(next);
                continue;
            };
            let joined = sketch.join(network, &so_far.1, &next.1);
            if joined.log_rows <= MAX_LOG_BUNDLE_ROWS {
                bundle = Some(joiner.record([so_far.0, next.0], joined));
            } else {
                joiner.take_in(so_far);
                bundle = Some(next);
            }
        }
        bundle.into_iter().for_each(|bundle| joiner.take_in(bundle));
        let table = joiner.finish();
        if tree.cost > max_cost {
            return None;
        }
        if bucket < root {
            waiting[forest.parents[bucket as usize].min(root) as usize].extend(table);
        }
    }
    Some(tree)
}
