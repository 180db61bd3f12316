//! A window's elimination tree, with sets as bits, and the one move that changes it.
//!
//! A *rotation* lets a node and its parent change places. Those of the node's subtrees that touch
//! the parent stay below it, and the others rise with the node:
//!
//! ```text
//!        parent                node
//!        /    \               /    \
//!      node    C     →       A    parent        A does not touch the parent, and B does
//!      /  \                        /  \
//!     A    B                      B    C
//! ```
//!
//! The node takes over the parent's border, so only one border has to be computed, and that is a
//! union of a few sets. Rotations connect all elimination trees of a graph, but most of them only
//! reorder a clique. So the move is a *lift*: a run of rotations that takes one node upwards.

use super::window::Tree;

const NO_NODE: u16 = u16::MAX;

#[derive(Clone, Copy)]
struct Set<const W: usize>([u64; W]);

impl<const W: usize> Set<W> {
    const EMPTY: Self = Self([0; W]);

    #[inline(always)]
    fn has(&self, node: u16) -> bool {
        self.0[usize::from(node) / 64 % W] >> (node % 64) & 1 == 1
    }

    #[inline(always)]
    fn len(self) -> u16 {
        self.0.iter().map(|word| word.count_ones()).sum::<u32>() as u16
    }

    #[inline(always)]
    fn zip(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|word| combine(self.0[word], other.0[word])))
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self.zip(other, |a, b| a | b)
    }
}

#[derive(Clone, Copy)]
struct Node<const W: usize> {
    border: Set<W>,
    /// With the cliques of the subtrees that hang from the window.
    neighbours: Set<W>,
    itself: Set<W>,
    first_child: u16,
    next_sibling: u16,
}

/// An ancestor that a lift passes, as it would be afterwards.
#[derive(Clone, Copy)]
struct Passed<const W: usize> {
    ancestor: u16,
    border: Set<W>,
    degree: u16,
    /// How many subtrees are left behind up to here.
    left_behind: u16,
}

/// A tree on up to 64 `W` nodes, counting the border of its top.
pub(super) struct BitTree<const W: usize> {
    nodes: Vec<Node<W>>,
    /// The top has a number past the last node.
    pub(super) parents: Vec<u16>,
    /// The sizes of the borders.
    pub(super) degrees: Vec<u16>,
    /// The subtrees looked at so far, as a measure of the work.
    pub(super) visits: u64,
    passed: Vec<Passed<W>>,
    /// The subtrees that rise with the node, and their borders.
    carried: Vec<(u16, Set<W>)>,
    /// The subtrees that have stopped rising, and their new parents.
    left_behind: Vec<(u16, u16)>,
}

impl<const W: usize> BitTree<W> {
    /// `local` numbers the nodes of `window` by their place in it, and then the border of its top.
    pub(super) fn new(tree: &Tree, window: &[u32], local: &[u16]) -> Self {
        let top = window[window.len() - 1];
        let is_inside = |node: u32| tree.tops[node as usize] == top;
        let set = |nodes: &[u32]| {
            let mut set = Set::EMPTY;
            for index in nodes.iter().map(|&node| usize::from(local[node as usize])) {
                set.0[index / 64] |= 1 << (index % 64);
            }
            set
        };
        let node = |&node: &u32| Node {
            border: set(tree.border(node)),
            neighbours: Set::EMPTY,
            itself: set(&[node]),
            first_child: NO_NODE,
            next_sibling: NO_NODE,
        };
        let mut this = Self {
            nodes: window.iter().map(node).collect(),
            parents: vec![NO_NODE; window.len()],
            degrees: window.iter().map(|&node| tree.degree(node) as u16).collect(),
            passed: Vec::new(),
            carried: Vec::new(),
            left_behind: Vec::new(),
            visits: 0,
        };
        let mut join = |nodes: &[u32]| {
            let clique = set(nodes);
            for &node in nodes.iter().filter(|&&node| is_inside(node)) {
                let node = &mut this.nodes[usize::from(local[node as usize])];
                node.neighbours = node.neighbours.or(clique);
            }
        };
        for &node in window {
            let later = tree.border(node).iter();
            later
                .filter(|&&next| tree.graph.adjacent(node, next))
                .for_each(|&next| join(&[node, next]));
            let hanging = tree.children.get(node as usize).iter().filter(|&&next| !is_inside(next));
            hanging.for_each(|&child| join(tree.border(child)));
        }
        for (index, &node) in (0..).zip(&window[..window.len() - 1]) {
            this.attach(index, local[tree.parents[node as usize] as usize]);
        }
        this
    }

    #[inline(always)]
    fn attach(&mut self, child: u16, parent: u16) {
        self.parents[usize::from(child)] = parent;
        let first = std::mem::replace(&mut self.nodes[usize::from(parent)].first_child, child);
        self.nodes[usize::from(child)].next_sibling = first;
    }

    /// Works out the rotations of `node` past up to `reach` ancestors, and returns the most of
    /// them that raise the energy by at most `allowance` in all. It looks no further once
    /// the rise passes `barrier`. `energies` is indexed by degree. Nothing is changed yet.
    #[inline(always)]
    pub(super) fn plan_lift(
        &mut self,
        node: u16,
        reach: usize,
        [allowance, barrier]: [f32; 2],
        energies: &[f32],
    ) -> usize {
        let Self { nodes, parents, degrees, passed, carried, left_behind, visits } = self;
        let itself = nodes[usize::from(node)].itself;
        passed.clear();
        carried.clear();
        left_behind.clear();
        let mut child = nodes[usize::from(node)].first_child;
        while let Some(subtree) = nodes.get(usize::from(child)) {
            carried.push((child, subtree.border));
            child = subtree.next_sibling;
        }
        let (mut below, mut rise, mut length) = (node, 0.0, 0);
        while passed.len() < reach {
            let ancestor = parents[usize::from(below)];
            let Some(upper) = nodes.get(usize::from(ancestor)) else { break };
            let mut border = upper.neighbours;
            let mut child = upper.first_child;
            while let Some(subtree) = nodes.get(usize::from(child)) {
                let mask = u64::from(child != below).wrapping_neg();
                border = border.zip(subtree.border, |a, b| a | b & mask);
                child = subtree.next_sibling;
                *visits += 1;
            }
            *visits += carried.len() as u64;
            let mut index = carried.len();
            while index > 0 {
                index -= 1;
                if carried[index].1.has(ancestor) {
                    let (child, touching) = carried.swap_remove(index);
                    border = border.or(touching);
                    left_behind.push((child, ancestor));
                }
            }
            border = border.zip(upper.border, |a, b| a & b).or(itself);
            let degree = border.len();
            rise +=
                energies[usize::from(degree)] - energies[usize::from(degrees[usize::from(below)])];
            if rise > barrier {
                break;
            }
            carried.push((ancestor, border));
            passed.push(Passed { ancestor, border, degree, left_behind: left_behind.len() as u16 });
            length = if rise <= allowance { passed.len() } else { length };
            below = ancestor;
        }
        length
    }

    /// Carries out the first `length` rotations that were planned for `node`.
    #[inline(always)]
    pub(super) fn lift(&mut self, node: u16, length: usize) {
        let Passed { ancestor: top, left_behind, .. } = self.passed[length - 1];
        let above = self.parents[usize::from(top)];
        let (border, degree) =
            (self.nodes[usize::from(top)].border, self.degrees[usize::from(top)]);
        // The node's children and the ancestors passed are cut loose. Those that are not left
        // behind then hang from the node.
        self.carried.clear();
        let mut child = std::mem::replace(&mut self.nodes[usize::from(node)].first_child, NO_NODE);
        while let Some(subtree) = self.nodes.get(usize::from(child)) {
            self.carried.push((child, Set::EMPTY));
            child = subtree.next_sibling;
        }
        let mut below = node;
        for index in 0..length {
            let Passed { ancestor, border, degree, .. } = self.passed[index];
            self.detach(below, ancestor);
            self.parents[usize::from(below)] = NO_NODE;
            self.nodes[usize::from(ancestor)].border = border;
            self.degrees[usize::from(ancestor)] = degree;
            below = ancestor;
        }
        if above != NO_NODE {
            self.detach(top, above);
            self.attach(node, above);
        }
        self.parents[usize::from(top)] = NO_NODE;
        for index in 0..self.carried.len() {
            self.parents[usize::from(self.carried[index].0)] = NO_NODE;
        }
        for index in 0..usize::from(left_behind) {
            let (child, parent) = self.left_behind[index];
            self.attach(child, parent);
        }
        for index in 0..self.carried.len() + length {
            let child = if index < length {
                self.passed[index].ancestor
            } else {
                self.carried[index - length].0
            };
            if self.parents[usize::from(child)] == NO_NODE {
                self.attach(child, node);
            }
        }
        self.nodes[usize::from(node)].border = border;
        self.degrees[usize::from(node)] = degree;
    }

    #[inline(always)]
    fn detach(&mut self, child: u16, parent: u16) {
        let next = self.nodes[usize::from(child)].next_sibling;
        let mut link = &mut self.nodes[usize::from(parent)].first_child;
        while *link != child {
            let sibling = usize::from(*link);
            link = &mut self.nodes[sibling].next_sibling;
        }
        *link = next;
    }
}
