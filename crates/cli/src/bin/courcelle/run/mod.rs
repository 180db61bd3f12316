//! Runs a command over its inputs, within the limits, and writes the results in order.

mod census;
mod console;
mod facts;
mod job;
mod output;
mod record;
mod results_file;
mod source;
mod watchdog;

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

pub(crate) use census::Census;
pub(crate) use console::Status;
use console::{Console, Message};
pub(crate) use facts::{in_words, to_json};
pub(crate) use job::Job;
use job::Slot;
pub(crate) use output::replace_file;
use record::Layout;
pub(crate) use record::{Label, Record, printable};
use results_file::ResultsFile;
pub(crate) use results_file::Row;

use crate::args::{Command, Limits};

/// What the workers and the watchdog of one run share.
pub(crate) struct Session {
    limits: Limits,
    answers_when_stopped: bool,
    keys_at_limit: &'static [&'static str],
    shows_progress: bool,
    started: Instant,
    console: Mutex<Console>,
    turn_passed: Condvar,
    /// What to blame, and in what form, until the first entry has been read.
    opening: Mutex<Option<(Layout, PathBuf)>>,
    layout: OnceLock<Layout>,
    /// One for each worker. The first also stands for whatever comes before the inputs.
    slots: Mutex<Vec<Arc<Slot>>>,
    interrupted: Arc<AtomicBool>,
    /// The bits of the fraction that the engine last reported.
    progress: AtomicU64,
    /// What the work on a lone input has reached, which is shown in place of that fraction.
    state: Mutex<Option<String>>,
}

impl Session {
    /// Starts the clock, and the watchdog if there is anything for it to do. Without one, Ctrl-C
    /// simply ends the process, which loses nothing since results are never buffered.
    pub(crate) fn start(limits: Limits, command: &Command) -> &'static Self {
        let answers_when_stopped = command.answers_when_stopped();
        let session: &Session = Box::leak(Box::new(Session {
            limits,
            answers_when_stopped,
            keys_at_limit: command.keys_at_limit(),
            shows_progress: watchdog::has_terminal(),
            started: Instant::now(),
            console: Mutex::default(),
            turn_passed: Condvar::new(),
            opening: Mutex::default(),
            layout: OnceLock::new(),
            slots: Mutex::default(),
            interrupted: Arc::default(),
            progress: AtomicU64::new(0),
            state: Mutex::default(),
        }));
        session.new_slot().begin(0, None, limits.timeout);
        let has_limit = limits.memory.is_some() || limits.timeout.is_some();
        if has_limit || answers_when_stopped || session.shows_progress {
            watchdog::start(session);
        }
        session
    }

    /// Sends the results to a file that may have some already. The first so many `columns` say what
    /// was asked.
    pub(crate) fn resume(
        &self,
        path: &Path,
        is_json: bool,
        columns: (&[&'static str], usize),
    ) -> Result<(), courcelle::Error> {
        let file = ResultsFile::open(path, is_json, columns);
        let cause =
            |error| courcelle::Error::input(format!("cannot resume {}: {error}", path.display()));
        self.console().file = Some(file.map_err(cause)?);
        Ok(())
    }

    /// Writes to standard output.
    pub(crate) fn print(&self, text: String) {
        self.console().write(Message::Result(text));
    }

    /// Shows how far a search has got: on a terminal, and if `is_logged` as a line of its own.
    /// A lone input has no label.
    pub(crate) fn show_state(&self, label: Option<&Label>, state: impl Display, is_logged: bool) {
        if is_logged {
            let place = label.map(|label| label.brief() + ": ").unwrap_or_default();
            let seconds = self.started.elapsed().as_secs_f64();
            self.console().write(Message::Note(format!("{place}{state} after {seconds:.2} s\n")));
        }
        if self.shows_progress && label.is_none() {
            *lock(&self.state) = Some(state.to_string());
        }
    }

    /// Gives a warning that belongs to no one input.
    pub(crate) fn warn_of(&self, doubt: &str) {
        self.console().write(complaint(None, format_args!("warning: {doubt}")));
    }

    /// Reports an error that belongs to no one input.
    pub(crate) fn complain(&self, error: &courcelle::Error) {
        let mut console = self.console();
        console.status = console.status.max(Status::of(error));
        console.write(complaint(None, error));
    }

    pub(crate) fn exit(&self) -> ! {
        let mut console = self.console();
        if self.is_interrupted() {
            console.status = Status::Interrupted;
        }
        console.exit()
    }

    fn is_interrupted(&self) -> bool {
        self.interrupted.load(Relaxed)
    }

    fn console(&self) -> MutexGuard<'_, Console> {
        lock(&self.console)
    }

    fn new_slot(&self) -> Arc<Slot> {
        let slot = Arc::<Slot>::default();
        lock(&self.slots).push(slot.clone());
        slot
    }
}

fn complaint(label: Option<&Label>, message: impl Display) -> Message {
    let place = label.map(|label| label.brief() + ": ").unwrap_or_default();
    Message::Note(format!("courcelle: {place}{message}\n"))
}

/// A panic in one job is reported, and does not stop the others.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
