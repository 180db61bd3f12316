//! The arguments for samples and marginals.

use std::path::PathBuf;

use clap::Args;

use super::{Posing, values};

#[derive(Args)]
pub(crate) struct Weighting {
    /// Count a solution as the product of its weights in this file, each 1 unless it says otherwise
    #[arg(long, value_name = "FILE")]
    pub(crate) weights: Option<PathBuf>,
    /// One weight, or an attribute, for all elements of a variable, such as F:2 or up=0:1-p
    #[arg(long, value_name = "VARIABLE:WEIGHT", value_parser = values::weight)]
    pub(crate) weight: Vec<(String, String)>,
}

#[derive(Args)]
pub(crate) struct Sample {
    /// How many samples to draw of each input
    #[arg(short = 'n', long = "samples", value_name = "N", default_value = "1")]
    pub(crate) count: usize,
    /// The same seed gives the same samples
    #[arg(long, value_name = "S", default_value = "0")]
    pub(crate) seed: u64,
    /// Draw uniformly from the optimal solutions; weights are then those of `optimise`
    #[arg(long)]
    pub(crate) optimal: bool,
    #[command(flatten)]
    pub(crate) weighting: Weighting,
    #[command(flatten)]
    pub(crate) posing: Posing,
}

#[derive(Args)]
pub(crate) struct Marginals {
    /// Give each marginal over the total, as a probability in floating point
    #[arg(long)]
    pub(crate) float: bool,
    #[command(flatten)]
    pub(crate) weighting: Weighting,
    #[command(flatten)]
    pub(crate) posing: Posing,
}

// What `taut` and `morse` share.
#[derive(Args, Clone, Copy)]
pub(crate) struct Sampling {
    /// Print N independent ones, each as likely as any other
    #[arg(long, value_name = "N", conflicts_with = "count")]
    pub(crate) sample: Option<usize>,
    /// The same seed gives the same samples
    #[arg(long, value_name = "S", default_value = "0", requires = "sample")]
    pub(crate) seed: u64,
}
