//! What compiling gives: a formula in normal form, split into clauses.

use std::sync::Arc;

use mso::Formula;
use rustc_hash::FxHashMap;

use super::components::ComponentRule;
use super::logic::{Conjunction, Logic, Set, Term, Var, Vars};
use super::variant::{AttributeScale, Variant, Wording};
use crate::base::Memo;
use crate::strategy::MAX_QUERY_ARITY;

/// A problem in normal form.
#[derive(Clone, Default)]
pub(crate) struct Program {
    pub(crate) logic: Logic,
    /// The problem's free variables in order, then a set for each thing that the objective
    /// [counts](mso::Objective::counted), then the engine's own. A free element is a singleton.
    pub(crate) outer: Vec<Set>,
    pub(crate) clauses: Vec<Clause>,
    pub(crate) paths: Vec<PathClause>,
    pub(crate) weighings: Vec<Weighing>,
    pub(crate) fusions: Vec<Fusion>,
    /// The attributes that comparisons may read.
    pub(crate) scales: Vec<AttributeScale>,
    /// By the number of their node.
    pub(crate) set_quantifiers: FxHashMap<u32, SetQuantifier>,
    /// The relations that the clauses, paths and weighings mention themselves.
    pub(crate) mentioned: Vec<u32>,
    pub(crate) variant: Variant,
    /// The optional rules that the variant asked for and that changed something.
    pub(crate) reworded: Wording,
    /// Whether knowing the input's `PairFacts` could help.
    pub(crate) asks_for_pair_facts: bool,
    /// Whether another [`Wording`] is worth compiling, because some quantifier over a set's members
    /// looks further than one base relation.
    pub(crate) has_other_wordings: bool,
    /// How many revisions lie behind this program.
    pub(super) age: u32,
    pub(super) revisions: Memo<Vec<(u32, Finding)>, Arc<Program>>,
}

impl Program {
    /// Replaces every outermost term. `new` is told the largest arity of a query worth making
    /// there. That is small for a path's expansion, which is seldom used, and for a weighing's
    /// guard, whose matches are listed anyway.
    pub(super) fn rewrite(&mut self, mut new: impl FnMut(&mut Logic, Term, usize) -> Term) {
        let mut replace = |term: &mut Term, arity| *term = new(&mut self.logic, *term, arity);
        for path in &mut self.paths {
            path.marks.iter_mut().for_each(|mark| replace(&mut mark.1, MAX_QUERY_ARITY));
            replace(&mut path.step, MAX_QUERY_ARITY);
            replace(&mut path.precondition, MAX_QUERY_ARITY);
            path.bare_step.iter_mut().for_each(|step| replace(step, MAX_QUERY_ARITY));
            path.rules
                .iter_mut()
                .flat_map(ComponentRule::terms_mut)
                .for_each(|term| replace(term, MAX_QUERY_ARITY));
        }
        self.clauses.iter_mut().for_each(|clause| replace(&mut clause.term, MAX_QUERY_ARITY));
        self.paths.iter_mut().for_each(|path| replace(&mut path.expansion.term, 1));
        self.weighings.iter_mut().for_each(|weighing| replace(&mut weighing.guard, 0));
    }
}

/// What the query stage learnt of a relation, other than its tuples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    /// It is empty, or it has no arguments and holds.
    Constant(bool),
    /// It could not be listed in linear time and space.
    Dense,
    /// It was not tried, since it is defined from one that was not listed.
    Blocked,
}

/// An outer conjunct, with the syntax it came from.
#[derive(Clone)]
pub(crate) struct Clause {
    pub(super) term: Term,
    pub(crate) source: Formula,
    /// The conjuncts of the term, each with its relations.
    pub(crate) conjuncts: Vec<(Term, Vec<u32>)>,
    /// If it has `reachable` under quantifiers: the steps, and the term with a stand-in for those atoms.
    pub(super) reaching: Option<Reaching>,
}

/// A clause in which "x reaches y" is the table atom [`Reaching::TABLE`] on `set` at x and at y.
#[derive(Clone)]
pub(crate) struct Reaching {
    pub(super) term: Term,
    pub(super) set: Set,
    pub(super) ends: [Var; 2],
    pub(super) step: Term,
}

impl Reaching {
    /// No problem has a table with this number.
    pub(super) const TABLE: u32 = u32::MAX;
}

impl Clause {
    pub(super) fn new(term: Term, source: Formula) -> Self {
        Clause { term, source, conjuncts: Vec::new(), reaching: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PathKind {
    Connected,
    Acyclic,
    Forest,
    Reachable,
    /// Every member reaches every other.
    Strong,
    /// Every component meets the clause's rules.
    Components,
}

impl PathKind {
    pub(crate) fn is_undirected(self) -> bool {
        match self {
            PathKind::Connected | PathKind::Forest | PathKind::Components => true,
            PathKind::Acyclic | PathKind::Reachable | PathKind::Strong => false,
        }
    }

    /// Whether a link may be shown twice. In a forest that would close a cycle.
    pub(crate) fn allows_repeats(self) -> bool {
        self != PathKind::Forest
    }
}

/// An outer conjunct about the paths of a defined relation.
#[derive(Clone)]
pub(crate) struct PathClause {
    pub(crate) kind: PathKind,
    pub(crate) from: Var,
    pub(crate) to: Var,
    pub(crate) step: Term,
    /// For connectedness whose members are defined by a quantifier: the step without the condition
    /// that its ends are members, which it often implies.
    pub(crate) bare_step: Option<Term>,
    /// Conditions on one element: sources and targets for reachability, and otherwise membership. The
    /// second mark of components is on a representative, which has to be the one that the plan picks.
    pub(crate) marks: Vec<(Var, Term)>,
    pub(crate) rules: Vec<ComponentRule>,
    /// A closed, set-free term. Where it fails, only the expansion is right.
    pub(crate) precondition: Term,
    /// The same condition in plain MSO.
    pub(crate) expansion: Clause,
    /// These match every pair that may be a step.
    pub(crate) conjunctions: Vec<Conjunction>,
    pub(crate) relations: Vec<u32>,
}

impl PathClause {
    pub(super) fn new(kind: PathKind, [from, to]: [Var; 2], step: Term, expansion: Clause) -> Self {
        let (bare_step, marks, rules, conjunctions, relations) = Default::default();
        PathClause {
            kind,
            from,
            to,
            step,
            bare_step,
            marks,
            rules,
            precondition: Term::TRUE,
            expansion,
            conjunctions,
            relations,
        }
    }

    /// Confines connectedness to the elements `from` that satisfy `member`.
    pub(super) fn among(self, logic: &mut Logic, member: Term) -> Self {
        let other = logic.renamed(member, &[(self.from, self.to)]);
        let is_costly = logic.is_quantified(member) && !logic.is_set_free(member);
        let (step, bare_step) =
            (logic.and([self.step, member, other]), is_costly.then_some(self.step));
        PathClause { step, bare_step, marks: vec![(self.from, member)], ..self }
    }
}

/// For all values of `vars` that satisfy `guard`, a solution is weighed by `table` at `labels`.
#[derive(Clone)]
pub(crate) struct Weighing {
    pub(super) vars: Vars,
    pub(super) guard: Term,
    pub(crate) conjunction: Conjunction,
    pub(crate) table: u32,
    pub(crate) labels: Vec<(Set, Var)>,
}

/// Outer sets that constrain each other element by element, and may share one variable.
#[derive(Clone)]
pub(crate) struct Fusion {
    /// Ascending.
    pub(crate) sets: Vec<Set>,
    /// The conjuncts that such a variable satisfies by construction.
    pub(crate) conjuncts: Vec<Term>,
    /// What each of them says of one element, and the relations in that.
    pub(crate) conditions: Vec<Term>,
    pub(crate) relations: Vec<u32>,
}

/// A set quantifier, with the conditions on single elements taken out of its body: a choice
/// that breaks one is never made.
#[derive(Clone)]
pub(crate) struct SetQuantifier {
    pub(crate) sets: Vec<Set>,
    pub(crate) conditions: Vec<(Var, Term)>,
    pub(crate) body: Term,
    /// Whether every element surely has a label that meets the conditions.
    pub(crate) always_possible: bool,
}
