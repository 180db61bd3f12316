//! The choices that all three applications share.

use mso_engine::Options;
use tri_mso::Route;
use triangulation::Triangulation;

use crate::statement::Statements;
use crate::{Error, Result};

/// Which formula states an application.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// With labellings, tables and the acyclicity built-in.
    #[default]
    Labellings,
    /// With set variables only, after section 5 of the paper. It takes no shortcut.
    Paper,
}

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
    pub(crate) statements: Statements,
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
