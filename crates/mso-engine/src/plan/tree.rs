//! Contraction trees, and the one that an elimination order gives.

use treewidth::Graph;

use super::cost::Size;
use super::estimate::{Estimate, Estimator};
use super::leaves::Leaves;
use crate::base::{Lists, NONE};
use crate::strategy::{MAX_GATHERED_LEAVES, MAX_LOG_BUNDLE_ROWS};

/// A binary tree over the leaves. TreeJoin `i` makes table `leaves + i`, from earlier tables.
#[derive(Clone, Debug, Default)]
pub(super) struct Tree {
    pub(super) joins: Vec<TreeJoin>,
    /// Estimated steps.
    pub(super) cost: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct TreeJoin {
    pub(super) tables: [u32; 2],
    pub(super) cost: f32,
    pub(super) log_rows: f32,
}

impl Tree {
    /// Adds a join, and gives the number of its table.
    pub(super) fn push(&mut self, leaves: usize, tables: [u32; 2], size: &Size, cost: f64) -> u32 {
        self.joins.reserve_exact(leaves - 1 - self.joins.len());
        self.joins.push(TreeJoin { tables, cost: cost as f32, log_rows: size.log_rows });
        self.cost += cost;
        (leaves + self.joins.len() - 1) as u32
    }

    /// Calls `visit` with each join, the estimates of all tables that wait, and its own.
    pub(super) fn estimate(
        &self,
        estimator: &Estimator,
        mut visit: impl FnMut(usize, &[Estimate], &Estimate),
    ) {
        let mut waiting = Vec::new();
        for table in self.post_order() {
            let Some(join) = (table as usize).checked_sub(estimator.leaves.len()) else {
                waiting.push(estimator.leaf(table));
                continue;
            };
            let joined = estimator.join(&waiting[waiting.len() - 2], &waiting[waiting.len() - 1]);
            visit(join, &waiting, &joined);
            waiting.splice(waiting.len() - 2.., [joined]);
        }
    }

    /// The same joins, as `estimator` prices them.
    pub(super) fn priced(&self, estimator: &Estimator) -> Tree {
        let mut tree = Tree { joins: self.joins.clone(), cost: 0.0 };
        self.estimate(estimator, |join, _, own| {
            (tree.joins[join].cost, tree.joins[join].log_rows) =
                (own.cost as f32, own.size.log_rows);
            tree.cost += own.cost;
        });
        tree
    }

    /// The tables in post-order, larger subtrees first so that few tables wait at a time.
    pub(super) fn post_order(&self) -> Vec<u32> {
        let leaves = self.joins.len() + 1;
        let mut sizes = vec![1_u32; 2 * leaves - 1];
        for (table, TreeJoin { tables: [a, b], .. }) in (leaves..).zip(&self.joins) {
            sizes[table] += sizes[*a as usize] + sizes[*b as usize];
        }
        // A subtree takes the places just before its root's, and the later child's come last.
        let (mut places, mut order) =
            (vec![sizes.len() as u32 - 1; sizes.len()], vec![0; sizes.len()]);
        for table in (0..sizes.len()).rev() {
            order[places[table] as usize] = table as u32;
            if let Some(join) = table.checked_sub(leaves) {
                let [a, b] = self.joins[join].tables.map(|child| child as usize);
                let (first, later) = if sizes[a] >= sizes[b] { (a, b) } else { (b, a) };
                places[later] = places[table] - 1;
                places[first] = places[later] - sizes[later];
            }
        }
        order
    }
}

/// The elimination forest of an order, with its nodes renumbered as *buckets* by that order.
pub(super) struct Forest {
    /// The bucket of each node of the planning graph.
    buckets: Vec<u32>,
    parents: Vec<u32>,
}

impl Forest {
    pub(super) fn new(graph: &Graph, order: &[u32]) -> Self {
        let mut buckets = vec![NONE; order.len()];
        order.iter().zip(0..).for_each(|(&node, bucket)| buckets[node as usize] = bucket);
        let mut parents = vec![NONE; order.len()];
        let mut ancestors = parents.clone();
        for (&node, bucket) in order.iter().zip(0..) {
            for &neighbour in graph.neighbours(node) {
                let mut below = buckets[neighbour as usize];
                while below < bucket {
                    let above = std::mem::replace(&mut ancestors[below as usize], bucket);
                    if above == NONE {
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
        let mut buckets: Vec<Option<u32>> =
            leaves.homes.iter().map(|&home| self.buckets.get(home as usize).copied()).collect();
        let pairs = (0..leaves.len() as u32)
            .flat_map(|leaf| leaves.nodes(leaf).iter().map(move |&node| (node, leaf)));
        let leaves_of = Lists::grouped(buckets.len(), pairs);
        // Each round reaches one level deeper into the formula.
        loop {
            let of_leaf = |&leaf: &u32| {
                leaves.nodes(leaf).iter().filter_map(|&node| buckets[node as usize]).min()
            };
            let place = |(bucket, own): (&Option<u32>, &[u32])| {
                let placed = own.iter().filter_map(of_leaf);
                bucket.or_else(|| {
                    if own.len() <= MAX_GATHERED_LEAVES { placed.min() } else { placed.max() }
                })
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

    /// Past all others for `NONE`.
    pub(super) fn bucket(&self, node: u32) -> u32 {
        self.buckets.get(node as usize).copied().unwrap_or(self.parents.len() as u32)
    }
}

type Table = (u32, Estimate);

/// Joins the tables of one bucket, the smaller ones first.
struct Joiner<'a> {
    estimator: &'a Estimator<'a>,
    tree: &'a mut Tree,
    /// The results of earlier buckets, by decreasing size.
    children: Vec<Table>,
    table: Option<Table>,
}

impl Joiner<'_> {
    fn record(&mut self, tables: [u32; 2], joined: Estimate) -> Table {
        (self.tree.push(self.estimator.leaves.len(), tables, &joined.size, joined.cost), joined)
    }

    fn join(&mut self, next: Table) {
        self.table = Some(match self.table.take() {
            None => next,
            Some(so_far) => {
                self.record([so_far.0, next.0], self.estimator.join(&so_far.1, &next.1))
            }
        });
    }

    fn take_in(&mut self, bundle: Table) {
        while let Some(table) = &self.table
            && let Some(child) = self.children.pop_if(|child| {
                child.1.size.log_rows < table.1.size.log_rows + bundle.1.size.log_rows
            })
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
pub(super) fn along(estimator: &Estimator, forest: &Forest, max_cost: f64) -> Option<Tree> {
    let (leaves, root) = (estimator.leaves, forest.parents.len() as u32);
    let buckets = |leaf: u32| leaves.nodes(leaf).iter().map(|&node| forest.bucket(node));
    let own = Lists::grouped(
        root as usize + 1,
        (0..leaves.len() as u32).map(|leaf| (buckets(leaf).min().unwrap_or(root), leaf)),
    );
    let mut tree = Tree::default();
    let mut is_joined = vec![false; leaves.len()];
    let mut waiting: Vec<Vec<Table>> = Vec::new();
    waiting.resize_with(root as usize + 1, Vec::new);
    let mut last_seen = vec![NONE; root as usize + 1];
    let mut last_open = vec![NONE; leaves.uses.len()];
    let (mut bag, mut ready) = (Vec::new(), Vec::new());
    for bucket in 0..=root {
        let mut children = std::mem::take(&mut waiting[bucket as usize]);
        let open = children
            .iter()
            .flat_map(|child| &child.1.open)
            .map(|&(index, _)| forest.bucket(leaves.node_of[index as usize]));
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
        let variables = |leaf: u32| {
            leaves
                .indices(leaf)
                .iter()
                .copied()
                .filter(|&index| estimator.measure(index).log_letters > 0.0)
        };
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
                    .map(|variable| forest.bucket(leaves.node_of[variable as usize]))
                    .max();
                ready.push((last_variable, buckets(leaf).max(), buckets(leaf).min(), leaf));
            }
        }
        ready.sort_unstable();
        children.sort_by(|a, b| b.1.size.log_rows.total_cmp(&a.1.size.log_rows));
        let mut joiner = Joiner { estimator, tree: &mut tree, children, table: None };
        // Leaves are bundled while that stays small, so that a large table is gone through seldom.
        let mut bundle: Option<Table> = None;
        for &(.., leaf) in &ready {
            let next = (leaf, estimator.leaf(leaf));
            let Some(so_far) = bundle.take() else {
                bundle = Some(next);
                continue;
            };
            let joined = estimator.join(&so_far.1, &next.1);
            if joined.size.log_rows <= MAX_LOG_BUNDLE_ROWS {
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
