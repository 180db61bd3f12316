//! The letters of an element: the ways to give it a label in each of several sets that the
//! conditions on single elements allow.

use super::logic::{Logic, Node, Set, Term, Var};
use crate::base::{Residue, Test};

/// A condition that must hold of every element, if `clause` is one.
pub(super) fn unary_condition(logic: &Logic, clause: Term) -> Option<(Var, Term)> {
    let (var, broken) = logic.as_exists(!clause)?;
    let is_closed = logic.vars(clause).is_empty();
    (is_closed && !logic.is_quantified(broken) && !logic.sets(broken).is_empty())
        .then_some((var, !broken))
}

/// What is known of one element; `None` where nothing is.
pub(crate) struct Known<'a> {
    pub(crate) fact: &'a dyn Fn(u32, usize) -> Option<bool>,
    pub(crate) label: &'a dyn Fn(Set) -> Option<u32>,
}

/// The value of a quantifier-free term in one variable, if what is known settles it.
pub(crate) fn settled(logic: &Logic, term: Term, known: &Known) -> Option<bool> {
    let value = match logic.node(term) {
        Node::True | Node::Equal(..) => true,
        Node::Fact(relation, arguments) => (known.fact)(*relation, arguments.len())?,
        Node::Label(set, _, label) => (known.label)(*set)? == *label,
        Node::Allowed(table, labels) => {
            let labels: Option<Vec<_>> = labels.iter().map(|each| (known.label)(each.0)).collect();
            logic.tables[*table as usize].allows(&labels?)
        }
        Node::And(terms) => {
            !tally(Test::SOME, terms.iter().map(|&term| settled(logic, !term, known)))?
        }
        Node::Tally(test, terms) => {
            tally(*test, terms.iter().map(|&term| settled(logic, term, known)))?
        }
        Node::Count(..) | Node::Sum(..) | Node::Choose(..) => return None,
    };
    Some(value != term.is_negated())
}

fn tally(test: Test, values: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let (mut known, mut open) = (0, 0);
    for value in values {
        match value {
            Some(true) if test == Test::SOME => return Some(true),
            Some(value) => known += u64::from(value),
            None => open += 1,
        }
    }
    match test.after(known, open) {
        Residue::Decided(verdict) => Some(verdict),
        Residue::Open(_) => None,
    }
}

/// The labels for `sets` (ascending) that meet `conditions`, end to end in lexicographic order,
/// or `None` if there are more than `limit` or they are too hard to find. `outer` gives the facts,
/// and the labels in all other sets.
pub(crate) fn letters(
    logic: &Logic,
    sets: &[Set],
    conditions: &[Term],
    outer: &Known,
    limit: usize,
) -> Option<Vec<u32>> {
    // For each set, the conditions to check again when its label is chosen.
    let mut watching = vec![Vec::new(); sets.len()];
    for &condition in conditions {
        let mut positions =
            logic.sets(condition).iter().filter_map(|set| sets.binary_search(set).ok()).peekable();
        if positions.peek().is_none() {
            watching[0].push(condition);
        }
        positions.for_each(|position| watching[position].push(condition));
    }
    let mut tries_left = 64 * limit + 4 * sets.len() * sets.len();
    let mut found = Vec::new();
    let mut chosen = vec![0];
    while let Some(&last) = chosen.last() {
        let position = chosen.len() - 1;
        if last == logic.label_count(sets[position]) {
            chosen.pop();
        } else {
            tries_left = tries_left.checked_sub(1)?;
            let label = |set| {
                sets.binary_search(&set)
                    .map_or_else(|_| (outer.label)(set), |at| chosen.get(at).copied())
            };
            let known = Known { fact: outer.fact, label: &label };
            if watching[position].iter().all(|&term| settled(logic, term, &known) != Some(false)) {
                if chosen.len() < sets.len() {
                    chosen.push(0);
                    continue;
                }
                found.extend_from_slice(&chosen);
                if found.len() > limit * sets.len() {
                    return None;
                }
            }
        }
        if let Some(last) = chosen.last_mut() {
            *last += 1;
        }
    }
    Some(found)
}
