//! Revises a program for the inputs on which some of its relations are constant or dense.

use std::convert::Infallible;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::logic::{Logic, Node, Term};
use super::program::{Finding, Program};
use super::queries::Replaced;
use crate::base::Memo;
use crate::strategy::{MAX_QUERY_ARITY, MAX_QUERY_REVISIONS};

impl Program {
    /// The program without the relations of `findings`. The others keep their numbers.
    pub(crate) fn revised(&self, findings: Vec<(u32, Finding)>) -> Arc<Program> {
        let Ok(revised) = self.revisions.get_or_make(findings, |findings| {
            let mut program =
                Program { age: self.age + 1, revisions: Memo::default(), ..self.clone() };
            let mut reviser = Reviser {
                findings: findings.iter().copied().collect(),
                may_add_queries: self.age < MAX_QUERY_REVISIONS,
                revised: FxHashMap::default(),
                replaced: Replaced::default(),
            };
            program.rewrite(|logic, term, _| reviser.term(logic, term));
            Ok::<_, Infallible>(Arc::new(program.prepared()))
        });
        revised
    }
}

struct Reviser {
    findings: FxHashMap<u32, Finding>,
    may_add_queries: bool,
    /// The results of `term` so far, by node.
    revised: FxHashMap<u32, Term>,
    replaced: Replaced,
}

impl Reviser {
    fn term(&mut self, logic: &mut Logic, term: Term) -> Term {
        let revised = self.revised.get(&term.node()).copied();
        let revised = revised.unwrap_or_else(|| self.node(logic, term.unsigned()));
        self.revised.insert(term.node(), revised);
        revised.negated_if(term.is_negated())
    }

    fn node(&mut self, logic: &mut Logic, term: Term) -> Term {
        let Node::Fact(relation, _) = *logic.node(term) else {
            return logic.map_children(term, |logic, child| self.term(logic, child));
        };
        match self.findings.get(&relation).copied() {
            Some(Finding::Constant(value)) => Term::constant(value),
            Some(finding) => {
                let body = logic.definition(term).expect("only a query is dense or blocked");
                let body = self.term(logic, body);
                let mut with_queries = |logic: &mut Logic, term| {
                    logic.with_queries(term, MAX_QUERY_ARITY, &mut self.replaced)
                };
                match finding {
                    _ if !self.may_add_queries => body,
                    // The whole body would only be found dense again.
                    Finding::Dense => logic.map_children(body, with_queries),
                    _ => with_queries(logic, body),
                }
            }
            _ => term,
        }
    }
}
