//! What reading yields.

use std::fmt;

use link_diagram::Link;
use triangulation::{Complex, Triangulation};

use crate::{Error, Graph};

/// One graph, triangulation or link of an input, or the failure to read one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// The signature or graph6 string as written, or else the file's name. Where
    /// a file holds several entries, their place and label follow its name:
    /// `census.rga#2 (Weeks)`. A link has only its place there.
    pub input: String,
    /// From a name column, a packet label or the like.
    pub name: Option<String>,
    /// What was read. An error does not repeat `input`.
    pub content: Result<Content, Error>,
    /// The doubts, and then the graph's own warnings.
    warnings: Vec<String>,
    doubt_count: usize,
    columns: Vec<(String, String)>,
}

impl Entry {
    /// What the user should be told although the entry was read: another reading that is as
    /// plausible, with the flag that chooses, or weights and directions that are ignored.
    ///
    /// ```
    /// let text = "source,target,weight\na,b,3\n";
    /// let entry = courcelle_input::Options::new().read_str(text).next().unwrap();
    /// assert!(entry.content.is_ok() && entry.warnings()[0].contains("`weight` are ignored"));
    /// ```
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Those of the [warnings](Self::warnings) that hold whatever the formula. A caller that knows
    /// which attributes are used takes the others from [`Graph::warnings`].
    pub fn doubts(&self) -> &[String] {
        &self.warnings[..self.doubt_count]
    }

    pub(crate) fn new(
        input: String,
        name: Option<String>,
        content: Result<Content, Error>,
    ) -> Self {
        Entry { input, name, content, warnings: Vec::new(), doubt_count: 0, columns: Vec::new() }
    }

    /// The other cells of its row in a list of signatures or links, each with its heading. Without a header
    /// those are `column 3` and the like.
    pub fn columns(&self) -> &[(String, String)] {
        &self.columns
    }

    pub(crate) fn with_columns(self, columns: Vec<(String, String)>) -> Self {
        Entry { columns, ..self }
    }

    pub(crate) fn with_doubts(self, doubts: Vec<String>) -> Self {
        Entry { doubt_count: doubts.len(), warnings: doubts, ..self }
    }

    /// Settles whether a graph is directed, on which its warnings depend.
    pub(crate) fn finished(mut self, is_directed: bool) -> Self {
        if let Ok(Content::Graph(graph)) = self.content {
            let graph = if is_directed { graph.into_directed() } else { graph };
            self.warnings.extend(graph.warnings(&[]));
            self.content = Ok(Content::Graph(graph));
        }
        self
    }

    pub(crate) fn unnamed(input: &str, content: Result<Content, Error>) -> Self {
        Self::new(input.into(), None, content)
    }
}

/// A structure that formulas can be asked about.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "callers match on an unboxed graph")]
pub enum Content {
    /// A triangulation of any dimension.
    Triangulation(Triangulation),
    /// A graph.
    Graph(Graph),
    /// A facet list that gluings cannot express.
    Complex(Complex),
    /// A diagram of a knot or a link.
    Link(Link),
}

impl Content {
    /// The triangulation, which for a link is its [exterior](Link::exterior).
    ///
    /// # Errors
    /// If this is something else.
    pub fn into_triangulation(self) -> Result<Triangulation, Error> {
        match self {
            Content::Triangulation(triangulation) => Ok(triangulation),
            Content::Complex(complex) => Err(complex.lacks_gluings().into()),
            Content::Link(link) => Ok(link.exterior()?),
            Content::Graph(_) => Err(Error::new("this is a graph, but a triangulation is needed")),
        }
    }

    /// The graph.
    ///
    /// # Errors
    /// If this is something else.
    pub fn into_graph(self) -> Result<Graph, Error> {
        match self {
            Content::Graph(graph) => Ok(graph),
            Content::Link(_) => Err(Error::new("this is a link, but a graph is needed")),
            Content::Triangulation(_) | Content::Complex(_) => {
                Err(Error::new("this is a triangulation, but a graph is needed"))
            }
        }
    }
}

/// The kinds of [`Content`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A triangulation of any dimension, or a simplicial complex.
    Triangulation,
    /// A graph.
    Graph,
    /// A link diagram.
    Link,
}

/// The entries of one input, in order; there is always at least one.
///
/// Nothing is read before the first call to `next`. In a list, each call reads
/// only as far as the next entry, so a pipe can be answered line by line.
pub struct Entries<'a>(Box<dyn Iterator<Item = Entry> + Send + 'a>);

impl<'a> Entries<'a> {
    pub(crate) fn new(entries: impl IntoIterator<Item = Entry, IntoIter: Send + 'a>) -> Self {
        Entries(Box::new(entries.into_iter().fuse()))
    }

    pub(crate) fn failure(input: &str, error: Error) -> Self {
        Self::new([Entry::unnamed(input, Err(error))])
    }

    pub(crate) fn deferred(start: impl FnOnce() -> Self + Send + 'a) -> Self {
        Self::new(std::iter::once_with(start).flatten())
    }
}

impl Iterator for Entries<'_> {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        self.0.next()
    }
}

impl fmt::Debug for Entries<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entries").finish_non_exhaustive()
    }
}
