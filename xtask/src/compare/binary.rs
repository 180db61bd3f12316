//! Runs and measures a courcelle binary.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use itertools::Itertools;
use serde_json::Value;

use crate::Result;
use crate::programs::{Failure, succeed};

/// A short run is repeated for about this long, and its median time is taken.
pub(super) const REPEAT_SECONDS: f64 = 0.2;

pub(super) struct Timed<T> {
    pub(super) answer: T,
    pub(super) seconds: f64,
}

/// The JSON lines of a run, and the time of its whole process.
pub(super) type Run = Timed<Vec<Value>>;

impl Run {
    pub(super) fn results(&self) -> Value {
        self.answer.iter().map(|line| line["result"].clone()).collect()
    }
}

/// A run with its peak resident memory.
pub(super) struct Profile {
    pub(super) run: Run,
    pub(super) megabytes: f64,
}

pub(super) struct Binary(pub(super) PathBuf);

/// `None` if the binary ended with its status for a limit on time, memory or size.
pub(super) fn unless_stopped<T>(outcome: Result<T>) -> Result<Option<T>> {
    let is_limit = |failure: &Failure| failure.status.code() == Some(3);
    match outcome {
        Err(error) if error.downcast_ref().is_some_and(is_limit) => Ok(None),
        outcome => outcome.map(Some),
    }
}

fn timed(command: &mut Command, arguments: &[&str]) -> Result<Run> {
    let start = Instant::now();
    let output = succeed(command.args(arguments).arg("--json"))?;
    let seconds = start.elapsed().as_secs_f64();
    Ok(Timed { answer: output.lines().map(serde_json::from_str).try_collect()?, seconds })
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    (times[(times.len() - 1) / 2] + times[times.len() / 2]) / 2.0
}

impl Binary {
    pub(super) fn output(&self, arguments: &[&str]) -> Result<String> {
        succeed(Command::new(&self.0).args(arguments))
    }

    pub(super) fn run_once(&self, arguments: &[&str]) -> Result<Run> {
        timed(&mut Command::new(&self.0), arguments)
    }

    pub(super) fn time(&self, arguments: &[&str]) -> Result<Run> {
        let first = self.run_once(arguments)?;
        let mut times = vec![first.seconds];
        while times.iter().sum::<f64>() < REPEAT_SECONDS {
            times.push(self.run_once(arguments)?.seconds);
        }
        Ok(Timed { seconds: median(times), ..first })
    }

    /// `None` if it takes more than `limit` seconds, or too much memory.
    pub(super) fn time_within(&self, arguments: &[&str], limit: f64) -> Result<Option<Run>> {
        unless_stopped(self.time(&[arguments, &["--timeout", &limit.to_string()]].concat()))
    }

    /// The JSON line of one run, also if a limit stops it. That is null if it gave none.
    pub(super) fn run_to_limit(&self, arguments: &[&str]) -> Result<Timed<Value>> {
        let mut command = Command::new(&self.0);
        let start = Instant::now();
        let output = command.args(arguments).arg("--json").stderr(Stdio::inherit()).output()?;
        let (seconds, status) = (start.elapsed().as_secs_f64(), output.status);
        let text = String::from_utf8(output.stdout)?;
        let line = text.lines().next().map(serde_json::from_str::<Value>).transpose()?;
        let answer = line.unwrap_or_default();
        match (status.code(), answer.get("result").is_some()) {
            (Some(0), true) | (Some(3), false) => Ok(Timed { answer, seconds }),
            _ => Err(format!("{command:?} ended with {status} and {}", answer["error"]).into()),
        }
    }

    /// One run under GNU time. A direct child's peak would include the memory of this process.
    pub(super) fn profile(&self, arguments: &[&str], scratch: &Path) -> Result<Profile> {
        let report = scratch.join(format!("peak-{}.txt", std::process::id()));
        let mut command = Command::new("time");
        let run = timed(command.args(["-f", "%M", "-o"]).arg(&report).arg(&self.0), arguments)?;
        let kibibytes: f64 = std::fs::read_to_string(&report)?.trim().parse()?;
        std::fs::remove_file(report)?;
        Ok(Profile { run, megabytes: kibibytes * 1024.0 / 1e6 })
    }
}

/// The binaries take turns, so that a drift in the machine's speed affects both.
pub(super) fn profile_in_turns(
    binaries: [&Binary; 2],
    arguments: &[&str],
    min_rounds: usize,
    scratch: &Path,
) -> Result<[Profile; 2]> {
    let mut profiles =
        [binaries[0].profile(arguments, scratch)?, binaries[1].profile(arguments, scratch)?];
    // Starting GNU time would show in a short run.
    let is_long = profiles.iter().all(|profile| profile.run.seconds > REPEAT_SECONDS);
    let mut rounds =
        Vec::from_iter(is_long.then(|| profiles.each_ref().map(|each| each.run.seconds)));
    while rounds.len() < min_rounds
        || rounds.as_flattened().iter().sum::<f64>() < 2.0 * REPEAT_SECONDS
    {
        rounds.push([
            binaries[0].run_once(arguments)?.seconds,
            binaries[1].run_once(arguments)?.seconds,
        ]);
    }
    for (side, profile) in profiles.iter_mut().enumerate() {
        profile.run.seconds = median(rounds.iter().map(|round| round[side]).collect());
    }
    Ok(profiles)
}
