//! Each formula of the gallery against a search that uses no logic.

use graph_mso::{BigInt, Element, Value};
use itertools::Itertools;

use crate::{Graph, K, formula, weight};

/// A set of nodes or of arcs. A labelling stands for the elements whose label is 1.
type Bits = u32;

fn has(set: Bits, member: usize) -> bool {
    set >> member & 1 == 1
}

fn subsets(size: usize) -> impl Iterator<Item = Bits> + Clone {
    0..1 << size
}

impl Graph {
    fn all_nodes(&self) -> Bits {
        (1 << self.nodes) - 1
    }

    fn arcs_where(&self, ends: impl Fn(usize, usize) -> bool) -> Bits {
        self.arcs.iter().positions(|&(v, w)| ends(v, w)).map(|arc| 1 << arc).sum()
    }

    fn inside(&self, nodes: Bits) -> Bits {
        self.arcs_where(|v, w| has(nodes, v) && has(nodes, w))
    }

    fn cut(&self, nodes: Bits) -> Bits {
        self.arcs_where(|v, w| has(nodes, v) != has(nodes, w))
    }

    fn degree(&self, node: usize, arcs: Bits) -> u32 {
        let ends = [self.arcs_where(|v, _| v == node), self.arcs_where(|_, w| w == node)];
        ends.iter().map(|ends| (ends & arcs).count_ones()).sum()
    }

    /// The nodes, and those one arc away from them.
    fn spread(&self, nodes: Bits, arcs: Bits) -> Bits {
        nodes | self.ends(self.cut(nodes) & arcs)
    }

    /// Removing sinks empties exactly the graphs without a directed cycle.
    fn is_acyclic(&self, mut nodes: Bits) -> bool {
        let is_sink = |v, nodes| self.arcs_where(|from, to| from == v && has(nodes, to)) == 0;
        while let Some(sink) = (0..self.nodes).find(|&v| has(nodes, v) && is_sink(v, nodes)) {
            nodes ^= 1 << sink;
        }
        nodes == 0
    }

    /// The sets of arcs of the paths that go on from `node` to the last node.
    fn paths(&self, node: usize, visited: Bits) -> Vec<Bits> {
        if node == self.nodes - 1 {
            return vec![0];
        }
        let steps =
            self.arcs.iter().enumerate().flat_map(|(arc, &(v, w))| [(arc, v, w), (arc, w, v)]);
        let onward = steps.filter(|&(_, from, to)| from == node && !has(visited, to));
        let extended = |(arc, _, to): (usize, _, usize)| {
            self.paths(to, visited | 1 << to).into_iter().map(move |rest| rest | 1 << arc)
        };
        onward.flat_map(extended).collect()
    }

    fn ends(&self, arcs: Bits) -> Bits {
        (0..self.nodes).filter(|&v| self.degree(v, arcs) > 0).map(|v| 1 << v).sum()
    }

    fn is_regular(&self, arcs: Bits, degree: u32) -> bool {
        (0..self.nodes).all(|v| self.degree(v, arcs) == degree)
    }

    fn dominates(&self, nodes: Bits) -> bool {
        self.spread(nodes, !0) == self.all_nodes()
    }

    fn components(&self, nodes: Bits, arcs: Bits) -> u32 {
        let mut names = (0..self.nodes).collect_vec();
        for (_, &(v, w)) in self.arcs.iter().enumerate().filter(|&(arc, _)| has(arcs, arc)) {
            let (old, new) = (names[v], names[w]);
            names.iter_mut().filter(|name| **name == old).for_each(|name| *name = new);
        }
        (0..self.nodes).filter(|&v| has(nodes, v)).map(|v| names[v]).unique().count() as u32
    }

    fn is_forest(&self, nodes: Bits, arcs: Bits) -> bool {
        arcs.count_ones() + self.components(nodes, arcs) == nodes.count_ones()
    }

    /// Removing nodes of degree at most two, and joining their neighbours, empties exactly the
    /// graphs without the minor.
    fn has_k4_minor(&self) -> bool {
        let (mut nodes, mut arcs) = ((0..self.nodes).collect_vec(), self.arcs.clone());
        arcs.retain(|&(v, w)| v != w);
        let neighbours = |arcs: &[(usize, usize)], node| {
            let both_ways = arcs.iter().flat_map(|&(v, w)| [(v, w), (w, v)]);
            both_ways.filter(|arc| arc.0 == node).map(|arc| arc.1).unique().collect_vec()
        };
        while let Some(position) = nodes.iter().position(|&v| neighbours(&arcs, v).len() <= 2) {
            let node = nodes.swap_remove(position);
            arcs.extend(neighbours(&arcs, node).into_iter().next_tuple::<(_, _)>());
            arcs.retain(|&(v, w)| v != node && w != node);
        }
        !nodes.is_empty()
    }

    /// A cofactor of the Laplacian, by fraction-free elimination. The matrix is positive
    /// semidefinite, so a zero pivot means a zero determinant.
    fn laplacian_cofactor(&self) -> BigInt {
        let mut matrix = vec![vec![BigInt::ZERO; self.nodes]; self.nodes];
        for (v, w) in self.arcs.iter().flat_map(|&(v, w)| [(v, w), (w, v)]) {
            matrix[v][v] += 1;
            matrix[v][w] -= 1;
        }
        let mut pivot = BigInt::from(1);
        for k in 1..self.nodes {
            if pivot == BigInt::ZERO {
                break;
            }
            for (i, j) in (k + 1..self.nodes).cartesian_product(k + 1..self.nodes) {
                matrix[i][j] =
                    (&matrix[i][j] * &matrix[k][k] - &matrix[i][k] * &matrix[k][j]) / &pivot;
            }
            pivot = matrix[k][k].clone();
        }
        pivot
    }

    /// The free sets of every solution.
    fn search(&self, name: &str) -> Vec<Vec<Bits>> {
        let of_size = |size, holds: &dyn Fn(Bits) -> bool| {
            subsets(size).filter(|&set| holds(set)).map(|set| vec![set]).collect_vec()
        };
        let nodes = |holds: &dyn Fn(Bits) -> bool| of_size(self.nodes, holds);
        let arcs = |holds: &dyn Fn(Bits) -> bool| of_size(self.arcs.len(), holds);
        let all = self.all_nodes();
        match name {
            "all-terminal-reliability" => arcs(&|set| self.components(all, set) <= 1),
            "directed-feedback-vertex-set" => nodes(&|set| self.is_acyclic(all ^ set)),
            "distance-k-dominating-set" => (subsets(self.nodes))
                .filter(|&set| (0..K).fold(set, |near, _| self.spread(near, !0)) == all)
                .map(|set| vec![set, self.spread(set, !0) ^ set])
                .collect(),
            "k-colouring" => nodes(&|set| self.inside(set) | self.inside(!set) == 0),
            "simple-paths" => {
                self.paths(0, 1).into_iter().sorted().map(|path| vec![path]).collect()
            }
            "two-terminal-reliability" => (subsets(self.arcs.len()))
                .map(|set| vec![set, (0..self.nodes).fold(1, |near, _| self.spread(near, set))])
                .filter(|sets| has(sets[1], self.nodes - 1))
                .collect(),
            "weighted-steiner-tree" => {
                arcs(&|set| self.components(all & 0x5555 | self.ends(set), set) <= 1)
            }
            "bipartite-subgraph" => nodes(&|set| {
                let inside = self.inside(set);
                subsets(self.nodes).any(|side| self.cut(side) & inside == inside)
            }),
            "connected-dominating-set" => {
                nodes(&|set| self.dominates(set) && self.components(set, self.inside(set)) <= 1)
            }
            "dominating-set" => nodes(&|set| self.dominates(set)),
            "feedback-vertex-set" => nodes(&|set| self.is_forest(all ^ set, self.inside(!set))),
            "hamiltonian-cycle" | "travelling-salesman" => {
                arcs(&|set| self.is_regular(set, 2) && self.components(all, set) <= 1)
            }
            "independent-set" => nodes(&|set| self.inside(set) == 0),
            "k4-minor" => Vec::from_iter(self.has_k4_minor().then(Vec::new)),
            "max-cut" => subsets(self.nodes).map(|side| vec![side, self.cut(side)]).collect(),
            "open-packing" => nodes(&|set| {
                let is_neighbour =
                    |v, w| self.arcs.contains(&(v, w)) || self.arcs.contains(&(w, v));
                let chosen =
                    |v| (0..self.nodes).filter(|&w| has(set, w) && is_neighbour(v, w)).count();
                (0..self.nodes).all(|v| chosen(v) <= 1)
            }),
            "perfect-matching" => arcs(&|set| self.is_regular(set, 1)),
            "random-cluster" => arcs(&|_| true),
            "spanning-trees" => {
                arcs(&|set| self.components(all, set) <= 1 && self.is_forest(all, set))
            }
            "steiner-tree" => arcs(&|set| {
                let mut terminals = (0..self.nodes).filter(|&v| self.degree(v, !0) == 1);
                terminals.all(|v| self.degree(v, set) == 1)
                    && self.components(self.ends(set), set) <= 1
            }),
            "three-colouring" => (subsets(self.nodes).cartesian_product(subsets(self.nodes)))
                .filter(|(red, green)| red & green == 0)
                .map(|(red, green)| vec![red, green, all ^ red ^ green])
                .filter(|classes| classes.iter().all(|&class| self.inside(class) == 0))
                .collect(),
            "vertex-cover" => nodes(&|set| self.inside(!set) == 0),
            _ => panic!("no independent answer for {name}"),
        }
    }
}

fn sets(values: &[Value<Element>]) -> Vec<Bits> {
    let bit = |element: &Element| match element {
        Element::Node(node) => 1 << node.index(),
        Element::Arc(arc) => 1 << arc.index(),
    };
    let set = |value: &Value<Element>| match value {
        Value::Set(members) => members.iter().map(bit).sum(),
        Value::Labelling(pairs) => pairs.iter().filter(|x| x.1 == 1).map(|x| bit(&x.0)).sum(),
        _ => panic!("{value:?} is an element"),
    };
    values.iter().map(set).collect()
}

#[test]
fn every_formula_has_the_solutions_that_a_search_finds() {
    const MAXIMISED: [&str; 4] =
        ["bipartite-subgraph", "independent-set", "max-cut", "open-packing"];
    for (name, _) in graph_mso::gallery() {
        let simple = (0..32).map(|seed| Graph::random(seed as usize % 8, 11, seed));
        let general = (0..42).map(|seed| Graph::random_multigraph(1 + seed as usize % 6, 10, seed));
        let needs_a_node = !formula(name).given().is_empty();
        for graph in simple.chain(general).filter(|graph| graph.nodes > 0 || !needs_a_node) {
            let (solver, expected) = (graph.solver(name), graph.search(name));
            let listed = solver.solutions().unwrap().map(|witness| sets(witness.values()));
            assert_eq!(listed.sorted().collect_vec(), expected, "{name} on {graph:?}");
            assert_eq!(solver.count().unwrap(), expected.len().into(), "{name} on {graph:?}");
            if let Some(objective) = formula(name).objective() {
                let cost = |member| if objective.totals().is_empty() { 1 } else { weight(member) };
                let measured = expected.iter().map(|sets| sets[usize::from(name == "max-cut")]);
                let sizes =
                    measured.map(|set| (0..32).filter(|&x| has(set, x)).map(cost).sum::<u32>());
                let best = if MAXIMISED.contains(&name) { sizes.max() } else { sizes.min() };
                let found = solver.optimise().unwrap().map(|best| best.value().to_integer());
                assert_eq!(found, best.map(BigInt::from), "{name} on {graph:?}");
            }
        }
    }
}

#[test]
fn spanning_trees_agree_with_the_matrix_tree_theorem() {
    let grids =
        [(2, 2), (3, 20), (6, 6)].map(|(rows, columns)| Graph::shuffled_grid(rows, columns));
    let general = (0..24).map(|seed| Graph::random_multigraph(9, 40, seed));
    for graph in (0..12).map(|seed| Graph::random(12, 26, seed)).chain(grids).chain(general) {
        let count = graph.solver("spanning-trees").count().unwrap();
        assert_eq!(BigInt::from(count), graph.laplacian_cofactor(), "{graph:?}");
    }
}

#[test]
fn a_grid_needs_three_rows_for_a_k4_minor() {
    for (rows, columns, expected) in [(2, 30, false), (3, 3, true)] {
        let found = Graph::shuffled_grid(rows, columns).solver("k4-minor").decide().unwrap();
        assert_eq!(found.is_some(), expected);
    }
}

#[test]
fn every_file_is_listed_and_documented() {
    let directory = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/gallery")).unwrap();
    let files = directory.map(|file| file.unwrap().file_name().into_string().unwrap()).sorted();
    let listed = graph_mso::gallery().map(|(name, _)| format!("{name}.mso"));
    assert_eq!(files.collect_vec(), listed.collect_vec());
    for (name, text) in graph_mso::gallery() {
        assert!(text.starts_with("# "), "{name} has no comment");
        assert!(include_str!("../../../../docs/gallery.md").contains(&format!("/{name}.mso")));
    }
}
