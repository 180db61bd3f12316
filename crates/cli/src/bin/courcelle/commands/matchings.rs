//! Morse matchings, as records.

use apps::{Face, MorseMatching, MorseOutcome};
use courcelle::Error;
use itertools::Itertools;
use serde_json::json;
use triangulation::Faces;

use super::Result;
use crate::run::{Job, Record};

/// The best matching is printed even if a limit stopped the search.
pub(super) fn print(job: &Job, outcome: &MorseOutcome, faces: Faces) -> Result {
    let record = record(outcome, faces);
    match outcome.stopped_by().cloned().map(Error::from) {
        None => job.emit(record),
        Some(error) => {
            job.emit(record.field("stopped_by", job.reason(&error)));
            job.fall_short(&error);
        }
    }
    Ok(())
}

/// What plain output says of a matching, and its witness.
fn described(matching: &MorseMatching, faces: Faces) -> ([String; 3], serde_json::Value) {
    let name = |face: &Face| faces.name(face.dimension(), face.index());
    let critical = matching.critical().iter().map(name).collect_vec();
    let pairs =
        matching.pairs().iter().map(|(lower, upper)| [name(lower), name(upper)]).collect_vec();
    let parts = [
        format!("vector = ({})", matching.vector().iter().join(", ")),
        format!("critical = {{{}}}", critical.join(", ")),
        format!("matching = {{{}}}", pairs.iter().map(|pair| pair.join(" < ")).join(", ")),
    ];
    (parts, json!({ "matching": pairs, "critical": critical }))
}

pub(super) fn sample(matching: &MorseMatching, faces: Faces) -> Record {
    let ((parts, witness), critical) = (described(matching, faces), matching.critical().len());
    Record::default()
        .cells(vec![critical.to_string(), parts.join("; ")])
        .exact("result", critical)
        .field("vector", matching.vector())
        .field("witness", witness)
}

fn record(outcome: &MorseOutcome, faces: Faces) -> Record {
    let matching = outcome.matching();
    let (parts, witness) = described(matching, faces);
    let (lower, upper) = (outcome.lower_bound(), matching.critical().len());
    let verdict = if outcome.is_optimal() {
        upper.to_string()
    } else {
        format!("{upper} (not proved optimal: lower bound {lower}, upper bound {upper})")
    };
    parts
        .into_iter()
        .fold(Record::default().line(verdict), Record::line)
        .exact("result", upper)
        .field("vector", matching.vector())
        .field("optimal", outcome.is_optimal())
        .field("lower_bound", lower)
        .field("upper_bound", upper)
        .field("witness", witness)
}
