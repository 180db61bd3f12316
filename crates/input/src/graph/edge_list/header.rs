//! The header row of an edge list.

use super::row::cells;
use crate::error::Result;
use crate::fields::{self, Field, is_number, mentions};
use crate::text::Lines;

/// Headings of the two ends, in lower case and without blanks or underscores.
const END_HEADINGS: [[&str; 2]; 16] = [
    ["source", "target"],
    ["source", "destination"],
    ["source", "dest"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["from", "to"],
    ["tail", "head"],
    ["node1", "node2"],
    ["nodea", "nodeb"],
    ["vertex1", "vertex2"],
    ["id1", "id2"],
    ["fromnode", "tonode"],
    ["fromnodeid", "tonodeid"],
    ["sourceid", "targetid"],
    ["sourcenode", "targetnode"],
];

/// How many rows are examined for a header.
const SAMPLE: usize = 100;

/// Where a header puts the ends and the colour.
pub(super) struct Header {
    pub(super) headings: Vec<String>,
    pub(super) ends: [usize; 2],
    /// Whether their headings are known ones, such as `source` and `target`.
    pub(super) names_ends: bool,
    pub(super) colour: Option<usize>,
    /// Whether a heading says `colour`, rather than the third column being taken for it.
    pub(super) names_colour: bool,
    pub(super) separator: Option<char>,
}

pub(crate) fn is_edge_list_header(row: &[Field]) -> bool {
    named_ends(row).is_some()
}

fn named_ends(row: &[Field]) -> Option<[usize; 2]> {
    let plain: Vec<String> =
        row.iter().map(|heading| heading.to_lowercase().replace([' ', '_', '-'], "")).collect();
    let column = |wanted: &str| plain.iter().position(|heading| heading == wanted);
    END_HEADINGS.iter().find_map(|[u, v]| Some([column(u)?, column(v)?]))
}

/// Skips a header with any title above it. A header has known headings, or has
/// words where all the rows below have numbers.
pub(super) fn take_header(lines: &mut Lines) -> Result<Option<Header>> {
    let mut sample = lines.sample(SAMPLE)?;
    let rows: Vec<_> = sample.iter().map(|line| cells(&line.text, None).fields).collect();
    let is_numeric = |row: &Vec<Field>| row.iter().take(2).all(|cell| is_number(cell));
    let is_wordy =
        |row: &Vec<Field>| row.len() >= 2 && !row[..2].iter().any(|cell| is_number(cell));
    let known =
        rows.iter().take(3).enumerate().find_map(|(index, row)| Some((index, named_ends(row)?)));
    let known = known.filter(|&(index, ends)| {
        let [above, below] = [&rows[..index], &rows[index + 1..]];
        // In a flow network `source` and `target` are nodes, and recur.
        !above
            .iter()
            .chain(below)
            .flatten()
            .any(|cell| ends.iter().any(|&end| *cell == rows[index][end]))
    });
    let is_odd_one_out = rows.len() > 1 && is_wordy(&rows[0]) && rows[1..].iter().all(is_numeric)
        || has_twin_headings(&rows);
    let header = known.or(is_odd_one_out.then_some((0, [0, 1])));
    let columns = header.map(|(index, ends)| {
        let row = &rows[index];
        let named = row.iter().position(|heading| mentions(heading, &["colour", "color"]));
        let third =
            (row.len() == 3 && ends == [0, 1] && !mentions(&row[2], &["weight"])).then_some(2);
        Header {
            headings: row.iter().map(Field::to_string).collect(),
            ends,
            names_ends: known.is_some(),
            colour: named.or(third),
            names_colour: named.is_some(),
            separator: fields::separator(&sample[index].text),
        }
    });
    lines.put_back(sample.split_off(header.map_or(0, |(index, _)| index + 1)));
    Ok(columns)
}

/// Whether the first row is like `protein1,protein2`, and no node is named in that way.
fn has_twin_headings(rows: &[Vec<Field>]) -> bool {
    let [first, below @ ..] = rows else { return false };
    let [u, v, ..] = &first[..] else { return false };
    let stem = [("1", "2"), ("A", "B"), ("_a", "_b")].into_iter().find_map(|(one, two)| {
        u.strip_suffix(one).filter(|&stem| v.strip_suffix(two) == Some(stem))
    });
    stem.is_some_and(|stem| {
        stem.chars().take_while(|c| c.is_alphabetic()).count() >= 4
            && !below.is_empty()
            && !below.iter().flatten().any(|cell| cell.starts_with(stem))
    })
}
