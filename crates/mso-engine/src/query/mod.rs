//! Set-free subformulas, answered as database queries.

mod relation;
mod search;

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::logic::{Logic, Node, Term, Var, Vars};
use crate::network::Grounder;
use crate::options::Options;
pub(crate) use relation::Database;
pub(crate) use search::{Attempt, Candidates, Search, Stop, UNBOUND, joins};

/// Wider relations cost more to match in an automaton than their definitions do.
const MAX_ARITY: usize = 4;

/// Replaces set-free subformulas by relations, wherever those stay sparse.
pub(crate) struct Queries<'a> {
    logic: &'a mut Logic,
    database: &'a mut Database,
    options: &'a Options,
    answered: FxHashMap<u32, Term>,
}

impl<'a> Queries<'a> {
    pub(crate) fn new(
        logic: &'a mut Logic,
        database: &'a mut Database,
        options: &'a Options,
    ) -> Self {
        Queries { logic, database, options, answered: FxHashMap::default() }
    }

    /// An equivalent of `term` whose largest answerable subformulas are atoms.
    pub(crate) fn answer(&mut self, term: Term) -> Result<Term> {
        if !self.logic.is_quantified(term) {
            return Ok(term);
        }
        let positive = Term::positive(term.node() as usize);
        let answer = match self.answered.get(&term.node()) {
            Some(&known) => known,
            None => match self.as_fact(positive)? {
                Some(fact) => fact,
                None => {
                    let children = self.logic.node(term).children().to_vec();
                    let children = children
                        .into_iter()
                        .map(|child| self.answer(child))
                        .collect::<Result<_>>()?;
                    self.logic.with_children(positive, children)
                }
            },
        };
        self.answered.insert(term.node(), answer);
        Ok(answer.negated_if(term.is_negated()))
    }

    /// `term` as a constant or a fact, if it is set-free and it or its negation is sparse.
    pub(crate) fn as_fact(&mut self, term: Term) -> Result<Option<Term>> {
        let vars: Vars = self.logic.vars(term).into();
        if matches!(self.logic.node(term), Node::True | Node::Fact(..)) {
            return Ok(Some(term));
        }
        if !self.logic.is_set_free(term) || vars.len() > MAX_ARITY {
            return Ok(None);
        }
        for side in [term, !term] {
            if vars.len() > 1 && !self.is_tied(side) {
                continue;
            }
            let Some((tuples, count)) = self.tuples(side, &vars)? else { continue };
            if vars.is_empty() || count == 0 {
                return Ok(Some(Term::constant(count > 0).negated_if(side != term)));
            }
            let sources = self.logic.relations(term);
            if let Some(relation) = self.database.add_derived(vars.len(), tuples, &sources) {
                return Ok(Some(
                    self.logic.add(Node::Fact(relation, vars)).negated_if(side != term),
                ));
            }
        }
        Ok(None)
    }

    /// Whether `term` can hold only through a fact or an equality between elements. Otherwise
    /// it is a product of sorts, not worth a try.
    fn is_tied(&self, term: Term) -> bool {
        match self.logic.node(term) {
            Node::Fact(..) | Node::Equal(..) => {
                !term.is_negated() && self.logic.vars(term).len() > 1
            }
            Node::And(terms) if term.is_negated() => terms.iter().all(|&term| self.is_tied(!term)),
            Node::And(terms) => terms.iter().any(|&term| self.is_tied(term)),
            Node::Count(test, _, body) => {
                test.admits(0) == term.is_negated() && self.is_tied(*body)
            }
            _ => false,
        }
    }

    /// The tuples that satisfy `term`, perhaps repeated, and how many they are.
    fn tuples(&mut self, term: Term, vars: &[Var]) -> Result<Option<(Vec<u32>, usize)>> {
        // Opening quantifiers finds pairs by paths; for one variable it would only lose early exits.
        let joins = if vars.len() > 1 {
            joins(self.logic, term, vars)
        } else {
            vec![(vars.into(), vec![term])]
        };
        let mut grounder =
            Grounder::new(Search::new(self.logic, self.database, self.options), None);
        let (mut tuples, mut count) = (Vec::new(), 0);
        let attempt = joins.iter().try_for_each(|(open, conjuncts)| {
            grounder.for_each_match(open, conjuncts, &mut |grounder| {
                tuples.extend(vars.iter().map(|&var| grounder.search.value(var)));
                count += 1;
                Ok(())
            })
        });
        Ok(Stop::caught(attempt)?.map(|()| (tuples, count)))
    }
}
