//! The terms of a weighted sum, while the network is being built.

use crate::base::Short;

/// What some variables add to a sum, for each tuple of their letters.
#[derive(Clone)]
pub(super) struct Amounts {
    pub(super) scope: Short,
    pub(super) values: Vec<i64>,
}

impl Amounts {
    pub(super) fn least(&self) -> i64 {
        self.values.iter().copied().min().unwrap_or(0)
    }

    pub(super) fn most(&self) -> i64 {
        self.values.iter().copied().max().unwrap_or(0)
    }

    /// What they leave out, of the most that they could add.
    pub(super) fn complement(&self) -> Self {
        let most = self.most();
        Amounts {
            scope: self.scope.clone(),
            values: self.values.iter().map(|value| most - value).collect(),
        }
    }
}

/// A stand-in for "these amounts reach the bound", which is still to be tied to them.
pub(super) struct OpenTotal {
    pub(super) stand_in: u32,
    pub(super) amounts: Vec<Amounts>,
    pub(super) bound: i64,
    pub(super) home: u32,
}
