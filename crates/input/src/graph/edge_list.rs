//! Edge lists: two labels and perhaps a colour on each line.

use super::Graph;
use super::builder::Builder;
use crate::error::{Result, bail, quoted};
use crate::fields::{self, Field, is_number, mentions};
use crate::text::{Line, Lines};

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

const ADJACENCY_LIST: &str =
    "this looks like an adjacency list, but each arc needs a line of its own";

/// How many rows are examined for a header.
const SAMPLE: usize = 100;

/// Where a header puts the ends and the colour.
#[derive(Clone, Copy)]
struct Columns {
    ends: [usize; 2],
    colour: Option<usize>,
    width: usize,
    separator: Option<char>,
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

pub(crate) fn read_edge_list(lines: &mut Lines) -> Result<Graph> {
    let columns = take_header(lines)?;
    let (mut builder, mut line) = (Builder::named(), Line::default());
    let mut separator = columns.and_then(|columns| columns.separator);
    let mut has_redundant_row = false;
    while lines.read_significant(&mut line)? {
        // Once a separator is in use, the others are ordinary characters.
        separator = separator.or_else(|| fields::separator(&line.text));
        let is_redundant = add_row(&mut builder, &line.text, separator, columns)
            .map_err(|error| error.at_line(line.number))?;
        has_redundant_row |= is_redundant;
    }
    let graph = builder.finish()?;
    // An adjacency list ends with a node on its own, and its third column holds nodes.

    if columns.is_none()
        && has_redundant_row
        && graph.colour_names().next().is_some()
        && graph.colour_names().all(|colour| graph.node_labelled(colour).is_some())
    {
        bail!(
            "{ADJACENCY_LIST}; if the third column holds colours, add the header `source target colour`"
        );
    }
    check_one_spelling(&graph)?;
    Ok(graph)
}

/// A spreadsheet may write `1.0` or `1E+00` in one column and `1` in the other.
fn check_one_spelling(graph: &Graph) -> Result<()> {
    for label in (0..graph.node_count()).map(|node| graph.label(node)) {
        if label.contains(['.', '+'])
            && let Ok(value) = label.parse::<f64>()
            && value.fract() == 0.0
            && graph.node_labelled(&value.to_string()).is_some()
        {
            bail!(
                "the labels {} and `{value}` may or may not be one node; write them alike",
                quoted(&label)
            );
        }
    }
    Ok(())
}

fn cells(text: &str, usual: Option<char>) -> Vec<Field<'_>> {
    if fields::is_bare(text) {
        return fields::words(text);
    }
    let text = fields::without_comment(text);
    let separator =
        usual.filter(|&usual| text.trim().contains(usual)).or_else(|| fields::separator(text));
    let mut cells = fields::split(text, separator);
    // Tabs may be mere blanks: several in a row, or mixed with spaces.
    if separator == Some('\t')
        && (cells.iter().take(2).any(|cell| cell.is_empty()) || is_numbered_pair(&cells))
    {
        cells = fields::split(text, None);
    }
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    if cells.len() >= 3 && ["-", "--", "->", "<->"].contains(&&*cells[1]) {
        cells.remove(1);
    }
    cells
}

/// Whether one of the first two cells is a number and more, as in `1 2⇥red`.
fn is_numbered_pair(cells: &[Field]) -> bool {
    let words = cells.iter().flat_map(|cell| cell.split_whitespace());
    cells.iter().take(2).any(|cell| cell.contains(' ')) && words.take(2).all(is_number)
}

/// Skips a header with any title above it. A header has known headings, or has
/// words where all the rows below have numbers.
fn take_header(lines: &mut Lines) -> Result<Option<Columns>> {
    let (mut sample, mut line, mut bytes) = (Vec::new(), Line::default(), 0);
    while sample.len() < SAMPLE && bytes < 1 << 20 && lines.read_significant(&mut line)? {
        bytes += line.text.len();
        sample.push(line.clone());
    }
    let rows: Vec<_> = sample.iter().map(|line| cells(&line.text, None)).collect();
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
        Columns {
            ends,
            colour: named.or(third),
            width: row.len(),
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

/// Source code cut into fields leaves brackets open, as no label does unless it is in quotes.
fn check_brackets(cell: &str, text: &str) -> Result<()> {
    let count = |brackets: &[u8]| cell.bytes().filter(|byte| brackets.contains(byte)).count();
    if count(b"([{") != count(b")]}") && !text.contains(&format!("\"{cell}\"")) {
        bail!(
            "the brackets in {} do not match; expected an arc on each line, not DOT, JSON or a printed list",
            quoted(cell)
        );
    }
    Ok(())
}

/// Returns whether the row is just a node that is already known.
fn add_row(
    builder: &mut Builder,
    text: &str,
    separator: Option<char>,
    columns: Option<Columns>,
) -> Result<bool> {
    let cells = cells(text, separator);
    if cells.iter().any(|cell| cell.starts_with('"')) && text.matches('"').count() % 2 == 1 {
        bail!("a quotation mark is not closed in {}", quoted(text.trim()));
    }
    let cell =
        |column: usize| cells.get(column).map(|cell| &**cell).filter(|cell| !cell.is_empty());
    let (ends, colour) = match columns {
        Some(columns) if cells.len() <= columns.width => {
            (columns.ends, columns.colour.and_then(cell))
        }
        _ if cells.len() <= 3 => ([0, 1], cell(2).and_then(colour_in)),
        _ => bail!("expected two nodes and perhaps a colour, found {}", quoted(text.trim())),
    };
    ends.map(cell)
        .into_iter()
        .chain([colour])
        .flatten()
        .try_for_each(|cell| check_brackets(cell, text))?;
    match ends.map(cell) {
        [Some(u), Some(_)] if u.ends_with(':') && text.trim_start().starts_with(u) => {
            bail!("{ADJACENCY_LIST}")
        }
        [Some(u), Some(v)] => {
            let (u, v) = (builder.node(u)?, builder.node(v)?);
            builder.arc(u, v, colour).map(|()| false)
        }
        [Some(isolated), None] if colour.is_none() => {
            let known = builder.so_far().node_count();
            Ok(builder.node(isolated)? < known)
        }
        _ => bail!("an end of the arc is missing in {}", quoted(text.trim())),
    }
}

/// The third field, or the colour in it if it is a dictionary, as networkx
/// writes: `{'color': 'red'}`.
fn colour_in(field: &str) -> Option<&str> {
    let Some(attributes) = field.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) else {
        return Some(field);
    };
    let bare = |text| str::trim_matches(text, [' ', '\'', '"']);
    let mut pairs = attributes.split(',').filter_map(|pair| pair.split_once(':'));
    pairs.find(|&(key, _)| ["colour", "color"].contains(&bare(key))).map(|(_, value)| bare(value))
}
