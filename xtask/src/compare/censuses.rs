//! One question for each of many small triangulations, beside Regina.

use super::Bench;
use super::report::{agree, beside_peer};
use crate::Result;

pub(super) fn taut(bench: &Bench) -> Result<()> {
    let census = bench.census("cusped", bench.arguments.every.get())?;
    let theirs = bench.peers.run(&["taut", &census])?;
    for (threads, name) in [("1", "one thread"), ("2", "two threads")] {
        let ours = bench.ours.time(&["taut", &census, "--count", "--threads", threads])?;
        agree(&ours.results(), &theirs.answer)?;
        let case = format!("taut counts of {} cusped manifolds, {name}", ours.answer.len());
        beside_peer(&case, "Regina", theirs.seconds, ours.seconds);
    }
    Ok(())
}

pub(super) fn veering(bench: &Bench) -> Result<()> {
    // This takes just over a thousand, of every size.
    let census = bench.census("cusped", 200)?;
    let theirs = bench.peers.run(&["veering", &census])?;
    let ours = bench.ours.time(&["count", "veering", &census, "--threads", "1"])?;
    agree(&ours.results(), &theirs.answer)?;
    let case = format!("veering counts of {} cusped manifolds, one thread", ours.answer.len());
    beside_peer(&case, "Regina", theirs.seconds, ours.seconds);
    Ok(())
}

pub(super) fn turaev_viro(bench: &Bench) -> Result<()> {
    let census = bench.census("closed", bench.arguments.every.get())?;
    for r in ["5", "3"] {
        let theirs = bench.peers.faster_algorithm(&["turaev_viro_of_each", &census, r])?;
        let ours = bench.ours.time(&["turaev-viro", &census, "-r", r, "--threads", "1"])?;
        agree(&ours.results(), &theirs.answer)?;
        let case = format!("r = {r} on {} closed manifolds, one thread", ours.answer.len());
        beside_peer(&case, "Regina", theirs.seconds, ours.seconds);
    }
    Ok(())
}

/// The module has to be installed beside the peers.
pub(super) fn from_python(bench: &Bench) -> Result<()> {
    for (question, census, command) in [
        ("turaev_viro", "closed", &["turaev-viro", "-r", "5"][..]),
        ("count_taut", "cusped", &["taut", "--count"]),
    ] {
        let census = bench.census(census, bench.arguments.every.get())?;
        for way in ["loop", "sweep"] {
            let ours = bench.ours.time(&[command, &[&census, "--threads", "1"]].concat())?;
            let python = bench.peers.run(&["from_python", &census, question, way])?;
            agree(&ours.results(), &python.answer)?;
            let case = format!("{question} on {} manifolds, in a {way}", ours.answer.len());
            beside_peer(&case, "Python", python.seconds, ours.seconds);
        }
    }
    Ok(())
}
