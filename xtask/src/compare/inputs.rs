//! The inputs that are measured. Each function that gives a `String` gives the path of a file.

use std::fs;

use itertools::Itertools;
use rand::SeedableRng;
use rand::seq::SliceRandom;

use super::Bench;
use crate::Result;
use crate::programs::repository;

pub(super) const SIXTEEN_TETRAHEDRA: &str = "qLLLvMzMAQAkbcgijhjmklnnmonpptsmjaoqpdqwbgachr";
pub(super) const WEBER_SEIFERT: &str =
    "xvLvvvwMvQPPQQQQcehpjtqksntrtvoupwpsuwsvwcgacalvucahatbhapaggjgfk";

/// A Turaev-Viro invariant to compute.
pub(super) struct Invariant {
    pub(super) signature: String,
    pub(super) r: String,
    pub(super) root: String,
}

impl Invariant {
    /// The command for `input`, which is the signature or a file of copies of it.
    pub(super) fn command<'a>(&'a self, input: &'a str, options: &'a str) -> Vec<&'a str> {
        let command = ["turaev-viro", input, "-r", &self.r, "--root", &self.root];
        command.into_iter().chain(options.split_whitespace()).collect()
    }
}

pub(super) fn reference_invariants() -> Result<Vec<Invariant>> {
    let table =
        fs::read_to_string(repository().join("tests/data/reference/turaev-viro-bench.tsv"))?;
    let row = |line: &str| {
        let (signature, r, root, _) =
            line.split('\t').map(String::from).collect_tuple().ok_or("a row needs four columns")?;
        Ok(Invariant { signature, r, root })
    };
    table.lines().skip(1).map(row).collect()
}

impl Bench<'_> {
    fn path(&self, name: &str) -> String {
        self.scratch.join(name).to_string_lossy().into_owned()
    }

    pub(super) fn write(&self, name: &str, text: &str) -> Result<String> {
        fs::write(self.path(name), text)?;
        Ok(self.path(name))
    }

    /// One signature in `every` of the `cusped` or the `closed` census. The file is kept for later
    /// runs, as SnapPy takes a minute to list a census.
    pub(super) fn census(&self, kind: &str, every: usize) -> Result<String> {
        let name = format!("{kind}-census-every-{every}.txt");
        if !fs::exists(self.path(&name))? {
            let listed = self.peers.run(&[&format!("{kind}_census"), &every.to_string()])?;
            self.write(&name, &serde_json::from_value::<Vec<String>>(listed.answer)?.join("\n"))?;
        }
        Ok(self.path(&name))
    }

    pub(super) fn twisted_loop(&self, size: usize) -> Result<String> {
        let signature = self.ours.output(&["generate", "loop", &size.to_string(), "--twisted"])?;
        self.write(&format!("twisted-loop-{size}.txt"), &signature)
    }

    /// The sides of a grid, within `--side`.
    pub(super) fn sides(&self, sides: [usize; 2]) -> [usize; 2] {
        sides.map(|side| self.arguments.side.map_or(side, |most| side.min(most.get())))
    }

    pub(super) fn grid(&self, height: usize, length: usize, is_shuffled: bool) -> Result<String> {
        let nodes = height * length;
        let numbers = grid_numbers(nodes, is_shuffled);
        let down = (0..nodes).filter(|node| node % height > 0).map(|node| (node - 1, node));
        let arcs = down.chain((height..nodes).map(|node| (node - height, node)));
        let arcs = arcs.map(|(v, w)| (numbers[v], numbers[w])).collect_vec();
        self.write(&format!("grid-{height}-{length}.gr"), &pace(nodes, &arcs))
    }

    /// A path, and a hub joined to all of it.
    pub(super) fn fan(&self, nodes: usize) -> Result<String> {
        let spokes = (1..nodes).map(|node| (0, node));
        let arcs = spokes.chain((1..nodes).tuple_windows()).collect_vec();
        self.write(&format!("fan-{nodes}.gr"), &pace(nodes, &arcs))
    }
}

/// The number that each node of a grid has in its file, less one.
pub(super) fn grid_numbers(nodes: usize, is_shuffled: bool) -> Vec<usize> {
    let mut numbers = (0..nodes).collect_vec();
    if is_shuffled {
        numbers.shuffle(&mut rand_pcg::Pcg64::seed_from_u64(0));
    }
    numbers
}

fn pace(nodes: usize, arcs: &[(usize, usize)]) -> String {
    let lines = arcs.iter().map(|(v, w)| format!("{} {}\n", v + 1, w + 1));
    format!("p tw {nodes} {}\n{}", arcs.len(), lines.format(""))
}
