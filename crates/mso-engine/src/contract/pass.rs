//! The half of a contraction that does not depend on values: which rows exist and how they pair.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::batch::Batch;
use super::leaf::Shape;
use super::reuse::Reuse;
use super::rows::{Keys, Rows};
use super::share::Scratch;
use crate::base::{DEAD, ListMap, NONE, Numbered, Result, Shared, Watch};
use crate::machine::{Machine, Merge, Scene};
use crate::network::{Domain, Function};
use crate::plan::{MachineColumn, Plan};
use crate::strategy::TASK_ROWS;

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
    pub(super) scratch: Scratch,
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
    /// Whether machines and partitions are ignored. Such a pass needs a cache of its own.
    pub(super) is_relaxed: bool,
    /// Row operations that the watch has not yet been told of.
    pub(super) unreported_work: usize,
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
            is_relaxed: false,
            unreported_work: 0,
            held: 0,
        }
    }

    /// The machine of one of the network's domains.
    pub(super) fn machine(&self, domain: u32) -> &Machine {
        self.cache.machines[self.domains[domain as usize] as usize]
            .as_ref()
            .expect("it is a machine's domain")
    }

    /// The threads for going through so many rows, if they are worth waking.
    pub(super) fn pool_for(&self, rows: usize) -> Option<&'a rayon::ThreadPool> {
        (rows > TASK_ROWS).then(|| self.watch.options.pool())?
    }

    /// Writes one machine's states into the keys of a batch, and drops the pairs that it rejects.
    pub(super) fn advance(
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

    /// Brings the accounts up to date, dropping the kept pairs if they have grown too large.
    pub(super) fn settle(&mut self) -> Result<()> {
        self.watch.worked(std::mem::take(&mut self.unreported_work))?;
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
