//! A graph, a triangulation or a link, and the solvers on it.

use std::sync::OnceLock;

use apps::{Morse, Settings};
use coloured::ColouredGraph;
use courcelle_input::{Content, Graph, Kind};
use mso_engine::Solver;
use treewidth::TreeDecomposition;
use tri_mso::Face;
use triangulation::formats::{is_mirrored_by_decoration, read_census_angles};
use triangulation::{Complex, Faces, Skeleton, Triangulation};

use crate::formula::kind_of;
use crate::link::{LinkDiagram, from_link};
use crate::{Error, Formula, Result, Route};

/// What a variable ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Element {
    /// A node of a graph, by index.
    Node(usize),
    /// An arc of a graph, by index.
    Arc(usize),
    /// A face of a triangulation.
    Face(Face),
    /// A crossing of a link diagram, by index.
    Crossing(usize),
    /// A strand of a link diagram, by index.
    Strand(usize),
}

/// A graph, a triangulation, a simplicial complex or a link diagram, whose elements have names. Where a
/// triangulation is needed, a link stands for its exterior.
#[derive(Clone, Debug)]
pub struct Subject(
    pub(crate) Shape,
    /// The digits of a census string.
    pub(crate) Option<Vec<u8>>,
);

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Graph(NamedGraph),
    Triangulation(Glued),
    Complex(Complex),
    Link(LinkDiagram),
}

/// The faces are found at their first use, since the applications find their own.
#[derive(Clone, Debug)]
pub(crate) struct Glued {
    pub(crate) triangulation: Triangulation,
    /// Whether it was written with the orientation opposite to that of its first simplex.
    is_mirrored: bool,
    skeleton: OnceLock<Skeleton>,
}

impl Glued {
    pub(crate) fn new(triangulation: Triangulation) -> Self {
        Glued { triangulation, is_mirrored: false, skeleton: OnceLock::new() }
    }

    pub(crate) fn skeleton(&self) -> &Skeleton {
        self.skeleton.get_or_init(|| self.triangulation.skeleton())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct NamedGraph {
    pub(crate) graph: Box<Graph>,
    /// Each arc's lesser end, greater end and index, ascending.
    pub(crate) arcs_by_ends: OnceLock<Vec<(u32, u32, u32)>>,
    pub(crate) arcs_by_name: OnceLock<rustc_hash::FxHashMap<String, usize>>,
}

impl Subject {
    /// Takes what was read, in linear time.
    ///
    /// # Errors
    /// If it is of a kind that is not known here.
    pub fn new(content: Content) -> Result<Self> {
        let shape = match content {
            Content::Complex(complex) => Shape::Complex(complex),
            Content::Graph(graph) => Shape::Graph(NamedGraph {
                graph: graph.into(),
                arcs_by_ends: OnceLock::new(),
                arcs_by_name: OnceLock::new(),
            }),
            Content::Link(link) => Shape::Link(LinkDiagram::new(link)),
            other => Shape::Triangulation(Glued::new(other.into_triangulation()?)),
        };
        Ok(Subject(shape, None))
    }

    /// The same, unless this is a link and a triangulation is wanted. Then it is the exterior, whose widths,
    /// decompositions and views take the place of the diagram's.
    ///
    /// # Errors
    /// If the exterior is beyond a limit.
    pub fn into_kind(self, kind: Option<Kind>) -> Result<Self> {
        Ok(match (&self.0, kind) {
            (Shape::Link(diagram), Some(Kind::Triangulation)) => {
                Subject(Shape::Triangulation(diagram.exterior()?.clone()), None)
            }
            _ => self,
        })
    }

    /// Takes note of how the input was written. The suffix of a census string such as
    /// `cPcbbbiht_12` is then the value of `given angles: tetrahedron -> 3`, and SnapPy's
    /// decoration gives the orientation.
    #[must_use]
    pub fn written_as(mut self, text: &str) -> Self {
        if let Shape::Triangulation(glued) = &mut self.0 {
            glued.is_mirrored = is_mirrored_by_decoration(text, &glued.triangulation);
            self.1 = read_census_angles(text, &glued.triangulation);
        }
        self
    }

    /// The faces of the triangulation or the complex.
    ///
    /// # Errors
    /// If this is a graph.
    pub fn faces(&self) -> Result<Faces<'_>> {
        match &self.0 {
            Shape::Complex(complex) => Ok(complex.into()),
            _ => Ok(self.triangulation()?.1.into()),
        }
    }

    /// The Morse matchings of the triangulation or the complex.
    ///
    /// # Errors
    /// If this is a graph, or as for [`Morse::new`].
    pub fn morse(&self, settings: &Settings) -> Result<Morse> {
        Ok(match &self.0 {
            Shape::Complex(complex) => Morse::of_complex(complex, settings)?,
            _ => Morse::new(self.gluings()?, settings)?,
        })
    }

    /// The graph, if this is one.
    pub fn graph(&self) -> Option<&Graph> {
        match &self.0 {
            Shape::Graph(named) => Some(&named.graph),
            _ => None,
        }
    }

    /// The diagram, if this is a link.
    pub fn link(&self) -> Option<&link_mso::Link> {
        match &self.0 {
            Shape::Link(diagram) => Some(&diagram.link),
            _ => None,
        }
    }

    pub(crate) fn kind(&self) -> Kind {
        match self.0 {
            Shape::Graph(_) => Kind::Graph,
            Shape::Link(_) => Kind::Link,
            Shape::Triangulation(_) | Shape::Complex(_) => Kind::Triangulation,
        }
    }

    /// Says that this is not what the formula or the polynomial `is` about or of.
    pub(crate) fn is_not(&self, kind: Kind, is: &str) -> Error {
        let noun = |kind| match kind {
            Kind::Graph => "graph",
            Kind::Link => "link",
            _ => "triangulation",
        };
        Error::input(format!("this is a {}, but {is} {}s", noun(self.kind()), noun(kind)))
    }

    /// The triangulation and its faces.
    ///
    /// # Errors
    /// If this is a graph, or a complex that gluings cannot express.
    pub fn triangulation(&self) -> Result<(&Triangulation, &Skeleton)> {
        self.glued().map(|glued| (&glued.triangulation, glued.skeleton()))
    }

    pub(crate) fn gluings(&self) -> Result<&Triangulation> {
        self.glued().map(|glued| &glued.triangulation)
    }

    pub(crate) fn is_mirrored(&self) -> bool {
        self.glued().is_ok_and(|glued| glued.is_mirrored)
    }

    fn glued(&self) -> Result<&Glued> {
        match &self.0 {
            Shape::Graph(_) => Err(Error::input("this is a graph, but a triangulation is needed")),
            Shape::Complex(complex) => Err(complex.lacks_gluings().into()),
            Shape::Triangulation(glued) => Ok(glued),
            Shape::Link(diagram) => diagram.exterior(),
        }
    }

    /// Poses a formula, in near-linear time. The solver follows `decomposition`, which is one of
    /// the graph, the dual graph or the crossings, or else one that came with the graph, or finds its own. What the formula was not
    /// [given](Formula::with_given) comes from the attributes.
    ///
    /// # Errors
    /// If the formula, the route or the decomposition does not suit this input, a given value is
    /// missing or unfit, or a reduction is beyond a limit.
    pub fn solver(
        &self,
        formula: &Formula,
        route: Route,
        decomposition: Option<&TreeDecomposition>,
    ) -> Result<Solver<Element>> {
        let formula = &*formula.with_numbers(Some(self))?;
        let in_file =
            self.graph().and_then(Graph::decomposition).filter(|_| route == Route::Direct);
        let decomposition = decomposition.or(in_file);
        let mut is_complete = false;
        let solver = match (&self.0, formula.kind()) {
            (Shape::Link(LinkDiagram { link, .. }), None | Some(Kind::Link)) => formula
                .on_links(route)?
                .solver(link, decomposition)
                .map(|solver| solver.map(|&element| Some(from_link(element)))),
            (_, Some(kind))
                if kind != self.kind()
                    && (self.kind(), kind) != (Kind::Link, Kind::Triangulation) =>
            {
                return Err(self.is_not(kind, "the formula is about"));
            }
            (Shape::Graph(named), _) if formula.is_directed() && !named.graph.is_directed() => {
                return Err(Error::input(
                    "the formula speaks of direction, so the graph has to be read as directed",
                ));
            }
            (Shape::Graph(named), _) => formula
                .on_graphs(route)?
                .solver(&coloured(&named.graph)?, decomposition)
                .map(|solver| solver.map(|&element| Some(from_graph(element)))),
            _ => {
                let faces = self.faces()?;
                let compiled = formula.on_triangulations(faces.dimension(), route)?;
                is_complete = compiled.orients_itself() && formula.given().is_empty();
                compiled
                    .solver_on(faces, decomposition)
                    .map(|solver| solver.map(|&face| Some(Element::Face(face))))
            }
        };
        let solver = solver.map_err(|error| formula.located(error))?;
        if is_complete {
            return Ok(solver);
        }
        Ok(solver.with_given(&formula.given().on(self, formula.problem())?)?)
    }

    /// The one in which this input meets a problem that suits it.
    pub(crate) fn vocabulary(&self, problem: &mso::Problem) -> Result<mso::Vocabulary> {
        Ok(match self.kind() {
            Kind::Graph => mso::Vocabulary::Graph,
            Kind::Link if kind_of(problem) != Some(Kind::Triangulation) => mso::Vocabulary::Link,
            _ => mso::Vocabulary::Triangulation(self.faces()?.dimension() as u8),
        })
    }

    /// The graph without colours, the dual graph without loops, a complex's vertices and edges, or the
    /// crossings of a link.
    /// Parallel arcs are merged.
    pub(crate) fn underlying(&self) -> treewidth::Graph {
        match &self.0 {
            Shape::Graph(NamedGraph { graph, .. }) => {
                treewidth::Graph::from_arcs(graph.node_count(), graph.arcs().iter().copied())
            }
            Shape::Triangulation(glued) => tri_mso::dual_graph(glued.skeleton()),
            Shape::Complex(complex) => tri_mso::underlying_graph(complex.into()),
            Shape::Link(diagram) => link_mso::crossing_graph(&diagram.link),
        }
    }
}

pub(crate) fn coloured(graph: &Graph) -> Result<ColouredGraph> {
    let arcs = graph.arcs().iter().enumerate();
    Ok(ColouredGraph::new(
        graph.node_count(),
        graph.colour_names().map(Into::into).collect(),
        arcs.map(|(arc, &(v, w))| (v, w, graph.colour(arc).map(|colour| colour as u32))),
    )?)
}

pub(crate) fn from_graph(element: coloured::Element) -> Element {
    match element {
        coloured::Element::Node(node) => Element::Node(node.index()),
        coloured::Element::Arc(arc) => Element::Arc(arc.index()),
    }
}
