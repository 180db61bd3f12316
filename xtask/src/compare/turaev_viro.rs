//! Turaev-Viro invariants of single triangulations.

use std::fs;

use itertools::Itertools;
use serde_json::Value;
use tri_mso::triangulation::Triangulation;

use super::binary::{REPEAT_SECONDS, Timed};
use super::inputs::{Invariant, SIXTEEN_TETRAHEDRA, reference_invariants};
use super::report::{agree, beside_peer, cost, duration, geometric_mean};
use super::{Bench, baseline};
use crate::Result;

/// The options that the whole process is timed with, and their headings.
pub(super) const SETTINGS: [(&str, &str); 3] = [
    ("--threads 1", "one thread"),
    ("--threads 2", "two threads"),
    ("--threads 2 --plain", "two threads, plain"),
];

pub(super) fn floats(bench: &Bench) -> Result<()> {
    let table = reference_invariants()?;
    compare_floats(bench, "the reference table", &table)?;
    compare_floats(bench, "others of the closed census", &invariants_beyond(bench, &table)?)
}

/// As many as the table has, chosen like them: 16 to 18 tetrahedra, r = 7 to 9, and a value that is
/// not zero, since a zero may be found without the sum.
fn invariants_beyond(bench: &Bench, table: &[Invariant]) -> Result<Vec<Invariant>> {
    /// Spreads the choice over the census, with some to spare.
    const STRIDE: usize = 401;
    let mut chosen = Vec::new();
    for signature in fs::read_to_string(bench.census("closed", STRIDE)?)?.lines() {
        let size = Triangulation::from_signature(signature, 3)?.size();
        if !(16..=18).contains(&size) || table.iter().any(|row| row.signature == signature) {
            continue;
        }
        let r = (7 + chosen.len() % 3).to_string();
        let invariant = Invariant { signature: signature.into(), r, root: "1".into() };
        let value = bench.ours.run_once(&invariant.command(signature, ""))?.results()[0].as_f64();
        chosen.extend(value.is_some_and(|value| value.abs() > 1e-6).then_some(invariant));
        if chosen.len() == table.len() {
            return Ok(chosen);
        }
    }
    Err(format!("only {} other manifolds were found", chosen.len()).into())
}

fn compare_floats(bench: &Bench, title: &str, invariants: &[Invariant]) -> Result<()> {
    let headings = SETTINGS.iter().map(|(_, heading)| format!("{heading:>20}")).format("");
    println!("\n{:<44}{:>20}", format!("Turaev-Viro on {title}"), "whole process:");
    println!("{:<10}{:>3}{:>11}{:>20}{headings}", "manifold", "r", "Regina", "each entry");
    let mut columns = [const { Vec::new() }; 1 + SETTINGS.len()];
    for invariant in invariants {
        let Invariant { signature, r, root } = invariant;
        let theirs = bench.peers.faster_algorithm(&["turaev_viro", signature, r, root])?;
        let mut times = Vec::new();
        for (options, _) in SETTINGS {
            let ours = bench.ours.time(&invariant.command(signature, options))?;
            agree(&ours.results()[0], &theirs.answer)?;
            times.push(ours.seconds);
        }
        let (each, lines) = each_entry(bench, invariant, "", times[0])?;
        lines.iter().try_for_each(|line| agree(&line["result"], &theirs.answer))?;
        times.insert(0, each);

        print!("{:<10}{r:>3}{:>11}", &signature[..8], duration(theirs.seconds));
        for (seconds, ratios) in times.into_iter().zip(&mut columns) {
            ratios.push(theirs.seconds / seconds);
            print!("{:>12}{:>7.0}x", duration(seconds), theirs.seconds / seconds);
        }
        println!();
    }
    let summarise = |name, summary: fn(&[f64]) -> f64| {
        let cells = columns.iter().map(|ratios| format!("{:>19.0}x", summary(ratios)));
        println!("{name:<24}{}", cells.format(""));
    };
    summarise("geometric mean", geometric_mean);
    summarise("worst row", |ratios| ratios.iter().copied().fold(f64::INFINITY, f64::min));
    Ok(())
}

/// The time of an entry on one thread, and all the output, in a census that lists the manifold many times.
/// Starting the process and compiling the formula are shared. Each entry is read, planned and summed afresh.
fn each_entry(
    bench: &Bench,
    invariant: &Invariant,
    options: &str,
    seconds_alone: f64,
) -> Result<(f64, Vec<Value>)> {
    let copies = ((2.0 * REPEAT_SECONDS / seconds_alone) as usize).max(5);
    let census = bench.write("copies.txt", &format!("{}\n", invariant.signature).repeat(copies))?;
    let ours = bench.ours.time(&invariant.command(&census, &format!("--threads 1 {options}")))?;
    agree(&ours.answer.len().into(), &copies.into())?;
    Ok((ours.seconds / copies as f64, ours.answer))
}

pub(super) fn exact(bench: &Bench) -> Result<()> {
    // Backtracking is the slower on this one, and takes a minute to show it.
    let theirs = bench.peers.run(&["exact", SIXTEEN_TETRAHEDRA, "7", "Treewidth"])?;
    let ours = bench.ours.time(&["turaev-viro", SIXTEEN_TETRAHEDRA, "-r", "7", "--exact"])?;
    beside_peer("exact, 16 tetrahedra, r = 7", "Regina", theirs.seconds, ours.seconds);
    let invariant =
        Invariant { signature: SIXTEEN_TETRAHEDRA.into(), r: "7".into(), root: "1".into() };
    let (each, lines) = each_entry(bench, &invariant, "--exact", ours.seconds)?;
    beside_peer("the same for each entry", "Regina", theirs.seconds, each);
    ours.answer
        .iter()
        .chain(&lines)
        .try_for_each(|line| agree(&line["coefficients"], &theirs.answer))
}

/// At r = 5. Backtracking takes time exponential in the length.
fn regina_on_loop(bench: &Bench, path: &str) -> Result<Timed<Value>> {
    bench.peers.run(&["turaev_viro", fs::read_to_string(path)?.trim(), "5", "1", "Treewidth"])
}

pub(super) fn long(bench: &Bench) -> Result<()> {
    let input = bench.twisted_loop(3000)?;
    let theirs = regina_on_loop(bench, &input)?;
    let ours = bench.ours.time(&["turaev-viro", &input, "-r", "5"])?;
    beside_peer("twisted loop of 3,000, r = 5", "Regina", theirs.seconds, ours.seconds);
    agree(&ours.results()[0], &theirs.answer)
}

/// Regina cannot reach this loop. But at r = 5 the invariant has a period in the length that divides
/// 20, so it is that of the loop of 10.
pub(super) fn million(bench: &Bench) -> Result<()> {
    const NAME: &str = "twisted loop of 1,000,010, r = 5, one thread";
    let expected = regina_on_loop(bench, &bench.twisted_loop(10)?)?.answer;
    let input = bench.twisted_loop(1_000_010)?;
    let command = ["turaev-viro", &input, "-r", "5", "--threads", "1"];
    let ours = match &bench.baseline {
        Some(other) => {
            baseline::print_heading();
            baseline::measure(bench, other, NAME, &command)?.0
        }
        None => bench.ours.profile(&command, &bench.scratch)?,
    };
    let value = &ours.run.results()[0];
    println!("{NAME}: {value} in{}", cost(&ours));
    agree(value, &expected)
}
