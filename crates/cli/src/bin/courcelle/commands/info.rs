//! `info`.

use courcelle::{Fact, Subject};
use itertools::Itertools;
use serde_json::Value;

use crate::args::Info;
use crate::run::{Census, Record, Session};

const COLUMNS: &[&str] = &[
    "dimension",
    "faces",
    "orientable",
    "valid",
    "ideal_vertices",
    "boundary_facets",
    "nodes",
    "arcs",
    "colours",
    "components",
    "width",
    "width_exact",
];

pub(super) fn run(args: &Info, session: &'static Session) {
    let (inputs, output) = (&args.inputs, args.output);
    let census =
        Census { session, inputs, kind: None, output, columns: COLUMNS, takes_turns: false };
    census.run(|job, content| {
        let subject = Subject::new(content)?;
        let record = subject.facts().into_iter().fold(Record::default(), |record, (key, fact)| {
            let value = json(fact);
            record
                .line(format_args!("{}: {}", key.replace('_', " "), in_words(&value)))
                .field(key, value)
        });
        let width = subject.width_with_effort(args.effort.time, &|| job.poll().is_err());
        job.poll()?;
        let quality = if width.is_exact() { "exact" } else { "an upper bound" };
        job.emit(
            record
                .line(format_args!("width: {} ({quality})", width.bound()))
                .field("width", width.bound())
                .field("width_exact", width.is_exact()),
        );
        Ok(())
    });
}

fn json(fact: Fact) -> Value {
    match fact {
        Fact::Flag(flag) => flag.into(),
        Fact::Count(count) => count.into(),
        Fact::Counts(counts) => counts.into(),
        Fact::Names(names) => names.into(),
        _ => unreachable!("{fact:?} has no form in JSON"),
    }
}

fn in_words(value: &Value) -> String {
    match value {
        Value::Bool(true) => "yes".into(),
        Value::Bool(false) => "no".into(),
        Value::String(text) => text.clone(),
        Value::Array(items) if items.is_empty() => "none".into(),
        Value::Array(items) => items.iter().map(in_words).join(", "),
        other => other.to_string(),
    }
}
