//! Along symmetric steps, "v reaches w" says that both are in one component. A clause that says
//! something of what each element reaches is then a condition on each component. All such
//! conditions on the same steps share one state.

use super::denial::Denial;
use super::rewriter::Rewriter;
use crate::base::{Optimisation, Test};
use crate::compile::components::ComponentRule;
use crate::compile::logic::{Logic, Node, Set, Term, Var};
use crate::compile::program::{Clause, PathClause, PathKind, Program, Reaching};
use crate::strategy::{MAX_COMPONENT_TESTS, MAX_LIFTED_CUTS};

impl Rewriter<'_> {
    /// Replaces `reachable` under quantifiers by components, or else by [named sets](super::reached).
    pub(super) fn without_reaching(&mut self) {
        let Program { logic, clauses, paths, variant, .. } = self.program;
        // "No path leads from s to t" says that some set separates them, which can be lifted.
        let is_cut = |logic: &Logic, clause: &Clause| {
            variant.lifting
                && !clause.term.is_negated()
                && matches!(logic.node(clause.term), Node::Choose(..))
        };
        let cuts = clauses
            .iter()
            .filter(|clause| clause.reaching.is_some() && is_cut(logic, clause))
            .count();
        let mut other_ways = Vec::new();
        clauses.retain(|clause| {
            let has_other_way = is_cut(logic, clause) && cuts <= MAX_LIFTED_CUTS
                || clause.reaching.is_some()
                    && variant.uses(Optimisation::FixedPoints)
                    && is_fixed_point(logic, clause);
            let path = clause
                .reaching
                .as_ref()
                .filter(|_| !has_other_way && variant.uses(Optimisation::ComponentTotals))
                .and_then(|own| own.as_path(logic, clause));
            other_ways.extend(path.is_none().then_some(has_other_way));
            path.inspect(|_| self.budget.took_effect(Optimisation::ComponentTotals))
                .map(|path| paths.push(path))
                .is_none()
        });
        if self.uses(Optimisation::ReachedSets) {
            self.name_reached_sets(&other_ways);
        }
    }

    /// Makes one clause of those about the same components.
    pub(super) fn share_components(&mut self) {
        let Program { logic, paths, .. } = self.program;
        for path in std::mem::take(paths) {
            match paths.iter().position(|other| has_same_components(logic, other, &path)) {
                Some(at) => {
                    let other = &mut paths[at];
                    other.rules.extend(
                        path.rules
                            .into_iter()
                            .map(|rule| rule.renamed(logic, (path.from, other.from))),
                    );
                    other.marks.extend(path.marks.get(1));
                    let Clause { term, source, .. } = other.expansion.clone();
                    other.expansion = Clause::new(
                        logic.and([term, path.expansion.term]),
                        source & path.expansion.source,
                    );
                }
                None => paths.push(path),
            }
        }
    }
}

fn is_fixed_point(logic: &mut Logic, clause: &Clause) -> bool {
    Denial::of(logic, clause)
        .is_some_and(|denials| denials.iter().any(|denial| denial.paths(logic).is_some()))
}

fn has_same_components(logic: &mut Logic, a: &PathClause, b: &PathClause) -> bool {
    let may_share = [a.kind, b.kind] == [PathKind::Components; 2]
        && a.marks.len() + b.marks.len() < 4
        && logic.var_sort(a.from) == logic.var_sort(b.from);
    may_share
        && [(a.step, b.step), (a.marks[0].1, b.marks[0].1)].into_iter().all(|(own, other)| {
            let other = logic.renamed(other, &[(b.from, a.from), (b.to, a.to)]);
            logic
                .written_out(own)
                .zip(logic.written_out(other))
                .is_some_and(|(own, other)| logic.are_equivalent(own, other))
        })
}

impl Reaching {
    fn as_path(&self, logic: &mut Logic, clause: &Clause) -> Option<PathClause> {
        let ([x, y], step) = (self.ends, logic.written_out(self.step)?);
        let back = logic.renamed(step, &[(x, y), (y, x)]);
        logic.implies(step, back).then_some(())?;
        let mut rules = Vec::new();
        for conjunct in logic.conjuncts(self.term) {
            let condition = self.on_each_component(logic, conjunct)?;
            rules.extend(ComponentRule::of(logic, condition, self.set, x)?);
        }
        let path = PathClause::new(
            PathKind::Components,
            self.ends,
            self.step,
            Clause::new(clause.term, clause.source.clone()),
        );
        Some(PathClause { rules, ..path.among(logic, Term::TRUE) })
    }

    /// What `conjunct` says of the component `self.set`, if it is about every element.
    fn on_each_component(&self, logic: &mut Logic, conjunct: Term) -> Option<Term> {
        let (var, bad) = logic.as_exists(!conjunct).or_else(|| {
            let (var, body) = logic.as_exists(conjunct)?;
            let (single, rest) =
                logic.split(body, |term| logic.is_singleton(term) && logic.has_var(term, var));
            let rest = logic.and(rest);
            (single.len() == 1).then(|| (var, logic.and([single[0], !rest])))
        })?;
        (logic.var_sort(var) == logic.set_sort(self.set)).then_some(())?;
        let mut is_from_var = true;
        let bad = logic.mapped(bad, &mut |logic, node| match logic.node(node).clone() {
            Node::Allowed(Reaching::TABLE, ends) => {
                let other = if ends[0].1 == var { ends[1].1 } else { ends[0].1 };
                is_from_var &= ends.iter().any(|end| end.1 == var);
                Some(if other == var { Term::TRUE } else { logic.label(self.set, other, 1) })
            }
            _ => None,
        });
        is_from_var.then_some(())?;
        let member = logic.label(self.set, var, 1);
        let bad = logic.mapped(bad, &mut |logic, node| match *logic.node(node) {
            Node::Count(test, own, body) if logic.mentions(node, self.set) => {
                Some(logic.counted(test, own, body, &[member]))
            }
            _ => None,
        });
        let bad = logic.given_that(bad, member, true);
        some_member(logic, bad, (self.set, var), MAX_COMPONENT_TESTS).map(|some| !some)
    }
}

/// That some `var` in `set` satisfies `term`, with a case for each closed part that is about the set.
fn some_member(
    logic: &mut Logic,
    term: Term,
    (set, var): (Set, Var),
    depth: usize,
) -> Option<Term> {
    let is_closed = |&part: &Term| logic.mentions(part, set) && logic.vars(part).is_empty();
    let Some(part) = logic.descendants(term).into_iter().find(is_closed) else {
        let member = logic.label(set, var, 1);
        let body = logic.and([member, term]);
        return match term.as_constant() {
            Some(_) => Some(term),
            None => {
                (!logic.mentions(term, set)).then(|| logic.add(Node::Count(Test::SOME, var, body)))
            }
        };
    };
    let [then, otherwise] = [true, false].map(|value| {
        let rest = logic.given_that(term, part, value);
        some_member(logic, rest, (set, var), depth.checked_sub(1)?)
    });
    Some(logic.either(part, then?, otherwise?))
}
