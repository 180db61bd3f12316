//! What a user of each crate might have written.

mod apps;
mod courcelle;
mod courcelle_draw;
mod courcelle_input;
mod layers;
mod mso;
mod mso_engine;
mod second;
mod semirings;
mod treewidth;
mod triangulation;

type Outcome = Result<(), Box<dyn std::error::Error>>;

const FIGURE_EIGHT: &str = "cPcbbbiht";
const INDEPENDENT: &str =
    "free I: set node; maximise |I|; forall v, w: node. adj(v, w) -> not (v in I and w in I)";

fn pentagon_arcs() -> impl Iterator<Item = (u32, u32)> {
    (0..5).map(|node| (node, (node + 1) % 5))
}

/// With adjacency as its only relation.
fn pentagon() -> ::mso::Structure {
    use ::mso::{Relation, Sort, Structure, Symbol, Vocabulary};
    let mut pentagon = Structure::new(Vocabulary::Graph, &[5, 5]).unwrap();
    let adjacent = Relation::new(Symbol::Adjacent(None), vec![Sort::Node; 2]);
    pentagon.insert(adjacent, pentagon_arcs().flat_map(|(v, w)| [v, w, w, v]).collect()).unwrap();
    pentagon
}
