//! The options that several commands take.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use courcelle::Route;
use courcelle_input::Format;

use super::values::{self, Levels};

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Limits")]
pub(crate) struct Limits {
    /// Use at most N threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", display_order = 100)]
    pub(crate) threads: Option<NonZeroUsize>,
    /// Use at most this much memory, such as 500M or 4G [default: most of what is available]
    #[arg(long, global = true, value_name = "SIZE", value_parser = values::size, display_order = 101)]
    pub(crate) memory: Option<u64>,
    /// Give up on an input after this long, such as 30, 0.5s or 10m
    #[arg(long, global = true, value_name = "TIME", value_parser = values::duration, display_order = 102)]
    pub(crate) timeout: Option<Duration>,
}

#[derive(Args)]
pub(crate) struct Inputs {
    /// A file, `-` for standard input, or a signature or the code of a link typed in place
    #[arg(value_name = "INPUT", required = true, value_parser = values::input(), value_hint = clap::ValueHint::FilePath)]
    pub(crate) sources: Vec<PathBuf>,
    /// The dimension of signatures [default: 3]
    #[arg(long, value_name = "D")]
    pub(crate) dim: Option<usize>,
    /// Read this format instead of recognising one:
    /// signature, dehydration, snappea, regina, facets, polymake, table, source,
    /// pace, dimacs, edges, counted, graph6, sparse6, digraph6, graphml, gml, dot,
    /// json, stp, tsplib, metis, mtx, pd, braid, dt or gauss
    #[arg(long, verbatim_doc_comment)]
    pub(crate) format: Option<Format>,
    /// The columns of an edge list that hold the ends of its arcs, by heading or by number from 1
    #[arg(long, value_name = "FROM,TO", value_parser = values::two_columns)]
    pub(crate) ends: Option<[String; 2]>,
    /// A table with a header and a row for each node, whose columns become attributes
    #[arg(long, value_name = "FILE")]
    pub(crate) nodes: Option<PathBuf>,
}

#[derive(Args, Clone, Copy, Default)]
pub(crate) struct Output {
    /// Print one JSON object a line
    #[arg(long, conflicts_with = "csv")]
    pub(crate) json: bool,
    /// Print a CSV table
    #[arg(long)]
    pub(crate) csv: bool,
    /// Repeat the other columns of a list of signatures or links beside each result
    #[arg(long)]
    pub(crate) keep_columns: bool,
}

#[derive(Args, Clone, Copy, Default)]
pub(crate) struct Solving {
    /// How far down the reduction chain to carry the problem (graphs have no hasse)
    #[arg(long, default_value = "direct", value_parser = values::route(&["direct", "hasse", "simple"]))]
    pub(crate) route: Route,
    /// Print the formula that is run, before the answer
    #[arg(long)]
    pub(crate) show_formula: bool,
    /// Say how each clause is compiled and what the run should cost, on standard error
    #[arg(long)]
    pub(crate) explain: bool,
    /// Say what the run took: the time of each stage, the width, the largest table and the techniques
    #[arg(long)]
    pub(crate) stats: bool,
}

#[derive(Args)]
pub(crate) struct GivenValues {
    /// A value for a `given` item, such as k=3, s=7, B=a,b,c or B=@FILE [default: the input's attribute]
    #[arg(long = "given", value_name = "NAME=VALUE", value_parser = values::assignment)]
    pub(crate) values: Vec<(String, String)>,
}

// What `check`, `count`, `optimise` and `evaluate` share.
#[derive(Args)]
pub(crate) struct Posing {
    /// A formula file, or the name of a formula in the gallery
    pub(crate) formula: PathBuf,
    #[command(flatten)]
    pub(crate) given: GivenValues,
    #[command(flatten)]
    pub(crate) inputs: Inputs,
    #[command(flatten)]
    pub(crate) output: Output,
    #[command(flatten)]
    pub(crate) solving: Solving,
    /// Follow this tree decomposition of the graph or the dual graph
    #[arg(long, value_name = "FILE.td")]
    pub(crate) decomposition: Option<PathBuf>,
}

// What the applications share.
#[derive(Args)]
pub(crate) struct Application {
    #[command(flatten)]
    pub(crate) inputs: Inputs,
    #[command(flatten)]
    pub(crate) output: Output,
    #[command(flatten)]
    pub(crate) solving: Solving,
    /// Use the formula and the engine alone, with no topological shortcut
    #[arg(long)]
    pub(crate) plain: bool,
    /// Which formula to run
    #[arg(long, default_value = "labellings")]
    pub(crate) encoding: Encoding,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Encoding {
    /// With labellings, tables and built-ins
    Labellings,
    /// With set variables only, as in the paper; implies --plain
    Paper,
}

#[derive(Args, Clone, Copy)]
pub(crate) struct Listing {
    /// Print every solution, one a line, as it is found
    #[arg(long)]
    list: bool,
    /// Print at most N solutions of each input; implies --list
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
}

impl Listing {
    /// How many solutions to list, if any are to be.
    pub(crate) fn wanted(self) -> Option<usize> {
        self.limit.or(self.list.then_some(usize::MAX))
    }
}

#[derive(Args)]
pub(crate) struct Roots {
    /// The order r, at least 3, or a list of those and of inclusive ranges, such as 3,4,5..51:2
    #[arg(short = 'r', value_name = "R", value_parser = values::levels)]
    pub(crate) levels: Levels,
    /// Evaluate at q = exp(iπK/r); a range skips each r that K does not suit
    #[arg(long, value_name = "K", default_value = "1")]
    pub(crate) root: u32,
    /// Give the growth rate 2π·log(TV)/(r − 2)
    #[arg(long)]
    pub(crate) growth: bool,
}
