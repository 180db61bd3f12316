//! Pictures of inputs and of answers.

use apps::{Approximation, MorseMatching};
use coloured::{ColouredGraph, SimpleGraph};
use courcelle_draw::{Arc, Diagram, Node, Plot, decomposition_svg};
use courcelle_input::Kind;
use itertools::Itertools;
use mso::Value;
use mso_engine::{Probabilities, Witness};
use rustc_hash::{FxHashMap, FxHashSet};
use treewidth::TreeDecomposition;
use tri_mso::{Face, HasseDiagram};
use triangulation::{Complex, Skeleton, Triangulation, VertexSequence};

use crate::link::{LinkDiagram, from_link};
use crate::shading::Shading;
use crate::subject::{Shape, from_graph};
use crate::{Element, Error, Result, Subject, View};

/// What a drawing picks out. The default is nothing.
#[derive(Clone, Debug, Default)]
pub struct Marks {
    highlighted: FxHashSet<Element>,
    /// Elements with the same description share a colour.
    descriptions: FxHashMap<Element, String>,
    pairs: FxHashSet<(Face, Face)>,
    /// What a highlighted node and a highlighted arc mean.
    legend: [String; 2],
    shading: Shading,
}

impl Marks {
    /// Highlights the value of a lone free set or element. Several variables, or labels, are told
    /// apart by colour.
    pub fn witness(witness: &Witness<Element>) -> Self {
        let mut marks = Marks::default();
        for (name, value) in witness.iter() {
            let members = match value {
                Value::Element(element) => std::slice::from_ref(element),
                Value::Set(members) => members,
                Value::Labelling(labels) => {
                    for &(element, label) in labels {
                        marks.describe(element, &format!("{name} = {label}"));
                    }
                    continue;
                }
                _ => continue,
            };
            if witness.values().len() == 1 {
                marks.highlighted.extend(members);
                marks.legend = [name.into(), name.into()];
            } else {
                members.iter().for_each(|&element| marks.describe(element, name));
            }
        }
        marks
    }

    /// As [`witness`](Self::witness), of a solution that is optimal if there is an objective.
    ///
    /// # Errors
    /// If there is none, or the solver fails.
    pub fn solution(solver: &mso_engine::Solver<Element>) -> Result<Self> {
        let marks = match solver.problem().objective() {
            Some(_) => solver.optimise()?.map(|best| Marks::witness(best.witness())),
            None => solver.decide()?.map(|witness| Marks::witness(&witness)),
        };
        marks.ok_or_else(|| {
            Error::input("nothing satisfies the formula, so there is nothing to mark")
        })
    }

    /// Shades each element by its probability in the variable `only`, which is a name or a label
    /// such as `c=2`. The default is the first variable that ranges over the element, and the label 1.
    ///
    /// # Errors
    /// If there is no such variable or label.
    pub fn marginals(probabilities: &Probabilities<Element>, only: Option<&str>) -> Result<Self> {
        Ok(Marks { shading: Shading::new(probabilities, only)?, ..Marks::default() })
    }

    /// Highlights the critical faces, and in a Hasse diagram the matched pairs.
    pub fn morse(matching: &MorseMatching) -> Self {
        Marks {
            highlighted: matching.critical().iter().copied().map(Element::Face).collect(),
            pairs: matching.pairs().iter().copied().collect(),
            legend: ["critical".into(), "matched".into()],
            ..Marks::default()
        }
    }

    fn describe(&mut self, element: Element, text: &str) {
        let description = self.descriptions.entry(element).or_default();
        description.extend([if description.is_empty() { "" } else { ", " }, text]);
    }
}

/// A diagram in the making, whose classes are known by name.
struct Sketch<'a> {
    diagram: Diagram,
    classes: FxHashMap<String, usize>,
    marks: &'a Marks,
    has_shades: bool,
}

/// More numbers than this would hide the arcs that they are written on.
const MAX_NUMBERED_ARCS: usize = 60;

impl Sketch<'_> {
    fn class(&mut self, name: &str) -> usize {
        *self.classes.entry(name.into()).or_insert_with(|| self.diagram.add_class(name))
    }

    /// Whether the element is highlighted, and its class.
    fn style(&mut self, element: Option<Element>) -> (bool, Option<usize>) {
        let (Some(element), marks) = (element, self.marks) else { return (false, None) };
        let class = marks.descriptions.get(&element).map(|name| self.class(name));
        (marks.highlighted.contains(&element), class)
    }

    fn shade(&mut self, element: Option<Element>) -> Option<f64> {
        self.marks.shading.shades.get(&element?).copied().inspect(|_| self.has_shades = true)
    }

    fn node(&mut self, label: String, element: Option<Element>) {
        let (is_marked, class) = self.style(element);
        let node = self.shade(element).into_iter().fold(Node::new(label), Node::shade);
        self.diagram.add_node(class.into_iter().fold(node.marked(is_marked), Node::class));
    }

    /// A colour is shown by the stroke, or in words when a mark has taken that.
    fn arc(&mut self, arc: Arc, element: Element, colour: Option<&str>) {
        let (is_marked, class) = self.style(Some(element));
        let arc = match (class, colour) {
            (Some(class), Some(colour)) => arc.class(class).label(colour),
            (Some(class), None) => arc.class(class),
            (None, Some(colour)) => arc.class(self.class(colour)),
            (None, None) => arc,
        };
        let arc = match self.shade(Some(element)) {
            Some(shade) if self.marks.shading.shades.len() <= MAX_NUMBERED_ARCS => {
                arc.shade(shade).label(format!("{shade:.2}"))
            }
            shade => shade.into_iter().fold(arc, Arc::shade),
        };
        self.diagram.add_arc(arc.marked(is_marked));
    }

    fn graph(&mut self, subject: &Subject, graph: &ColouredGraph) {
        // Strokes are dealt in this order, so that these usual names mostly get their own.
        for colour in ["blue", "red", "green", "purple"] {
            self.class(colour);
        }
        for node in (0..graph.node_count()).map(Element::Node) {
            self.node(subject.name(node), Some(node));
        }
        for (&(v, w, colour), arc) in graph.arcs().iter().zip(0..) {
            let colour = colour.map(|colour| &*graph.colours()[colour as usize]);
            self.arc(Arc::new(v as usize, w as usize), Element::Arc(arc), colour);
        }
    }

    fn dual(&mut self, triangulation: &Triangulation, skeleton: &Skeleton) {
        let top = triangulation.dimension();
        for simplex in 0..triangulation.size() {
            self.node(simplex.to_string(), Some(Element::Face(Face::new(top, simplex))));
        }
        for gluing in triangulation.gluings() {
            let facet = VertexSequence::new((0..=top).filter(|&vertex| vertex != gluing.facet))
                .and_then(|vertices| skeleton.face_at(gluing.simplex, vertices))
                .expect("a gluing is of a facet");
            let arc = Arc::new(gluing.simplex, gluing.neighbour);
            self.arc(arc, Element::Face(Face::new(top - 1, facet)), None);
        }
    }

    fn edges(&mut self, complex: &Complex) {
        for (vertex, label) in complex.labels().iter().enumerate() {
            self.node(label.clone(), Some(Element::Face(Face::new(0, vertex))));
        }
        for edge in 0..complex.face_counts().get(1).copied().unwrap_or(0) {
            let ends = complex.vertices(1, edge);
            self.arc(
                Arc::new(ends[0] as usize, ends[1] as usize),
                Element::Face(Face::new(1, edge)),
                None,
            );
        }
    }

    /// Unless the marks need the colours, each component has its own. A strand without crossings is a loop at a
    /// node that stands for nothing.
    fn link(&mut self, subject: &Subject, diagram: &LinkDiagram) {
        let (link, components) = (&diagram.link, diagram.component_numbers());
        for crossing in (0..link.crossings().len()).map(Element::Crossing) {
            self.node(subject.name(crossing), Some(crossing));
        }
        let has_colours =
            self.marks.descriptions.is_empty() && components.iter().any(|&own| own > 0);
        for (strand, component) in components.into_iter().enumerate() {
            let [from, to] = match link.ends(strand) {
                Some(ends) => ends.map(|end| end.crossing()),
                None => [self.diagram.add_node(Node::new("")); 2],
            };
            let (element, colour) =
                (Element::Strand(strand), has_colours.then(|| format!("component {component}")));
            self.arc(Arc::new(from, to).label(subject.name(element)), element, colour.as_deref());
        }
    }

    fn hasse(&mut self, subject: &Subject, hasse: &HasseDiagram) {
        let graph = hasse.graph();
        for node in 0..graph.node_count() as u32 {
            let face = hasse.face_of(node).map(Element::Face);
            self.node(face.map_or(EMPTY_FACE.into(), |face| subject.name(face)), face);
        }
        let classes = graph.colours().iter().map(|colour| self.class(colour)).collect_vec();
        // Faces can meet in several ways, and a pair is matched along just one of them.
        let mut pairs = self.marks.pairs.clone();
        for &(lower, upper, colour) in graph.arcs() {
            let pair = hasse.face_of(lower).zip(hasse.face_of(upper));
            let arc = Arc::new(lower as usize, upper as usize)
                .marked(pair.is_some_and(|pair| pairs.remove(&pair)));
            let class = colour.map(|colour| classes[colour as usize]);
            self.diagram.add_arc(class.into_iter().fold(arc, Arc::class));
        }
    }

    fn simple(&mut self, subject: &Subject) -> Result<()> {
        let source = subject.coloured()?;
        let hasse = (subject.kind() == Kind::Triangulation).then(|| subject.hasse()).transpose()?;
        let simple = SimpleGraph::new(&source)?;
        for node in simple.graph().node_indices() {
            let element = match (simple.element_of(node).map(from_graph), &hasse) {
                (Some(Element::Node(node)), Some(hasse)) => {
                    hasse.face_of(node as u32).map(Element::Face)
                }
                (element, None) if let Some(link) = subject.link() => match element {
                    Some(Element::Node(node)) => {
                        Some(from_link(link_mso::Element::numbered(link, node)))
                    }
                    _ => None,
                },
                (element, hasse) => element.filter(|_| hasse.is_none()),
            };
            if let Some(clique) = simple.clique_of(node) {
                let colour = source.colours().get(clique).map_or("no colour", |colour| colour);
                let class = self.class(colour);
                self.diagram.add_node(Node::new("").class(class));
            } else {
                self.node(
                    element.map(|element| subject.name(element)).unwrap_or_default(),
                    element,
                );
            }
        }
        for arc in simple.graph().raw_edges() {
            self.diagram.add_arc(Arc::new(arc.source().index(), arc.target().index()));
        }
        Ok(())
    }
}

const EMPTY_FACE: &str = "∅";

impl Subject {
    /// Draws a view as SVG, in time quadratic in its size. A dual graph shows the marks on
    /// simplices and facets.
    ///
    /// # Errors
    /// If this input has no such view, or it is too large to draw.
    pub fn to_svg(&self, view: View, title: &str, marks: &Marks) -> Result<String> {
        let diagram = self.diagram(view, title, marks)?;
        if let (View::Graph, Shape::Link(link)) = (view, &self.0) {
            return Ok(diagram.to_link_svg(&link.places())?);
        }
        if view != View::Hasse {
            return Ok(diagram.to_svg()?);
        }
        let (hasse, all) = (self.hasse()?, self.faces()?);
        let mut layers = vec![(String::new(), vec![hasse.graph().node_count() - 1])];
        for dimension in 0..=all.dimension() {
            let name = ["vertices", "edges", "triangles", "tetrahedra"]
                .get(dimension)
                .map_or_else(|| format!("{dimension}-faces"), |name| name.to_string());
            let faces = (0..all.count(dimension)).map(|index| Face::new(dimension, index));
            layers.push((
                name,
                faces.filter_map(|face| Some(hasse.node_of(face)? as usize)).collect(),
            ));
        }
        Ok(diagram.to_layered_svg(&layers)?)
    }

    /// Draws a decomposition of the graph or the dual graph as SVG, in time quadratic in its bags.
    ///
    /// # Errors
    /// If it is not one, or is too large to draw.
    pub fn decomposition_to_svg(
        &self,
        title: &str,
        decomposition: &TreeDecomposition,
    ) -> Result<String> {
        let labels = match &self.0 {
            Shape::Graph(named) => {
                (0..named.graph.node_count()).map(|node| named.graph.label(node)).collect_vec()
            }
            Shape::Link(diagram) => {
                (1..=diagram.link.crossings().len()).map(|own| own.to_string().into()).collect()
            }
            Shape::Complex(complex) => complex.labels().iter().map(Into::into).collect(),
            Shape::Triangulation(glued) => {
                (0..glued.triangulation.size()).map(|simplex| simplex.to_string().into()).collect()
            }
        };
        Ok(decomposition_svg(title, decomposition, &labels)?)
    }

    pub(crate) fn diagram(&self, view: View, title: &str, marks: &Marks) -> Result<Diagram> {
        let mut sketch = Sketch {
            diagram: Diagram::new(title),
            classes: FxHashMap::default(),
            marks,
            has_shades: false,
        };
        let [node, arc] = &marks.legend;
        sketch.diagram.name_marks(node, if view == View::Hasse { arc } else { node });
        for description in marks.descriptions.values().sorted().dedup() {
            sketch.class(description);
        }
        match (view, &self.0) {
            (View::Graph, Shape::Graph(_)) => sketch.graph(self, &self.coloured()?),
            (View::Graph, Shape::Triangulation(glued)) => {
                sketch.dual(&glued.triangulation, glued.skeleton());
            }
            (View::Graph, Shape::Complex(complex)) => sketch.edges(complex),
            (View::Graph, Shape::Link(diagram)) => sketch.link(self, diagram),
            (View::Hasse, _) => sketch.hasse(self, &self.hasse()?),
            (View::Simple, _) => sketch.simple(self)?,
        }
        let Shading { shades, subject } = &marks.shading;
        if !shades.is_empty() && !sketch.has_shades {
            return Err(Error::input(format!(
                "the dual graph shows simplices and facets, and {subject} is of other faces: draw the Hasse diagram"
            )));
        }
        sketch.diagram.name_shades(format!("probability of {subject}"));
        Ok(sketch.diagram)
    }
}

/// Plots named series of (r, invariant) as SVG, or with `growth` their growth rates where they have
/// them. `reference` is the height of a dashed line, such as a hyperbolic volume.
///
/// # Errors
/// If there are too many series, or a value is past the range of floats.
pub fn plot_turaev_viro(
    series: &[(String, Vec<(u32, Approximation)>)],
    growth: bool,
    reference: Option<f64>,
) -> Result<String> {
    let mut plot = if growth {
        Plot::new("Growth rate of the Turaev-Viro invariants", "r", "2π log(TV) / (r − 2)")
    } else {
        Plot::new("Turaev-Viro invariants", "r", "TV")
    };
    let mut heights = Vec::from_iter(reference);
    for (name, values) in series {
        let point = |&(r, value): &(u32, Approximation)| {
            Some((f64::from(r), if growth { value.growth_rate(r)? } else { value.to_f64() }))
        };
        let points = values.iter().filter_map(point).collect_vec();
        heights.extend(points.iter().map(|point| point.1));
        plot = plot.line(name, points);
    }
    if let Some(height) = reference {
        plot = plot.reference(height.to_string(), height);
    }
    let range = heights.into_iter().minmax().into_option();
    let is_steep = range.is_some_and(|(low, high)| low > 0.0 && high > 1e3 * low);
    Ok(if is_steep && !growth { plot.log_y() } else { plot }.to_svg()?)
}
