//! The environment variables with which a developer watches the engine and takes it apart.

use std::env;
use std::sync::LazyLock;

use itertools::Itertools;
use mso_engine::{Optimisation, Options};

use crate::{Error, Result};

const LOG: &str = "COURCELLE_LOG";
const WITHOUT: &str = "COURCELLE_WITHOUT";

/// Both variables are read once, at the first question of a process.
static TURNED_OFF: LazyLock<Result<Vec<Optimisation>>> = LazyLock::new(|| {
    if env::var_os(LOG).is_some() {
        // A program that has a logger of its own keeps it.
        _ = env_logger::Builder::from_env(LOG).try_init();
    }
    let names = env::var_os(WITHOUT).unwrap_or_default();
    let names = names.to_string_lossy();
    let names = names.split(',').map(str::trim).filter(|name| !name.is_empty());
    names
        .map(str::parse)
        .try_collect()
        .map_err(|error: mso_engine::Error| Error::from(error).about(WITHOUT))
});

/// The options, less the optimisations that the environment turns off.
pub(super) fn applied_to(options: Options) -> Result<Options> {
    Ok(TURNED_OFF.as_ref().map_err(Error::clone)?.iter().copied().fold(options, Options::without))
}
