//! Builds what a release ships, and tries each way to install it.

mod build;
mod install;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;
use crate::programs::{release_binary, succeed, target_folder};

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Also install the last commit from its git URL and from packaged crates. That builds it three more
    /// times, without optimising.
    #[arg(long)]
    sources: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let (shipped, scratch) =
        (emptied(target_folder().join("dist"))?, target_folder().join("dist-scratch"));
    let command = release_binary()?;
    let archive = build::archive(&command, &shipped)?;
    let wheel = build::wheel(&command, &emptied(scratch.join("wheel"))?, &shipped)?;

    let clean = |name| emptied(scratch.join(name));
    install::archive(&archive, &clean("from-archive")?)?;
    install::wheel(&wheel, &clean("from-wheel")?)?;
    if arguments.sources {
        install::git(&clean("from-git")?)?;
        install::packaged_crates(&clean("from-crates")?)?;
    }
    fs::remove_dir_all(scratch)?;
    for file in [archive, wheel] {
        println!("{} ({:.1} MB)", file.display(), file.metadata()?.len() as f64 / 1e6);
    }
    Ok(())
}

fn emptied(folder: PathBuf) -> Result<PathBuf> {
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::create_dir_all(&folder)?;
    Ok(folder.canonicalize()?)
}

/// The one entry of a folder.
fn only_entry(folder: &Path) -> Result<PathBuf> {
    let entries = fs::read_dir(folder)?.collect::<std::io::Result<Vec<_>>>()?;
    let [entry] = &entries[..] else {
        return Err(format!(
            "{} should have one entry, and has {}",
            folder.display(),
            entries.len()
        )
        .into());
    };
    Ok(entry.path())
}

/// Makes a Python environment in the `folder`, gives pip these `arguments`, and returns the folder of its programs.
fn python_with(folder: &Path, arguments: &[&str], variables: &[(&str, &str)]) -> Result<PathBuf> {
    succeed(Command::new("python3").args(["-m", "venv"]).arg(folder))?;
    let programs = folder.join("bin");
    let mut pip = Command::new(programs.join("pip"));
    succeed(pip.args(["install", "--quiet"]).args(arguments).envs(variables.iter().copied()))?;
    Ok(programs)
}
