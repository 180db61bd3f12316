//! The half of a contraction that does not depend on values: which rows exist and how they pair.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::leaf::Shape;
use super::pairing::{Batch, Pairing, Partners};
use super::reuse::Reuse;
use super::rows::{Keys, RowSet, Rows};
use crate::base::{DEAD, Error, ListMap, NONE, Numbered, Result, Shared, Watch};
use crate::limits::MAX_ROWS;
use crate::machine::{Machine, Merge, Scene};
use crate::network::{Domain, Function};
use crate::plan::{MachineColumn, Plan};
use crate::strategy::MAX_SCRATCH_BYTES;

/// Takes a batch of pairs, the row of the result that each makes, and the number of result rows so
/// far. New rows come in order. Returns the bytes that it holds.
pub(super) type Sink<'s> = dyn FnMut(&[[u32; 2]], &[u32], usize) -> Result<usize> + 's;

/// The leaf tables and the machines of one formula, made at first use. Its numbers depend on
/// earlier inputs, so nothing may be ordered by them.
#[derive(Default)]
pub(crate) struct Cache {
    pub(super) domains: Numbered<Domain>,
    pub(super) functions: Numbered<Shared<Function>>,
    /// By a function and an order of its arguments.
    pub(super) permuted: ListMap<u32>,
    pub(super) shapes: ListMap<Arc<Shape>>,
    /// By domain.
    pub(super) machines: Vec<Option<Machine>>,
    merges: indexmap::IndexMap<[u64; 3], Merge, rustc_hash::FxBuildHasher>,
    /// Of the shapes and the functions.
    pub(super) table_bytes: usize,
    pub(super) key: Vec<u32>,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    partners: Partners,
    batch: Batch,
    out: RowSet,
    rows: Vec<u32>,
}

impl Cache {
    pub(super) fn has_states(&self) -> bool {
        self.machines.iter().any(Option::is_some)
    }

    pub(crate) fn bytes(&mut self) -> usize {
        let machines = self.machines.iter_mut().flatten().map(Machine::account);
        machines.sum::<usize>() + self.table_bytes + self.shapes.bytes() + self.permuted.bytes()
    }
}

pub(super) struct Pass<'a> {
    pub(super) plan: &'a Plan,
    pub(super) watch: &'a Watch<'a>,
    pub(super) cache: &'a mut Cache,
    /// The cache's numbers for the network's domains and functions, and for the plan's merges.
    pub(super) domains: Vec<u32>,
    pub(super) functions: Vec<u32>,
    merges: Vec<usize>,
    /// By pattern, once it has been met.
    pub(super) shapes: Vec<Option<(Arc<Shape>, Keys)>>,
    /// For each shape met, by its number in the cache, the number of its keys.
    pub(super) shapes_met: FxHashMap<u32, u32>,
    pub(super) shape_bytes: usize,
    pub(super) reuse: Reuse,
    held: usize,
}

impl<'a> Pass<'a> {
    pub(super) fn new(plan: &'a Plan, cache: &'a mut Cache, watch: &'a Watch<'a>) -> Self {
        let domain = |domain: &Domain| {
            let (number, is_new) = cache.domains.insert_full(domain.clone());
            let machine = || {
                if let Domain::Machine(_, blueprint) = domain {
                    Some(Machine::new(blueprint))
                } else {
                    None
                }
            };
            cache.machines.extend(is_new.then(machine));
            number as u32
        };
        let domains = plan.network.domains.iter().map(domain).collect();
        let functions =
            plan.network.functions.iter().map(|each| cache.add_function(each.clone())).collect();
        let merge = |&masks: &[u64; 3]| {
            let entry = cache.merges.entry(masks);
            let number = entry.index();
            entry.or_insert_with(|| Merge::new(number as u32, masks));
            number
        };
        let merges = plan.schedule.merges.iter().map(merge).collect();
        let (shapes, shapes_met) =
            (vec![None; plan.schedule.pattern_count()], FxHashMap::default());
        let reuse = Reuse::default();
        Pass {
            plan,
            watch,
            cache,
            domains,
            functions,
            merges,
            shapes,
            shapes_met,
            shape_bytes: 0,
            reuse,
            held: 0,
        }
    }

    /// The machine of one of the network's domains.
    pub(super) fn machine(&self, domain: u32) -> &Machine {
        self.cache.machines[self.domains[domain as usize] as usize]
            .as_ref()
            .expect("it is a machine's domain")
    }

    /// Feeds `sink` the pairs of a step, and returns the result's rows.
    pub(super) fn pair(&mut self, step: u32, tables: [&Rows; 2], sink: &mut Sink) -> Result<Rows> {
        let (step, watch) = (&self.plan.schedule.steps[step as usize], self.watch);
        let (bytes, words) = (Pairing::bytes(step, tables), step.keys[2].words());
        debug_assert_eq!(
            tables.map(|table| table.words),
            [step.keys[0].words(), step.keys[1].words()]
        );
        watch.fits(bytes)?;
        // Scratch space that is not put back, after an error or a large join, is made anew.
        let mut scratch = std::mem::take(&mut self.cache.scratch);
        let Scratch { partners, batch, out, rows } = &mut scratch;
        let pairing = Pairing::new(step, &self.plan.network.domains, tables, partners);
        let (mut waiting, mut distinct) = (pairing.outer_rows(), Vec::new());
        if step.sums {
            out.reset(step.keys[2], waiting.len());
        }
        while !waiting.is_empty() {
            watch.worked(pairing.fill(&mut waiting, batch))?;
            step.machines
                .iter()
                .try_for_each(|column| self.advance(column, tables, batch, words))?;
            rows.clear();
            match words {
                _ if !step.sums => {
                    rows.extend(((distinct.len() / words) as u32..).take(batch.pairs.len()));
                    distinct.extend_from_slice(&batch.keys);
                }
                1 => rows.extend(batch.keys.iter().map(|&key| out.row(&[key]))),
                _ => rows.extend(batch.keys.chunks_exact(words).map(|key| out.row(key))),
            }
            let (count, own) = if step.sums {
                (out.len(), out.bytes())
            } else {
                (distinct.len() / words, 8 * distinct.len())
            };
            if count >= MAX_ROWS / 2 {
                return Err(Error::Memory("a table has too many rows to number".into()));
            }
            watch.fits(bytes + own + sink(&batch.pairs, rows, count)?)?;
        }
        drop(pairing);
        let keys = if step.sums { out.take() } else { distinct };
        if bytes <= MAX_SCRATCH_BYTES {
            self.cache.scratch = scratch;
        }
        Ok(Rows { words, keys })
    }

    /// Writes one machine's states into the keys of a batch, and drops the pairs that it rejects.
    fn advance(
        &mut self,
        column: &MachineColumn,
        tables: [&Rows; 2],
        batch: &mut Batch,
        words: usize,
    ) -> Result<()> {
        let Cache { machines, merges, .. } = self.cache;
        let machine = machines[self.domains[column.domain as usize] as usize].as_mut();
        let (machine, merge) = (
            machine.expect("it is a machine's domain"),
            &merges[self.merges[column.merge as usize]],
        );
        let empty = if column.sides.contains(&None) {
            machine.leaf(&Scene::EMPTY, self.watch)?
        } else {
            NONE
        };
        let (mut kept, mut last) = (0, ([NONE; 2], DEAD));
        for at in 0..batch.pairs.len() {
            let pair = batch.pairs[at];
            let state = |side: usize| {
                column.sides[side]
                    .map_or(empty, |field| field.get(tables[side].key(pair[side] as usize)) as u32)
            };
            let states = [state(0), state(1)];
            if states != last.0 {
                last = (
                    states,
                    if states.contains(&DEAD) {
                        DEAD
                    } else {
                        machine.merge(merge, states, column.out.is_none(), self.watch)?
                    },
                );
            }
            if last.1 != DEAD {
                batch.pairs[kept] = pair;
                (0..words).for_each(|word| {
                    batch.keys[kept * words + word] = batch.keys[at * words + word]
                });
                column
                    .out
                    .unwrap_or_default()
                    .set(&mut batch.keys[kept * words..][..words], u64::from(last.1));
                kept += 1;
            }
        }
        batch.pairs.truncate(kept);
        batch.keys.truncate(kept * words);
        self.account()
    }

    /// Brings the memory account up to date, dropping the kept pairs if they have grown too large.
    pub(super) fn settle(&mut self) -> Result<()> {
        self.reuse.trim(self.watch.options);
        self.account()
    }

    fn account(&mut self) -> Result<()> {
        let machine = |&domain: &u32| {
            self.cache.machines[domain as usize].as_mut().map_or(0, Machine::account)
        };
        let machines: usize = self.domains.iter().map(machine).sum();
        self.watch.update(&mut self.held, machines + self.shape_bytes + self.reuse.bytes())
    }
}

impl Cache {
    pub(super) fn add_function(&mut self, function: Shared<Function>) -> u32 {
        let bytes = 200 + size_of_val(&function.values[..]);
        let (number, is_new) = self.functions.insert_full(function);
        self.table_bytes += usize::from(is_new) * bytes;
        number as u32
    }
}
