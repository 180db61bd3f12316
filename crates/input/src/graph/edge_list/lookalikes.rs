//! Formats that are not read and have no keyword, whose rows would pass for arcs.

use rustc_hash::FxHashSet;

use super::evidence::{ADJACENCY_LIST, CONFIRM};
use crate::error::{Result, bail};
use crate::fields::is_number;
use crate::table::{Row, Table};

/// The kinds of interaction in Cytoscape's manual.
const INTERACTIONS: [&str; 8] = ["pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"];

/// Refuses a table without a header that is plainly one of them, and returns any lesser doubt.
pub(super) fn check(table: &Table) -> Result<Option<String>> {
    const SIF: &str = "Cytoscape's SIF, with a relation between the nodes";
    const LGL: &str = "the LGL format, with a node's neighbours under a `#` line";
    let ends = "--ends 1,3 reads it if no row has more than three cells";
    match (sif(table), lgl(table)) {
        // networkx dates its adjacency lists so, and no other file.
        _ if table.all_rows().nth(1).is_some_and(|row| row.text().starts_with("# GMT ")) => {
            bail!("{ADJACENCY_LIST}; {CONFIRM}")
        }
        _ if is_tgf(table) => {
            bail!("this looks like TGF, with the nodes above a `#`, which is not read; {CONFIRM}")
        }
        (Some(Likeness::Plain), _) => bail!("this looks like {SIF}; {ends}; {CONFIRM}"),
        (_, Some(Likeness::Plain)) => bail!("this looks like {LGL}, which is not read; {CONFIRM}"),
        (Some(_), _) => Ok(Some(format!(
            "the first two columns are read as the ends, but this may be {SIF}; {ends}"
        ))),
        (_, Some(_)) => Ok(Some(format!("this is read as an edge list, but may be {LGL}"))),
        _ => Ok(None),
    }
}

/// Refuses a square of numbers whose rows are named as its columns are, or whose diagonal is zero.
pub(super) fn check_matrix(table: &Table) -> Result<()> {
    let Some(headings) = table.headings() else { return Ok(()) };
    let size = table.rows().take(headings.len() + 1).count();
    let fits = |(row, place): (Row, usize)| match headings.len() - size {
        0 => row.cell(place).parse() == Ok(0.0) && row.cells().all(is_number),
        _ => {
            row.cell(0) == headings[place + 1]
                && row.cells().skip(1).all(|x| x.is_empty() || is_number(x))
        }
    };
    if size > 2 && (size..=size + 1).contains(&headings.len()) && table.rows().zip(0..).all(fits) {
        bail!(
            "this looks like an adjacency matrix, which is read only in the Matrix Market format"
        );
    }
    Ok(())
}

enum Likeness {
    Plain,
    Possible,
}

/// The second column has words that are nowhere else, and the first and third have the same nodes.
fn sif(table: &Table) -> Option<Likeness> {
    let arcs = || table.rows().filter(|row| row.len() > 1);
    let is_word = |cell: &str| cell.contains(char::is_alphabetic) && !is_number(cell);
    if !arcs().all(|row| row.len() > 2 && is_word(row.cell(1))) {
        return None;
    }
    let column = |column| arcs().map(|row| row.cell(column).to_owned()).collect::<FxHashSet<_>>();
    let [sources, relations, targets] = [0, 1, 2].map(column);
    if relations.is_empty() || !relations.is_disjoint(&sources) || !relations.is_disjoint(&targets)
    {
        return None;
    }
    let is_usual = relations.iter().all(|relation| INTERACTIONS.contains(&&**relation));
    let are_words = targets.iter().all(|target| is_word(target));
    if is_usual || are_words && !sources.is_disjoint(&targets) {
        return Some(Likeness::Plain);
    }
    (!sources.is_disjoint(&targets)
        || are_words && relations.len() < sources.len().min(targets.len()))
    .then_some(Likeness::Possible)
}

/// Each `# name` is followed by other names, each perhaps with a weight.
fn lgl(table: &Table) -> Option<Likeness> {
    let (mut heads, mut head, mut has_numbers) = (0, String::new(), false);
    let mut has_weights = false;
    for row in table.body() {
        if row.is_comment() && row.len() == 2 && row.cell(0) == "#" {
            (heads, head) = (heads + 1, row.cell(1).into());
        } else if heads == 0
            || row.is_comment()
            || row.len() > 2
            || row.cell(0) == head
            || row.len() == 2 && !is_number(row.cell(1))
        {
            return None;
        } else {
            has_numbers |= is_number(row.cell(0));
            has_weights |= row.len() == 2;
        }
    }
    match heads {
        0 => None,
        _ if !has_weights || heads > 1 && has_numbers == is_number(&head) => Some(Likeness::Plain),
        _ => (has_numbers == is_number(&head)).then_some(Likeness::Possible),
    }
}

/// Nodes with their labels, a `#`, and arcs between those nodes.
fn is_tgf(table: &Table) -> bool {
    if !table.has_line("#") {
        return false;
    }
    let (mut rows, mut nodes, mut has_labels) = (table.body(), FxHashSet::default(), false);
    for row in rows.by_ref().take_while(|row| row.text() != "#").filter(|row| !row.is_comment()) {
        has_labels |= row.len() > 1;
        if !nodes.insert(row.cell(0).to_owned()) {
            return false;
        }
    }
    let mut arcs = rows.filter(|row| !row.is_comment());
    has_labels && arcs.all(|row| nodes.contains(row.cell(0)) && nodes.contains(row.cell(1)))
}
