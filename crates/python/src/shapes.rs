//! Tree decompositions and simplified triangulations.

use std::time::Duration;

use pyo3::prelude::*;

use crate::data::{Bags, Data, Gluings};
use crate::run::{Keywords, Result, Run};

/// Fails if a search was stopped, as its result would not repeat.
fn unless_cancelled<T>(run: &Run, found: T) -> Result<T> {
    if run.options.is_cancelled() { Err(apps::Error::Cancelled.into()) } else { Ok(found) }
}

/// The width, whether it is the treewidth, and the decomposition.
#[pyfunction]
pub(crate) fn decompose(
    py: Python<'_>,
    data: Data,
    effort: f64,
    keywords: Keywords,
) -> PyResult<(usize, bool, Bags)> {
    keywords.spawn(py, move |run| {
        let effort = Duration::try_from_secs_f64(effort).unwrap_or(Duration::MAX);
        let (found, width) =
            data.build(false)?.decomposition_with_effort(effort, &|| run.options.is_cancelled())?;
        let bags = (found.bags().map(Vec::from).collect(), found.tree_arcs().into());
        unless_cancelled(run, (width.bound(), width.is_exact(), bags))
    })
}

#[pyfunction]
pub(crate) fn simplify(
    py: Python<'_>,
    gluings: Gluings,
    seed: u64,
    keywords: Keywords,
) -> PyResult<String> {
    keywords.spawn(py, move |run| {
        let found = gluings.build()?.simplified_until(seed, &|| run.options.is_cancelled())?;
        unless_cancelled(run, courcelle_library::quick_signature(&found))
    })
}
