//! polymake's simplicial complexes, in its plain and JSON forms.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use super::Item;
use super::complex::{Label, item, maximal};
use super::facet_list::facet;
use super::scanner::Scanner;
use crate::Triangulation;
use crate::error::{Error, Result, bail, quoted};

/// A complex has the second until polymake has worked out the first. It may list lower faces too.
const PROPERTIES: [&str; 2] = ["FACETS", "INPUT_FACES"];

/// Reads the `FACETS` of a polymake simplicial complex, plain or JSON, or else its `INPUT_FACES`.
///
/// # Errors
/// If there are none, or as for [`read_facet_lists`](super::read_facet_lists).
pub fn read_polymake(text: &str) -> Result<Triangulation> {
    read_polymake_item(text).triangulation
}

/// As [`read_polymake`], with the [complex](Item::complex) if gluings cannot express it.
pub fn read_polymake_item(text: &str) -> Item {
    match faces(text) {
        Ok(faces) => item(None, faces, |error| error),
        Err(error) => Item::new(None, Err(error)),
    }
}

fn faces(text: &str) -> Result<Vec<Vec<Label<'_>>>> {
    let is_json = text.trim_start().starts_with('{');
    let values =
        if is_json { json_values(text)? } else { PROPERTIES.map(|name| plain_value(text, name)) };
    let [facets, input_faces] = values;
    let Some(value) = facets.or(input_faces) else {
        bail!("there is no `FACETS` or `INPUT_FACES`, as a polymake simplicial complex would have")
    };
    let faces = if is_json {
        json_rows(value)?
    } else {
        let mut scanner = Scanner::starting_at(text, value);
        sets(&mut scanner).map_err(|error| scanner.locate(error))?
    };
    Ok(if facets.is_some() { faces } else { maximal(faces) })
}

fn json_values(text: &str) -> Result<[Option<&str>; 2]> {
    let properties: BTreeMap<String, &RawValue> =
        serde_json::from_str(text).map_err(|error| Error::new(format!("damaged JSON: {error}")))?;
    if properties.get("_type").is_some_and(|kind| kind.get().contains("polytope::")) {
        bail!(
            "the `FACETS` of a polymake polytope are inequalities; save a simplicial complex instead"
        );
    }
    Ok(PROPERTIES.map(|name| properties.get(name).map(|value| value.get())))
}

/// A matrix may end with an object that gives its width: `{"cols": 4}`.
fn json_rows(value: &str) -> Result<Vec<Vec<Label<'_>>>> {
    let Ok(rows) = serde_json::from_str::<Vec<&RawValue>>(value) else {
        bail!("expected an array of faces, found {}", quoted(value))
    };
    let rows = rows.into_iter().map(RawValue::get).filter(|row| !row.starts_with('{'));
    let face = |row| {
        let labels: Vec<&RawValue> = serde_json::from_str(row).ok()?;
        labels.into_iter().map(|label| json_label(label.get())).collect::<Option<_>>()
    };
    let malformed =
        |row| Error::new(format!("expected an array of vertices, found {}", quoted(row)));
    rows.map(|row| face(row).ok_or_else(|| malformed(row))).collect()
}

fn json_label(json: &str) -> Option<Label<'_>> {
    json.parse().map(Label::Number).or_else(|_| serde_json::from_str(json).map(Label::new)).ok()
}

/// The empty end of the line that names a property.
fn plain_value<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    let line =
        text.lines().find(|line| line.split('#').next().is_some_and(|line| line.trim() == name));
    line.map(|line| &line[line.len()..])
}

/// Sets up to the name of the next property.
fn sets<'a>(scanner: &mut Scanner<'a>) -> Result<Vec<Vec<Label<'a>>>> {
    let mut facets = Vec::new();
    while scanner.peek().is_some_and(|c| !c.is_ascii_uppercase() && c != '_') {
        facets.push(facet(scanner)?);
    }
    Ok(facets)
}
