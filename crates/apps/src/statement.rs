//! The applications' formulas, each written and compiled once.

use std::convert::Infallible;
use std::sync::{Arc, OnceLock};

use mso::Problem;
use mso_engine::{Memo, Solver};
use tri_mso::{Compiled, Face, Route};
use triangulation::{Faces, Skeleton};

use crate::{Encoding, Result, Settings};

/// Past this r a formula's tables take far longer to use than to make, so only the last is kept.
const MAX_KEPT_R: u32 = 32;

/// Which formula, under given settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Topic {
    Taut,
    Matchings { dimension: usize },
    Generators { dimension: usize },
    StateSum { r: u32, spacing: u32 },
}

type Key = (Topic, Encoding, Route);

/// A formula for one dimension. It is compiled only if a shortcut does not make that needless.
pub(crate) struct Statement {
    pub(crate) problem: Problem,
    compiled: OnceLock<Result<Compiled>>,
}

/// The statements made so far. Clones share them.
#[derive(Clone, Debug)]
pub(crate) struct Statements {
    small: Memo<Key, Arc<Statement>>,
    large: Memo<Key, Arc<Statement>>,
}

impl Default for Statements {
    fn default() -> Self {
        Statements { small: Memo::default(), large: Memo::with_capacity(1) }
    }
}

impl Settings {
    pub(crate) fn statement(
        &self,
        topic: Topic,
        write: impl FnOnce() -> Problem,
    ) -> Arc<Statement> {
        let is_large = matches!(topic, Topic::StateSum { r, .. } if r > MAX_KEPT_R);
        let memo = if is_large { &self.statements.large } else { &self.statements.small };
        let Ok(statement) = memo.get_or_make((topic, self.encoding, self.route), |_| {
            Ok::<_, Infallible>(Arc::new(Statement { problem: write(), compiled: OnceLock::new() }))
        });
        statement
    }

    /// `statement` is one that these settings gave.
    pub(crate) fn solver(
        &self,
        skeleton: &Skeleton,
        statement: &Statement,
    ) -> Result<Solver<Face>> {
        self.solver_on(skeleton.into(), statement)
    }

    pub(crate) fn solver_on(&self, faces: Faces, statement: &Statement) -> Result<Solver<Face>> {
        let compile = || Compiled::new(&statement.problem, faces.dimension(), self.route);
        let compiled = statement.compiled.get_or_init(compile).as_ref().map_err(Clone::clone)?;
        Ok(compiled.solver_on(faces, None)?.with_options(self.options.clone()))
    }
}
