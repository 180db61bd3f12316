//! Tree decompositions of a graph or a dual graph, found or read.

use std::time::Duration;

use courcelle_input::Kind;
use itertools::Itertools;
use treewidth::{STEPS_PER_SECOND, TreeDecomposition};

use crate::{Error, Result, Subject};

/// The exact search is quick up to this many nodes, and up to this width.
const QUICK_NODES: usize = 32;
const QUICK_WIDTH: usize = 4;

/// What is known of a treewidth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Width {
    bound: usize,
    is_exact: bool,
}

impl Width {
    /// The treewidth is at most this.
    pub fn bound(self) -> usize {
        self.bound
    }

    /// Whether the bound is proved to be the treewidth.
    pub fn is_exact(self) -> bool {
        self.is_exact
    }
}

impl Subject {
    /// The treewidth of the graph or the dual graph: exact if that is small or thin, and otherwise
    /// a heuristic's upper bound. Near-linear time at bounded width.
    pub fn width(&self) -> Width {
        self.width_with_effort(Duration::ZERO, &|| false)
    }

    /// As [`width`](Self::width), after a search for about `effort` longer. That is counted in steps,
    /// so the result repeats unless `is_cancelled` cuts it short.
    pub fn width_with_effort(&self, effort: Duration, is_cancelled: &dyn Fn() -> bool) -> Width {
        let graph = self.underlying();
        let trivial = || Width { bound: graph.node_count() - 1, is_exact: false };
        decompose(&graph, effort, is_cancelled).map_or_else(trivial, |found| found.1)
    }

    /// The decomposition behind [`width`](Self::width).
    ///
    /// # Errors
    /// If none is found within [`TreeDecomposition::MAX_WIDTH`].
    pub fn decomposition(&self) -> Result<TreeDecomposition> {
        Ok(self.decomposition_with_effort(Duration::ZERO, &|| false)?.0)
    }

    /// The decomposition behind [`width_with_effort`](Self::width_with_effort), and that width.
    ///
    /// # Errors
    /// As for [`decomposition`](Self::decomposition).
    pub fn decomposition_with_effort(
        &self,
        effort: Duration,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<(TreeDecomposition, Width)> {
        decompose(&self.underlying(), effort, is_cancelled).ok_or_else(|| {
            let limit = TreeDecomposition::MAX_WIDTH;
            Error::limit(format!("found no tree decomposition within the limit of width {limit}"))
        })
    }

    /// The same search from `start`, a decomposition of the graph or the dual graph. Without effort
    /// the result is `start` itself.
    pub fn narrowed(
        &self,
        start: TreeDecomposition,
        effort: Duration,
        is_cancelled: &dyn Fn() -> bool,
    ) -> TreeDecomposition {
        narrowed(&self.underlying(), start, effort, is_cancelled)
    }

    /// Reads the text of a PACE `.td` file called `file`, in near-linear time.
    ///
    /// Its node k is the simplex k − 1. In a graph whose labels are 1 to n it is the node k, with
    /// labels 0 to n − 1 the node k − 1, and otherwise the kth node listed.
    ///
    /// # Errors
    /// Unless it is a tree decomposition of the graph or the dual graph.
    pub fn read_decomposition(&self, text: &str, file: &str) -> Result<TreeDecomposition> {
        let graph = self.underlying();
        let numbers = self.file_numbers();
        let given = TreeDecomposition::from_pace(text, numbers.len())
            .map_err(|error| Error::input(error.cause()).at_line(file, error.line()))?;
        let arcs = graph.arcs().map(|(v, w)| (numbers[v as usize], numbers[w as usize]));
        given.validate(&treewidth::Graph::from_arcs(numbers.len(), arcs)).map_err(|violation| {
            let what = match self.kind() {
                Kind::Graph => "graph",
                Kind::Link => "crossings",
                _ => "dual graph",
            };
            Error::input(format!("{file}: not a tree decomposition of the {what}: {violation:#}"))
        })?;
        let nodes =
            (0..numbers.len() as u32).sorted_unstable_by_key(|&node| numbers[node as usize]);
        Ok(renumbered(&given, &nodes.collect_vec()))
    }

    /// Checks a decomposition whose nodes are the indices of the nodes or simplices.
    ///
    /// # Errors
    /// Unless it is a tree decomposition of the graph or the dual graph.
    pub fn check_decomposition(&self, decomposition: &TreeDecomposition) -> Result<()> {
        let checked = decomposition.validate(&self.underlying());
        checked.map_err(|violation| {
            Error::input(format!("not a tree decomposition of this input: {violation}"))
        })
    }

    /// For each node or simplex, one less than its number in PACE files.
    pub(crate) fn file_numbers(&self) -> Vec<u32> {
        if let Some(link) = self.link() {
            return (0..link.crossings().len() as u32).collect();
        }
        let Some(graph) = self.graph() else {
            return (0..self.faces().map_or(0, |faces| {
                faces.count(if faces.complex().is_some() { 0 } else { faces.dimension() }) as u32
            }))
                .collect();
        };
        let count = graph.node_count();
        let counting_from = |first: usize| {
            let mut numbers = vec![0; count];
            for number in 0..count {
                numbers[graph.node_labelled(&(first + number).to_string())?] = number as u32;
            }
            Some(numbers)
        };
        counting_from(1).or_else(|| counting_from(0)).unwrap_or_else(|| (0..count as u32).collect())
    }
}

pub(crate) fn renumbered(decomposition: &TreeDecomposition, numbers: &[u32]) -> TreeDecomposition {
    let bags = decomposition.bags().map(|bag| bag.iter().map(|&node| numbers[node as usize]));
    TreeDecomposition::new(bags, decomposition.tree_arcs().iter().copied())
}

fn decompose(
    graph: &treewidth::Graph,
    effort: Duration,
    is_cancelled: &dyn Fn() -> bool,
) -> Option<(TreeDecomposition, Width)> {
    let optimal = |found: &TreeDecomposition| {
        let is_quick = graph.node_count() <= QUICK_NODES || found.width() <= QUICK_WIDTH;
        is_quick.then(|| TreeDecomposition::exact(graph).ok()).flatten()
    };
    let mut found = TreeDecomposition::decompose(graph).ok()?;
    let (first_width, mut proved) = (found.width(), optimal(&found));
    if proved.is_none() {
        found = narrowed(graph, found, effort, is_cancelled);
        proved = (found.width() < first_width).then(|| optimal(&found)).flatten();
    }
    let is_exact = proved.is_some();
    let found = proved.unwrap_or(found);
    let width = Width { bound: found.width(), is_exact };
    Some((found, width))
}

fn narrowed(
    graph: &treewidth::Graph,
    start: TreeDecomposition,
    effort: Duration,
    is_cancelled: &dyn Fn() -> bool,
) -> TreeDecomposition {
    match (effort.as_secs_f64() * STEPS_PER_SECOND as f64) as u64 {
        0 => start,
        steps => start.improved(graph, steps, is_cancelled),
    }
}
