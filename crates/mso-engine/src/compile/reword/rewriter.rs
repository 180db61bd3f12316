//! What all the rules work with.

use mso::Formula;

use crate::base::{Budget, Optimisation};
use crate::compile::logic::{Logic, Node, Term};
use crate::compile::program::{Clause, Program};
use crate::strategy::{MAX_REWORDED_NODES, MAX_REWORDED_SIZE};

/// A program that is being reworded. Each rule is a method.
pub(super) struct Rewriter<'a> {
    pub(super) program: &'a mut Program,
    pub(super) budget: &'a Budget<'a>,
}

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

    /// `term` with its queries written out, unless that is too large to reason about.
    pub(super) fn written_out(&mut self, term: Term) -> Option<Term> {
        let mut fits =
            self.tree_size(term) <= MAX_REWORDED_SIZE && self.node_count() <= MAX_REWORDED_NODES;
        let plain = self.mapped(term, &mut |logic, node| match logic.node(node).clone() {
            _ if !fits => Some(node),
            Node::Fact(relation, vars) => {
                let plain = match logic.definition(node) {
                    Some(definition) => logic.written_out(definition),
                    None => Some(logic.fact(relation, vars)),
                };
                fits &= plain.is_some();
                plain.or(Some(node))
            }
            _ => None,
        });
        (fits && self.tree_size(plain) <= MAX_REWORDED_SIZE).then_some(plain)
    }
}

impl Rewriter<'_> {
    pub(super) fn uses(&self, rule: Optimisation) -> bool {
        self.program.variant.uses(rule)
    }

    /// Replaces each conjunct of each clause by what `rule` returns for it, and offers the new
    /// conjuncts to the rule in turn. The rule is also given the source of the clause.
    pub(super) fn replace_conjuncts(
        &mut self,
        rule: fn(&mut Self, Term, &Formula) -> Option<Term>,
    ) {
        let mut at = 0;
        while let Some(Clause { term, source, .. }) = self.program.clauses.get(at).cloned() {
            let (mut pending, mut done) = (self.program.logic.conjuncts(term), Vec::new());
            let paths = self.program.paths.len();
            while let Some(conjunct) = pending.pop() {
                let is_small = self.program.logic.node_count() <= MAX_REWORDED_NODES;
                match is_small.then(|| rule(self, conjunct, &source)).flatten() {
                    Some(new) => pending.extend(self.program.logic.conjuncts(new)),
                    None => done.push(conjunct),
                }
            }
            if done.is_empty() && self.program.paths.len() > paths {
                self.program.clauses.remove(at);
            } else {
                self.program.clauses[at].term = self.program.logic.and(done);
                at += 1;
            }
        }
    }
}
