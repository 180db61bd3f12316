//! A Rust iterator as a Python one.

use std::sync::{Mutex, PoisonError};

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::run::{Result, raised};

/// An item that has yet to become a Python object.
type Pending = Box<dyn FnOnce(Python<'_>) -> PyResult<Py<PyAny>> + Send>;

#[pyclass(frozen, module = "courcelle._native")]
pub(crate) struct Stream(Mutex<Box<dyn Iterator<Item = Pending> + Send>>);

impl Stream {
    pub(crate) fn new<T>(items: impl Iterator<Item = T> + Send + 'static) -> Self
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        Self::fallible(items.map(Ok))
    }

    /// An error is raised in place of its item.
    pub(crate) fn fallible<T>(items: impl Iterator<Item = Result<T>> + Send + 'static) -> Self
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        let pending = |item: Result<T>| -> Pending {
            Box::new(move |py| item.map_err(raised)?.into_py_any(py))
        };
        Stream(Mutex::new(Box::new(items.map(pending))))
    }
}

#[pymethods]
impl Stream {
    fn __iter__(stream: Py<Self>) -> Py<Self> {
        stream
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Py<PyAny>>> {
        // A caller such as `list` never returns to the interpreter, which would notice Ctrl-C.
        py.check_signals()?;
        let next = py.detach(|| self.0.lock().unwrap_or_else(PoisonError::into_inner).next());
        next.map(|pending| pending(py)).transpose()
    }
}
