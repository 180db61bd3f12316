//! Runs work without the GIL, where Ctrl-C and a timeout can stop it.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use apps::{Encoding, Options, Route, Settings};
use courcelle_library::Error;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

pyo3::import_exception!(courcelle._errors, InputError);
pyo3::import_exception!(courcelle._errors, LimitError);

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Room for formulas at the nesting limit, which Python's own threads may lack.
const STACK: usize = 64 << 20;
const TICK: Duration = Duration::from_millis(20);

/// Every call starts from these, and so shares the applications' compiled formulas.
static BASE: LazyLock<Settings> = LazyLock::new(Settings::default);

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
    pub(crate) options: Options,
    pub(crate) route: Route,
    pub(crate) settings: Settings,
    pub(crate) has_timeout: bool,
}

impl Keywords {
    fn run(&self, stop: Arc<AtomicBool>) -> Result<Run> {
        let mut options = Options::default().cancel_when(move || stop.load(Relaxed));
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
        let settings = BASE.clone().route(route).plain(self.plain).encoding(encoding);
        Ok(Run {
            settings: settings.options(options.clone()),
            options,
            route,
            has_timeout: self.timeout.is_some(),
        })
    }

    /// Does `work` on a thread of its own. After Ctrl-C that thread is left to wind down alone.
    pub(crate) fn spawn<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Run) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let stop = Arc::<AtomicBool>::default();
        let run = self.run(stop.clone()).map_err(raised)?;
        let (start, (sender, mut receiver)) = (Instant::now(), mpsc::channel());
        std::thread::Builder::new().stack_size(STACK).spawn(move || _ = sender.send(work(&run)))?;
        loop {
            let waiting = &mut receiver;
            match py.detach(move || waiting.recv_timeout(TICK)) {
                Ok(Err(error)) if error.is_resource_limit() && stop.load(Relaxed) => {
                    let seconds = self.timeout.unwrap_or_default();
                    return Err(LimitError::new_err(format!("timed out after {seconds}s")));
                }
                Ok(outcome) => return outcome.map_err(raised),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("internal error"));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            py.check_signals().inspect_err(|_| stop.store(true, Relaxed))?;
            if self.timeout.is_some_and(|seconds| start.elapsed().as_secs_f64() >= seconds) {
                stop.store(true, Relaxed);
            }
        }
    }
}
