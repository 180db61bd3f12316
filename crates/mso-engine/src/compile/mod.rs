//! Stage 1, once for each formula: from a problem to a [`Program`], which knows no input.
//!
//! All stages follow one example, the sets that dominate every node with a neighbour:
//!
//! ```text
//! free D: set node;
//! forall v: node. (exists w: node. adj(v, w)) -> v in D or exists w: node. adj(v, w) and w in D
//! ```
//!
//! Lowering leaves only `not`, `and` and counting, moves quantifiers inwards and splits the outer
//! conjunction into *clauses*. The premise mentions no set, so it becomes a *query*: a new
//! relation, whose tuples the query stage lists for each input. The program is
//!
//! ```text
//! R0 = adj
//! R1(x0) = ∃x1. R0(x0, x1)
//! clause: ¬∃x0. (¬S0(x0) ∧ ¬∃x2. (R0(x0, x2) ∧ S0(x2)) ∧ R1(x0))
//! ```
//!
//! A program assumes that each of its relations is sparse and not empty. Where an input shows
//! otherwise, it is [revised](Program::revised), and later inputs of that kind get the same revision.

mod components;
mod letters;
mod logic;
mod lower;
mod miniscope;
mod prepare;
mod print;
mod program;
mod queries;
mod revise;
mod reword;
mod substitute;
mod sums;
mod variant;

use mso::{Problem, Vocabulary};

use crate::base::{Budget, Optimisation, Result};
pub(crate) use components::ComponentRule;
pub(crate) use letters::{Known, letters};
pub(crate) use logic::{
    Conjunction, Logic, Node, Query, Set, SortNumber, Source, Summand, Term, Var, Vars,
};
pub(crate) use program::{
    Clause, Finding, Fusion, PathClause, PathKind, Program, SetQuantifier, Weighing,
};
pub(crate) use variant::{AttributeScale, PairFacts, Variant, Wording};

/// Compiles a checked problem.
pub(crate) fn compile(
    problem: &Problem,
    vocabulary: Vocabulary,
    (variant, scales): (Variant, &[AttributeScale]),
    budget: &Budget,
) -> Result<Program> {
    let mut program = lower::lower(problem, vocabulary, variant, scales)?;
    if program.outer.len() > problem.free().len() {
        budget.took_effect(Optimisation::Lifting);
    }
    program.asks_for_pair_facts =
        program.clauses.iter().any(|clause| program.logic.chooses(clause.term))
            || program.paths.iter().any(|path| path.kind == PathKind::Reachable);
    reword::reword(&mut program, budget);
    program.has_other_wordings =
        program.clauses.iter().any(|clause| program.logic.looks_far(clause.term));
    if variant.uses(Optimisation::Queries) {
        let mut replaced = queries::Replaced::default();
        program.rewrite(|logic, term, arity| logic.with_queries(term, arity, &mut replaced));
    }
    if !program.logic.scoped.is_empty() {
        budget.took_effect(Optimisation::Miniscoping);
    }
    Ok(program.prepared())
}
