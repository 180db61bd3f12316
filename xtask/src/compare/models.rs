//! Applied problems in their first wording, beside CP-SAT's models of them.

use std::error::Error;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use itertools::Itertools;

use super::Bench;
use super::contest::{Outcome, Problem, table};
use super::report::{duration, geometric_mean, share};
use crate::Result;
use crate::programs::repository;

/// Shorter times are mostly noise, and are taken as this beside an estimate.
const SHORTEST_SECONDS: f64 = 0.01;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A folder with models.tsv and slow/slow.tsv, and their formulas and graphs.
    folder: Option<PathBuf>,
    /// The rows to run; by default all, or without a folder `dev` and `check`.
    #[arg(long, value_enum, value_delimiter = ',')]
    set: Vec<Set>,
    /// Only the rows whose formula, graph and given values contain this.
    #[arg(long, value_name = "TEXT", default_value = "")]
    figure: String,
    /// The seconds after which we and CP-SAT are stopped.
    #[arg(long, value_name = "SECONDS", default_value_t = 30.0)]
    limit: f64,
    /// Leave out CP-SAT.
    #[arg(long)]
    alone: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Set {
    /// The rows of the folder.
    Shared,
    /// The formulas of xtask/models, on the graphs for development.
    Dev,
    /// The same, on graphs that nothing is tuned on.
    Check,
}

struct Row {
    set: Set,
    name: String,
    ours: Outcome,
    theirs: Option<Outcome>,
}

fn shared(folder: &Path) -> Result<Vec<Problem>> {
    let graphs =
        table(&folder.join("models.tsv"), ["formula", "graph", "command", "given", "value"])?;
    let graphs = graphs.into_iter().map(|[formula, graph, command, given, value]| Problem {
        formula: folder.join(format!("{formula}.mso")),
        input: folder.join(format!("{graph}.graphml.gz")),
        command,
        given,
        value: Some(value),
    });
    let slow = table(&folder.join("slow/slow.tsv"), ["formula", "signature", "count"])?;
    let slow = slow.into_iter().map(|[formula, signature, count]| Problem {
        formula: folder.join(format!("slow/{formula}.mso")),
        input: signature.into(),
        command: "count".into(),
        given: String::new(),
        value: Some(count),
    });
    Ok(graphs.chain(slow).collect())
}

fn own(bench: &Bench, prefix: &str, figure: &str) -> Result<Vec<Problem>> {
    let folder = repository().join("xtask/models");
    let rows = table(&folder.join("models.tsv"), ["formula", "graph", "command", "given"])?;
    let (mut problems, mut graphs) = (Vec::new(), Vec::new());
    for [formula, graph, command, given] in &rows {
        let problem = Problem {
            formula: folder.join(format!("{formula}.mso")),
            input: bench.network(graph),
            command: command.clone(),
            given: given.clone(),
            value: None,
        };
        if graph.starts_with(prefix) && problem.name().contains(figure) {
            problems.push(problem);
            graphs.push(graph.as_str());
        }
    }
    bench.write_networks(&graphs.into_iter().unique().collect_vec())?;
    Ok(problems)
}

pub(super) fn compare(bench: &Bench, arguments: &Arguments) -> Result<()> {
    let (limit, is_chosen) = (arguments.limit, !arguments.set.is_empty());
    let sets: &[Set] = if is_chosen { &arguments.set } else { Set::value_variants() };
    let (mut rows, mut failures) = (Vec::new(), Vec::new());
    for &set in sets {
        let problems = match (set, &arguments.folder) {
            (Set::Shared, Some(folder)) => shared(folder)?,
            (Set::Shared, None) if is_chosen => return Err("this set needs a folder".into()),
            (Set::Shared, None) => continue,
            (Set::Dev, _) => own(bench, "dev-", &arguments.figure)?,
            (Set::Check, _) => own(bench, "check-", &arguments.figure)?,
        };
        for problem in problems.iter().filter(|each| each.name().contains(&arguments.figure)) {
            let name = problem.name();
            // A row that fails counts as unanswered, and the rest are still worth their time.
            let mut fail = |error: Box<dyn Error>| {
                println!("{name}: FAILED: {error}");
                failures.push(name.clone());
                Outcome::default()
            };
            let mut ours = bench.solve(problem, limit).unwrap_or_else(&mut fail);
            let has_peer = problem.command != "count" && !arguments.alone;
            let theirs = has_peer.then(|| bench.cp_sat(problem, limit)).transpose()?;
            if let Err(error) = problem.check(&ours, theirs.as_ref()) {
                ours = fail(error);
            }
            let row = Row { set, name, ours, theirs };
            row.print(limit);
            rows.push(row);
        }
    }
    for (set, title) in [(Set::Shared, "shared"), (Set::Dev, "dev"), (Set::Check, "check")] {
        summarise(title, &rows.iter().filter(|row| row.set == set).collect_vec(), limit);
    }
    if rows.iter().any(|row| row.set != rows[0].set) {
        summarise("all", &rows.iter().collect_vec(), limit);
    }
    if failures.is_empty() {
        Ok(())
    } else {
        Err(format!("failed: {}", failures.join(", ")).into())
    }
}

impl Row {
    /// CP-SAT's time over ours, where a side with no answer takes the limit.
    fn ratio(&self, limit: f64) -> Option<f64> {
        let time = |side: &Outcome| if side.answer.is_some() { side.seconds } else { limit };
        self.theirs.as_ref().map(|theirs| time(theirs) / time(&self.ours))
    }

    /// The estimate over the time of the stage that it is for, which includes any search.
    fn estimate_ratio(&self) -> Option<f64> {
        let stats = &self.ours.stats;
        let run = stats["seconds"]["contract"].as_f64()?;
        Some(stats["estimated_seconds"].as_f64()?.max(SHORTEST_SECONDS) / run.max(SHORTEST_SECONDS))
    }

    fn print(&self, limit: f64) {
        let side = |side: &Outcome| format!("{} ({})", duration(side.seconds), side.summary());
        print!("{}: courcelle {}", self.name, side(&self.ours));
        if let Some((theirs, ratio)) = self.theirs.as_ref().zip(self.ratio(limit)) {
            print!(", CP-SAT {}, ratio {ratio:.2}", side(theirs));
        }
        match self.estimate_ratio() {
            Some(ratio) => println!(", estimate {ratio:.2} times the run"),
            None => println!(", no estimate"),
        }
    }
}

fn summarise(title: &str, rows: &[&Row], limit: f64) {
    if rows.is_empty() {
        return;
    }
    println!("\n{title}:");
    let is_within = |row: &Row, most: f64| row.ours.answer.is_some() && row.ours.seconds <= most;
    for most in [2.0, 3.0, limit] {
        share(&format!("within {most} s"), rows.iter().map(|row| is_within(row, most)));
    }
    let is_close = |ratio: f64| (0.1..=10.0).contains(&ratio);
    let estimates = rows.iter().map(|row| row.estimate_ratio().is_some_and(is_close));
    share("estimated within ten times", estimates);
    let ratios = rows.iter().filter_map(|row| row.ratio(limit)).collect_vec();
    if !ratios.is_empty() {
        let mean = geometric_mean(&ratios);
        println!("CP-SAT's time over ours: {mean:.2} by geometric mean of {} rows", ratios.len());
    }
    for row in rows {
        if let Some(ratio) = row.ratio(limit).filter(|ratio| *ratio < 1.0) {
            println!("lost: {}, ratio {ratio:.3}", row.name);
        }
    }
}
