//! Runs the random tests on many more cases than `cargo test` has time for.

use crate::Result;
use crate::programs::cargo;

/// Parts of the names of some tests, and the seeds that each of those tests gets.
const RUNS: [(&[&str], u64); 5] = [
    (&["differential::random_formulas_agree"], 600),
    (&["differential::random_formulas_with_measures", "near_misses::"], 1500),
    (&["routes::random_problems"], 360),
    (&["search::optima_agree_with_the_pruning_off"], 8),
    (&["agreement::random_formulas"], 24),
];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Each round has seeds of its own. Round 0 begins with those of `cargo test`.
    #[arg(long, value_name = "N", default_value_t = 0)]
    round: u32,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    for (names, count) in RUNS {
        let first = count * u64::from(arguments.round);
        let seeds = format!("{first}..{}", first + count);
        // The whole workspace, so that the usual build of the tests serves.
        let mut tests = cargo();
        tests.args(["test", "--quiet", "--workspace", "--tests", "--"]).args(names);
        let output = tests.env("COURCELLE_SEEDS", &seeds).output()?;
        let printed = String::from_utf8_lossy(&output.stdout);
        let passed = |line: &str| {
            line.strip_prefix("test result: ok. ")?.split(' ').next()?.parse::<usize>().ok()
        };
        let passed: usize = printed.lines().filter_map(passed).sum();
        let run = format!("COURCELLE_SEEDS={seeds} on {}", names.join(" and "));
        if !output.status.success() || passed == 0 {
            eprint!("{printed}{}", String::from_utf8_lossy(&output.stderr));
            return Err(format!("{run}: a test failed, or none has such a name").into());
        }
        println!("{run}: {passed} passed");
    }
    Ok(())
}
