//! The arguments of the commands that write formulas, files and pictures.

use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgGroup, Args, Subcommand, ValueEnum};
use courcelle::Route;

use super::{GivenValues, Inputs, Output, Roots, Weighting, values};

#[derive(Args)]
pub(crate) struct Translate {
    /// A formula file, or the name of a formula in the gallery
    pub(crate) formula: PathBuf,
    #[command(flatten)]
    pub(crate) given: GivenValues,
    /// The layer to translate to
    #[arg(long, value_parser = values::route(&["hasse", "simple"]))]
    pub(crate) to: Route,
    /// The dimension, for a formula about triangulations [default: the one it states, or 3]
    #[arg(long, value_name = "D")]
    pub(crate) dim: Option<usize>,
    /// The graph's colours in order, for a formula about graphs [default: those that it mentions]
    #[arg(
        long,
        alias = "colors",
        value_name = "A,B,…",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    pub(crate) colours: Option<Vec<String>>,
}

#[derive(Args)]
pub(crate) struct Destination {
    /// Write to this file instead of standard output
    #[arg(short, long = "output", value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Effort {
    /// Search about N seconds longer for a narrow tree decomposition, with a result that repeats
    #[arg(long = "effort", value_name = "N", default_value = "0", value_parser = values::effort)]
    pub(crate) time: Duration,
}

#[derive(Args)]
pub(crate) struct Export {
    /// Which graph
    pub(crate) graph: Layer,
    #[command(flatten)]
    pub(crate) inputs: Inputs,
    /// The format to write [default: the extension of --output, or else gr]
    #[arg(long)]
    pub(crate) to: Option<GraphFormat>,
    /// For td, start from this decomposition of the graph or the dual graph
    #[arg(long, value_name = "FILE.td")]
    pub(crate) decomposition: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) effort: Effort,
    #[command(flatten)]
    pub(crate) destination: Destination,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Layer {
    /// A graph itself
    Graph,
    /// The dual graph of a triangulation
    Dual,
    /// The coloured Hasse diagram of a triangulation
    Hasse,
    /// The simple graph that a graph, a triangulation or a link is reduced to
    Simple,
    /// The crossings of a link, joined by its strands
    Link,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum GraphFormat {
    /// The graph, in PACE format
    Gr,
    /// The graph, for Graphviz
    Dot,
    /// A tree decomposition of it, in PACE format
    Td,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum TriangulationFormat {
    /// An isomorphism signature
    #[value(alias = "sig")]
    Signature,
    /// A SnapPea file
    #[value(alias = "tri")]
    Snappea,
    /// A gluing table
    Table,
}

#[derive(Args)]
pub(crate) struct Convert {
    #[command(flatten)]
    pub(crate) conversion: Conversion,
    /// Cut off the ideal vertices, so that cusps become real boundary, and simplify the result
    #[arg(long)]
    pub(crate) truncate: bool,
    /// Order the vertices of each simplex so that the gluings keep the orders, after a few moves if need be
    #[arg(long)]
    pub(crate) branch: bool,
    /// Reverse the orientation, which is that of the first simplex
    #[arg(long)]
    pub(crate) reverse: bool,
}

// What `convert` and `simplify` share.
#[derive(Args)]
pub(crate) struct Conversion {
    #[command(flatten)]
    pub(crate) inputs: Inputs,
    /// The format to write [default: signature, or table where that would lose what was asked for]
    #[arg(long)]
    pub(crate) to: Option<TriangulationFormat>,
    #[command(flatten)]
    pub(crate) output: Output,
}

#[derive(Args)]
pub(crate) struct Simplify {
    #[command(flatten)]
    pub(crate) conversion: Conversion,
    /// The seed of the random moves
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub(crate) seed: u64,
}

#[derive(Args)]
pub(crate) struct Generate {
    #[command(subcommand)]
    pub(crate) family: Family,
    /// The format to write
    #[arg(long, global = true, default_value = "signature")]
    pub(crate) to: TriangulationFormat,
}

#[derive(Subcommand)]
pub(crate) enum Family {
    /// The layered solid torus LST(A, B, A + B)
    #[command(alias = "lst", alias = "layered-solid-torus")]
    SolidTorus { a: u64, b: u64 },
    /// The layered lens space L(P, Q)
    #[command(alias = "lens-space")]
    Lens { p: u64, q: u64 },
    /// The layered loop with this many tetrahedra
    #[command(alias = "layered-loop")]
    Loop {
        length: usize,
        /// The twisted loop, which has one vertex
        #[arg(long)]
        twisted: bool,
    },
    /// The once-punctured torus bundle with a monodromy such as LR or -LLR
    #[command(alias = "torus-bundle")]
    Bundle {
        #[arg(allow_hyphen_values = true)]
        word: String,
    },
    /// The closed surface of this genus (read it back with --dim 2)
    Surface {
        genus: usize,
        /// A sum of projective planes
        #[arg(long)]
        non_orientable: bool,
    },
    /// The sphere of this dimension, made of two simplices
    Sphere {
        dimension: usize,
        /// The boundary of a simplex instead
        #[arg(long)]
        simplicial: bool,
    },
}

#[derive(Subcommand)]
pub(crate) enum Picture {
    /// A graph
    Graph(Marked),
    /// The dual graph of a triangulation
    Dual(Marked),
    /// The coloured Hasse diagram of a triangulation
    Hasse(Marked),
    /// A link diagram
    Link(Marked),
    /// A tree decomposition of a graph or a dual graph
    Decomposition(Tree),
    /// A plot of Turaev-Viro invariants against r, with a line for each input
    TuraevViro(Chart),
}

#[derive(Args)]
pub(crate) struct Canvas {
    #[command(flatten)]
    pub(crate) inputs: Inputs,
    /// The heading [default: the input's name]
    #[arg(long)]
    pub(crate) title: Option<String>,
    #[command(flatten)]
    pub(crate) destination: Destination,
}

#[derive(Args)]
#[command(group = ArgGroup::new("weighted").args(["weights", "weight"]).multiple(true).requires("marginals"))]
pub(crate) struct Marked {
    #[command(flatten)]
    pub(crate) canvas: Canvas,
    /// Mark a solution of this formula, an optimal one if it has an objective
    #[arg(long)]
    pub(crate) formula: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) given: GivenValues,
    /// Shade each element by its probability in a random solution instead; of one variable, such as
    /// --marginals=D or --marginals=c=2 [default: the first of each sort, and the label 1]
    #[arg(long, value_name = "VARIABLE", require_equals = true, requires = "formula")]
    pub(crate) marginals: Option<Option<String>>,
    #[command(flatten)]
    pub(crate) weighting: Weighting,
    /// Mark an optimal Morse matching
    #[arg(long, conflicts_with = "formula")]
    pub(crate) morse: bool,
}

#[derive(Args)]
pub(crate) struct Tree {
    #[command(flatten)]
    pub(crate) canvas: Canvas,
    /// Draw this decomposition instead of finding one
    #[arg(long, value_name = "FILE.td")]
    pub(crate) decomposition: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Chart {
    #[command(flatten)]
    pub(crate) inputs: Inputs,
    #[command(flatten)]
    pub(crate) roots: Roots,
    /// Draw a dashed line at this height, such as the hyperbolic volume
    #[arg(long, value_name = "Y", allow_negative_numbers = true)]
    pub(crate) reference: Option<f64>,
    #[command(flatten)]
    pub(crate) destination: Destination,
}
