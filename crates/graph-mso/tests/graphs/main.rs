//! Tests of `graph-mso` through its public interface.

mod gallery;
mod grids;
mod input;

use graph_mso::petgraph::graph::UnGraph;
use graph_mso::{Element, Problem, Solver};
use itertools::Itertools;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

/// A graph in a form that the independent answers can read directly.
#[derive(Debug)]
struct Graph {
    nodes: usize,
    arcs: Vec<(usize, usize)>,
}

impl Graph {
    fn random(nodes: usize, max_arcs: usize, seed: u64) -> Self {
        let mut rng = Pcg64::seed_from_u64(seed);
        let mut arcs = (0..nodes).tuple_combinations().collect_vec();
        arcs.shuffle(&mut rng);
        arcs.truncate(rng.random_range(max_arcs / 3..=max_arcs));
        Graph { nodes, arcs }
    }

    /// The numbering gives no hint of a decomposition.
    fn shuffled_grid(rows: usize, columns: usize) -> Self {
        let (nodes, mut rng) = (rows * columns, Pcg64::seed_from_u64(1));
        let mut names = (0..nodes).collect_vec();
        names.shuffle(&mut rng);
        let across = (0..nodes).filter(|v| v % columns > 0).map(|v| (v - 1, v));
        let down = (columns..nodes).map(|v| (v - columns, v));
        let mut arcs = across.chain(down).map(|(v, w)| (names[v], names[w])).collect_vec();
        arcs.shuffle(&mut rng);
        Graph { nodes, arcs }
    }

    fn petgraph(&self) -> UnGraph<(), ()> {
        let mut graph = UnGraph::default();
        for _ in 0..self.nodes {
            graph.add_node(());
        }
        graph.extend_with_edges(self.arcs.iter().map(|&(v, w)| (v as u32, w as u32)));
        graph
    }

    fn solver(&self, name: &str) -> Solver<Element> {
        graph_mso::solver(&self.petgraph(), &formula(name), None).unwrap()
    }
}

fn formula(name: &str) -> Problem {
    let (_, text) = graph_mso::gallery().find(|entry| entry.0 == name).unwrap();
    text.parse().unwrap()
}
