//! METIS files, which have no keyword: a row of counts, then the neighbours of each node in turn.

use rustc_hash::FxHashSet;

use crate::error::Result;
use crate::fields::naturals;
use crate::text::{Line, Lines};

/// Whether the lines bear out their first row as METIS, with each arc listed from both ends.
/// A file made wholly of pairs is as likely an edge list, and does not count.
pub(super) fn is_metis(lines: &mut Lines) -> Result<bool> {
    // The format numbers nodes from 1, but files numbered from 0 are about.
    for first in [1, 0] {
        let mut rows: Option<Rows> = None;
        let fits = lines.all_ahead(|line| match &mut rows {
            Some(rows) => rows.add(line).is_some(),
            None if !line.is_significant() => true,
            None => {
                rows = Rows::under(&line.text, first);
                rows.is_some()
            }
        })?;
        if fits && rows.is_some_and(|rows| rows.is_complete() && !rows.are_pairs) {
            return Ok(true);
        }
    }
    Ok(false)
}

struct Rows {
    nodes: std::ops::Range<u64>,
    /// The node that the next row is for.
    node: u64,
    announced_arcs: u64,
    /// How many numbers come before the neighbours, and how many each of those takes.
    node_fields: usize,
    arc_fields: usize,
    /// Arcs listed so far from their lesser end only.
    unanswered: FxHashSet<(u64, u64)>,
    arcs: u64,
    are_pairs: bool,
}

impl Rows {
    /// The header is `NODES ARCS [FLAGS [WEIGHTS]]`. Three binary digits say whether there are
    /// sizes of nodes, weights of nodes and weights of arcs.
    fn under(header: &str, first: u64) -> Option<Self> {
        let numbers = naturals(header)?;
        let (nodes, announced_arcs, flags, weights) = match numbers[..] {
            [nodes, arcs] => (nodes, arcs, 0, 1),
            [nodes, arcs, flags] => (nodes, arcs, flags, 1),
            [nodes, arcs, flags, weights @ ..1000] => (nodes, arcs, flags, weights),
            _ => return None,
        };
        let digits = [flags / 100, flags / 10 % 10, flags % 10];
        digits.iter().all(|&digit| digit <= 1).then(|| Rows {
            nodes: first..nodes.saturating_add(first),
            node: first,
            announced_arcs,
            node_fields: (digits[0] + digits[1] * weights) as usize,
            arc_fields: 1 + digits[2] as usize,
            unanswered: FxHashSet::default(),
            arcs: 0,
            are_pairs: numbers.len() == 2,
        })
    }

    /// `None` if the line does not fit. A blank one is a node with no neighbours.
    fn add(&mut self, line: &Line) -> Option<()> {
        if !line.is_significant() {
            self.node += u64::from(line.text.trim().is_empty());
            return Some(());
        }
        let (node, numbers) = (self.node, naturals(&line.text)?);
        for &other in numbers.get(self.node_fields..)?.iter().step_by(self.arc_fields) {
            let is_answer = other < node && self.unanswered.remove(&(other, node));
            let is_new = other > node
                && self.nodes.contains(&other)
                && self.unanswered.insert((node, other));
            if !is_answer && !is_new {
                return None;
            }
            self.arcs += u64::from(is_new);
        }
        self.are_pairs &= numbers.len() == 2;
        self.node += 1;
        self.nodes.contains(&node).then_some(())
    }

    fn is_complete(&self) -> bool {
        let counts = [self.arcs, 2 * self.arcs];
        self.unanswered.is_empty() && self.arcs > 0 && counts.contains(&self.announced_arcs)
    }
}
