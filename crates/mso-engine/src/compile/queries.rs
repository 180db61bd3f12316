//! Turns set-free subformulas into queries, for the query stage to answer on each input.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::logic::{Conjunction, Logic, Node, Query, Source, Term, Var, Vars};
use crate::strategy::{MAX_CONJUNCTIONS, MAX_QUERY_ARITY};

/// The results of [`Logic::with_queries`] so far, by term and arity.
pub(super) type Replaced = FxHashMap<(Term, usize), Term>;

impl Logic {
    /// An equivalent of `term` in which the largest subformulas that can be queries, with up to
    /// `arity` free variables, are facts about those queries.
    pub(super) fn with_queries(&mut self, term: Term, arity: usize, known: &mut Replaced) -> Term {
        if !self.is_quantified(term) {
            return term;
        }
        let node = term.unsigned();
        let replaced = known.get(&(node, arity)).copied().unwrap_or_else(|| {
            let fact = (self.vars(term).len() <= arity).then(|| self.as_fact(node)).flatten();
            fact.unwrap_or_else(|| {
                self.map_children(node, |logic, child| logic.with_queries(child, arity, known))
            })
        });
        known.insert((node, arity), replaced);
        replaced.negated_if(term.is_negated())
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
        if !self.query_numbers.contains_key(&side) {
            // With the inner quantifiers opened, tuples are found by following facts from one
            // variable to the next. With a single variable there is nothing to follow, and a
            // quantifier that stays closed can stop at its first witness.
            let conjunctions = match vars.len() {
                0 | 1 => vec![self.conjunction(vars.clone(), side)],
                _ => self.conjunctions(side, &vars),
            };
            let relations = self.relations_in(side);
            self.query_numbers.insert(side, self.relations.len() as u32);
            let query = Query { vars: vars.clone(), term: side, conjunctions, relations };
            self.relations.push(Source::Query(query));
        }
        Some(self.add(Node::Fact(self.query_numbers[&side], vars)).negated_if(side != term))
    }

    pub(super) fn conjunction(&self, mut vars: Vars, body: Term) -> Conjunction {
        let conjuncts = self.conjuncts(body);
        vars.sort_by_cached_key(|var| {
            conjuncts.iter().filter(|&&term| !self.vars(term).contains(var)).count()
        });
        let with = |wanted: &dyn Fn(&[Var]) -> bool| {
            conjuncts.iter().copied().filter(|&term| wanted(self.vars(term))).collect()
        };
        let about = vars.iter().map(|var| with(&|own| own.contains(var)));
        Conjunction { about: about.chain([with(&<[Var]>::is_empty)]).collect(), vars }
    }

    /// `term` as a union of conjunctions, each of which binds `vars` among others.
    pub(super) fn conjunctions(&mut self, term: Term, vars: &[Var]) -> Vec<Conjunction> {
        let mut pending = vec![(Vars::from_slice(vars), term)];
        let mut conjunctions = Vec::new();
        while let Some((mut open, term)) = pending.pop() {
            let conjuncts =
                self.open_existentials(&mut open, term, |logic, term| logic.vars(term).len() > 1);
            let body = self.and(conjuncts);
            match self.branches(body) {
                Some(branches) if pending.len() + conjunctions.len() < MAX_CONJUNCTIONS => {
                    pending.extend(branches.into_iter().map(|branch| (open.clone(), branch)));
                }
                _ => {
                    // A variable that only another branch used would multiply the matches for nothing.
                    open.retain(|var| vars.contains(var) || self.vars(body).contains(var));
                    conjunctions.push(self.conjunction(open, body));
                }
            }
        }
        conjunctions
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
            Node::And(terms) => {
                let mut classes = Vec::new();
                for class in terms.iter().flat_map(|&term| self.ties(term)) {
                    let meets = |other: &mut Vars| other.iter().any(|var| class.contains(var));
                    let merged = classes.extract_if(.., meets).flatten().chain(class.clone());
                    let merged = merged.unique().collect();
                    classes.push(merged);
                }
                classes
            }
            Node::Count(test, var, body) if test.admits(0) == term.is_negated() => {
                let without = |class: Vars| class.into_iter().filter(|&own| own != var).collect();
                self.ties(body).into_iter().map(without).collect()
            }
            _ => Vec::new(),
        };
        classes.retain(|class| class.len() > 1);
        self.tied.insert(term, classes.clone());
        classes
    }
}
