//! The numbers of nodes and arcs, which may stand above an edge list and look like an arc.

use rustc_hash::FxHashSet;

use super::row::cells;
use crate::error::{Result, quoted};
use crate::fields::naturals;
use crate::text::{Line, Lines};

/// The fewest arcs with which a simple graph has two more arcs than nodes.
const MIN_EVIDENT_ARCS: u64 = 6;

/// `NODES ARCS` on one line or two, or `NODES` alone.
#[derive(Clone, Copy)]
pub(super) struct Counts {
    pub(super) nodes: u64,
    pub(super) arcs: Option<u64>,
    rows: usize,
}

impl Counts {
    /// Takes the counts off the lines, if they start with what could be counts.
    pub(super) fn take(lines: &mut Lines) -> Result<Option<(Self, Vec<Line>)>> {
        let mut rows = lines.sample(2)?;
        let numbers: Vec<_> = rows.iter().map_while(|row| naturals(&row.text)).collect();
        let counts = match numbers.iter().map(Vec::as_slice).collect::<Vec<_>>()[..] {
            // A third number says whether there are weights, or where a search starts.
            [&[nodes, arcs] | &[nodes, arcs, _], ..] => Some((nodes, Some(arcs), 1)),
            [&[nodes], &[arcs]] => Some((nodes, Some(arcs), 2)),
            [&[nodes], ..] => Some((nodes, None, 1)),
            _ => None,
        };
        let counts = counts.map(|(nodes, arcs, rows)| Counts { nodes, arcs, rows });
        lines.put_back(rows.split_off(counts.map_or(0, |counts| counts.rows)));
        Ok(counts.map(|counts| (counts, rows)))
    }
}

/// What the first row of a list is, to judge by the rest.
pub(super) enum Opening {
    Data,
    Counts(String),
    /// It could be either. Each text is the warning for a reader that takes it for data.
    Doubtful(String),
}

/// Reads on for as long as the rows could be the arcs that the first one counts.
pub(super) fn opening(lines: &mut Lines) -> Result<Opening> {
    let Some((counts, rows)) = Counts::take(lines)? else { return Ok(Opening::Data) };
    let mut body = Body { labels: FxHashSet::default(), rows: 0 };
    let bound = counts.nodes.max(counts.arcs.unwrap_or(0));
    let is_bounded = lines.all_ahead(|line| !line.is_significant() || body.add(line, bound))?;
    let place = format!("line {}: {}", rows[0].number, quoted(rows[0].text.trim()));
    lines.put_back(rows);
    Ok(if is_bounded && body.rows > 0 { body.judge(counts, &place) } else { Opening::Data })
}

/// The arcs below the first row.
struct Body {
    labels: FxHashSet<u64>,
    rows: u64,
}

impl Body {
    fn add(&mut self, line: &Line, bound: u64) -> bool {
        let cells = cells(&line.text, None).fields;
        let end = |column: usize| cells.get(column)?.parse().ok().filter(|&end: &u64| end <= bound);
        let (Some(u), Some(v)) = (end(0), end(1)) else { return false };
        self.labels.extend([u, v]);
        self.rows += 1;
        true
    }

    fn judge(mut self, counts: Counts, place: &str) -> Opening {
        let from_zero = u64::from(self.labels.contains(&0));
        let needed = self.labels.iter().max().map_or(0, |last| last.saturating_add(from_zero));
        let read_as = if counts.arcs.is_some() && counts.rows == 1 { "an arc" } else { "a node" };
        let offer = format!(
            "{place} is read as {read_as}, but may give the size of the graph; \
             --format counted reads it so, and --format edges as {read_as}"
        );
        let advice = format!(
            "{place} is read as {read_as}, but may give the size of the graph; \
             if so remove it, and if not use --format edges"
        );
        // As an arc, it would lead to a node beyond a gap in the numbering.
        let is_apart = |nodes: u64, arcs: u64| arcs > nodes.saturating_add(1);
        match (counts.nodes, counts.arcs) {
            (nodes, Some(arcs))
                if needed <= nodes && [arcs, arcs.saturating_mul(2)].contains(&self.rows) =>
            {
                let is_loop = nodes == arcs && counts.rows == 1;
                if is_loop || is_apart(nodes, arcs) && arcs >= MIN_EVIDENT_ARCS {
                    Opening::Counts(offer)
                } else {
                    Opening::Doubtful(offer)
                }
            }
            // The file may be cut short, or may give the arcs first.
            (nodes, Some(arcs))
                if needed == nodes && is_apart(nodes, arcs) && self.rows >= nodes / 2 =>
            {
                Opening::Doubtful(advice)
            }
            (arcs, Some(nodes)) if needed <= nodes && arcs == self.rows => {
                Opening::Doubtful(advice)
            }
            (nodes, None) if needed <= nodes => {
                self.labels.insert(nodes);
                let is_same_graph = self.labels.len() as u64 == nodes && from_zero == 0;
                if is_same_graph { Opening::Data } else { Opening::Doubtful(offer) }
            }
            _ => Opening::Data,
        }
    }
}
