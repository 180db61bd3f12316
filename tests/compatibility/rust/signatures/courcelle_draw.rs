use std::fmt::Debug;

use courcelle_draw::{Arc, Diagram, DrawError, Node, Plot};
use treewidth::TreeDecomposition;

implements!(Node: Clone + Debug + Send + Sync);
implements!(Arc: Clone + Debug + Send + Sync);
implements!(Diagram: Clone + Debug + Default + Send + Sync);
implements!(DrawError: Clone + Debug + PartialEq + std::error::Error + Send + Sync);
implements!(Plot: Clone + Debug + Default + Send + Sync);

const _: fn(&str, &TreeDecomposition, &[String]) -> Result<String, DrawError> =
    courcelle_draw::decomposition_svg;

const _: fn(String) -> Node = Node::new;
const _: fn(Node, usize) -> Node = Node::class;
const _: fn(Node, bool) -> Node = Node::marked;

const _: fn(usize, usize) -> Arc = Arc::new;
const _: fn(Arc, String) -> Arc = Arc::label;
const _: fn(Arc, usize) -> Arc = Arc::class;
const _: fn(Arc, bool) -> Arc = Arc::marked;

const _: usize = Diagram::MAX_NODES;
const _: usize = Diagram::MAX_ARCS;
const _: fn(String) -> Diagram = Diagram::new;
const _: fn(&mut Diagram, Node) -> usize = Diagram::add_node;
const _: fn(&mut Diagram, Arc) = Diagram::add_arc;
const _: fn(&mut Diagram, String) -> usize = Diagram::add_class;
const _: fn(&mut Diagram, String, String) = Diagram::name_marks;
const _: fn(&Diagram) -> Result<String, DrawError> = Diagram::to_svg;
const _: fn(&Diagram, &[(String, Vec<usize>)]) -> Result<String, DrawError> =
    Diagram::to_layered_svg;
const _: fn(&Diagram) -> Result<String, DrawError> = Diagram::to_dot;

const _: usize = Plot::MAX_SERIES;
const _: usize = Plot::MAX_POINTS;
const _: fn(String, String, String) -> Plot = Plot::new;
const _: fn(Plot, String, Vec<(f64, f64)>) -> Plot = Plot::line;
const _: fn(Plot, String, Vec<(f64, f64)>) -> Plot = Plot::scatter;
const _: fn(Plot, String, f64) -> Plot = Plot::reference;
const _: fn(Plot) -> Plot = Plot::log_x;
const _: fn(Plot) -> Plot = Plot::log_y;
const _: fn(&Plot) -> Result<String, DrawError> = Plot::to_svg;
