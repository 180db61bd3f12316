//! Pictures, as SVG text.

use courcelle_library::{Error, Marks, View};
use pyo3::prelude::*;

use crate::applications::invariant;
use crate::data::{Data, Gluings};
use crate::formulas::{Instance, Line, Posed};
use crate::run::{Keywords, Result};

fn view(name: &str) -> Result<View> {
    match name {
        "graph" | "dual" => Ok(View::Graph),
        "hasse" => Ok(View::Hasse),
        _ => Err(Error::input(format!(
            "`{name}` is not a view: expected graph, dual, hasse or decomposition"
        ))),
    }
}

#[pyfunction]
pub(crate) fn draw(
    py: Python<'_>,
    data: Data,
    name: String,
    title: String,
    morse: bool,
    keywords: Keywords,
) -> PyResult<String> {
    keywords.spawn(py, move |run| {
        let subject = data.build(false)?;
        if name == "decomposition" {
            return subject.decomposition_to_svg(&title, &subject.decomposition()?);
        }
        let (view, mut marks) = (view(&name)?, Marks::default());
        if morse {
            let outcome = subject.morse(&run.settings)?.persisting(run.has_timeout).optimise()?;
            if let Some(error) = outcome.stopped_by() {
                return Err(error.clone().into());
            }
            marks = Marks::morse(outcome.matching());
        }
        subject.to_svg(view, &title, &marks)
    })
}

#[pyfunction]
pub(crate) fn draw_solution(
    py: Python<'_>,
    posed: Posed,
    name: String,
    title: String,
) -> PyResult<String> {
    posed.ask(py, move |Instance { subject, solver, .. }| {
        subject.to_svg(view(&name)?, &title, &Marks::solution(&solver)?)
    })
}

#[pyfunction]
pub(crate) fn draw_marginals(
    py: Python<'_>,
    posed: Posed,
    lines: Vec<Line>,
    only: Option<String>,
    name: String,
    title: String,
) -> PyResult<String> {
    posed.ask(py, move |instance| {
        let Instance { subject, solver, .. } = &instance;
        let probabilities = instance.weights(&lines)?.probabilities(subject, solver)?;
        subject.to_svg(view(&name)?, &title, &Marks::marginals(&probabilities, only.as_deref())?)
    })
}

#[pyfunction]
pub(crate) fn plot_turaev_viro(
    py: Python<'_>,
    line: (String, Gluings),
    orders: Vec<u32>,
    root: u32,
    growth: bool,
    reference: Option<f64>,
    keywords: Keywords,
) -> PyResult<String> {
    keywords.spawn(py, move |run| {
        let point = |&r: &u32| Ok((r, invariant(&line.1, r, root, run)?.value()?));
        let points = orders.iter().map(point).collect::<Result<_>>()?;
        courcelle_library::plot_turaev_viro(&[(line.0, points)], growth, reference)
    })
}
