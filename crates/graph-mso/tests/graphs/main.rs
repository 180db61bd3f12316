//! Tests of `graph-mso` through its public interface.

mod gallery;
mod grids;
mod input;
mod stages;

use graph_mso::petgraph::graph::UnGraph;
use graph_mso::{Element, Given, Problem, Solver};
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

    /// Has loops and parallel arcs, and arcs in both directions.
    fn random_multigraph(nodes: usize, max_arcs: usize, seed: u64) -> Self {
        let mut rng = Pcg64::seed_from_u64(seed);
        let arcs = 0..rng.random_range(max_arcs / 3..=max_arcs);
        let arcs = arcs.map(|_| (rng.random_range(0..nodes), rng.random_range(0..nodes)));
        Graph { nodes, arcs: arcs.collect() }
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

    /// The even nodes are terminals, and paths lead from the first node to the last.
    fn solver(&self, name: &str) -> Solver<Element> {
        let node = |node: usize| Element::Node((node as u32).into());
        let weights =
            (0..self.arcs.len()).map(|arc| (Element::Arc((arc as u32).into()), weight(arc)));
        let given = Given::new()
            .element("s", node(0))
            .element("t", node(self.nodes.saturating_sub(1)))
            .set("terminal", (0..self.nodes).step_by(2).map(node))
            .attribute("weight", weights);
        let solver = graph_mso::solver(&self.petgraph(), &formula(name), None).unwrap();
        solver.with_given(&given).unwrap()
    }
}

/// The value of every given number.
const K: u32 = 2;

fn weight(arc: usize) -> u32 {
    arc as u32 * 7 % 5 + 1
}

fn formula(name: &str) -> Problem {
    let (_, text) = graph_mso::gallery().find(|entry| entry.0 == name).unwrap();
    text.parse::<Problem>().unwrap().with_numbers([("k", K)]).unwrap()
}
