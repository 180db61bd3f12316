//! The numbers of nodes and arcs, which may stand above an edge list and look like an arc.

use rustc_hash::FxHashSet;

use crate::limits::MAX_ARCS;
use crate::table::{Row, Table};

/// The fewest arcs with which a simple graph has two more arcs than nodes.
const MIN_EVIDENT_ARCS: u64 = 6;

/// `NODES ARCS` on one line or two, or `NODES` alone.
#[derive(Clone, Copy)]
pub(super) struct Counts {
    pub(super) nodes: u64,
    pub(super) arcs: Option<u64>,
    pub(super) rows: usize,
}

impl Counts {
    /// What could be counts at the top of the table.
    pub(super) fn of(table: &Table) -> Option<Self> {
        let naturals = |row: Row| row.cells().map(|cell| cell.parse().ok()).collect();
        let numbers: Vec<Vec<u64>> = table.rows().take(2).map_while(naturals).collect();
        let counts = match numbers.iter().map(Vec::as_slice).collect::<Vec<_>>()[..] {
            // A third number says whether there are weights, or where a search starts.
            [&[nodes, arcs] | &[nodes, arcs, _], ..] => Some((nodes, Some(arcs), 1)),
            [&[nodes], &[arcs]] => Some((nodes, Some(arcs), 2)),
            [&[nodes], ..] => Some((nodes, None, 1)),
            _ => None,
        };
        counts.map(|(nodes, arcs, rows)| Counts { nodes, arcs, rows })
    }
}

/// What the first row of a list is, to judge by the rest. Each text is the warning to give if the
/// row is taken for data even so.
pub(super) enum Opening {
    Data,
    Counts(String),
    /// Counts, though as an arc the row would fit among the loops or repeats below it.
    LikelyCounts(String),
    Doubtful(String),
}

/// Reads on for as long as the rows could be the arcs that the first one counts.
pub(super) fn opening(table: &Table) -> Opening {
    let (Some(counts), Some(first)) = (Counts::of(table), table.rows().next()) else {
        return Opening::Data;
    };
    let mut body = Body { counts, ends: Vec::new(), has_colours: false };
    let is_bounded = table.rows().skip(counts.rows).all(|row| body.add(&row));
    if is_bounded && !body.ends.is_empty() { body.judge(&first.place()) } else { Opening::Data }
}

/// The arcs below what may be their counts.
struct Body {
    counts: Counts,
    ends: Vec<[u64; 2]>,
    has_colours: bool,
}

impl Body {
    /// Returns whether the row is an arc between nodes that either count allows.
    fn add(&mut self, row: &Row) -> bool {
        let bound = self.counts.nodes.max(self.counts.arcs.unwrap_or(0));
        let end = |column: usize| row.cell(column).parse().ok().filter(|&end: &u64| end <= bound);
        let (Some(u), Some(v)) = (end(0), end(1)) else { return false };
        self.has_colours |= row.len() > 2;
        self.ends.push([u, v]);
        self.ends.len() <= MAX_ARCS
    }

    /// Whether there are neither loops nor repeats.
    fn is_simple(&self) -> bool {
        let mut seen = FxHashSet::default();
        self.ends.iter().all(|&[u, v]| u != v && (self.has_colours || seen.insert([u, v])))
    }

    fn judge(&self, place: &str) -> Opening {
        let (labels, rows) = (self.ends.as_flattened(), self.ends.len() as u64);
        let from_zero = labels.contains(&0);
        let needed = labels.iter().max().map_or(0, |last| last.saturating_add(from_zero.into()));
        let is_pair = self.counts.arcs.is_some() && self.counts.rows == 1;
        let data = if is_pair { "an arc" } else { "a node" };
        let doubt = format!("{place} is read as {data}, but may give the size of the graph");
        let offer = format!("{doubt}; --format counted reads it so, and --format edges as {data}");
        let advice = format!("{doubt}; if so remove it, and if not use --format edges");
        // As an arc, it would lead to a node beyond a gap in the numbering.
        let is_apart = |nodes: u64, arcs: u64| arcs > nodes.saturating_add(1);
        match (self.counts.nodes, self.counts.arcs) {
            (nodes, Some(arcs))
                if needed <= nodes && [arcs, arcs.saturating_mul(2)].contains(&rows) =>
            {
                let is_repeat = !self.has_colours && self.ends.contains(&[nodes, arcs]);
                let is_unfit = is_pair && (nodes == arcs || is_repeat);
                if is_apart(nodes, arcs) && arcs >= MIN_EVIDENT_ARCS || is_unfit && self.is_simple()
                {
                    Opening::Counts(offer)
                } else if is_unfit {
                    Opening::LikelyCounts(format!(
                        "{place} is read as the size of the graph, but may be an arc; \
                         --format counted confirms this reading, and --format edges the other"
                    ))
                } else {
                    Opening::Doubtful(offer)
                }
            }
            // The file may be cut short, or may give the arcs first.
            (nodes, Some(arcs))
                if needed == nodes && is_apart(nodes, arcs) && rows >= nodes / 2 =>
            {
                Opening::Doubtful(advice)
            }
            (nodes, Some(arcs))
                if is_pair && nodes == arcs && needed == nodes && self.is_simple() =>
            {
                Opening::Doubtful(advice)
            }
            (arcs, Some(nodes)) if needed <= nodes && arcs == rows => Opening::Doubtful(advice),
            (nodes, None) if needed <= nodes => {
                let as_data: FxHashSet<_> = labels.iter().chain([&nodes]).collect();
                let is_same_graph = as_data.len() as u64 == nodes && !from_zero;
                if is_same_graph { Opening::Data } else { Opening::Doubtful(offer) }
            }
            _ => Opening::Data,
        }
    }
}
