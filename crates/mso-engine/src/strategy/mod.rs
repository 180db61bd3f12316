//! The thresholds of every choice, stage by stage, each with its reason. None of them changes an
//! answer, other than a float's last bits or which witness is given. Work is in
//! [steps](crate::base::Budget), each about a nanosecond.

mod blocks;
mod budget;
mod compile;
mod contract;
mod flat;
mod network;
mod plan;
mod search;

pub(crate) use blocks::*;
pub(crate) use budget::*;
pub(crate) use compile::*;
pub(crate) use contract::*;
pub(crate) use flat::*;
pub(crate) use network::*;
pub(crate) use plan::*;
pub(crate) use search::*;
