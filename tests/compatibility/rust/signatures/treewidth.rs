use std::fmt::{Debug, Display};
use std::hash::Hash;

use treewidth::{
    Elimination, Graph, Heuristic, PaceError, TooLarge, TooWide, TreeDecomposition, Violation,
};

implements!(TreeDecomposition: Clone + Debug + Eq + Send + Sync);
implements!(TooWide: Clone + Debug + Eq + std::error::Error + Send + Sync);
implements!(Heuristic: Clone + Copy + Debug + Eq + Hash + Send + Sync);
implements!(Elimination: Clone + Debug + Eq + Send + Sync);
implements!(TooLarge: Clone + Debug + Eq + std::error::Error + Send + Sync);
implements!(Graph: Clone + Debug + Eq + Send + Sync);
implements!(PaceError: Clone + Debug + Eq + std::error::Error + Send + Sync);
implements!(Violation: Clone + Debug + Eq + std::error::Error + Send + Sync + Display);

const _: usize = TreeDecomposition::MAX_WIDTH;
const _: fn(Vec<Vec<u32>>, Vec<(u32, u32)>) -> TreeDecomposition = TreeDecomposition::new;
const _: fn(&Graph, &[u32]) -> TreeDecomposition = TreeDecomposition::from_order;
const _: fn(&Graph) -> Result<TreeDecomposition, TooWide> = TreeDecomposition::decompose;
const _: fn(&TreeDecomposition) -> usize = TreeDecomposition::bag_count;
const _: fn(&TreeDecomposition, u32) -> &[u32] = TreeDecomposition::bag;
const _: fn(&TreeDecomposition) -> &[(u32, u32)] = TreeDecomposition::tree_arcs;
const _: fn(&TreeDecomposition) -> usize = TreeDecomposition::width;
const _: fn(&TreeDecomposition, usize) -> Vec<u32> = TreeDecomposition::elimination_order;

const _: &[Heuristic] = Heuristic::ALL;

const _: fn(&Elimination) -> &[u32] = Elimination::order;
const _: fn(&Elimination) -> usize = Elimination::width;
const _: fn(&Elimination, f64) -> f64 = Elimination::cost;

const _: fn(&Graph, Heuristic, u64, usize) -> Option<Elimination> = treewidth::eliminate;
const _: fn(&Graph, usize) -> Option<Elimination> = treewidth::best_elimination;

const _: fn(&Graph) -> Result<TreeDecomposition, TooLarge> = TreeDecomposition::exact;

const _: fn(usize, Vec<(u32, u32)>) -> Graph = Graph::from_arcs;
const _: fn(&Graph) -> usize = Graph::node_count;
const _: fn(&Graph) -> usize = Graph::arc_count;
const _: fn(&Graph, u32) -> &[u32] = Graph::neighbours;

const _: fn(&PaceError) -> usize = PaceError::line;
const _: fn(&PaceError) -> &str = PaceError::cause;

const _: fn(&str, usize) -> Result<TreeDecomposition, PaceError> = TreeDecomposition::from_pace;
const _: fn(&TreeDecomposition, usize) -> String = TreeDecomposition::to_pace;
const _: fn(&TreeDecomposition, &Graph) -> Result<(), Violation> = TreeDecomposition::validate;
