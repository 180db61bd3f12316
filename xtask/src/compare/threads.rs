//! What a second thread gains on one input.

use super::Bench;
use super::inputs::WEBER_SEIFERT;
use super::report::{agree, duration};
use crate::Result;

pub(super) fn compare(bench: &Bench) -> Result<()> {
    let cases = [
        ("dense blocks", "turaev-viro -r 11", WEBER_SEIFERT.into()),
        ("counters", "optimise dominating-set", bench.grid(14, 14, true)?),
        ("partitions", "count hamiltonian-cycle", bench.grid(15, 20, true)?),
        ("a long thin input", "optimise connected-dominating-set", bench.grid(3, 100_000, false)?),
    ];
    for (name, command, input) in cases {
        if !name.contains(&bench.arguments.figure) {
            continue;
        }
        // The two take turns, and the least time of each counts.
        let mut times = [f64::INFINITY; 2];
        for _ in 0..bench.arguments.rounds.get() {
            let [one, two] = ["1", "2"].map(|threads| {
                let arguments = command.split(' ').chain([&*input, "--threads", threads]);
                bench.ours.run_once(&Vec::from_iter(arguments))
            });
            let (one, two) = (one?, two?);
            times = [times[0].min(one.seconds), times[1].min(two.seconds)];
            agree(&two.answer.into(), &one.answer.into())?;
        }
        let [one, two] = times.map(duration);
        println!("{name}, {command}: {one} and {two}, speed-up {:.2}", times[0] / times[1]);
    }
    Ok(())
}
