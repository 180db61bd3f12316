//! The applications' formulas, each written and compiled once.

use std::convert::Infallible;
use std::sync::{Arc, OnceLock};

use mso::Problem;
use mso_engine::Memo;
use tri_mso::{Compiled, Route, coloured};

use crate::encoding::Encoding;
use crate::error::Result;

/// Past this r a formula's tables take far longer to use than to make, so only the last two are kept.
const MAX_KEPT_R: u32 = 32;
/// Likewise for a group, whose table takes megabytes from here on.
const MAX_KEPT_ORDER: u32 = 1024;

/// Which formula, under given settings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Topic {
    Taut,
    Matchings {
        dimension: usize,
    },
    Generators {
        dimension: usize,
    },
    Colourings {
        r: u32,
        spacing: u32,
    },
    /// By the number of the category.
    StateSum(u64),
    Homomorphisms(mso::Group),
}

type Key = (Topic, Encoding, Route);

/// A formula for one dimension. It is compiled only if a shortcut does not make that needless.
pub(crate) struct Statement {
    pub(crate) problem: Problem,
    pub(crate) compiled: OnceLock<Result<Compiled>>,
    /// In place of that, if it is about graphs.
    pub(crate) on_graphs: OnceLock<Result<coloured::Compiled>>,
}

/// The statements made so far. Clones share them.
#[derive(Clone, Debug)]
pub(crate) struct Statements {
    small: Memo<Key, Arc<Statement>>,
    large: Memo<Key, Arc<Statement>>,
}

impl Default for Statements {
    fn default() -> Self {
        Statements { small: Memo::default(), large: Memo::with_capacity(2) }
    }
}

impl Statements {
    /// The statement for `key`. `write` is called only if there is none yet.
    pub(crate) fn get(&self, key: Key, write: impl FnOnce() -> Problem) -> Arc<Statement> {
        let is_large = match &key.0 {
            Topic::Colourings { r, .. } => *r > MAX_KEPT_R,
            Topic::Homomorphisms(group) => group.order() > MAX_KEPT_ORDER,
            _ => false,
        };
        let memo = if is_large { &self.large } else { &self.small };
        let Ok(statement) = memo.get_or_make(key, |_| {
            let (compiled, on_graphs) = Default::default();
            Ok::<_, Infallible>(Arc::new(Statement { problem: write(), compiled, on_graphs }))
        });
        statement
    }
}
