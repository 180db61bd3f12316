//! Stage 5, once for each question: from a plan and weights to a value.
//!
//! A table is a list of [keys](crate::base::Field), with a value for each. A [`Pass`] works out
//! which keys there are and how they pair, and an [`Evaluator`] computes the values beside them.
//! Counting the [example](crate::plan) takes these tables. The counter says whether node 1 is
//! dominated by what is in the table, and the arrow gives the value:
//!
//! ```text
//! leaf 0, 4       (out, no) → 1       (in, yes) → 1
//! leaf 0, 1       (out, in) → 1       (in, out) → 1       (in, in) → 1
//! join: 1, 4      (in, no) → 1        (in, yes) → 1       (out, yes) → 1
//! leaf 1, 4       (out, no) → 1       (in, yes) → 1
//! leaf 1, 2       (out, in) → 1       (in, out) → 1       (in, in) → 1
//! join: 1, 2, 4   (out, in, no) → 1   (in, out, yes) → 1  (in, in, yes) → 1
//! join: 2, 4      (out, yes) → 2      (in, yes) → 3
//! leaf 2, 4       (out, no) → 1       (in, yes) → 1
//! join            () → 5
//! leaf 3          (out) → 1           (in) → 1
//! join            () → 10
//! ```
//!
//! Nothing here recurses on the size of the input, and a table is freed once joined. Nothing here
//! decides which passes to run or when to give up: the [search](crate::search) does that.

mod best;
mod blocks;
mod count;
pub(crate) mod derived;
mod distances;
mod factors;
mod join;
mod leaf;
mod outside;
mod pairing;
mod partner_table;
mod pass;
mod pieces;
mod prune;
mod reuse;
mod sum;
mod table;
mod task;
pub(crate) mod terms;
mod trace;
mod tuples;
mod values;
mod walked;
mod weigh;

pub(crate) use best::{Best, Solution};
pub(crate) use count::LongCount;
pub(crate) use join::Join;
pub(crate) use outside::{Outside, StillToSpend};
pub(crate) use pass::{Pass, TableCache};
pub(crate) use sum::Sum;
pub(crate) use table::{Fixed, Keys, Leaf, PairLists};
pub(crate) use task::{Evaluator, Task};
pub(crate) use walked::{WalkScratch, Walked};
pub(crate) use weigh::{Costs, SharedWeights, Weighed, Weigher, Weights};
