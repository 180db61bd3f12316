//! Graph formats that open with a keyword.

use crate::text::Line;
use crate::{Format, graph};

/// The format that a significant line shows, with the lines above it.
pub(super) fn by_keyword(above: &[Line], line: &str, is_first: bool) -> Option<Format> {
    if is_first && is_stp(line) {
        return Some(Format::Stp);
    }
    if is_first && graph::is_tsplib(line) {
        return Some(Format::Tsplib);
    }
    if !line.contains(['{', '[']) {
        return None;
    }
    by_statement(line).or_else(|| {
        let head = above.iter().map(|line| &*line.text).filter(|text| !text.starts_with('%'));
        by_statement(&head.chain([line]).collect::<Vec<_>>().join("\n"))
    })
}

/// The formats that are free of lines, if the text opens a graph in one of them.
pub(super) fn by_statement(text: &str) -> Option<Format> {
    if graph::opens_dot(text) {
        Some(Format::Dot)
    } else {
        graph::opens_gml(text).then_some(Format::Gml)
    }
}

/// Prose and names above the first bracket of DOT or GML, which may happen to be signatures.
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
            || after("Creator", line)
                .is_some_and(|rest| rest.starts_with('"') && rest.ends_with('"'))
            || ["strict", "graph", "digraph"].iter().any(|word| after(word, line) == Some(""))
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
