//! Turns quantifiers that look two or more steps away into chains of single steps.
//!
//! "Some d in D is two steps from v" becomes "some neighbour m of v has a neighbour in D", whose
//! inner half speaks of m alone. Distinct witnesses would tie such halves together again, so they
//! are counted out: "two different neighbours in D" becomes "at least two".

use std::collections::BTreeSet;

use mso::Formula;

use super::alternatives::{Alternative, product};
use super::defined_sets::DefinedSets;
use super::rewriter::Rewriter;
use crate::base::{Optimisation, Test};
use crate::compile::logic::{Logic, Node, Source, Term, Var, Vars};
use crate::compile::miniscope::components;
use crate::compile::program::{Clause, Program};
use crate::strategy::MAX_REWORDED_SIZE;

impl Rewriter<'_> {
    /// Makes chains in all clauses and steps, and then names their links as defined sets.
    pub(super) fn chain(&mut self) {
        let (chains, names) =
            (self.uses(Optimisation::Chains), self.uses(Optimisation::DefinedSets));
        let Program { logic, clauses, paths, outer, reworded, .. } = self.program;
        let (mut definitions, mut sources) = (DefinedSets::default(), Vec::new());
        let mut has_chained = false;
        let mut renew = |term: &mut Term, depth, source: &Formula| {
            let renewed = logic.conjuncts(*term).into_iter().map(|conjunct| {
                let plain = (!logic.is_set_free(conjunct)).then(|| logic.written_out(conjunct));
                let Some(plain) = plain.flatten() else { return conjunct };
                let chained = if chains { logic.chained(plain) } else { plain };
                // Most terms come back under other names for their variables.
                let is_new = logic.outline(chained) != logic.outline(plain)
                    && logic.tree_size(chained) <= 8 * MAX_REWORDED_SIZE;
                has_chained |= is_new;
                let term = if is_new { chained } else { conjunct };
                if names { definitions.named(logic, term, depth, outer) } else { term }
            });
            let renewed: Vec<_> = renewed.collect();
            *term = logic.and(renewed);
            sources.resize(definitions.sets.len(), source.clone());
        };
        clauses.iter_mut().for_each(|Clause { term, source, .. }| renew(term, 0, source));
        for path in paths.iter_mut().filter(|path| path.bare_step.is_none()) {
            renew(&mut path.step, 2, &path.expansion.source);
        }
        reworded.chains = has_chained || !sources.is_empty();
        has_chained.then(|| self.budget.took_effect(Optimisation::Chains));
        for ((set, var, definition), source) in definitions.sets.into_iter().zip(sources) {
            let member = logic.label(set, var, 1);
            let agrees = logic.iff(member, definition);
            clauses.push(Clause::new(logic.forall(&[var], agrees), source));
            outer.push(set);
            self.budget.took_effect(Optimisation::DefinedSets);
        }
    }
}

impl Logic {
    /// An equivalent of `term`, whose queries have been written out.
    pub(super) fn chained(&mut self, term: Term) -> Term {
        self.mapped(term, &mut |logic, node| match *logic.node(node) {
            _ if logic.is_set_free(node) => Some(node),
            Node::Count(Test::SOME, var, body) => {
                let mut branches = Vec::new();
                for (mut vars, conjuncts) in logic.alternatives(body) {
                    vars.insert(0, var);
                    let conjuncts: Vec<_> =
                        conjuncts.into_iter().map(|term| logic.chained(term)).collect();
                    let body = logic.and(conjuncts);
                    branches.push(logic.nested(&vars, logic.conjuncts(body), &[]));
                }
                Some(logic.or(branches))
            }
            Node::Count(test, var, body) => {
                let body = logic.chained(body);
                Some(logic.counted(test, var, body, &[]))
            }
            _ => None,
        })
    }

    /// Whether chains may have something to work on, even where `term` needs no states.
    pub(in crate::compile) fn looks_far(&self, term: Term) -> bool {
        let is_far = |node: Term| match self.node(node) {
            Node::Fact(relation, vars) => {
                vars.len() > 1 && matches!(self.relations[*relation as usize], Source::Query(_))
            }
            Node::Count(..) => self.vars(node).len() > 1,
            _ => false,
        };
        !self.is_set_free(term)
            && self.tree_size(term) <= MAX_REWORDED_SIZE
            && self.descendants(term).into_iter().any(is_far)
    }

    /// The number of free variables and the size of each quantifier that mentions a set. If these
    /// stay the same, making chains has only renamed variables.
    fn outline(&self, term: Term) -> BTreeSet<(usize, u64)> {
        let nodes = self.descendants(term).into_iter().filter(|&node| !self.is_set_free(node));
        let quantifiers = nodes.filter(|&node| matches!(self.node(node), Node::Count(..)));
        quantifiers.map(|node| (self.vars(node).len(), self.tree_size(node))).collect()
    }

    /// Whether `term` may hold by way of an element between its variables.
    fn hops(&self, term: Term) -> bool {
        match self.node(term) {
            Node::And(terms) => {
                terms.iter().any(|&part| self.hops(part.negated_if(term.is_negated())))
            }
            Node::Count(Test::SOME, ..) => {
                !term.is_negated() && self.is_set_free(term) && self.vars(term).len() > 1
            }
            _ => false,
        }
    }

    /// `term` as a union, with its existential quantifiers in front.
    fn alternatives(&mut self, term: Term) -> Vec<Alternative> {
        let whole = vec![(Vars::new(), vec![term])];
        match (self.node(term).clone(), term.is_negated()) {
            (Node::Count(Test::SOME, var, body), false)
                if self.vars(term).len() > usize::from(self.is_set_free(term)) =>
            {
                let fresh = self.like(var);
                let body = self.renamed(body, &[(var, fresh)]);
                product(&[(Vars::from_slice(&[fresh]), Vec::new())], &self.alternatives(body))
            }
            (Node::And(terms), false) => {
                terms.into_iter().try_fold(vec![Alternative::default()], |ways, part| {
                    product(&ways, &self.alternatives(part))
                })
            }
            (Node::And(terms), true) if self.hops(term) => {
                Some(terms.into_iter().flat_map(|part| self.alternatives(!part)).collect())
            }
            _ => None,
        }
        .unwrap_or(whole)
    }

    /// Nests the quantifiers so that guards come first. `context` holds wherever the result matters.
    fn nested(&mut self, vars: &[Var], conjuncts: Vec<Term>, context: &[Term]) -> Term {
        let (mut outside, components) = components(vars, conjuncts, |term| self.vars(term));
        let context = [context, &outside].concat();
        for (vars, conjuncts) in components {
            let outermost = self.best_guarded(&vars, &conjuncts);
            let rest: Vars = vars.iter().copied().filter(|&var| var != outermost).collect();
            let body = self.nested(&rest, conjuncts, &context);
            outside.push(self.counted(Test::SOME, outermost, body, &context));
        }
        // What the atoms say need not be asked again beside them.
        let (atoms, others): (Vec<_>, Vec<_>) =
            outside.into_iter().partition(|&term| self.node(term).children().is_empty());
        let simplified =
            |term| atoms.iter().fold(term, |term, &atom| self.given_that(term, atom, true));
        let others: Vec<_> = others.into_iter().map(simplified).collect();
        self.and(atoms.into_iter().chain(others))
    }

    /// A quantifier. If it mentions an outer variable only to make an exception, as in "some
    /// neighbour other than v", it counts without the exception and corrects the count outside.
    pub(super) fn counted(&mut self, test: Test, var: Var, body: Term, context: &[Term]) -> Term {
        let (inside, outside) = self.split(body, |term| self.has_var(term, var));
        let (own, condition) = (self.and(inside), self.and(outside));
        if self.tree_size(own) < MAX_REWORDED_SIZE {
            for atom in self.descendants(own) {
                let &[x, y] = self.vars(atom) else { continue };
                let other = if x == var { y } else { x };
                if x != var && y != var || !self.has_var(own, other) {
                    continue;
                }
                let freed = match self.node(atom) {
                    Node::Equal(..) => self.without_equal(test, (var, other), own, context),
                    Node::Fact(..) if test == Test::SOME => {
                        self.without_fact(atom, (var, other), own)
                    }
                    _ => None,
                };
                if let Some(freed) = freed {
                    return self.either(condition, freed, Term::constant(test.admits(0)));
                }
            }
        }
        self.count(test, var, body)
    }

    /// Counts as if `var` were never `other`, and corrects for that one element.
    fn without_equal(
        &mut self,
        test: Test,
        (var, other): (Var, Var),
        body: Term,
        context: &[Term],
    ) -> Option<Term> {
        let equal = self.equal(var, other);
        let apart = self.given_that(body, equal, false);
        let (shifted, bound): (fn(u32) -> Test, _) = match test {
            _ if self.has_var(apart, other) => return None,
            Test::AtLeast(bound @ 1..) if bound < u32::MAX => (Test::AtLeast, bound),
            Test::Exactly(bound @ 1..) if bound < u32::MAX => (Test::Exactly, bound),
            _ => return None,
        };
        // Whether `other` is counted without the exception, and whether it should be.
        let [seems, is] = [apart, body].map(|term| {
            let term = self.renamed(term, &[(var, other)]);
            let decided = [true, false]
                .into_iter()
                .find(|&value| self.refutes(&[context, &[term.negated_if(value)]].concat()));
            decided.map_or(term, Term::constant)
        });
        let [more, fewer] = [self.and([seems, !is]), self.and([is, !seems])];
        let [more, fewer] =
            [more, fewer].map(|case| if self.refutes(&[case]) { Term::FALSE } else { case });
        let cases = [(more, bound + 1), (fewer, bound - 1), (!self.or([more, fewer]), bound)];
        let cases = cases.map(|(case, bound)| match case {
            Term::FALSE => case,
            _ => {
                let count = self.counted(shifted(bound), var, apart, context);
                self.and([case, count])
            }
        });
        Some(self.or(cases))
    }

    /// Likewise for the elements that a `fact` ties to `other`, wherever there is at most one.
    fn without_fact(&mut self, fact: Term, (var, other): (Var, Var), body: Term) -> Option<Term> {
        let [tied, apart] = [true, false].map(|value| self.given_that(body, fact, value));
        let (inside, outside) = self.split(apart, |term| self.has_var(term, var));
        let guards: Vec<_> =
            inside.iter().copied().filter(|&term| self.is_set_free(term)).collect();
        let (wanted, guard) = (self.and(inside), self.and(guards));
        if self.is_set_free(wanted) || self.has_var(wanted, other) || self.vars(guard).len() != 2 {
            return None;
        }
        let mut count = |least, terms: [Term; 2]| {
            let body = self.and(terms);
            self.count(Test::AtLeast(least), var, body)
        };
        let (several, near) = (count(2, [guard, fact]), count(1, [tied, fact]));
        let (plainly, excepted) = (count(1, [wanted, !fact]), count(1, [wanted, fact]));
        let [one, two] = [1, 2].map(|least| count(least, [wanted, Term::TRUE]));
        let corrected = self.either(excepted, two, one);
        let far = self.either(several, plainly, corrected);
        let far = self.and(outside.into_iter().chain([far]));
        Some(self.or([near, far]))
    }
}
