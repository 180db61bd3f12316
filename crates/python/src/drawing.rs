//! Pictures, as SVG text.

use courcelle_library::{Answer, Error, Marks, Question, Subject, Topic, View};
use pyo3::prelude::*;

use crate::data::{Data, Decomposition};
use crate::run::{Keywords, Result};

/// Which picture of an input to draw, and its heading.
#[derive(FromPyObject)]
pub(crate) struct Canvas(String, String);

impl Canvas {
    pub(crate) fn draw(&self, subject: &Subject, marks: &Marks) -> Result<String> {
        let view = match &*self.0 {
            "link" if subject.link().is_none() => return Err(Error::input("this is not a link")),
            "graph" | "dual" | "link" => View::Graph,
            "hasse" => View::Hasse,
            other => {
                let expected = "graph, dual, hasse, link or decomposition";
                return Err(Error::input(format!("`{other}` is not a view: expected {expected}")));
            }
        };
        subject.to_svg(view, &self.1, marks)
    }
}

/// A picture without marks.
#[pyfunction]
pub(crate) fn draw(
    py: Python<'_>,
    data: Data,
    canvas: Canvas,
    given: Option<Decomposition>,
    keywords: Keywords,
) -> PyResult<String> {
    keywords.run(py, move |_| {
        let subject = data.build(false)?;
        if canvas.0 != "decomposition" {
            return canvas.draw(&subject, &Marks::default());
        }
        let decomposition =
            given.map_or_else(|| subject.decomposition(), |given| given.of(&subject))?;
        subject.decomposition_to_svg(&canvas.1, &decomposition)
    })
}

#[pyfunction]
pub(crate) fn plot_turaev_viro(
    py: Python<'_>,
    line: (String, Data),
    orders: Vec<u32>,
    root: u32,
    growth: bool,
    reference: Option<f64>,
    keywords: Keywords,
) -> PyResult<String> {
    keywords.run(py, move |run| {
        let subject = line.1.build(false)?;
        let point = |&r: &u32| {
            let posed = subject.pose(Topic::TuraevViro { r, root }, &run.method)?;
            match posed.answer(&Question::Invariant { exact: false })? {
                Answer::Invariant(value, _) => Ok((r, value)),
                _ => unreachable!("an invariant was asked for"),
            }
        };
        let points = orders.iter().map(point).collect::<Result<_>>()?;
        courcelle_library::plot_turaev_viro(&[(line.0, points)], growth, reference)
    })
}
