//! The factors of a clause about paths: a link for each pair that may be a step of one, and the marks.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::amounts::Amounts;
use super::circuit::{Operation, Wire};
use super::clauses::Builder;
use super::definition::{Method, Role};
use crate::base::{Optimisation, Result, Shared, Short};
use crate::compile::{PathClause, PathKind, Term};
use crate::query::{Attempt, GiveUp, Matcher};
use crate::states::{AnyKind, Components, Order, Partition, Paths};

/// A role, the two ends, and when it holds. A mark has the same element at both.
pub(super) type Item = (Role, [u32; 2], Wire);

/// An element, and a table that makes it a member: its function, its sign and its variables.
type Reason = (u32, u32, bool, Short);

fn state_for(kind: PathKind, rules: Components) -> AnyKind {
    match kind {
        PathKind::Connected => AnyKind::Partition(Partition::Connected),
        PathKind::Forest => AnyKind::Partition(Partition::Forest),
        PathKind::Acyclic => AnyKind::Order(Order::Acyclic),
        PathKind::Strong => AnyKind::Order(Order::Strong),
        PathKind::Reachable => AnyKind::Paths(Paths),
        PathKind::Components => AnyKind::Components(Shared::new(rules)),
    }
}

impl Builder<'_> {
    /// Adds nothing, and says so, unless the precondition holds and the steps are sparse.
    pub(super) fn add_path(&mut self, path: &PathClause) -> Result<Option<Method>> {
        let added = self.if_sparse(&path.relations, |this, search| {
            if !search.holds(path.precondition)? {
                return Err(GiveUp::NotLocal);
            }
            let items = this.items(search, path)?;
            let (rules, contributions) = this.contributions(search, path)?;
            let amounts = this.tabulate_contributions(contributions)?;
            Ok(this.add_links(path.kind, rules, amounts, items))
        })?;
        Ok(added.inspect(|_| self.budget.took_effect(Optimisation::DirectStates)))
    }

    /// Adds the state and all its factors.
    pub(super) fn add_links(
        &mut self,
        kind: PathKind,
        mut rules: Components,
        amounts: Vec<(u32, usize, Amounts)>,
        items: Vec<Item>,
    ) -> Method {
        let amounts = self.coded(&mut rules, amounts);
        let own = state_for(kind, rules);
        let (method, mut state) = (Method::Direct(own.description()), self.add_state(own));
        for (element, function, scope) in amounts {
            let shown = [state.index, self.boundary(&mut state, element)];
            self.network.add_factor(Role::Amount, function, scope.into_iter().chain(shown));
        }
        for (role, ends, wire) in items {
            let splits = kind.allows_repeats() && self.is_better_split(wire);
            let shown = ends.map(|end| self.boundary(&mut state, end));
            for way in if splits { self.ways(wire) } else { vec![wire] } {
                let (function, scope) = self.condition(way);
                let scope = scope.into_iter().chain([state.index]).chain(shown);
                self.network.add_factor(role, function, scope);
            }
        }
        method
    }

    pub(super) fn items(&mut self, search: &mut Matcher, path: &PathClause) -> Attempt<Vec<Item>> {
        let (mut pairs, mut marks) = (Vec::new(), Vec::new());
        for join in &path.conjunctions {
            search.for_each_match(join, &mut |search| {
                pairs.push([path.from, path.to].map(|var| search.value(var)));
            })?;
        }
        for (&(var, term), role) in path.marks.iter().zip([Role::Mark, Role::SecondMark]) {
            for element in self.database.elements(search.logic.var_sort(path.from)) {
                let wire = search.at(&[(var, element)], |search| self.ground(search, term))?;
                marks.push((role, [element; 2], wire));
            }
        }
        let pairs = pairs.into_iter().sorted_unstable().dedup();
        let mut items = Vec::new();
        if let Some(bare_step) = path.bare_step {
            items = self.steps_among_members(search, path, bare_step, pairs, &mut marks)?;
        } else {
            for ends in pairs {
                items.push(self.step(search, path, path.step, ends)?);
            }
        }
        items.append(&mut marks);
        items.retain(|item| item.2 != Wire::FALSE);
        if !path.kind.is_undirected() {
            return Ok(items);
        }
        // Without direction, the two steps between a pair are one, and a loop is none.
        items.retain(|&(role, [from, to], _)| role != Role::Link || from != to);
        items.iter_mut().for_each(|item| item.1.sort_unstable());
        items.sort_by_key(|item| (item.0, item.1));
        let either = |same: &[Item]| {
            let mut tables = same.iter().map(|item| self.reason(0, item.2));
            let is_one = tables.all_equal_value().is_ok_and(|table| table.is_some());
            let wires = same.iter().map(|item| item.2).take(if is_one { 1 } else { same.len() });
            (same[0].0, same[0].1, self.circuit.or(wires))
        };
        Ok(items.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).map(either).collect())
    }

    fn step(
        &mut self,
        search: &mut Matcher,
        path: &PathClause,
        term: Term,
        ends: [u32; 2],
    ) -> Attempt<Item> {
        let values = [(path.from, ends[0]), (path.to, ends[1])];
        Ok((Role::Link, ends, search.at(&values, |search| self.ground(search, term))?))
    }

    /// The state takes the ends of a step to be members. So where a step is itself a reason for
    /// both ends to be, as an arc is for the nodes that it touches, the step need not ask whether
    /// they are, and their marks can do without that reason. No counter is left.
    fn steps_among_members(
        &mut self,
        search: &mut Matcher,
        path: &PathClause,
        bare_step: Term,
        pairs: impl Iterator<Item = [u32; 2]>,
        marks: &mut [Item],
    ) -> Attempt<Vec<Item>> {
        let mut is_a_step: FxHashMap<Reason, bool> = FxHashMap::default();
        for &(_, [element, _], wire) in &*marks {
            let reasons = self.ways(wire).into_iter().filter_map(|way| self.reason(element, way));
            is_a_step.extend(reasons.map(|reason| (reason, false)));
        }
        let first = marks.first().map_or(0, |mark| mark.1[0]);
        let mut steps = Vec::new();
        for ends in pairs.filter(|[from, to]| from != to) {
            let bare = self.step(search, path, bare_step, ends)?;
            let doubtful =
                ends.into_iter().filter(|end| marks[(end - first) as usize].2 != Wire::TRUE);
            let needed = doubtful.cartesian_product(self.ways(bare.2));
            let found = |(end, way)| self.reason(end, way).filter(|x| is_a_step.contains_key(x));
            steps.push(match needed.map(found).collect::<Option<Vec<_>>>() {
                Some(reasons) => {
                    is_a_step.extend(reasons.into_iter().map(|reason| (reason, true)));
                    bare
                }
                None => self.step(search, path, path.step, ends)?,
            });
        }
        for (_, [element, _], wire) in marks {
            let mut ways = self.ways(*wire);
            let count = ways.len();
            ways.retain(|&way| self.reason(*element, way).is_none_or(|x| !is_a_step[&x]));
            if ways.len() < count {
                *wire = self.circuit.or(ways);
            }
        }
        Ok(steps)
    }

    /// Whether each way of `wire` reads fewer variables, which one table would tie to each other.
    fn is_better_split(&self, wire: Wire) -> bool {
        let reads = |wire| self.scope(wire).map(|scope| scope.len());
        let is_less = |all, way| reads(way).is_some_and(|own| own < all);
        !wire.is_negated()
            && self.circuit.is_or(wire)
            && reads(wire)
                .is_none_or(|all| self.ways(wire).into_iter().all(|way| is_less(all, way)))
    }

    /// The wires whose disjunction is `wire`.
    pub(super) fn ways(&self, wire: Wire) -> Vec<Wire> {
        if wire.is_negated() || !self.circuit.is_or(wire) {
            return Vec::from_iter((wire != Wire::FALSE).then_some(wire));
        }
        self.circuit.inputs(wire).iter().flat_map(|&input| self.ways(input)).collect()
    }

    fn reason(&self, element: u32, way: Wire) -> Option<Reason> {
        let Operation::Table(function) = self.circuit.gate(way).operation else { return None };
        Some((element, function, way.is_negated(), self.circuit.variables(way).into()))
    }
}
