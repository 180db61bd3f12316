//! The figures of `docs/performance.md` that take under a minute, beside another version.

use itertools::Itertools;

use super::binary::{Binary, Profile, profile_in_turns};
use super::inputs::{SIXTEEN_TETRAHEDRA, WEBER_SEIFERT, reference_invariants};
use super::report::{agree, cost, geometric_mean};
use super::{Bench, morse, turaev_viro};
use crate::Result;

/// A ratio above this is marked. It fails nothing, since a busy machine can cause one.
const NOTABLY_WORSE: f64 = 1.1;

enum Input {
    Signature(String),
    TwistedLoop(usize),
    ShuffledGrid(usize, usize),
    Strip(usize),
    Fan(usize),
    CuspedCensus,
}

struct Figure {
    name: String,
    /// All but the input, which comes last.
    command: String,
    input: Input,
}

fn figures() -> Result<Vec<Figure>> {
    let mut figures = Vec::new();
    let mut add = |name: String, command: &str, input| {
        figures.push(Figure { name, command: command.into(), input });
    };
    let typed = |signature: &str| Input::Signature(signature.into());

    let invariants = reference_invariants()?;
    for ((options, setting), row) in turaev_viro::SETTINGS.iter().cartesian_product(&invariants) {
        let command = format!("turaev-viro -r {} --root {} {options}", row.r, row.root);
        add(format!("floats, {}, {setting}", &row.signature[..8]), &command, typed(&row.signature));
    }
    add("exact, 16 tetrahedra".into(), "turaev-viro -r 7 --exact", typed(SIXTEEN_TETRAHEDRA));
    add("twisted loop of 3000".into(), "turaev-viro -r 5", Input::TwistedLoop(3000));

    let large = ["-r 9 --exact", "-r 10", "-r 11"].into_iter().cartesian_product([1, 2]);
    for (options, threads) in [("-r 7", 2), ("-r 9 --memory 500M", 2)].into_iter().chain(large) {
        let options = format!("{options} --threads {threads}");
        add(
            format!("Weber-Seifert, {options}"),
            &format!("turaev-viro {options}"),
            typed(WEBER_SEIFERT),
        );
    }

    for (name, signature) in morse::CASES {
        add(format!("Morse, {name}"), "morse", typed(signature));
    }
    add("Morse count, twisted loop of 11".into(), "morse --count", Input::TwistedLoop(11));

    let connected = "optimise connected-dominating-set";
    let grids = [("check three-colouring", 8), ("optimise dominating-set", 8)];
    for (command, height) in grids.into_iter().chain([6, 7, 8].map(|height| (connected, height))) {
        add(format!("grid {height} x 100, {command}"), command, Input::ShuffledGrid(height, 100));
    }

    for (command, family, sizes) in [
        (connected, Input::Strip as fn(usize) -> Input, [30_000, 300_000]),
        ("optimise open-packing", Input::Fan, [30_000, 300_000]),
        ("optimise dominating-set", Input::Fan, [30_000, 300_000]),
        ("turaev-viro -r 5", Input::TwistedLoop, [10_010, 100_010]),
        ("turaev-viro -r 5 --route simple", Input::TwistedLoop, [1000, 10_000]),
        ("taut --count --route simple", Input::TwistedLoop, [1000, 10_000]),
        ("morse --plain", Input::TwistedLoop, [301, 3001]),
    ] {
        for size in sizes {
            add(format!("scaling, {command}, {size}"), command, family(size));
        }
    }
    for command in ["turaev-viro -r 5", "taut --count"] {
        add(format!("direct route, {command}, 1000"), command, Input::TwistedLoop(1000));
    }

    for command in ["taut --count --threads 1", "taut --count --threads 2"] {
        add(format!("cusped census, {command}"), command, Input::CuspedCensus);
    }
    Ok(figures)
}

impl Input {
    fn argument(self, bench: &Bench) -> Result<String> {
        match self {
            Input::Signature(signature) => Ok(signature),
            Input::TwistedLoop(size) => bench.twisted_loop(size),
            Input::ShuffledGrid(height, length) => bench.grid(height, length, true),
            Input::Strip(nodes) => bench.grid(3, nodes / 3, false),
            Input::Fan(nodes) => bench.fan(nodes),
            Input::CuspedCensus => bench.census("cusped", bench.arguments.every.get()),
        }
    }
}

pub(super) fn compare(bench: &Bench, other: &Binary) -> Result<()> {
    let mut figures = figures()?;
    figures.retain(|figure| figure.name.contains(&bench.arguments.figure));
    if figures.is_empty() {
        return Err(format!("no figure's name contains `{}`", bench.arguments.figure).into());
    }
    print_heading();
    let mut ratios = Vec::new();
    for Figure { name, command, input } in figures {
        let input = input.argument(bench)?;
        let command = command.split(' ').chain([&*input]).collect_vec();
        ratios.push(measure(bench, other, &name, &command)?.1);
    }
    for (position, measure) in ["time", "memory"].into_iter().enumerate() {
        let ratios = ratios.iter().map(|both| both[position]).collect_vec();
        println!(
            "{measure}: geometric mean {:.2}, worst {:.2}, {} of {} above {NOTABLY_WORSE}",
            geometric_mean(&ratios),
            ratios.iter().copied().fold(0.0, f64::max),
            ratios.iter().filter(|&&ratio| ratio > NOTABLY_WORSE).count(),
            ratios.len()
        );
    }
    Ok(())
}

pub(super) fn print_heading() {
    let title = "Beside the baseline; a ratio below 1 is a gain";
    println!("\n{title:<52}{:>21}{:>21}{:>8} {:>8}", "baseline", "courcelle", "time", "memory");
}

/// Prints a row, and gives our run with its ratios of time and of memory to the baseline's.
pub(super) fn measure(
    bench: &Bench,
    other: &Binary,
    name: &str,
    command: &[&str],
) -> Result<(Profile, [f64; 2])> {
    let rounds = bench.arguments.rounds.get();
    let [theirs, ours] = profile_in_turns([other, &bench.ours], command, rounds, &bench.scratch)?;
    agree(&ours.run.results(), &theirs.run.results())
        .map_err(|error| format!("{name}: {error}"))?;
    let ratios = [ours.run.seconds / theirs.run.seconds, ours.megabytes / theirs.megabytes];
    let cells = ratios
        .map(|ratio| format!("{ratio:>8.2}{}", if ratio > NOTABLY_WORSE { '!' } else { ' ' }));
    println!("{name:<52}{}{}{}", cost(&theirs), cost(&ours), cells.concat().trim_end());
    Ok((ours, ratios))
}
