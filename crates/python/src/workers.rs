//! The threads that do the work, each kept for the next call.
//!
//! The caller's own thread would not do. Its stack may be too small for a deeply nested formula,
//! and only it can notice Ctrl-C, which it could not while the engine's pool had the work.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::thread::{Builder, JoinHandle};
use std::time::{Duration, Instant};
use std::{hint, io, mem, process, thread};

use courcelle_library::THREAD_STACK;
use pyo3::prelude::*;

type Task = Box<dyn FnOnce() + Send>;

/// How long a thread keeps looking for a message before it sleeps. Waking it takes longer than a
/// question about a census manifold does.
const WATCH: Duration = Duration::from_micros(200);

/// The next message, if it comes soon. With one core, looking would only keep the sender waiting.
pub(crate) fn soon<T>(inbox: &Receiver<T>) -> Option<T> {
    static HAS_CORES: LazyLock<bool> =
        LazyLock::new(|| thread::available_parallelism().is_ok_and(|cores| cores.get() > 1));
    let start = Instant::now();
    while *HAS_CORES && start.elapsed() < WATCH {
        if let Ok(message) = inbox.try_recv() {
            return Some(message);
        }
        (0..4).for_each(|_| hint::spin_loop());
    }
    None
}

/// A thread that does one task after another, and ends when this is dropped and its task is done.
pub(crate) struct Worker {
    tasks: Sender<Task>,
    thread: JoinHandle<()>,
    process: u32,
}

/// Python forks only while it holds the GIL, so a child never finds this locked.
fn idle(_: Python<'_>) -> MutexGuard<'static, Vec<Worker>> {
    static IDLE: Mutex<Vec<Worker>> = Mutex::new(Vec::new());
    let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    // A forked child has none of its parent's threads.
    if idle.first().is_some_and(|worker| worker.process != process::id()) {
        mem::forget(mem::take(&mut *idle));
    }
    idle
}

impl Worker {
    /// Gives the task to an idle worker, or else to a new one.
    pub(crate) fn start(py: Python<'_>, task: Task) -> io::Result<Self> {
        let waiting = idle(py).pop();
        let worker = waiting.map_or_else(Self::new, Ok)?;
        // If this fails the task is dropped, which tells whoever waits for it.
        _ = worker.tasks.send(task);
        Ok(worker)
    }

    fn new() -> io::Result<Self> {
        let (tasks, inbox) = mpsc::channel::<Task>();
        let builder = Builder::new().name("courcelle".into()).stack_size(THREAD_STACK);
        let thread = builder.spawn(move || {
            while let Some(task) = soon(&inbox).or_else(|| inbox.recv().ok()) {
                task();
            }
        })?;
        Ok(Worker { tasks, thread, process: process::id() })
    }

    /// Keeps it for a later call, now that its task is done.
    pub(crate) fn release(self, py: Python<'_>) {
        idle(py).push(self);
    }
}

/// Called before a fork, since Python warns of forking a process that has other threads.
#[pyfunction]
pub(crate) fn end_idle_threads(py: Python<'_>) {
    for Worker { tasks, thread, .. } in mem::take(&mut *idle(py)) {
        drop(tasks);
        _ = thread.join();
    }
}
