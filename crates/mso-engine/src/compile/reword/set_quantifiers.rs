//! Offers a clause that denies the existence of a set to the rules that can remove its quantifier.

use mso::Formula;

use super::denial::Denial;
use super::fixed_points::PathProperty;
use super::members::Extent;
use super::rewriter::Rewriter;
use crate::base::Optimisation;
use crate::compile::logic::Term;
use crate::compile::program::{Clause, Program};

impl Rewriter<'_> {
    pub(super) fn without_set_quantifier(
        &mut self,
        conjunct: Term,
        source: &Formula,
    ) -> Option<Term> {
        let denials = Denial::of(&mut self.program.logic, &Clause::new(conjunct, source.clone()))?;
        if self.uses(Optimisation::FixedPoints) && self.uses(Optimisation::DirectStates) {
            for denial in &denials {
                match denial.paths(&mut self.program.logic) {
                    None => continue,
                    Some(PathProperty::Clause(path)) => self.program.paths.push(*path),
                    Some(PathProperty::Linked { step, marked }) => {
                        let ends = [denial.x, denial.y];
                        self.add_component(ends, step, marked, Extent::Component, source);
                    }
                }
                self.budget.took_effect(Optimisation::FixedPoints);
                return Some(Term::TRUE);
            }
        }
        self.uses(Optimisation::Minimality).then_some(())?;
        // The other clauses may be assumed, except those with a set quantifier: they may be reworded
        // too, and two clauses must not each be simplified by assuming the other.
        let Program { logic, clauses, .. } = self.program;
        let context: Vec<_> =
            clauses.iter().flat_map(|clause| logic.conjuncts(clause.term)).collect();
        let context: Vec<_> = context
            .into_iter()
            .filter_map(|term| (!logic.chooses(term)).then(|| logic.written_out(term))?)
            .collect();
        let term = denials.iter().find_map(|denial| denial.first_order(logic, &context))?;
        self.budget.took_effect(Optimisation::Minimality);
        Some(term)
    }
}
