//! Names what some sources reach. Where a clause asks of each element whether "some source reaches
//! it", or "it reaches some target", one outer set answers for all. That set is closed under the steps,
//! and a clause about paths says that it has nothing more.

use mso::Formula;

use super::rewriter::Rewriter;
use crate::base::Optimisation;
use crate::compile::logic::{Logic, Node, Set, Term, Var};
use crate::compile::program::{Clause, PathClause, PathKind, Reaching};

/// All that the `source`s reach, where that is a condition on the first end.
#[derive(Clone, Copy)]
struct ReachedSet {
    set: Set,
    ends: [Var; 2],
    step: Term,
    source: Term,
}

impl Rewriter<'_> {
    /// A clause that `has_other_way` takes a name only if another clause needs it anyway.
    pub(super) fn name_reached_sets(&mut self, has_other_way: &[bool]) {
        let mut names = Vec::new();
        for may_add in [true, false] {
            for at in (0..has_other_way.len()).filter(|&at| has_other_way[at] != may_add) {
                let Clause { reaching: Some(reaching), source, .. } =
                    self.program.clauses[at].clone()
                else {
                    continue;
                };
                let mut more = names.clone();
                let term =
                    reaching.with_names(&mut self.program.logic, &self.program.outer, &mut more);
                let Some(term) = term.filter(|_| may_add || more.len() == names.len()) else {
                    continue;
                };
                more[names.len()..].iter().for_each(|new| self.define(*new, &source));
                (names, self.program.clauses[at]) = (more, Clause::new(term, source));
                self.budget.took_effect(Optimisation::ReachedSets);
            }
        }
    }

    fn define(&mut self, reached: ReachedSet, clause: &Formula) {
        let (logic, ReachedSet { set, ends: [x, y], step, source }) =
            (&mut self.program.logic, reached);
        let (member, other) = (logic.label(set, x, 1), logic.new_set(logic.set_sort(set), 2));
        let outside = !logic.label(other, x, 1);
        let smaller = [reached.holds_all(logic, other), logic.exists_and(&[x], [member, outside])];
        let smaller = logic.and(smaller);
        let expansion = Clause::new(!logic.choose(&[other], smaller), clause.clone());
        // Steps among the other elements would only multiply the states.
        let inner = [step, member, logic.label(set, y, 1)];
        let path = PathClause::new(PathKind::Reachable, [x, y], logic.and(inner), expansion);
        self.program.paths.push(PathClause { marks: vec![(x, source), (x, member)], ..path });
        self.program.clauses.push(Clause::new(reached.holds_all(logic, set), clause.clone()));
        self.program.outer.push(set);
    }
}

impl ReachedSet {
    /// That `set` has the sources, and no step leaves it.
    fn holds_all(self, logic: &mut Logic, set: Set) -> Term {
        let [here, there] = self.ends.map(|end| logic.label(set, end, 1));
        let faults = [
            logic.exists_and(&self.ends[..1], [self.source, !here]),
            logic.exists_and(&self.ends, [self.step, here, !there]),
        ];
        !logic.or(faults)
    }

    fn is_same(self, logic: &mut Logic, other: ReachedSet) -> bool {
        let names = [(other.ends[0], self.ends[0]), (other.ends[1], self.ends[1])];
        logic.var_sort(self.ends[0]) == logic.var_sort(other.ends[0])
            && [(self.step, other.step), (self.source, other.source)].into_iter().all(
                |(own, other)| {
                    let other = logic.renamed(other, &names);
                    own == other || logic.are_equivalent(own, other)
                },
            )
    }
}

impl Reaching {
    /// The term with a name for each stand-in, if each can have one. New ones are added to `names`.
    fn with_names(
        &self,
        logic: &mut Logic,
        outer: &[Set],
        names: &mut Vec<ReachedSet>,
    ) -> Option<Term> {
        let mut term = self.term;
        while logic.mentions(term, self.set) {
            let next = logic.mapped(term, &mut |logic, node| self.named(logic, node, outer, names));
            (std::mem::replace(&mut term, next) != next).then_some(())?;
        }
        Some(term)
    }

    /// For "there is a z that meets a condition of its own, and that reaches v or is reached from it".
    fn named(
        &self,
        logic: &mut Logic,
        node: Term,
        outer: &[Set],
        names: &mut Vec<ReachedSet>,
    ) -> Option<Term> {
        let (z, body) = logic.as_exists(node)?;
        let (own, rest) = logic.split(body, |term| logic.has_var(term, z));
        let (atoms, conditions): (Vec<_>, Vec<_>) =
            own.into_iter().partition(|&term| logic.mentions(term, self.set));
        let &[atom] = &atoms[..] else { return None };
        let Node::Allowed(Reaching::TABLE, ends) = logic.node(atom) else { return None };
        let (is_forward, v) = if ends[0].1 == z { (true, ends[1].1) } else { (false, ends[0].1) };
        let condition = logic.and(conditions);
        let is_outer = !logic.chooses(condition)
            && logic.vars(condition).iter().all(|&var| var == z)
            && logic.sets(condition).iter().all(|set| outer.contains(set));
        (is_outer && v != z && !atom.is_negated()).then_some(())?;
        let ends = if is_forward { self.ends } else { [self.ends[1], self.ends[0]] };
        let mut new = ReachedSet {
            set: self.set,
            ends,
            step: self.step,
            source: logic.renamed(condition, &[(z, ends[0])]),
        };
        let set = names
            .iter()
            .find(|known| known.is_same(logic, new))
            .map(|known| known.set)
            .unwrap_or_else(|| {
                new.set = logic.new_set(logic.set_sort(self.set), 2);
                names.push(new);
                new.set
            });
        let label = logic.label(set, v, 1);
        Some(logic.and(rest.into_iter().chain([label])))
    }
}
