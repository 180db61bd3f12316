//! The values of a sum's tables, behind two traits.
//!
//! This is all of a sum's joins that is compiled again for each semiring, and there are some thirty of
//! those. So it holds only the loops over values, and whatever has to do with keys stays outside.

mod arithmetic;
mod calculator;
mod prefetch;
mod spares;
mod stack;
mod tiles;

pub(super) use arithmetic::{Arithmetic, Placement, Product, ValueStack};
pub(super) use calculator::value_bytes;
pub(super) use prefetch::Prefetcher;
pub(super) use spares::Spares;
pub(super) use stack::StackIn;
pub(super) use tiles::{KeyBits, Page, Tile, TiledKeys};
