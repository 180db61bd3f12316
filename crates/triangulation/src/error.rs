//! The crate's one error type.

use std::fmt::Display;

/// Why a triangulation could not be built, read or written.
///
/// The message names the place and the cause.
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

    pub(crate) fn limit(message: String) -> Self {
        Error { message, beyond_limit: true }
    }

    /// Puts the place before the cause.
    pub(crate) fn at(mut self, place: impl Display) -> Self {
        self.message = format!("{place}: {}", self.message);
        self
    }

    /// Whether the cause is a stated limit on size or dimension, rather than
    /// a fault in the input.
    pub fn is_beyond_limit(&self) -> bool {
        self.beyond_limit
    }
}

/// Returns an [`Error`] with a formatted message.
macro_rules! bail {
    ($($message:tt)*) => { return Err($crate::Error::new(format!($($message)*))) };
}
pub(crate) use bail;

/// Quotes a piece of the input, shortened and escaped to suit a message.
pub(crate) fn quoted(text: &str) -> String {
    let mut shown: String = text.chars().take(30).flat_map(char::escape_debug).collect();
    if text.chars().nth(30).is_some() {
        shown.push_str("...");
    }
    format!("`{shown}`")
}
