use courcelle_draw::{Arc, Diagram, Node};

const _: fn(Node, f64) -> Node = Node::shade;
const _: fn(Arc, f64) -> Arc = Arc::shade;
const _: fn(&mut Diagram, String) = Diagram::name_shades;
