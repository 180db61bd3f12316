//! Resources, hooks and switches of a run.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::Error;

/// A technique that affects speed and never the answer. Turning one off is for tests and
/// diagnosis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Optimisation {
    /// Answer set-free subformulas as database queries.
    Queries,
    /// Move quantifiers inwards.
    Miniscoping,
    /// Turn outer existential sets into variables of the network, where that is sound.
    Lifting,
    /// Fuse sets that constrain each other element by element into one many-valued variable.
    Fusing,
    /// Compile local clauses to tables and counters rather than automata.
    Grounding,
    /// Give connectedness, acyclicity and reachability states of their own.
    DirectStates,
    /// Remove the letters that the tables' parity conditions rule out together.
    Parities,
    /// Improve the plan by randomised search.
    Annealing,
    /// Reuse the row pairings of a step that recurs.
    StepReuse,
    /// Join large tables as dense blocks.
    DenseBlocks,
    /// Drop dominated rows, and rows past a known bound, when optimising.
    Pruning,
    /// Plan a small network in one greedy pass, without a tree decomposition.
    GreedyPlans,
    /// Keep a formula's tables and automata for its later inputs and passes.
    Caching,
    /// Unite the counters of one element in one that has as few states as possible.
    UnitedCounters,
    /// Drop from counters and partitions what can no longer matter or be accepted.
    EarlyForgetting,
    /// Keep a representative set of partitions, when deciding or optimising.
    Representatives,
    /// Keep only the counts that do best against a size bound, when deciding or optimising.
    SizeBounds,
    /// Choose among compilations and plans by running the start of each.
    Racing,
    /// Run connectedness, reachability, acyclicity and forests in plain MSO as the built-ins are.
    FixedPoints,
    /// Test minimality and maximality under a monotone property one element at a time.
    Minimality,
    /// Nest quantifiers that look several steps away, and count distinct witnesses.
    Chains,
    /// Name subformulas about one element as sets.
    DefinedSets,
    /// Guess the elements that a connected subgraph touches before its steps show them.
    Members,
    /// Keep only the best choices of a quantifier in an automaton.
    Antichains,
    /// Bound an optimum by a relaxation from below and by a narrow pass from above.
    Bounds,
}

impl Optimisation {
    /// Every optimisation.
    pub const ALL: &[Optimisation] = &[
        Self::Queries,
        Self::Miniscoping,
        Self::Lifting,
        Self::Fusing,
        Self::Grounding,
        Self::DirectStates,
        Self::Parities,
        Self::Annealing,
        Self::StepReuse,
        Self::DenseBlocks,
        Self::Pruning,
        Self::GreedyPlans,
        Self::Caching,
        Self::UnitedCounters,
        Self::EarlyForgetting,
        Self::Representatives,
        Self::SizeBounds,
        Self::Racing,
        Self::FixedPoints,
        Self::Minimality,
        Self::Chains,
        Self::DefinedSets,
        Self::Members,
        Self::Antichains,
        Self::Bounds,
    ];
}

type Hook<F> = Option<Arc<F>>;

/// Resources, hooks and switches of a run. Clones share one thread pool.
#[derive(Clone, Default)]
pub struct Options {
    threads: Option<usize>,
    memory: Option<u64>,
    disabled: u32,
    pub(crate) is_eager: bool,
    cancel: Hook<dyn Fn() -> bool + Send + Sync>,
    progress: Hook<dyn Fn(f64) + Send + Sync>,
    observer: Hook<dyn Fn(Optimisation) + Send + Sync>,
    pool: Arc<OnceLock<Option<rayon::ThreadPool>>>,
}

impl Options {
    /// Uses at most this many threads. The default is one for each core. Answers do not
    /// depend on it.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Options { threads: Some(threads.max(1)), pool: Arc::default(), ..self }
    }

    /// Keeps tables, states and caches within this many bytes, by slicing where that helps.
    /// The default is [`default_memory`](Self::default_memory).
    #[must_use]
    pub fn memory(self, bytes: u64) -> Self {
        Options { memory: Some(bytes), ..self }
    }

    /// Stops with [`Error::Cancelled`](crate::Error::Cancelled) soon after `cancel` returns true.
    /// It is called often and from any thread, so it should be cheap.
    #[must_use]
    pub fn cancel_when(self, cancel: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Options { cancel: Some(Arc::new(cancel)), ..self }
    }

    /// Reports the estimated fraction done of the current pass over the network.
    #[must_use]
    pub fn on_progress(self, progress: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Options { progress: Some(Arc::new(progress)), ..self }
    }

    /// Reports each optimisation that takes effect, for tests that have to reach them all.
    #[doc(hidden)]
    #[must_use]
    pub fn on_use(self, observer: impl Fn(Optimisation) + Send + Sync + 'static) -> Self {
        Options { observer: Some(Arc::new(observer)), ..self }
    }

    /// Bounds optima however small the work, and with a beam that often misses, so that tests
    /// on small inputs reach that code.
    #[doc(hidden)]
    #[must_use]
    pub fn eager(self) -> Self {
        Options { is_eager: true, ..self }
    }

    /// Turns an optimisation off.
    #[must_use]
    pub fn without(self, optimisation: Optimisation) -> Self {
        Options { disabled: self.disabled | 1 << optimisation as u32, ..self }
    }

    /// Whether the cancellation hook asks to stop.
    pub fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(|cancel| cancel())
    }

    /// Half of the memory available at the first call, within the limits of this process's control
    /// group and those above it; 4 GiB where the system does not say. The allocator may need a
    /// third as much again.
    pub fn default_memory() -> u64 {
        static BYTES: OnceLock<u64> = OnceLock::new();
        *BYTES.get_or_init(|| available_memory().map_or(4 << 30, |bytes| bytes / 2))
    }

    /// The same switches and cancellation, for a trial that must not depend on the resources.
    pub(crate) fn for_trial(&self) -> Self {
        Options { progress: None, ..self.clone() }.threads(1).memory(crate::strategy::TRIAL_BYTES)
    }

    pub(crate) fn uses(&self, optimisation: Optimisation) -> bool {
        self.disabled & 1 << optimisation as u32 == 0
    }

    pub(crate) fn took_effect(&self, optimisation: Optimisation) {
        self.observer.iter().for_each(|observer| observer(optimisation));
    }

    /// Whether `bytes` fit. Small runs never pay for asking the system.
    #[doc(hidden)]
    pub fn affords(&self, bytes: f64) -> bool {
        self.memory.is_none() && bytes < crate::strategy::TRIFLING_BYTES
            || bytes <= self.memory_limit() as f64
    }

    pub(crate) fn exhausted(&self) -> Error {
        let limit = self.memory_limit() as f64 / f64::from(1 << 20);
        Error::Memory(format!("the work does not fit in {limit:.1} MiB of memory"))
    }

    fn memory_limit(&self) -> u64 {
        self.memory.unwrap_or_else(Self::default_memory)
    }

    pub(crate) fn report(&self, fraction: f64) {
        if let Some(progress) = &self.progress {
            progress(fraction.min(1.0));
        }
    }

    /// The pool, started at first use; `None` for a single thread.
    pub(crate) fn pool(&self) -> Option<&rayon::ThreadPool> {
        let start = || {
            let cores = std::thread::available_parallelism().map_or(1, usize::from);
            let threads = self.threads.map_or(cores, |threads| threads.min(4 * cores));
            (threads > 1)
                .then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok())?
        };
        self.pool.get_or_init(start).as_ref()
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("threads", &self.threads)
            .field("memory", &self.memory)
            .finish_non_exhaustive()
    }
}

fn available_memory() -> Option<u64> {
    use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};
    let mut system = System::new().ok()?;
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let own = sysinfo::get_current_pid().ok().and_then(|id| {
        let only = ProcessRefreshKind::nothing().without_tasks();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), false, only);
        system.process(id)?.cgroup_limits()
    });
    // A group's own figure of free memory leaves out cached files, which the kernel would give up.
    let groups = own.into_iter().chain(system.cgroup_limits());
    let left = groups.map(|group| group.total_memory.saturating_sub(group.rss));
    left.chain(Some(system.available_memory()).filter(|&bytes| bytes > 0)).min()
}
