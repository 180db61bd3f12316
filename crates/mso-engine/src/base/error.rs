//! Why a run gave no answer.

/// Why a run gave no answer.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The formula is ill-formed, or does not suit the input.
    #[error(transparent)]
    Formula(#[from] mso::Error),
    /// The input, or what was asked of it, makes no sense.
    #[error("{0}")]
    Input(String),
    /// The work would take too long, or a stated limit was passed.
    #[error("{0}")]
    TooHard(String),
    /// The work does not fit the memory allowed.
    #[error("{0}")]
    Memory(String),
    /// The cancellation hook asked to stop.
    #[error("cancelled")]
    Cancelled,
    /// A value left the range of the semiring; see
    /// [`Semiring::in_range`](crate::semiring::Semiring::in_range).
    #[error("a value left the range of the number type")]
    OutOfRange,
}

impl Error {
    /// Whether the question was sound, and only time or memory stood in the way.
    pub fn is_resource_limit(&self) -> bool {
        !matches!(self, Error::Formula(_) | Error::Input(_))
    }
}
