//! Marginals, as records.

use apps::Approximation;
use courcelle::{Element, Subject};
use mso_engine::semiring::Wide;
use mso_engine::{Marginals, Site};
use serde_json::{Map, Value as Json};

use super::Result;
use crate::run::{Job, Record};

/// One marginal: its variable, its element's name, and its label if the variable is a labelling.
pub(super) type Entry<'a> = (&'a str, String, Option<u32>, Json);

/// What the marginals are shares of.
pub(super) enum Total {
    Exact(String),
    Float(Wide),
}

impl Total {
    pub(super) fn columns(is_float: bool) -> &'static [&'static str] {
        if is_float { &["result", "probabilities"] } else { &["result", "marginals"] }
    }
}

pub(super) fn of_formula<V, T>(
    job: &Job,
    subject: &Subject,
    marginals: &Marginals<Element, V, T>,
    total: Total,
    json: impl Fn(&V) -> Json,
) -> Result<Record> {
    let entries = marginals.iter().filter_map(|(site, value)| match site {
        Site::Member(name, &element) => Some((name, subject.name(element), None, json(value))),
        Site::Label(name, &element, label) => {
            Some((name, subject.name(element), Some(label), json(value)))
        }
        _ => None,
    });
    record(job, total, marginals.variables().iter().map(|binder| &**binder.name()), entries)
}

/// The total, and then a line `VARIABLE ELEMENT VALUE` for each entry, as in a weights file. An
/// element's labels come in order.
pub(super) fn record<'a>(
    job: &Job,
    total: Total,
    variables: impl Iterator<Item = &'a str>,
    entries: impl Iterator<Item = Entry<'a>>,
) -> Result<Record> {
    let key = Total::columns(matches!(total, Total::Float(_)))[1];
    let mut record = match total {
        Total::Exact(total) if total == "0" => {
            job.note("the formula has no solution, or the weights of its solutions add up to 0");
            Record::number(total)
        }
        Total::Exact(total) => Record::number(total),
        Total::Float(total) => {
            let total = Approximation::from(total);
            Record::default().line(total).float("result", total.to_json_number())
        }
    };
    let mut object: Map<_, _> = variables.map(|name| (name.into(), Map::new().into())).collect();
    for (name, element, label, value) in entries {
        job.poll()?;
        if job.is_plain() {
            let variable = label.map_or_else(|| name.into(), |label| format!("{name}={label}"));
            record = record.cells(vec![variable, element, plain(value)]);
            continue;
        }
        match &mut object[name][element] {
            Json::Array(earlier) => earlier.push(value),
            place if label.is_some() => *place = vec![value].into(),
            place => *place = value,
        }
    }
    Ok(record.field(key, object))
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
