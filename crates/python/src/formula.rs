//! Formulas, and what the Python half has to know of them.

use std::path::PathBuf;
use std::sync::Arc;

use courcelle_library::Given;
use courcelle_library::mso::{Kind as Holds, Name, Sort};
use pyo3::prelude::*;

use crate::data::KINDS;
use crate::run::Keywords;

/// A parsed and checked formula.
#[pyclass(frozen, module = "courcelle._native")]
pub(crate) struct Formula(pub(crate) Arc<courcelle_library::Formula>);

#[pymethods]
impl Formula {
    #[staticmethod]
    fn parse(py: Python<'_>, text: String, file: String) -> PyResult<Self> {
        Keywords::default()
            .run(py, move |_| Ok(Formula(courcelle_library::Formula::parse(&text, &file)?.into())))
    }

    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        Keywords::default()
            .run(py, move |_| Ok(Formula(courcelle_library::Formula::open(path)?.into())))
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

    fn translate(
        &self,
        py: Python<'_>,
        to: String,
        dimension: Option<usize>,
        colours: Option<Vec<String>>,
    ) -> PyResult<String> {
        let formula = self.0.clone();
        let colours: Option<Vec<Name>> =
            colours.map(|all| all.into_iter().map(Into::into).collect());
        Keywords::default()
            .run(py, move |_| formula.translated_text(to.parse()?, dimension, colours.as_deref()))
    }

    /// The same formula with values for its numbers.
    fn with_numbers(&self, py: Python<'_>, values: Vec<(String, String)>) -> PyResult<Self> {
        let formula = self.0.clone();
        Keywords::default().run(py, move |_| {
            let given = values
                .iter()
                .try_fold(Given::new(), |given, (name, text)| given.with(name, text))?;
            Ok(Formula(formula.with_given(given)?.into()))
        })
    }

    /// `None` if the formula suits every kind of input.
    fn kind(&self) -> Option<&'static str> {
        KINDS.iter().find(|own| Some(own.0) == self.0.kind()).map(|own| own.1)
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
