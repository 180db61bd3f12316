//! Graphs and triangulations behind one interface. Elements are numbered as in a [`Structure`].

use std::fmt;

use coloured::{ColouredGraph, Element};
use itertools::Itertools;
use mso::{Placement, Problem, Relation, Sort, Structure, Symbol, Vocabulary};
use mso_engine::{Error, Solver};
use treewidth::{Graph, TreeDecomposition};
use tri_mso::Route;
use triangulation::{Gluing, Skeleton, Subface, Triangulation};

#[derive(Clone)]
pub(crate) enum Input {
    Graph(ColouredGraph),
    Triangulation(Triangulation),
}

impl Input {
    pub(crate) fn vocabulary(&self) -> Vocabulary {
        match self {
            Input::Graph(_) => Vocabulary::Graph,
            Input::Triangulation(gluings) => Vocabulary::Triangulation(gluings.dimension() as u8),
        }
    }

    /// The number of elements of each sort.
    pub(crate) fn sizes(&self) -> Vec<usize> {
        match self {
            Input::Graph(graph) => vec![graph.node_count(), graph.arcs().len()],
            Input::Triangulation(gluings) => gluings.skeleton().face_counts(),
        }
    }

    /// The graph that a tree decomposition is given for.
    pub(crate) fn underlying(&self) -> Graph {
        match self {
            Input::Graph(graph) => graph.underlying(),
            Input::Triangulation(gluings) => tri_mso::dual_graph(&gluings.skeleton()),
        }
    }

    pub(crate) fn solver(
        &self,
        problem: &Problem,
        route: Route,
        decomposition: Option<&TreeDecomposition>,
    ) -> Result<Solver, Error> {
        let sizes = self.sizes();
        let number = |sort, index| Some((sizes[..sort].iter().sum::<usize>() + index) as u32);
        Ok(match self {
            Input::Graph(graph) => {
                let route = match route {
                    Route::Direct => coloured::Route::Direct,
                    _ => coloured::Route::Simple,
                };
                coloured::solver(graph, problem, route, decomposition)?.map(|each| match each {
                    Element::Node(node) => number(0, node.index()),
                    Element::Arc(arc) => number(1, arc.index()),
                })
            }
            Input::Triangulation(gluings) => {
                tri_mso::solver(&gluings.skeleton(), problem, route, decomposition)?
                    .map(|face| number(face.dimension(), face.index()))
            }
        })
    }

    /// Made here and not by the layers, so that a fault of theirs shows as a disagreement.
    pub(crate) fn structure(&self, problem: &Problem) -> Structure {
        let mut structure = Structure::new(self.vocabulary(), &self.sizes()).unwrap();
        for relation in problem.relations(self.vocabulary()) {
            let tuples = match self {
                Input::Graph(graph) => graph_tuples(graph, relation.symbol()),
                Input::Triangulation(gluings) => {
                    face_tuples(&gluings.skeleton(), &relation, &structure)
                }
            };
            structure.insert(relation, tuples).unwrap();
        }
        structure
    }

    pub(crate) fn disjoint_union(&self, other: &Input) -> Input {
        match (self, other) {
            (Input::Graph(left), Input::Graph(right)) => {
                let shift = left.node_count() as u32;
                let moved =
                    right.arcs().iter().map(|&(v, w, colour)| (v + shift, w + shift, colour));
                let arcs = left.arcs().iter().copied().chain(moved);
                let nodes = left.node_count() + right.node_count();
                Input::Graph(ColouredGraph::new(nodes, left.colours().into(), arcs).unwrap())
            }
            (Input::Triangulation(left), Input::Triangulation(right)) => {
                Input::Triangulation(side_by_side(left, right))
            }
            _ => panic!("a graph and a triangulation have no union"),
        }
    }
}

pub(crate) fn side_by_side(left: &Triangulation, right: &Triangulation) -> Triangulation {
    let moved = right.gluings().map(|gluing| Gluing {
        simplex: gluing.simplex + left.size(),
        neighbour: gluing.neighbour + left.size(),
        ..gluing
    });
    let size = left.size() + right.size();
    Triangulation::from_gluings(left.dimension(), size, left.gluings().chain(moved)).unwrap()
}

fn graph_tuples(graph: &ColouredGraph, symbol: &Symbol) -> Vec<u32> {
    let tuples = |(&(v, w, colour), arc): (&(u32, u32, Option<u32>), u32)| {
        let colour = colour.map(|colour| &graph.colours()[colour as usize]);
        match symbol {
            Symbol::Incident => vec![arc, v, arc, w],
            Symbol::Adjacent(wanted) if wanted.is_none() || wanted.as_ref() == colour => {
                vec![v, w, w, v]
            }
            Symbol::Colour(wanted) if Some(wanted) == colour => vec![arc],
            Symbol::Adjacent(_) | Symbol::Colour(_) => Vec::new(),
            _ => panic!("these tests do not know `{symbol}`"),
        }
    };
    graph.arcs().iter().zip(graph.node_count() as u32..).flat_map(tuples).collect()
}

fn face_tuples(skeleton: &Skeleton, relation: &Relation, structure: &Structure) -> Vec<u32> {
    let (Symbol::Subface(placement), &[Sort::Face(i), Sort::Face(j)]) =
        (relation.symbol(), relation.sorts())
    else {
        panic!("these tests do not know {relation:?}");
    };
    let fits = |subface: &Subface| {
        let sequence = subface.sequence.iter().map(|vertex| vertex as u8);
        match placement {
            Placement::Sequence(wanted) => sequence.eq(wanted.iter().copied()),
            Placement::Vertices(wanted) => sequence.sorted().eq(wanted.iter().copied().sorted()),
            _ => true,
        }
    };
    let number = |dimension, face| structure.elements(Sort::Face(dimension)).start + face as u32;
    skeleton
        .subfaces(i.into(), j.into())
        .filter(fits)
        .map(|subface| [number(i, subface.lower), number(j, subface.upper)])
        .sorted()
        .dedup_with_count()
        .filter(|&(sequences, _)| sequences == 1 || *placement != Placement::Once)
        .flat_map(|(_, pair)| pair)
        .collect()
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Input::Graph(graph) => write!(f, "{} nodes, {:?}", graph.node_count(), graph.arcs()),
            Input::Triangulation(gluings) => {
                f.write_str(&triangulation::formats::write_gluing_table(gluings))
            }
        }
    }
}
