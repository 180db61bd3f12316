//! The graph built-ins, by searching an adjacency matrix.

pub(super) struct Digraph {
    size: usize,
    steps: Vec<bool>,
}

impl Digraph {
    pub(super) fn new(size: usize, mut step: impl FnMut(usize, usize) -> bool) -> Self {
        Digraph { size, steps: (0..size * size).map(|i| step(i / size, i % size)).collect() }
    }

    fn step(&self, from: usize, to: usize) -> bool {
        self.steps[from * self.size + to]
    }

    fn joined(&self, x: usize, y: usize) -> bool {
        x != y && (self.step(x, y) || self.step(y, x))
    }

    /// Marks everything that zero or more moves lead to from `pending`.
    fn search(&self, mut pending: Vec<usize>, moves: impl Fn(usize, usize) -> bool) -> Vec<bool> {
        let mut reached = vec![false; self.size];
        while let Some(x) = pending.pop() {
            if !std::mem::replace(&mut reached[x], true) {
                pending.extend((0..self.size).filter(|&y| !reached[y] && moves(x, y)));
            }
        }
        reached
    }

    pub(super) fn reached_from(&self, sources: Vec<usize>) -> Vec<bool> {
        self.search(sources, |x, y| self.step(x, y))
    }

    pub(super) fn is_connected_on(&self, takes_part: &[bool]) -> bool {
        let first = takes_part.iter().position(|&part| part).into_iter().collect();
        self.search(first, |x, y| takes_part[y] && self.joined(x, y)) == takes_part
    }

    pub(super) fn components_on(&self, takes_part: &[bool]) -> Vec<Vec<usize>> {
        let around = |x: usize| {
            let reached = self.search(vec![x], |x, y| takes_part[y] && self.joined(x, y));
            let members: Vec<_> = (0..self.size).filter(|&y| reached[y]).collect();
            (members[0] == x).then_some(members)
        };
        (0..self.size).filter(|&x| takes_part[x]).filter_map(around).collect()
    }

    /// No element is reached from its own successors.
    pub(super) fn is_acyclic(&self) -> bool {
        let successors = |x| (0..self.size).filter(|&y| self.step(x, y)).collect();
        (0..self.size).all(|x| !self.reached_from(successors(x))[x])
    }

    /// Nothing else connects the two ends of any arc.
    pub(super) fn is_forest(&self) -> bool {
        let is_bridge =
            |v, w| !self.search(vec![v], |x, y| (x, y) != (v, w) && self.joined(x, y))[w];
        (0..self.size).all(|v| (0..v).all(|w| !self.joined(v, w) || is_bridge(v, w)))
    }
}
