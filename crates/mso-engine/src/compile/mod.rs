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
//! conjunction into *clauses*. The premise mentions no set, so it is *posed*: it becomes a
//! relation, for the query stage to list. The program is
//!
//! ```text
//! R0 = adj
//! R1(x0) = ∃x1. R0(x0, x1)
//! clause: ¬∃x0. (¬S0(x0) ∧ ¬∃x2. (R0(x0, x2) ∧ S0(x2)) ∧ R1(x0))
//! ```
//!
//! A program assumes that each of its relations is sparse and not empty. Where an input shows
//! otherwise, it is [revised](Program::revised), and later inputs of that kind get the same revision.

mod letters;
mod logic;
mod lower;
mod miniscope;
mod print;
mod queries;
mod revise;
mod reword;
mod substitute;

use std::sync::Arc;

use itertools::Itertools;
use mso::{Formula, Problem, Vocabulary};
use rustc_hash::FxHashMap;

use crate::base::{Memo, Optimisation, Options, Result};
use crate::strategy::MAX_QUERY_ARITY;
use letters::unary_condition;
pub(crate) use letters::{Known, letters};
pub(crate) use logic::{Logic, Node, Set, SortNumber, Term, Var, Vars};
pub(crate) use queries::{Join, Query, Source};
pub(crate) use revise::Finding;

/// All that a program depends on, other than the problem.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Variant {
    empty_sorts: u64,
    lifting: bool,
    /// A bit for each optimisation that is on.
    switches: u32,
    pub(crate) pairs: Pairs,
    pub(crate) rival: Rival,
}

/// What is known of all the input's relations between two elements of one sort.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Pairs {
    pub(crate) symmetric: bool,
    pub(crate) irreflexive: bool,
}

/// The [rewordings](reword) that do not always help.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rival {
    chains: bool,
    members: bool,
}

impl Rival {
    pub(crate) const ALL: [Rival; 3] = [
        Rival { chains: true, members: false },
        Rival { chains: false, members: true },
        Rival { chains: true, members: true },
    ];
}

impl Variant {
    /// `lift` makes variables of outer existential sets, which is sound unless solutions are counted.
    pub(crate) fn new(empty_sorts: u64, lift: bool, options: &Options) -> Self {
        use Optimisation::*;
        let own = [
            Queries,
            Miniscoping,
            Fusing,
            DirectStates,
            FixedPoints,
            Minimality,
            Chains,
            DefinedSets,
            Members,
            Antichains,
        ];
        let switches =
            own.into_iter().filter(|&each| options.uses(each)).map(|each| 1 << each as u32).sum();
        Variant {
            empty_sorts,
            lifting: lift && options.uses(Lifting),
            switches,
            ..Variant::default()
        }
    }

    pub(crate) fn uses(self, optimisation: Optimisation) -> bool {
        self.switches >> optimisation as u32 & 1 == 1
    }
}

/// A problem in normal form.
#[derive(Clone, Default)]
pub(crate) struct Program {
    pub(crate) logic: Logic,
    /// The problem's free variables in order, then the lifted ones. A free element is a singleton.
    pub(crate) outer: Vec<Set>,
    pub(crate) clauses: Vec<Clause>,
    pub(crate) paths: Vec<PathClause>,
    pub(crate) weighings: Vec<Weighing>,
    pub(crate) fusions: Vec<Fusion>,
    /// By node.
    pub(crate) choices: FxHashMap<u32, Choice>,
    /// The relations that the clauses, paths and weighings mention themselves.
    pub(crate) mentioned: Vec<u32>,
    pub(crate) variant: Variant,
    /// Those of the variant's rewordings that changed something.
    pub(crate) reworded: Rival,
    /// Whether knowing the input's [`Pairs`] could help.
    pub(crate) asks_for_pairs: bool,
    /// Whether some quantifier over a set's members looks further than one base relation.
    pub(crate) may_have_rivals: bool,
    /// How many revisions lie behind this program.
    age: u32,
    revisions: Memo<Vec<(u32, Finding)>, Arc<Program>>,
}

/// An outer conjunct, with the syntax it came from.
#[derive(Clone)]
pub(crate) struct Clause {
    term: Term,
    pub(crate) source: Formula,
    /// The conjuncts of the term, each with its relations.
    pub(crate) conjuncts: Vec<(Term, Vec<u32>)>,
}

impl Clause {
    fn new(term: Term, source: Formula) -> Self {
        Clause { term, source, conjuncts: Vec::new() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PathKind {
    Connected,
    Acyclic,
    Forest,
    Reachable,
}

impl PathKind {
    pub(crate) fn is_undirected(self) -> bool {
        matches!(self, PathKind::Connected | PathKind::Forest)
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
    /// Conditions on one element: membership for connectedness, sources and targets for reachability.
    pub(crate) marks: Vec<(Var, Term)>,
    /// A closed, set-free term. Where it fails, only the expansion is right.
    pub(crate) precondition: Term,
    /// The same condition in plain MSO.
    pub(crate) expansion: Clause,
    /// These match every pair that may be a step.
    pub(crate) joins: Vec<Join>,
    pub(crate) relations: Vec<u32>,
}

impl PathClause {
    fn new(kind: PathKind, [from, to]: [Var; 2], step: Term, expansion: Clause) -> Self {
        let (bare_step, marks, joins, relations) = Default::default();
        PathClause {
            kind,
            from,
            to,
            step,
            bare_step,
            marks,
            precondition: Term::TRUE,
            expansion,
            joins,
            relations,
        }
    }

    /// Confines connectedness to the elements `from` that satisfy `member`.
    fn among(self, logic: &mut Logic, member: Term) -> Self {
        let other = logic.renamed(member, &[(self.from, self.to)]);
        let is_costly = logic.is_quantified(member) && !logic.is_set_free(member);
        let (step, bare_step) =
            (logic.and([self.step, member, other]), is_costly.then_some(self.step));
        PathClause { step, bare_step, marks: vec![(self.from, member)], ..self }
    }
}

#[derive(Clone)]
pub(crate) struct Weighing {
    vars: Vars,
    guard: Term,
    pub(crate) join: Join,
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
pub(crate) struct Choice {
    pub(crate) sets: Vec<Set>,
    pub(crate) conditions: Vec<(Var, Term)>,
    pub(crate) body: Term,
    /// Whether every element surely has a label that meets the conditions.
    pub(crate) always_possible: bool,
}

/// Compiles a checked problem.
pub(crate) fn compile(
    problem: &Problem,
    vocabulary: Vocabulary,
    variant: Variant,
    options: &Options,
) -> Result<Program> {
    let mut program = lower::lower(problem, vocabulary, variant)?;
    let has_lifted = program.outer.len() > problem.free().len();
    program.asks_for_pairs =
        program.clauses.iter().any(|clause| program.logic.chooses(clause.term))
            || program.paths.iter().any(|path| path.kind == PathKind::Reachable);
    reword::reword(&mut program, options);
    program.may_have_rivals =
        program.clauses.iter().any(|clause| program.logic.looks_far(clause.term));
    if variant.uses(Optimisation::Queries) {
        let mut posed = FxHashMap::default();
        program.rewrite(|logic, term, arity| logic.pose(term, arity, &mut posed));
    }
    let effects = [
        (Optimisation::Lifting, has_lifted),
        (Optimisation::Miniscoping, !program.logic.scoped.is_empty()),
    ];
    effects.iter().filter(|effect| effect.1).for_each(|effect| options.took_effect(effect.0));
    Ok(program.prepared())
}

impl Program {
    /// Replaces every outermost term. `new` is told the largest arity of a query worth posing
    /// there: an expansion is seldom used, and a guard is searched directly.
    fn rewrite(&mut self, mut new: impl FnMut(&mut Logic, Term, usize) -> Term) {
        let mut replace = |term: &mut Term, arity| *term = new(&mut self.logic, *term, arity);
        for path in &mut self.paths {
            path.marks.iter_mut().for_each(|mark| replace(&mut mark.1, MAX_QUERY_ARITY));
            replace(&mut path.step, MAX_QUERY_ARITY);
            replace(&mut path.precondition, MAX_QUERY_ARITY);
            path.bare_step.iter_mut().for_each(|step| replace(step, MAX_QUERY_ARITY));
        }
        self.clauses.iter_mut().for_each(|clause| replace(&mut clause.term, MAX_QUERY_ARITY));
        self.paths.iter_mut().for_each(|path| replace(&mut path.expansion.term, 1));
        self.weighings.iter_mut().for_each(|weighing| replace(&mut weighing.guard, 0));
    }

    /// Works out what later stages read off the terms, so that none of them has to add a term.
    fn prepared(mut self) -> Self {
        let logic = &mut self.logic;
        let mut roots = self.weighings.iter().map(|weighing| weighing.guard).collect_vec();
        for weighing in &mut self.weighings {
            weighing.join = logic.join(weighing.vars.clone(), weighing.guard);
        }
        for path in &mut self.paths {
            let terms = path
                .marks
                .iter()
                .map(|mark| mark.1)
                .chain([path.step, path.precondition])
                .chain(path.bare_step);
            path.relations = terms.clone().flat_map(|term| logic.relations_in(term)).collect();
            path.joins = logic.joins(path.step, &[path.from, path.to]);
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
        let choice = |term: Term| {
            Some((term.node(), choice(logic, term, self.variant.uses(Optimisation::Fusing))?))
        };
        self.choices = nodes.into_iter().filter_map(choice).collect();
        self.fusions =
            if self.variant.uses(Optimisation::Fusing) { self.fusions() } else { Vec::new() };
        self
    }

    fn fusions(&self) -> Vec<Fusion> {
        let logic = &self.logic;
        let conjuncts = self.clauses.iter().flat_map(|clause| &clause.conjuncts).map(|each| each.0);
        let unary = conjuncts.filter(|&term| unary_condition(logic, term).is_some()).collect();
        let outer = self.outer.iter().copied().sorted_unstable().collect_vec();
        let fusion = |(sets, conjuncts): (Vec<Set>, Vec<Term>)| {
            let conditions = conjuncts.iter().filter_map(|&term| unary_condition(logic, term));
            let relations = conjuncts.iter().flat_map(|&term| logic.relations_in(term));
            let relations = relations.sorted_unstable().dedup().collect();
            Fusion {
                sets,
                conditions: conditions.map(|each| each.1).collect(),
                relations,
                conjuncts,
            }
        };
        let (_, linked) = miniscope::components(&outer, unary, |term| logic.sets(term));
        linked.into_iter().map(fusion).collect()
    }
}

fn choice(logic: &mut Logic, term: Term, fusing: bool) -> Option<Choice> {
    let Node::Choose(sets, body) = logic.node(term).clone() else { return None };
    let is_own = |set: &Set| sets.binary_search(set).is_ok();
    let (conditions, rest): (Vec<_>, Vec<_>) =
        logic.conjuncts(body).into_iter().partition_map(|conjunct| {
            let is_wanted = fusing && logic.sets(conjunct).iter().any(is_own);
            let condition = unary_condition(logic, conjunct).filter(|_| is_wanted);
            condition.map_or(itertools::Either::Right(conjunct), itertools::Either::Left)
        });
    let all_zero = Known { fact: &|_, _| None, label: &|set| is_own(&set).then_some(0) };
    let holds = |&(_, term): &(Var, Term)| letters::settled(logic, term, &all_zero) == Some(true);
    let always_possible = conditions.iter().all(holds);
    Some(Choice { conditions, body: logic.and(rest), sets, always_possible })
}
