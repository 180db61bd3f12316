//! Finds the binary, which Cargo names only to the tests of its own package.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::time::SystemTime;

pub(crate) fn courcelle() -> Command {
    static PATH: LazyLock<PathBuf> =
        LazyLock::new(|| env::var_os("COURCELLE_BINARY").map_or_else(up_to_date, PathBuf::from));
    Command::new(&*PATH)
}

/// `cargo test --workspace` has just built it. Asking Cargo regardless would build it all again,
/// because tests turn on more features of the dependencies.
fn up_to_date() -> PathBuf {
    let test = env::current_exe().unwrap();
    let profile = test.ancestors().nth(2).expect("tests are in PROFILE/deps");
    let binary = profile.join("courcelle").with_extension(env::consts::EXE_EXTENSION);
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    if modified(&binary) < newest_source(&root.join("crates")) {
        let mut build = Command::new(env!("CARGO"));
        build.args(["build", "--package", "courcelle"]).current_dir(root);
        build.args(profile.ends_with("release").then_some("--release"));
        assert!(build.status().unwrap().success(), "the binary does not build");
    }
    binary
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|metadata| metadata.modified()).ok()
}

fn newest_source(path: &Path) -> Option<SystemTime> {
    let is_elsewhere = ["tests", "examples", "python"].iter().any(|name| path.ends_with(name));
    match path.read_dir() {
        Ok(_) if is_elsewhere => None,
        Ok(entries) => entries.filter_map(|entry| newest_source(&entry.unwrap().path())).max(),
        Err(_) => modified(path),
    }
}
