//! Works out what the later stages need to know of a program, so that they never change its terms.

use itertools::{Either, Itertools};

use super::components::ComponentRule;
use super::letters::{Known, settled, unary_condition};
use super::logic::{Logic, Node, Set, Term, Var};
use super::miniscope::components;
use super::program::{Fusion, Program, SetQuantifier};
use crate::base::Optimisation;

impl Program {
    /// Fills in every field that follows from the terms. It is called again after each revision.
    pub(super) fn prepared(mut self) -> Self {
        let fusing = self.variant.uses(Optimisation::Fusing);
        let logic = &mut self.logic;
        let mut roots = self.weighings.iter().map(|weighing| weighing.guard).collect_vec();
        for weighing in &mut self.weighings {
            weighing.conjunction = logic.conjunction(weighing.vars.clone(), weighing.guard);
        }
        for path in &mut self.paths {
            let amounts = path
                .rules
                .iter_mut()
                .flat_map(ComponentRule::terms_mut)
                .map(|term| *term)
                .collect_vec();
            let marks = path.marks.iter().map(|mark| mark.1).chain(amounts);
            let terms = marks.chain([path.step, path.precondition]).chain(path.bare_step);
            path.relations = terms.clone().flat_map(|term| logic.relations_in(term)).collect();
            path.conjunctions = logic.conjunctions(path.step, &[path.from, path.to]);
            roots.extend(terms);
        }
        for clause in self.clauses.iter_mut().chain(self.paths.iter_mut().map(|p| &mut p.expansion))
        {
            let conjuncts = logic.conjuncts(clause.term).into_iter();
            clause.conjuncts = conjuncts.map(|term| (term, logic.relations_in(term))).collect();
            roots.push(clause.term);
        }
        let relations = roots.iter().flat_map(|&root| logic.relations_in(root));
        self.mentioned = relations.sorted_unstable().dedup().collect();
        let nodes = roots.iter().flat_map(|&root| logic.descendants(root)).unique().collect_vec();
        let quantifier = |term: Term| Some((term.node(), set_quantifier(logic, term, fusing)?));
        self.set_quantifiers = nodes.into_iter().filter_map(quantifier).collect();
        self.fusions = if fusing { self.fusions() } else { Vec::new() };
        self
    }

    fn fusions(&self) -> Vec<Fusion> {
        let logic = &self.logic;
        let conjuncts = self.clauses.iter().flat_map(|clause| &clause.conjuncts).map(|each| each.0);
        let unary = conjuncts.filter(|&term| unary_condition(logic, term).is_some()).collect();
        let outer = self.outer.iter().copied().sorted_unstable().collect_vec();
        let fusion = |(sets, conjuncts): (Vec<Set>, Vec<Term>)| {
            let conditions = conjuncts.iter().filter_map(|&term| unary_condition(logic, term));
            let conditions = conditions.map(|each| each.1).collect();
            let relations = conjuncts.iter().flat_map(|&term| logic.relations_in(term));
            let relations = relations.sorted_unstable().dedup().collect();
            Fusion { sets, conditions, relations, conjuncts }
        };
        let (_, linked) = components(&outer, unary, |term| logic.sets(term));
        linked.into_iter().map(fusion).collect()
    }
}

/// The parts of `term`, if it is a set quantifier.
fn set_quantifier(logic: &mut Logic, term: Term, fusing: bool) -> Option<SetQuantifier> {
    let Node::Choose(sets, body) = logic.node(term).clone() else { return None };
    let is_own = |set: &Set| sets.binary_search(set).is_ok();
    let (conditions, rest): (Vec<_>, Vec<_>) =
        logic.conjuncts(body).into_iter().partition_map(|conjunct| {
            let is_wanted = fusing && logic.sets(conjunct).iter().any(is_own);
            let condition = unary_condition(logic, conjunct).filter(|_| is_wanted);
            condition.map_or(Either::Right(conjunct), Either::Left)
        });
    let all_zero = Known { fact: &|_, _| None, label: &|set| is_own(&set).then_some(0) };
    let holds = |&(_, term): &(Var, Term)| settled(logic, term, &all_zero) == Some(true);
    let always_possible = conditions.iter().all(holds);
    Some(SetQuantifier { conditions, body: logic.and(rest), sets, always_possible })
}
