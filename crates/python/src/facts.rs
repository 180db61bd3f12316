//! The library's facts as plain data, and the statistics that are made of them.

use courcelle_library::Fact;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

pub(crate) fn dictionary<'py>(
    py: Python<'py>,
    facts: Vec<(&str, Fact)>,
) -> PyResult<Bound<'py, PyDict>> {
    let dictionary = PyDict::new(py);
    for (key, fact) in facts {
        let value = match fact {
            Fact::Flag(flag) => flag.into_py_any(py),
            Fact::Count(count) => count.into_py_any(py),
            Fact::Integer(count) => count.into_py_any(py),
            Fact::Counts(counts) => counts.into_py_any(py),
            Fact::Names(names) => names.into_py_any(py),
            Fact::Time(time) => time.as_secs_f64().into_py_any(py),
            Fact::Times(times) => {
                let seconds = times.into_iter().map(|(name, time)| (name, time.as_secs_f64()));
                seconds.into_py_dict(py)?.into_py_any(py)
            }
            _ => Ok(py.None()),
        };
        dictionary.set_item(key, value?)?;
    }
    Ok(dictionary)
}

/// Adds up what the questions that it is given to take.
#[pyclass(frozen, module = "courcelle._native")]
pub(crate) struct Tally(pub(crate) courcelle_library::Tally);

#[pymethods]
impl Tally {
    #[new]
    fn new() -> Self {
        Tally(Default::default())
    }

    fn facts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        dictionary(py, self.0.facts())
    }
}
