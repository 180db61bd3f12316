//! Jones polynomials on one thread beside Regina and KnotInfo, and exteriors beside SnapPy's.

use std::process::Command;

use itertools::Itertools;
use serde_json::{Value, json};

use super::Bench;
use super::binary::Run;
use super::contest::table;
use super::report::{agree, beside_peer, geometric_mean, share};
use crate::Result;
use crate::programs::{repository, succeed};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Only one part: `braids`, `random`, `knotinfo`, `coloured` or `exteriors`.
    #[arg(long, value_name = "TEXT", default_value = "")]
    figure: String,
    /// Picks the random braids and knots, and the sample of exteriors.
    #[arg(long, value_name = "TEXT", default_value = "0")]
    seed: String,
    /// The seconds after which Regina is stopped.
    #[arg(long, value_name = "SECONDS", default_value = "30")]
    limit: String,
}

pub(super) fn compare(bench: &Bench, arguments: &Arguments) -> Result<()> {
    type Part = fn(&Bench, &Arguments) -> Result<()>;
    let parts: [(&str, Part); 5] = [
        ("braids", braids),
        ("random", random_knots),
        ("knotinfo", knotinfo),
        ("coloured", coloured),
        ("exteriors", exteriors),
    ];
    parts
        .iter()
        .filter(|part| part.0.contains(&arguments.figure))
        .try_for_each(|part| part.1(bench, arguments))
}

fn text<'a>(row: &'a Value, key: &str) -> &'a str {
    row[key].as_str().unwrap_or_default()
}

fn seconds(row: &Value) -> f64 {
    row["seconds"].as_f64().unwrap_or_default()
}

/// Fails unless each of our lines has the terms that its row has under this key.
fn check(run: &Run, rows: &[Value], key: &str) -> Result<()> {
    agree(&run.answer.len().into(), &rows.len().into())?;
    run.answer.iter().zip(rows).try_for_each(|(line, row)| {
        agree(&line["terms"], &row[key]).map_err(|error| format!("{}: {error}", row["name"]).into())
    })
}

impl Bench<'_> {
    fn link_peers(&self, task: &[&str]) -> Result<Vec<Value>> {
        let mut command = Command::new(self.peers.python()?);
        let lines = succeed(command.arg(repository().join("xtask/link_peers.py")).args(task))?;
        Ok(lines.lines().map(serde_json::from_str).try_collect()?)
    }

    fn file_of(&self, lines: impl IntoIterator<Item = impl std::fmt::Display>) -> Result<String> {
        let path = self.scratch.join("links.txt");
        std::fs::write(&path, lines.into_iter().join("\n"))?;
        Ok(path.to_string_lossy().into_owned())
    }

    /// One process for all the rows.
    fn jones(&self, rows: &[Value], flags: &[&str]) -> Result<Run> {
        let file = self.file_of(rows.iter().map(|row| text(row, "pd")))?;
        self.ours.time(&[&["polynomial", "jones", &file, "--threads", "1"], flags].concat())
    }
}

fn braids(bench: &Bench, arguments: &Arguments) -> Result<()> {
    let mut ratios = Vec::new();
    for rows in bench.link_peers(&["braids", &arguments.seed, &arguments.limit])?.chunks(1) {
        let (run, row) = (bench.jones(rows, &[])?, &rows[0]);
        if row["terms"].is_null() {
            beside_peer(text(row, "name"), "Regina stopped at", seconds(row), run.seconds);
            continue;
        }
        check(&run, rows, "terms")?;
        beside_peer(text(row, "name"), "Regina", seconds(row), run.seconds);
        ratios.extend((seconds(row) > 1.0).then_some(seconds(row) / run.seconds));
    }
    println!(
        "geometric mean of the {} that take Regina over a second: {:.0}",
        ratios.len(),
        geometric_mean(&ratios)
    );
    Ok(())
}

fn random_knots(bench: &Bench, arguments: &Arguments) -> Result<()> {
    let all = bench.link_peers(&["random_knots", &arguments.seed])?;
    for rows in all.chunk_by(|a, b| a["name"] == b["name"]) {
        let run = bench.jones(rows, &[])?;
        check(&run, rows, "terms")?;
        let case = format!("{} random knots of {}", rows.len(), text(&rows[0], "name"));
        beside_peer(&case, "Regina", rows.iter().map(seconds).sum(), run.seconds);
    }
    let ratio = |row: &[Value]| Result::Ok(seconds(&row[0]) / bench.jones(row, &[])?.seconds);
    let ratios: Vec<f64> = all.chunks(1).map(ratio).try_collect()?;
    println!("geometric mean with a process for each knot: {:.2}", geometric_mean(&ratios));
    share("as fast with a process for each knot", ratios.iter().map(|&ratio| ratio >= 1.0));
    Ok(())
}

fn knotinfo(bench: &Bench, _: &Arguments) -> Result<()> {
    let (mut theirs, mut ours) = (0.0, 0.0);
    for rows in bench.link_peers(&["knotinfo"])?.chunk_by(|a, b| a["file"] == b["file"]) {
        let file = text(&rows[0], "file");
        check(&bench.ours.run_once(&["polynomial", "jones", file])?, rows, "listed")?;
        let name = file.rsplit('/').next().unwrap_or(file);
        println!("{name}, read as it comes: all {} polynomials are those listed", rows.len());
        let rows = rows.iter().filter(|row| row["pd"].is_string()).cloned().collect_vec();
        let run = bench.jones(&rows, &[])?;
        check(&run, &rows, "terms")?;
        let total: f64 = rows.iter().map(seconds).sum();
        beside_peer(&format!("its {} PD codes", rows.len()), "Regina", total, run.seconds);
        (theirs, ours) = (theirs + total, ours + run.seconds);
    }
    beside_peer("both tables", "Regina", theirs, ours);
    Ok(())
}

/// The peer's times are those in the table, and so from another machine.
fn coloured(bench: &Bench, _: &Arguments) -> Result<()> {
    let path = repository().join("tests/data/reference/jones.tsv");
    for [what, colour, time, pd, terms] in
        table(&path, ["what", "colour", "seconds", "pd", "terms"])?
    {
        let terms: Vec<(i64, f64)> = serde_json::from_str(&terms)?;
        let terms: Value =
            terms.iter().rev().map(|term| json!([term.0.to_string(), term.1])).collect();
        let rows = [json!({"name": what, "pd": pd, "terms": terms})];
        let run = bench.jones(&rows, &["--colour", &colour])?;
        check(&run, &rows, "terms")?;
        if colour != "2" {
            beside_peer(
                &format!("{what} at colour {colour}"),
                "the table",
                time.parse()?,
                run.seconds,
            );
        }
    }
    Ok(())
}

fn exteriors(bench: &Bench, arguments: &Arguments) -> Result<()> {
    let rows = bench.link_peers(&["exteriors", &arguments.seed])?;
    let column = |key| rows.iter().map(move |row| text(row, key));
    for (r, root) in [("4", "1"), ("5", "2"), ("7", "2")] {
        let invariants = |key, format| {
            let file = bench.file_of(column(key))?;
            let run = bench.ours.run_once(&[
                "turaev-viro",
                &file,
                "--format",
                format,
                "-r",
                r,
                "--root",
                root,
            ])?;
            agree(&run.answer.len().into(), &rows.len().into()).map(|()| run.results())
        };
        agree(&invariants("pd", "pd")?, &invariants("signature", "signature")?)?;
        println!("{} exteriors have the Turaev-Viro invariant of SnapPy's at r = {r}", rows.len());
    }
    let ours = bench.ours.output(&[
        "convert",
        &bench.file_of(column("pd"))?,
        "--format",
        "pd",
        "--to",
        "signature",
    ])?;
    let ours = ours.lines().map(|line| line.split('\t').next().unwrap_or(line));
    let pairs = ours.zip_eq(column("signature")).map(|(ours, theirs)| format!("{ours} {theirs}"));
    let both = bench.link_peers(&["manifolds", &bench.file_of(pairs)?])?;
    for (own, row) in both.iter().zip_eq(&rows) {
        if own["homology"][0] != own["homology"][1] || own["is_isometric"] == false {
            return Err(format!("{}: the exteriors differ: {own}", row["name"]).into());
        }
    }
    let size = |side: usize| both.iter().filter_map(|own| own["sizes"][side].as_u64()).sum::<u64>();
    println!("all have its homology, with {} tetrahedra beside its {}", size(0), size(1));
    share("SnapPy finds an isometry", both.iter().map(|own| own["is_isometric"] == true));
    Ok(())
}
