//! The engine's modules import in one direction.

use std::fs;
use std::path::{Path, PathBuf};

fn files(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| files(entry.unwrap().path())).collect(),
        Err(_) => vec![path.with_extension("rs")],
    }
}

/// The word after each `crate::` outside comments. It is empty for `crate::{…}`, which could hide one.
fn imports(text: &str) -> Vec<&str> {
    let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
    let paths = code.flat_map(|line| line.split("crate::").skip(1));
    paths.filter_map(|path| path.split(|c: char| !c.is_alphanumeric() && c != '_').next()).collect()
}

#[test]
fn a_module_imports_only_those_declared_before_it() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = fs::read_to_string(source.join("lib.rs")).unwrap();
    let declared = |line: &str| {
        Some(line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';')?.to_owned())
    };
    let modules: Vec<String> = root.lines().filter_map(declared).collect();
    let stages = ["compile", "query", "network", "plan", "contract"];
    assert!(modules.iter().filter(|module| stages.contains(&module.as_str())).eq(&stages));

    let mut checked = 0;
    for (position, module) in modules.iter().enumerate() {
        for file in files(source.join(module)) {
            let text = fs::read_to_string(&file).unwrap();
            for import in imports(&text) {
                let is_earlier = modules[..=position].iter().any(|earlier| earlier == import);
                assert!(is_earlier, "{} imports `crate::{import}`", file.display());
                checked += 1;
            }
            // `super` may not lead to the root of the crate, from where anything can be named.
            let depth = file.strip_prefix(&source).unwrap().components().count();
            let to_root = "super::".repeat(depth - usize::from(file.ends_with("mod.rs")));
            let code = text.split("#[cfg(test)]").next().unwrap();
            assert!(!code.contains(&to_root), "{} goes round through the root", file.display());
        }
    }
    assert!(checked > 100, "only {checked} imports were found");
}
