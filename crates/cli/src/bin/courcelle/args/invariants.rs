//! The commands that give invariants of manifolds.

use std::path::PathBuf;

use clap::Args;

use super::shared::{Application, Roots};

// What the invariants share.
#[derive(Args)]
pub(crate) struct Tabulation {
    #[command(flatten)]
    pub(crate) application: Application,
    /// Add the results to this CSV or JSON Lines file, and skip those that an earlier run put there
    #[arg(long, value_name = "FILE")]
    pub(crate) resume: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct TuraevViro {
    #[command(flatten)]
    pub(crate) roots: Roots,
    /// Give the exact value too, as a polynomial in q
    #[arg(long)]
    pub(crate) exact: bool,
    #[command(flatten)]
    pub(crate) tabulation: Tabulation,
}

#[derive(Args)]
pub(crate) struct StateSum {
    /// A file of F-symbols or of a group's cocycle, or a name: Fibonacci, Ising, TY(Z3), Vec(Z5,2), Vec(S3), …
    pub(crate) category: PathBuf,
    /// Reverse the orientation, which conjugates the value
    #[arg(long)]
    pub(crate) reverse: bool,
    /// Give the exact value too, as a polynomial in a root of unity q
    #[arg(long)]
    pub(crate) exact: bool,
    #[command(flatten)]
    pub(crate) tabulation: Tabulation,
}

#[derive(Args)]
pub(crate) struct Homomorphisms {
    /// A name such as S4, Z2xD4 or PSL(2,7), or permutations such as '(1,2,3), (1,2)'
    pub(crate) group: String,
    /// Count those that are onto too
    #[arg(long)]
    pub(crate) onto: bool,
    #[command(flatten)]
    pub(crate) tabulation: Tabulation,
}
