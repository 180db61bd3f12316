//! Set-free subformulas, answered as database queries.

mod relation;
mod search;

use itertools::Itertools;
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
    tied: FxHashMap<Term, Vec<Vars>>,
}

impl<'a> Queries<'a> {
    pub(crate) fn new(
        logic: &'a mut Logic,
        database: &'a mut Database,
        options: &'a Options,
    ) -> Self {
        Queries {
            logic,
            database,
            options,
            answered: FxHashMap::default(),
            tied: FxHashMap::default(),
        }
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

    /// Whether facts and equalities link all the free variables of `term` whenever it holds.
    /// Otherwise it ranges over a product, however small that is on this input.
    fn is_tied(&mut self, term: Term) -> bool {
        self.ties(term).iter().any(|class| class.len() == self.logic.vars(term).len())
    }

    /// The classes of free variables, of two or more, that are linked whenever `term` holds.
    fn ties(&mut self, term: Term) -> Vec<Vars> {
        if let Some(known) = self.tied.get(&term) {
            return known.clone();
        }
        let mut classes: Vec<Vars> = match self.logic.node(term).clone() {
            Node::Fact(..) | Node::Equal(..) if !term.is_negated() => {
                vec![self.logic.vars(term).into()]
            }
            Node::And(terms) if term.is_negated() => {
                let common = |a: Vec<Vars>, b: Vec<Vars>| {
                    let both = |(a, b): (&Vars, &Vars)| {
                        a.iter().copied().filter(|var| b.contains(var)).collect::<Vars>()
                    };
                    itertools::iproduct!(&a, &b).map(both).filter(|class| class.len() > 1).collect()
                };
                terms.iter().map(|&term| self.ties(!term)).reduce(common).unwrap_or_default()
            }
            Node::And(terms) => terms.iter().flat_map(|&term| self.ties(term)).fold(
                Vec::new(),
                |mut classes, class| {
                    let meets = |other: &mut Vars| other.iter().any(|var| class.contains(var));
                    let joined = classes
                        .extract_if(.., meets)
                        .flatten()
                        .chain(class.clone())
                        .unique()
                        .collect();
                    classes.push(joined);
                    classes
                },
            ),
            Node::Count(test, var, body) if test.admits(0) == term.is_negated() => self
                .ties(body)
                .into_iter()
                .map(|class| class.into_iter().filter(|&other| other != var).collect())
                .collect(),
            _ => Vec::new(),
        };
        classes.retain(|class| class.len() > 1);
        self.tied.insert(term, classes.clone());
        classes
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
