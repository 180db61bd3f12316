//! Counts the paths of bounded length between two nodes, on the instances of ICGCA 2023.

use std::fs;
use std::path::PathBuf;

use itertools::Itertools;

use super::Bench;
use super::report::{duration, share};
use crate::Result;

const FORMULA: &str = "given s, t: node, most: number; free P: set arc;
    |P| <= most and connected(P) and degree(s, P) = 1 and degree(t, P) = 1 and
    forall v: node. v != s and v != t -> degree(v, P) = 0 or degree(v, P) = 2";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A folder of the instances NNN.col, each with its length in a line `l` and its ends in a line `t`.
    folder: PathBuf,
    /// A file with the number of each instance and, where that is known, of its paths.
    answers: PathBuf,
    /// Take the even-numbered instances, and not the odd.
    #[arg(long)]
    even: bool,
    /// The seconds after which a run is stopped.
    #[arg(long, value_name = "SECONDS", default_value_t = 5.0)]
    limit: f64,
}

pub(super) fn compare(bench: &Bench, arguments: &Arguments) -> Result<()> {
    let read =
        |path: &PathBuf| fs::read_to_string(path).map_err(|error| format!("{path:?}: {error}"));
    let (formula, mut solved) = (bench.write("bounded-paths.mso", FORMULA)?, Vec::new());
    for (number, answer) in
        read(&arguments.answers)?.lines().filter_map(|line| line.split_whitespace().collect_tuple())
    {
        let number: u32 = number.parse()?;
        if number.is_multiple_of(2) != arguments.even {
            continue;
        }
        let text = read(&arguments.folder.join(format!("{number:03}.col")))?;
        let (graph, rest): (Vec<_>, Vec<_>) =
            text.lines().partition(|line| line.starts_with(['p', 'e']));
        let words = rest
            .iter()
            .filter(|line| !line.starts_with('c'))
            .flat_map(|line| line.split_whitespace());
        let Some(("l", most, "t", s, t)) = words.collect_tuple() else {
            return Err(format!("instance {number} lacks its length or its ends").into());
        };
        let graph = bench.write(&format!("paths-{number}.col"), &graph.join("\n"))?;
        let (given, limit) = (
            [format!("s={s}"), format!("t={t}"), format!("most={most}")],
            arguments.limit.to_string(),
        );
        let mut command = vec!["count", &formula, &graph, "--threads", "2", "--timeout", &limit];
        command.extend(given.iter().flat_map(|each| ["--given", each]));
        let run = bench.ours.run_to_limit(&command)?;
        let result = run.answer["result"].as_str();
        if let Some(wrong) = result.filter(|result| *result != answer) {
            return Err(format!("instance {number} has {answer} paths, and we say {wrong}").into());
        }
        println!(
            "instance {number}: {}",
            result.map_or("stopped".into(), |_| duration(run.seconds))
        );
        solved.push(result.is_some());
    }
    share("counted", solved);
    Ok(())
}
