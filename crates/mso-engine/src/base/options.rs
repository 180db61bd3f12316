//! Resources, hooks and switches of a run.

use std::fmt;
use std::sync::{Arc, OnceLock};

use num_rational::BigRational;

use super::optimisation::Optimisation;
use super::statistics::Statistics;

type Hook<F> = Option<Arc<F>>;
type BoundsHook = dyn Fn(Option<&BigRational>, Option<&BigRational>) + Send + Sync;

/// Resources, hooks and switches of a run. Clones share one thread pool.
#[derive(Clone, Default)]
pub struct Options {
    threads: Option<usize>,
    memory: Option<u64>,
    pub(crate) disabled: u64,
    pub(crate) is_eager: bool,
    cancel: Hook<dyn Fn() -> bool + Send + Sync>,
    progress: Hook<dyn Fn(f64) + Send + Sync>,
    search_steps: Option<u64>,
    pub(crate) is_formula_fixed: bool,
    pub(crate) outlook: Hook<dyn Fn(&str) + Send + Sync>,
    pub(crate) bounds: Hook<BoundsHook>,
    pub(crate) statistics: Hook<dyn Fn(&Statistics) + Send + Sync>,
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

    /// Says that the user cannot change the formula, so that no message advises that.
    #[must_use]
    pub fn with_fixed_formula(self) -> Self {
        Options { is_formula_fixed: true, ..self }
    }

    /// Reports in words what a cancelled question was up against, if it had come as far as a plan: the width,
    /// the estimated time and the costliest clause.
    #[must_use]
    pub fn on_cancelled(self, hook: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Options { outlook: Some(Arc::new(hook)), ..self }
    }

    /// Reports the value of the best solution and the bound, each time that a search round the dynamic
    /// program has had a turn. When deciding, there is neither.
    #[must_use]
    pub fn on_search(
        self,
        hook: impl Fn(Option<&BigRational>, Option<&BigRational>) + Send + Sync + 'static,
    ) -> Self {
        Options { bounds: Some(Arc::new(hook)), ..self }
    }

    /// The steps after which such a search ends, and leaves the question to the dynamic program. The
    /// default is about ten seconds' worth.
    #[must_use]
    pub fn searching_for(self, steps: u64) -> Self {
        Options { search_steps: Some(steps), ..self }
    }

    pub(crate) fn search_steps(&self) -> u64 {
        self.search_steps.unwrap_or(crate::strategy::SEARCH_STEPS)
    }

    /// Reports the statistics of each question when it ends, with or without an answer. A job that
    /// asks several questions can [add](Statistics::add) them up.
    #[must_use]
    pub fn on_statistics(self, hook: impl Fn(&Statistics) + Send + Sync + 'static) -> Self {
        Options { statistics: Some(Arc::new(hook)), ..self }
    }

    /// Bounds, prices and searches however small the work, and with a beam that often misses, so that
    /// tests on small inputs reach that code.
    #[doc(hidden)]
    #[must_use]
    pub fn eager(self) -> Self {
        Options { is_eager: true, ..self }
    }

    /// Turns an optimisation off.
    #[must_use]
    pub fn without(self, optimisation: Optimisation) -> Self {
        Options { disabled: self.disabled | optimisation.bit(), ..self }
    }

    /// Whether the cancellation hook asks to stop.
    pub fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(|cancel| cancel())
    }

    /// Half of the memory available at the first call, within the limits of this process's control
    /// group and those above it, and of `ulimit`; 4 GiB where the system does not say. The allocator may need a
    /// third as much again.
    pub fn default_memory() -> u64 {
        static BYTES: OnceLock<u64> = OnceLock::new();
        *BYTES.get_or_init(|| available_memory().map_or(4 << 30, |bytes| bytes / 2))
    }

    pub(crate) fn uses(&self, optimisation: Optimisation) -> bool {
        self.disabled & optimisation.bit() == 0
    }

    /// Whether `bytes` fit. Small runs never pay for asking the system.
    #[doc(hidden)]
    pub fn affords(&self, bytes: f64) -> bool {
        self.memory.is_none() && bytes < crate::strategy::TRIFLING_BYTES
            || bytes <= self.memory_limit() as f64
    }

    /// The message for work that does not fit.
    pub(crate) fn exhausted(&self) -> String {
        let limit = self.memory_limit() as f64 / f64::from(1 << 20);
        format!("the work does not fit in {limit:.1} MiB of memory")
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
    let free = Some(system.available_memory()).filter(|&bytes| bytes > 0);
    left.chain(free).chain(memory_within_ulimits()).min()
}

/// The memory that `ulimit -v` and `ulimit -d` leave, on Linux. They count addresses that are
/// reserved and never touched, such as the spare half of a vector, so only half of it is of use.
fn memory_within_ulimits() -> Option<u64> {
    let read = |name| std::fs::read_to_string(format!("/proc/self/{name}")).ok();
    let (limits, status) = (read("limits")?, read("status")?);
    let number = |text: &str, label: &str| -> Option<u64> {
        text.lines()
            .find_map(|line| line.strip_prefix(label))?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    };
    let left = |(limit, used)| {
        Some(number(&limits, limit)?.saturating_sub(number(&status, used)? << 10) / 2)
    };
    [("Max address space", "VmSize:"), ("Max data size", "VmData:")]
        .into_iter()
        .filter_map(left)
        .min()
}
