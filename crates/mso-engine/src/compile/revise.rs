//! Revises a program for the inputs on which some of its relations are constant or dense.

use std::convert::Infallible;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Logic, Node, Program, Term};
use crate::base::Memo;
use crate::strategy::{MAX_POSING_REVISIONS, MAX_QUERY_ARITY};

/// What the query stage learnt of a relation, other than its tuples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    /// It is empty, or it has no arguments and holds.
    Constant(bool),
    /// It could not be listed in linear time and space.
    Dense,
    /// It was not tried, since it is defined from one that was not listed.
    Blocked,
}

impl Program {
    /// The program without the relations of `findings`. The others keep their numbers.
    pub(crate) fn revised(&self, findings: Vec<(u32, Finding)>) -> Arc<Program> {
        let Ok(revised) = self.revisions.get_or_make(findings, |findings| {
            let mut program =
                Program { age: self.age + 1, revisions: Memo::default(), ..self.clone() };
            let mut reviser = Reviser {
                findings: findings.iter().copied().collect(),
                may_pose: self.age < MAX_POSING_REVISIONS,
                revised: FxHashMap::default(),
                posed: FxHashMap::default(),
            };
            program.rewrite(|logic, term, _| reviser.term(logic, term));
            Ok::<_, Infallible>(Arc::new(program.prepared()))
        });
        revised
    }
}

struct Reviser {
    findings: FxHashMap<u32, Finding>,
    may_pose: bool,
    /// By node.
    revised: FxHashMap<u32, Term>,
    posed: FxHashMap<(Term, usize), Term>,
}

impl Reviser {
    fn term(&mut self, logic: &mut Logic, term: Term) -> Term {
        let revised = self.revised.get(&term.node()).copied();
        let revised =
            revised.unwrap_or_else(|| self.node(logic, Term::positive(term.node() as usize)));
        self.revised.insert(term.node(), revised);
        revised.negated_if(term.is_negated())
    }

    fn node(&mut self, logic: &mut Logic, term: Term) -> Term {
        let Node::Fact(relation, _) = *logic.node(term) else {
            let mut children = logic.node(term).children().to_vec();
            children.iter_mut().for_each(|child| *child = self.term(logic, *child));
            return logic.with_children(term, children);
        };
        match self.findings.get(&relation).copied() {
            Some(Finding::Constant(value)) => Term::constant(value),
            Some(finding) => {
                let body = logic.definition(term).expect("only a query is dense or blocked");
                let body = self.term(logic, body);
                match finding {
                    _ if !self.may_pose => body,
                    Finding::Dense => logic.pose_inside(body, MAX_QUERY_ARITY, &mut self.posed),
                    _ => logic.pose(body, MAX_QUERY_ARITY, &mut self.posed),
                }
            }
            _ => term,
        }
    }
}
