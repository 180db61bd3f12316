//! Turns quantifiers that look two or more steps away into chains of single steps.
//!
//! "Some d in D is two steps from v" becomes "some neighbour m of v has a neighbour in D", whose
//! inner half speaks of m alone. Distinct witnesses would tie such halves together again, so they
//! are counted out: "two different neighbours in D" becomes "at least two".

use crate::base::Test;
use crate::compile::miniscope::components;
use crate::compile::{Logic, Node, Source, Term, Var, Vars};
use crate::strategy::{MAX_REWORDED_SIZE, MAX_WAYS};

/// Some values of the variables satisfy all the terms.
pub(super) type Way = (Vars, Vec<Term>);

/// Each way of the first with each of the second, unless they are too many.
pub(super) fn product(first: &[Way], second: &[Way]) -> Option<Vec<Way>> {
    let both = |(a, b): (&Way, &Way)| {
        (a.0.iter().chain(&b.0).copied().collect(), [&a.1[..], &b.1].concat())
    };
    (first.len() * second.len() <= MAX_WAYS)
        .then(|| itertools::iproduct!(first, second).map(both).collect())
}

impl Logic {
    /// An equivalent of `term`, whose queries have been written out.
    pub(super) fn chained(&mut self, term: Term) -> Term {
        self.mapped(term, &mut |logic, node| match *logic.node(node) {
            _ if logic.is_set_free(node) => Some(node),
            Node::Count(Test::SOME, var, body) => {
                let mut branches = Vec::new();
                for (mut vars, conjuncts) in logic.ways(body) {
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
    fn ways(&mut self, term: Term) -> Vec<Way> {
        let whole = vec![(Vars::new(), vec![term])];
        match (self.node(term).clone(), term.is_negated()) {
            (Node::Count(Test::SOME, var, body), false)
                if self.vars(term).len() > usize::from(self.is_set_free(term)) =>
            {
                let fresh = self.like(var);
                let body = self.renamed(body, &[(var, fresh)]);
                product(&[(Vars::from_slice(&[fresh]), Vec::new())], &self.ways(body))
            }
            (Node::And(terms), false) => terms
                .into_iter()
                .try_fold(vec![Way::default()], |ways, part| product(&ways, &self.ways(part))),
            (Node::And(terms), true) if self.hops(term) => {
                Some(terms.into_iter().flat_map(|part| self.ways(!part)).collect())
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

    /// A quantifier, freed of the outer variables that it mentions only to make exceptions.
    fn counted(&mut self, test: Test, var: Var, body: Term, context: &[Term]) -> Term {
        let (inside, outside): (Vec<_>, Vec<_>) =
            self.conjuncts(body).into_iter().partition(|&term| self.vars(term).contains(&var));
        let (own, condition) = (self.and(inside), self.and(outside));
        if self.tree_size(own) < MAX_REWORDED_SIZE {
            for atom in self.descendants(own) {
                let (&[x, y], true) = (self.vars(atom), self.node(atom).children().is_empty())
                else {
                    continue;
                };
                let other = if x == var { y } else { x };
                if x != var && y != var || !self.vars(own).contains(&other) {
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
            _ if self.vars(apart).contains(&other) => return None,
            Test::AtLeast(bound @ 1..) if bound < u32::MAX => (Test::AtLeast, bound),
            Test::Exactly(bound @ 1..) if bound < u32::MAX => (Test::Exactly, bound),
            _ => return None,
        };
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
        let (inside, outside): (Vec<_>, Vec<_>) =
            self.conjuncts(apart).into_iter().partition(|&term| self.vars(term).contains(&var));
        let guards: Vec<_> =
            inside.iter().copied().filter(|&term| self.is_set_free(term)).collect();
        let (wanted, guard) = (self.and(inside), self.and(guards));
        if self.is_set_free(wanted)
            || self.vars(wanted).contains(&other)
            || self.vars(guard).len() != 2
        {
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
