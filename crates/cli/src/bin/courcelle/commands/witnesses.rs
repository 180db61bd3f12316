//! The values of free variables, as text and as JSON.

use courcelle::{Element, Subject};
use itertools::Itertools;
use mso::Value;
use mso_engine::Witness;
use serde_json::{Map, Value as Json};

use crate::run::{Job, Record};

/// Each variable with its value, by name.
pub(super) type Values = Vec<(String, Value<String>)>;

pub(super) fn named(subject: &Subject, witness: &Witness<Element>) -> Values {
    witness.iter().map(|(name, value)| (name.into(), subject.named(value))).collect()
}

/// The paper's sets T1, T2 and T3.
pub(super) fn taut_sets(pairs: &[u8]) -> Values {
    let members =
        |pair| pairs.iter().positions(|&own| own == pair).map(|at| at.to_string()).collect();
    (0..3).map(|pair| (format!("T{}", pair + 1), Value::Set(members(pair)))).collect()
}

/// Adds a witness: a line for each variable, or a field.
pub(super) fn with_witness(job: &Job, record: Record, values: Values) -> Record {
    if job.is_plain() {
        return values.iter().map(assignment).fold(record, Record::line);
    }
    let json = |value| match value {
        Value::Element(name) => Json::from(name),
        Value::Set(members) => Json::from(members),
        Value::Labelling(labels) => Json::from_iter(labels),
        _ => unreachable!("variables are elements, sets or labellings"),
    };
    let object = values.into_iter().map(|(name, value)| (name, json(value)));
    record.field("witness", Map::from_iter(object))
}

pub(super) fn in_one_line(values: &Values) -> String {
    values.iter().map(assignment).join("; ")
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
