//! The graphs of the reduction chain, as files for other programs.

use std::fmt::Write;

use coloured::{ColouredGraph, SimpleGraph};
use courcelle_input::{Format, Graph, Options};
use itertools::Itertools;
use treewidth::TreeDecomposition;
use tri_mso::HasseDiagram;

use crate::error::quoted;
use crate::subject::{Shape, coloured};
use crate::width::renumbered;
use crate::{Error, Marks, Result, Subject};

/// A graph that goes with a [`Subject`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum View {
    /// A graph itself, the dual graph of a triangulation, the vertices and edges of a complex, or the crossings and
    /// strands of a link.
    Graph,
    /// The coloured Hasse diagram of a triangulation.
    Hasse,
    /// The simple graph that a graph, a Hasse diagram or a link is reduced to.
    Simple,
}

impl Subject {
    /// A PACE `.gr` file, with an arc's colour as a third word. A dual graph loses its loops and
    /// repeated arcs. Near-linear time.
    ///
    /// # Errors
    /// If this input has no such view, it is beyond a limit, or the format cannot hold a colour.
    pub fn to_pace(&self, view: View) -> Result<String> {
        let plain = |(v, w)| (v, w, None);
        Ok(match (view, &self.0) {
            (View::Graph, Shape::Triangulation(..) | Shape::Complex(_) | Shape::Link(_)) => {
                let dual = self.underlying();
                pace(dual.node_count(), dual.arcs().map(plain).collect(), &[])
            }
            (View::Graph, Shape::Graph(named)) => {
                let (graph, numbers) = (coloured(&named.graph)?, self.file_numbers());
                // Parallel arcs are all written one way round, since opposite ones read back as one.
                let mut first_ends = rustc_hash::FxHashMap::default();
                let arcs = graph.arcs().iter().map(|&(v, w, colour)| {
                    let first = *first_ends.entry((v.min(w), v.max(w), colour)).or_insert((v, w));
                    let (v, w) = if named.graph.is_directed() { (v, w) } else { first };
                    (numbers[v as usize], numbers[w as usize], colour)
                });
                let text = pace(graph.node_count(), arcs.collect(), graph.colours());
                check_reads_back(&text, Format::Pace, &named.graph, false)?;
                text
            }
            (View::Hasse, _) => {
                let hasse = self.hasse()?;
                pace(
                    hasse.graph().node_count(),
                    hasse.graph().arcs().into(),
                    hasse.graph().colours(),
                )
            }
            (View::Simple, _) => {
                let source = self.coloured()?;
                let simple = SimpleGraph::new(&source)?;
                let ends = simple.graph().raw_edges().iter();
                let arcs =
                    ends.map(|arc| (arc.source().index() as u32, arc.target().index() as u32));
                let colours = source
                    .colours()
                    .iter()
                    .map(|colour| one_word(&colour.replace(char::is_control, " ")))
                    .join(",");
                let heading =
                    if colours.is_empty() { colours } else { format!("c colours {colours}\n") };
                heading + &pace(simple.graph().node_count(), arcs.map(plain).collect(), &[])
            }
        })
    }

    /// A Graphviz file, with the names of the elements as labels. A graph's nodes also keep their
    /// names, and each arc has its colour in the attribute `colour`. Near-linear time.
    ///
    /// # Errors
    /// As for [`to_pace`](Self::to_pace).
    pub fn to_dot(&self, view: View, title: &str) -> Result<String> {
        let diagram = self.diagram(view, title, &Marks::default())?;
        let Some(graph) = self.graph().filter(|_| view == View::Graph) else {
            return Ok(diagram.to_readable_dot(false)?);
        };
        let text = diagram.to_readable_dot(true)?;
        check_reads_back(&text, Format::Dot, graph, true).map(|()| text)
    }

    /// A PACE `.td` file for the graph that [`to_pace`](Self::to_pace) writes. It is `base`, a
    /// decomposition of the graph or the dual graph, carried down by Lemmas 4.6 and 3.3.
    ///
    /// # Errors
    /// As for [`to_pace`](Self::to_pace), or if `base` is not such a decomposition.
    pub fn decomposition_to_pace(&self, view: View, base: &TreeDecomposition) -> Result<String> {
        base.validate(&self.underlying()).map_err(Error::input)?;
        Ok(match view {
            View::Graph => {
                let numbers = self.file_numbers();
                renumbered(base, &numbers).to_pace(numbers.len())
            }
            View::Hasse => {
                let hasse = self.hasse()?;
                hasse.decomposition(base)?.to_pace(hasse.graph().node_count())
            }
            View::Simple => {
                let upper = match &self.0 {
                    Shape::Graph(_) => base.clone(),
                    Shape::Link(diagram) => link_mso::incidence_decomposition(&diagram.link, base)?,
                    _ => self.hasse()?.decomposition(base)?,
                };
                let simple = SimpleGraph::new(&self.coloured()?)?;
                simple.decomposition(&upper)?.to_pace(simple.graph().node_count())
            }
        })
    }

    pub(crate) fn hasse(&self) -> Result<HasseDiagram<'_>> {
        Ok(HasseDiagram::of(self.faces()?)?)
    }

    /// The graph itself, the Hasse diagram, or a link's incidence graph.
    pub(crate) fn coloured(&self) -> Result<ColouredGraph> {
        match &self.0 {
            Shape::Graph(named) => coloured(&named.graph),
            Shape::Link(diagram) => Ok(link_mso::incidence_graph(&diagram.link)?),
            _ => Ok(self.hasse()?.graph().clone()),
        }
    }
}

fn pace(node_count: usize, arcs: Vec<(u32, u32, Option<u32>)>, colours: &[mso::Name]) -> String {
    let endings = colours.iter().map(|colour| format!(" {}", one_word(colour))).collect_vec();
    let mut text = format!("p tw {node_count} {}\n", arcs.len());
    for (v, w, colour) in arcs {
        let ending = colour.map_or("", |colour| &endings[colour as usize]);
        _ = writeln!(text, "{} {}{ending}", v + 1, w + 1);
    }
    text
}

fn is_plain(name: &str) -> bool {
    !name.is_empty()
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.-".contains(&byte))
}

/// In quotation marks if a reader could split it, or take it for a comment.
fn one_word(colour: &str) -> String {
    let is_safe = |c: char| c.is_alphanumeric() || "_.-+/:".contains(c);
    if colour.chars().all(is_safe) {
        colour.into()
    } else {
        format!("\"{}\"", colour.replace('"', "\"\""))
    }
}

/// Neither format can spell every name, such as one with a line break or an invisible character,
/// so a file with an unusual one is read again.
fn check_reads_back(text: &str, format: Format, graph: &Graph, has_labels: bool) -> Result<()> {
    let names = |graph: &Graph| {
        let colours = graph.colour_names().collect_vec();
        let colours =
            (0..graph.arcs().len()).filter_map(|arc| Some(colours[graph.colour(arc)?].into()));
        let labels =
            (0..graph.node_count()).filter(|_| has_labels).map(|node| graph.label(node).into());
        labels.chain(colours).collect::<Vec<String>>()
    };
    if graph.colour_names().all(is_plain)
        && !(has_labels && (0..graph.node_count()).any(|node| !is_plain(&graph.label(node))))
    {
        return Ok(());
    }
    let entry =
        Options::new().format(format).directed(true).read_stream("", text.as_bytes()).next();
    let again = entry.and_then(|entry| entry.content.ok()?.into_graph().ok());
    let (written, read) = (names(graph), again.as_ref().map(names).unwrap_or_default());
    if written == read {
        return Ok(());
    }
    let mut changed =
        written.iter().zip(0..).filter(|&(name, x)| !is_plain(name) && read.get(x) != Some(name));
    let name =
        changed.clone().find(|each| each.0.contains(char::is_control)).or_else(|| changed.next());
    let name = name.map_or("some name".into(), |each| quoted(&each.0.escape_debug().to_string()));
    Err(Error::input(format!(
        "the format `{format}` cannot hold {name} so that it reads back the same"
    )))
}
