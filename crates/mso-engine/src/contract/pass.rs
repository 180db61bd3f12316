//! The half of a contraction that does not depend on values: which rows exist and how they pair.

use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use rustc_hash::FxHashMap;

use super::blocks::SpareKeys;
use super::distances::DistanceCheck;
use super::outside::{SpendingCheck, StillToSpend};
use super::pairing::JoinScratch;
use super::reuse::Reuse;
use super::table::{Keys, Shape};
use crate::base::{Budget, Holding, ListMap, Numbered, Result, Shared};
use crate::network::{Domain, Function};
use crate::plan::Plan;
use crate::states::Memory;
use crate::strategy::TASK_ROWS;

/// The leaf tables and the machines of one formula, made at first use. Its numbers depend on
/// earlier inputs, so nothing may be ordered by them.
#[derive(Default)]
pub(crate) struct TableCache {
    domains: Numbered<Domain>,
    /// By domain. A join that changes one runs on a single thread, so no lock is ever waited for.
    memories: Vec<Option<RwLock<Memory>>>,
    pub(super) functions: Numbered<Shared<Function>>,
    /// By a function and an order of its arguments.
    pub(super) permuted: ListMap<u32>,
    pub(super) shapes: ListMap<Arc<Shape>>,
    /// Of the shapes and the functions.
    pub(super) table_bytes: usize,
    pub(super) key: Vec<u32>,
    pub(super) scratch: JoinScratch,
    pub(super) spare_keys: SpareKeys,
}

impl TableCache {
    /// Whether some machine may have met states already.
    pub(crate) fn is_warm(&self) -> bool {
        self.memories.iter().any(Option::is_some)
    }

    pub(crate) fn bytes(&self) -> usize {
        let machines: usize = self.memories.iter().flatten().map(|each| write(each).bytes()).sum();
        let lists = self.shapes.bytes() + self.permuted.bytes();
        machines + self.table_bytes + lists + self.spare_keys.bytes()
    }

    pub(super) fn add_function(&mut self, function: Shared<Function>) -> u32 {
        let bytes = 200 + function.values.bytes();
        let (number, is_new) = self.functions.insert_full(function);
        self.table_bytes += usize::from(is_new) * bytes;
        number as u32
    }

    fn add_domain(&mut self, domain: &Domain) -> u32 {
        let (number, is_new) = self.domains.insert_full(domain.clone());
        self.memories.extend(is_new.then(|| domain.kind()?.memory().map(RwLock::new)));
        number as u32
    }
}

fn write(memory: &RwLock<Memory>) -> RwLockWriteGuard<'_, Memory> {
    memory.write().unwrap_or_else(PoisonError::into_inner)
}

/// One contraction of a plan, in any number of slices.
pub(crate) struct Pass<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) budget: &'a Budget<'a>,
    pub(super) cache: &'a mut TableCache,
    /// The cache's numbers for the network's domains and functions.
    pub(super) domains: Vec<u32>,
    pub(super) functions: Vec<u32>,
    /// By leaf pattern, once it has been met.
    pub(super) shapes: Vec<Option<(Arc<Shape>, Keys)>>,
    /// For each shape met, by its number in the cache, the number of its keys.
    pub(super) shapes_met: FxHashMap<u32, u32>,
    pub(super) shape_bytes: usize,
    pub(super) reuse: Reuse,
    /// A *relaxed* pass ignores all states but counters. It needs a cache of its own.
    pub(crate) is_relaxed: bool,
    /// What is known of the budgets, and what the current join checks of that.
    budgets: &'a [StillToSpend],
    pub(super) checks: Vec<SpendingCheck<'a>>,
    pub(super) distances: Option<DistanceCheck<'a>>,
    holding: Holding<'a>,
}

impl<'a> Pass<'a> {
    pub(crate) fn new(plan: &'a Plan, cache: &'a mut TableCache, budget: &'a Budget<'a>) -> Self {
        let network = &plan.network;
        Pass {
            domains: network.domains.iter().map(|each| cache.add_domain(each)).collect(),
            functions: network
                .functions
                .iter()
                .map(|each| cache.add_function(each.clone()))
                .collect(),
            shapes: vec![None; plan.schedule.leaf_pattern_count()],
            shapes_met: FxHashMap::default(),
            shape_bytes: 0,
            reuse: Reuse::default(),
            is_relaxed: false,
            budgets: &[],
            checks: Vec::new(),
            distances: None,
            holding: budget.holding(),
            plan,
            budget,
            cache,
        }
    }

    /// A pass that drops the rows which cannot keep within these budgets.
    pub(crate) fn within(self, budgets: &'a [StillToSpend]) -> Self {
        Pass { budgets, ..self }
    }

    /// Prepares the checks for the join at this position, which has this pattern and estimate.
    pub(super) fn start_join(&mut self, position: usize, pattern: u32, estimate: f32) {
        let states = &self.plan.schedule.joins[pattern as usize].states;
        let check = |budget: &'a StillToSpend| {
            let column = states.iter().find(|state| state.0 == budget.domain)?.1.own;
            Some(SpendingCheck { budget, column, outside: budget.joins[position].index() })
        };
        self.checks = self.budgets.iter().filter_map(check).collect();
        let places = self.plan.schedule.equations.as_ref().filter(|_| !self.is_relaxed);
        self.distances = places
            .and_then(|places| DistanceCheck::new(places, position, estimate.into(), self.budget));
    }

    fn lock(&self, domain: u32) -> Option<&RwLock<Memory>> {
        self.cache.memories[self.domains[domain as usize] as usize].as_ref()
    }

    /// Whether the states of one of the network's domains are numbered by a machine.
    pub(super) fn has_memory(&self, domain: u32) -> bool {
        self.lock(domain).is_some()
    }

    pub(super) fn memory(&self, domain: u32) -> Option<RwLockReadGuard<'_, Memory>> {
        self.lock(domain).map(|lock| lock.read().unwrap_or_else(PoisonError::into_inner))
    }

    pub(super) fn memory_mut(&self, domain: u32) -> Option<RwLockWriteGuard<'_, Memory>> {
        self.lock(domain).map(write)
    }

    /// The threads for going through so many rows, if they are worth waking.
    pub(super) fn pool_for(&self, rows: usize) -> Option<&'a rayon::ThreadPool> {
        (rows > TASK_ROWS).then(|| self.budget.pool())?
    }

    /// Fails if the work should stop. It drops the kept joins if they have grown too large.
    pub(super) fn check(&mut self) -> Result<()> {
        self.budget.spend(0)?;
        self.reuse.trim(self.budget);
        self.count_memory()
    }

    pub(super) fn count_memory(&self) -> Result<()> {
        let machines = (0..self.domains.len() as u32).filter_map(|domain| self.memory_mut(domain));
        let machines: usize = machines.map(|mut memory| memory.bytes()).sum();
        self.holding.set(machines + self.shape_bytes + self.reuse.bytes)
    }
}
