//! Rewrites a program into the form that an expert would have written. Each rule holds for a class
//! of formulas, and all but lifting keep the number of solutions.
//!
//! | Rule | From | To | Applied |
//! |---|---|---|---|
//! | [`components`] | What each element reaches | A condition on each component | Unless a rule below does better |
//! | [`reached`] | Whether some source reaches each element | A set that is defined first | Unless a rule below does better |
//! | [`lifting`] | An outer existential quantifier | An outer set | Unless counting |
//! | [`fixed_points`] | "No set is closed under some steps", "no set gives each member a step" | A clause about paths | Always |
//! | [`minimal`] | "No proper subset does …" | A condition near each element | Always |
//! | [`pairs`] | Two elements that may be far apart | Counts of each kind | Always |
//! | [`members`] | Connectedness of what the steps touch | A set that is guessed first | If the wording asks; always if the steps do not imply membership |
//! | [`chains`] and [`defined_sets`] | Quantifiers that look far | Single steps to named sets | If the wording asks |
//!
//! The last two can make matters worse, so a [`Wording`](super::variant::Wording) says whether to
//! apply them, and the solver tries the wordings on each input.
//!
//! A new rule is a file with a method of [`Rewriter`], and a call of it in [`reword`].

mod alternatives;
mod chains;
mod components;
mod defined_sets;
mod denial;
mod fixed_points;
mod lifting;
mod members;
mod minimal;
mod pairs;
mod prove;
mod reached;
mod rewriter;
mod set_quantifiers;

use super::program::Program;
use crate::base::{Budget, Optimisation};
use rewriter::Rewriter;

/// Applies the rules, in order.
pub(super) fn reword(program: &mut Program, budget: &Budget) {
    let (variant, mut rewriter) = (program.variant, Rewriter { program, budget });
    if variant.uses(Optimisation::DirectStates) {
        rewriter.without_reaching();
    }
    rewriter.share_components();
    if variant.lifting {
        rewriter.replace_conjuncts(Rewriter::lift);
    }
    rewriter.replace_conjuncts(Rewriter::without_set_quantifier);
    if variant.uses(Optimisation::DistinctPairs) {
        rewriter.replace_conjuncts(Rewriter::by_kinds);
    }
    if variant.uses(Optimisation::Members) {
        for path in std::mem::take(&mut rewriter.program.paths) {
            if rewriter.with_members(&path).is_none() {
                rewriter.program.paths.push(path);
            }
        }
    }
    if variant.wording.chains {
        rewriter.chain();
    }
}
