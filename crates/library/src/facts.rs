//! The sizes and simple properties of an input.

use std::time::Duration;

use courcelle_input::Graph;
use graph_mso::petgraph::unionfind::UnionFind;
use triangulation::{Complex, Skeleton, Triangulation, VertexLink};

use crate::Subject;
use crate::subject::Shape;

/// The value of one of an input's [facts](Subject::facts), or of a [tally's](crate::Tally::facts).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fact {
    /// Yes or no.
    Flag(bool),
    /// A number.
    Count(usize),
    /// A number for each dimension.
    Counts(Vec<usize>),
    /// Some names.
    Names(Vec<String>),
    /// A time for each of some names.
    Times(Vec<(&'static str, Duration)>),
    /// A time.
    Time(Duration),
    /// No value.
    Unknown,
    /// A number that may be negative.
    Integer(i64),
}

use Fact::{Count, Counts, Flag, Names};

type Facts = Vec<(&'static str, Fact)>;

impl Subject {
    /// Its sizes and simple properties, by the keys that `courcelle info` gives them. It takes
    /// near-linear time.
    pub fn facts(&self) -> Vec<(&'static str, Fact)> {
        match &self.0 {
            Shape::Graph(named) => of_graph(&named.graph),
            Shape::Complex(complex) => of_complex(complex),
            Shape::Link(diagram) => diagram.facts(),
            Shape::Triangulation(glued) => of_triangulation(&glued.triangulation, glued.skeleton()),
        }
    }
}

fn of_graph(graph: &Graph) -> Facts {
    let mut components = UnionFind::new(graph.node_count());
    let joins = graph.arcs().iter().filter(|&&(v, w)| components.union(v, w)).count();
    vec![
        ("nodes", Count(graph.node_count())),
        ("arcs", Count(graph.arcs().len())),
        ("colours", Names(graph.colour_names().map(Into::into).collect())),
        ("components", Count(graph.node_count() - joins)),
    ]
}

fn of_complex(complex: &Complex) -> Facts {
    let maximal = complex.maximal_faces();
    vec![
        ("dimension", Count(complex.dimension())),
        ("faces", Counts(complex.face_counts())),
        ("gluings", Flag(false)),
        ("maximal_faces", Count(maximal.len())),
        ("pure", Flag(maximal.iter().all(|face| face.0 == complex.dimension()))),
        ("components", Count(complex.components().len())),
    ]
}

fn of_triangulation(triangulation: &Triangulation, skeleton: &Skeleton) -> Facts {
    let mut facts = vec![
        ("dimension", Count(triangulation.dimension())),
        ("faces", Counts(skeleton.face_counts())),
        ("orientable", Flag(triangulation.is_orientable())),
    ];
    // In higher dimensions the links cannot be recognised.
    if triangulation.dimension() == 3 {
        let links = skeleton.vertex_links();
        let ideal = links.iter().filter(|link| matches!(link, VertexLink::Ideal { .. })).count();
        facts.extend([
            ("valid", Flag(skeleton.check_valid().is_ok())),
            ("ideal_vertices", Count(ideal)),
        ]);
    }
    facts.push(("boundary_facets", Count(triangulation.boundary_facets().count())));
    facts.push(("components", Count(triangulation.components().len())));
    facts
}
