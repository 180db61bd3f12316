//! One problem, solved by the binary on one thread and by CP-SAT with one worker.

use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde_json::Value;

use super::Bench;
use crate::Result;

pub(super) struct Problem {
    /// CP-SAT's model is named after the stem of this file.
    pub(super) formula: PathBuf,
    /// A file, or a signature.
    pub(super) input: PathBuf,
    pub(super) command: String,
    /// Each `NAME=VALUE`, with blanks between them.
    pub(super) given: String,
    /// The answer, where a table has it.
    pub(super) value: Option<String>,
}

/// What one side has when it ends.
#[derive(Default)]
pub(super) struct Outcome {
    /// The answer, if it is proved. That is `none` where there is nothing to optimise over.
    pub(super) answer: Option<String>,
    /// The value of the best solution.
    pub(super) solution: Option<f64>,
    pub(super) bound: Option<f64>,
    pub(super) seconds: f64,
    /// Our `--stats`.
    pub(super) stats: Value,
}

fn text(answer: &Value) -> String {
    match answer {
        Value::Null => "none".into(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

fn number(value: &Value) -> Result<Option<f64>> {
    let Some(text) = value.as_str() else { return Ok(None) };
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    Ok(Some(numerator.parse::<f64>()? / denominator.parse::<f64>()?))
}

/// A file's name without any of its extensions.
pub(super) fn stem(path: &Path) -> String {
    path.file_prefix().unwrap_or_default().to_string_lossy().into_owned()
}

/// The named columns of a tab-separated table. A column that it lacks is an error.
pub(super) fn table<const N: usize>(path: &Path, columns: [&str; N]) -> Result<Vec<[String; N]>> {
    let text = fs::read_to_string(path).map_err(|error| format!("{path:?}: {error}"))?;
    let mut rows = text.lines().map(|line| line.split('\t').collect_vec());
    let header = rows.next().unwrap_or_default();
    let mut places = [0; N];
    for (place, name) in places.iter_mut().zip(columns) {
        let found = header.iter().position(|column| *column == name);
        *place = found.ok_or_else(|| format!("{path:?} has no column `{name}`"))?;
    }
    Ok(rows.map(|row| places.map(|place| row.get(place).unwrap_or(&"").to_string())).collect())
}

impl Problem {
    pub(super) fn name(&self) -> String {
        let name = format!("{} {} {}", stem(&self.formula), stem(&self.input), self.given);
        name.trim_end().into()
    }

    /// Fails if two proved answers differ, or a bound passes a solution.
    pub(super) fn check(&self, ours: &Outcome, theirs: Option<&Outcome>) -> Result<()> {
        let listed = Outcome::proved(self.value.clone());
        let sides = [Some(ours), theirs, Some(&listed)].into_iter().flatten().collect_vec();
        for (first, second) in sides.iter().filter_map(|side| side.answer.clone()).tuple_windows() {
            if first != second {
                return Err(format!("the answers {first} and {second} differ").into());
            }
        }
        if self.command != "optimise" {
            return Ok(());
        }
        let sign = self.sign()?;
        for solution in sides.iter().filter_map(|side| side.solution) {
            if sides.iter().any(|side| side.answer.as_deref() == Some("none")) {
                return Err(format!("one side has no solution, and another {solution}").into());
            }
            let mut bounds = sides.iter().filter_map(|side| side.bound);
            if let Some(bound) = bounds.find(|bound| sign * bound > sign * solution) {
                return Err(format!("the bound {bound} passes the solution {solution}").into());
            }
        }
        Ok(())
    }

    /// The factor that makes a lower value the better one.
    pub(super) fn sign(&self) -> Result<f64> {
        let formula = fs::read_to_string(&self.formula)?;
        Ok(if formula.lines().any(|line| line.starts_with("maximi")) { -1.0 } else { 1.0 })
    }
}

impl Outcome {
    fn proved(answer: Option<String>) -> Self {
        let value = answer.as_ref().and_then(|text| text.parse::<f64>().ok());
        Outcome { answer, solution: value, bound: value, ..Outcome::default() }
    }

    /// The solution and the bound, or the answer if it is proved.
    pub(super) fn summary(&self) -> String {
        let show = |value: Option<f64>| value.map_or("-".into(), |value| value.to_string());
        match &self.answer {
            Some(answer) if answer.len() > 12 => format!("{} digits", answer.len()),
            Some(answer) => answer.clone(),
            None => format!("stopped at {} with bound {}", show(self.solution), show(self.bound)),
        }
    }
}

impl Bench<'_> {
    /// Writes the graphs that these names seed, each to its `network`.
    pub(super) fn write_networks(&self, names: &[&str]) -> Result<()> {
        let folder = self.scratch.to_string_lossy();
        let mut task: Vec<&str> = vec!["write_networks", &folder];
        task.extend(names);
        self.peers.run(&task).map(drop)
    }

    pub(super) fn network(&self, name: &str) -> PathBuf {
        self.scratch.join(format!("{name}.graphml"))
    }

    pub(super) fn solve(&self, problem: &Problem, limit: f64) -> Result<Outcome> {
        let (formula, input) = (problem.formula.to_string_lossy(), problem.input.to_string_lossy());
        let limit = limit.to_string();
        let mut arguments: Vec<&str> = vec![&problem.command, &formula, &input];
        arguments.extend(["--threads", "1", "--timeout", limit.as_str(), "--stats"]);
        arguments.extend(problem.given.split_whitespace().flat_map(|each| ["--given", each]));
        let run = self.ours.run_to_limit(&arguments)?;
        let line = &run.answer;
        let outcome = match line.get("result") {
            Some(result) => Outcome::proved(Some(text(result))),
            None => Outcome {
                solution: number(&line["incumbent"])?,
                bound: number(&line["bound"])?,
                ..Outcome::default()
            },
        };
        Ok(Outcome { seconds: run.seconds, stats: line["stats"].clone(), ..outcome })
    }

    pub(super) fn cp_sat(&self, problem: &Problem, limit: f64) -> Result<Outcome> {
        let (formula, input) = (stem(&problem.formula), problem.input.to_string_lossy());
        let run =
            self.peers.run(&["cp_sat", &formula, &input, &problem.given, &limit.to_string()])?;
        let answer = &run.answer;
        Ok(Outcome {
            answer: (answer["is_proved"] == true).then(|| text(&answer["value"])),
            solution: number(&answer["value"])?,
            bound: number(&answer["bound"])?,
            seconds: answer["seconds"].as_f64().ok_or("CP-SAT gave no time")?,
            stats: Value::Null,
        })
    }
}

#[test]
fn a_wrong_answer_or_bound_fails() {
    let problem = Problem {
        formula: crate::programs::repository().join("xtask/models/bus-line.mso"),
        input: PathBuf::new(),
        command: "optimise".into(),
        given: String::new(),
        value: None,
    };
    let proved = |answer: &str| Outcome::proved(Some(answer.into()));
    let stopped = Outcome { solution: Some(5.0), bound: Some(8.0), ..Outcome::default() };
    assert!(problem.check(&proved("7"), Some(&stopped)).is_ok());
    assert!(problem.check(&proved("7"), Some(&proved("6"))).is_err());
    for answer in ["4", "9", "none"] {
        assert!(problem.check(&proved(answer), Some(&stopped)).is_err(), "{answer}");
    }
}
