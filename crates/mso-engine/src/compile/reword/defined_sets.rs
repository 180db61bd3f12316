//! Names subformulas about one element as *defined sets*, which the other sets determine. Such a
//! set is worked out once for each element, and an automaton sees it as a mere label.

use crate::compile::logic::{Logic, Node, Set, Term, Var};
use crate::strategy::MAX_DEFINED_SETS;

#[derive(Default)]
pub(super) struct DefinedSets {
    /// Each set, with a variable and what that satisfies if it is a member.
    pub(super) sets: Vec<(Set, Var, Term)>,
}

impl DefinedSets {
    /// `term`, which stands under `depth` quantifiers, with names for the local subformulas of
    /// `outer` sets that are used from other elements.
    pub(super) fn named(
        &mut self,
        logic: &mut Logic,
        term: Term,
        depth: usize,
        outer: &[Set],
    ) -> Term {
        logic.mapped(term, &mut |logic, node| {
            let levels = match logic.node(node) {
                _ if logic.is_set_free(node) => return Some(node),
                Node::Count(..) => 1,
                Node::Choose(..) => 2,
                _ => return None,
            };
            let is_nameable = depth > 1
                && logic.vars(node).len() == 1
                && logic.sets(node).iter().all(|set| outer.contains(set))
                && logic.is_local(node);
            let node = logic
                .map_children(node, |logic, body| self.named(logic, body, depth + levels, outer));
            let name = (is_nameable && logic.vars(node).len() == 1).then(|| self.name(logic, node));
            Some(name.flatten().unwrap_or(node))
        })
    }

    fn name(&mut self, logic: &mut Logic, term: Term) -> Option<Term> {
        let var = logic.vars(term)[0];
        for &(set, own, known) in &self.sets {
            if logic.var_sort(own) == logic.var_sort(var) && logic.sets(known) == logic.sets(term) {
                let known = logic.renamed(known, &[(own, var)]);
                if logic.are_equivalent(known, term) {
                    return Some(logic.label(set, var, 1));
                }
            }
        }
        (self.sets.len() < MAX_DEFINED_SETS).then(|| {
            let set = logic.new_set(logic.var_sort(var), 2);
            self.sets.push((set, var, term));
            logic.label(set, var, 1)
        })
    }
}
