//! The crate's one error type.

/// Why a diagram could not be built or read. The message names the place and the cause, and counts
/// crossings from 1.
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

    /// Whether the cause is one of the stated [limits](crate::limits), rather than a fault in the input.
    pub fn is_beyond_limit(&self) -> bool {
        self.beyond_limit
    }
}

impl From<triangulation::Error> for Error {
    fn from(error: triangulation::Error) -> Self {
        Error { message: error.to_string(), beyond_limit: error.is_beyond_limit() }
    }
}

pub(crate) fn check_limit(count: usize, limit: usize, things: &str) -> Result<()> {
    if count <= limit {
        return Ok(());
    }
    let message = format!("{count} {things} are beyond the limit of {limit}");
    Err(Error { message, beyond_limit: true })
}

/// Returns an [`Error`] with a formatted message.
macro_rules! bail {
    ($($message:tt)*) => { return Err($crate::Error::new(format!($($message)*))) };
}
pub(crate) use bail;
