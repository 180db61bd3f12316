//! Sums in floats beside other kinds of number, and Tutte polynomials beside other programs.

use std::f64::consts::PI;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use itertools::Itertools;
use num_bigint::BigInt;
use serde_json::{Value, json};

use super::Bench;
use super::contest::stem;
use super::inputs::{Invariant, WEBER_SEIFERT, reference_invariants};
use super::report::{agree, beside_peer, duration, geometric_mean};
use crate::Result;

const PRIME: &str = "1000000007";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Further graphs for the Tutte polynomial.
    graphs: Vec<PathBuf>,
    /// A build of Bedini and Jacobsen's program `tutte`.
    #[arg(long, value_name = "BINARY")]
    transfer_matrix: Option<PathBuf>,
    /// The sides of the grids for the Tutte polynomial.
    #[arg(long, value_name = "N,…", value_delimiter = ',', default_value = "3,4,6,8,10")]
    sides: Vec<usize>,
    /// Only one part: `modulus`, `turaev-viro` or `tutte`.
    #[arg(long, value_name = "TEXT", default_value = "")]
    figure: String,
    /// The seconds after which a peer is stopped.
    #[arg(long, value_name = "SECONDS", default_value_t = 30.0)]
    limit: f64,
}

pub(super) fn compare(bench: &Bench, arguments: &Arguments) -> Result<()> {
    let takes = |name: &str| name.contains(&arguments.figure);
    if takes("modulus") {
        beside_modulus(bench)?;
    }
    if takes("turaev-viro") {
        own_state_sum(bench, reference_invariants()?)?;
        let larger = |r: u32| Invariant {
            signature: WEBER_SEIFERT.into(),
            r: r.to_string(),
            root: "1".into(),
        };
        own_state_sum(bench, (6..=9).map(larger).collect())?;
    }
    if takes("tutte") {
        for &side in &arguments.sides {
            tutte(bench, arguments, Path::new(&bench.grid(side, side, true)?))?;
        }
        arguments.graphs.iter().try_for_each(|graph| tutte(bench, arguments, graph))?;
    }
    Ok(())
}

fn beside_modulus(bench: &Bench) -> Result<()> {
    for (formula, [height, length], weights) in [
        ("all-terminal-reliability", [9, 30], "up=1:0.9 up=0:0.1"),
        ("all-terminal-reliability", [5, 4000], "up=1:0.9 up=0:0.1"),
        ("dominating-set", [10, 40], "D:2.5"),
        ("independent-set", [20, 20], "I:-0.1"),
        ("perfect-matching", [8, 2000], "M:1.7"),
        ("random-cluster", [8, 20], "q:2.5 A:-0.4"),
    ] {
        let grid = bench.grid(height, length, true)?;
        let mut command = vec!["evaluate", formula, &grid, "--mode", "product", "--threads", "1"];
        command.extend(weights.split(' ').flat_map(|weight| ["--weight", weight]));
        // The values are past the range of JSON's readers.
        let time = |flags: &[&str]| {
            let once = |_| {
                let start = Instant::now();
                bench
                    .ours
                    .output(&[&command, flags].concat())
                    .map(|_| start.elapsed().as_secs_f64())
            };
            (0..3).map(once).fold_ok(f64::INFINITY, f64::min)
        };
        let (floats, residues) = (time(&["--float"])?, time(&["--modulus", PRIME])?);
        let (case, ratio) = (format!("{formula}, {height} x {length}"), floats / residues);
        println!(
            "{case}: --float {}, --modulus {}, ratio {ratio:.2}",
            duration(floats),
            duration(residues)
        );
    }
    Ok(())
}

/// The weights of the Turaev-Viro sum from their definition, and that of a vertex.
fn state_sum_weights(r: usize, root: f64) -> Result<(String, f64)> {
    let sine = |n: usize| (PI * root * n as f64 / r as f64).sin();
    let factorial = |n: usize| (1..=n).map(|each| sine(each) / sine(1)).product::<f64>();
    let sign = |n: usize| if n.is_multiple_of(2) { 1.0 } else { -1.0 };
    let half = |sides: [usize; 3]| {
        let sum: usize = sides.iter().sum();
        (sum.is_multiple_of(2) && sides.iter().all(|side| 2 * side <= sum) && sum / 2 <= r - 2)
            .then_some(sum / 2)
    };
    let mut text = String::new();
    for c in [1, 3, 6]
        .into_iter()
        .flat_map(|arity| itertools::repeat_n(0..r - 1, arity).multi_cartesian_product())
    {
        let (table, weight) = match c[..] {
            [colour] => ("edge", sign(colour) * sine(colour + 1) / sine(1)),
            [a, b, c] => {
                let Some(h) = half([a, b, c]) else { continue };
                (
                    "triangle",
                    sign(h) * factorial(h - a) * factorial(h - b) * factorial(h - c)
                        / factorial(h + 1),
                )
            }
            _ => {
                let triangles = [[2, 3, 4], [1, 3, 5], [0, 4, 5], [0, 1, 2]]
                    .iter()
                    .filter_map(|sides| half(sides.map(|side| c[side])));
                let Some(halves) = triangles.collect_array::<4>() else { continue };
                let squares =
                    [0, 1, 2].map(|side| (c.iter().sum::<usize>() - c[side] - c[side + 3]) / 2);
                let term = |z: usize| {
                    let gaps = halves
                        .iter()
                        .map(|&h| z.checked_sub(h))
                        .chain(squares.iter().map(|own| own.checked_sub(z)));
                    Some(
                        sign(z) * factorial(z + 1)
                            / gaps.map(|gap| gap.map(factorial)).product::<Option<f64>>()?,
                    )
                };
                ("tetrahedron", (0..r - 1).filter_map(term).sum())
            }
        };
        writeln!(text, "{table}_weight {} {weight:e}", c.iter().format(","))?;
    }
    Ok((text, 2.0 * sine(1).powi(2) / r as f64))
}

/// The manifolds have one vertex.
fn own_state_sum(bench: &Bench, invariants: Vec<Invariant>) -> Result<()> {
    let mut ratios = Vec::new();
    for invariant in invariants {
        let (signature, (weights, vertex)) = (
            &invariant.signature,
            state_sum_weights(invariant.r.parse()?, invariant.root.parse()?)?,
        );
        let shown = bench.ours.output(&invariant.command(signature, "--plain --show-formula"))?;
        let formula = bench
            .write("state-sum.mso", shown.trim_end().rsplit_once('\n').ok_or("no formula")?.0)?;
        let weights = bench.write("state-sum.txt", &weights)?;
        let built_in = bench.ours.time(&invariant.command(signature, "--plain --threads 1"))?;
        let flags = ["--mode", "product", "--float", "--threads", "1"];
        let own = bench.ours.time(
            &[&["evaluate", &formula, signature, "--weights", &weights][..], &flags].concat(),
        )?;
        agree(
            &json!([vertex * own.answer[0]["result"].as_f64().ok_or("no value")?]),
            &built_in.results(),
        )?;
        ratios.push(own.seconds / built_in.seconds);
        let [own, built_in] = [own.seconds, built_in.seconds].map(duration);
        println!("{signature}, r = {}: own formula {own}, built-in {built_in}", invariant.r);
    }
    let worst = ratios.iter().copied().fold(0.0, f64::max);
    println!(
        "own formula over built-in: {:.2} by geometric mean, {worst:.2} at worst",
        geometric_mean(&ratios)
    );
    Ok(())
}

/// A polynomial in JSON, at a point.
fn value_at(terms: &[Value], point: [i64; 2]) -> Result<BigInt> {
    let term = |own: &Value| {
        let power = |at: usize| Some(BigInt::from(point[at]).pow(own[at + 1].as_u64()? as u32));
        Some(own[0].as_str()?.parse::<BigInt>().ok()? * power(0)? * power(1)?)
    };
    Ok(terms.iter().map(term).sum::<Option<BigInt>>().ok_or("a term is malformed")?)
}

/// The graph has to be connected.
fn tutte(bench: &Bench, arguments: &Arguments, graph: &Path) -> Result<()> {
    let (name, path) = (stem(graph), &*graph.to_string_lossy());
    let ours = bench.ours.time(&["polynomial", "tutte", path, "--threads", "1"])?;
    let terms = ours.answer[0]["terms"].as_array().ok_or("no terms")?;
    let exported = bench.ours.output(&["export", "graph", path, "--to", "gr"])?;
    let lines = exported.lines().filter(|line| line.starts_with(|c: char| c.is_ascii_digit()));
    let ends: Vec<usize> = lines.flat_map(str::split_whitespace).map(str::parse).try_collect()?;
    let nodes = ends.iter().copied().max().unwrap_or(1);
    let arcs = ends.iter().tuples().map(|(v, w)| format!("{}--{}", v - 1, w - 1)).join(",");

    // On a connected graph, Z(q, v) is q·v^(nodes − 1)·T(1 + q/v, 1 + v).
    let (value, weights) = (value_at(terms, [4, 3])?, ["--weight", "q:6", "--weight", "A:2"]);
    let partition: BigInt = (&value * 6) << (nodes - 1);
    let point = bench.ours.time(
        &[
            &["evaluate", "random-cluster", path, "--mode", "product", "--threads", "1"][..],
            &weights,
        ]
        .concat(),
    )?;
    agree(&point.results(), &json!([partition.to_string()]))?;
    let share = ours.seconds / (point.seconds * terms.len() as f64);
    println!(
        "{name}: {} terms in {}, which is {share:.4} of as many points at {}",
        terms.len(),
        duration(ours.seconds),
        duration(point.seconds)
    );

    let report = |peer: &str, seconds: Option<f64>| match seconds {
        Some(seconds) => beside_peer(&name, peer, seconds, ours.seconds),
        None => println!("{name}: {peer} over {}", duration(arguments.limit)),
    };
    if nodes <= 16 {
        let theirs = bench.peers.run_within(&["tutte_at", &arcs, "4", "3"], arguments.limit)?;
        theirs.iter().try_for_each(|run| agree(&json!(value.to_string()), &run.answer))?;
        report("networkx", theirs.map(|run| run.seconds));
    }
    if let Some(program) = &arguments.transfer_matrix {
        report(
            "the transfer matrix",
            transfer_matrix(
                program,
                &bench.write("arcs.txt", &arcs)?,
                arguments.limit,
                &partition,
            )?,
        );
    }
    Ok(())
}

/// The time of its best setting, if one finishes. It prints Z(Q, v), whose value at (6, 2) is `expected`.
fn transfer_matrix(
    program: &Path,
    input: &str,
    limit: f64,
    expected: &BigInt,
) -> Result<Option<f64>> {
    let mut best: Option<f64> = None;
    for order in ["--fill-in", "--degree", "--local-fill-in"] {
        let (mut command, start) = (Command::new("timeout"), Instant::now());
        command.arg(best.unwrap_or(limit).to_string()).arg(program).args([
            order,
            "--input-file",
            input,
        ]);
        let output = command.stderr(Stdio::null()).output()?;
        if !output.status.success() {
            continue;
        }
        best = Some(start.elapsed().as_secs_f64().min(best.unwrap_or(limit)));
        let factor = |word: &str| {
            let (base, exponent) = word.split_once('^').unwrap_or((word, "1"));
            let base: BigInt = match base {
                "Q" => "6",
                "v" => "2",
                number => number,
            }
            .parse()
            .ok()?;
            Some(base.pow(exponent.parse().ok()?))
        };
        let text = String::from_utf8(output.stdout)?;
        let terms = text.split('+').filter(|term| !term.trim().is_empty());
        let value: Option<BigInt> =
            terms.map(|term| term.split_whitespace().map(factor).product::<Option<BigInt>>()).sum();
        agree(&json!(expected.to_string()), &json!(value.map(|own| own.to_string())))?;
    }
    Ok(best)
}
