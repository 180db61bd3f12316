//! Finds connectedness, reachability, acyclicity and forests in plain MSO.
//!
//! A set that is closed under some steps holds all that its members reach. A non-empty set in
//! which every member has a step exists exactly if there is a cycle, and with two steps each, if
//! there is an undirected one. What else each rule needs is proved, or else checked on the input.

use itertools::Itertools;

use super::denial::Denial;
use crate::base::Test;
use crate::compile::logic::{Logic, Node, Term, Var};
use crate::compile::program::{PathClause, PathKind};

/// What a denial says of the steps from its `x` to its `y`.
pub(super) enum PathProperty {
    Clause(Box<PathClause>),
    /// The elements `x` that are `marked` are connected by steps, which are symmetric, through any
    /// others. No clause about paths says this without the help of a new set.
    Linked {
        step: Term,
        marked: Term,
    },
}

impl From<PathClause> for PathProperty {
    fn from(path: PathClause) -> Self {
        PathProperty::Clause(Box::new(path))
    }
}

impl Denial {
    pub(super) fn paths(&self, logic: &mut Logic) -> Option<PathProperty> {
        let is_plain = |&term: &Term| !logic.chooses(term);
        let fixed = vec![self.barred, self.forced];
        let parts = [&self.steps, &self.inside, &self.outside, &self.others, &fixed];
        match (parts.into_iter().flatten().all(is_plain), self.others.is_empty()) {
            (false, _) => None,
            (true, true) => self.closure(logic),
            (true, false) => self.cycle(logic),
        }
    }

    fn path(&self, kind: PathKind, step: Term) -> PathClause {
        PathClause::new(kind, [self.x, self.y], step, self.clause.clone())
    }

    fn at_y(&self, logic: &mut Logic, term: Term) -> Term {
        logic.renamed(term, &[(self.x, self.y)])
    }

    fn is_symmetric_on(&self, logic: &mut Logic, step: Term, member: Term) -> bool {
        let (back, other) =
            (logic.renamed(step, &[(self.x, self.y), (self.y, self.x)]), self.at_y(logic, member));
        logic.refutes(&[step, member, other, !back])
    }

    /// For a set that only has to be closed under steps: connectedness or reachability.
    fn closure(&self, logic: &mut Logic) -> Option<PathProperty> {
        let steps = self.steps.iter().map(|&step| {
            let step = logic.chained(step);
            !logic.tidy_and(logic.conjuncts(step))
        });
        let steps = steps.collect_vec();
        let step = !logic.tidy_and(steps);
        let mut inside = self.inside.iter().at_most_one().ok()?.copied();
        let mut outside = self.outside.iter().at_most_one().ok()?.copied();
        let (mut forced, mut barred) = (self.forced, self.barred);
        // Of a single element, "some" and "all" are the same.
        if let Some(source) = inside.take_if(|term| logic.is_singleton(*term)) {
            forced = logic.or([forced, source]);
        }
        if outside.is_none() && logic.is_singleton(barred) {
            outside = Some(std::mem::replace(&mut barred, Term::FALSE));
        }
        let outside = outside?;
        let Some(inside) = inside else {
            let marks = vec![(self.x, forced), (self.x, outside)];
            let reachable = PathClause { marks, ..self.path(PathKind::Reachable, step) };
            return (barred == Term::FALSE).then(|| reachable.into());
        };
        let member = logic.tidy_and([inside, !barred]);
        if forced != Term::FALSE || !logic.are_equivalent(member, outside) {
            return None;
        }
        let mut is_closed = |within: Term| {
            let other = self.at_y(logic, within);
            logic.refutes(&[step, within, !other]) && self.is_symmetric_on(logic, step, within)
        };
        if is_closed(member) {
            return Some(self.path(PathKind::Connected, step).among(logic, member).into());
        }
        if is_closed(!barred) {
            return Some(PathProperty::Linked { step: logic.and([step, !barred]), marked: member });
        }
        let other = self.at_y(logic, member);
        logic.refutes(&[step, member, !other]).then(|| {
            let strong = self.path(PathKind::Strong, step).among(logic, member);
            PathClause { bare_step: None, ..strong }.into()
        })
    }

    /// For a set in which each member needs other members: acyclicity or a forest.
    fn cycle(&self, logic: &mut Logic) -> Option<PathProperty> {
        let &[inside] = &self.inside[..] else { return None };
        if !self.closing.is_empty() || !self.outside.is_empty() {
            return None;
        }
        // The other conditions together say that no element, of one sort, is bad.
        let Node::Count(_, first, _) = *logic.node(self.others[0]) else { return None };
        let is_own_sort = logic.var_sort(first) == logic.var_sort(self.x);
        let element = if is_own_sort { self.x } else { logic.like(first) };
        let mut bad = Vec::new();
        for &term in &self.others {
            let (var, body) = logic.as_exists(!term)?;
            (logic.var_sort(var) == logic.var_sort(first)).then_some(())?;
            bad.push(logic.renamed(body, &[(var, element)]));
        }
        let bad = logic.or(bad);
        if !is_own_sort {
            return logic
                .implies(!self.barred, inside)
                .then(|| self.cycle_of_links(logic, element, bad))?;
        }
        let member = logic.label(self.set, self.x, 1);
        let [needed, idle] = [true, false].map(|value| !logic.given_that(bad, member, value));
        logic.refutes(&[!idle]).then_some(())?;
        self.supported(logic, needed, inside).or_else(|| {
            let needed = logic.chained(needed);
            let needed = logic.tidy_and([needed]);
            self.supported(logic, needed, inside)
        })
    }

    /// Each member x meets the condition `needed`, and some member satisfies `inside`.
    fn supported(&self, logic: &mut Logic, needed: Term, inside: Term) -> Option<PathProperty> {
        let (support, allowed) = logic.split(needed, |term| logic.mentions(term, self.set));
        let (support, allowed) =
            (logic.and(support), logic.and(allowed.into_iter().chain([!self.barred])));
        if !logic.implies(allowed, inside) {
            return None;
        }
        let both = [allowed, self.at_y(logic, allowed)];
        if let Some(step) = self.offered_steps(logic, support) {
            let step = logic.and(both.into_iter().chain([step]));
            return Some(self.path(PathKind::Acyclic, step).into());
        }
        let (Node::Count(Test::AtLeast(2), var, body), false) =
            (logic.node(support).clone(), support.is_negated())
        else {
            return None;
        };
        let (step, precondition) = match logic.var_sort(var) == logic.var_sort(self.x) {
            true => (self.neighbours(logic, (var, body), allowed)?, Term::TRUE),
            false => self.links(logic, (var, body))?,
        };
        let step = logic.and(both.into_iter().chain([step]));
        Some(PathClause { precondition, ..self.path(PathKind::Forest, step) }.into())
    }

    /// The step, if `body` says that `var` is a member and a neighbour in a simple graph.
    fn neighbours(
        &self,
        logic: &mut Logic,
        (var, body): (Var, Term),
        allowed: Term,
    ) -> Option<Term> {
        let (body, member) =
            (logic.renamed(body, &[(var, self.y)]), logic.label(self.set, self.y, 1));
        let [step, otherwise] = [true, false].map(|value| logic.given_that(body, member, value));
        let looping = logic.renamed(step, &[(self.y, self.x)]);
        let is_simple = !logic.mentions(step, self.set)
            && logic.refutes(&[otherwise])
            && logic.refutes(&[looping]);
        (is_simple && self.is_symmetric_on(logic, step, allowed)).then_some(step)
    }

    /// The step and its precondition, if `body` says that `link` leads from x to another member.
    fn links(&self, logic: &mut Logic, (link, body): (Var, Term)) -> Option<(Term, Term)> {
        let (_, rest) = logic.split(body, |term| logic.mentions(term, self.set));
        let (ends, usable): (Vec<_>, Vec<_>) =
            rest.into_iter().partition(|&term| logic.has_var(term, self.x));
        let (end, usable) = (logic.and(ends), logic.and(usable));
        let far =
            [self.at_y(logic, end), logic.label(self.set, self.y, 1), !logic.equal(self.x, self.y)];
        let expected = [end, usable, logic.exists_and(&[self.y], far)];
        let expected = logic.and(expected);
        (logic.is_set_free(end) && logic.are_equivalent(body, expected))
            .then(|| joined(logic, (link, usable), end, [self.x, self.y]))
    }

    /// The set is of links, and an `end` is `bad` if it has just one of them, but not with none or
    /// two.
    fn cycle_of_links(&self, logic: &mut Logic, end: Var, bad: Term) -> Option<PathProperty> {
        let (link, member) = (self.x, logic.label(self.set, self.x, 1));
        let mut counts = Vec::new();
        logic.mapped(bad, &mut |logic, node| match *logic.node(node) {
            Node::Count(test, var, body) if logic.var_sort(var) == logic.var_sort(link) => {
                counts.push((node, test, logic.renamed(body, &[(var, link)])));
                Some(node)
            }
            Node::Count(..) => Some(node),
            _ => None,
        });
        let simplest =
            counts.iter().map(|each| each.2).min_by_key(|&body| logic.tree_size(body))?;
        let meets = logic.given_that(simplest, member, true);
        let (counted, has_two_ends) =
            (logic.and([meets, member]), logic.count(Test::Exactly(2), end, meets));
        let mut by_degree = [bad; 3];
        for (node, test, body) in counts {
            let is_degree = logic.are_equivalent(body, counted);
            if !is_degree && !logic.refutes(&[body, has_two_ends]) {
                return None;
            }
            for (term, degree) in by_degree.iter_mut().zip(0..) {
                *term =
                    logic.given_that(*term, node, test.admits(if is_degree { degree } else { 0 }));
            }
        }
        if !logic.is_set_free(meets) || by_degree != [Term::FALSE, Term::TRUE, Term::FALSE] {
            return None;
        }
        let other = logic.like(end);
        let (step, precondition) = joined(logic, (link, !self.barred), meets, [end, other]);
        let forest = self.path(PathKind::Forest, step);
        Some(PathClause { precondition, from: end, to: other, ..forest }.into())
    }
}

/// That a usable link has the ends x and y, where `end` says that x is one. The precondition is
/// that links make a simple graph.
fn joined(
    logic: &mut Logic,
    (link, usable): (Var, Term),
    end: Term,
    [x, y]: [Var; 2],
) -> (Term, Term) {
    let other = logic.renamed(end, &[(x, y)]);
    let both = logic.and([end, other]);
    let has_two_ends = logic.count(Test::Exactly(2), x, end);
    let doubled = [
        logic.exists(&[link], both),
        logic.count(Test::AtLeast(2), link, both),
        !logic.equal(x, y),
    ];
    let doubled = logic.and(doubled);
    let precondition = [logic.forall(&[link], has_two_ends), !logic.exists(&[x, y], doubled)];
    (logic.exists_and(&[link], [both, usable]), logic.and(precondition))
}
