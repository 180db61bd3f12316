//! The questions about a formula of the caller's own.

use std::path::PathBuf;
use std::sync::Arc;

use courcelle::{Element, Subject, Weights};
use courcelle_input::Kind;
use mso::{Sort, Value};
use mso_engine::{BigRational, BigUint, Mode, Solver, Witness};
use pyo3::prelude::*;

use crate::data::{self, Data};
use crate::run::{Keywords, Result, Run};
use crate::stream::Stream;

/// A parsed and checked formula.
#[pyclass(frozen, module = "courcelle._native")]
pub(crate) struct Formula(pub(crate) Arc<courcelle::Formula>);

#[pymethods]
impl Formula {
    #[staticmethod]
    fn parse(py: Python<'_>, text: String, file: String) -> PyResult<Self> {
        Keywords::default()
            .spawn(py, move |_| Ok(Formula(courcelle::Formula::parse(&text, &file)?.into())))
    }

    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        Keywords::default().spawn(py, move |_| Ok(Formula(courcelle::Formula::open(path)?.into())))
    }

    /// Pickles as its text, so that workers need no file.
    fn __reduce__<'py>(formula: &Bound<'py, Self>) -> PyResult<(Bound<'py, PyAny>, (String,))> {
        let parse = formula.py().import("courcelle._formulas")?.getattr("_parsed")?;
        Ok((parse, (formula.get().text(),)))
    }

    fn text(&self) -> String {
        self.0.text().into()
    }

    #[staticmethod]
    fn gallery() -> Vec<(&'static str, &'static str)> {
        courcelle::Formula::gallery().collect()
    }

    /// `None` if the formula suits either kind of input.
    fn is_about_graphs(&self) -> Option<bool> {
        self.0.kind().map(|kind| kind == Kind::Graph)
    }

    /// The free variables over nodes, and those over arcs.
    fn graph_variables(&self) -> [Vec<String>; 2] {
        [Sort::Node, Sort::Arc].map(|sort| {
            let binders = self.0.problem().free().iter().filter(|binder| binder.sort() == sort);
            binders.map(|binder| binder.name().to_string()).collect()
        })
    }
}

#[derive(IntoPyObject)]
pub(crate) enum Member {
    Node(usize),
    Arc(data::Arc),
    Face(String),
}

/// Each variable's name, its kind, and its members with their labels.
type Solution = Vec<(String, &'static str, Vec<(Member, u32)>)>;
/// The variable, the element or `None` for the default, and the weight.
type Line = (String, Option<String>, String);

fn solution(subject: &Subject, witness: &Witness<Element>) -> Solution {
    let member = |element: &Element| match (*element, subject.graph()) {
        (Element::Node(node), _) => Member::Node(node),
        (Element::Arc(arc), Some(graph)) => Member::Arc(data::arc(graph, arc)),
        (face, _) => Member::Face(subject.name(face)),
    };
    let variable = |(name, value): (&str, &Value<Element>)| match value {
        Value::Element(element) => (name.into(), "element", vec![(member(element), 1)]),
        Value::Set(members) => {
            (name.into(), "set", members.iter().map(|each| (member(each), 1)).collect())
        }
        Value::Labelling(labels) => (
            name.into(),
            "labelling",
            labels.iter().map(|(each, label)| (member(each), *label)).collect(),
        ),
        _ => unreachable!("variables are elements, sets or labellings"),
    };
    witness.iter().map(variable).collect()
}

/// A formula put to an input.
#[derive(FromPyObject)]
pub(crate) struct Posed {
    formula: Py<Formula>,
    data: Data,
    keywords: Keywords,
}

impl Posed {
    fn ask<T: Send + 'static>(
        self,
        py: Python<'_>,
        question: impl FnOnce(Subject, Solver<Element>) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let formula = self.formula.get().0.clone();
        self.keywords.spawn(py, move |run| {
            let subject = self.data.build()?;
            let solver = solver(&subject, &formula, run)?;
            question(subject, solver)
        })
    }

    fn weights(&self, lines: &[Line]) -> Result<Weights> {
        let fields = lines
            .iter()
            .map(|(variable, place, weight)| (&**variable, place.as_deref(), &**weight));
        Weights::from_fields(fields, &self.formula.get().0)
    }
}

pub(crate) fn solver(
    subject: &Subject,
    formula: &courcelle::Formula,
    run: &Run,
) -> Result<Solver<Element>> {
    Ok(subject.solver(formula, run.route, None)?.with_options(run.options.clone()))
}

#[pyfunction]
pub(crate) fn decide(py: Python<'_>, posed: Posed) -> PyResult<Option<Solution>> {
    posed
        .ask(py, |subject, solver| Ok(solver.decide()?.map(|witness| solution(&subject, &witness))))
}

#[pyfunction]
pub(crate) fn solutions(py: Python<'_>, posed: Posed) -> PyResult<Stream> {
    posed.ask(py, |subject, solver| {
        Ok(Stream::new(solver.solutions()?.map(move |witness| solution(&subject, &witness))))
    })
}

#[pyfunction]
pub(crate) fn slices(py: Python<'_>, posed: Posed, wanted: usize) -> PyResult<Vec<String>> {
    posed.ask(py, move |_, solver| {
        Ok(solver.slices(wanted)?.iter().map(ToString::to_string).collect())
    })
}

#[pyfunction]
pub(crate) fn count(py: Python<'_>, posed: Posed, slice: String) -> PyResult<BigUint> {
    posed.ask(py, move |_, solver| Ok(solver.with_slice(slice.parse()?).count()?))
}

#[pyfunction]
pub(crate) fn optimise(
    py: Python<'_>,
    posed: Posed,
    lines: Option<Vec<Line>>,
) -> PyResult<Option<(BigRational, Solution)>> {
    let weights = lines.map(|lines| posed.weights(&lines));
    posed.ask(py, move |subject, solver| {
        let optimum = match weights {
            Some(weights) => weights?.optimise(&subject, &solver)?,
            None => solver.optimise()?,
        };
        Ok(optimum.map(|best| (best.value().clone(), solution(&subject, best.witness()))))
    })
}

/// The real and imaginary parts.
#[pyfunction]
pub(crate) fn evaluate(
    py: Python<'_>,
    posed: Posed,
    lines: Vec<Line>,
    is_product: bool,
    slice: String,
) -> PyResult<(BigRational, BigRational)> {
    let (weights, mode) =
        (posed.weights(&lines), if is_product { Mode::Product } else { Mode::Sum });
    posed.ask(py, move |subject, solver| {
        let total = weights?.evaluate(&subject, &solver.with_slice(slice.parse()?), mode)?;
        Ok((total.value().re.clone(), total.value().im.clone()))
    })
}
