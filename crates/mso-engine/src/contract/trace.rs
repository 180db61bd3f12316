//! How each row was best made, from which an optimal solution is read back.

use std::sync::Arc;

use super::table::{KeptJoin, Leaf};
use crate::base::Budget;
use crate::plan::Plan;
use crate::strategy::{MIN_COLLECTED_BYTES, MIN_TRACE_GROWTH};

/// How the rows of one table were made.
pub(super) enum Trace {
    Leaf(Box<Leaf>),
    /// Which of each row's pairs is best; the first where there is no entry.
    Choices(Arc<KeptJoin>, Box<[u8]>),
    Pairs(Vec<[u32; 2]>),
    /// Just the rows that later tables still descend from, ascending, each with its pair.
    Ancestors(Box<[(u32, [u32; 2])]>),
}

impl Default for Trace {
    fn default() -> Self {
        Trace::Pairs(Vec::new())
    }
}

impl Trace {
    pub(super) fn pair(&self, row: u32) -> [u32; 2] {
        match self {
            Trace::Choices(kept, choices) => {
                kept.pairs[row][choices.get(row as usize).map_or(0, |&choice| usize::from(choice))]
            }
            Trace::Pairs(pairs) => pairs[row as usize],
            Trace::Ancestors(rows) => rows[rows.partition_point(|each| each.0 < row)].1,
            Trace::Leaf(_) => unreachable!("a leaf is not made of pairs"),
        }
    }

    fn bytes(&self) -> usize {
        size_of::<Trace>()
            + match self {
                Trace::Leaf(_) => size_of::<Leaf>(),
                Trace::Choices(_, choices) => choices.len(),
                Trace::Pairs(pairs) => 8 * pairs.capacity(),
                Trace::Ancestors(rows) => size_of_val(&rows[..]),
            }
    }

    /// Of a table that has not been joined yet.
    fn rows(&self) -> usize {
        match self {
            Trace::Choices(kept, _) => kept.pairs.len(),
            Trace::Pairs(pairs) => pairs.len(),
            _ => 0,
        }
    }
}

/// The traces of all tables so far, in the order in which those were made.
#[derive(Default)]
pub(super) struct Traces {
    traces: Vec<Trace>,
    bytes: usize,
    /// Of the pairs that they refer to, which outlive the pass's own copy.
    pair_bytes: usize,
    /// What was left by the last collection.
    collected: usize,
}

impl Traces {
    pub(super) fn with_capacity(tables: usize) -> Self {
        Traces { traces: Vec::with_capacity(tables), ..Traces::default() }
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes + self.pair_bytes
    }

    pub(super) fn push(&mut self, trace: Trace, budget: &Budget) {
        if let Trace::Choices(kept, _) = &trace
            && Arc::strong_count(kept) == 2
        {
            self.pair_bytes += kept.pairs.bytes();
        }
        self.bytes += trace.bytes();
        self.traces.push(trace);
        if self.bytes > 2 * self.collected + MIN_TRACE_GROWTH
            && (self.bytes > MIN_COLLECTED_BYTES || !budget.affords_cache(self.bytes))
        {
            self.collect();
        }
    }

    /// Forgets the rows from which no row of a waiting table descends. The best ways to make
    /// different rows soon meet when followed back, so that is nearly all of them.
    fn collect(&mut self) {
        let mut wanted: Vec<Vec<u32>> = Vec::new();
        for trace in self.traces.iter_mut().rev() {
            let rows = wanted.pop().unwrap_or_else(|| (0..trace.rows() as u32).collect());
            if let Trace::Leaf(_) = trace {
                continue;
            }
            let ancestors: Box<[_]> = rows.into_iter().map(|row| (row, trace.pair(row))).collect();
            wanted.extend(
                [0, 1].map(|side| distinct(ancestors.iter().map(|each| each.1[side]).collect())),
            );
            if 2 * size_of_val(&ancestors[..]) + size_of::<Trace>() < trace.bytes() {
                *trace = Trace::Ancestors(ancestors);
            }
        }
        self.bytes = self.traces.iter().map(Trace::bytes).sum();
        self.collected = self.bytes;
    }

    /// Each variable's letter in the solution behind the last table's one row.
    pub(super) fn letters(&self, plan: &Plan) -> Vec<u32> {
        let mut letters = vec![0; plan.network.indices.len()];
        let mut rows = vec![0];
        for trace in self.traces.iter().rev() {
            let row = rows.pop().expect("each table is used once");
            match trace {
                Trace::Leaf(leaf) => leaf.write_letters(plan, row, &mut letters),
                _ => rows.extend(trace.pair(row)),
            }
        }
        letters
    }
}

/// The distinct rows, ascending.
fn distinct(mut rows: Vec<u32>) -> Vec<u32> {
    let len = rows.iter().max().map_or(0, |&most| most as usize + 1);
    if len > 256 * rows.len() {
        rows.sort_unstable();
        rows.dedup();
        return rows;
    }
    let mut is_there = bitvec::bitvec![0; len];
    rows.iter().for_each(|&row| is_there.set(row as usize, true));
    is_there.iter_ones().map(|row| row as u32).collect()
}
