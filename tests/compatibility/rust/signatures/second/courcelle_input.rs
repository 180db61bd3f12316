use std::fmt::Debug;

use courcelle_input::{
    Attribute, Content, Entry, Error, Graph, GraphBuilder, Options, Scope, limits,
};
use treewidth::TreeDecomposition;
use triangulation::Complex;

implements!(Scope: Clone + Copy + Debug + Eq + Send + Sync);
implements!(Attribute: Clone + Debug + Default + Send + Sync);
implements!(GraphBuilder: Debug + Send + Sync);

const _: fn(Complex) -> Content = Content::Complex;
const _: [usize; 2] = [limits::MAX_ATTRIBUTES, limits::MAX_ATTRIBUTE_VALUES];
const _: u64 = limits::MAX_WINDOW_BYTES;

const _: fn(&Entry) -> &[String] = Entry::warnings;
const _: fn(&Entry) -> &[String] = Entry::doubts;
const _: fn(&Attribute, usize) -> Option<&str> = Attribute::get;
const _: fn(&Graph, &[&str]) -> Vec<String> = Graph::warnings;
const _: fn(Graph) -> Graph = Graph::into_directed;
const _: fn(&Graph) -> bool = Graph::is_directed;
const _: for<'a> fn(&'a Graph, Scope, &str) -> Result<Option<&'a Attribute>, Error> =
    Graph::attribute;
const _: fn(&Graph) -> Option<&TreeDecomposition> = Graph::decomposition;
const _: fn(&mut GraphBuilder, usize, usize, Option<&str>) -> Result<usize, Error> =
    GraphBuilder::arc;
const _: fn(&mut GraphBuilder, usize, usize, Option<&str>) -> Result<usize, Error> =
    GraphBuilder::undirected_arc;
const _: fn(&mut GraphBuilder, Scope, usize, &str, &str) -> Result<(), Error> = GraphBuilder::set;
const _: fn(GraphBuilder) -> Graph = GraphBuilder::build;
const _: fn(Options, bool) -> Options = Options::directed;
const _: fn(&str) -> bool = courcelle_input::is_snappy_name;
