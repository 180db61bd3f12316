//! Connectivity and counters on grids, beside Graphillion, CP-SAT and another version.
//!
//! We get shuffled nodes, the gallery's formula and no decomposition. Graphillion gets the fastest
//! of its orders of arcs and of its ways to state the problem.

use serde_json::Value;

use super::Bench;
use super::binary::{Run, Timed};
use super::inputs::grid_numbers;
use super::report::{agree, beside_peer, duration};
use crate::Result;

/// The gallery's formula, the height and length of the grid, and the ways that `peers.py` has to
/// ask Graphillion for the same sets.
const COUNTS: [(&str, usize, usize, &[&str]); 5] = [
    ("hamiltonian-cycle", 12, 12, &["cycles", "degrees"]),
    ("hamiltonian-cycle", 11, 30, &["cycles", "degrees"]),
    ("simple-paths", 12, 12, &["paths"]),
    ("spanning-trees", 10, 10, &["trees"]),
    ("perfect-matching", 16, 16, &["matchings"]),
];

/// The likely best is first, since each gets only the time of the best so far.
const ORDERS: [&str; 4] = ["rows", "diagonals", "greedy", "bfs"];

pub(super) fn compare(bench: &Bench) -> Result<()> {
    for (formula, height, length, ways) in COUNTS {
        let [height, length] = bench.sides([height, length]);
        let case = format!("count {formula}, {height} x {length}");
        if case.contains(&bench.arguments.figure) {
            count(bench, &case, formula, [height, length], ways)?;
        }
    }
    dominating_set(bench)?;
    connected_dominating_set(bench)
}

fn count(
    bench: &Bench,
    case: &str,
    formula: &str,
    [height, length]: [usize; 2],
    ways: &[&str],
) -> Result<()> {
    let (grid, numbers) = (bench.grid(height, length, true)?, grid_numbers(height * length, true));
    let ends = [("s", 0), ("t", numbers.len() - 1)]
        .map(|(end, corner)| format!("--given={end}={}", numbers[corner] + 1));
    let mut command = vec!["count", formula, &grid];
    if formula == "simple-paths" {
        command.extend(ends.iter().map(String::as_str));
    }
    let task = ["grid_count", &height.to_string(), &length.to_string()];
    let theirs = fastest_graphillion(bench, &task, ways)?;
    let Some(ours) = on_one_thread(bench, case, &command, "Graphillion", theirs.seconds)? else {
        return Ok(());
    };
    agree(&ours.results()[0], &theirs.answer)
}

/// Runs a task that takes a way and an order as its last arguments.
pub(super) fn fastest_graphillion(
    bench: &Bench,
    task: &[&str],
    ways: &[&str],
) -> Result<Timed<Value>> {
    let mut fastest: Option<Timed<Value>> = None;
    for (order, way) in itertools::iproduct!(ORDERS, ways) {
        let limit = fastest.as_ref().map_or(1e3, |run| run.seconds + 0.05);
        let run = bench.peers.run_within(&[task, &[way, order]].concat(), limit)?;
        fastest = fastest.into_iter().chain(run).min_by(|a, b| a.seconds.total_cmp(&b.seconds));
    }
    Ok(fastest.ok_or("Graphillion did not finish")?)
}

/// Prints our time beside the peer's, and gives the run unless a limit stopped it.
pub(super) fn on_one_thread(
    bench: &Bench,
    case: &str,
    command: &[&str],
    peer: &str,
    theirs: f64,
) -> Result<Option<Run>> {
    let limit = bench.arguments.limit;
    let ours = bench.ours.time_within(&[command, &["--threads", "1"]].concat(), limit)?;
    match &ours {
        Some(ours) => beside_peer(case, peer, theirs, ours.seconds),
        None => println!("{case}: {peer} {}, courcelle stopped by a limit", duration(theirs)),
    }
    Ok(ours)
}

fn dominating_set(bench: &Bench) -> Result<()> {
    let [height, length] = bench.sides([14, 14]);
    let case = format!("optimise dominating-set, {height} x {length}");
    if !case.contains(&bench.arguments.figure) {
        return Ok(());
    }
    let sizes = [height.to_string(), length.to_string(), bench.arguments.limit.to_string()];
    let theirs = bench.peers.run(&["grid_domination", &sizes[0], &sizes[1], &sizes[2]])?;
    let [lower, upper]: [u64; 2] = serde_json::from_value(theirs.answer)?;
    let peer = if lower == upper {
        "CP-SAT".into()
    } else {
        format!("CP-SAT stopped between {lower} and {upper} at")
    };
    let grid = bench.grid(height, length, true)?;
    let command = ["optimise", "dominating-set", &grid];
    let Some(ours) = on_one_thread(bench, &case, &command, &peer, theirs.seconds)? else {
        return Ok(());
    };
    let size: u64 = ours.results()[0].as_str().ok_or("we give no optimum")?.parse()?;
    if !(lower..=upper).contains(&size) {
        return Err(format!("we say {size}, and CP-SAT says {lower} to {upper}").into());
    }
    Ok(())
}

fn connected_dominating_set(bench: &Bench) -> Result<()> {
    let ([height, _], length) = (bench.sides([7, 7]), 100);
    let case = format!("optimise connected-dominating-set, {height} x {length}");
    if !case.contains(&bench.arguments.figure) {
        return Ok(());
    }
    let Some(baseline) = &bench.baseline else {
        println!("{case}: left out, as it needs --baseline");
        return Ok(());
    };
    let grid = bench.grid(height, length, true)?;
    let command = ["optimise", "connected-dominating-set", &grid];
    let theirs = baseline.time(&[&command[..], &["--threads", "1"]].concat())?;
    let Some(ours) = on_one_thread(bench, &case, &command, "baseline", theirs.seconds)? else {
        return Ok(());
    };
    agree(&ours.results(), &theirs.results())
}
