//! Graphs, triangulations and links as plain data, which can be pickled and sent to workers.

use std::path::PathBuf;

use courcelle_library::courcelle_input::{
    self, Content, Entry, Graph, GraphBuilder, Kind, Options, Reader, Scope,
};
use courcelle_library::treewidth::TreeDecomposition;
use courcelle_library::triangulation::{Gluing, Perm, Triangulation, formats};
use courcelle_library::{Error, Subject, Usage};
use pyo3::prelude::*;

use crate::run::{Result, raised};
use crate::stream::Stream;

/// Each gluing is a simplex, its facet, the neighbour and the images of the vertices. They are end to
/// end in four bytes a number, the lowest first, since a list of tuples takes longer to convert than
/// many a question does to answer.
#[derive(FromPyObject, IntoPyObject)]
pub(crate) struct Gluings {
    dimension: usize,
    size: usize,
    gluings: Vec<u8>,
    /// The signature that it was read from, if its suffix has angles or an orientation.
    written: Option<String>,
}

/// A facet list that gluings cannot express, and why.
#[derive(FromPyObject, IntoPyObject)]
pub(crate) struct Facets {
    facets: Vec<Vec<String>>,
    vertices: Vec<String>,
    obstacle: String,
}

/// A link as its PD code.
#[derive(FromPyObject, IntoPyObject)]
pub(crate) struct Code {
    code: String,
    crossings: usize,
}

/// Whose attribute it is, its name, and its values, which are left out where nothing uses them.
type Column = (String, String, Vec<Option<String>>);

/// Whether a question speaks of direction, and the attributes that it names.
type Wanted = (bool, Vec<String>);

/// The bags of a tree decomposition, and the arcs between them.
pub(crate) type Bags = (Vec<Vec<u32>>, Vec<(u32, u32)>);

/// A tree decomposition from the caller.
#[derive(FromPyObject)]
pub(crate) enum Decomposition {
    Bags(Bags),
    File(PathBuf),
}

impl Decomposition {
    pub(crate) fn of(&self, subject: &Subject) -> Result<TreeDecomposition> {
        match self {
            Decomposition::File(path) => subject
                .read_decomposition(&courcelle_input::read_text(path)?, &path.to_string_lossy()),
            Decomposition::Bags(bags) => {
                let decomposition = tree(bags);
                subject.check_decomposition(&decomposition).map(|()| decomposition)
            }
        }
    }
}

fn tree((bags, arcs): &Bags) -> TreeDecomposition {
    TreeDecomposition::new(bags.iter().cloned(), arcs.iter().copied())
}

pub(crate) const KINDS: [(Kind, &str); 3] =
    [(Kind::Graph, "graph"), (Kind::Triangulation, "triangulation"), (Kind::Link, "link")];

const SCOPES: [(Scope, &str); 3] =
    [(Scope::Graph, "graph"), (Scope::Node, "node"), (Scope::Arc, "arc")];

#[derive(FromPyObject, IntoPyObject)]
pub(crate) struct Arcs {
    labels: Vec<String>,
    arcs: Vec<(usize, usize, Option<String>)>,
    columns: Vec<Column>,
    /// One that came with a file.
    decomposition: Option<Bags>,
    /// Whether opposite arcs are one, to a formula that does not speak of direction.
    pairs_up: bool,
    /// The warnings that a file has yet to give, to a formula without direction and to one with it.
    remarks: (Vec<String>, Vec<String>),
    /// Whether attributes that go unused have yet to be warned of.
    may_have_weights: bool,
}

#[derive(FromPyObject, IntoPyObject)]
pub(crate) enum Data {
    Triangulation(Gluings),
    Complex(Facets),
    Graph(Arcs),
    Link(Code),
}

impl Gluings {
    pub(crate) fn build(&self) -> Result<Triangulation> {
        let gluing = |numbers: &[[u8; 4]]| {
            let number = |at: usize| u32::from_le_bytes(numbers[at]) as usize;
            let perm = Perm::new((3..numbers.len()).map(number))
                .ok_or_else(|| Error::input("a gluing is not by a permutation"))?;
            Ok(Gluing { simplex: number(0), facet: number(1), neighbour: number(2), perm })
        };
        let gluings = self.gluings.as_chunks().0.chunks_exact(self.dimension.saturating_add(4));
        let gluings = gluings.map(gluing).collect::<Result<Vec<_>>>()?;
        Ok(Triangulation::from_gluings(self.dimension, self.size, gluings)?)
    }
}

impl Arcs {
    fn build(&self) -> Result<Graph> {
        let mut builder = GraphBuilder::new(&self.labels)?;
        let add = if self.pairs_up { GraphBuilder::arc } else { GraphBuilder::undirected_arc };
        for (v, w, colour) in &self.arcs {
            add(&mut builder, *v, *w, colour.as_deref())?;
        }
        for (scope, word) in SCOPES {
            for (_, name, values) in self.columns.iter().filter(|column| column.0 == word) {
                for (index, value) in values.iter().enumerate() {
                    builder.set(scope, index, name, value.as_deref().unwrap_or_default())?;
                }
            }
        }
        Ok(builder.build())
    }

    /// The graph as a question with this usage sees it, or without one, as it was listed.
    fn new(graph: Graph, usage: Option<&Wanted>) -> Result<Self> {
        let merged_count = graph.arcs().len();
        let (mut graph, mut unsaid, mut may_have_weights) = (graph, Default::default(), false);
        if usage.is_none() {
            let undirected = remarks(&graph);
            may_have_weights = graph.warnings(&[]) != undirected;
            graph = graph.into_directed();
            unsaid = (undirected, remarks(&graph));
        }
        let colours: Vec<_> = graph.colour_names().collect();
        let arc = |(index, &(v, w)): (usize, &(u32, u32))| {
            (v as usize, w as usize, graph.colour(index).map(|colour| colours[colour].into()))
        };
        let mut columns = Vec::new();
        for ((scope, word), count) in
            SCOPES.into_iter().zip([1, graph.node_count(), graph.arcs().len()])
        {
            for name in graph.attribute_names(scope) {
                let values = match usage {
                    None => graph.attribute(scope, name).ok().flatten(),
                    Some((_, names))
                        if names.iter().any(|used| used.to_lowercase() == name.to_lowercase()) =>
                    {
                        graph.attribute(scope, name)?
                    }
                    Some(_) => None,
                };
                let count = if values.is_some() { count } else { count.min(1) };
                let texts = (0..count).map(|index| Some(values?.get(index)?.into()));
                columns.push((word.into(), name.into(), texts.collect()));
            }
        }
        let plain = Arcs {
            labels: (0..graph.node_count()).map(|node| graph.label(node).into()).collect(),
            arcs: graph.arcs().iter().enumerate().map(arc).collect(),
            columns,
            decomposition: graph
                .decomposition()
                .map(|given| (given.bags().map(Vec::from).collect(), given.tree_arcs().into())),
            pairs_up: merged_count < graph.arcs().len(),
            remarks: unsaid,
            may_have_weights,
        };
        if plain.pairs_up && plain.build()?.arcs().len() != merged_count {
            return Err(Error::input(
                "a sweep cannot take a graph with both directed and undirected arcs",
            ));
        }
        Ok(plain)
    }
}

impl Data {
    pub(crate) fn build(&self, is_directed: bool) -> Result<Subject> {
        let subject = Subject::new(match self {
            Data::Triangulation(gluings) => Content::Triangulation(gluings.build()?),
            Data::Complex(Facets { facets, .. }) => listed(facets)?,
            Data::Link(Code { code, .. }) => Content::Link(code.parse()?),
            Data::Graph(arcs) if is_directed => Content::Graph(arcs.build()?.into_directed()),
            Data::Graph(arcs) => Content::Graph(arcs.build()?),
        })?;
        Ok(match self {
            Data::Triangulation(Gluings { written: Some(text), .. }) => subject.written_as(text),
            _ => subject,
        })
    }

    pub(crate) fn decomposition(&self) -> Option<TreeDecomposition> {
        let Data::Graph(arcs) = self else { return None };
        arcs.decomposition.as_ref().map(tree)
    }

    /// What has yet to be said of the graph that was [built](Self::build) from this, to a question
    /// that uses these attributes.
    pub(crate) fn warnings(&self, subject: &Subject, used: &[&str]) -> Vec<String> {
        let (Data::Graph(arcs), Some(graph)) = (self, subject.graph()) else { return Vec::new() };
        let (undirected, directed) = &arcs.remarks;
        let mut warnings = if graph.is_directed() { directed } else { undirected }.clone();
        if arcs.may_have_weights {
            let others = remarks(graph);
            warnings.extend(graph.warnings(used).into_iter().filter(|each| !others.contains(each)));
        }
        warnings
    }

    fn new(content: Content, written: &str, usage: Option<&Wanted>) -> Result<Self> {
        if let Content::Complex(complex) = content {
            let labels = |(dimension, face)| {
                let vertices = complex.vertices(dimension, face).iter();
                vertices.map(|&vertex| complex.labels()[vertex as usize].clone()).collect()
            };
            let facets = complex.maximal_faces().into_iter().map(labels).collect();
            return Ok(Data::Complex(Facets {
                facets,
                vertices: complex.labels().into(),
                obstacle: complex.lacks_gluings().to_string(),
            }));
        }
        if let Content::Graph(graph) = content {
            return Arcs::new(graph, usage).map(Data::Graph);
        }
        if let Content::Link(link) = content {
            return Ok(Data::Link(Code {
                code: link.to_string(),
                crossings: link.crossings().len(),
            }));
        }
        let triangulation = content.into_triangulation()?;
        let (dimension, size) = (triangulation.dimension(), triangulation.size());
        let mut gluings = Vec::with_capacity(2 * size * (dimension + 1) * (dimension + 4));
        for Gluing { simplex, facet, neighbour, perm } in triangulation.gluings() {
            let numbers = [simplex, facet, neighbour].into_iter().chain(perm.images().iter());
            numbers.for_each(|number| gluings.extend((number as u32).to_le_bytes()));
        }
        Ok(Data::Triangulation(Gluings {
            dimension,
            size,
            gluings,
            written: (formats::read_census_angles(written, &triangulation).is_some()
                || formats::is_mirrored_by_decoration(written, &triangulation))
            .then(|| written.into()),
        }))
    }
}

/// The warnings about a graph that are not about unused attributes.
fn remarks(graph: &Graph) -> Vec<String> {
    graph.warnings(&Vec::from_iter(SCOPES.iter().flat_map(|scope| graph.attribute_names(scope.0))))
}

fn listed(facets: &[Vec<String>]) -> Result<Content> {
    let item = formats::read_facets(facets);
    Ok(match item.complex {
        Some(complex) => Content::Complex(complex),
        None => Content::Triangulation(item.triangulation?),
    })
}

#[pyfunction]
pub(crate) fn read_facets(py: Python<'_>, facets: Vec<Vec<String>>) -> PyResult<Data> {
    py.detach(|| Data::new(listed(&facets)?, "", None)).map_err(raised)
}

/// A triangulation, which for a link is its exterior.
#[pyfunction]
pub(crate) fn exterior(py: Python<'_>, data: Data) -> PyResult<Data> {
    let find = || {
        Data::new(Content::Triangulation(data.build(false)?.triangulation()?.0.clone()), "", None)
    };
    py.detach(find).map_err(raised)
}

#[pyfunction]
pub(crate) fn is_snappy_name(text: &str) -> bool {
    courcelle_input::is_snappy_name(text)
}

/// Yields the input, the name, either the data or an error's message and whether it is a limit, and
/// the warnings. `origin` is `file`, `text`, or `either` for a file if there is one.
#[pyfunction]
pub(crate) fn read(
    source: PathBuf,
    origin: &str,
    dimension: Option<usize>,
    format: Option<&str>,
    tables: (Option<(String, String)>, Option<PathBuf>),
    kind: Option<&str>,
    usage: Option<Wanted>,
) -> PyResult<Stream> {
    let format = format
        .map(str::parse)
        .transpose()
        .map_err(|error: courcelle_input::Error| raised(error.into()))?;
    let kind = KINDS.iter().find(|own| Some(own.1) == kind).map(|own| own.0);
    let options = Options::new().dimension(dimension).format(format).expecting(kind);
    let options = options.directed(usage.as_ref().is_some_and(|usage| usage.0));
    let (mut reader, (ends, nodes)) = (Reader::new(options), tables);
    if let Some((first, second)) = ends {
        reader = reader.ends(&first, &second);
    }
    if let Some(path) = nodes {
        reader = reader.nodes(path);
    }
    let entries = match origin {
        "file" => reader.read_file(source),
        "text" => reader.read_stream(
            "text",
            std::io::Cursor::new(source.into_os_string().into_encoded_bytes()),
        ),
        _ => reader.open(source),
    };
    Ok(Stream::new(entries.map(move |entry| {
        // Without a question, the rest is said when one is asked.
        let warnings = match &usage {
            Some((is_directed, names)) => {
                Usage::new(*is_directed, names.iter().map(String::as_str)).warnings(&entry)
            }
            None => entry.doubts().into(),
        };
        let Entry { input, name, content, .. } = entry;
        match content
            .map_err(Error::from)
            .and_then(|content| Data::new(content, &input, usage.as_ref()))
        {
            Ok(data) => (input, name, Some(data), None, warnings),
            Err(error) => {
                (input, name, None, Some((error.to_string(), error.is_resource_limit())), warnings)
            }
        }
    })))
}
