//! The formulas of the `gallery` directory.

macro_rules! formulas {
    ($($name:literal,)*) => {
        &[$(($name, include_str!(concat!("../gallery/", $name, ".mso")))),*]
    };
}

const FORMULAS: &[(&str, &str)] = formulas![
    "all-terminal-reliability",
    "bipartite-subgraph",
    "connected-dominating-set",
    "directed-feedback-vertex-set",
    "distance-k-dominating-set",
    "dominating-set",
    "feedback-vertex-set",
    "hamiltonian-cycle",
    "independent-set",
    "k-colouring",
    "k4-minor",
    "max-cut",
    "open-packing",
    "perfect-matching",
    "random-cluster",
    "simple-paths",
    "spanning-trees",
    "steiner-tree",
    "three-colouring",
    "travelling-salesman",
    "two-terminal-reliability",
    "vertex-cover",
    "weighted-steiner-tree",
];

/// The name and text of each ready-made formula, in alphabetical order. Each text starts with a
/// comment that explains it, and parses as a [`Problem`](crate::Problem).
pub fn gallery() -> impl Iterator<Item = (&'static str, &'static str)> {
    FORMULAS.iter().copied()
}
