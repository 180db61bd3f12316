//! The work on one input.

use std::cell::RefCell;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, RwLock};
use std::time::{Duration, Instant};

use courcelle::{Error, Tally, Usage};
use courcelle_input::{Content, Entry};
use itertools::Itertools;
use mso_engine::Options;
use serde_json::Value;

use super::record::Layout;
use super::{Label, Message, Record, Row, Session, Status, complaint, in_words, lock, to_json};

/// What the watchdog sees of a worker.
#[derive(Default)]
pub(super) struct Slot {
    pub(super) task: Mutex<Option<Task>>,
    pub(super) cancelled: AtomicBool,
}

#[derive(Clone)]
pub(super) struct Task {
    pub(super) index: usize,
    pub(super) label: Option<Arc<Label>>,
    pub(super) deadline: Option<Instant>,
}

impl Slot {
    /// A clock that is already running goes on.
    pub(super) fn begin(&self, index: usize, label: Option<Arc<Label>>, time: Option<Duration>) {
        let mut task = lock(&self.task);
        let running = task.as_ref().and_then(|task| task.deadline);
        let deadline = running.or_else(|| Some(Instant::now() + time?));
        *task = Some(Task { index, label, deadline });
    }

    pub(super) fn end(&self) {
        let mut task = lock(&self.task);
        self.cancelled.store(false, Relaxed);
        *task = None;
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }
}

/// What a worker may give the engine.
pub(super) struct Resources<'a> {
    pub(super) all: Options,
    /// One thread and part of the memory, if there are other workers.
    pub(super) share: Option<Options>,
    /// Read while using a share, and written while using it all.
    pub(super) floor: &'a RwLock<()>,
}

/// One input's access to the engine and to the output.
pub(crate) struct Job<'a> {
    session: &'static Session,
    slot: &'a Slot,
    resources: &'a Resources<'a>,
    index: usize,
    label: Arc<Label>,
    /// Work that is tried again would repeat them.
    warnings: RefCell<Vec<String>>,
    /// What the latest question took, if that is wanted.
    tally: RefCell<Option<Tally>>,
}

impl<'a> Job<'a> {
    pub(super) fn run(
        session: &'static Session,
        slot: &'a Slot,
        resources: &'a Resources<'a>,
        index: usize,
        entry: Entry,
        usage: &Usage,
        answer: impl Fn(&Job, Content) -> Result<(), Error>,
    ) {
        let warnings = usage.warnings(&entry);
        let layout = session.layout.wait();
        let columns = if layout.output.keep_columns { entry.columns().into() } else { Vec::new() };
        let label = Arc::new(Label { input: entry.input, name: entry.name, columns });
        slot.begin(index, Some(label.clone()), session.limits.timeout);
        if index == 0 {
            super::watchdog::check_memory(session);
        }
        let (warned, tally) = Default::default();
        let job = Job { session, slot, resources, index, label, warnings: warned, tally };
        warnings.iter().for_each(|warning| job.warn(warning));
        for (heading, _) in job
            .label
            .columns
            .iter()
            .filter(|own| layout.output.csv && !layout.kept.contains(&own.0))
        {
            job.warn(&format!(
                "`{}` is left out, as the first input has no such column",
                super::printable(heading)
            ));
        }
        match catch_unwind(AssertUnwindSafe(|| answer(&job, entry.content?))) {
            Ok(Ok(())) => {}
            Ok(Err(error)) => job.fail(Record::default(), &error),
            Err(_) => job.fail_with(Record::default(), Status::Fault, "internal error".into()),
        }
        job.end_tally();
        slot.end();
        session.console().finish(index);
        if resources.share.is_some() {
            session.turn_passed.notify_all();
        }
    }

    /// The place of this input among all of them.
    pub(crate) fn index(&self) -> usize {
        self.index
    }

    pub(crate) fn label(&self) -> &Label {
        &self.label
    }

    pub(crate) fn is_lone(&self) -> bool {
        self.layout().is_lone
    }

    pub(crate) fn has_timeout(&self) -> bool {
        self.session.limits.timeout.is_some()
    }

    pub(crate) fn is_json(&self) -> bool {
        self.layout().output.json
    }

    pub(crate) fn is_plain(&self) -> bool {
        self.layout().is_plain()
    }

    pub(crate) fn session(&self) -> &'static Session {
        self.session
    }

    /// Runs the engine on this worker's share, and again alone if an error or an incomplete answer
    /// shows that the share was too little.
    pub(crate) fn solve<T>(
        &self,
        work: impl Fn(&Options) -> Result<T, Error>,
        is_complete: impl Fn(&T) -> bool,
    ) -> Result<T, Error> {
        let Resources { all, share, floor } = self.resources;
        let Some(share) = share else { return work(all) };
        let shared = floor.try_read().or_else(|_| self.off_the_clock(|| floor.read()));
        let outcome = work(share);
        drop(shared);
        let fell_short =
            outcome.as_ref().map_or_else(Error::is_resource_limit, |found| !is_complete(found));
        if !fell_short || self.slot.is_cancelled() {
            return outcome;
        }
        drop(outcome);
        let _alone = self.off_the_clock(|| floor.write());
        work(all)
    }

    /// Waiting for other inputs, or for the output to be read, does not count as time spent.
    fn off_the_clock<T>(&self, wait: impl FnOnce() -> T) -> T {
        let deadline = lock(&self.slot.task).as_mut().and_then(|task| task.deadline.take());
        let Some(deadline) = deadline else { return wait() };
        let paused = Instant::now();
        let outcome = wait();
        if let Some(task) = lock(&self.slot.task).as_mut() {
            task.deadline = Some(deadline + paused.elapsed());
        }
        outcome
    }

    /// Fails if the run was interrupted or is out of time.
    pub(crate) fn poll(&self) -> Result<(), Error> {
        if self.slot.is_cancelled() { Err(mso_engine::Error::Cancelled.into()) } else { Ok(()) }
    }

    /// Starts the statistics of a question. JSON has them in each record until the next question,
    /// and other forms of output on standard error after those records.
    pub(crate) fn start_tally(&self) -> Tally {
        self.end_tally();
        self.tally.borrow_mut().insert(Tally::default()).clone()
    }

    fn end_tally(&self) {
        if let Some(tally) = self.tally.take().filter(|_| !self.is_json()) {
            self.note(tally.facts().iter().map(|(key, fact)| in_words(key, fact)).join("\n"));
        }
    }

    /// The row that an earlier run left in the file of results for this question, if any.
    pub(crate) fn earlier_row(&self, question: Record) -> Option<Row> {
        self.session
            .console()
            .file
            .as_mut()?
            .earlier_row(&self.layout().render(&self.label, question))
    }

    pub(crate) fn emit(&self, mut record: Record) {
        if let Some(tally) = self.tally.borrow().as_ref().filter(|_| self.is_json()) {
            let facts = tally.facts().into_iter().map(|(key, fact)| (key, to_json(fact)));
            record = record.field("stats", Value::from_iter(facts));
        }
        self.post(Message::Result(self.layout().render(&self.label, record)));
    }

    /// Writes to standard error.
    pub(crate) fn note(&self, text: impl Display) {
        let heading = if self.is_lone() { String::new() } else { self.label.brief() + ":\n" };
        self.post(Message::Note(format!("{heading}{text}\n")));
    }

    pub(crate) fn warn(&self, warning: &str) {
        let mut earlier = self.warnings.borrow_mut();
        if !earlier.iter().any(|each| each == warning) {
            self.post(complaint(Some(&self.label), format_args!("warning: {warning}")));
            earlier.push(warning.into());
        }
    }

    pub(crate) fn show_formula(&self, problem: &mso::Problem) {
        let text = problem.to_string().trim_end().to_owned() + "\n";
        self.post(Message::Formula { text, is_result: self.is_plain() });
    }

    /// Reports an error, with whatever fields say more of what was asked.
    pub(crate) fn fail(&self, record: Record, error: &Error) {
        self.fail_with(record, Status::of(error), self.reason(error));
    }

    /// Reports why an answer that was given is not the whole answer.
    pub(crate) fn fall_short(&self, error: &Error) {
        self.complain(Status::of(error), &self.reason(error));
    }

    /// The message of an error, or the cause of a cancellation.
    pub(crate) fn reason(&self, error: &Error) -> String {
        if error.is_resource_limit() && self.slot.is_cancelled() {
            return super::watchdog::cause_of_stop(self.session);
        }
        error.to_string()
    }

    fn fail_with(&self, record: Record, status: Status, message: String) {
        if !self.is_plain() {
            let keys = if status == Status::Limit { self.session.keys_at_limit } else { &[] };
            self.emit(record.field("error", &*message).or_null(keys));
        }
        self.complain(status, &message);
    }

    fn complain(&self, status: Status, message: &str) {
        self.off_the_clock(|| {
            let mut console = self.session.console();
            console.status = console.status.max(status);
            console.post(self.index, complaint(Some(&self.label), message));
        });
    }

    fn post(&self, message: Message) {
        self.off_the_clock(|| self.session.console().post(self.index, message));
    }

    fn layout(&self) -> &Layout {
        self.session.layout.wait()
    }
}
