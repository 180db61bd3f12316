//! Why work inside the engine ended early. It becomes a public [`Error`] only at the very end.

use super::error::Error;

#[derive(Clone, Debug)]
pub(crate) enum Halt {
    Formula(Box<mso::Error>),
    /// The input, or what was asked of it, makes no sense.
    Input(String),
    /// A stated limit was passed.
    TooHard(String),
    Memory(String),
    Cancelled,
    OutOfRange,
    /// The bounds on an optimum are as near as the request asked for.
    NearEnough,
    /// The request has used up its steps.
    OutOfSteps,
    /// A [part](super::budget::Budget::part) of the budget is used up. Whoever set it aside
    /// decides what comes next, so this never reaches a user.
    PartSpent,
}

pub(crate) type Result<T> = std::result::Result<T, Halt>;

impl Halt {
    pub(crate) fn without_value(name: &str) -> Self {
        Halt::Input(format!("the formula takes `{name}` from the input, which gives it no value"))
    }

    /// Whether only this attempt was too large, so that another might do.
    pub(crate) fn is_too_large(&self) -> bool {
        matches!(self, Halt::TooHard(_) | Halt::Memory(_) | Halt::PartSpent)
    }
}

impl From<mso::Error> for Halt {
    fn from(error: mso::Error) -> Self {
        Halt::Formula(error.into())
    }
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Formula(error) => Error::Formula(*error),
            Halt::Input(message) => Error::Input(message),
            Halt::TooHard(message) => Error::TooHard(message),
            Halt::Memory(message) => Error::Memory(message),
            Halt::Cancelled => Error::Cancelled,
            Halt::OutOfRange => Error::OutOfRange,
            Halt::NearEnough => Error::TooHard("stopped within the gap that was asked for".into()),
            Halt::OutOfSteps | Halt::PartSpent => {
                Error::TooHard("the work needs more steps than it was given".into())
            }
        }
    }
}
