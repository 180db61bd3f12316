//! Rules that give the network more outer sets.

use crate::base::Test;
use crate::compile::{Logic, Node, Set, Term, Var, Vars};
use crate::strategy::{MAX_DEFINED_SETS, MAX_SINGLETONS};

impl Logic {
    /// Whether each quantifier that has free variables ranges over elements tied to one of them.
    pub(super) fn is_local(&mut self, term: Term) -> bool {
        self.descendants(term).into_iter().all(|node| match *self.node(node) {
            Node::Count(_, var, body) if !self.vars(node).is_empty() && !self.is_set_free(node) => {
                self.ties(body).iter().any(|class| class.contains(&var))
            }
            Node::Choose(..) => false,
            _ => true,
        })
    }

    /// For an existential clause, sets that can be outer ones instead, and what has to hold of them.
    /// This changes counts. An element becomes a singleton, but only where it is looked at from afar.
    pub(super) fn lifted(&mut self, clause: Term) -> Option<(Vec<Set>, Term)> {
        let mut vars = Vars::new();
        let mut conjuncts = self.open_existentials(&mut vars, clause, Logic::chooses);
        let is_choice =
            |&term: &Term| matches!(self.node(term), Node::Choose(..)) && !term.is_negated();
        if let Some(choice) = conjuncts.iter().position(is_choice)
            && let Node::Choose(sets, body) = self.node(conjuncts[choice]).clone()
        {
            // Other copies of the quantifier may still bind these sets.
            let fresh: Vec<Set> = sets
                .iter()
                .map(|&set| self.new_set(self.set_sort(set), self.label_count(set)))
                .collect();
            conjuncts[choice] = self.with_sets(body, &sets, &fresh);
            let body = self.and(conjuncts);
            return Some((fresh, self.exists(&vars, body)));
        }
        let (Node::Count(Test::SOME, var, body), false) =
            (self.node(clause).clone(), clause.is_negated())
        else {
            return None;
        };
        // Further existential quantifiers cost no more than this one does.
        let within = self.open_existentials(&mut Vars::new(), clause, |_, _| true);
        let is_needed =
            within.into_iter().any(|term| self.vars(term).contains(&var) && !self.is_local(term));
        let is_single = self
            .conjuncts(body)
            .into_iter()
            .any(|term| self.singletons.contains(&self.about(term)));
        if !is_needed || is_single || self.singletons.len() >= MAX_SINGLETONS {
            return None;
        }
        let set = self.new_set(self.var_sort(var), 2);
        let member = self.label(set, var, 1);
        self.singletons.push(self.about(member));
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
            Node::Allowed(table, labels) => Some(logic.add(Node::Allowed(
                table,
                labels.into_iter().map(|(set, var)| (name(set), var)).collect(),
            ))),
            _ => None,
        })
    }

    /// `term`, with `var` standing for the member of the singleton `set`.
    fn at_member(&mut self, term: Term, var: Var, set: Set) -> Term {
        let wrapped = |logic: &mut Logic, term: Term| {
            let member = logic.label(set, var, 1);
            let both = logic.and([member, term]);
            logic.exists(&[var], both)
        };
        let is_about_it =
            |logic: &mut Logic, term: Term| logic.vars(term) == [var] && logic.is_local(term);
        let is_compared = |logic: &Logic, node: Term| {
            matches!(logic.node(node), Node::Equal(..)) && logic.vars(node).contains(&var)
        };
        if is_about_it(self, term)
            && !self.descendants(term).into_iter().any(|node| is_compared(self, node))
        {
            return wrapped(self, term);
        }
        self.mapped(term, &mut |logic, node| match *logic.node(node) {
            _ if !logic.vars(node).contains(&var) => Some(node),
            Node::Equal(x, y) => Some(logic.label(set, if x == var { y } else { x }, 1)),
            _ if logic.node(node).children().is_empty() => Some(wrapped(logic, node)),
            _ => None,
        })
    }
}

/// Names subformulas about one element as *defined sets*, which the other sets determine. Such a
/// set is worked out once for each element, and an automaton sees it as a mere label.
#[derive(Default)]
pub(super) struct Definitions {
    /// Each set, with a variable and what that satisfies if it is a member.
    pub(super) sets: Vec<(Set, Var, Term)>,
}

impl Definitions {
    /// `term`, which stands under `depth` quantifiers, with names for the local subformulas of
    /// `outer` sets that are used from other elements.
    pub(super) fn named(
        &mut self,
        logic: &mut Logic,
        term: Term,
        depth: usize,
        outer: &[Set],
    ) -> Term {
        logic.mapped(term, &mut |logic, node| {
            let levels = match logic.node(node) {
                _ if logic.is_set_free(node) => return Some(node),
                Node::Count(..) => 1,
                Node::Choose(..) => 2,
                _ => return None,
            };
            let is_nameable = depth > 1
                && logic.vars(node).len() == 1
                && logic.sets(node).iter().all(|set| outer.contains(set))
                && logic.is_local(node);
            let body = self.named(logic, logic.node(node).children()[0], depth + levels, outer);
            let node = logic.with_children(node, vec![body]);
            let name = (is_nameable && logic.vars(node).len() == 1).then(|| self.name(logic, node));
            Some(name.flatten().unwrap_or(node))
        })
    }

    fn name(&mut self, logic: &mut Logic, term: Term) -> Option<Term> {
        let var = logic.vars(term)[0];
        for &(set, own, known) in &self.sets {
            if logic.var_sort(own) == logic.var_sort(var) && logic.sets(known) == logic.sets(term) {
                let known = logic.renamed(known, &[(own, var)]);
                if logic.are_equivalent(known, term) {
                    return Some(logic.label(set, var, 1));
                }
            }
        }
        (self.sets.len() < MAX_DEFINED_SETS).then(|| {
            let set = logic.new_set(logic.var_sort(var), 2);
            self.sets.push((set, var, term));
            logic.label(set, var, 1)
        })
    }
}
