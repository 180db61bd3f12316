//! A problem together with the text that it came from.

use std::path::Path;

use courcelle_input::Kind;
use itertools::Itertools;
use mso::{Form, Name, Problem, Sort, Symbol, Vocabulary};
use mso_engine::Memo;
use triangulation::MAX_DIMENSION;

use crate::{Error, Result, Route};

/// A formula file. Errors in it are reported with their source line.
///
/// It is [compiled](mso_engine::Compiled) at its first input, and later ones reuse that, also
/// through its clones.
#[derive(Clone, Debug)]
pub struct Formula {
    problem: Problem,
    text: String,
    file: String,
    on_graphs: Memo<coloured::Route, coloured::Compiled>,
    /// By dimension.
    on_triangulations: Memo<(usize, Route), tri_mso::Compiled>,
}

impl Formula {
    /// Parses and checks the text of a file called `file`, in about linear time.
    ///
    /// # Errors
    /// Unless the formula is well-formed on graphs, or on triangulations of some dimension.
    pub fn parse(text: &str, file: &str) -> Result<Self> {
        let rendered = |error: mso::Error| Error::input(error.render(text, file).trim_end());
        let problem = text.parse().map_err(rendered)?;
        let (on_graphs, on_triangulations) = Default::default();
        let formula =
            Formula { problem, text: text.into(), file: file.into(), on_graphs, on_triangulations };
        if formula.kind() != Some(Kind::Triangulation) {
            formula.problem.check(Vocabulary::Graph).map_err(rendered)?;
            return Ok(formula);
        }
        if let Some(stated) = formula.problem.dimension() {
            formula.problem.check(Vocabulary::Triangulation(stated)).map_err(rendered)?;
            return Ok(formula);
        }
        // The dimension in which checking gets furthest is likely the one meant.
        let mut errors = Vec::new();
        for dimension in [3].into_iter().chain(1..=MAX_DIMENSION as u8) {
            match formula.problem.check(Vocabulary::Triangulation(dimension)) {
                Ok(()) => return Ok(formula),
                Err(error) => errors.push(error),
            }
        }
        let furthest = errors.into_iter().rev().max_by_key(|error| error.span().bytes().start);
        furthest.map_or(Ok(formula), |error| Err(rendered(error)))
    }

    /// Reads a file (`-` is standard input), or if there is none the [gallery](Self::gallery)
    /// formula of that name.
    ///
    /// # Errors
    /// If there is neither, or as for [`parse`](Self::parse).
    pub fn open(argument: impl AsRef<Path>) -> Result<Self> {
        let path = argument.as_ref();
        let file = path.to_string_lossy();
        let is_file = file == "-" || path.metadata().is_ok_and(|found| !found.is_dir());
        if !is_file {
            let stem = file.strip_suffix(".mso").unwrap_or(&file);
            if let Some((name, text)) = Self::gallery().find(|entry| entry.0 == stem) {
                return Self::parse(text, name);
            }
            if matches!(path.try_exists(), Ok(false)) {
                let names = Self::gallery().map(|entry| entry.0).join(", ");
                return Err(Error::input(format!(
                    "{file}: no such file, nor a formula of the gallery, which has {names}"
                )));
            }
        }
        Self::parse(&courcelle_input::read_text(path)?, &file)
    }

    /// The name and text of each ready-made formula.
    pub fn gallery() -> impl Iterator<Item = (&'static str, &'static str)> {
        graph_mso::gallery().chain(tri_mso::gallery())
    }

    /// The text as written.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The parsed form.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// What its sorts belong to, unless it has no variables and states no dimension.
    pub fn kind(&self) -> Option<Kind> {
        if self.problem.dimension().is_some() {
            return Some(Kind::Triangulation);
        }
        first_sort(&self.problem).map(|sort| match sort {
            Sort::Node | Sort::Arc => Kind::Graph,
            _ => Kind::Triangulation,
        })
    }

    /// The problem as `route` hands it on. A formula about triangulations needs their `dimension`.
    /// One about graphs needs their `colours`, which default to those that it mentions.
    ///
    /// # Errors
    /// If the formula does not suit the dimension or the route, or the result is beyond a limit.
    pub fn translate(
        &self,
        route: Route,
        dimension: usize,
        colours: Option<&[Name]>,
    ) -> Result<Problem> {
        let translated = if self.kind() == Some(Kind::Graph) {
            if graph_route(route)? == coloured::Route::Direct {
                return Ok(self.problem.clone());
            }
            coloured::translate(&self.problem, colours.unwrap_or(&self.colours()))
        } else {
            translate(&self.problem, dimension, route)
        };
        translated.map_err(|error| self.located(error))
    }

    pub(crate) fn on_graphs(&self, route: Route) -> Result<coloured::Compiled> {
        let compile = |&route: &_| coloured::Compiled::new(&self.problem, route);
        self.on_graphs
            .get_or_make(graph_route(route)?, compile)
            .map_err(|error| self.located(error))
    }

    pub(crate) fn on_triangulations(
        &self,
        dimension: usize,
        route: Route,
    ) -> Result<tri_mso::Compiled> {
        let compile = |_: &_| tri_mso::Compiled::new(&self.problem, dimension, route);
        self.on_triangulations
            .get_or_make((dimension, route), compile)
            .map_err(|error| self.located(error))
    }

    fn colours(&self) -> Vec<Name> {
        let relations = self.problem.relations(Vocabulary::Graph);
        let colour = |relation: &mso::Relation| match relation.symbol() {
            Symbol::Colour(name) | Symbol::Adjacent(Some(name)) => Some(name.clone()),
            _ => None,
        };
        relations.iter().filter_map(colour).sorted().dedup().collect()
    }

    pub(crate) fn located(&self, error: mso_engine::Error) -> Error {
        match error {
            mso_engine::Error::Formula(error) => {
                Error::input(error.render(&self.text, &self.file).trim_end())
            }
            other => other.into(),
        }
    }
}

/// A problem about triangulations of this dimension, as `route` hands it to the engine.
///
/// # Errors
/// As for [`tri_mso::translate`] and [`coloured::translate`].
pub fn translate(
    problem: &Problem,
    dimension: usize,
    route: Route,
) -> std::result::Result<Problem, mso_engine::Error> {
    match route {
        Route::Direct => Ok(problem.clone()),
        Route::Hasse => tri_mso::translate(problem, dimension),
        _ => coloured::translate(
            &tri_mso::translate(problem, dimension)?,
            &tri_mso::colours(dimension)?,
        ),
    }
}

fn graph_route(route: Route) -> Result<coloured::Route> {
    match route {
        Route::Direct => Ok(coloured::Route::Direct),
        Route::Simple => Ok(coloured::Route::Simple),
        _ => Err(Error::input(
            "a graph has no Hasse diagram: the routes for graphs are direct and simple",
        )),
    }
}

fn first_sort(problem: &Problem) -> Option<Sort> {
    let parameters = problem.definitions().iter().flat_map(|definition| definition.parameters());
    if let Some(binder) = problem.free().iter().chain(parameters).next() {
        return Some(binder.sort());
    }
    let mut pending =
        problem.definitions().iter().map(|definition| definition.body()).collect_vec();
    pending.push(problem.formula());
    while let Some(formula) = pending.pop() {
        match formula.form() {
            Form::Forall(binders, _) | Form::Exists(binders, _) => return Some(binders[0].sort()),
            Form::Counting(_, binder, _) => return Some(binder.sort()),
            Form::Connected(step, _) | Form::Acyclic(step) | Form::Forest(step) => {
                return Some(step.from().sort());
            }
            Form::Not(inner) => pending.push(inner),
            Form::And(parts) | Form::Or(parts) => pending.extend(parts.iter().rev()),
            Form::Implies(left, right) | Form::Iff(left, right) => pending.extend([right, left]),
            _ => {}
        }
    }
    None
}
