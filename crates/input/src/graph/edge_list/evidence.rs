//! Almost any text splits into short rows. These checks ask whether the graph that came of it is
//! what was meant. They refuse where another reading is far likelier, and warn where it is as likely.

use std::borrow::Cow;

use crate::Graph;
use crate::error::{Result, bail, quoted};
use crate::fields::{is_natural, is_number};

pub(super) const CONFIRM: &str = "if this is an edge list, say so with --format edges";

const SIZE: &str = "the first row looks like the size of the graph";

pub(super) const ADJACENCY_LIST: &str =
    "this looks like an adjacency list, but each arc needs a line of its own";

/// A spreadsheet may write `1.0` or `1E+00` in one column and `1` in the other.
pub(super) fn check_one_spelling(graph: &Graph) -> Result<()> {
    for label in labels(graph) {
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

/// Whether the third column could as well hold further neighbours.
pub(super) fn colours_are_nodes(graph: &Graph) -> bool {
    graph.colour_names().len() > 0
        && graph.colour_names().all(|colour| graph.node_labelled(colour).is_some())
}

/// Refuses rows without a header that are plainly in another notation.
pub(super) fn check_notation(graph: &Graph) -> Result<()> {
    let Some((first, ..)) = rows(graph).next() else {
        bail!("no line holds two nodes; {CONFIRM}");
    };
    if rows(graph).all(|(u, ..)| u.contains("--") || u.contains("->")) {
        bail!(
            "{} looks like an arc, whose ends need a blank between them; {CONFIRM}",
            quoted(&first)
        );
    }
    if opens_with_matrix_size(graph) {
        bail!(
            "the first row looks like the size of a matrix, but there is no `%%MatrixMarket` line; {CONFIRM}"
        );
    }
    if is_square_of_bits(graph) {
        bail!("this looks like an adjacency matrix, which is not read; {CONFIRM}");
    }
    let triples = || rows(graph).filter_map(|(u, v, colour)| Some((u, v, colour?)));
    if let Some((tag, sign, _)) = triples().next() {
        if triples().all(|(_, v, _)| v.chars().all(|c| "=:<>~-–—→←↔".contains(c))) {
            bail!(
                "{} in the second column looks like a sign, not a node; {CONFIRM}",
                quoted(&sign)
            );
        }
        // A star whose centre has such a name is unlikely to have nodes or numbers for colours.
        let is_tagged =
            ["e", "a", "edge", "arc"].iter().any(|known| tag.eq_ignore_ascii_case(known))
                && triples().nth(if tag == "a" { 2 } else { 1 }).is_some()
                && triples().all(|(u, ..)| u == tag);
        if is_tagged
            && (triples().all(|(_, v, third)| is_natural(&v) && is_natural(third))
                || tag != "a"
                    && graph.colour_names().any(|third| graph.node_labelled(third).is_some()))
        {
            bail!(
                "the lines that start with {} look like DIMACS arcs, but there is no line `p edge NODES ARCS`; {CONFIRM}",
                quoted(&tag)
            );
        }
    }
    if opens_with_size(graph) && !labels(graph).skip(2).any(|label| is_number(&label)) {
        bail!("{SIZE}; --format counted reads it so, and --format edges as part of the graph");
    }
    let is_comment = |(u, v, _): &Row| u == "c" && !is_number(v);
    let is_numeric = |(u, v, _): &Row| is_natural(u) && is_natural(v);
    if rows(graph).all(|row| row.0 == "c" || is_numeric(&row))
        && rows(graph).any(|row| is_comment(&row))
        && rows(graph).any(|row| is_numeric(&row))
    {
        bail!(
            "the lines that start with `c` look like comments, but there is no line `p tw NODES ARCS`; {CONFIRM}"
        );
    }
    Ok(())
}

/// Whether the first row is `N N ENTRIES`, with that many rows below it and no node beyond N.
fn opens_with_matrix_size(graph: &Graph) -> bool {
    let Some((size, columns, Some(entries))) = rows(graph).next() else { return false };
    let is_within =
        |size: u64| labels(graph).all(|label| label.parse().is_ok_and(|node: u64| node <= size));
    size == columns
        && entries.parse() == Ok(listed_count(graph) - 1)
        && size.parse().is_ok_and(is_within)
}

fn listed_count(graph: &Graph) -> usize {
    graph.listed.as_deref().unwrap_or(&graph.arcs).ends.len()
}

/// Three rows of three, each 0 or 1. Larger matrices have too many columns to pass for arcs.
fn is_square_of_bits(graph: &Graph) -> bool {
    let is_bit = |text: &str| text == "0" || text == "1";
    listed_count(graph) == 3
        && rows(graph).all(|(u, v, third)| is_bit(&u) && is_bit(&v) && third.is_some_and(is_bit))
}

/// The first reason, if any, to think that part of the text was not meant as it was read.
pub(super) fn doubt(
    graph: &Graph,
    has_header: bool,
    are_ends_named: bool,
    lookalike: Option<String>,
    odd_nodes: &[usize],
) -> Option<String> {
    let mut degrees = vec![0u32; graph.node_count()];
    // A remark may be repeated, so parallel arcs count once.
    let distinct = graph.arcs().iter().enumerate().filter(|&(arc, _)| graph.arcs.rank(arc) == 0);
    distinct.flat_map(|(_, &(u, v))| [u, v]).for_each(|end| degrees[end as usize] += 1);
    let size = || {
        opens_with_size(graph)
            .then(|| format!("{SIZE}, as --format counted reads it, but is read as part of it"))
    };
    let without_header = || {
        let of_first_row = size()
            .or_else(|| stray_first_arc(graph, &degrees))
            .or_else(|| numbered_headings(graph));
        let of_columns = || index_column(graph).or_else(|| neighbour_column(graph));
        of_first_row.or_else(|| if are_ends_named { None } else { of_columns() })
    };
    let odd_node = || {
        let node = quoted(&graph.label(*odd_nodes.iter().find(|&&node| degrees[node] == 0)?));
        Some(format!("{node} is read as a node with no arcs, but its row may be a remark"))
    };
    let doubt = lookalike
        .or_else(odd_node)
        .or_else(|| stray_word(graph, &degrees))
        .or_else(|| missing_value(graph))
        .or_else(|| padded_label(graph))
        .or_else(|| if has_header { None } else { without_header() })?;
    Some(format!("{doubt}; --format edges confirms this reading"))
}

/// What R, pandas and databases write for a value that is missing.
fn missing_value(graph: &Graph) -> Option<String> {
    let spellings = ["NA", "N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "\\N"];
    let label = spellings.into_iter().find(|label| graph.node_labelled(label).is_some())?;
    Some(format!("`{label}` is read as a node, but may stand for a missing one"))
}

/// pandas heads its columns `0,1,2`, where the numbers below may be of another kind.
fn numbered_headings(graph: &Graph) -> Option<String> {
    let (u, v, third) = rows(graph).next()?;
    let is_whole = |(.., third): Row| third.is_none_or(is_natural);
    (u == "0"
        && v == "1"
        && third == Some("2")
        && graph.arcs().len() > 1
        && !rows(graph).skip(1).any(is_whole))
    .then(|| "the first row is read as an arc, but may be the numbers of the columns".into())
}

/// The first column numbers the rows, and the other two have the same nodes.
fn index_column(graph: &Graph) -> Option<String> {
    let start = rows(graph).next()?.0.parse::<usize>().ok().filter(|&start| start <= 1)?;
    let counts_up =
        rows(graph).zip(start..).all(|(row, x)| row.2.is_some() && row.0.parse() == Ok(x));
    let is_path = || rows(graph).zip(start + 1..).all(|(row, next)| row.1.parse() == Ok(next));
    (counts_up && graph.arcs().len() > 2 && !is_path()).then(|| {
        "the first column is read as an end, but may number the rows, as --ends 2,3 reads it".into()
    })
}

/// Whether the first row counts the others, whose nodes are not numbered consecutively.
fn opens_with_size(graph: &Graph) -> bool {
    let number = |node| graph.label(node).parse::<usize>().ok();
    let (taken, rest) = match graph.arcs() {
        [(0, 1), rest @ ..] if number(1) == Some(rest.len()) => (2, rest),
        all => (1, all),
    };
    let is_apart = |&(u, v): &(u32, u32)| u.min(v) as usize >= taken;
    let is_numbered = |node| number(node).is_some_and(|label| label <= graph.node_count());
    !rest.is_empty()
        && number(0) == Some(graph.node_count() - taken)
        && rest.iter().all(is_apart)
        && !(taken..graph.node_count()).all(is_numbered)
}

/// A title, a total or an end mark in a list of numbers.
fn stray_word(graph: &Graph, degrees: &[u32]) -> Option<String> {
    let is_word: Vec<bool> = labels(graph)
        .zip(degrees)
        .map(|(label, &degree)| !is_number(&label) || degree == 0 && label == "-1")
        .collect();
    let stray = (0..is_word.len()).find(|&node| is_word[node] && degrees[node] <= 1)?;
    let words = is_word.iter().filter(|&&is_word| is_word).count();
    let joins_numbers = |&(u, v): &(u32, u32)| !is_word[u as usize] && !is_word[v as usize];
    (2 * words <= is_word.len() && graph.arcs().iter().any(joins_numbers)).then(|| {
        format!(
            "{} is read as a node, but among numbers it may be a remark, which needs a `#` before it",
            quoted(&graph.label(stray))
        )
    })
}

/// `07` and `7`, or `'a` and `a`. Words over 0 and 1 are left alone, as the usual names of a
/// tree's nodes.
fn padded_label(graph: &Graph) -> Option<String> {
    let is_binary = labels(graph).all(|label| !label.contains(|c| ('2'..='9').contains(&c)));
    labels(graph).find_map(|label| {
        let is_padded = label.starts_with('0') && is_natural(&label) && !is_binary;
        let plain =
            if is_padded { label.trim_start_matches('0') } else { label.strip_prefix('\'')? };
        graph.node_labelled(plain)?;
        Some(format!(
            "{} and {} are read as two nodes, but may be one",
            quoted(&label),
            quoted(plain)
        ))
    })
}

/// Unknown headings, or prose.
fn stray_first_arc(graph: &Graph, degrees: &[u32]) -> Option<String> {
    let is_alone = |&(u, v): &(u32, u32)| degrees[u as usize] == 1 && degrees[v as usize] == 1;
    let (first, rest) = graph.arcs().split_first()?;
    let ends = [first.0, first.1].map(|end| graph.label(end as usize));
    let is_exception = rest.len() >= 2 && !rest.iter().any(is_alone);
    let is_wordy = ends.iter().any(|end| end.chars().count() >= 3);
    let are_headings = !ends.iter().any(|end| is_number(end)) && (is_wordy || is_exception);
    (is_alone(first) && are_headings).then(|| {
        format!(
            "{} and {} are read as an arc, but occur nowhere else and may be headings, \
                 which --ends can name",
            quoted(&ends[0]),
            quoted(&ends[1])
        )
    })
}

/// An adjacency list in which no node has three neighbours.
fn neighbour_column(graph: &Graph) -> Option<String> {
    let mut has_row = vec![false; graph.node_count()];
    let fits = colours_are_nodes(graph)
        && graph.arcs().iter().all(|&(u, _)| !std::mem::replace(&mut has_row[u as usize], true))
        && rows(graph).all(|(u, v, colour)| colour.is_none_or(|third| third != u && third != v));
    fits.then(|| {
        "the third column is read as colours, but may hold the neighbours of an adjacency list, \
         which need a line each"
            .into()
    })
}

type Row<'a> = (Cow<'a, str>, Cow<'a, str>, Option<&'a str>);

fn rows(graph: &Graph) -> impl Iterator<Item = Row<'_>> {
    graph.arcs().iter().enumerate().map(|(arc, &(u, v))| {
        let colour = graph.colour(arc).map(|colour| graph.colours.get(colour));
        (graph.label(u as usize), graph.label(v as usize), colour)
    })
}

fn labels(graph: &Graph) -> impl Iterator<Item = Cow<'_, str>> {
    (0..graph.node_count()).map(|node| graph.label(node))
}
