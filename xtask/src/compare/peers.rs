//! Runs the tasks of `peers.py`.

use std::cell::OnceCell;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use serde_json::Value;

use super::binary::Timed;
use crate::Result;
use crate::programs::{repository, succeed};

pub(super) struct Peers {
    python: OnceCell<PathBuf>,
    /// Where the peers are installed at first use, unless a Python that has them is given.
    environment: PathBuf,
}

impl Peers {
    pub(super) fn new(python: Option<PathBuf>, environment: PathBuf) -> Self {
        Peers { python: python.map_or_else(OnceCell::new, OnceCell::from), environment }
    }

    pub(super) fn python(&self) -> Result<&Path> {
        let own = self.environment.join("bin/python");
        if self.python.get().is_none() {
            succeed(Command::new("python3").args(["-m", "venv"]).arg(&self.environment))?;
            let install = ["-m", "pip", "install", "--quiet", "regina", "snappy", "clingo"];
            let more =
                ["graphillion", "ortools", "cotengra", "networkx", "sympy", "database_knotinfo"];
            succeed(Command::new(&own).args(install).args(more))?;
        }
        Ok(self.python.get_or_init(|| own))
    }

    pub(super) fn run(&self, task: &[&str]) -> Result<Timed<Value>> {
        Ok(self.run_within(task, 1e4)?.ok_or("the peer did not finish")?)
    }

    /// `None` if the task takes longer than `limit` seconds.
    pub(super) fn run_within(&self, task: &[&str], limit: f64) -> Result<Option<Timed<Value>>> {
        let mut child = Command::new(self.python()?)
            .arg(repository().join("xtask/peers.py"))
            .env("OPENBLAS_NUM_THREADS", "1")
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

    /// The faster of Regina's two algorithms. Either may be hopeless, so they get growing limits
    /// in turn.
    pub(super) fn faster_algorithm(&self, task: &[&str]) -> Result<Timed<Value>> {
        let attempt = |algorithm, limit| self.run_within(&[task, &[algorithm]].concat(), limit);
        for limit in [8.0, 80.0, 800.0] {
            let first = attempt("Backtrack", limit)?;
            let second = attempt("Treewidth", first.as_ref().map_or(limit, |run| run.seconds))?;
            let finished = first.into_iter().chain(second);
            if let Some(faster) = finished.min_by(|a, b| a.seconds.total_cmp(&b.seconds)) {
                return Ok(faster);
            }
        }
        Err("Regina did not finish".into())
    }
}
