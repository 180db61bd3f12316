use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::str::FromStr;

use coloured::ColouredGraph;
use mso::{Name, Problem};
use treewidth::{Graph, TreeDecomposition};
use tri_mso::{Error, Face, HasseDiagram, Route, Solver, limits};
use triangulation::Skeleton;

implements!(Face: Clone + Copy + Debug + Eq + Ord + Hash + Send + Sync);
implements!(HasseDiagram<'static>: Clone + Debug + Send + Sync);
implements!(Route:
    Clone + Copy + Debug + Default + Eq + Hash + Send + Sync + Display + FromStr<Err = Error>);

const _: fn(&Skeleton) -> Graph = tri_mso::dual_graph;

const _: fn(usize, usize) -> Face = Face::new;
const _: fn(Face) -> usize = Face::dimension;
const _: fn(Face) -> usize = Face::index;

const _: fn(&'static Skeleton) -> Result<HasseDiagram<'static>, Error> = HasseDiagram::new;
const _: for<'a> fn(&'a HasseDiagram<'static>) -> &'a ColouredGraph = HasseDiagram::graph;
const _: fn(&HasseDiagram<'static>, Face) -> Option<u32> = HasseDiagram::node_of;
const _: fn(&HasseDiagram<'static>, u32) -> Option<Face> = HasseDiagram::face_of;
const _: fn(&HasseDiagram<'static>, &TreeDecomposition) -> Result<TreeDecomposition, Error> =
    HasseDiagram::decomposition;

const _: fn(usize) -> Result<Vec<Name>, Error> = tri_mso::colours;
const _: usize = limits::MAX_LISTED_DIMENSION;
const _: usize = limits::MAX_CHAINS;

const _: &[Route] = Route::ALL;

const _: fn(&Problem, usize) -> Result<Problem, Error> = tri_mso::translate;

const _: fn(&Skeleton, &Problem, Route, Option<&TreeDecomposition>) -> Result<Solver<Face>, Error> =
    tri_mso::solver;
