//! `cargo xtask compare`: the binary beside Regina and clingo, in one run on one machine.
//!
//! Our time is that of the whole process. A peer's is that of its computation alone.

mod programs;

use std::path::PathBuf;

use clap::ValueEnum;
use itertools::Itertools;
use serde_json::Value;

use crate::Result;
use programs::Programs;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// What to compare.
    #[arg(value_enum, default_values = ["floats", "exact", "long", "morse"])]
    suites: Vec<Suite>,
    /// A Python that has regina, snappy and clingo; by default they are installed under target/.
    #[arg(long)]
    python: Option<PathBuf>,
    /// The binary to measure; by default a release build is made.
    #[arg(long)]
    binary: Option<PathBuf>,
    /// The seconds after which clingo is stopped.
    #[arg(long, default_value_t = 20.0)]
    patience: f64,
}

#[derive(Clone, Copy, ValueEnum)]
enum Suite {
    /// Turaev-Viro in floats, on census manifolds.
    Floats,
    /// Turaev-Viro in the cyclotomic field.
    Exact,
    /// Turaev-Viro of a layered loop of 3,000 tetrahedra.
    Long,
    /// Optimal Morse matchings.
    Morse,
    /// Taut angle structures of SnapPy's orientable cusped census.
    Census,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let programs = Programs::new(arguments.binary.as_deref(), arguments.python.as_deref())?;
    arguments.suites.iter().try_for_each(|suite| match suite {
        Suite::Floats => floats(&programs),
        Suite::Exact => exact(&programs),
        Suite::Long => long(&programs),
        Suite::Morse => morse(&programs, arguments.patience),
        Suite::Census => census(&programs),
    })
}

/// Numbers agree within the tolerance of the command line, and all else exactly.
fn agree(ours: &Value, theirs: &Value) -> Result<()> {
    let close =
        ours.as_f64().zip(theirs.as_f64()).map(|(a, b)| (a - b).abs() <= 1e-9 * b.abs().max(1.0));
    if close.unwrap_or(ours == theirs) {
        Ok(())
    } else {
        Err(format!("we say {ours}, and the peer says {theirs}").into())
    }
}

fn report(case: &str, peer: &str, theirs: f64, ours: f64) {
    println!(
        "{case}: {peer} {theirs:.3} s, courcelle {:.2} ms, ratio {:.1}",
        1e3 * ours,
        theirs / ours
    );
}

fn floats(programs: &Programs) -> Result<()> {
    let settings: [&[&str]; 3] =
        [&["--threads", "1"], &["--threads", "2"], &["--threads", "2", "--plain"]];
    println!(
        "{:<10}{:>3}{:>11}{:>20}{:>20}{:>20}",
        "manifold", "r", "Regina", "one thread", "two threads", "plain"
    );
    let mut ratios = [const { Vec::new() }; 3];
    let table =
        std::fs::read_to_string(programs.root.join("tests/data/reference/turaev-viro-bench.tsv"))?;
    for line in table.lines().skip(1) {
        let (signature, r, root, _) =
            line.split('\t').collect_tuple().ok_or("a row needs four columns")?;
        let theirs = programs.regina(&["turaev_viro", signature, r, root])?;
        print!("{:<10}{r:>3}{:>9.3} s", &signature[..8], theirs.seconds);
        for (setting, ratios) in settings.iter().zip(&mut ratios) {
            let ours = programs
                .ours(&[&["turaev-viro", signature, "-r", r, "--root", root], *setting].concat())?;
            agree(&ours.answer[0]["result"], &theirs.answer)?;
            ratios.push(theirs.seconds / ours.seconds);
            print!("{:>9.2} ms{:>7.0}x", 1e3 * ours.seconds, theirs.seconds / ours.seconds);
        }
        println!();
    }
    let means = ratios.iter().map(|ratios| {
        (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
    });
    println!("{:<24}{}", "geometric mean", means.map(|mean| format!("{mean:>19.0}x")).join(""));
    let worst = ratios.iter().map(|ratios| ratios.iter().copied().fold(f64::INFINITY, f64::min));
    println!("{:<24}{}", "worst row", worst.map(|worst| format!("{worst:>19.0}x")).join(""));
    Ok(())
}

fn exact(programs: &Programs) -> Result<()> {
    let signature = "qLLLvMzMAQAkbcgijhjmklnnmonpptsmjaoqpdqwbgachr";
    let theirs = programs.regina(&["exact", signature, "7"])?;
    let ours = programs.ours(&["turaev-viro", signature, "-r", "7", "--exact"])?;
    report("exact, 16 tetrahedra, r = 7", "Regina", theirs.seconds, ours.seconds);
    agree(&ours.answer[0]["coefficients"], &theirs.answer)
}

fn twisted_loop(programs: &Programs, size: &str) -> Result<String> {
    Ok(programs.output(&["generate", "loop", size, "--twisted"])?.trim().into())
}

fn long(programs: &Programs) -> Result<()> {
    let signature = twisted_loop(programs, "3000")?;
    let theirs = programs.regina(&["turaev_viro", &signature, "5", "1"])?;
    let ours = programs.ours(&["turaev-viro", &signature, "-r", "5"])?;
    report("twisted layered loop of 3,000, r = 5", "Regina", theirs.seconds, ours.seconds);
    agree(&ours.answer[0]["result"], &theirs.answer)
}

fn morse(programs: &Programs, patience: f64) -> Result<()> {
    let cases = [
        ("Poincaré sphere", "fvPQcdecedekrsnrs"),
        ("Weeks manifold", "jLvAMPQadfgghhiiijaqgjqxims"),
        ("13 tetrahedra", "nLLLPzLMQkcdefghikmlkmlmhsdmgvpxhrrqju"),
        ("twisted layered loop of 30", &twisted_loop(programs, "30")?),
        (
            "Weber-Seifert space",
            "xvLvvvwMvQPPQQQQcehpjtqksntrtvoupwpsuwsvwcgacalvucahatbhapaggjgfk",
        ),
    ];
    for (name, signature) in cases {
        let theirs = programs.peer(&["morse", signature], patience)?;
        let ours = programs.ours(&["morse", signature])?;
        let case =
            format!("Morse, {name}, {} critical", ours.answer[0]["result"].as_str().unwrap_or("?"));
        match theirs {
            Some(theirs) => {
                report(&case, "clingo", theirs.seconds, ours.seconds);
                agree(&ours.answer[0]["result"], &theirs.answer)?;
            }
            None => report(&case, "clingo stopped at", patience, ours.seconds),
        }
    }
    Ok(())
}

fn census(programs: &Programs) -> Result<()> {
    let signatures: Vec<String> = serde_json::from_value(
        programs.peer(&["census"], 1e4)?.ok_or("SnapPy did not finish")?.answer,
    )?;
    let path = programs.scratch.join("census.txt").to_string_lossy().into_owned();
    std::fs::write(&path, signatures.join("\n"))?;
    let theirs = programs.peer(&["taut", &path], 1e4)?.ok_or("Regina did not finish")?;
    let counts = theirs.answer.as_array().ok_or("Regina gave no list")?;
    for threads in ["1", "2"] {
        let ours = programs.ours(&["taut", &path, "--count", "--threads", threads])?;
        agree(&ours.answer.len().into(), &counts.len().into())?;
        ours.answer
            .iter()
            .zip(counts)
            .try_for_each(|(ours, theirs)| agree(&ours["result"], theirs))?;
        report(
            &format!("taut, {} triangulations, {threads} thread(s)", counts.len()),
            "Regina",
            theirs.seconds,
            ours.seconds,
        );
    }
    Ok(())
}
