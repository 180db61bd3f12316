//! graph6: a number of nodes, then the upper triangle of the adjacency matrix,
//! six bits a character.

use super::Graph;
use super::builder::Builder;
use crate::error::{Result, bail};
use crate::fields;

const HEADER: &str = ">>graph6<<";

/// The code and the name in a row, or `None` for a bare header.
pub(crate) fn split_graph6(row: &str) -> Option<(&str, Option<String>)> {
    let row = row.trim();
    let row = row.strip_prefix(HEADER).unwrap_or(row);
    // Brackets and bars are digits here, so the usual splitting does not apply.
    let (code, rest) =
        row.split_once(|c: char| c.is_whitespace() || c == ',' || c == ';').unwrap_or((row, ""));
    let name = fields::words(rest)
        .first()
        .filter(|name| !name.starts_with('#'))
        .map(|name| name.to_string());
    (!code.is_empty() && !code.eq_ignore_ascii_case("graph6"))
        .then(|| (code.trim_matches(['"', '\'']), name))
}

/// Short codes are also words, so only a long one is evident beside other fields.
pub(crate) fn is_graph6(row: &str) -> bool {
    let is_sound = |(code, name): (&str, Option<String>)| {
        matrix(code).is_ok()
            && (name.is_none()
                || code.len() > 8
                || code.contains(|c: char| !c.is_alphabetic()) && code.len() > 1)
    };
    // The reader says that these relatives are not read. A word such as `:name` may be a node.
    let is_relative = |(code, name): (&str, Option<String>)| {
        code.strip_prefix([':', '&']).is_some_and(|digits| {
            digits.bytes().all(|digit| (b'?'..=b'~').contains(&digit))
                && digits.contains(|c: char| !c.is_alphabetic() && c != '_')
                && name.is_none_or(|name| !name.starts_with([':', '&']))
        })
    };
    [HEADER, ">>sparse6<<", ">>digraph6<<"].iter().any(|header| row.starts_with(header))
        || split_graph6(row).is_some_and(is_relative)
        || split_graph6(row).is_some_and(is_sound)
}

fn value(character: u8) -> u64 {
    u64::from(character - b'?')
}

/// The number of nodes and the characters of the matrix, which has been checked.
fn matrix(code: &str) -> Result<(u64, &[u8])> {
    if code.starts_with([':', '&']) || code.starts_with(">>") {
        bail!("sparse6 and digraph6 are not read; convert to graph6");
    }
    if let Some(other) = code.chars().find(|c| !('?'..='~').contains(c)) {
        bail!("not graph6 because {other:?} does not occur in it");
    }
    let (size, matrix) = match code.as_bytes() {
        [b'~', b'~', rest @ ..] if rest.len() >= 6 => rest.split_at(6),
        [b'~', rest @ ..] if rest.len() >= 3 => rest.split_at(3),
        [] | [b'~', ..] => bail!("not graph6 because it ends too early"),
        all => all.split_at(1),
    };
    let nodes = size.iter().fold(0, |nodes, &digit| nodes << 6 | value(digit));
    let pairs = u128::from(nodes) * u128::from(nodes.saturating_sub(1)) / 2;
    if matrix.len() as u128 != pairs.div_ceil(6) {
        bail!(
            "not graph6 because {nodes} nodes take {} more characters, not {}",
            pairs.div_ceil(6),
            matrix.len()
        );
    }
    let padding = pairs.next_multiple_of(6) - pairs;
    if matrix.last().is_some_and(|&last| !value(last).is_multiple_of(1 << padding)) {
        bail!("not graph6 because its last character has bits left over");
    }
    Ok((nodes, matrix))
}

pub(crate) fn read_graph6(code: &str) -> Result<Graph> {
    let (nodes, matrix) = matrix(code)?;
    let mut builder = Builder::numbered(0, nodes)?;
    let bits =
        matrix.iter().flat_map(|&digit| (0..6).rev().map(move |bit| value(digit) >> bit & 1 == 1));
    let pairs = (1..nodes as usize).flat_map(|v| (0..v).map(move |u| (u, v)));
    pairs
        .zip(bits)
        .filter(|&(_, is_arc)| is_arc)
        .try_for_each(|((u, v), _)| builder.undirected_arc(u, v, None).map(drop))?;
    Ok(builder.finish())
}
