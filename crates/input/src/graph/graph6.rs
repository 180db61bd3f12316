//! graph6 and its relatives: a number of nodes, then bits, six to a character. They are the upper
//! triangle of the adjacency matrix, or after `&` the whole matrix, or after `:` a list of arcs.

use super::Graph;
use super::builder::Builder;
use crate::error::{Result, bail};
use crate::fields;

const HEADERS: [&str; 3] = [">>graph6<<", ">>sparse6<<", ">>digraph6<<"];
const NAMES: [&str; 3] = ["graph6", "sparse6", "digraph6"];

/// The code and the name in a row, or `None` for a bare header.
pub(crate) fn split_graph6(row: &str) -> Option<(&str, Option<String>)> {
    let row = row.trim();
    let row = HEADERS.iter().find_map(|header| row.strip_prefix(header)).unwrap_or(row);
    // The reader refuses incremental sparse6, which would otherwise pass for an empty first column.
    if row.strip_prefix(';').is_some_and(are_digits) {
        return Some((row, None));
    }
    // Brackets and bars are digits here, so the usual splitting does not apply.
    let (code, rest) =
        row.split_once(|c: char| c.is_whitespace() || c == ',' || c == ';').unwrap_or((row, ""));
    let name = fields::words(rest)
        .first()
        .filter(|name| !name.starts_with('#'))
        .map(|name| name.to_string());
    (!code.is_empty() && !NAMES.iter().any(|heading| code.eq_ignore_ascii_case(heading)))
        .then(|| (code.trim_matches(['"', '\'']), name))
}

/// Short codes are also words, so only a long one is evident beside other fields.
pub(crate) fn is_graph6(row: &str) -> bool {
    let is_sound = |(code, name): (&str, Option<String>)| {
        matrix(code, false).is_ok()
            && (name.is_none()
                || code.len() > 8
                || code.contains(|c: char| !c.is_alphabetic()) && code.len() > 1)
    };
    is_graph6_relative(row) || split_graph6(row).is_some_and(is_sound)
}

/// Whether the row has a header, or is sparse6 or digraph6. A word such as `:name` may be a node.
pub(crate) fn is_graph6_relative(row: &str) -> bool {
    let is_relative = |(code, name): (&str, Option<String>)| {
        code.strip_prefix([':', '&']).is_some_and(|digits| {
            are_digits(digits)
                && digits.contains(|c: char| !c.is_alphabetic() && c != '_')
                && name.is_none_or(|name| !name.starts_with([':', '&']))
        })
    };
    HEADERS.iter().any(|header| row.starts_with(header))
        || split_graph6(row).is_some_and(is_relative)
}

fn are_digits(text: &str) -> bool {
    text.bytes().all(|digit| (b'?'..=b'~').contains(&digit))
}

fn value(character: u8) -> u64 {
    u64::from(character - b'?')
}

fn bits(digits: &[u8]) -> impl Iterator<Item = bool> {
    digits.iter().flat_map(|&digit| (0..6).rev().map(move |bit| value(digit) >> bit & 1 == 1))
}

/// The number of nodes and the characters after it.
fn sized<'a>(code: &'a str, format: &str) -> Result<(u64, &'a [u8])> {
    if let Some(other) = code.chars().find(|c| !('?'..='~').contains(c)) {
        bail!("not {format} because {other:?} does not occur in it");
    }
    let (size, rest) = match code.as_bytes() {
        [b'~', b'~', rest @ ..] if rest.len() >= 6 => rest.split_at(6),
        [b'~', rest @ ..] if rest.len() >= 3 => rest.split_at(3),
        [] | [b'~', ..] => bail!("not {format} because it ends too early"),
        all => all.split_at(1),
    };
    Ok((size.iter().fold(0, |nodes, &digit| nodes << 6 | value(digit)), rest))
}

/// The number of nodes and the characters of the matrix, which has been checked.
fn matrix(code: &str, is_directed: bool) -> Result<(u64, &[u8])> {
    let format = if is_directed { "digraph6" } else { "graph6" };
    let (nodes, matrix) = sized(code, format)?;
    let square = u128::from(nodes).pow(2);
    let pairs = if is_directed { square } else { (square - u128::from(nodes)) / 2 };
    if matrix.len() as u128 != pairs.div_ceil(6) {
        bail!(
            "not {format} because {nodes} nodes take {} more characters, not {}",
            pairs.div_ceil(6),
            matrix.len()
        );
    }
    let padding = pairs.next_multiple_of(6) - pairs;
    if matrix.last().is_some_and(|&last| !value(last).is_multiple_of(1 << padding)) {
        bail!("not {format} because its last character has bits left over");
    }
    Ok((nodes, matrix))
}

/// Reads any of the three, as the first character says.
pub(crate) fn read_graph6(code: &str) -> Result<Graph> {
    if code.starts_with(';') {
        bail!("incremental sparse6 is not read; `copyg -s` writes it out in full");
    }
    if let Some(code) = code.strip_prefix(':') {
        return read_sparse6(code);
    }
    let (code, is_directed) = code.strip_prefix('&').map_or((code, false), |code| (code, true));
    let (nodes, matrix) = matrix(code, is_directed)?;
    let (mut builder, nodes) = (Builder::numbered(0, nodes)?, nodes as usize);
    let pairs = (0..nodes).flat_map(|outer| {
        let count = if is_directed { nodes } else { outer };
        (0..count).map(move |inner| if is_directed { [outer, inner] } else { [inner, outer] })
    });
    for (ends, _) in pairs.zip(bits(matrix)).filter(|&(_, is_arc)| is_arc) {
        builder.stated_arc(ends, None, is_directed)?;
    }
    Ok(builder.finish())
}

/// Each step is a bit that moves on to the next node, and then a node to jump to or to join.
fn read_sparse6(code: &str) -> Result<Graph> {
    let (nodes, digits) = sized(code, "sparse6")?;
    let (mut builder, nodes) = (Builder::numbered(0, nodes)?, nodes as usize);
    let width = nodes.next_power_of_two().ilog2() as usize;
    let (mut bits, mut left, mut current) = (bits(digits), 6 * digits.len(), 0);
    while left > width {
        current += usize::from(bits.next() == Some(true));
        let other = bits.by_ref().take(width).fold(0, |node, bit| node << 1 | usize::from(bit));
        if current.max(other) >= nodes {
            break;
        } else if other > current {
            current = other;
        } else {
            builder.undirected_arc(other, current, None)?;
        }
        left -= 1 + width;
    }
    // Padding never fills a character.
    if left >= 6 {
        bail!("not sparse6 because it is cut short, or names a node beyond its {nodes}");
    }
    Ok(builder.finish())
}
