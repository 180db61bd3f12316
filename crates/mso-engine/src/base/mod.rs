//! What all stages use: errors, options and accounts, and a few containers.

mod count;
mod error;
mod interner;
mod key;
mod lists;
mod memo;
mod options;
pub(crate) mod parallel;
mod signed;
mod watch;

pub(crate) use count::{Residue, Test};
pub use error::Error;
pub(crate) use error::Result;
pub(crate) use interner::{Interner, ListMap, Numbered, Shared};
pub(crate) use key::{Field, Moves, Packer};
pub(crate) use lists::{Buckets, Lists, for_each_tuple, strides};
pub use memo::Memo;
pub use options::{Optimisation, Options};
pub(crate) use signed::Signed;
pub(crate) use watch::Watch;

/// A state from which nothing leads to acceptance. Rows that would have it are dropped.
pub(crate) const DEAD: u32 = u32::MAX;
/// Stands for a missing number.
pub(crate) const NONE: u32 = u32::MAX;

/// A short list of numbers, which seldom needs the heap.
pub(crate) type Short = smallvec::SmallVec<[u32; 8]>;
