//! The factors of a clause about paths: a step for each pair that may be one, and the marks.

use itertools::Itertools;

use super::Role;
use super::circuit::Wire;
use super::clauses::Builder;
use crate::base::{Optimisation, Result};
use crate::compile::{PathClause, PathKind};
use crate::machine::Blueprint;
use crate::query::{Attempt, Search};

/// A role, the two ends, and when it holds. A mark has the same element at both.
type Item = (Role, [u32; 2], Wire);

impl Builder<'_> {
    /// Adds nothing, and says so, unless the steps are sparse.
    pub(super) fn add_path(&mut self, path: &PathClause) -> Result<bool> {
        let added = self.if_sparse(&path.relations, |this, search| {
            let items = this.items(search, path)?;
            let mut machine = this.add_machine(Blueprint::Paths(path.kind));
            for (role, ends, wire) in items {
                // Parallel steps do no harm, except that they would close a cycle in a forest.
                let splits = role == Role::Step
                    && path.kind != PathKind::Forest
                    && !wire.is_negated()
                    && this.circuit.is_or(wire)
                    && !this.is_small(wire);
                let shown = ends.map(|end| this.boundary(&mut machine, end));
                for way in if splits { this.circuit.inputs(wire).to_vec() } else { vec![wire] } {
                    let (function, scope) = this.condition(way);
                    let scope = scope.into_iter().chain([machine.index]).chain(shown);
                    this.network.add_factor(role, function, scope);
                }
            }
            Ok(())
        })?;
        added.inspect(|()| self.options.took_effect(Optimisation::DirectStates));
        Ok(added.is_some())
    }

    fn items(&mut self, search: &mut Search, path: &PathClause) -> Attempt<Vec<Item>> {
        let (mut pairs, mut items) = (Vec::new(), Vec::new());
        for join in &path.joins {
            search.for_each_match(&join.vars, &join.conjuncts, &mut |search| {
                pairs.push([path.from, path.to].map(|var| search.value(var)));
            })?;
        }
        for ends in pairs.into_iter().sorted_unstable().dedup() {
            let values = [(path.from, ends[0]), (path.to, ends[1])];
            items.push((
                Role::Step,
                ends,
                search.at(&values, |search| self.ground(search, path.step))?,
            ));
        }
        for (&(var, term), role) in path.marks.iter().zip([Role::Mark, Role::SecondMark]) {
            for element in self.database.elements(search.logic.var_sort(path.from)) {
                let wire = search.at(&[(var, element)], |search| self.ground(search, term))?;
                items.push((role, [element; 2], wire));
            }
        }
        items.retain(|item| item.2 != Wire::FALSE);
        if matches!(path.kind, PathKind::Acyclic | PathKind::Reachable) {
            return Ok(items);
        }
        // Without direction, the two steps between a pair are one, and a loop is none.
        items.retain(|&(role, [from, to], _)| role != Role::Step || from != to);
        items.iter_mut().for_each(|item| item.1.sort_unstable());
        items.sort_by_key(|item| (item.0, item.1));
        let either =
            |same: &[Item]| (same[0].0, same[0].1, self.circuit.or(same.iter().map(|item| item.2)));
        Ok(items.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).map(either).collect())
    }
}
