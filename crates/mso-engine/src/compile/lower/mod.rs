//! From the syntax tree to the normal form, split into outer clauses.

mod clauses;
mod components;
mod given;
mod lowering;
mod sums;
mod terms;

use mso::{Problem, Vocabulary};

use super::program::Program;
use super::variant::{AttributeScale, Variant};
use crate::base::Result;
use lowering::{Lowering, Scope};

/// Lowers a checked problem.
pub(super) fn lower(
    problem: &Problem,
    vocabulary: Vocabulary,
    variant: Variant,
    scales: &[AttributeScale],
) -> Result<Program> {
    let mut lowering = Lowering::new(problem, vocabulary, variant);
    lowering.out.scales = scales.to_vec();
    for binder in problem.free() {
        lowering.declare_free(binder)?;
    }
    for binder in problem.given() {
        lowering.declare_given(binder)?;
    }
    lowering.counted_sets(problem)?;
    lowering.assert(problem.formula(), true, &mut Scope::default())?;
    for weighing in problem.weighings() {
        lowering.weighing(weighing)?;
    }
    Ok(lowering.out)
}
