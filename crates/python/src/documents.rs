//! What describes, converts and makes inputs, without a question for the engine.

use std::time::Duration;

use courcelle_library::triangulation::{families, formats};
use courcelle_library::{Changes, Error, Fact, Notation, View};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::data::{Bags, Data, Decomposition, Gluings};
use crate::facts::dictionary;
use crate::run::{Keywords, Result};

fn duration(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
}

fn unknown(name: &str, what: &str, expected: &str) -> Error {
    Error::input(format!("`{name}` is not {what}: expected {expected}"))
}

fn notation(name: &str) -> Result<Notation> {
    match name {
        "signature" => Ok(Notation::Signature),
        "snappea" => Ok(Notation::SnapPea),
        "table" => Ok(Notation::Table),
        _ => Err(unknown(name, "a format to write", "signature, snappea or table")),
    }
}

#[pyfunction]
pub(crate) fn info(
    py: Python<'_>,
    data: Data,
    effort: f64,
    keywords: Keywords,
) -> PyResult<Bound<'_, PyDict>> {
    let facts = keywords.run(py, move |run| {
        let subject = data.build(false)?;
        let width = subject.width_with_effort(duration(effort), &|| run.is_cancelled());
        let mut facts = subject.facts();
        facts.push(("width", Fact::Count(width.bound())));
        facts.push(("width_exact", Fact::Flag(width.is_exact())));
        run.unless_cancelled(facts)
    })?;
    dictionary(py, facts)
}

/// The width, whether it is the treewidth, and the decomposition.
#[pyfunction]
pub(crate) fn decompose(
    py: Python<'_>,
    data: Data,
    effort: f64,
    keywords: Keywords,
) -> PyResult<(usize, bool, Bags)> {
    keywords.run(py, move |run| {
        let (found, width) = data
            .build(false)?
            .decomposition_with_effort(duration(effort), &|| run.is_cancelled())?;
        let bags = (found.bags().map(Vec::from).collect(), found.tree_arcs().into());
        run.unless_cancelled((width.bound(), width.is_exact(), bags))
    })
}

#[pyfunction]
pub(crate) fn export(
    py: Python<'_>,
    data: Data,
    graph: String,
    to: String,
    given: Option<Decomposition>,
    effort: f64,
    keywords: Keywords,
) -> PyResult<String> {
    keywords.run(py, move |run| {
        let (subject, effort, is_cancelled) =
            (data.build(false)?, duration(effort), &|| run.is_cancelled());
        let view = match &*graph {
            "graph" | "dual" | "link" => View::Graph,
            "hasse" => View::Hasse,
            "simple" => View::Simple,
            _ => {
                return Err(unknown(
                    &graph,
                    "a graph of the chain",
                    "graph, dual, hasse, simple or link",
                ));
            }
        };
        let base = || match &given {
            Some(given) => {
                given.of(&subject).map(|start| subject.narrowed(start, effort, is_cancelled))
            }
            None => subject.decomposition_with_effort(effort, is_cancelled).map(|found| found.0),
        };
        match &*to {
            "gr" => subject.to_pace(view),
            "dot" => subject.to_dot(view, ""),
            "td" => subject.decomposition_to_pace(view, &run.unless_cancelled(base()?)?),
            _ => Err(unknown(&to, "a format to write", "gr, dot or td")),
        }
    })
}

#[pyfunction]
pub(crate) fn convert(
    py: Python<'_>,
    data: Data,
    to: Option<String>,
    flags: (bool, bool, bool),
    keywords: Keywords,
) -> PyResult<String> {
    keywords.run(py, move |run| {
        let (mut changes, to) = (Changes::default(), to.as_deref().map(notation).transpose()?);
        (changes.truncate, changes.reverse, changes.branch) = flags;
        changes.write(&data.build(false)?, (to.unwrap_or(changes.notation()), None), &|| {
            run.is_cancelled()
        })
    })
}

#[pyfunction]
pub(crate) fn simplify(
    py: Python<'_>,
    gluings: Gluings,
    seed: u64,
    to: String,
    keywords: Keywords,
) -> PyResult<String> {
    keywords.run(py, move |run| {
        let found = courcelle_library::simplify(&gluings.build()?, seed, &|| run.is_cancelled())?;
        notation(&to)?.write_quickly(&found, None)
    })
}

/// A family takes numbers or a word. `is_variant` is its one flag, if it has any.
#[pyfunction]
pub(crate) fn generate(
    py: Python<'_>,
    family: String,
    numbers: Vec<u64>,
    words: Vec<String>,
    is_variant: bool,
    to: String,
) -> PyResult<String> {
    Keywords::default().run(py, move |_| {
        let triangulation = match (&*family, &numbers[..], &words[..]) {
            ("solid-torus", &[a, b], []) => families::layered_solid_torus(a, b),
            ("lens", &[p, q], []) => families::lens_space(p, q),
            ("loop", &[length], []) => families::layered_loop(length as usize, is_variant),
            ("bundle", [], [word]) => families::punctured_torus_bundle(word),
            ("surface", &[genus], []) if is_variant => {
                families::non_orientable_surface(genus as usize)
            }
            ("surface", &[genus], []) => families::orientable_surface(genus as usize),
            ("sphere", &[dimension], []) if is_variant => {
                families::simplex_boundary(dimension as usize)
            }
            ("sphere", &[dimension], []) => families::sphere(dimension as usize),
            _ => {
                let expected =
                    "solid-torus A B, lens P Q, loop N, bundle WORD, surface GENUS or sphere D";
                return Err(unknown(&family, "a family with these arguments", expected));
            }
        }?;
        notation(&to)?.write_quickly(&triangulation, None)
    })
}

/// Each tetrahedron has an angle from 0 to 2.
#[pyfunction]
pub(crate) fn census_string(py: Python<'_>, gluings: Gluings, angles: Vec<u8>) -> PyResult<String> {
    Keywords::default()
        .run(py, move |_| Ok(formats::write_census_string(&gluings.build()?)?(&angles)))
}
