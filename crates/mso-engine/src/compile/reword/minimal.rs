//! Removes the set quantifier from conditions of minimality and maximality.
//!
//! If a property survives adding elements, some proper subset of D has it exactly when D less one
//! element does. Taking that element out can only break the property nearby, so what is left is a
//! local condition: each member of D is needed by some neighbour.

use super::denial::Denial;
use crate::base::Test;
use crate::compile::logic::{Logic, Node, Set, Term, Var};

impl Denial {
    /// The denial as a first-order clause, if a larger set never does worse, except that one
    /// element has to stay out. The `context` is known to hold.
    pub(super) fn first_order(&self, logic: &mut Logic, context: &[Term]) -> Option<Term> {
        let (set, x, left_out) = (self.set, self.x, self.y);
        let conditions = [&self.closing[..], &self.filling, &self.others].concat();
        if self.outside.len() > 1
            || !conditions.iter().all(|&term| grows_with(logic, term, set) && !logic.chooses(term))
        {
            return None;
        }
        let same = logic.equal(x, left_out);
        let (largest, smaller) = ((x, !self.barred), (x, logic.and([!self.barred, !same])));
        let (mut at_most, mut without) = (Vec::new(), Vec::new());
        for condition in conditions {
            let whole = logic.with_set(condition, set, largest);
            at_most.extend(
                (!context.iter().any(|&known| logic.implies(known, whole))).then_some(whole),
            );
            let nearby = match logic.as_exists(!condition) {
                Some((var, broken)) => {
                    let (reads, broken) =
                        (reads(logic, broken, set, left_out), logic.with_set(broken, set, smaller));
                    !logic.exists_and(&[var], [reads, broken])
                }
                _ => logic.with_set(condition, set, smaller),
            };
            without.push(nearby);
        }
        for &outside in &self.outside {
            without.push(logic.renamed(outside, &[(x, left_out)]));
            at_most.push(logic.exists_and(&[left_out], without.drain(..)));
        }
        let possible = logic.and(at_most);
        Some(!logic.chained(possible))
    }
}

/// Whether adding elements to `set` keeps `term` true.
fn grows_with(logic: &Logic, term: Term, set: Set) -> bool {
    match logic.node(term) {
        _ if !logic.mentions(term, set) => true,
        Node::Label(..) => !term.is_negated(),
        node @ (Node::And(_)
        | Node::Tally(Test::AtLeast(_), _)
        | Node::Count(Test::AtLeast(_), ..)) => node
            .children()
            .iter()
            .all(|&child| grows_with(logic, child.negated_if(term.is_negated()), set)),
        _ => false,
    }
}

/// A set-free condition that holds wherever `term` depends on whether `element` is in `set`.
fn reads(logic: &mut Logic, term: Term, set: Set, element: Var) -> Term {
    match logic.node(term).clone() {
        _ if !logic.mentions(term, set) => Term::FALSE,
        Node::Label(_, var, _) => logic.equal(var, element),
        Node::Count(_, var, body) => {
            let body = reads(logic, body, set, element);
            logic.exists(&[var], body)
        }
        Node::Sum(..) => Term::TRUE,
        node => {
            let parts: Vec<_> =
                node.children().iter().map(|&child| reads(logic, child, set, element)).collect();
            let (some, is_and) = (logic.or(parts), matches!(node, Node::And(_)));
            let mut guards = node.children().to_vec();
            guards.retain(|&child| is_and && logic.is_set_free(child));
            logic.and(guards.into_iter().chain([some]))
        }
    }
}
