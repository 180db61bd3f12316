//! The crate's one error type.

use std::fmt::Display;
use std::io;

/// Why an input could not be read. The message names the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    beyond_limit: bool,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Error { message: message.into(), beyond_limit: false }
    }

    /// Says that `what` is beyond a limit of so many `units`.
    pub(crate) fn limit(what: impl Display, limit: impl Display, units: &str) -> Self {
        Error {
            message: format!("{what} is beyond the limit of {limit} {units}"),
            beyond_limit: true,
        }
    }

    pub(crate) fn prefixed(mut self, prefix: impl Display) -> Self {
        self.message = format!("{prefix}{}", self.message);
        self
    }

    pub(crate) fn at_line(self, line: usize) -> Self {
        self.prefixed(format_args!("line {line}: "))
    }

    pub(crate) fn from_io(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| match error.kind() {
            io::ErrorKind::NotFound => Error::new("no such file"),
            io::ErrorKind::IsADirectory => Error::new("this is a directory, not a file"),
            _ => Error::new(format!("cannot read it: {error}")),
        })
    }

    /// Whether the cause is one of the stated [limits](crate::limits), rather
    /// than a fault in the input.
    pub fn is_beyond_limit(&self) -> bool {
        self.beyond_limit
    }
}

impl From<triangulation::Error> for Error {
    fn from(error: triangulation::Error) -> Self {
        Error { message: error.to_string(), beyond_limit: error.is_beyond_limit() }
    }
}

impl From<link_diagram::Error> for Error {
    fn from(error: link_diagram::Error) -> Self {
        Error { message: error.to_string(), beyond_limit: error.is_beyond_limit() }
    }
}

/// Returns an [`Error`] with a formatted message.
macro_rules! bail {
    ($($message:tt)*) => { return Err($crate::Error::new(format!($($message)*))) };
}
pub(crate) use bail;

/// Quotes a piece of the input, shortened and with control characters masked.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String =
        text.chars().take(40).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(40).is_some() { "..." } else { "" })
}
