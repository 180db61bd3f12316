//! `cargo xtask compare`: the binary beside its peers and another version of itself, in one
//! run on one machine. It fails if an answer differs.
//!
//! Our time is that of the whole process, unless it is said to be for each entry. A peer's is that
//! of its computation alone.

mod baseline;
mod binary;
mod censuses;
mod cliffs;
mod complexes;
mod contest;
mod grids;
mod inputs;
mod invariants;
mod large_sums;
mod links;
mod many;
mod models;
mod morse;
mod paths;
mod peers;
mod report;
mod rings;
mod steiner;
mod threads;
mod turaev_viro;
mod unsimplified;
mod wide;
mod widths;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::ValueEnum;

use crate::Result;
use crate::programs::{release_binary, target_folder};
use binary::Binary;
use peers::Peers;

#[derive(clap::Args)]
#[command(args_conflicts_with_subcommands = true)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    contest: Option<Contest>,
    /// What to compare; by default every section.
    #[arg(value_enum)]
    sections: Vec<Section>,
    /// A Python that has regina, snappy, clingo, graphillion, ortools, cotengra, networkx, sympy and database_knotinfo; by
    /// default they are installed under target/.
    #[arg(long, global = true)]
    python: Option<PathBuf>,
    /// The binary to measure; by default a release build is made.
    #[arg(long, global = true)]
    binary: Option<PathBuf>,
    /// Another courcelle binary, for the sections `million`, `grids` and `baseline`.
    #[arg(long, value_name = "BINARY")]
    baseline: Option<PathBuf>,
    /// Take one manifold in N of each census.
    #[arg(long, value_name = "N", default_value = "1")]
    every: NonZeroUsize,
    /// In the sections `dense`, `knots` and from `cliffs` on, only the figures whose names contain this.
    #[arg(long, value_name = "TEXT", default_value = "")]
    figure: String,
    /// Beside the baseline, take the median of at least N runs of each binary, in turns. In `threads`, the least of N.
    #[arg(long, value_name = "N", default_value = "1")]
    rounds: NonZeroUsize,
    /// The seconds after which clingo is stopped.
    #[arg(long, default_value_t = 5.0)]
    patience: f64,
    /// In the sections `growth`, `grids` and `steiner`, the seconds after which we and CP-SAT are
    /// stopped; in `dense`, those for cotengra.
    #[arg(long, value_name = "SECONDS", default_value_t = 30.0)]
    limit: f64,
    /// Cut both sides of each grid down to at most N nodes, for a quick run.
    #[arg(long, value_name = "N")]
    side: Option<NonZeroUsize>,
    /// A folder of Steiner tree instances, with the columns file, width and optimum in steiner.tsv.
    #[arg(long, value_name = "FOLDER")]
    steiner: Option<PathBuf>,
    /// Take the Steiner tree instances up to this width.
    #[arg(long, value_name = "N", default_value_t = 11)]
    width: usize,
    /// A folder of graphs NAME.gr, each with an optimal tree decomposition NAME.td.
    #[arg(long, value_name = "FOLDER")]
    pace: Option<PathBuf>,
    /// In the section `widths`, the values of `--effort` to try.
    #[arg(long, value_name = "N,…", value_delimiter = ',', default_value = "0,0.1,2")]
    effort: Vec<f64>,
    /// A folder of facet lists from Benedetti and Lutz's Library of Triangulations.
    #[arg(long, value_name = "FOLDER")]
    complexes: Option<PathBuf>,
}

#[derive(clap::Subcommand)]
enum Contest {
    /// Applied problems in their first wording, on one thread beside CP-SAT with one worker.
    Models(models::Arguments),
    /// Solutions and bounds on wide graphs, on one thread beside CP-SAT with one worker.
    Wide(wide::Arguments),
    /// Paths of bounded length from the competition ICGCA 2023, against their known numbers.
    Paths(paths::Arguments),
    /// Jones polynomials beside Regina and KnotInfo, and exteriors of links beside SnapPy's.
    Links(links::Arguments),
    /// Sums in floats beside residues and the built-in invariant, and Tutte polynomials beside other programs.
    Rings(rings::Arguments),
    /// State sums beside cotengra, and homomorphisms beside Regina and a search on a presentation.
    Invariants(invariants::Arguments),
}

#[derive(Clone, Copy, ValueEnum)]
enum Section {
    /// Taut angle structures of SnapPy's orientable cusped census.
    Census,
    /// Turaev-Viro at r = 5 and r = 3 of SnapPy's orientable closed census.
    Closed,
    /// Both censuses from Python, beside the command line; --python has to have the module.
    Python,
    /// Turaev-Viro at r = 7 to 9, on the reference table's manifolds and on a dozen others.
    Floats,
    /// Turaev-Viro in the cyclotomic field.
    Exact,
    /// Turaev-Viro of a layered loop of 3,000 tetrahedra.
    Long,
    /// Turaev-Viro of a layered loop of 1,000,010 tetrahedra, with its peak memory.
    Million,
    /// Turaev-Viro of subdivided and truncated triangulations, and of three in --complexes.
    Unsimplified,
    /// Veering structures of a thousand manifolds from the cusped census.
    Veering,
    /// Morse matchings of the facet lists in --complexes, with shuffled labels.
    Complexes,
    /// Turaev-Viro beyond Regina's reach, beside a dense contraction by cotengra and numpy.
    Dense,
    /// Turaev-Viro of three knots at r up to 1,001, against their coloured Jones polynomials.
    Knots,
    /// The matrix kernels, beside numpy's product.
    Kernel,
    /// Optimal Morse matchings.
    Morse,
    /// Textbook problems as one first writes them, beside their other wordings.
    Cliffs,
    /// The time and memory of such problems on ten times the nodes.
    Growth,
    /// Cycles, paths, trees, matchings and dominating sets of grids, beside Graphillion and CP-SAT.
    Grids,
    /// Four inputs on one thread and on two.
    Threads,
    /// Optima, the k best, samples and marginals of grids, beside `count`, `optimise` and Graphillion.
    Many,
    /// The instances in --steiner, against their published optima.
    Steiner,
    /// The widths that `info` finds for the graphs in --pace, beside their treewidths.
    Widths,
    /// Time and peak memory beside --baseline, on the figures of docs/performance.md.
    Baseline,
}

/// What every section works with.
struct Bench<'a> {
    arguments: &'a Arguments,
    /// Where inputs are written.
    scratch: PathBuf,
    ours: Binary,
    baseline: Option<Binary>,
    peers: Peers,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let scratch = target_folder().join("compare");
    std::fs::create_dir_all(&scratch)?;
    let bench = Bench {
        arguments,
        ours: arguments.binary.clone().map_or_else(release_binary, Ok).map(Binary)?,
        baseline: arguments.baseline.clone().map(Binary),
        peers: Peers::new(arguments.python.clone(), scratch.join("peers")),
        scratch,
    };
    match &arguments.contest {
        Some(Contest::Models(arguments)) => return models::compare(&bench, arguments),
        Some(Contest::Wide(arguments)) => return wide::compare(&bench, arguments),
        Some(Contest::Paths(arguments)) => return paths::compare(&bench, arguments),
        Some(Contest::Links(arguments)) => return links::compare(&bench, arguments),
        Some(Contest::Rings(arguments)) => return rings::compare(&bench, arguments),
        Some(Contest::Invariants(arguments)) => return invariants::compare(&bench, arguments),
        None => {}
    }
    let is_chosen = !arguments.sections.is_empty();
    let sections = if is_chosen { &arguments.sections } else { Section::value_variants() };
    sections.iter().try_for_each(|section| match (section, &bench.baseline) {
        (Section::Census, _) => censuses::taut(&bench),
        (Section::Closed, _) => censuses::turaev_viro(&bench),
        (Section::Python, _) if is_chosen => censuses::from_python(&bench),
        (Section::Python, _) => Ok(()),
        (Section::Floats, _) => turaev_viro::floats(&bench),
        (Section::Exact, _) => turaev_viro::exact(&bench),
        (Section::Long, _) => turaev_viro::long(&bench),
        (Section::Million, _) => turaev_viro::million(&bench),
        (Section::Unsimplified, _) => unsimplified::compare(&bench),
        (Section::Veering, _) => censuses::veering(&bench),
        (Section::Complexes, _) => match &arguments.complexes {
            Some(folder) => complexes::compare(&bench, folder),
            None if is_chosen => Err("this section needs --complexes".into()),
            None => Ok(()),
        },
        (Section::Dense, _) => large_sums::dense(&bench),
        (Section::Knots, _) => large_sums::knots(&bench),
        (Section::Kernel, _) => large_sums::kernel(&bench),
        (Section::Morse, _) => morse::compare(&bench),
        (Section::Cliffs, _) => cliffs::wordings(&bench),
        (Section::Growth, _) => cliffs::growth(&bench),
        (Section::Grids, _) => grids::compare(&bench),
        (Section::Threads, _) => threads::compare(&bench),
        (Section::Many, _) => many::compare(&bench),
        (Section::Steiner, _) => match &arguments.steiner {
            Some(folder) => steiner::compare(&bench, folder),
            None if is_chosen => Err("this section needs --steiner".into()),
            None => Ok(()),
        },
        (Section::Widths, _) => match &arguments.pace {
            Some(folder) => widths::compare(&bench, folder),
            None if is_chosen => Err("this section needs --pace".into()),
            None => Ok(()),
        },
        (Section::Baseline, Some(other)) => baseline::compare(&bench, other),
        (Section::Baseline, None) if is_chosen => Err("this section needs --baseline".into()),
        (Section::Baseline, None) => Ok(()),
    })
}
