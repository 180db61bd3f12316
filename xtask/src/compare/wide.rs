//! Solutions and bounds on graphs that are too wide to solve as they come, beside CP-SAT's.

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use itertools::{Itertools, iproduct};

use super::Bench;
use super::contest::{Outcome, Problem, stem, table};
use super::report::{duration, share};
use crate::Result;
use crate::programs::repository;

const FAMILIES: [&str; 3] = ["disc", "torus", "sparse"];
/// Bounds are compared for the first two.
const FORMULAS: [&str; 5] =
    ["dominating-set", "vertex-cover", "max-cut", "weighted-steiner-tree", "feedback-vertex-set"];

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A folder of graphs NAME.gr.gz, with the columns graph, formula and value in wide.tsv.
    folder: Option<PathBuf>,
    /// A folder of PACE 2025's instances of dominating set, of which the odd-numbered are taken.
    #[arg(long, value_name = "FOLDER")]
    pace: Option<PathBuf>,
    /// Take one in N of those instances.
    #[arg(long, value_name = "N", default_value = "1")]
    every: NonZeroUsize,
    /// A Steiner tree instance to run as well.
    #[arg(long, value_name = "FILE")]
    steiner: Option<PathBuf>,
    /// The rough numbers of nodes of the generated graphs; 0 for none.
    #[arg(long, value_name = "N,…", value_delimiter = ',', default_value = "500,1500,5000")]
    nodes: Vec<usize>,
    /// Only the rows whose formula and graph contain this.
    #[arg(long, value_name = "TEXT", default_value = "")]
    figure: String,
    /// The seconds after which we and CP-SAT are stopped.
    #[arg(long, value_name = "SECONDS", default_value_t = 10.0)]
    limit: f64,
}

struct Row {
    formula: String,
    sign: f64,
    ours: Outcome,
    theirs: Outcome,
}

impl Row {
    fn is_as_good(&self) -> bool {
        let no_worse = |ours: f64, theirs: f64| self.sign * ours <= self.sign * theirs;
        let theirs = self.theirs.solution;
        self.ours.solution.is_some_and(|ours| theirs.is_none_or(|theirs| no_worse(ours, theirs)))
    }

    /// Whether our bound is at most a tenth weaker than CP-SAT's.
    fn has_close_bound(&self) -> bool {
        let is_close = |ours: f64, theirs: f64| self.sign * (theirs - ours) <= 0.1 * theirs.abs();
        let theirs = self.theirs.bound;
        self.ours.bound.is_some_and(|ours| theirs.is_none_or(|theirs| is_close(ours, theirs)))
    }
}

fn optimise(formula: &str, input: PathBuf) -> Problem {
    Problem {
        formula: repository().join(format!("crates/graph-mso/gallery/{formula}.mso")),
        input,
        command: "optimise".into(),
        given: String::new(),
        value: None,
    }
}

pub(super) fn compare(bench: &Bench, arguments: &Arguments) -> Result<()> {
    let contest = Contest { bench, arguments };
    if let Some(folder) = &arguments.folder {
        contest.listed(folder)?;
    }
    if let Some(folder) = &arguments.pace {
        contest.pace(folder)?;
    }
    if let Some(file) = &arguments.steiner {
        contest.run(&optimise("weighted-steiner-tree", file.clone()))?;
    }
    if arguments.nodes == [0] { Ok(()) } else { contest.generated() }
}

struct Contest<'a> {
    bench: &'a Bench<'a>,
    arguments: &'a Arguments,
}

impl Contest<'_> {
    fn takes(&self, problem: &Problem) -> bool {
        problem.name().contains(&self.arguments.figure)
    }

    /// `None` if the row is not among those asked for.
    fn run(&self, problem: &Problem) -> Result<Option<Row>> {
        if !self.takes(problem) {
            return Ok(None);
        }
        let (name, limit) = (problem.name(), self.arguments.limit);
        let (ours, theirs) =
            (self.bench.solve(problem, limit)?, self.bench.cp_sat(problem, limit)?);
        let side = |side: &Outcome| format!("{} ({})", side.summary(), duration(side.seconds));
        println!("{name}: courcelle {}, CP-SAT {}", side(&ours), side(&theirs));
        problem.check(&ours, Some(&theirs)).map_err(|error| format!("{name}: {error}"))?;
        Ok(Some(Row { formula: stem(&problem.formula), sign: problem.sign()?, ours, theirs }))
    }

    fn listed(&self, folder: &Path) -> Result<()> {
        let (mut quick, mut close) = (Vec::new(), Vec::new());
        let rows = table(&folder.join("wide.tsv"), ["graph", "formula", "value"])?;
        for [graph, formula, value] in rows {
            let optimum: f64 = value.parse()?;
            let problem = optimise(&formula, folder.join(format!("{graph}.gr.gz")));
            let problem = Problem { value: Some(value), ..problem };
            let Some(Row { ours, .. }) = self.run(&problem)? else { continue };
            let is_close = |value: f64| (value - optimum).abs() <= 0.01 * optimum.abs();
            quick.push(ours.answer.is_some() && ours.seconds <= 2.0);
            close.push(ours.solution.is_some_and(is_close) && ours.bound.is_some_and(is_close));
        }
        share("proved optimal in 2 s", quick);
        share("within 1% from both sides", close);
        Ok(())
    }

    fn pace(&self, folder: &Path) -> Result<()> {
        let entries = fs::read_dir(folder).map_err(|error| format!("{folder:?}: {error}"))?;
        let mut files: Vec<PathBuf> = entries.map_ok(|entry| entry.path()).try_collect()?;
        files.retain(|file| file.extension().is_some_and(|extension| extension == "gr"));
        files.retain(|file| stem(file).ends_with(['1', '3', '5', '7', '9']));
        let mut rows = Vec::new();
        for file in files.into_iter().sorted().step_by(self.arguments.every.get()) {
            rows.extend(self.run(&optimise("dominating-set", file))?);
        }
        summarise(&rows);
        Ok(())
    }

    fn generated(&self) -> Result<()> {
        let (mut rows, mut checks) = (Vec::new(), Vec::new());
        for (family, nodes) in iproduct!(FAMILIES, &self.arguments.nodes) {
            let graph = format!("wide-{family}-{nodes}");
            let problems = FORMULAS.map(|formula| optimise(formula, self.bench.network(&graph)));
            if problems.iter().any(|problem| self.takes(problem)) {
                self.bench.write_networks(&[graph.as_str()])?;
            }
            for problem in problems {
                let Some(row) = self.run(&problem)? else { continue };
                rows.push(row);
                checks.push(self.is_checked_quickly(problem)?);
            }
        }
        summarise(&rows);
        let bounded = rows.iter().filter(|row| FORMULAS[..2].contains(&row.formula.as_str()));
        share("bound within a tenth, for domination and covers", bounded.map(Row::has_close_bound));
        share("`check` answered within a second", checks);
        self.run(&optimise("dominating-set", self.bench.grid(40, 40, false)?.into())).map(drop)
    }

    /// Every generated problem has solutions in plenty.
    fn is_checked_quickly(&self, problem: Problem) -> Result<bool> {
        let problem = Problem { command: "check".into(), value: Some("true".into()), ..problem };
        let ours = self.bench.solve(&problem, 1.0)?;
        problem.check(&ours, None).map_err(|error| format!("{}: {error}", problem.name()))?;
        Ok(ours.answer.is_some() && ours.seconds <= 1.0)
    }
}

fn summarise(rows: &[Row]) {
    share("with a solution", rows.iter().map(|row| row.ours.solution.is_some()));
    share("at least as good as CP-SAT's", rows.iter().map(Row::is_as_good));
    share("proved optimal by us", rows.iter().map(|row| row.ours.answer.is_some()));
    share("proved optimal by CP-SAT", rows.iter().map(|row| row.theirs.answer.is_some()));
}
