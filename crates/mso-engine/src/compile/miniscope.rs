//! Builds quantifiers, each placed as far inside as it will go.
//!
//! A *guard* is a conjunct such as `adj(v, w)` that leaves a variable few values once the others are
//! bound. Quantifiers are nested so that each variable has a guard where that is possible.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::logic::{Logic, Node, Set, Term, Var, Vars};
use crate::base::{Residue, Test};

impl Logic {
    pub(super) fn has_no_value(&self, var: Var) -> bool {
        self.empty_sorts >> self.var_sort(var) & 1 == 1
    }

    pub(super) fn forall(&mut self, vars: &[Var], body: Term) -> Term {
        !self.exists(vars, !body)
    }

    /// Some values of `vars` satisfy all the `terms`.
    pub(super) fn exists_and(
        &mut self,
        vars: &[Var],
        terms: impl IntoIterator<Item = Term>,
    ) -> Term {
        let body = self.and(terms);
        self.exists(vars, body)
    }

    pub(super) fn exists(&mut self, vars: &[Var], body: Term) -> Term {
        if vars.iter().any(|&var| self.has_no_value(var)) {
            return Term::FALSE;
        }
        let vars: Vars = vars.iter().copied().filter(|var| self.vars(body).contains(var)).collect();
        if !self.miniscoping || vars.is_empty() {
            let quantify = |body, &var| self.add(Node::Count(Test::SOME, var, body));
            return vars.iter().rev().fold(body, quantify);
        }
        let key = (vars, body);
        if let Some(&term) = self.scoped.get(&key) {
            return term;
        }
        let term = match self.branches(body) {
            Some(branches) => {
                let branches: Vec<Term> =
                    branches.into_iter().map(|branch| self.exists(&key.0, branch)).collect();
                self.or(branches)
            }
            None => {
                let mut vars = key.0.clone();
                let conjuncts =
                    self.open_existentials(&mut vars, body, |logic, term| !logic.is_set_free(term));
                self.nest(&vars, conjuncts)
            }
        };
        self.scoped.insert(key, term);
        term
    }

    /// Splits a disjunction, also one that stands behind guards on single variables.
    pub(super) fn branches(&mut self, body: Term) -> Option<Vec<Term>> {
        if let Some(disjuncts) = self.disjuncts(body) {
            return Some(disjuncts);
        }
        let is_guard = |term| self.vars(term).len() == 1 && self.is_set_free(term);
        let (guards, others) = self.split(body, is_guard);
        let disjuncts = self.disjuncts(others.into_iter().exactly_one().ok()?)?;
        let guarded = |term| self.and(guards.iter().copied().chain([term]));
        Some(disjuncts.into_iter().map(guarded).collect())
    }

    /// The conjuncts of `body`, with the existential ones that `wanted` picks opened up and
    /// their variables added to `vars`.
    pub(crate) fn open_existentials(
        &self,
        vars: &mut Vars,
        body: Term,
        wanted: impl Fn(&Self, Term) -> bool,
    ) -> Vec<Term> {
        let mut pending = self.conjuncts(body);
        let mut conjuncts = Vec::new();
        while let Some(term) = pending.pop() {
            match self.as_exists(term) {
                // Copies of one quantifier share its variable, so only one of them can be opened.
                Some((var, inner))
                    if !vars.contains(&var) && !self.has_var(body, var) && wanted(self, term) =>
                {
                    vars.push(var);
                    pending.extend(self.conjuncts(inner));
                }
                _ => conjuncts.push(term),
            }
        }
        conjuncts
    }

    fn nest(&mut self, vars: &[Var], conjuncts: Vec<Term>) -> Term {
        let (mut outside, components) = components(vars, conjuncts, |term| self.vars(term));
        for (vars, conjuncts) in components {
            let outermost = self.best_guarded(&vars, &conjuncts);
            let rest: Vars = vars.iter().copied().filter(|&var| var != outermost).collect();
            let body = self.nest(&rest, conjuncts);
            outside.push(match self.disjuncts(body) {
                Some(_) => self.exists(&[outermost], body),
                None if body.as_constant().is_some() => body,
                None => self.add(Node::Count(Test::SOME, outermost, body)),
            });
        }
        self.and(outside)
    }

    /// The variable to quantify outermost: one that a conjunct links to a variable bound further
    /// out, so that it has few values, or else the one with the most links to the others.
    pub(super) fn best_guarded(&self, vars: &[Var], conjuncts: &[Term]) -> Var {
        let score = |var: &Var| {
            let ties = conjuncts.iter().filter(|&&term| {
                let is_tie = match self.node(term) {
                    Node::Fact(..) | Node::Equal(..) | Node::Count(..) => !term.is_negated(),
                    Node::And(_) => true,
                    _ => false,
                };
                is_tie && self.vars(term).len() > 1 && self.vars(term).contains(var)
            });
            let is_anchored =
                |&term: &Term| self.vars(term).iter().filter(|var| vars.contains(var)).count() == 1;
            (ties.clone().any(is_anchored), ties.count())
        };
        vars.iter().copied().rev().max_by_key(score).expect("a component has a variable")
    }

    pub(super) fn count(&mut self, test: Test, var: Var, body: Term) -> Term {
        let test = match test.after(0, if self.has_no_value(var) { 0 } else { Test::MANY }) {
            Residue::Decided(verdict) => return Term::constant(verdict),
            Residue::Open(Test::SOME) => return self.exists(&[var], body),
            Residue::Open(Test::Exactly(0)) => return !self.exists(&[var], body),
            Residue::Open(test) => test,
        };
        let (inside, outside) = self.split(body, |term| self.has_var(term, var));
        let counted = match self.and(inside) {
            Term::FALSE => Term::constant(test.admits(0)),
            body => self.add(Node::Count(test, var, body)),
        };
        let condition = self.and(outside);
        self.either(condition, counted, Term::constant(test.admits(0)))
    }

    pub(super) fn choose(&mut self, sets: &[Set], body: Term) -> Term {
        let used = sets.iter().copied().filter(|set| self.sets(body).binary_search(set).is_ok());
        let sets: Vec<Set> = used.sorted_unstable().collect();
        if sets.is_empty() {
            return body;
        }
        if !self.miniscoping {
            return self.add(Node::Choose(sets, body));
        }
        if let Some(disjuncts) = self.disjuncts(body) {
            let branches: Vec<Term> =
                disjuncts.into_iter().map(|term| self.choose(&sets, term)).collect();
            return self.or(branches);
        }
        let (mut outside, components) =
            components(&sets, self.conjuncts(body), |term| self.sets(term));
        for (sets, conjuncts) in components {
            let body = self.and(conjuncts);
            outside.push(self.add(Node::Choose(sets, body)));
        }
        self.and(outside)
    }
}

/// Variables, with the terms that link them.
type Component<V> = (Vec<V>, Vec<Term>);

/// The terms that mention none of `variables`, and the others grouped so that no two groups
/// share one. Variables keep their order, and those that no term mentions are left out.
pub(super) fn components<'a, V: Copy + Eq + std::hash::Hash + 'a>(
    variables: &[V],
    terms: Vec<Term>,
    mentioned: impl Fn(Term) -> &'a [V],
) -> (Vec<Term>, Vec<Component<V>>) {
    let numbers: rustc_hash::FxHashMap<V, usize> = variables.iter().copied().zip(0..).collect();
    let numbered =
        |term| mentioned(term).iter().filter_map(|variable| numbers.get(variable).copied());
    let mut classes = UnionFind::<usize>::new(variables.len());
    for (a, b) in terms.iter().flat_map(|&term| numbered(term).tuple_windows()) {
        classes.union(a, b);
    }
    let mut groups: Vec<Component<V>> = vec![Default::default(); variables.len()];
    for (number, &variable) in variables.iter().enumerate() {
        groups[classes.find_mut(number)].0.push(variable);
    }
    let mut outside = Vec::new();
    for term in terms {
        match numbered(term).next() {
            Some(number) => groups[classes.find_mut(number)].1.push(term),
            None => outside.push(term),
        }
    }
    groups.retain(|(_, terms)| !terms.is_empty());
    (outside, groups)
}
