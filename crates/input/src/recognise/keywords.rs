//! Graph formats that open with a keyword. Some have no reader, and are recognised lest they pass
//! for edge lists.

use crate::Format;
use crate::error::{Result, bail};
use crate::fields::is_number;

type Test = fn(&str) -> bool;

const UNREAD: [(&str, Test); 3] =
    [("Pajek", is_pajek), ("LEDA", |line| line == "LEDA.GRAPH"), ("UCINET DL", is_ucinet)];

/// The format that a significant line shows, with the one before it.
pub(super) fn by_keyword(previous: Option<&str>, line: &str) -> Result<Option<Format>> {
    if let Some(previous) = previous {
        return Ok(
            by_statement(line).or_else(|| by_statement(&format!("{} {line}", previous.trim())))
        );
    }
    if let Some((format, _)) = UNREAD.iter().find(|(_, test)| test(line)) {
        bail!(
            "this is in the {format} format, which is not read; save it as an edge list or as GraphML"
        );
    }
    Ok(if is_stp(line) { Some(Format::Stp) } else { by_statement(line) })
}

/// The formats whose first statement may follow a preamble.
pub(super) fn by_statement(line: &str) -> Option<Format> {
    if is_dot(line) { Some(Format::Dot) } else { is_gml(line).then_some(Format::Gml) }
}

/// Prose above DOT or GML, in which a word may happen to be a signature.
#[derive(Default)]
pub(super) struct Preamble {
    is_in_comment: bool,
}

impl Preamble {
    /// Whether the next line is wholly part of it.
    pub(super) fn holds(&mut self, line: &str) -> bool {
        let is_comment = self.is_in_comment || line.starts_with("/*");
        self.is_in_comment = is_comment && !line.contains("*/");
        self.is_in_comment
            || is_comment && line.ends_with("*/")
            || after("Creator", line).is_some_and(|rest| rest.starts_with('"'))
    }
}

/// What follows a keyword in either case, without its leading blanks.
fn after<'a>(keyword: &str, line: &'a str) -> Option<&'a str> {
    let (start, rest) = line.split_at_checked(keyword.len())?;
    (start.eq_ignore_ascii_case(keyword) && !rest.starts_with(char::is_alphanumeric))
        .then(|| rest.trim_start())
}

fn is_stp(line: &str) -> bool {
    after("33D32945", line).is_some()
        || after("SECTION", line).is_some_and(|name| {
            ["Graph", "Comment", "Comments"]
                .iter()
                .any(|known| name.trim().eq_ignore_ascii_case(known))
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
    let comment_end =
        line.split_once("*/").filter(|parts| line.starts_with("/*") || !parts.0.contains('{'));
    let line = comment_end.map_or(line, |parts| parts.1.trim());
    let line = after("strict", line).unwrap_or(line);
    let rest = after("graph", line).or_else(|| after("digraph", line));
    let Some((name, body)) = rest.and_then(|rest| rest.split_once('{')) else { return false };
    // networkx writes `graph theory {}` for an arc from a node named `graph`.
    let is_dictionary = !name.is_empty() && body.starts_with(['}', '\'']);
    !is_dictionary && (name.starts_with('"') || name.split_whitespace().count() <= 1)
}

fn is_gml(line: &str) -> bool {
    let after_creator =
        || Some(after("Creator", line)?.strip_prefix('"')?.split_once('"')?.1.trim_start());
    let line = after_creator().unwrap_or(line);
    let body = after("graph", line).and_then(|rest| rest.strip_prefix('['));
    body.is_some_and(|body| body.is_empty() || body.contains('[') || !body.contains(']'))
}
