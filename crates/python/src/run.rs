//! Runs work without the GIL, where Ctrl-C and a timeout can stop it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use courcelle_library::apps::Encoding;
use courcelle_library::mso_engine::{self, Options};
use courcelle_library::{Error, Method, Route, Tally};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::workers::{Worker, soon};

pyo3::import_exception!(courcelle._errors, InputError);
pyo3::import_exception!(courcelle._errors, LimitError);

pub(crate) type Result<T> = std::result::Result<T, Error>;

const TICK: Duration = Duration::from_millis(20);

pub(crate) fn raised(error: Error) -> PyErr {
    match error.is_resource_limit() {
        true => LimitError::new_err(error.to_string()),
        false => InputError::new_err(error.to_string()),
    }
}

/// The keyword arguments that every question takes.
#[derive(Default, FromPyObject)]
pub(crate) struct Keywords {
    threads: Option<usize>,
    memory: Option<u64>,
    timeout: Option<f64>,
    route: Option<String>,
    plain: bool,
    encoding: Option<String>,
}

/// What the work is given.
pub(crate) struct Run {
    pub(crate) method: Method,
    pub(crate) route: Route,
    stop: Arc<AtomicBool>,
    timeout: Option<f64>,
}

impl Run {
    pub(crate) fn is_cancelled(&self) -> bool {
        self.stop.load(Relaxed)
    }

    /// The error, or the timeout that is behind it.
    pub(crate) fn blamed(&self, error: Error) -> Error {
        match self.timeout.filter(|_| error.is_resource_limit() && self.is_cancelled()) {
            Some(seconds) => {
                let outlook =
                    self.method.outlook().map(|words| format!(": {words}")).unwrap_or_default();
                Error::limit(format!("timed out after {seconds}s{outlook}"))
            }
            None => error,
        }
    }

    /// Fails if the work was stopped, as its result would not repeat.
    pub(crate) fn unless_cancelled<T>(&self, found: T) -> Result<T> {
        if self.is_cancelled() { Err(mso_engine::Error::Cancelled.into()) } else { Ok(found) }
    }
}

impl Keywords {
    fn prepare(&self, stop: Arc<AtomicBool>, tally: Option<&Tally>) -> Result<Run> {
        let flag = stop.clone();
        let mut options = Options::default().cancel_when(move || flag.load(Relaxed));
        if let Some(threads) = self.threads {
            options = options.threads(threads);
        }
        if let Some(bytes) = self.memory {
            options = options.memory(bytes);
        }
        let route = self.route.as_deref().map(str::parse).transpose()?.unwrap_or_default();
        let encoding = match self.encoding.as_deref() {
            None | Some("labellings") => Encoding::Labellings,
            Some("paper") => Encoding::Paper,
            Some(other) => {
                return Err(Error::input(format!(
                    "`{other}` is not an encoding: expected labellings or paper"
                )));
            }
        };
        let method = Method::new(options, tally)?.route(route).plain(self.plain).encoding(encoding);
        Ok(Run {
            method: method.persisting(self.timeout.is_some()),
            route,
            stop,
            timeout: self.timeout,
        })
    }

    /// Does `work` on another thread. After Ctrl-C that thread is left to wind down alone.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Run) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        self.run_with_tally(py, None, work)
    }

    pub(crate) fn run_with_tally<T: Send + 'static>(
        &self,
        py: Python<'_>,
        tally: Option<&Tally>,
        work: impl FnOnce(&Run) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let stop = Arc::<AtomicBool>::default();
        let run = self.prepare(stop.clone(), tally).map_err(raised)?;
        let (start, (sender, mut receiver)) = (Instant::now(), mpsc::channel());
        let task = move || _ = sender.send(work(&run).map_err(|error| run.blamed(error)));
        let worker = Worker::start(py, Box::new(task))?;
        let outcome = loop {
            let (inbox, is_new) = (&mut receiver, start.elapsed() < TICK);
            let wait = move || match is_new.then(|| soon(inbox)).flatten() {
                Some(outcome) => Ok(outcome),
                None => inbox.recv_timeout(TICK),
            };
            match py.detach(wait) {
                Ok(outcome) => break outcome,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("internal error"));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            py.check_signals().inspect_err(|_| stop.store(true, Relaxed))?;
            if self.timeout.is_some_and(|seconds| start.elapsed().as_secs_f64() >= seconds) {
                stop.store(true, Relaxed);
            }
        };
        worker.release(py);
        outcome.map_err(raised)
    }
}
