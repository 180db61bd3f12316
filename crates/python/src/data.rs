//! Graphs and triangulations as plain data, which can be pickled and sent to workers.

use std::path::PathBuf;

use courcelle::{Error, Subject};
use courcelle_input::{Content, Entry, Graph, Kind, Options};
use pyo3::prelude::*;
use triangulation::{Gluing, Perm, Triangulation};

use crate::run::{Result, raised};
use crate::stream::Stream;

/// Each gluing is a simplex, its facet, the neighbour and the images of the vertices.
#[derive(FromPyObject, IntoPyObject)]
pub(crate) struct Gluings {
    dimension: usize,
    size: usize,
    gluings: Vec<(usize, usize, usize, Vec<usize>)>,
}

pub(crate) type Arc = (usize, usize, Option<String>);

#[derive(FromPyObject, IntoPyObject)]
pub(crate) struct Arcs {
    labels: Vec<String>,
    arcs: Vec<Arc>,
}

#[derive(FromPyObject, IntoPyObject)]
pub(crate) enum Data {
    Triangulation(Gluings),
    Graph(Arcs),
}

impl Gluings {
    pub(crate) fn build(&self) -> Result<Triangulation> {
        let gluing = |&(simplex, facet, neighbour, ref images): &(_, _, _, Vec<usize>)| {
            let perm = Perm::new(images.iter().copied())
                .ok_or_else(|| Error::input(format!("{images:?} is not a permutation")))?;
            Ok(Gluing { simplex, facet, neighbour, perm })
        };
        let gluings = self.gluings.iter().map(gluing).collect::<Result<Vec<_>>>()?;
        Ok(Triangulation::from_gluings(self.dimension, self.size, gluings)?)
    }
}

impl Data {
    pub(crate) fn build(&self) -> Result<Subject> {
        Subject::new(match self {
            Data::Triangulation(gluings) => Content::Triangulation(gluings.build()?),
            Data::Graph(Arcs { labels, arcs }) => {
                let arcs = arcs.iter().map(|(v, w, colour)| (*v, *w, colour.as_deref()));
                Content::Graph(Graph::new(labels, arcs)?)
            }
        })
    }

    fn new(content: Content) -> Result<Self> {
        if let Content::Graph(graph) = &content {
            return Ok(Data::Graph(Arcs {
                labels: (0..graph.node_count()).map(|node| graph.label(node).into()).collect(),
                arcs: (0..graph.arcs().len()).map(|index| arc(graph, index)).collect(),
            }));
        }
        let triangulation = content.into_triangulation()?;
        let plain = |Gluing { simplex, facet, neighbour, perm }| {
            (simplex, facet, neighbour, perm.images().iter().collect())
        };
        Ok(Data::Triangulation(Gluings {
            dimension: triangulation.dimension(),
            size: triangulation.size(),
            gluings: triangulation.gluings().map(plain).collect(),
        }))
    }
}

pub(crate) fn arc(graph: &Graph, index: usize) -> Arc {
    let (v, w) = graph.arcs()[index];
    let colour = graph.colour(index).and_then(|colour| graph.colour_names().nth(colour));
    (v as usize, w as usize, colour.map(Into::into))
}

/// Yields the input, the name, either the data or an error's message and whether it is a limit, and
/// the warnings. `origin` is `file`, `text`, or `either` for a file if there is one.
#[pyfunction]
pub(crate) fn read(
    source: PathBuf,
    origin: &str,
    dimension: Option<usize>,
    format: Option<&str>,
    is_graph: Option<bool>,
) -> PyResult<Stream> {
    let format = format
        .map(str::parse)
        .transpose()
        .map_err(|error: courcelle_input::Error| raised(error.into()))?;
    let kind = is_graph.map(|is_graph| if is_graph { Kind::Graph } else { Kind::Triangulation });
    let options = Options::new().dimension(dimension).format(format).expecting(kind);
    let entries = match origin {
        "file" => options.read_file(source),
        "text" => options.read_stream(
            "text",
            std::io::Cursor::new(source.into_os_string().into_encoded_bytes()),
        ),
        _ => options.open(source),
    };
    Ok(Stream::new(entries.map(|entry| {
        let warnings = entry.warnings().to_vec();
        let Entry { input, name, content, .. } = entry;
        match content.map_err(Error::from).and_then(Data::new) {
            Ok(data) => (input, name, Some(data), None, warnings),
            Err(error) => {
                (input, name, None, Some((error.to_string(), error.is_resource_limit())), warnings)
            }
        }
    })))
}
