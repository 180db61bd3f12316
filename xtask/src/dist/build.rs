//! The archive and the wheel, for the system that builds them.

use std::env::consts::{ARCH, OS};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::{VERSION, emptied, only_entry, python_with};
use crate::Result;
use crate::programs::{repository, succeed};

const LICENCES: [&str; 2] = ["LICENSE-APACHE", "LICENSE-MIT"];

/// One folder with the command, the manual and the licences.
pub(super) fn archive(command: &Path, shipped: &Path) -> Result<PathBuf> {
    let name = format!("courcelle-{VERSION}-{ARCH}-{OS}");
    let (path, inside) = (shipped.join(format!("{name}.tar.gz")), Path::new(&name));
    let mut archive = tar::Builder::new(GzEncoder::new(File::create(&path)?, Compression::best()));
    archive.mode(tar::HeaderMode::Deterministic);
    archive.append_path_with_name(command, inside.join("courcelle"))?;
    for file in LICENCES.into_iter().chain(["README.md"]) {
        archive.append_path_with_name(repository().join(file), inside.join(file))?;
    }
    archive.append_dir_all(inside.join("docs"), repository().join("docs"))?;
    archive.into_inner()?.finish()?;
    Ok(path)
}

/// The module's wheel, with the command itself among its scripts. So the command starts no Python.
pub(super) fn wheel(command: &Path, scratch: &Path, shipped: &Path) -> Result<PathBuf> {
    let tools = python_with(&scratch.join("tools"), &["maturin>=1.9.4,<2", "wheel>=0.40"], &[])?;
    let [built, unpacked] = ["built", "unpacked"].map(|name| scratch.join(name));
    let mut maturin = Command::new(tools.join("maturin"));
    maturin.args(["build", "--release", "--locked", "--out"]).arg(&built);
    succeed(maturin.arg("--manifest-path").arg(repository().join("crates/python/Cargo.toml")))?;

    let wheel = || Command::new(tools.join("wheel"));
    succeed(wheel().arg("unpack").arg(only_entry(&built)?).arg("--dest").arg(&unpacked))?;
    let contents = only_entry(&unpacked)?;
    let copy = |file: &Path, folder: String| -> Result<u64> {
        fs::create_dir_all(contents.join(&folder))?;
        Ok(fs::copy(file, contents.join(folder).join(file.file_name().ok_or("no file name")?))?)
    };
    copy(command, format!("courcelle-{VERSION}.data/scripts"))?;
    for licence in LICENCES {
        copy(&repository().join(licence), format!("courcelle-{VERSION}.dist-info/licenses"))?;
    }
    let packed = emptied(scratch.join("packed"))?;
    succeed(wheel().arg("pack").arg(&contents).arg("--dest-dir").arg(&packed))?;
    if let Some(platform) = linux_platform()? {
        let tags = ["tags", "--remove", "--platform-tag", &platform];
        succeed(wheel().args(tags).arg(only_entry(&packed)?))?;
    }
    let packed = only_entry(&packed)?;
    let path = shipped.join(packed.file_name().ok_or("no file name")?);
    fs::rename(packed, &path)?;
    Ok(path)
}

/// maturin has seen only the module, and the command may need a later glibc. This machine's is enough for both.
fn linux_platform() -> Result<Option<String>> {
    if !cfg!(all(target_os = "linux", target_env = "gnu")) {
        return Ok(None);
    }
    let version = succeed(Command::new("getconf").arg("GNU_LIBC_VERSION"))?;
    Ok(Some(format!(
        "manylinux_{}_{ARCH}",
        version.trim().trim_start_matches("glibc ").replace('.', "_")
    )))
}
