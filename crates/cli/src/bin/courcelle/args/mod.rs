//! The commands and their arguments.

mod chance;
mod documents;
mod invariants;
mod shared;
mod values;

use std::path::PathBuf;

pub(crate) use chance::*;
use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum};
pub(crate) use documents::*;
pub(crate) use invariants::*;
use mso_engine::semiring::PrimeField;
pub(crate) use shared::*;
pub(crate) use values::{Level, Levels};

/// Parses the command line, or exits with help or a complaint.
pub(crate) fn parse() -> Arguments {
    Arguments::parse_from(std::env::args_os().map(values::shield))
}

/// Solves problems of monadic second-order logic on graphs, triangulations and links
#[derive(Parser)]
#[command(
    name = "courcelle",
    version,
    after_help = "Examples:
  courcelle turaev-viro cPcbbbiht -r 5 --root 2
  courcelle taut census.txt --count --csv
  courcelle optimise dominating-set graph.gr
  courcelle help count

Exit status: 0 answered, whether yes or no; 1 bad input; 2 bad usage; 3 beyond a limit."
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    pub(crate) limits: Limits,
}

// Deferring builds the arguments of just the command in use, which start-up time shows.
#[derive(Subcommand)]
#[command(defer = true)]
pub(crate) enum Command {
    /// Decide whether some values of the free variables satisfy a formula
    #[command(after_help = "Examples:
  courcelle check three-colouring graph.gr
  courcelle check perfect-matching graph.gr --limit 10")]
    Check(Check),
    /// Count the values of the free variables that satisfy a formula
    #[command(after_help = "Examples:
  courcelle count spanning-trees graph.gr
  courcelle count independent-set graph.gr --by-size I
  courcelle count simple-paths graph.gr --given s=1 --given t=9")]
    Count(Count),
    /// Find the optimum of a formula's objective
    #[command(
        visible_alias = "optimize",
        after_help = "Examples:
  courcelle optimise vertex-cover graph.gr
  courcelle optimise dominating-set graph.gr --weights prices.txt
  courcelle optimise dominating-set graph.gr --count
  courcelle optimise travelling-salesman roads.csv --best 10"
    )]
    Optimise(Optimise),
    /// Sum the weights of all the solutions of a formula: exactly, in floats, or as a polynomial
    #[command(
        after_help = "A weights file has lines such as `D 7 2/5`, `F 1-2 -3`, `E 0(01) 1.5+2i`, `D * 2` for a
default, `c=2 7 3` for a label, and `energy 0,1 3` for a table. A weight may be an expression,
such as `sqrt(2)`, `exp(-0.3*[J])` or `-A^2-A^-2`.

Examples:
  courcelle evaluate perfect-matching graph.gr --weights w.txt --mode product
  courcelle evaluate spanning-trees graph.gml --weight T:conductance --mode product
  courcelle evaluate dominating-set graph.gr --weights w.txt --mode sum --modulus 101
  courcelle evaluate independent-set graph.gr --weight 'I:sqrt(2)' --mode product --float
  courcelle evaluate independent-set graph.gr --weight I:x --mode product --variable x"
    )]
    Evaluate(Evaluate),
    /// Compute the Tutte, chromatic, flow or reliability polynomial of graphs, or the Jones polynomial of links
    #[command(after_help = "Examples:
  courcelle polynomial tutte graph.gr
  courcelle polynomial chromatic graphs.g6 --json
  courcelle polynomial jones '[[1,5,2,4],[3,1,4,6],[5,3,6,2]]'
  courcelle polynomial jones 'BR[3,{1,-2,1,-2}]' --colour 5")]
    Polynomial(Polynomial),
    /// Draw independent random solutions of a formula, exactly uniform or weighted
    #[command(after_help = "Examples:
  courcelle sample spanning-trees graph.gr -n 10 --seed 1
  courcelle sample independent-set graph.gr --weight I:2.5
  courcelle sample dominating-set graph.gr --optimal")]
    Sample(Sample),
    /// Count, for each element and free variable, the solutions that have it there
    #[command(after_help = "Examples:
  courcelle marginals spanning-trees graph.gr
  courcelle marginals all-terminal-reliability graph.gr --weight up=1:0.9 --weight up=0:0.1 --float")]
    Marginals(Marginals),
    /// Find, count, list or sample taut angle structures
    #[command(after_help = "Examples:
  courcelle taut cPcbbbiht
  courcelle taut cPcbbbiht --list --census
  courcelle taut census.txt --count --csv")]
    Taut(Taut),
    /// Find a Morse matching with the fewest critical faces, or count or sample Morse matchings
    #[command(after_help = "Examples:
  courcelle morse cPcbbbiht
  courcelle morse manifold.rga --timeout 1m --json")]
    Morse(Morse),
    /// Compute Turaev-Viro invariants of 3-manifolds
    #[command(after_help = "Examples:
  courcelle turaev-viro cPcbbbiht -r 7 --exact
  courcelle turaev-viro cPcbbbiht -r 5..51 --root 2 --growth
  courcelle turaev-viro census.csv -r 3,5..11:2 --resume results.csv --keep-columns")]
    TuraevViro(TuraevViro),
    /// Compute the invariant of a fusion category on oriented 3-manifolds
    #[command(after_help = "Examples:
  courcelle state-sum Fibonacci cPcbbbiht --exact
  courcelle state-sum 'Vec(Z3,1)' cMcabbjak --reverse
  courcelle state-sum F.txt census.csv --resume results.csv")]
    StateSum(StateSum),
    /// Count the homomorphisms from the fundamental group to a finite group
    #[command(after_help = "Examples:
  courcelle homomorphisms A5 cPcbbbadu --onto
  courcelle homomorphisms 'PSL(2,7)' census.txt --csv
  courcelle homomorphisms '(1,2,3,4,5), (1,2,4,3)' cPcbbbiht")]
    Homomorphisms(Homomorphisms),
    /// Describe triangulations, simplicial complexes or graphs
    #[command(after_help = "Examples:
  courcelle info cPcbbbiht
  courcelle info graph.gr --effort 2 --json")]
    Info(Info),
    /// Translate a formula to the Hasse diagram or to simple graphs
    #[command(after_help = "Examples:
  courcelle translate surfaces.mso --to hasse --dim 2
  courcelle translate coloured.mso --to simple --colours red,blue")]
    Translate(Translate),
    /// Write a graph of the reduction chain, or a tree decomposition of it
    #[command(after_help = "Examples:
  courcelle export hasse cPcbbbiht --to dot
  courcelle export dual manifold.tri -o dual.td")]
    Export(Export),
    /// Write a triangulation from a standard family
    #[command(after_help = "Examples:
  courcelle generate lens 7 2
  courcelle generate loop 10010 --twisted | courcelle turaev-viro - -r 5")]
    Generate(Generate),
    /// Write triangulations as canonical signatures, SnapPea files or gluing tables
    #[command(after_help = "Examples:
  courcelle convert census.rga
  courcelle convert cPcbbbiht --to snappea
  courcelle convert cPcbbbadu --truncate
  courcelle convert dLQbcccdero --branch")]
    Convert(Convert),
    /// Write triangulations of the same 3-manifolds with few tetrahedra
    #[command(after_help = "Examples:
  courcelle simplify facets.txt
  courcelle simplify manifold.rga --seed 7 --to table")]
    Simplify(Simplify),
    /// Draw a picture, as SVG
    #[command(
        subcommand,
        after_help = "Examples:
  courcelle draw hasse cPcbbbiht --morse -o hasse.svg
  courcelle draw graph graph.gr --formula dominating-set -o graph.svg
  courcelle draw turaev-viro cPcbbbiht -r 5..51 --root 2 --growth -o growth.svg"
    )]
    Draw(Picture),
    /// List the ready-made formulas, or print one
    #[command(after_help = "Example:
  courcelle gallery dominating-set > mine.mso")]
    Gallery {
        /// The formula to print
        name: Option<String>,
    },
    /// Write a script that completes commands in a shell
    #[command(after_help = "Example:
  source <(courcelle completions bash)")]
    Completions { shell: clap_complete::Shell },
}

impl Command {
    /// The keys that say how far the work came, in the answer for an input that a limit stops.
    pub(crate) fn keys_at_limit(&self) -> &'static [&'static str] {
        if matches!(self, Command::Optimise(_)) { &["incumbent", "witness", "bound"] } else { &[] }
    }

    /// Whether a stopped run still has something to say, and so needs time to say it.
    pub(crate) fn answers_when_stopped(&self) -> bool {
        matches!(
            self,
            Command::Morse(Morse { count: false, sampling: Sampling { sample: None, .. }, .. })
                | Command::Optimise(_)
        )
    }
}

#[derive(Args)]
pub(crate) struct Check {
    #[command(flatten)]
    pub(crate) listing: Listing,
    #[command(flatten)]
    pub(crate) posing: Posing,
}

#[derive(Args)]
pub(crate) struct Count {
    /// Count separately for each size of this free set
    #[arg(long, value_name = "SET", conflicts_with_all = ["list", "limit"])]
    pub(crate) by_size: Option<String>,
    #[command(flatten)]
    pub(crate) listing: Listing,
    #[command(flatten)]
    pub(crate) posing: Posing,
}

#[derive(Args)]
pub(crate) struct Optimise {
    /// Count the optimal solutions too
    #[arg(long)]
    pub(crate) count: bool,
    /// Print the K best solutions, one a line, best first
    #[arg(long, value_name = "K")]
    pub(crate) best: Option<usize>,
    /// Give the best value for each size of this free set
    #[arg(long, value_name = "SET", conflicts_with_all = ["count", "best"])]
    pub(crate) by_size: Option<String>,
    /// Let a search stop once its solution is within this part of the optimum, such as 0.01 or 1%
    #[arg(long, value_name = "PART", value_parser = values::gap, conflicts_with_all = ["count", "best", "by_size"])]
    pub(crate) gap: Option<f64>,
    /// Take |X| as the total weight of the members of X, each 1 unless this file says otherwise
    #[arg(long, value_name = "FILE")]
    pub(crate) weights: Option<PathBuf>,
    /// One weight, or an attribute, for all elements of a variable, such as D:2 or D:cost
    #[arg(long, value_name = "VARIABLE:WEIGHT", value_parser = values::weight)]
    pub(crate) weight: Vec<(String, String)>,
    #[command(flatten)]
    pub(crate) posing: Posing,
}

#[derive(Args)]
pub(crate) struct Evaluate {
    /// A file of lines `VARIABLE ELEMENT WEIGHT`
    #[arg(long, value_name = "FILE", required_unless_present = "weight")]
    pub(crate) weights: Option<PathBuf>,
    /// One weight, or an attribute, for all elements of a variable, such as F:cost or up=0:1-p
    #[arg(long, value_name = "VARIABLE:WEIGHT", value_parser = values::weight)]
    pub(crate) weight: Vec<(String, String)>,
    /// How the weights of one solution combine
    #[arg(long)]
    pub(crate) mode: Mode,
    /// Work modulo this prime
    #[arg(long, value_name = "P", value_parser = values::prime)]
    pub(crate) modulus: Option<PrimeField>,
    /// Work in floating point, within 1e-9 times the larger of 1 and the value
    #[arg(long, conflicts_with_all = ["modulus", "variables"])]
    pub(crate) float: bool,
    /// A variable that weights may use, which makes the result a Laurent polynomial
    #[arg(long = "variable", value_name = "NAME")]
    pub(crate) variables: Vec<String>,
    /// Make the one variable a root of this polynomial, such as 'z^2+z+1'
    #[arg(
        long = "where",
        value_name = "POLYNOMIAL",
        requires = "variables",
        allow_hyphen_values = true
    )]
    pub(crate) root_of: Option<String>,
    #[command(flatten)]
    pub(crate) posing: Posing,
}

#[derive(Args)]
pub(crate) struct Polynomial {
    pub(crate) name: PolynomialName,
    /// For jones, the dimension of the representation [default: 2]
    #[arg(long, alias = "color", value_name = "N")]
    pub(crate) colour: Option<u32>,
    /// For jones, sum on the diagram as it is, with no Reidemeister moves
    #[arg(long)]
    pub(crate) plain: bool,
    #[command(flatten)]
    pub(crate) inputs: Inputs,
    #[command(flatten)]
    pub(crate) output: Output,
    #[command(flatten)]
    pub(crate) solving: Solving,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum PolynomialName {
    /// In x and y
    Tutte,
    /// The number of proper colourings with x colours
    Chromatic,
    /// The number of nowhere-zero flows in a group of order x
    Flow,
    /// The chance that the graph stays connected if each arc works with probability p
    Reliability,
    /// Of a knot or a link, in t
    Jones,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Mode {
    /// They add, and a missing weight is 0
    Sum,
    /// They multiply, and a missing weight is 1
    Product,
}

#[derive(Args)]
#[command(group = ArgGroup::new("many").args(["list", "limit"]).multiple(true).conflicts_with("sample"))]
pub(crate) struct Taut {
    /// Write structures as census strings, such as cPcbbbiht_12
    #[arg(long, conflicts_with_all = ["count", "marginals"])]
    pub(crate) census: bool,
    /// Count the structures
    #[arg(long, conflicts_with_all = ["list", "limit"])]
    pub(crate) count: bool,
    /// Count, for each tetrahedron and pair of opposite edges, the structures with π there
    #[arg(long, conflicts_with_all = ["list", "limit", "count", "sample"])]
    pub(crate) marginals: bool,
    /// Give each marginal over the total, as a probability in floating point
    #[arg(long, requires = "marginals")]
    pub(crate) float: bool,
    #[command(flatten)]
    pub(crate) sampling: Sampling,
    #[command(flatten)]
    pub(crate) listing: Listing,
    #[command(flatten)]
    pub(crate) application: Application,
}

#[derive(Args)]
pub(crate) struct Morse {
    /// Write the bounds to standard error whenever one moves
    #[arg(long, conflicts_with_all = ["count", "sample"])]
    pub(crate) progress: bool,
    /// Count all Morse matchings
    #[arg(long)]
    pub(crate) count: bool,
    #[command(flatten)]
    pub(crate) sampling: Sampling,
    /// Sample among the matchings with the fewest critical faces
    #[arg(long, requires = "sample")]
    pub(crate) optimal: bool,
    #[command(flatten)]
    pub(crate) application: Application,
}

#[derive(Args)]
pub(crate) struct Info {
    #[command(flatten)]
    pub(crate) inputs: Inputs,
    #[command(flatten)]
    pub(crate) effort: Effort,
    #[command(flatten)]
    pub(crate) output: Output,
}
