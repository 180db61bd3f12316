//! Problems as one first writes them, each beside its other wordings; and how their cost grows.

use std::fs;

use itertools::Itertools;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

use super::Bench;
use super::binary::unless_stopped;
use super::report::{agree, duration};
use crate::Result;
use crate::programs::repository;

const KINDS: [&str; 3] = ["hubs", "grid", "roads"];

/// A wording meets the target within these seconds, and within so many times the best wording's
/// time plus so many seconds.
const MAX_SECONDS: f64 = 2.0;
const MAX_RATIO: f64 = 3.0;
const GRACE: f64 = 0.2;

/// How much ten times the nodes may cost.
const MAX_GROWTH: f64 = 13.0;

struct Problem {
    command: String,
    name: String,
    /// The path of each wording.
    wordings: Vec<String>,
}

fn problems(bench: &Bench, files: &[&str]) -> Result<Vec<Problem>> {
    let mut problems = Vec::new();
    for file in files {
        let text =
            fs::read_to_string(repository().join(format!("tests/data/wordings/{file}.txt")))?;
        for problem in text.split("== ").skip(1) {
            let (head, body) = problem.split_once('\n').ok_or("a problem has no wording")?;
            let (command, name) = head.split_once(' ').ok_or("a problem has no name")?;
            let write = |(number, wording)| bench.write(&format!("{name}-{number}.mso"), wording);
            let wordings = body.split("\n--\n").enumerate().map(write).try_collect()?;
            problems.push(Problem { command: command.into(), name: name.into(), wordings });
        }
    }
    problems.retain(|problem| problem.name.contains(&bench.arguments.figure));
    Ok(problems)
}

/// A graph of one of the kinds, of width 3, 4 or about 5, with its nodes and arcs shuffled.
fn generated(bench: &Bench, kind: &str, nodes: usize) -> Result<String> {
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(nodes as u64);
    let mut arcs = Vec::new();
    if kind == "hubs" {
        // Each node joins a triangle of a 3-tree, and keeps one to three of those arcs.
        let mut triangles = vec![[0, 1, 2]];
        for node in 3..nodes {
            let [a, b, c] = triangles[random.random_range(0..triangles.len())];
            arcs.extend(
                [a, b, c]
                    .map(|end| (end, node))
                    .into_iter()
                    .filter(|&(end, _)| end == c || random.random_bool(0.6)),
            );
            triangles.extend([[a, b, node], [a, c, node], [b, c, node]]);
        }
        arcs.extend([(0, 1), (1, 2)]);
    } else {
        let (height, kept, crossed) = if kind == "grid" { (4, 1.0, 0.0) } else { (5, 0.75, 0.15) };
        for node in 0..nodes {
            let is_inner = node % height + 1 < height;
            arcs.push((node, node + height));
            arcs.extend((is_inner && random.random_bool(kept)).then_some((node, node + 1)));
            arcs.extend(
                (is_inner && random.random_bool(crossed)).then_some((node, node + height + 1)),
            );
        }
        arcs.retain(|arc| arc.1 < nodes);
    }
    let mut names = (1..=nodes).collect_vec();
    names.shuffle(&mut random);
    arcs.shuffle(&mut random);
    let lines = arcs.iter().map(|&(v, w)| format!("{} {}\n", names[v], names[w]));
    bench.write(
        &format!("{kind}-{nodes}.gr"),
        &format!("p tw {nodes} {}\n{}", arcs.len(), lines.format("")),
    )
}

pub(super) fn wordings(bench: &Bench) -> Result<()> {
    let stored = KINDS.map(|kind| {
        (
            kind.to_string(),
            repository().join(format!("tests/data/cliffs/{kind}.txt")).display().to_string(),
        )
    });
    let fresh: Vec<_> = KINDS
        .iter()
        .map(|kind| generated(bench, kind, 200).map(|path| (format!("new {kind}"), path)))
        .try_collect()?;
    let graphs = [&stored[..], &fresh].concat();
    for file in ["cliffs", "local", "paths", "held-out", "hard"] {
        let (mut runs, mut misses, mut slowest) = (0, 0, 0.0_f64);
        for (problem, (graph, path)) in problems(bench, &[file])?.iter().cartesian_product(&graphs)
        {
            let time = |wording: &String| {
                bench.ours.time_within(
                    &[&problem.command, wording, path, "--threads", "1"],
                    5.0 * MAX_SECONDS,
                )
            };
            let done: Vec<_> = problem.wordings.iter().map(time).try_collect()?;
            for (first, second) in done.iter().flatten().tuple_windows() {
                if first.results() != second.results() {
                    return Err(
                        format!("the wordings of {} disagree on {graph}", problem.name).into()
                    );
                }
            }
            let best = done.iter().flatten().map(|run| run.seconds).fold(f64::INFINITY, f64::min);
            for (number, run) in done.iter().enumerate() {
                let seconds = run.as_ref().map_or(f64::INFINITY, |run| run.seconds);
                (runs, slowest) = (runs + 1, slowest.max(seconds));
                if seconds > MAX_SECONDS.min(MAX_RATIO * best + GRACE) {
                    misses += 1;
                    let own =
                        run.as_ref().map_or("stopped by a limit".into(), |_| duration(seconds));
                    println!(
                        "{}, wording {number}, {graph}: {own}, the best {}",
                        problem.name,
                        duration(best)
                    );
                }
            }
        }
        println!(
            "{file}: {} of {runs} runs meet the target, the slowest in {}",
            runs - misses,
            duration(slowest)
        );
    }
    hamiltonian_cycles(bench)
}

fn hamiltonian_cycles(bench: &Bench) -> Result<()> {
    let text = "free F: set arc; (forall v: node. degree(v, F) = 2) and
        connected[v, w: node. exists e in F. inc(e, v) and inc(e, w)]";
    let ([height, length], built_in) = (bench.sides([12, 12]), bench.write("cycles.mso", text)?);
    let grid = bench.grid(height, length, true)?;
    let time = |formula| bench.ours.time(&["count", formula, &grid, "--threads", "1"]);
    let (plain, built_in) = (time("hamiltonian-cycle")?, time(&built_in)?);
    println!(
        "Hamiltonian cycles, {height} x {length}: plain MSO takes {:.2} times as long as `connected`",
        plain.seconds / built_in.seconds
    );
    agree(&plain.results(), &built_in.results())
}

/// The first wording of each problem in the file of cliffs, on 200 and 2,000 nodes.
pub(super) fn growth(bench: &Bench) -> Result<()> {
    let (mut runs, mut misses) = (0, 0);
    for (problem, kind) in problems(bench, &["cliffs"])?.iter().cartesian_product(KINDS) {
        let profile = |nodes| {
            let (graph, limit) =
                (generated(bench, kind, nodes)?, bench.arguments.limit.to_string());
            let command = [
                &problem.command,
                &problem.wordings[0],
                &graph,
                "--threads",
                "1",
                "--timeout",
                &limit,
            ];
            unless_stopped(bench.ours.profile(&command, &bench.scratch))
        };
        let case = format!("{}, {kind}", problem.name);
        let growth = profile(200)?.zip(profile(2000)?).map(|(small, large)| {
            let (time, memory) = (large.run.seconds / small.run.seconds, large.megabytes / small.megabytes);
            println!("{case}: {} at 2,000 nodes, {time:.1} times the time and {memory:.1} times the memory", duration(large.run.seconds));
            time.max(memory)
        });
        if growth.is_none() {
            println!("{case}: stopped by a limit");
        }
        (runs, misses) =
            (runs + 1, misses + usize::from(growth.is_none_or(|growth| growth > MAX_GROWTH)));
    }
    println!("{} of {runs} grow at most {MAX_GROWTH} times", runs - misses);
    Ok(())
}
