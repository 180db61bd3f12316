//! One error type for all the layers.

use std::fmt::Display;

use courcelle_draw::DrawError;

/// Why there is no answer. The message names the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    is_resource_limit: bool,
}

impl Error {
    /// A fault in the input.
    pub fn input(message: impl Display) -> Self {
        Self::new(message, false)
    }

    /// A sound question that is beyond a limit on size, time or memory.
    pub fn limit(message: impl Display) -> Self {
        Self::new(message, true)
    }

    /// Whether the cause is a limit or a cancellation, rather than a fault in the input.
    pub fn is_resource_limit(&self) -> bool {
        self.is_resource_limit
    }

    fn new(message: impl Display, is_resource_limit: bool) -> Self {
        Error { message: message.to_string(), is_resource_limit }
    }

    pub(crate) fn about(self, place: impl Display) -> Self {
        Error { message: format!("{place}: {}", self.message), ..self }
    }

    pub(crate) fn at_line(self, file: &str, line: usize) -> Self {
        Error { message: format!("{file}: line {line}: {}", self.message), ..self }
    }
}

impl From<mso_engine::Error> for Error {
    fn from(error: mso_engine::Error) -> Self {
        Self::new(&error, error.is_resource_limit())
    }
}

impl From<courcelle_input::Error> for Error {
    fn from(error: courcelle_input::Error) -> Self {
        Self::new(&error, error.is_beyond_limit())
    }
}

impl From<triangulation::Error> for Error {
    fn from(error: triangulation::Error) -> Self {
        Self::new(&error, error.is_beyond_limit())
    }
}

impl From<link_mso::link_diagram::Error> for Error {
    fn from(error: link_mso::link_diagram::Error) -> Self {
        Self::new(&error, error.is_beyond_limit())
    }
}

impl From<DrawError> for Error {
    fn from(error: DrawError) -> Self {
        Self::new(&error, matches!(error, DrawError::TooLarge { .. } | DrawError::TooNested))
    }
}

/// Quotes a piece of the input, shortened and with control characters masked.
pub(crate) fn quoted(text: &str) -> String {
    const MAX_CHARS: usize = 40;
    let shown: String =
        text.chars().take(MAX_CHARS).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(MAX_CHARS).is_some() { "..." } else { "" })
}
