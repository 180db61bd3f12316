//! Witnesses and lists of solutions, as records.

use courcelle::{Element, Subject};
use itertools::Itertools;
use mso::Value;
use mso_engine::Witness;
use serde_json::{Map, Value as Json};

use super::Result;
use crate::run::{Job, Record};

/// Each variable with its value, by name.
pub(super) type Solution = Vec<(String, Value<String>)>;

pub(super) fn named(subject: &Subject, witness: &Witness<Element>) -> Solution {
    witness.iter().map(|(name, value)| (name.into(), subject.named(value))).collect()
}

/// Adds a witness: a line for each variable, or a field.
pub(super) fn with_witness(job: &Job, record: Record, solution: Solution) -> Record {
    if job.is_plain() {
        return solution.iter().map(assignment).fold(record, Record::line);
    }
    let json = |value| match value {
        Value::Element(name) => Json::from(name),
        Value::Set(members) => Json::from(members),
        Value::Labelling(labels) => Json::from_iter(labels),
        _ => unreachable!("variables are elements, sets or labellings"),
    };
    let object = solution.into_iter().map(|(name, value)| (name, json(value)));
    record.field("witness", Map::from_iter(object))
}

pub(super) fn decision(job: &Job, solution: Option<Solution>) -> Record {
    let record = Record::default().line(solution.is_some()).field("result", solution.is_some());
    solution.into_iter().fold(record, |record, solution| with_witness(job, record, solution))
}

/// Emits a record for each solution. If there is none, JSON and CSV have a row that says so.
pub(super) fn list(job: &Job, solutions: impl Iterator<Item = Solution>, limit: usize) -> Result {
    let mut solutions = solutions.peekable();
    if solutions.peek().is_none() {
        job.emit(Record::default().field("result", false));
    }
    for solution in solutions.take(limit) {
        job.poll()?;
        job.emit(if job.is_plain() && !solution.is_empty() {
            Record::default().line(in_one_line(&solution))
        } else {
            decision(job, Some(solution))
        });
    }
    Ok(())
}

pub(super) fn in_one_line(solution: &Solution) -> String {
    solution.iter().map(assignment).join("; ")
}

fn assignment((name, value): &(String, Value<String>)) -> String {
    match value {
        Value::Element(element) => format!("{name} = {element}"),
        Value::Set(members) => format!("{name} = {{{}}}", members.join(", ")),
        Value::Labelling(labels) => {
            let mut pairs = labels.iter().map(|(element, label)| format!("{element}: {label}"));
            format!("{name} = {{{}}}", pairs.join(", "))
        }
        _ => unreachable!("variables are elements, sets or labellings"),
    }
}
