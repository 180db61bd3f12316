//! A graph that loses nodes and gains arcs, at a cost that does not grow with its hubs.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::Graph;

/// A node whose degree passes this is heavy from then on. Its list is never searched,
/// and keeps removed nodes until they outnumber the others.
const LIGHT_DEGREE: usize = 96;

pub(crate) type Neighbours = SmallVec<[u32; 6]>;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Light,
    Heavy,
    Removed,
}

pub(crate) struct FillGraph {
    lists: Vec<Neighbours>,
    degrees: Vec<u32>,
    states: Vec<State>,
    /// The arcs between heavy nodes, smaller end first.
    heavy_arcs: FxHashSet<(u32, u32)>,
    /// Scratch space, all false between calls.
    marked: Vec<bool>,
}

impl FillGraph {
    pub(crate) fn new(graph: &Graph) -> Self {
        let mut this = Self {
            lists: graph.nodes().map(|node| graph.neighbours(node).into()).collect(),
            degrees: graph.nodes().map(|node| graph.degree(node) as u32).collect(),
            states: vec![State::Light; graph.node_count()],
            heavy_arcs: FxHashSet::default(),
            marked: vec![false; graph.node_count()],
        };
        graph.nodes().for_each(|node| this.promote_if_heavy(node));
        this
    }

    pub(crate) fn degree(&self, node: u32) -> usize {
        self.degrees[node as usize] as usize
    }

    pub(crate) fn contains(&self, node: u32) -> bool {
        self.states[node as usize] != State::Removed
    }

    pub(crate) fn neighbours(&self, node: u32) -> impl Iterator<Item = u32> {
        self.lists[node as usize].iter().copied().filter(|&next| self.contains(next))
    }

    fn is_heavy(&self, node: u32) -> bool {
        self.states[node as usize] == State::Heavy
    }

    fn promote_if_heavy(&mut self, node: u32) {
        if self.degree(node) > LIGHT_DEGREE && !self.is_heavy(node) {
            self.states[node as usize] = State::Heavy;
            for &next in &self.lists[node as usize] {
                if self.is_heavy(next) {
                    self.heavy_arcs.insert((node.min(next), node.max(next)));
                }
            }
        }
    }

    /// Both nodes must still be present.
    pub(crate) fn adjacent(&self, a: u32, b: u32) -> bool {
        match (self.is_heavy(a), self.is_heavy(b)) {
            (true, true) => self.heavy_arcs.contains(&(a.min(b), a.max(b))),
            (true, false) => self.lists[b as usize].contains(&a),
            (false, _) => self.lists[a as usize].contains(&b),
        }
    }

    /// Joins two nodes that are not yet adjacent.
    pub(crate) fn join(&mut self, a: u32, b: u32) {
        if self.is_heavy(a) && self.is_heavy(b) {
            self.heavy_arcs.insert((a.min(b), a.max(b)));
        }
        for (node, next) in [(a, b), (b, a)] {
            self.lists[node as usize].push(next);
            self.degrees[node as usize] += 1;
            self.promote_if_heavy(node);
        }
    }

    /// Removes `node` and returns the neighbours it had.
    pub(crate) fn remove(&mut self, node: u32) -> Neighbours {
        let mut neighbours = std::mem::take(&mut self.lists[node as usize]);
        neighbours.retain(|next| self.contains(*next));
        self.states[node as usize] = State::Removed;
        for &next in &neighbours {
            let next = next as usize;
            self.degrees[next] -= 1;
            let list = &mut self.lists[next];
            if self.states[next] == State::Light {
                let index = list.iter().position(|&other| other == node);
                list.swap_remove(index.expect("adjacency is symmetric"));
            } else if list.len() > 2 * self.degrees[next] as usize {
                list.retain(|other| self.states[*other as usize] != State::Removed);
            }
        }
        neighbours
    }

    /// Lists the nodes among `others` that are not adjacent to `node`.
    pub(crate) fn strangers(&mut self, node: u32, others: &[u32], found: &mut Vec<u32>) {
        found.clear();
        if others.len() > 2 && self.lists[node as usize].len() <= 16 * others.len() {
            self.mark_neighbours(node, true);
            found.extend(others.iter().filter(|&&other| !self.marked[other as usize]));
            self.mark_neighbours(node, false);
        } else {
            found.extend(others.iter().filter(|&&other| !self.adjacent(node, other)));
        }
    }

    /// Lists the nodes adjacent to both, in time proportional to the smaller degree.
    pub(crate) fn common_neighbours(&mut self, a: u32, b: u32, found: &mut Vec<u32>) {
        found.clear();
        let (small, large) = if self.degree(a) <= self.degree(b) { (a, b) } else { (b, a) };
        if self.degree(large) <= 16 * self.degree(small) {
            self.mark_neighbours(small, true);
            let list = self.lists[large as usize].iter();
            found.extend(list.filter(|&&next| self.marked[next as usize] && self.contains(next)));
            self.mark_neighbours(small, false);
        } else {
            let list = self.lists[small as usize].iter();
            found.extend(list.filter(|&&next| self.contains(next) && self.adjacent(next, large)));
        }
    }

    fn mark_neighbours(&mut self, node: u32, value: bool) {
        for &next in &self.lists[node as usize] {
            self.marked[next as usize] = value;
        }
    }

    /// What is left, renumbered, and the original number of each of its nodes.
    pub(crate) fn remainder(&self) -> (Graph, Vec<u32>) {
        let count = self.lists.len();
        let kept: Vec<u32> = (0..count as u32).filter(|&node| self.contains(node)).collect();
        (Graph::induced_from(count, &kept, |node| &self.lists[node as usize]), kept)
    }
}
