//! The applications fail with the errors of the engine.

pub(crate) use mso_engine::Error;

pub(crate) type Result<T> = std::result::Result<T, Error>;
