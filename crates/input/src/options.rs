//! The ways in: a command-line argument, a path, a stream or a string.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::error::Result;
use crate::recognise::{recognise, recognise_line};
use crate::text::Lines;
use crate::{Entries, Entry, Error, Format, Kind, document, graph, list, signature};

/// How to read inputs. By default the format is recognised, and signatures are
/// 3-dimensional.
///
/// Reading takes time linear in the input, up to sorting a graph's arcs. It
/// never fails as a whole: an unreadable file is one [`Entry`] with an error.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub(crate) format: Option<Format>,
    pub(crate) dimension: Option<usize>,
    pub(crate) expected: Option<Kind>,
    is_directed: bool,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format instead of recognising one.
    #[must_use]
    pub fn format(self, format: impl Into<Option<Format>>) -> Self {
        Options { format: format.into(), ..self }
    }

    /// The dimension of signatures. The other formats record their own, and so
    /// may a list, in a column headed `dim`.
    #[must_use]
    pub fn dimension(self, dimension: impl Into<Option<usize>>) -> Self {
        Options { dimension: dimension.into(), ..self }
    }

    /// Settles content that could be of either kind. Content that is plainly of
    /// the other kind is still returned as such.
    #[must_use]
    pub fn expecting(self, kind: impl Into<Option<Kind>>) -> Self {
        Options { expected: kind.into(), ..self }
    }

    /// Whether graphs are [directed](crate::Graph::into_directed), so that opposite arcs stay apart.
    #[must_use]
    pub fn directed(self, is_directed: bool) -> Self {
        Options { is_directed, ..self }
    }

    pub(crate) fn signature_dimension(self) -> usize {
        self.dimension.unwrap_or(3)
    }

    /// Reads a command-line argument: `-` for standard input, or a file if there
    /// is one of that name, or else a signature or other input typed in place.
    pub fn open(self, argument: impl AsRef<Path>) -> Entries<'static> {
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
    pub fn read_file(self, path: impl AsRef<Path>) -> Entries<'static> {
        let path = path.as_ref().to_owned();
        Entries::deferred(move || {
            let name = path.to_string_lossy();
            match File::open(&path) {
                Ok(file) => self.read_stream(&name, file),
                Err(error) => Entries::failure(&name, Error::from_io(error)),
            }
        })
    }

    /// Reads bytes as the content of a file called `name`.
    pub fn read_stream<'a>(self, name: &str, stream: impl Read + Send + 'a) -> Entries<'a> {
        let name = name.to_owned();
        Entries::deferred(move || match self.start(&name, stream) {
            Ok(entries) => Entries::new(entries.map(move |entry| entry.finished(self.is_directed))),
            Err(error) => Entries::failure(&name, error),
        })
    }

    /// Reads a signature or other input typed in place, never a file.
    pub fn read_str(self, text: &str) -> Entries<'static> {
        self.read_typed(text, "not a signature because ")
    }

    /// A single line is not taken for an edge list unless that format is asked
    /// for, as it is more likely a file name with a blank in it.
    fn read_typed(self, text: &str, complaint: &str) -> Entries<'static> {
        let line = text.trim();
        let is_content = match self.format {
            _ if line.contains('\n') => true,
            None if line.starts_with([':', '&']) && graph::read_graph6(line).is_ok() => true,
            None => recognise_line(line, self).is_some_and(|format| format != Format::EdgeList),
            Some(Format::Signature) => signature::is_evident(line, self.signature_dimension()),
            Some(Format::Dehydration | Format::Graph6 | Format::Sparse6 | Format::Digraph6) => {
                !line.contains(['.', '/'])
            }
            Some(_) => line.contains([' ', '[', '{', '<']) && !has_extension(line),
        };
        if is_content {
            return self.read_stream(text, io::Cursor::new(text.to_owned()));
        }
        let content = match self.format {
            None | Some(Format::Signature) if self.expected == Some(Kind::Graph) => {
                Err(Error::new("no such file, nor a graph6 string"))
            }
            None | Some(Format::Signature) => {
                signature::decode(line, self.signature_dimension(), self.format)
                    .map_err(|error| error.prefixed(complaint))
            }
            Some(_) => Err(Error::new("no such file")),
        };
        Entries::new([Entry::unnamed(text, content)])
    }

    fn start<'a>(self, name: &str, stream: impl Read + Send + 'a) -> Result<Entries<'a>> {
        let mut lines = Lines::new(stream)?;
        let format = match self.format {
            Some(format) => format,
            None => recognise(&mut lines, self)?,
        };
        let (is_recognised, mut warnings) = (self.format.is_none(), Vec::new());
        let graph = match format {
            Format::Signature | Format::Dehydration => {
                return list::signatures(name, lines, self);
            }
            Format::Graph6 | Format::Sparse6 | Format::Digraph6 => {
                return Ok(list::graph6(name, lines));
            }
            Format::Pace | Format::Dimacs => {
                graph::read_numbered(&mut lines, is_recognised, &mut warnings)
            }
            Format::EdgeList | Format::Counted => {
                graph::read_edge_list(&mut lines, self.format, &mut warnings)
            }
            Format::Stp => graph::read_stp(&mut lines, &mut warnings),
            Format::Metis => graph::read_metis(&mut lines, is_recognised, &mut warnings),
            Format::MatrixMarket => {
                graph::read_matrix_market(&mut lines, is_recognised, &mut warnings)
            }
            _ => return document::entries(name, &lines.into_text()?, format, is_recognised),
        };
        Ok(Entries::new([
            Entry::unnamed(name, graph.map(crate::Content::Graph)).with_doubts(warnings)
        ]))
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
