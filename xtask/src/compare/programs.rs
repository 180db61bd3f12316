//! Runs and times the release binary and the peers.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use itertools::Itertools;
use serde_json::Value;

use crate::Result;

/// A short run is repeated for about this long, and its median time is taken.
const REPEAT_FOR: Duration = Duration::from_millis(400);

pub(super) struct Timed<T> {
    pub(super) answer: T,
    pub(super) seconds: f64,
}

pub(super) struct Programs {
    pub(super) root: PathBuf,
    pub(super) scratch: PathBuf,
    binary: PathBuf,
    python: PathBuf,
}

fn succeed(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.stderr(Stdio::inherit()).output()?;
    if output.status.success() {
        Ok(output.stdout)
    } else {
        Err(format!("{command:?} ended with {}", output.status).into())
    }
}

impl Programs {
    /// Builds the binary and installs the peers into a virtual environment, unless they are given.
    pub(super) fn new(binary: Option<&Path>, python: Option<&Path>) -> Result<Self> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
        let target =
            std::env::var_os("CARGO_TARGET_DIR").map_or(root.join("target"), PathBuf::from);
        let scratch = target.join("compare");
        std::fs::create_dir_all(&scratch)?;
        if binary.is_none() {
            succeed(
                Command::new(env!("CARGO"))
                    .args(["build", "--release", "--package", "courcelle"])
                    .current_dir(&root),
            )?;
        }
        let own_python = scratch.join("peers/bin/python");
        if python.is_none() {
            succeed(Command::new("python3").args(["-m", "venv"]).arg(scratch.join("peers")))?;
            succeed(
                Command::new(&own_python)
                    .args(["-m", "pip", "install", "--quiet", "regina", "snappy", "clingo"]),
            )?;
        }
        let binary = binary.map_or(target.join("release/courcelle"), Path::to_path_buf);
        Ok(Programs { root, scratch, binary, python: python.map_or(own_python, Path::to_path_buf) })
    }

    pub(super) fn output(&self, arguments: &[&str]) -> Result<String> {
        Ok(String::from_utf8(succeed(Command::new(&self.binary).args(arguments))?)?)
    }

    /// The binary's JSON lines, and the time of the whole process.
    pub(super) fn ours(&self, arguments: &[&str]) -> Result<Timed<Vec<Value>>> {
        let arguments = [arguments, &["--json"]].concat();
        let (begun, mut times) = (Instant::now(), Vec::new());
        loop {
            let start = Instant::now();
            let output = self.output(&arguments)?;
            times.push(start.elapsed());
            if begun.elapsed() > REPEAT_FOR {
                times.sort();
                let answer = output.lines().map(serde_json::from_str).try_collect()?;
                return Ok(Timed { answer, seconds: times[times.len() / 2].as_secs_f64() });
            }
        }
    }

    /// A task of `peers.py`, or `None` if it takes longer than `limit` seconds.
    pub(super) fn peer(&self, task: &[&str], limit: f64) -> Result<Option<Timed<Value>>> {
        let mut child = Command::new(&self.python)
            .arg(self.root.join("xtask/peers.py"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        writeln!(child.stdin.take().ok_or("no pipe to the peer")?, "{}", Value::from(task))?;
        let mut lines = BufReader::new(child.stdout.take().ok_or("no pipe from the peer")?).lines();
        lines.next().ok_or("the peer did not start")??;
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || sender.send(lines.next()));
        let line = receiver.recv_timeout(Duration::from_secs_f64(limit));
        child.kill()?;
        child.wait()?;
        let Ok(line) = line else { return Ok(None) };
        let mut report: Value = serde_json::from_str(&line.ok_or("the peer gave no answer")??)?;
        Ok(Some(Timed {
            seconds: report["seconds"].as_f64().ok_or("the peer gave no time")?,
            answer: report["answer"].take(),
        }))
    }

    /// The faster of Regina's two algorithms. The second is stopped once it has lost.
    pub(super) fn regina(&self, task: &[&str]) -> Result<Timed<Value>> {
        let first =
            self.peer(&[task, &["Treewidth"]].concat(), 1e4)?.ok_or("Regina did not finish")?;
        let second = self.peer(&[task, &["Backtrack"]].concat(), first.seconds)?;
        Ok(second.filter(|second| second.seconds < first.seconds).unwrap_or(first))
    }
}
