use treewidth::{Elimination, Graph, TreeDecomposition};

const _: u64 = treewidth::STEPS_PER_SECOND;

const _: fn(&TreeDecomposition, &Graph, u64, &dyn Fn() -> bool) -> TreeDecomposition =
    TreeDecomposition::improved;
const _: fn(&Graph, &[u32], u64, &dyn Fn() -> bool) -> Elimination = treewidth::improve;
