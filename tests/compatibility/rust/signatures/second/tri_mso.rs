use std::fmt::Debug;

use treewidth::{Graph, TreeDecomposition};
use tri_mso::{Compiled, Error, Face, HasseDiagram, Problem, Route, Solver};
use triangulation::{Faces, Skeleton};

implements!(Compiled: Clone + Debug + Send + Sync);

const _: fn(&Problem, usize, Route) -> Result<Compiled, Error> = Compiled::new;
const _: fn(&Compiled) -> &Problem = Compiled::problem;
const _: fn(&Compiled, &Skeleton, Option<&TreeDecomposition>) -> Result<Solver<Face>, Error> =
    Compiled::solver;
const _: fn(&Compiled, Faces, Option<&TreeDecomposition>) -> Result<Solver<Face>, Error> =
    Compiled::solver_on;
const _: fn(&Compiled) -> bool = Compiled::orients_itself;
const _: fn(Faces) -> Graph = tri_mso::underlying_graph;
const _: fn(Faces<'static>) -> Result<HasseDiagram<'static>, Error> = HasseDiagram::of;
