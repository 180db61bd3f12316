//! Turns an outer existential quantifier into a set that the network chooses, as it does a free one.

use mso::Formula;

use super::rewriter::Rewriter;
use crate::base::{Optimisation, Test};
use crate::compile::logic::{Logic, Node, Set, Singleton, Term, Var, Vars};
use crate::strategy::{MAX_REWORDED_SIZE, MAX_SINGLETONS};

impl Rewriter<'_> {
    pub(super) fn lift(&mut self, conjunct: Term, _: &Formula) -> Option<Term> {
        let logic = &mut self.program.logic;
        let is_open = !conjunct.is_negated()
            && !logic.is_set_free(conjunct)
            && logic.tree_size(conjunct) <= MAX_REWORDED_SIZE;
        let (sets, term) = is_open.then(|| logic.lifted(conjunct))??;
        self.program.outer.extend(sets);
        self.budget.took_effect(Optimisation::Lifting);
        Some(term)
    }
}

impl Logic {
    /// For an existential clause, sets that can be outer ones instead, and what has to hold of them.
    /// This changes counts. An element becomes a singleton, but only if a quantifier that
    /// mentions it ranges over elements that are not near it.
    fn lifted(&mut self, clause: Term) -> Option<(Vec<Set>, Term)> {
        let mut vars = Vars::new();
        let mut conjuncts = self.open_existentials(&mut vars, clause, Logic::chooses);
        let is_choice =
            |&term: &Term| matches!(self.node(term), Node::Choose(..)) && !term.is_negated();
        if let Some(choice) = conjuncts.iter().position(is_choice)
            && let Node::Choose(sets, body) = self.node(conjuncts[choice]).clone()
        {
            // Other copies of the quantifier may still bind these sets.
            let copy = |&set: &Set| self.new_set(self.set_sort(set), self.label_count(set));
            let fresh: Vec<Set> = sets.iter().map(copy).collect();
            conjuncts[choice] = self.with_sets(body, &sets, &fresh);
            return Some((fresh, self.exists_and(&vars, conjuncts)));
        }
        let (var, body) = self.as_exists(clause)?;
        // Further existential quantifiers cost no more than this one does.
        let within = self.open_existentials(&mut Vars::new(), clause, |_, _| true);
        let is_needed =
            within.into_iter().any(|term| self.has_var(term, var) && !self.is_local(term));
        let is_single = self.conjuncts(body).into_iter().any(|term| self.is_singleton(term));
        if !is_needed || is_single || self.singletons.len() >= MAX_SINGLETONS {
            return None;
        }
        let set = self.new_set(self.var_sort(var), 2);
        let member = self.label(set, var, 1);
        self.singletons.push(Singleton::Set(set));
        let mut clauses = vec![self.count(Test::Exactly(1), var, member)];
        for conjunct in self.conjuncts(body) {
            clauses.push(!self.at_member(!conjunct, var, set));
        }
        Some((vec![set], self.and(clauses)))
    }

    fn with_sets(&mut self, term: Term, old: &[Set], new: &[Set]) -> Term {
        let name = |set: Set| old.iter().position(|&other| other == set).map_or(set, |at| new[at]);
        self.mapped(term, &mut |logic, node| match logic.node(node).clone() {
            _ if !old.iter().any(|&set| logic.mentions(node, set)) => Some(node),
            Node::Label(set, var, label) => Some(logic.add(Node::Label(name(set), var, label))),
            Node::Allowed(table, mut labels) => {
                labels.iter_mut().for_each(|label| label.0 = name(label.0));
                Some(logic.add(Node::Allowed(table, labels)))
            }
            _ => None,
        })
    }

    /// `term`, with `var` standing for the member of the singleton `set`.
    fn at_member(&mut self, term: Term, var: Var, set: Set) -> Term {
        let wrapped = |logic: &mut Logic, term: Term| {
            let member = logic.label(set, var, 1);
            logic.exists_and(&[var], [member, term])
        };
        let is_about_it = self.vars(term) == [var] && self.is_local(term);
        let compares = |node| matches!(self.node(node), Node::Equal(..)) && self.has_var(node, var);
        if is_about_it && !self.descendants(term).into_iter().any(compares) {
            return wrapped(self, term);
        }
        self.mapped(term, &mut |logic, node| match *logic.node(node) {
            _ if !logic.has_var(node, var) => Some(node),
            Node::Equal(x, y) => Some(logic.label(set, if x == var { y } else { x }, 1)),
            _ if logic.node(node).children().is_empty() => Some(wrapped(logic, node)),
            _ => None,
        })
    }
}
