//! What all stages use: errors, options and the budget, and a few containers.

mod budget;
mod count;
mod error;
mod halt;
mod interner;
mod key;
mod lists;
mod memo;
mod optimisation;
mod options;
pub(crate) mod parallel;
mod rows;
mod signed;
mod statistics;
pub(crate) mod vectors;

pub(crate) use budget::{Budget, Holding};
pub(crate) use count::{Residue, SumTest, Test, summable};
pub use error::Error;
pub(crate) use halt::{Halt, Result};
pub(crate) use interner::{Interner, ListMap, Numbered, Shared};
pub(crate) use key::{Field, Moves, Packer, members};
pub(crate) use lists::{Buckets, Lists, Short, for_each_tuple, strides, tuple_at};
pub use memo::Memo;
pub use optimisation::Optimisation;
pub use options::Options;
pub(crate) use rows::{RowSet, Rows, hash};
pub(crate) use signed::Signed;
pub use statistics::Statistics;
pub(crate) use statistics::{Meter, Stage};

/// A state from which nothing leads to acceptance. Rows that would have it are dropped.
pub(crate) const DEAD: u32 = u32::MAX;
/// Stands for a missing number.
pub(crate) const NONE: u32 = u32::MAX;

/// Evaluates an expression [`with_vectors`](vectors::with_vectors).
macro_rules! vectorised {
    ($work:expr) => {{
        // A closure that could be called twice is called through a shim, which may not be inlined.
        let once = Vec::<()>::new();
        $crate::base::vectors::with_vectors(
            #[inline(always)]
            || {
                drop(once);
                $work
            },
        )
    }};
}

pub(crate) use vectorised;
