//! The half of a contraction that does not depend on values: which rows exist and how they pair.
//! A step that recurs on the same rows is worked out once, and is then a sparse matrix product.

use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::leaf::{Leaf, Shapes};
use super::pairing::{Algebra, Sink, Triple, pair};
use super::rows::Rows;
use crate::error::Result;
use crate::lists::Lists;
use crate::machine::Machine;
use crate::network::Network;
use crate::options::Optimisation;
use crate::plan::Plan;
use crate::watch::Watch;

/// A step has to recur this often for its pairing to be kept.
const MIN_USES: u32 = 3;
/// The most pairs kept for one step, and the most bytes for all.
const MAX_PAIRS: usize = 1 << 23;
const MAX_CACHE_BYTES: usize = 1 << 30;

/// The rows of a join, each with the pairs of rows that make it.
pub(crate) struct Program {
    pub(crate) rows: Arc<Rows>,
    pub(crate) pairs: Lists<[u32; 2]>,
    /// The most pairs of one row.
    pub(crate) widest: usize,
}

pub(crate) struct Symbolic<'a> {
    pub(crate) network: &'a Network,
    pub(crate) plan: &'a Plan,
    pub(crate) watch: &'a Watch<'a>,
    pub(crate) machines: Vec<Machine<'a>>,
    shapes: Shapes<'a>,
    shared: SharedRows,
    programs: FxHashMap<[u32; 3], Arc<Program>>,
    program_bytes: usize,
    /// Steps whose pairing proved too large to keep.
    too_large: Vec<bool>,
    held: usize,
}

/// Gives equal rows one number.
#[derive(Default)]
struct SharedRows {
    table: HashTable<(u64, Arc<Rows>)>,
    count: u32,
    bytes: usize,
}

impl SharedRows {
    fn share(&mut self, mut rows: Rows) -> Arc<Rows> {
        let hash = std::hash::BuildHasher::hash_one(&FxBuildHasher, &rows.keys);
        let same = |(other, known): &(u64, Arc<Rows>)| {
            *other == hash && known.words == rows.words && known.keys == rows.keys
        };
        if let Some((_, known)) = self.table.find(hash, same) {
            return known.clone();
        }
        rows.number = Some(self.count);
        self.count += 1;
        self.bytes += 8 * rows.keys.len() + 100;
        self.table.insert_unique(hash, (hash, Arc::new(rows)), |entry| entry.0).get().1.clone()
    }
}

impl<'a> Symbolic<'a> {
    pub(super) fn new(network: &'a Network, plan: &'a Plan, watch: &'a Watch<'a>) -> Self {
        Symbolic {
            network,
            plan,
            watch,
            machines: network
                .parts
                .machines
                .iter()
                .map(|blueprint| Machine::new(blueprint, network, watch))
                .collect(),
            shapes: Shapes::new(network),
            shared: SharedRows::default(),
            programs: FxHashMap::default(),
            program_bytes: 0,
            too_large: vec![false; plan.schedule.steps.len()],
            held: 0,
        }
    }

    /// A leaf, cut down to the rows in which the `fixed` variables have their letters.
    pub(super) fn leaf(
        &mut self,
        number: u32,
        columns: u32,
        fixed: &[(u32, u32)],
    ) -> Result<(Leaf, Arc<Rows>)> {
        let (factors, columns) =
            (&self.plan.leaves.factors[number], &self.plan.schedule.leaf_columns[columns]);
        let (variables, shape) =
            self.shapes.of(factors, columns, &mut self.machines, self.watch, |rows| {
                self.shared.share(rows)
            })?;
        let mut leaf = Leaf { number, variables, shape, kept: None };
        let cuts: Vec<_> = fixed
            .iter()
            .filter_map(|&(variable, letter)| Some((leaf.field(variable)?, u64::from(letter))))
            .collect();
        let mut rows = leaf.shape.rows.clone();
        if !cuts.is_empty() {
            let agrees = |&row: &u32| {
                cuts.iter().all(|&(field, letter)| field.get(rows.key(row as usize)) == letter)
            };
            let kept: Vec<u32> = (0..rows.len() as u32).filter(agrees).collect();
            rows = Arc::new(rows.select(&kept));
            leaf.kept = Some(kept);
        }
        Ok((leaf, rows))
    }

    /// Whether the pairing of `step` is likely to be of use again.
    pub(crate) fn recurs(&self, step: u32) -> bool {
        self.plan.schedule.steps[step as usize].uses >= MIN_USES
            && !self.too_large[step as usize]
            && self.watch.options.uses(Optimisation::StepReuse)
    }

    /// Pairs the rows without keeping anything.
    pub(crate) fn stream(
        &mut self,
        step: u32,
        tables: [&Rows; 2],
        sink: &mut Sink,
    ) -> Result<Rows> {
        let Plan { schedule, .. } = self.plan;
        let algebra = Algebra {
            monoids: &self.network.parts.monoids,
            merges: &schedule.merges,
            machines: &mut self.machines,
            watch: self.watch,
        };
        pair(algebra, &schedule.steps[step as usize], tables, sink)
    }

    /// The program of a step that [`recurs`](Self::recurs), unless it has too many pairs.
    pub(crate) fn reusable(
        &mut self,
        step: u32,
        tables: [&Arc<Rows>; 2],
    ) -> Result<Option<Arc<Program>>> {
        if !self.recurs(step) {
            return Ok(None);
        }
        let [left, right] = tables.map(|rows| {
            rows.number.or_else(|| self.shared.share(Rows::clone(rows)).number).unwrap_or(0)
        });
        if let Some(program) = self.programs.get(&[step, left, right]) {
            return Ok(Some(program.clone()));
        }
        let Some(program) = self.program(step, tables.map(|rows| &**rows), MAX_PAIRS)? else {
            self.too_large[step as usize] = true;
            return Ok(None);
        };
        let program = Arc::new(program);
        self.program_bytes += program.pairs.bytes() + 100;
        self.programs.insert([step, left, right], program.clone());
        Ok(Some(program))
    }

    /// All the pairs of a step, or `None` if they are more than `max_pairs`.
    pub(crate) fn program(
        &mut self,
        step: u32,
        tables: [&Rows; 2],
        max_pairs: usize,
    ) -> Result<Option<Program>> {
        let mut triples: Vec<Triple> = Vec::new();
        let options = self.watch.options;
        let mut is_too_large = false;
        let streamed = self.stream(step, tables, &mut |batch, _| {
            triples.extend_from_slice(batch);
            let bytes = 20 * triples.len();
            is_too_large = triples.len() > max_pairs
                || max_pairs < usize::MAX && !options.affords(8.0 * bytes as f64);
            if is_too_large { Err(crate::Error::Cancelled) } else { Ok(bytes) }
        });
        if is_too_large {
            return Ok(None);
        }
        // Sorted rows depend only on which keys there are, so that repeating steps settle.
        let rows = streamed?;
        let mut order: Vec<u32> = (0..rows.len() as u32).collect();
        match rows.words {
            1 => {
                let mut keyed: Vec<(u64, u32)> = rows.keys.iter().copied().zip(0..).collect();
                keyed.sort_unstable_by_key(|entry| entry.0);
                order = keyed.into_iter().map(|entry| entry.1).collect();
            }
            _ => order.sort_unstable_by_key(|&row| rows.key(row as usize)),
        }
        let mut places = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&row, place)| places[row as usize] = place);
        let pairs = Lists::grouped(
            order.len(),
            triples.iter().map(|triple| (places[triple.out as usize], triple.sides)),
        );
        let widest = pairs.iter().map(<[_]>::len).max().unwrap_or(0);
        Ok(Some(Program { rows: self.shared.share(rows.select(&order)), pairs, widest }))
    }

    /// Brings the memory account up to date, dropping the cache if it has grown too large.
    pub(super) fn settle(&mut self) -> Result<()> {
        let cache = self.program_bytes + self.shared.bytes;
        if cache > MAX_CACHE_BYTES
            || cache > self.shapes.bytes && !self.watch.options.affords(4.0 * cache as f64)
        {
            self.programs.clear();
            self.shared.table.clear();
            (self.program_bytes, self.shared.bytes) = (0, 0);
        }
        let machines: usize = self.machines.iter().map(Machine::bytes).sum();
        self.watch.update(
            &mut self.held,
            self.program_bytes + self.shared.bytes.max(self.shapes.bytes) + machines,
        )
    }
}
