//! The questions about a formula of the caller's own.

use std::path::PathBuf;
use std::sync::Arc;

use courcelle_input::Kind;
use courcelle_library::{Element, Given, Route, Subject, Weights};
use mso::{Kind as Holds, Sort, Value};
use mso_engine::{BigRational, BigUint, Mode, Options, Solver, Witness};
use pyo3::prelude::*;

use crate::data::Data;
use crate::run::{Keywords, Result};
use crate::stream::Stream;

/// A parsed and checked formula.
#[pyclass(frozen, module = "courcelle._native")]
pub(crate) struct Formula(pub(crate) Arc<courcelle_library::Formula>);

#[pymethods]
impl Formula {
    #[staticmethod]
    fn parse(py: Python<'_>, text: String, file: String) -> PyResult<Self> {
        Keywords::default().spawn(py, move |_| {
            Ok(Formula(courcelle_library::Formula::parse(&text, &file)?.into()))
        })
    }

    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        Keywords::default()
            .spawn(py, move |_| Ok(Formula(courcelle_library::Formula::open(path)?.into())))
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
        courcelle_library::Formula::gallery().collect()
    }

    /// `None` if the formula suits either kind of input.
    fn is_about_graphs(&self) -> Option<bool> {
        self.0.kind().map(|kind| kind == Kind::Graph)
    }

    /// Whether it speaks of direction, and the names of all that it takes from an input.
    fn usage(&self) -> (bool, Vec<&str>) {
        (self.0.is_directed(), self.0.given_names())
    }

    /// Whether each given name is for a `number`, an `element`, a `set` or a `labelling`.
    fn given_kinds(&self) -> Vec<(&str, &'static str)> {
        let problem = self.0.problem();
        let variables = problem.given().iter().map(|binder| match binder.kind() {
            Holds::Element => (&**binder.name(), "element"),
            Holds::Set => (&**binder.name(), "set"),
            _ => (&**binder.name(), "labelling"),
        });
        variables
            .chain(problem.numbers().iter().map(|number| (&**number.name(), "number")))
            .collect()
    }

    /// The free and given variables over nodes, and those over arcs.
    fn graph_variables(&self) -> [Vec<String>; 2] {
        [Sort::Node, Sort::Arc].map(|sort| {
            let problem = self.0.problem();
            let binders =
                problem.free().iter().chain(problem.given()).filter(|binder| binder.sort() == sort);
            binders.map(|binder| binder.name().to_string()).collect()
        })
    }
}

#[derive(IntoPyObject)]
pub(crate) enum Member {
    Node(usize),
    /// In a tuple, to tell it from a node.
    Arc((usize,)),
    Face(String),
}

/// Each variable's name, its kind, and its members with their labels.
pub(crate) type Solution = Vec<(String, &'static str, Vec<(Member, u32)>)>;
/// The element or `None` for the default, and its value.
type Entry = (Option<Place>, String);
/// A variable, and an entry of its weights.
pub(crate) type Line = (String, Entry);

/// An element by its name, or an arc by its index.
#[derive(FromPyObject)]
pub(crate) enum Place {
    Arc(usize),
    Name(String),
}

fn named((place, value): &Entry, subject: &Subject) -> (Option<String>, String) {
    let name = place.as_ref().map(|place| match place {
        Place::Arc(arc) => subject.name(Element::Arc(*arc)),
        Place::Name(name) => name.clone(),
    });
    (name, value.clone())
}

impl Member {
    pub(crate) fn new(subject: &Subject, element: &Element) -> Self {
        match *element {
            Element::Node(node) => Member::Node(node),
            Element::Arc(arc) => Member::Arc((arc,)),
            face => Member::Face(subject.name(face)),
        }
    }
}

pub(crate) fn solution(subject: &Subject, witness: &Witness<Element>) -> Solution {
    let member = |element: &Element| Member::new(subject, element);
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
    given: Vec<(String, Vec<Entry>)>,
    keywords: Keywords,
}

/// What a question is asked of.
pub(crate) struct Instance {
    formula: courcelle_library::Formula,
    pub(crate) subject: Subject,
    pub(crate) solver: Solver<Element>,
    pub(crate) options: Options,
}

impl Posed {
    pub(crate) fn ask<T: Send + 'static>(
        self,
        py: Python<'_>,
        question: impl FnOnce(Instance) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let formula = self.formula.get().0.clone();
        self.keywords.spawn(py, move |run| {
            let subject = self.data.build(formula.is_directed())?;
            let given = self.given.iter().try_fold(Given::new(), |given, (name, entries)| {
                given.with_entries(name, entries.iter().map(|each| named(each, &subject)).collect())
            })?;
            let formula = formula.with_given(given)?;
            let decomposition = self.data.decomposition().filter(|_| run.route == Route::Direct);
            let solver = subject.solver(&formula, run.route, decomposition.as_ref())?;
            question(Instance {
                formula,
                subject,
                solver: solver.with_options(run.options.clone()),
                options: run.options.clone(),
            })
        })
    }
}

impl Instance {
    pub(crate) fn weights(&self, lines: &[Line]) -> Result<Weights> {
        let entries: Vec<_> = lines.iter().map(|line| named(&line.1, &self.subject)).collect();
        let fields = lines
            .iter()
            .zip(&entries)
            .map(|(line, (place, weight))| (&*line.0, place.as_deref(), &**weight));
        Weights::from_fields(fields, &self.formula)
    }
}

#[pyfunction]
pub(crate) fn decide(py: Python<'_>, posed: Posed) -> PyResult<Option<Solution>> {
    posed.ask(py, |Instance { subject, solver, .. }| {
        Ok(solver.decide()?.map(|witness| solution(&subject, &witness)))
    })
}

#[pyfunction]
pub(crate) fn solutions(py: Python<'_>, posed: Posed) -> PyResult<Stream> {
    posed.ask(py, |Instance { subject, solver, .. }| {
        Ok(Stream::new(solver.solutions()?.map(move |witness| solution(&subject, &witness))))
    })
}

#[pyfunction]
pub(crate) fn slices(py: Python<'_>, posed: Posed, wanted: usize) -> PyResult<Vec<String>> {
    posed.ask(py, move |Instance { solver, .. }| {
        Ok(solver.slices(wanted)?.iter().map(ToString::to_string).collect())
    })
}

#[pyfunction]
pub(crate) fn count(py: Python<'_>, posed: Posed, slice: String) -> PyResult<BigUint> {
    posed.ask(py, move |Instance { solver, .. }| Ok(solver.with_slice(slice.parse()?).count()?))
}

#[pyfunction]
pub(crate) fn optimise(
    py: Python<'_>,
    posed: Posed,
    lines: Option<Vec<Line>>,
) -> PyResult<Option<(BigRational, Solution)>> {
    posed.ask(py, move |instance| {
        let Instance { subject, solver, .. } = &instance;
        let optimum = match lines {
            Some(lines) => instance.weights(&lines)?.optimise(subject, solver)?,
            None => solver.optimise()?,
        };
        Ok(optimum.map(|best| (best.value().clone(), solution(subject, best.witness()))))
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
    let mode = if is_product { Mode::Product } else { Mode::Sum };
    posed.ask(py, move |instance| {
        let weights = instance.weights(&lines)?;
        let total = weights.evaluate(
            &instance.subject,
            &instance.solver.with_slice(slice.parse()?),
            mode,
        )?;
        Ok((total.value().re.clone(), total.value().im.clone()))
    })
}
