//! Compares two elements that may be far apart by counting each kind of them.
//!
//! "No two members have the same label" has a case for each label. In each, the first element has to
//! be of one kind and the second of another. Two different elements of those kinds exist exactly if
//! each kind has one, and both together have two.

use mso::Formula;

use super::rewriter::Rewriter;
use crate::base::{Optimisation, Test};
use crate::compile::logic::{Logic, Node, Set, Term, Var, Vars};
use crate::strategy::{MAX_PAIR_CASES, MAX_REWORDED_SIZE};

impl Rewriter<'_> {
    pub(super) fn by_kinds(&mut self, conjunct: Term, _: &Formula) -> Option<Term> {
        let (logic, mut vars) = (&mut self.program.logic, Vars::new());
        let is_open = !logic.is_set_free(conjunct)
            && !logic.chooses(conjunct)
            && logic.tree_size(conjunct) <= 8 * MAX_REWORDED_SIZE;
        let (first, body) = logic.as_exists(!conjunct).filter(|_| is_open)?;
        vars.push(first);
        let conjuncts = logic.open_existentials(&mut vars, body, |logic, term| {
            logic.vars(term) == [first] && compares(logic, term)
        });
        let &[u, v] = &vars[..] else { return None };
        (logic.var_sort(u) == logic.var_sort(v)).then_some(())?;
        let (body, same) = (logic.and(conjuncts), logic.equal(u, v));
        let (alone, mut kinds) = (logic.renamed(body, &[(v, u)]), Vec::new());
        let mut pending = vec![(Term::TRUE, logic.given_that(body, same, false))];
        while let Some((kind, rest)) = pending.pop() {
            let (mixed, unmixed) = logic.split(rest, |term| logic.vars(term).len() > 1);
            if let Some(&term) = mixed.first() {
                for (case, rest) in cases(logic, rest, term, u)? {
                    pending.push((logic.and([kind, case]), rest));
                }
                pending.retain(|each| each.0 != Term::FALSE && each.1 != Term::FALSE);
            } else {
                let (own, other): (Vec<_>, Vec<_>) =
                    unmixed.into_iter().partition(|&term| logic.has_var(term, u));
                let other = logic.and(other);
                kinds.push([
                    logic.and(own.into_iter().chain([kind])),
                    logic.renamed(other, &[(v, u)]),
                ]);
            }
            (kinds.len() + pending.len() <= MAX_PAIR_CASES).then_some(())?;
        }
        let mut faults = vec![logic.exists(&[u], alone)];
        for [first, second] in kinds {
            let either = logic.or([first, second]);
            let each = if first == second {
                [Term::TRUE; 2]
            } else {
                [first, second].map(|kind| logic.exists(&[u], kind))
            };
            let two = logic.count(Test::AtLeast(2), u, either);
            faults.push(logic.and(each.into_iter().chain([two])));
        }
        self.budget.took_effect(Optimisation::DistinctPairs);
        Some(!logic.or(faults))
    }
}

/// Whether `term` is about another element, which nothing but labels and equality relate to its own.
fn compares(logic: &Logic, term: Term) -> bool {
    let is_link = |part: Term| {
        logic.vars(part).len() > 1
            && !matches!(
                logic.node(part),
                Node::And(_) | Node::Tally(..) | Node::Equal(..) | Node::Allowed(..)
            )
    };
    !logic.descendants(term).into_iter().any(is_link)
}

/// Cases that settle something which `mixed` asks about `u`, each with what is then left of `whole`.
fn cases(logic: &mut Logic, whole: Term, mixed: Term, u: Var) -> Option<Vec<(Term, Term)>> {
    let parts = logic.descendants(mixed);
    let read = parts.iter().find_map(|&part| match logic.node(part) {
        &Node::Label(set, var, _) => (var == u).then_some(set),
        Node::Allowed(_, labels) => labels.iter().find(|label| label.1 == u).map(|label| label.0),
        _ => None,
    });
    if let Some(set) = read {
        let labels = 0..logic.label_count(set);
        (labels.len() <= MAX_PAIR_CASES).then_some(())?;
        return Some(
            labels
                .map(|label| (logic.label(set, u, label), logic.with_label(whole, (set, u), label)))
                .collect(),
        );
    }
    let part = parts.into_iter().find(|&part| logic.vars(part) == [u])?;
    Some(
        [true, false]
            .map(|value| (part.negated_if(!value), logic.given_that(whole, part, value)))
            .into(),
    )
}

impl Logic {
    /// `term` where the free variable of `place` has this label in its set.
    fn with_label(&mut self, term: Term, place: (Set, Var), label: u32) -> Term {
        self.mapped(term, &mut |logic, node| match logic.node(node).clone() {
            _ if !logic.has_var(node, place.1) => Some(node),
            Node::Label(set, _, own) if set == place.0 => Some(Term::constant(own == label)),
            Node::Allowed(table, labels) if labels.contains(&place) => {
                let is_known: Vec<_> = labels.iter().map(|own| *own == place).collect();
                Some(logic.table_with(table, &labels, &is_known, &vec![label; labels.len()]))
            }
            _ => None,
        })
    }
}
