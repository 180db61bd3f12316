//! Spreads the inputs over threads.

use std::sync::{Arc, Mutex, PoisonError, RwLock};
use std::thread;

use courcelle::{Error, THREAD_STACK, Usage};
use courcelle_input::{Content, Kind};
use mso_engine::Options;

use super::job::{Resources, Slot};
use super::record::Layout;
use super::{Job, Session, lock, source, watchdog};
use crate::args::{Inputs, Output};
use crate::ulimit;

/// Workers get no further than this past an unfinished input, which bounds what is held back.
const MAX_LEAD: usize = 4096;
/// The engine counts only its tables and states, so it gets this part of the memory left.
const ENGINE_FRACTION: f64 = 0.7;

/// A question to put to every input.
pub(crate) struct Census<'a> {
    pub(crate) session: &'static Session,
    pub(crate) inputs: &'a Inputs,
    pub(crate) kind: Option<Kind>,
    pub(crate) output: Output,
    /// The fields that CSV gives.
    pub(crate) columns: &'a [&'static str],
    /// Whether an answer may be too long to hold back, so that the inputs have to take turns.
    pub(crate) takes_turns: bool,
}

impl Census<'_> {
    pub(crate) fn run(self, answer: impl Fn(&Job, Content) -> Result<(), Error> + Sync) {
        self.run_using(&Usage::default(), answer);
    }

    pub(crate) fn run_using(
        self,
        usage: &Usage,
        answer: impl Fn(&Job, Content) -> Result<(), Error> + Sync,
    ) {
        let session = self.session;
        let slot = lock(&session.slots)[0].clone();
        let has_pipe = source::has_pipe(self.inputs);
        let layout = |is_lone, kept| Layout {
            output: self.output,
            columns: self.columns.into(),
            kept,
            is_lone,
        };
        if !self.output.keep_columns {
            session.console().start(layout(true, Vec::new()).heading());
        }
        // The clock of a lone input includes reading it, but not waiting for a pipe.
        if has_pipe {
            slot.end();
        }
        *lock(&session.opening) = Some((layout(true, Vec::new()), self.inputs.sources[0].clone()));
        let (entries, is_lone) = source::open(self.inputs, self.kind, usage, has_pipe);
        let mut entries = entries.peekable();
        let first = entries.peek().filter(|_| self.output.keep_columns);
        let kept = first.iter().flat_map(|own| own.columns()).map(|own| own.0.clone()).collect();
        let layout = layout(is_lone, kept);
        session.console().start(layout.heading());
        if !is_lone {
            slot.end();
        }
        _ = session.layout.set(layout);

        let workers = if is_lone || self.takes_turns { 1 } else { worker_count(session) };
        let memory = session.limits.memory.map(|limit| {
            let left = limit.saturating_sub(watchdog::resident_bytes());
            (left as f64 * ENGINE_FRACTION) as u64
        });
        let allowed = ulimit::is_confined().then(Options::default_memory);
        let memory = memory.into_iter().chain(allowed).min();
        let entries = Mutex::new(entries.enumerate());
        let floor = RwLock::new(());
        let work = |slot: Arc<Slot>| {
            let resources = resources(session, &slot, memory, workers, &floor);
            while !session.is_interrupted() {
                let Some((index, entry)) = lock(&entries).next() else { break };
                let is_early = |console: &mut super::Console| index > console.turn() + MAX_LEAD;
                let waited = session.turn_passed.wait_while(session.console(), is_early);
                drop(waited.unwrap_or_else(PoisonError::into_inner));
                Job::run(session, &slot, &resources, index, entry, usage, &answer);
            }
        };
        thread::scope(|scope| {
            for _ in 1..workers {
                // The rest do the work of a thread that cannot start.
                let builder = thread::Builder::new().stack_size(THREAD_STACK);
                _ = builder.spawn_scoped(scope, || work(session.new_slot()));
            }
            work(slot);
        });
    }
}

fn worker_count(session: &Session) -> usize {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    session.limits.threads.map_or(cores, |threads| threads.get().min(4 * cores))
}

fn resources<'a>(
    session: &'static Session,
    slot: &Arc<Slot>,
    memory: Option<u64>,
    workers: usize,
    floor: &'a RwLock<()>,
) -> Resources<'a> {
    let slot = slot.clone();
    let mut all = Options::default().cancel_when(move || slot.is_cancelled());
    if let Some(threads) = session.limits.threads {
        all = all.threads(threads.get());
    }
    if let Some(bytes) = memory {
        all = all.memory(bytes);
    }
    let share = (workers > 1).then(|| {
        let bytes = memory.unwrap_or_else(Options::default_memory);
        all.clone().threads(1).memory(bytes / workers as u64)
    });
    if session.shows_progress {
        all = all.on_progress(|fraction| watchdog::report(session, fraction));
    }
    Resources { all, share, floor }
}
