//! Widths of the graphs of PACE 2017's exact track, beside their published treewidths.

use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::Bench;
use super::report::duration;
use crate::Result;

/// Wider graphs are beyond any dynamic program.
const MAX_TREEWIDTH: u64 = 20;

/// Each `NAME.gr` of the folder, with the width of the optimal `NAME.td` beside it.
fn instances(folder: &Path) -> Result<Vec<(PathBuf, u64)>> {
    let entries = fs::read_dir(folder).map_err(|error| format!("{folder:?}: {error}"))?;
    let paths: Vec<PathBuf> = entries.map_ok(|entry| entry.path()).try_collect()?;
    let graphs = paths.into_iter().filter(|path| path.extension().is_some_and(|end| end == "gr"));
    let with_treewidth = |graph: PathBuf| {
        let path = graph.with_extension("td");
        let text = fs::read_to_string(&path).map_err(|error| format!("{path:?}: {error}"))?;
        let heading = text.lines().find_map(|line| line.strip_prefix("s td "));
        let largest = heading.and_then(|line| line.split_whitespace().nth(1)?.parse::<u64>().ok());
        Ok((graph, largest.ok_or(format!("{path:?} has no line `s td`"))?.saturating_sub(1)))
    };
    graphs.sorted().map(with_treewidth).collect()
}

pub(super) fn compare(bench: &Bench, folder: &Path) -> Result<()> {
    let mut instances = instances(folder)?;
    instances.retain(|(graph, treewidth)| {
        *treewidth <= MAX_TREEWIDTH && graph.to_string_lossy().contains(&bench.arguments.figure)
    });
    if instances.is_empty() {
        return Err(format!("{folder:?} has no .gr file of treewidth up to {MAX_TREEWIDTH}").into());
    }
    for effort in &bench.arguments.effort {
        let (mut excesses, mut seconds) = (Vec::new(), 0.0);
        for (graph, treewidth) in &instances {
            let command = ["info", &graph.to_string_lossy(), "--effort", &effort.to_string()];
            let run = bench.ours.run_once(&command)?;
            let width = run.answer[0]["width"].as_u64().ok_or("`info` gave no width")?;
            let excess = width.checked_sub(*treewidth);
            excesses.push(excess.ok_or(format!("{graph:?}: {width} is below the treewidth"))?);
            seconds += run.seconds;
        }
        let count = instances.len();
        let share = |most| {
            let within = excesses.iter().filter(|&&excess| excess <= most).count();
            format!("{within} ({:.0}%)", 100.0 * within as f64 / count as f64)
        };
        let (optimal, near, each) = (share(0), share(1), duration(seconds / count as f64));
        println!(
            "effort {effort}: of {count} graphs, {optimal} optimal and {near} within one; {each} each"
        );
        let missed = instances.iter().zip(&excesses).filter(|(_, excess)| **excess > 0);
        let missed = missed.map(|((graph, _), excess)| {
            format!("{} +{excess}", graph.file_stem().unwrap_or_default().display())
        });
        println!("  above the treewidth: {}", missed.format(", "));
    }
    Ok(())
}
