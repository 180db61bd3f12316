//! polymake's simplicial complexes, in its plain and JSON forms.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use super::complex::{Label, from_facets};
use super::facet_list::facet;
use super::scanner::Scanner;
use crate::Triangulation;
use crate::error::{Error, Result, bail};

/// Reads the `FACETS` of a polymake simplicial complex, plain or JSON.
///
/// # Errors
/// If there are none, or as for [`read_facet_lists`](super::read_facet_lists).
pub fn read_polymake(text: &str) -> Result<Triangulation> {
    let is_json = text.trim_start().starts_with('{');
    let mut scanner =
        Scanner::starting_at(text, if is_json { json_facets(text)? } else { plain_facets(text)? });
    let facets = if is_json { json_rows(&mut scanner) } else { sets(&mut scanner) };
    from_facets(facets.map_err(|error| scanner.locate(error))?)
}

fn no_facets() -> Error {
    Error::new("there is no `FACETS` property, as a polymake simplicial complex would have")
}

fn json_facets(text: &str) -> Result<&str> {
    let properties: BTreeMap<String, &RawValue> =
        serde_json::from_str(text).map_err(|error| Error::new(format!("damaged JSON: {error}")))?;
    if properties.get("_type").is_some_and(|kind| kind.get().contains("polytope::")) {
        bail!(
            "the `FACETS` of a polymake polytope are inequalities; save a simplicial complex instead"
        );
    }
    properties.get("FACETS").map(|facets| facets.get()).ok_or_else(no_facets)
}

/// A matrix may end with an object that gives its width: `{"cols": 4}`.
fn json_rows<'a>(scanner: &mut Scanner<'a>) -> Result<Vec<Vec<Label<'a>>>> {
    let rows = scanner.list(|scanner| {
        if !scanner.eat('{') {
            return facet(scanner).map(Some);
        }
        scanner.take_while(|c| c != '}');
        scanner.expect('}').map(|()| None)
    })?;
    Ok(rows.into_iter().flatten().collect())
}

/// The empty end of the `FACETS` line.
fn plain_facets(text: &str) -> Result<&str> {
    let line = text
        .lines()
        .find(|line| line.split('#').next().is_some_and(|line| line.trim() == "FACETS"));
    line.map(|line| &line[line.len()..]).ok_or_else(no_facets)
}

/// Sets up to the name of the next property.
fn sets<'a>(scanner: &mut Scanner<'a>) -> Result<Vec<Vec<Label<'a>>>> {
    let mut facets = Vec::new();
    while scanner.peek().is_some_and(|c| !c.is_ascii_uppercase() && c != '_') {
        facets.push(facet(scanner)?);
    }
    Ok(facets)
}
