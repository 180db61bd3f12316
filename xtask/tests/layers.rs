//! A program that depends on one layer builds only what that layer needs.

use std::collections::BTreeSet;
use std::process::Command;

/// The names of all crates that are built with this one, and of those among them from this workspace.
fn built_with(layer: &str) -> [BTreeSet<String>; 2] {
    let arguments = ["tree", "--offline", "--edges", "no-dev", "--prefix", "none", "--package"];
    let run = Command::new(env!("CARGO")).args(arguments).arg(layer).output().unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    let tree = String::from_utf8(run.stdout).unwrap();
    let name = |line: &str| line.split(' ').next().unwrap().to_owned();
    let is_ours = |line: &&str| line.contains(['/', '\\']);
    [
        tree.lines().skip(1).map(name).collect(),
        tree.lines().skip(1).filter(is_ours).map(name).collect(),
    ]
}

#[test]
fn each_layer_builds_only_those_below_it() {
    for (layer, below) in [
        ("mso", ""),
        ("treewidth", ""),
        ("triangulation", ""),
        ("mso-engine", "mso treewidth"),
        ("graph-mso", "mso treewidth mso-engine"),
        ("coloured", "mso treewidth mso-engine graph-mso"),
        ("tri-mso", "mso treewidth mso-engine graph-mso coloured triangulation"),
        ("link-diagram", "triangulation"),
    ] {
        let [all, ours] = built_with(layer);
        assert_eq!(ours, below.split_whitespace().map(String::from).collect(), "{layer}");
        for unneeded in ["clap", "pyo3", "roxmltree"] {
            assert!(!all.contains(unneeded), "{layer} builds {unneeded}");
        }
    }
}
