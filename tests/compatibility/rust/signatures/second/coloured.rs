use std::fmt::Debug;

use coloured::{ColouredGraph, Compiled, Element, Error, Problem, Route, Solver};
use treewidth::TreeDecomposition;

implements!(Compiled: Clone + Debug + Send + Sync);

const _: fn(&Problem, Route) -> Result<Compiled, Error> = Compiled::new;
const _: fn(&Compiled) -> &Problem = Compiled::problem;
const _: fn(
    &Compiled,
    &ColouredGraph,
    Option<&TreeDecomposition>,
) -> Result<Solver<Element>, Error> = Compiled::solver;
