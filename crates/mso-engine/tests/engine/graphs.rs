//! Graphs as structures.

use mso::{Problem, Structure, Symbol, Vocabulary};
use mso_engine::{Options, Solver};

pub(crate) fn structure(problem: &Problem, nodes: u32, arcs: &[(u32, u32)]) -> Structure {
    let mut structure = Structure::new(Vocabulary::Graph, &[nodes as usize, arcs.len()]).unwrap();
    for relation in problem.relations(Vocabulary::Graph) {
        let numbered = arcs.iter().zip(nodes..);
        let tuples = match relation.symbol() {
            Symbol::Adjacent(None) => arcs.iter().flat_map(|&(v, w)| [v, w, w, v]).collect(),
            Symbol::Incident => numbered.flat_map(|(&(v, w), arc)| [arc, v, arc, w]).collect(),
            Symbol::Tail => numbered.flat_map(|(&(v, _), arc)| [arc, v]).collect(),
            Symbol::Head => numbered.flat_map(|(&(_, w), arc)| [arc, w]).collect(),
            Symbol::To => arcs.iter().flat_map(|&(v, w)| [v, w]).collect(),
            _ => Vec::new(),
        };
        structure.insert(relation, tuples).unwrap();
    }
    structure
}

pub(crate) fn solver(text: &str, nodes: u32, arcs: &[(u32, u32)], options: Options) -> Solver {
    let problem: Problem = text.parse().unwrap();
    Solver::new(&problem, structure(&problem, nodes, arcs)).unwrap().with_options(options)
}

pub(crate) fn grid(height: u32, width: u32) -> Vec<(u32, u32)> {
    let down = (0..height * width).filter(|node| node % height > 0).map(|node| (node - 1, node));
    down.chain((height..height * width).map(|node| (node - height, node))).collect()
}
