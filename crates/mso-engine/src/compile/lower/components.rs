//! Components, and `reachable` under quantifiers.
//!
//! Components are counted by their *representatives*: a set with one element of each. Where the
//! components depend only on outer sets, that is an outer set too, and a clause about paths keeps it
//! right. Otherwise all of it is written out with set quantifiers.

use itertools::Itertools;
use mso::linear::{Components, Counted, Linear, Wanted};
use mso::{Formula, Step, Variable};

use super::lowering::{Binding, BoundTo, Lowering, Scope};
use crate::base::{Halt, Optimisation, Result, Test};
use crate::compile::components::ComponentRule;
use crate::compile::logic::{Logic, Node, Set, Term, Var};
use crate::compile::program::{Clause, PathClause, PathKind, Reaching};

/// Components in normal form.
#[derive(Clone, Copy)]
struct Graph {
    ends: [Var; 2],
    step: Term,
    /// Of the first end.
    member: Term,
    /// A set, and what it satisfies if it is a component that counts.
    set: Set,
    counts: Term,
}

impl Graph {
    /// That no step between members crosses the edge of `set`.
    fn is_closed(self, logic: &mut Logic, set: Set) -> Term {
        let [here, there] = self.ends.map(|end| logic.label(set, end, 1));
        let (crosses, other) =
            (!logic.iff(here, there), logic.renamed(self.member, &[self.ends.into()]));
        !logic.exists_and(&self.ends, [self.step, self.member, other, crosses])
    }

    fn has(self, logic: &mut Logic, labels: &[(Set, u32)], more: Term) -> Term {
        let labels =
            labels.iter().map(|&(set, label)| logic.label(set, self.ends[0], label)).collect_vec();
        logic.exists_and(&self.ends[..1], labels.into_iter().chain([more]))
    }

    /// That some component satisfies `condition`, which calls it by the graph's set.
    fn some_component(self, logic: &mut Logic, condition: Term) -> Term {
        let (set, side) = (self.set, logic.new_set(logic.set_sort(self.set), 2));
        let [inside, outside] =
            [1, 0].map(|label| self.has(logic, &[(set, 1), (side, label)], Term::TRUE));
        let cut = [inside, outside, self.is_closed(logic, side)];
        let cut = logic.and(cut);
        let whole = [
            self.has(logic, &[(set, 1)], Term::TRUE),
            !self.has(logic, &[(set, 1)], !self.member),
            self.is_closed(logic, set),
            !logic.choose(&[side], cut),
            condition,
        ];
        let whole = logic.and(whole);
        logic.choose(&[set], whole)
    }

    /// That the component has one of the `representatives` if it counts, and otherwise none.
    fn is_represented(self, logic: &mut Logic, representatives: Set) -> Term {
        let x = self.ends[0];
        let both = [self.set, representatives].map(|set| logic.label(set, x, 1));
        let both = logic.and(both);
        let [one, none] = [1, 0].map(|count| logic.count(Test::Exactly(count), x, both));
        logic.either(self.counts, one, none)
    }

    /// In plain MSO, that `set` has one element of each component that counts, and no other members.
    fn are_representatives(self, logic: &mut Logic, set: Set) -> Term {
        if self.counts != Term::TRUE {
            let is_right = self.is_represented(logic, set);
            return !self.some_component(logic, !is_right);
        }
        // No closed set is without one, and each is alone in some closed set.
        let (x, closed, is_closed) = (self.ends[0], self.set, self.is_closed(logic, self.set));
        let missed = [
            is_closed,
            self.has(logic, &[(closed, 1)], self.member),
            !self.has(logic, &[(closed, 1), (set, 1)], Term::TRUE),
        ];
        let one = logic.like(x);
        let differs = !logic.equal(x, one);
        let alone = [
            is_closed,
            logic.label(closed, one, 1),
            !self.has(logic, &[(closed, 1), (set, 1)], differs),
        ];
        let (missed, alone, is_one) =
            (logic.and(missed), logic.and(alone), logic.label(set, one, 1));
        let shared = !logic.choose(&[closed], alone);
        let faults = [logic.choose(&[closed], missed), logic.exists_and(&[one], [is_one, shared])];
        !logic.or(faults)
    }
}

impl Lowering<'_> {
    fn graph(
        &mut self,
        Components { step, within, condition }: &Components,
        scope: &mut Scope,
    ) -> Result<Graph> {
        let (ends, holds) = self.step(step, scope)?;
        let from = Binding {
            bound: BoundTo::Element(ends[0]),
            sort: self.vocabulary.resolve(step.from().sort()),
        };
        let mut inner = scope.clone();
        inner.entry(step.from().name().clone()).or_default().push(from);
        let member =
            within.as_ref().map_or(Ok(Term::TRUE), |within| self.term(within, &mut inner))?;
        let (set, counts) = match condition {
            Some((set, body)) => self.binding([set], scope, |this, scope, _, sets| {
                Ok((sets[0], this.term(body, scope)?))
            })?,
            None => (self.set_like(step.from()), Term::TRUE),
        };
        Ok(Graph { ends, step: holds, member, set, counts })
    }

    fn step(&mut self, step: &Step, scope: &mut Scope) -> Result<([Var; 2], Term)> {
        self.binding([step.from(), step.to()], scope, |this, scope, vars, _| {
            Ok(([vars[0], vars[1]], this.term(step.holds(), scope)?))
        })
    }

    /// Whether `term` has no set quantifier, and depends only on outer sets, `vars` and `set`.
    fn is_outer(&self, term: Term, vars: &[Var], set: Set) -> bool {
        let logic = &self.out.logic;
        !logic.chooses(term)
            && logic.vars(term).iter().all(|var| vars.contains(var))
            && logic.sets(term).iter().all(|own| *own == set || self.out.outer.contains(own))
    }

    /// A clause about paths that says `condition` of every component, if there can be one.
    fn path(&mut self, graph: Graph, condition: Term, expansion: Clause) -> Option<PathClause> {
        let is_outer = [graph.step, graph.member]
            .iter()
            .all(|&term| self.is_outer(term, &graph.ends, graph.set));
        (is_outer && self.reaching.is_none() && self.is_outer(condition, &[], graph.set))
            .then_some(())?;
        let logic = &mut self.out.logic;
        let rules = ComponentRule::of(logic, condition, graph.set, graph.ends[0])?;
        let path = PathClause::new(PathKind::Components, graph.ends, graph.step, expansion);
        Some(PathClause { rules, ..path.among(logic, graph.member) })
    }

    /// Adds the clauses that make the outer `set` the representatives, if it can.
    fn add_representatives(&mut self, graph: Graph, set: Set, source: &Formula) -> Option<()> {
        let logic = &mut self.out.logic;
        let (condition, plain) =
            (graph.is_represented(logic, set), graph.are_representatives(logic, set));
        let (label, stray) =
            (logic.label(set, graph.ends[0], 1), graph.has(logic, &[(set, 1)], !graph.member));
        let mut path = self.path(graph, condition, Clause::new(plain, source.clone()))?;
        // Where solutions are counted, only one choice of representatives may pass.
        path.marks.extend((!self.out.variant.lifting).then_some((path.from, label)));
        self.out.paths.push(path);
        self.out.clauses.push(Clause::new(!stray, source.clone()));
        Some(())
    }

    /// A set of representatives. Unless it is an outer one, it comes with what makes it so.
    pub(super) fn representatives(
        &mut self,
        components: &Components,
        source: &Formula,
        scope: &mut Scope,
    ) -> Result<(Set, Option<Term>)> {
        let innermost =
            scope.iter().filter_map(|(name, bindings)| Some((name.clone(), *bindings.last()?)));
        let sets = innermost.filter(|each| !matches!(each.1.bound, BoundTo::Element(_)));
        let sets = sets.sorted_by(|a, b| a.0.cmp(&b.0)).collect_vec();
        let (graph, set) = (self.graph(components, scope)?, self.set_like(components.step.from()));
        let is_closed = [graph.step, graph.member, graph.counts]
            .iter()
            .all(|&term| self.is_outer(term, &graph.ends, graph.set));
        if is_closed && self.out.variant.uses(Optimisation::DirectStates) {
            if let Some(known) = self
                .representatives
                .iter()
                .find(|known| (&known.0, &known.1) == (components, &sets))
            {
                return Ok((known.2, None));
            }
            self.out.outer.push(set);
            if self.add_representatives(graph, set, source).is_some() {
                self.representatives.push((components.clone(), sets, set));
                return Ok((set, None));
            }
            self.out.outer.pop();
        }
        let logic = &mut self.out.logic;
        let conditions =
            [graph.are_representatives(logic, set), !graph.has(logic, &[(set, 1)], !graph.member)];
        Ok((set, Some(logic.and(conditions))))
    }

    /// Makes an outer `set` the representatives of components in the objective or a `weigh` item. What a clause about
    /// paths cannot test is named as further sets.
    pub(super) fn represent(
        &mut self,
        components: &Components,
        set: Set,
        source: &Formula,
    ) -> Result<()> {
        let mut graph = self.graph(components, &mut Scope::default())?;
        if self.add_representatives(graph, set, source).is_some() {
            self.representatives.push((components.clone(), Vec::new(), set));
            return Ok(());
        }
        let ([x, _], counted) = (graph.ends, self.set_like(components.step.from()));
        let (logic, any) = (&mut self.out.logic, graph.counts == Term::TRUE);
        let other = logic.like(x);
        let holds_it = logic.label(graph.set, other, 1);
        let condition = logic.and([holds_it, graph.counts]);
        let definition = if any {
            logic.renamed(graph.member, &[(x, other)])
        } else {
            graph.some_component(logic, condition)
        };
        (graph.member, graph.counts) = (logic.label(counted, x, 1), Term::TRUE);
        self.out.outer.push(counted);
        self.define(counted, (other, definition), None, source);
        self.add_representatives(graph, set, source).ok_or_else(|| {
            Halt::TooHard("the steps of components in an objective or a `weigh` item cannot have a set quantifier or a built-in".into())
        })
    }

    /// Adds the clause, and says so, if giving `linear` the value `holds` forbids some components.
    pub(super) fn forbids_components(
        &mut self,
        linear: &Linear,
        holds: bool,
        source: &Formula,
        scope: &mut Scope,
    ) -> Result<bool> {
        let (counted, others): (Vec<_>, Vec<_>) =
            linear.summands.iter().partition(|each| each.counted.is_some());
        let is_plain =
            linear.summands.iter().all(|each| each.labels.is_empty() && each.attributes.is_empty());
        let [
            mso::linear::Summand {
                coefficient,
                counted: Some(Counted::Components(components)),
                ..
            },
        ] = counted[..]
        else {
            return Ok(false);
        };
        let constant: i64 = others.iter().map(|each| each.coefficient).sum();
        let allows_none = match linear.total {
            Wanted::Zero => holds && constant == 0,
            Wanted::NotNegative => {
                (constant >= 0) == holds && (constant + coefficient >= 0) != holds
            }
            Wanted::MultipleOf(_) => false,
        };
        if !is_plain || !allows_none {
            return Ok(false);
        }
        let graph = self.graph(components, scope)?;
        let source = if holds { source.clone() } else { !source.clone() };
        let clause = Clause::new(!graph.some_component(&mut self.out.logic, graph.counts), source);
        let is_direct = self.out.variant.uses(Optimisation::DirectStates);
        match is_direct.then(|| self.path(graph, !graph.counts, clause.clone())).flatten() {
            Some(path) => self.out.paths.push(path),
            None => self.out.clauses.push(clause),
        }
        Ok(true)
    }

    /// `formula` with a stand-in for each `reachable`, if they all have the same outer steps.
    pub(super) fn with_stand_ins(
        &mut self,
        formula: &Formula,
        scope: &mut Scope,
    ) -> Result<Option<Reaching>> {
        let calls = std::mem::take(&mut self.calls);
        self.reaching = Some(Vec::new());
        let term = self.term(formula, scope)?;
        let met = self.reaching.take().unwrap_or_default();
        self.calls = calls;
        let Some(first) = met.first() else { return Ok(None) };
        for each in &met {
            let is_outer = self.is_outer(each.step, &each.ends, Set(u32::MAX));
            let logic = &mut self.out.logic;
            if !is_outer || logic.var_sort(each.ends[0]) != logic.var_sort(first.ends[0]) {
                return Ok(None);
            }
            let step = logic.renamed(
                each.step,
                &[(each.ends[0], first.ends[0]), (each.ends[1], first.ends[1])],
            );
            if each.step != first.step && !logic.are_equivalent(step, first.step) {
                return Ok(None);
            }
        }
        Ok(Some(Reaching { term, ..first.clone() }))
    }

    /// The stand-in for a `reachable` atom.
    pub(super) fn reaches(
        &mut self,
        step: &Step,
        ends: [&Variable; 2],
        scope: &mut Scope,
    ) -> Result<Term> {
        let (own, holds) = self.step(step, scope)?;
        let new = self.set_like(step.from());
        let met = self.reaching.as_mut().expect("stand-ins are asked for");
        let set = met.first().map_or(new, |first| first.set);
        met.push(Reaching { term: Term::TRUE, set, ends: own, step: holds });
        let bounds = ends.map(|end| self.look_up(end, scope).bound);
        let logic = &mut self.out.logic;
        let [source, target] = bounds
            .map(|bound| if let BoundTo::Element(var) = bound { var } else { logic.like(own[0]) });
        let mut term =
            logic.add(Node::Allowed(Reaching::TABLE, vec![(set, source), (set, target)]));
        if let BoundTo::Set(sources) | BoundTo::Singleton(sources) = bounds[0] {
            let is_source = logic.label(sources, source, 1);
            term = logic.exists_and(&[source], [is_source, term]);
        }
        if let BoundTo::Set(targets) | BoundTo::Singleton(targets) = bounds[1] {
            // Of a single element, "some" and "all" are the same.
            let (is_target, is_all) =
                (logic.label(targets, target, 1), matches!(bounds[1], BoundTo::Set(_)));
            term = logic
                .exists_and(&[target], [is_target, term.negated_if(is_all)])
                .negated_if(is_all);
        }
        Ok(term)
    }
}
