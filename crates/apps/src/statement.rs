//! The applications' formulas, each written and compiled once.

use std::convert::Infallible;
use std::sync::{Arc, OnceLock};

use mso::Problem;
use mso_engine::Memo;
use tri_mso::{Compiled, Route};

use crate::encoding::Encoding;
use crate::error::Result;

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
    pub(crate) compiled: OnceLock<Result<Compiled>>,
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

impl Statements {
    /// The statement for `key`. `write` is called only if there is none yet.
    pub(crate) fn get(&self, key: Key, write: impl FnOnce() -> Problem) -> Arc<Statement> {
        let is_large = matches!(key.0, Topic::StateSum { r, .. } if r > MAX_KEPT_R);
        let memo = if is_large { &self.large } else { &self.small };
        let Ok(statement) = memo.get_or_make(key, |_| {
            Ok::<_, Infallible>(Arc::new(Statement { problem: write(), compiled: OnceLock::new() }))
        });
        statement
    }
}
