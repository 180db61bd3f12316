//! Runs other programs, and says where their files are.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

use crate::Result;

pub(crate) fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

pub(crate) fn target_folder() -> PathBuf {
    repository().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// The cargo that built this, in the repository.
pub(crate) fn cargo() -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(repository());
    cargo
}

/// Builds the command as a user would, and gives its path.
pub(crate) fn release_binary() -> Result<PathBuf> {
    succeed(cargo().args(["build", "--release", "--package", "courcelle"]))?;
    Ok(target_folder().join("release/courcelle"))
}

/// A command that did not succeed.
#[derive(Debug, thiserror::Error)]
#[error("{command} ended with {status}")]
pub(crate) struct Failure {
    command: String,
    pub(crate) status: ExitStatus,
}

/// What the command prints.
pub(crate) fn succeed(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output();
    let output =
        output.map_err(|error| format!("{:?} did not start: {error}", command.get_program()))?;
    if output.status.success() {
        Ok(String::from_utf8(output.stdout)?)
    } else {
        Err(Failure { command: format!("{command:?}"), status: output.status }.into())
    }
}
