//! Linear objectives in the sizes of free sets.

use num_rational::BigRational;
use rustc_hash::FxHashMap;

use crate::{Span, Variable};

/// Which extreme of an objective is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// The least value.
    Minimise,
    /// The greatest value.
    Maximise,
}

/// `minimise 2*|A| - 1/2*|B| + 3;`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Objective {
    direction: Direction,
    terms: Vec<(BigRational, Variable)>,
    constant: BigRational,
    pub(crate) span: Span,
}

impl Objective {
    /// The sum of `constant` and of each coefficient times the size of its free set.
    ///
    /// Terms with the same set are merged into the first of them.
    pub fn new(
        direction: Direction,
        terms: Vec<(BigRational, Variable)>,
        constant: BigRational,
    ) -> Self {
        let mut positions = FxHashMap::default();
        let mut merged: Vec<(BigRational, Variable)> = Vec::new();
        for (coefficient, set) in terms {
            let position = *positions.entry(set.name.clone()).or_insert(merged.len());
            match merged.get_mut(position) {
                Some((sum, _)) => *sum += coefficient,
                None => merged.push((coefficient, set)),
            }
        }
        Objective { direction, terms: merged, constant, span: Span::default() }
    }

    /// Whether to minimise or maximise.
    pub fn direction(&self) -> Direction {
        self.direction
    }

    /// Each set, once, with its coefficient, which may be zero.
    pub fn terms(&self) -> &[(BigRational, Variable)] {
        &self.terms
    }

    /// The value when every set is empty.
    pub fn constant(&self) -> &BigRational {
        &self.constant
    }
}
