//! Poses set-free subformulas as queries, for the query stage to answer on each input.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Logic, Node, Term, Var, Vars};
use crate::strategy::{MAX_JOINS, MAX_QUERY_ARITY};

/// Where the tuples of a relation come from.
#[derive(Clone)]
pub(crate) enum Source {
    /// The structure.
    Base(mso::Relation),
    Query(Query),
}

/// The values of `vars` at which a set-free `term` holds.
#[derive(Clone)]
pub(crate) struct Query {
    pub(crate) vars: Vars,
    pub(super) term: Term,
    /// The term is their union.
    pub(crate) joins: Vec<Join>,
    pub(crate) relations: Vec<u32>,
}

/// Variables to bind so that some conjuncts hold.
#[derive(Clone, Default)]
pub(crate) struct Join {
    /// Those in the most conjuncts first.
    pub(crate) vars: Vars,
    /// For each variable, the conjuncts that may confine it; and last, those without any.
    pub(crate) about: Vec<Vec<Term>>,
}

impl Logic {
    /// An equivalent of `term` in which the largest subformulas that can be queries are facts.
    pub(super) fn pose(
        &mut self,
        term: Term,
        max_arity: usize,
        known: &mut FxHashMap<(Term, usize), Term>,
    ) -> Term {
        if !self.is_quantified(term) {
            return term;
        }
        let positive = term.negated_if(term.is_negated());
        let posed = known.get(&(positive, max_arity)).copied().unwrap_or_else(|| {
            let fact = (self.vars(term).len() <= max_arity).then(|| self.as_fact(positive));
            fact.flatten().unwrap_or_else(|| self.pose_inside(positive, max_arity, known))
        });
        known.insert((positive, max_arity), posed);
        posed.negated_if(term.is_negated())
    }

    /// As [`pose`](Self::pose), but never `term` itself.
    pub(super) fn pose_inside(
        &mut self,
        term: Term,
        max_arity: usize,
        known: &mut FxHashMap<(Term, usize), Term>,
    ) -> Term {
        let mut children = self.node(term).children().to_vec();
        children.iter_mut().for_each(|child| *child = self.pose(*child, max_arity, known));
        self.with_children(term, children)
    }

    /// `term` as a constant or a fact, if it is set-free and it or its negation may be sparse.
    pub(super) fn as_fact(&mut self, term: Term) -> Option<Term> {
        let vars: Vars = self.vars(term).into();
        if matches!(self.node(term), Node::True | Node::Fact(..)) {
            return Some(term);
        }
        if !self.is_set_free(term) || vars.len() > MAX_QUERY_ARITY {
            return None;
        }
        let side = [term, !term].into_iter().find(|&side| vars.len() < 2 || self.is_tied(side))?;
        if !self.posed.contains_key(&side) {
            // Opening quantifiers finds pairs by paths; for one variable it would only lose early exits.
            let joins = match vars.len() {
                0 | 1 => vec![self.join(vars.clone(), side)],
                _ => self.joins(side, &vars),
            };
            let relations = self.relations_in(side);
            self.posed.insert(side, self.relations.len() as u32);
            self.relations.push(Source::Query(Query {
                vars: vars.clone(),
                term: side,
                joins,
                relations,
            }));
        }
        Some(self.add(Node::Fact(self.posed[&side], vars)).negated_if(side != term))
    }

    pub(super) fn join(&self, mut vars: Vars, body: Term) -> Join {
        let conjuncts = self.conjuncts(body);
        vars.sort_by_cached_key(|var| {
            conjuncts.iter().filter(|&&term| !self.vars(term).contains(var)).count()
        });
        let with = |wanted: &dyn Fn(&[Var]) -> bool| {
            conjuncts.iter().copied().filter(|&term| wanted(self.vars(term))).collect()
        };
        let about = vars.iter().map(|var| with(&|own| own.contains(var)));
        Join { about: about.chain([with(&<[Var]>::is_empty)]).collect(), vars }
    }

    /// `term` as a union of joins, each of which binds `vars` among others.
    pub(super) fn joins(&mut self, term: Term, vars: &[Var]) -> Vec<Join> {
        let mut pending = vec![(Vars::from_slice(vars), term)];
        let mut joins = Vec::new();
        while let Some((mut open, term)) = pending.pop() {
            let conjuncts =
                self.open_existentials(&mut open, term, |logic, term| logic.vars(term).len() > 1);
            let body = self.and(conjuncts);
            match self.branches(body) {
                Some(branches) if pending.len() + joins.len() < MAX_JOINS => {
                    pending.extend(branches.into_iter().map(|branch| (open.clone(), branch)));
                }
                _ => {
                    // A variable that only another branch used would multiply the matches for nothing.
                    open.retain(|var| vars.contains(var) || self.vars(body).contains(var));
                    joins.push(self.join(open, body));
                }
            }
        }
        joins
    }

    /// Whether facts and equalities link all the free variables of `term` whenever it holds.
    /// Otherwise it ranges over a product, however small that is on this input.
    fn is_tied(&mut self, term: Term) -> bool {
        self.ties(term).iter().any(|class| class.len() == self.vars(term).len())
    }

    /// The classes of free variables, of two or more, that are linked whenever `term` holds.
    pub(super) fn ties(&mut self, term: Term) -> Vec<Vars> {
        if let Some(known) = self.tied.get(&term) {
            return known.clone();
        }
        let mut classes: Vec<Vars> = match self.node(term).clone() {
            Node::Fact(..) | Node::Equal(..) if !term.is_negated() => {
                vec![self.vars(term).into()]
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
}
