//! Pictures, as SVG text.

use apps::Morse;
use courcelle::{Error, Marks, View};
use pyo3::prelude::*;

use crate::applications::invariant;
use crate::data::{Data, Gluings};
use crate::formulas::{Formula, solver};
use crate::run::{Keywords, Result};

#[pyfunction]
pub(crate) fn draw(
    py: Python<'_>,
    data: Data,
    view: String,
    title: String,
    formula: Option<Py<Formula>>,
    morse: bool,
    keywords: Keywords,
) -> PyResult<String> {
    let formula = formula.map(|formula| formula.get().0.clone());
    keywords.spawn(py, move |run| {
        let subject = data.build()?;
        let view = match &*view {
            "graph" | "dual" => View::Graph,
            "hasse" => View::Hasse,
            "decomposition" => {
                return subject.decomposition_to_svg(&title, &subject.decomposition()?);
            }
            _ => {
                return Err(Error::input(format!(
                    "`{view}` is not a view: expected graph, dual, hasse or decomposition"
                )));
            }
        };
        let marks = match formula {
            Some(formula) => Marks::solution(&solver(&subject, &formula, run)?)?,
            None if morse => {
                let outcome = Morse::new(subject.triangulation()?.0, &run.settings)?.optimise()?;
                if let Some(error) = outcome.stopped_by() {
                    return Err(error.clone().into());
                }
                Marks::morse(outcome.matching())
            }
            None => Marks::default(),
        };
        subject.to_svg(view, &title, &marks)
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
        courcelle::plot_turaev_viro(&[(line.0, points)], growth, reference)
    })
}
