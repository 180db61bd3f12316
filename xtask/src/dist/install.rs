//! Each way to install, tried in an empty folder on the README's first job.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use flate2::read::GzDecoder;

use super::{VERSION, only_entry, python_with};
use crate::Result;
use crate::programs::{cargo, repository, succeed};

/// A closed manifold, and its Turaev-Viro invariant at r = 9 as Regina has it.
const MANIFOLD: &str = "sLLvLLLzQMAQQacghmoopjjpnomqrqrrjkjaissmwrmnfkauakc";
const INVARIANT: f64 = 0.528_073_657;

/// The sources are checked for what they lack, which optimising would not change.
const UNOPTIMISED: [(&str, &str); 3] = [
    ("CARGO_PROFILE_DEV_OPT_LEVEL", "0"),
    ("CARGO_PROFILE_DEV_DEBUG", "false"),
    ("MATURIN_PEP517_ARGS", "--profile dev"),
];

/// Runs the job with an empty environment, and so with no Rust toolchain.
fn check(program: &Path, arguments: &[&str]) -> Result<()> {
    let folder = program.parent().ok_or("a program is in a folder")?;
    let printed = succeed(Command::new(program).args(arguments).env_clear().current_dir(folder))?;
    if !printed.trim().parse().is_ok_and(|value: f64| (value - INVARIANT).abs() < 1e-8) {
        return Err(format!("{} gives {printed}, and not {INVARIANT}", program.display()).into());
    }
    println!("{} works", program.display());
    Ok(())
}

fn check_command(programs: &Path) -> Result<()> {
    check(&programs.join("courcelle"), &["turaev-viro", MANIFOLD, "-r", "9"])
}

fn check_module(programs: &Path) -> Result<()> {
    let job = format!("import courcelle; print(courcelle.turaev_viro('{MANIFOLD}', 9))");
    check(&programs.join("python"), &["-c", &job])
}

fn unpack(archive: &Path, folder: &Path) -> Result<()> {
    Ok(tar::Archive::new(GzDecoder::new(File::open(archive)?)).unpack(folder)?)
}

pub(super) fn archive(archive: &Path, folder: &Path) -> Result<()> {
    unpack(archive, folder)?;
    check_command(&only_entry(folder)?)
}

pub(super) fn wheel(wheel: &Path, folder: &Path) -> Result<()> {
    let programs = python_with(folder, &["--no-index", &wheel.to_string_lossy()], &[])?;
    check_module(&programs)?;
    check_command(&programs)
}

/// Installs the command from the `source` that these arguments name.
fn cargo_install(source: &[&str], folder: &Path) -> Result<()> {
    let mut install = cargo();
    install.args(["install", "--quiet", "--debug", "--root"]).arg(folder).args(source);
    succeed(install.envs(UNOPTIMISED).arg("--target-dir").arg(folder.join("target")))?;
    check_command(&folder.join("bin"))
}

pub(super) fn git(folder: &Path) -> Result<()> {
    let url = format!("file://{}", repository().canonicalize()?.display());
    cargo_install(&["--locked", "--git", &url, "courcelle"], folder)?;
    let requirement = format!("git+{url}#subdirectory=crates/python");
    check_module(&python_with(&folder.join("python"), &[&requirement], &UNOPTIMISED)?)
}

/// The registry has none of them, so each is patched in.
pub(super) fn packaged_crates(folder: &Path) -> Result<()> {
    let metadata = succeed(cargo().args(["metadata", "--no-deps", "--format-version", "1"]))?;
    let metadata: serde_json::Value = serde_json::from_str(&metadata)?;
    let published = metadata["packages"]
        .as_array()
        .into_iter()
        .flatten()
        .filter(|own| own["publish"].is_null());
    let names: Vec<_> = published.filter_map(|own| own["name"].as_str()).collect();
    let mut package = cargo();
    package
        .args(["package", "--quiet", "--no-verify", "--exclude-lockfile", "--target-dir"])
        .arg(folder);
    succeed(package.args(names.iter().flat_map(|name| ["--package", name])))?;

    let mut patches = String::from("[patch.crates-io]\n");
    for name in names {
        unpack(&folder.join(format!("package/{name}-{VERSION}.crate")), folder)?;
        if name != "courcelle" {
            patches += &format!("{name} = {{ path = \"../{name}-{VERSION}\" }}\n");
        }
    }
    // A workspace of its own keeps cargo from looking for one in the folders above.
    let command = folder.join(format!("courcelle-{VERSION}"));
    let manifest = fs::read_to_string(command.join("Cargo.toml"))?;
    fs::write(command.join("Cargo.toml"), format!("{manifest}\n[workspace]\n\n{patches}"))?;
    cargo_install(&["--path", &command.to_string_lossy()], folder)
}
