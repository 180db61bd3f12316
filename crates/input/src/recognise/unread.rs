//! Graph formats that have no reader. They are recognised lest they pass for edge lists.

use crate::error::{Error, Result};
use crate::fields::is_number;

type Test = fn(&str) -> bool;

/// Formats that announce themselves in what would otherwise be a comment.
const BANNERS: [(&str, Test); 1] = [("Matrix Market", is_matrix_market)];

/// Formats known by their first significant line.
const OPENINGS: [(&str, Test); 4] = [
    ("STP", is_stp),
    ("Pajek", is_pajek),
    ("LEDA", |line| line == "LEDA.GRAPH"),
    ("UCINET DL", is_ucinet),
];

/// Formats known by a statement that may follow a preamble, and may span two lines.
const STATEMENTS: [(&str, Test); 2] = [("DOT", is_dot), ("GML", is_gml)];

pub(super) fn refusal(format: &str) -> Error {
    Error::new(format!(
        "this is in the {format} format, which is not read; save it as an edge list or as GraphML"
    ))
}

/// Fails if a comment above the content names such a format.
pub(super) fn check_comment(line: &str) -> Result<()> {
    check(&BANNERS, line)
}

/// Fails if a significant line, with the one before it, shows such a format.
pub(super) fn check_line(previous: Option<&str>, line: &str) -> Result<()> {
    check(&STATEMENTS, line)?;
    match previous {
        None => check(&OPENINGS, line),
        Some(previous) => check(&STATEMENTS, &format!("{} {line}", previous.trim())),
    }
}

fn check(formats: &[(&str, Test)], line: &str) -> Result<()> {
    formats.iter().find(|(_, test)| test(line)).map_or(Ok(()), |(name, _)| Err(refusal(name)))
}

/// What follows a keyword in either case, without its leading blanks.
fn after<'a>(keyword: &str, line: &'a str) -> Option<&'a str> {
    let (start, rest) = line.split_at_checked(keyword.len())?;
    (start.eq_ignore_ascii_case(keyword) && !rest.starts_with(char::is_alphanumeric))
        .then(|| rest.trim_start())
}

fn is_matrix_market(line: &str) -> bool {
    after("MatrixMarket", line.trim_start_matches('%')).is_some()
}

fn is_stp(line: &str) -> bool {
    after("33D32945", line).is_some()
        || line.strip_prefix("SECTION").is_some_and(|name| {
            ["Graph", "Comment"].iter().any(|known| name.trim().eq_ignore_ascii_case(known))
        })
}

fn is_pajek(line: &str) -> bool {
    ["*Vertices", "*Network"].iter().any(|keyword| after(keyword, line).is_some())
}

fn is_ucinet(line: &str) -> bool {
    let size = || {
        after("n", after("dl", line)?)?
            .strip_prefix('=')?
            .split([' ', ','])
            .find(|word| !word.is_empty())
    };
    size().is_some_and(is_number)
}

fn is_dot(line: &str) -> bool {
    let line = line
        .strip_prefix("/*")
        .and_then(|rest| rest.split_once("*/"))
        .map_or(line, |parts| parts.1.trim());
    let line = after("strict", line).unwrap_or(line);
    let rest = after("graph", line).or_else(|| after("digraph", line));
    let Some((name, body)) = rest.and_then(|rest| rest.split_once('{')) else { return false };
    // networkx writes `graph theory {}` for an arc from a node named `graph`.
    let is_dictionary = !name.is_empty() && body.starts_with(['}', '\'']);
    !is_dictionary && (name.starts_with('"') || name.split_whitespace().count() <= 1)
}

fn is_gml(line: &str) -> bool {
    let body = after("graph", line).and_then(|rest| rest.strip_prefix('['));
    body.is_some_and(|body| body.is_empty() || body.contains('[') || !body.contains(']'))
}
