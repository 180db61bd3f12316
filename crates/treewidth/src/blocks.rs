//! Deciding treewidth by Tamaki's positive-instance driven dynamic programming.
//!
//! Some optimal decomposition has only *potential maximal cliques* as bags, and its tree
//! arcs are minimal separators. A component left by a separator is *full* if it touches
//! all of it. The full component with the least node is *outbound*, which roots the tree,
//! and the others are *inbound*. The search builds up just those inbound components that
//! can be eliminated within the width, and forms new bags from their neighbourhoods.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::{Graph, TooLarge};

type Set = u128;
pub(crate) const MAX_NODES: usize = Set::BITS as usize;

/// Steps left, where a step is about one comparison of two sets.
pub(crate) struct Budget(usize);

impl Budget {
    pub(crate) fn new() -> Self {
        Self(2_000_000_000)
    }

    fn spend(&mut self, steps: usize) -> Result<(), TooLarge> {
        self.0 = self.0.checked_sub(steps).ok_or(TooLarge)?;
        Ok(())
    }
}

/// A connected set of nodes and its neighbourhood.
#[derive(Clone, Copy)]
struct Block {
    inside: Set,
    border: Set,
}

/// A bag, which solves `block` once the components of `support` are solved.
struct Plan {
    bag: Set,
    block: Block,
    support: SmallVec<[Set; 2]>,
}

struct Search<'a> {
    adjacency: Vec<Set>,
    all: Set,
    width: u32,
    budget: &'a mut Budget,
    /// Solved inbound blocks, in the order found.
    inbound: Vec<Block>,
    /// Outbound blocks whose border is a union of borders of solved blocks.
    outbound: Vec<Block>,
    outbound_borders: FxHashSet<Set>,
    tried_bags: FxHashSet<Set>,
    solved: FxHashMap<Set, Plan>,
    /// Plans, under a component of their support that is not solved yet.
    waiting: FxHashMap<Set, Vec<Plan>>,
}

/// An order of at most `width` for a connected graph of 1 to [`MAX_NODES`] nodes, if any.
pub(crate) fn order_within(
    graph: &Graph,
    width: usize,
    budget: &mut Budget,
) -> Result<Option<Vec<u32>>, TooLarge> {
    let neighbours = |node| graph.neighbours(node).iter().fold(0, |set: Set, next| set | 1 << next);
    let mut search = Search {
        adjacency: graph.nodes().map(neighbours).collect(),
        all: Set::MAX >> (MAX_NODES - graph.node_count()),
        width: width as u32,
        budget,
        inbound: Vec::new(),
        outbound: Vec::new(),
        outbound_borders: FxHashSet::default(),
        tried_bags: FxHashSet::default(),
        solved: FxHashMap::default(),
        waiting: FxHashMap::default(),
    };
    for node in graph.nodes() {
        search.try_bag(neighbours(node) | 1 << node)?;
    }
    let mut next = 0;
    while !search.solved.contains_key(&search.all) {
        let Some(&block) = search.inbound.get(next) else {
            return Ok(None);
        };
        search.combine(block)?;
        next += 1;
    }
    Ok(Some(search.order()))
}

fn members(mut set: Set) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let least = (set != 0).then(|| set.trailing_zeros())?;
        set &= set - 1;
        Some(least)
    })
}

impl Search<'_> {
    /// The components left by `separator`, by least node.
    fn components(&mut self, separator: Set) -> Result<SmallVec<[Block; 8]>, TooLarge> {
        // Charged above its time, because the sets that come here are also stored.
        self.budget.spend(1000)?;
        let mut blocks = SmallVec::new();
        let mut rest = self.all & !separator;
        while rest != 0 {
            let (mut inside, mut reached, mut fresh) = (0, 0, 1 << rest.trailing_zeros());
            while fresh != 0 {
                inside |= fresh;
                reached =
                    members(fresh).fold(reached, |set, node| set | self.adjacency[node as usize]);
                fresh = reached & rest & !inside;
            }
            rest &= !inside;
            blocks.push(Block { inside, border: reached & separator });
        }
        Ok(blocks)
    }

    fn combine(&mut self, solved: Block) -> Result<(), TooLarge> {
        let known = self.outbound.len();
        self.budget.spend(known)?;
        for index in 0..known {
            let outer = self.outbound[index];
            let union = outer.border | solved.border;
            if solved.inside & !outer.inside == 0 && union.count_ones() <= self.width + 1 {
                self.budget.spend(20)?;
                self.try_bag(union)?;
                self.try_separator(union)?;
            }
        }
        self.try_separator(solved.border)
    }

    fn try_separator(&mut self, border: Set) -> Result<(), TooLarge> {
        if border.count_ones() > self.width || !self.outbound_borders.insert(border) {
            return Ok(());
        }
        if let Some(&outer) = self.components(border)?.iter().find(|block| block.border == border) {
            self.outbound.push(outer);
            for node in members(border) {
                self.try_bag(border | self.adjacency[node as usize] & outer.inside)?;
            }
        }
        Ok(())
    }

    fn try_bag(&mut self, bag: Set) -> Result<(), TooLarge> {
        if bag.count_ones() > self.width + 1 || !self.tried_bags.insert(bag) {
            return Ok(());
        }
        let blocks = self.components(bag)?;
        if !self.is_potential_maximal_clique(bag, &blocks) {
            return Ok(());
        }
        // The borders of the outbound components are nested; the largest leads to the root.
        let mut outlet: Set = 0;
        for block in &blocks {
            let rivals = blocks.iter().filter(|other| other.border & !block.border != 0);
            let across = rivals.fold(bag & !block.border, |set, other| set | other.inside);
            let least = block.inside.trailing_zeros();
            if least < across.trailing_zeros() && block.border.count_ones() > outlet.count_ones() {
                outlet = block.border;
            }
        }
        let support: SmallVec<_> = blocks
            .iter()
            .filter(|block| block.border & !outlet != 0)
            .map(|block| block.inside)
            .collect();
        let inside = support.iter().fold(bag & !outlet, |set, part| set | part);
        self.settle(Plan { bag, block: Block { inside, border: outlet }, support });
        Ok(())
    }

    /// No component is full, and any two nodes are adjacent or border one component.
    fn is_potential_maximal_clique(&self, bag: Set, blocks: &[Block]) -> bool {
        blocks.iter().all(|block| block.border != bag)
            && members(bag).all(|node| {
                let beside = blocks.iter().filter(|block| block.border >> node & 1 == 1);
                let seen = beside.fold(self.adjacency[node as usize] | 1 << node, |set, block| {
                    set | block.border
                });
                bag & !seen == 0
            })
    }

    /// Carries out `plan` if its support is solved, and then whatever was waiting for it.
    fn settle(&mut self, plan: Plan) {
        let mut plans = vec![plan];
        while let Some(plan) = plans.pop() {
            let block = plan.block;
            if self.solved.contains_key(&block.inside) {
                continue;
            }
            if let Some(&missing) = plan.support.iter().find(|part| !self.solved.contains_key(part))
            {
                self.waiting.entry(missing).or_default().push(plan);
            } else {
                self.solved.insert(block.inside, plan);
                self.inbound.push(block);
                plans.extend(self.waiting.remove(&block.inside).unwrap_or_default());
            }
        }
    }

    fn order(&self) -> Vec<u32> {
        let mut order = Vec::new();
        let mut pending = vec![self.all];
        while let Some(inside) = pending.pop() {
            let plan = &self.solved[&inside];
            order.extend(members(plan.bag & inside));
            pending.extend(&plan.support);
        }
        order.reverse();
        order
    }
}
