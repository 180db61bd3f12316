//! The choices that all applications share.

use std::sync::Arc;

use mso::Problem;
use mso_engine::{Options, Solver};
use tri_mso::coloured::{self, ColouredGraph, Element};
use tri_mso::{Compiled, Face, Route};
use triangulation::{Faces, Skeleton, Triangulation};

use crate::encoding::Encoding;
use crate::error::{Error, Result};
use crate::statement::{Statement, Statements, Topic};

/// How an application is run. None of it changes the answer.
///
/// Settings keep each formula [compiled](tri_mso::Compiled) once it has been used, and share those
/// with their clones. So make them once for a whole census.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub(crate) route: Route,
    plain: bool,
    pub(crate) encoding: Encoding,
    pub(crate) options: Options,
    statements: Statements,
}

impl Settings {
    /// How far down the reduction chain the formula is carried.
    #[must_use]
    pub fn route(self, route: Route) -> Self {
        Settings { route, ..self }
    }

    /// Whether to use the formula and the engine alone, with no topological shortcut.
    #[must_use]
    pub fn plain(self, plain: bool) -> Self {
        Settings { plain, ..self }
    }

    /// Which formula to run.
    #[must_use]
    pub fn encoding(self, encoding: Encoding) -> Self {
        Settings { encoding, ..self }
    }

    /// The engine's resources and hooks.
    #[must_use]
    pub fn options(self, options: Options) -> Self {
        Settings { options, ..self }
    }

    pub(crate) fn takes_shortcuts(&self) -> bool {
        !self.plain && self.encoding == Encoding::Labellings
    }

    pub(crate) fn statement(
        &self,
        topic: Topic,
        write: impl FnOnce() -> Problem,
    ) -> Arc<Statement> {
        self.statements.get((topic, self.encoding, self.route), write)
    }

    /// `statement` is one that these settings gave.
    pub(crate) fn solver(
        &self,
        skeleton: &Skeleton,
        statement: &Statement,
    ) -> Result<Solver<Face>> {
        self.solver_on(skeleton.into(), statement)
    }

    /// A graph has no Hasse diagram, so that route is the direct one.
    pub(crate) fn solver_on_graph(
        &self,
        graph: &ColouredGraph,
        statement: &Statement,
    ) -> Result<Solver<Element>> {
        let route = if self.route == Route::Simple {
            coloured::Route::Simple
        } else {
            coloured::Route::Direct
        };
        let compile = || coloured::Compiled::new(&statement.problem, route);
        let compiled = statement.on_graphs.get_or_init(compile).as_ref().map_err(Clone::clone)?;
        Ok(compiled.solver(graph, None)?.with_options(self.options.clone().with_fixed_formula()))
    }

    pub(crate) fn solver_on(&self, faces: Faces, statement: &Statement) -> Result<Solver<Face>> {
        let compile = || Compiled::new(&statement.problem, faces.dimension(), self.route);
        let compiled = statement.compiled.get_or_init(compile).as_ref().map_err(Clone::clone)?;
        Ok(compiled.solver_on(faces, None)?.with_options(self.options.clone().with_fixed_formula()))
    }
}

/// Refuses any dimension but 3. `subject` is plural.
pub(crate) fn require_dimension_three(triangulation: &Triangulation, subject: &str) -> Result<()> {
    match triangulation.dimension() {
        3 => Ok(()),
        other => Err(Error::Input(format!(
            "{subject} need dimension 3, and this triangulation has dimension {other}"
        ))),
    }
}
