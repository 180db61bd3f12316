//! The ways in: a command-line argument, a path, a stream or a string.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use crate::error::{Result, bail};
use crate::graph::NodeTable;
use crate::limits::MAX_TABLE_BYTES;
use crate::recognise::{recognise, recognise_line};
use crate::text::Lines;
use crate::{
    Content, Entries, Entry, Error, Format, Kind, Options, document, graph, link, list, signature,
};

/// [`Options`], with the columns of an edge list and a table of its nodes.
///
/// ```
/// use courcelle_input::{Options, Reader, Scope};
///
/// let reader = Reader::new(Options::new()).ends("caller", "callee");
/// let reader = reader.nodes_text("people.csv", "name,age\nAda,36\nBo,7\n");
/// let entry = reader.read_str("day,caller,callee\nMonday,Ada,Bo\n").next().unwrap();
/// let graph = entry.content?.into_graph()?;
/// assert_eq!(graph.arc_name(0), "Ada-Bo");
/// assert_eq!(graph.attribute(Scope::Node, "age")?.unwrap().get(1), Some("7"));
/// # Ok::<(), courcelle_input::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    options: Options,
    ends: Option<[String; 2]>,
    nodes: Option<Arc<Result<NodeTable>>>,
}

impl Reader {
    /// Reads as the options alone would.
    pub fn new(options: Options) -> Self {
        Reader { options, ends: None, nodes: None }
    }

    /// Reads each input as an edge list whose arcs go between these columns. Each is a heading, or
    /// else a number from 1.
    #[must_use]
    pub fn ends(self, first: &str, second: &str) -> Self {
        Reader { ends: Some([first.into(), second.into()]), ..self }
    }

    /// Gives each graph the attributes in a file with a header, and a row for each node. A node
    /// that the graph lacks is added to it. The file is read now, and a fault in it is the error
    /// of every entry.
    #[must_use]
    pub fn nodes(self, path: impl AsRef<Path>) -> Self {
        let name = path.as_ref().to_string_lossy();
        match crate::read_text(&path) {
            Ok(text) => self.nodes_text(&name, text),
            Err(error) => Reader { nodes: Some(Arc::new(Err(error))), ..self },
        }
    }

    /// As [`Self::nodes`], for the text of a file called `name`.
    #[must_use]
    pub fn nodes_text(self, name: &str, text: impl Into<String>) -> Self {
        Reader { nodes: Some(Arc::new(NodeTable::new(name, text.into()))), ..self }
    }

    /// Reads a command-line argument: `-` for standard input, or a file if there
    /// is one of that name, or else a signature or other input typed in place.
    pub fn open(&self, argument: impl AsRef<Path>) -> Entries<'static> {
        let path = argument.as_ref();
        match path.to_str() {
            Some("-") => self.read_stream("-", io::stdin()),
            Some(text) if !may_exist(path) => {
                self.read_typed(text, "no such file, nor a signature because ")
            }
            _ => self.read_file(path),
        }
    }

    /// Reads a file.
    pub fn read_file(&self, path: impl AsRef<Path>) -> Entries<'static> {
        let (reader, path) = (self.clone(), path.as_ref().to_owned());
        Entries::deferred(move || {
            let name = path.to_string_lossy();
            match File::open(&path) {
                Ok(file) => reader.read_stream(&name, file),
                Err(error) => Entries::failure(&name, Error::from_io(error)),
            }
        })
    }

    /// Reads bytes as the content of a file called `name`.
    pub fn read_stream<'a>(&self, name: &str, stream: impl Read + Send + 'a) -> Entries<'a> {
        let (reader, name) = (self.clone(), name.to_owned());
        Entries::deferred(move || match reader.start(&name, stream) {
            Ok(entries) => Entries::new(entries.map(move |entry| reader.finished(entry))),
            Err(error) => Entries::failure(&name, error),
        })
    }

    /// Reads a signature or other input typed in place, never a file.
    pub fn read_str(&self, text: &str) -> Entries<'static> {
        self.read_typed(text, "not a signature because ")
    }

    /// A single line is not taken for an edge list unless that format is asked
    /// for, as it is more likely a file name with a blank in it.
    fn read_typed(&self, text: &str, complaint: &str) -> Entries<'static> {
        let line = text.trim();
        let is_content = match self.options.format {
            _ if line.contains('\n') => true,
            None if link::is_shown_by(line, self.options) && !is_file_name(line) => true,
            Some(format) if link::code_of(format).is_some() => !is_file_name(line),
            None if line.starts_with([':', '&']) && graph::read_graph6(line).is_ok() => true,
            None => {
                recognise_line(line, self.options).is_some_and(|format| format != Format::EdgeList)
            }
            Some(Format::Signature) => {
                signature::is_evident(line, self.options.signature_dimension())
            }
            Some(Format::Dehydration | Format::Graph6 | Format::Sparse6 | Format::Digraph6) => {
                !line.contains(['.', '/'])
            }
            Some(_) => line.contains([' ', '[', '{', '<']) && !has_extension(line),
        };
        if is_content {
            return self.read_stream(text, io::Cursor::new(text.to_owned()));
        }
        let content = match self.options.format {
            None if self.options.expected == Some(Kind::Link) => Err(crate::snappy::no_link(line)),
            None | Some(Format::Signature) if self.options.expected == Some(Kind::Graph) => {
                Err(Error::new("no such file, nor a graph6 string"))
            }
            None | Some(Format::Signature) => {
                signature::decode(line, self.options.signature_dimension(), self.options.format)
                    .map_err(|error| error.prefixed(complaint))
            }
            Some(_) => Err(Error::new("no such file")),
        };
        Entries::new([Entry::unnamed(text, content)])
    }

    fn finished(&self, mut entry: Entry) -> Entry {
        if let Some(nodes) = self.nodes.as_deref() {
            let mut doubts = entry.doubts().to_vec();
            entry.content = entry.content.and_then(|content| {
                let nodes = nodes.as_ref().map_err(Error::clone)?;
                nodes.add_to(content.into_graph()?, &mut doubts).map(Content::Graph)
            });
            entry = entry.with_doubts(doubts);
        }
        entry.finished(self.options.is_directed)
    }

    fn start<'a>(&self, name: &str, stream: impl Read + Send + 'a) -> Result<Entries<'a>> {
        let mut lines = Lines::new(stream)?;
        let format = match self.options.format {
            None | Some(Format::EdgeList) if self.ends.is_some() => Format::EdgeList,
            Some(format) if self.ends.is_some() => {
                bail!("the ends can be named for the format `edges`, not for `{format}`")
            }
            Some(format) => format,
            None if link::recognise(&mut lines, self.options)? => {
                return link::entries(name, lines, None);
            }
            None if self.options.expected == Some(Kind::Link) => {
                recognise(&mut lines, self.options.expecting(None))?
            }
            None => recognise(&mut lines, self.options)?,
        };
        let (is_recognised, mut warnings) = (self.options.format.is_none(), Vec::new());
        let graph = match format {
            _ if let Some(code) = link::code_of(format) => {
                return link::entries(name, lines, Some(code));
            }
            Format::Signature | Format::Dehydration => {
                return list::signatures(name, lines, self.options);
            }
            Format::Graph6 | Format::Sparse6 | Format::Digraph6 => {
                return Ok(list::graph6(name, lines));
            }
            Format::Pace | Format::Dimacs => {
                graph::read_numbered(&mut lines, is_recognised, &mut warnings)
            }
            Format::EdgeList | Format::Counted => {
                let text = lines.into_text_within(MAX_TABLE_BYTES)?;
                graph::read_edge_list(text, self.options.format, self.ends.as_ref(), &mut warnings)
            }
            Format::Tsplib => graph::read_tsplib(&mut lines, &mut warnings),
            Format::Stp => graph::read_stp(&mut lines, &mut warnings),
            Format::Metis => graph::read_metis(&mut lines, is_recognised, &mut warnings),
            Format::MatrixMarket => {
                graph::read_matrix_market(&mut lines, is_recognised, &mut warnings)
            }
            _ => return document::entries(name, &lines.into_text()?, format, is_recognised),
        };
        Ok(Entries::new([Entry::unnamed(name, graph.map(Content::Graph)).with_doubts(warnings)]))
    }
}

/// A long signature is too long for a file name, which is an error of its own.
fn may_exist(path: &Path) -> bool {
    path.symlink_metadata()
        .map_or_else(|error| error.kind() == io::ErrorKind::PermissionDenied, |_| true)
}

fn has_extension(text: &str) -> bool {
    text.rsplit_once('.').is_some_and(|(_, end)| end.chars().all(char::is_alphanumeric))
}

/// A DT code may end in a point and digits.
fn is_file_name(text: &str) -> bool {
    has_extension(text) && !text.ends_with(['0', '1'])
}
