//! The workspace's chores, run as `cargo xtask`.

mod compare;
mod dist;
mod fuzz;
mod programs;
mod soak;
mod verify;

use std::process::ExitCode;

use clap::Parser;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The workspace's chores.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Check the paper's bounds on the size and treewidth of both reductions.
    Verify(verify::Arguments),
    /// Time the binary beside its peers, and check that they agree.
    Compare(Box<compare::Arguments>),
    /// Build a binary archive and a wheel in target/dist, and try them.
    Dist(dist::Arguments),
    /// Run the random tests on many more cases.
    Soak(soak::Arguments),
    /// Feed the parsers with random input; needs cargo-fuzz.
    Fuzz(fuzz::Arguments),
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Verify(arguments) => verify::run(&arguments),
        Task::Compare(arguments) => compare::run(&arguments),
        Task::Dist(arguments) => dist::run(&arguments),
        Task::Soak(arguments) => soak::run(&arguments),
        Task::Fuzz(arguments) => fuzz::run(&arguments),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
