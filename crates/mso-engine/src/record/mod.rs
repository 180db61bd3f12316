//! The record of a pass, for the questions that need more than one value of the root.
//!
//! A pass can record the pairs of rows that make every row of every join. A solution is then a
//! *descent*: it takes the root's one row, a pair that makes that row, a pair for each of the pair's
//! two rows, and so on to the leaves. Every descent is a solution and no two are the same one, since
//! nothing is lifted or pruned. Joins that recur share their pairs, so the record of a long input is
//! small.

mod fronts;
mod kernels;
mod least;
mod list;
mod marginals;
mod prices;
mod rank;
mod sample;
mod sweep;
mod tables;
mod weighed;

pub(crate) use fronts::Fronts;
pub(crate) use least::LeastCosts;
pub(crate) use list::Listing;
pub(crate) use marginals::{Asked, Places, answer_len};
pub(crate) use prices::{PricedRecord, Pricing};
pub(crate) use rank::Ranking;
pub(crate) use sample::Sampler;
pub(crate) use sweep::total;
pub(crate) use tables::{Record, Recorder, TakeRecord};
pub(crate) use weighed::{WeighedRecord, WeightNumbers};
