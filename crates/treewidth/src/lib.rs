//! Tree decompositions: heuristics, an improving search, an exact algorithm, validation and PACE files.
//!
//! Nodes are `u32` indices from 0. The heuristics take near-linear time at bounded
//! width, whatever the degrees, and give an upper bound on the treewidth. [`improve`] narrows
//! their results within a budget of steps. Only [`TreeDecomposition::exact`] proves a width optimal.
//!
//! ```
//! use treewidth::{Graph, TreeDecomposition, best_elimination};
//!
//! // A wheel: node 5 is joined to every node of a pentagon.
//! let wheel = Graph::from_arcs(6, (0..5).flat_map(|v| [(v, (v + 1) % 5), (v, 5)]));
//! let elimination = best_elimination(&wheel, 10).expect("the width is under 10");
//! assert_eq!(elimination.width(), 3);
//! assert!(best_elimination(&wheel, 2).is_none());
//!
//! let decomposition = TreeDecomposition::from_order(&wheel, elimination.order());
//! decomposition.validate(&wheel)?;
//! assert!(decomposition.to_pace(6).starts_with("s td 3 4 6\n"));
//! # Ok::<(), treewidth::Violation>(())
//! ```

mod blocks;
mod bucket_queue;
mod decomposition;
mod elimination;
mod elimination_tree;
mod exact;
mod fill_graph;
mod graph;
mod greedy;
mod improve;
mod lists;
mod locality;
mod lower_bound;
mod pace;
mod peel;
mod reduce;
mod steps;
mod sweep;
mod ties;
mod validate;

pub use decomposition::{TooWide, TreeDecomposition};
pub use elimination::{Elimination, Heuristic, best_elimination, eliminate};
pub use exact::TooLarge;
pub use graph::Graph;
pub use improve::{STEPS_PER_SECOND, improve};
pub use pace::PaceError;
pub use validate::Violation;

/// Stands for a missing index. No node or bag has this number.
const NONE: u32 = u32::MAX;
