//! What may be said of any input before it is read.

use std::io::Read;
use std::path::Path;

use crate::{Entries, Format, Kind, Reader};

/// How to read inputs. By default the format is recognised, and signatures are
/// 3-dimensional.
///
/// Reading takes time linear in the input, up to sorting a graph's arcs. It
/// never fails as a whole: an unreadable file is one [`Entry`](crate::Entry) with an error.
/// A [`Reader`] also takes what is particular to edge lists.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub(crate) format: Option<Format>,
    pub(crate) dimension: Option<usize>,
    pub(crate) expected: Option<Kind>,
    pub(crate) is_directed: bool,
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
        Reader::new(self).open(argument)
    }

    /// Reads a file.
    pub fn read_file(self, path: impl AsRef<Path>) -> Entries<'static> {
        Reader::new(self).read_file(path)
    }

    /// Reads bytes as the content of a file called `name`.
    pub fn read_stream<'a>(self, name: &str, stream: impl Read + Send + 'a) -> Entries<'a> {
        Reader::new(self).read_stream(name, stream)
    }

    /// Reads a signature or other input typed in place, never a file.
    pub fn read_str(self, text: &str) -> Entries<'static> {
        Reader::new(self).read_str(text)
    }
}
