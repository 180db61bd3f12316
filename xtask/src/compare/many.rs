//! Optima, the k best, samples and marginals: beside our own `count` and `optimise` on a long
//! grid, and beside Graphillion on the Hamiltonian cycles of a square one.

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use serde_json::Value;

use super::Bench;
use super::binary::Run;
use super::grids::{fastest_graphillion, on_one_thread};
use super::inputs::grid_numbers;
use super::report::{agree, duration};
use crate::Result;

/// The solutions beyond the first that the time of one is taken from.
const FURTHER: usize = 200;

pub(super) fn compare(bench: &Bench) -> Result<()> {
    let is_wanted = |case: &str| case.contains(&bench.arguments.figure);
    if is_wanted("dominating-set") {
        dominating_sets(bench)?;
    }
    if is_wanted("travelling-salesman") {
        cycles(bench)?;
    }
    Ok(())
}

fn dominating_sets(bench: &Bench) -> Result<()> {
    let [height, length] = bench.sides([6, 1000]);
    let time = |length: usize, command: &str, options: &[&str]| {
        let grid = bench.grid(height, length, true)?;
        bench.ours.time(&[&[command, "dominating-set", &grid, "--threads", "1"], options].concat())
    };
    let beside = |what: &str, own: &Run, other: &str, plain: &Run| {
        let (ratio, [own, plain]) =
            (own.seconds / plain.seconds, [own, plain].map(|run| duration(run.seconds)));
        println!(
            "{what} dominating-set, {height} x {length}: {own}, {other} {plain}, ratio {ratio:.2}"
        );
    };
    let (count, marginals) = (time(length, "count", &[])?, time(length, "marginals", &[])?);
    agree(&marginals.results(), &count.results())?;
    beside("marginals", &marginals, "count", &count);
    beside("marginals --float", &floats(bench, [height, length])?, "count", &count);
    let (optimum, optima) =
        (time(length, "optimise", &[])?, time(length, "optimise", &["--count"])?);
    agree(&optima.results(), &optimum.results())?;
    beside("optimise --count", &optima, "optimise", &optimum);
    for (command, option) in [("sample", "-n"), ("optimise", "--best")] {
        let each = |length| -> Result<f64> {
            let many = time(length, command, &[option, &(FURTHER + 1).to_string()])?;
            Ok((many.seconds - time(length, command, &[option, "1"])?.seconds) / FURTHER as f64)
        };
        let (short, long) = (each(length)?, each(4 * length)?);
        println!(
            "{command} {option} dominating-set, each further one: {} at {height} x {length}, {} at four times that, growth {:.2}",
            duration(short),
            duration(long),
            long / short
        );
    }
    Ok(())
}

/// Their total is past the range of the floats that JSON is read into.
fn floats(bench: &Bench, [height, length]: [usize; 2]) -> Result<Run> {
    let (grid, start) = (bench.grid(height, length, true)?, std::time::Instant::now());
    bench.ours.output(&[
        "marginals",
        "dominating-set",
        &grid,
        "--threads",
        "1",
        "--float",
        "--json",
    ])?;
    Ok(Run { answer: Vec::new(), seconds: start.elapsed().as_secs_f64() })
}

fn cycles(bench: &Bench) -> Result<()> {
    const WAYS: &[&str] = &["cycles", "degrees"];
    // Only an even side has such cycles.
    let side = bench.sides([10, 10])[0] / 2 * 2;
    let (nodes, mut random) = (side * side, rand_pcg::Pcg64::seed_from_u64(0));
    let within = (1..nodes).filter(|node| node % side > 0).map(|node| (node, node + 1));
    let arcs = within.chain((1..=nodes - side).map(|node| (node, node + side)));
    let arcs = arcs.map(|(v, w)| (v, w, random.random_range(1..=100_u32))).collect_vec();
    let numbers = grid_numbers(nodes, true);
    let lines = arcs
        .iter()
        .map(|&(v, w, weight)| format!("{} {} {weight}\n", numbers[v - 1], numbers[w - 1]));
    let grid =
        bench.write("weighted-grid.txt", &format!("from to weight\n{}", lines.format("")))?;
    let side = side.to_string();

    let case = format!("1000 samples of travelling-salesman, {side} x {side}");
    let theirs = fastest_graphillion(bench, &["grid_samples", &side, "1000"], WAYS)?;
    let command = ["sample", "travelling-salesman", &grid, "-n", "1000"];
    if let Some(ours) = on_one_thread(bench, &case, &command, "Graphillion", theirs.seconds)? {
        let sizes = ours.answer.iter().map(|line| line["witness"]["F"].as_array().map(Vec::len));
        agree(&sizes.collect::<Value>(), &theirs.answer)?;
    }

    let case = format!("100 best of travelling-salesman, {side} x {side}");
    let task = ["grid_lightest", &side, "100", &serde_json::to_string(&arcs)?];
    let theirs = fastest_graphillion(bench, &task, WAYS)?;
    let command = ["optimise", "travelling-salesman", &grid, "--best", "100"];
    let ours = on_one_thread(bench, &case, &command, "Graphillion", theirs.seconds)?;
    ours.map_or(Ok(()), |ours| agree(&ours.results(), &theirs.answer))
}
