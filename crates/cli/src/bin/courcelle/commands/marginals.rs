//! Marginals, as records.

use apps::Approximation;
use courcelle::{MarginalTable, Number, Subject};
use mso_engine::semiring::Wide;
use serde_json::{Map, Value as Json};

use super::Result;
use crate::run::{Job, Record};

pub(super) fn exact(
    job: &Job,
    subject: &Subject,
    table: &MarginalTable<Number, Number>,
) -> Result<Record> {
    let total = table.total().to_string();
    if total == "0" {
        job.note("the formula has no solution, or the weights of its solutions add up to 0");
    }
    with_entries(job, subject, Record::number(total), "marginals", table, |each| {
        each.to_string().into()
    })
}

pub(super) fn in_floats(
    job: &Job,
    subject: &Subject,
    table: &MarginalTable<f64, Wide>,
) -> Result<Record> {
    let total = Approximation::from(*table.total());
    let record = Record::default().line(total).float("result", total.to_json_number());
    with_entries(job, subject, record, "probabilities", table, |&each| each.into())
}

/// Adds a line `VARIABLE ELEMENT VALUE` for each entry, as in a weights file, or else a field.
fn with_entries<V, T>(
    job: &Job,
    subject: &Subject,
    mut record: Record,
    key: &'static str,
    table: &MarginalTable<V, T>,
    json: impl Fn(&V) -> Json,
) -> Result<Record> {
    let mut variables = Map::new();
    for (name, entries) in table.variables() {
        let mut object = Json::from(Map::new());
        for (element, label, value) in entries {
            job.poll()?;
            let (element, value) = (subject.name(*element), json(value));
            if job.is_plain() {
                let variable = label.map_or_else(|| name.into(), |label| format!("{name}={label}"));
                record = record.cells(vec![variable, element, plain(value)]);
                continue;
            }
            match &mut object[element] {
                Json::Array(earlier) => earlier.push(value),
                place if label.is_some() => *place = vec![value].into(),
                place => *place = value,
            }
        }
        variables.insert(name.into(), object);
    }
    Ok(record.field(key, variables))
}

/// A probability gets ten digits, which hides its rounding.
fn plain(value: Json) -> String {
    let rounded = value.as_f64().and_then(|value| format!("{value:.9e}").parse::<f64>().ok());
    match (value, rounded) {
        (Json::String(exact), _) => exact,
        (_, Some(tiny)) if tiny > 0.0 && tiny < 1e-5 => format!("{tiny:e}"),
        (_, rounded) => rounded.unwrap_or_default().to_string(),
    }
}
