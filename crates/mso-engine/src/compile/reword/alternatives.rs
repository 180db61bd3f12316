//! Terms in disjunctive form, with their existential quantifiers in front.

use crate::compile::logic::{Term, Vars};
use crate::strategy::MAX_ALTERNATIVES;

/// Some values of the variables satisfy all the terms.
pub(super) type Alternative = (Vars, Vec<Term>);

/// Each alternative of the first with each of the second, unless they are too many.
pub(super) fn product(first: &[Alternative], second: &[Alternative]) -> Option<Vec<Alternative>> {
    let both = |(a, b): (&Alternative, &Alternative)| {
        (a.0.iter().chain(&b.0).copied().collect(), [&a.1[..], &b.1].concat())
    };
    (first.len() * second.len() <= MAX_ALTERNATIVES)
        .then(|| itertools::iproduct!(first, second).map(both).collect())
}
