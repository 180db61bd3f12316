//! Rewords a program as an expert would. Each rule holds for a class of formulas, and all but
//! lifting keep the number of solutions.
//!
//! | Rule | From | To | Applied |
//! |---|---|---|---|
//! | [lifting](Logic::lifted) | An outer existential quantifier | An outer set | Unless counting |
//! | [fixed points](fixed_points) | "No set is closed under …", "no set has a core" | A clause about paths | Always |
//! | [minimality](minimal) | "No proper subset does …" | A local condition | Always |
//! | [chains] and [defined sets](Definitions) | Quantifiers that look far | Single steps to named sets | In a rival |
//! | [members](Rewording::with_members) | Connectedness of what the steps touch | A set that is guessed first | In a rival; always if the steps do not imply membership |
//!
//! The last two can make matters worse, so they give *rival* programs, which race on each input.

mod chains;
mod denial;
mod fixed_points;
mod minimal;
mod outer;
mod prove;

use mso::Formula;

use super::{Clause, Logic, Node, PathClause, PathKind, Program, Rival, Term, Var};
use crate::base::{Optimisation, Options};
use crate::strategy::{MAX_REWORDED_NODES, MAX_REWORDED_SIZE};
use denial::Denial;
use fixed_points::Paths;
use outer::Definitions;

pub(super) fn reword(program: &mut Program, options: &Options) {
    let (variant, mut rewording) = (program.variant, Rewording { program, options });
    if variant.lifting {
        rewording.replace_conjuncts(Rewording::lift);
    }
    rewording.replace_conjuncts(Rewording::without_set_quantifier);
    if variant.uses(Optimisation::Members) {
        for path in std::mem::take(&mut rewording.program.paths) {
            if rewording.with_members(&path).is_none() {
                rewording.program.paths.push(path);
            }
        }
    }
    if variant.rival.chains {
        rewording.chain();
    }
}

/// Why a connected set that holds the marked elements can be only one set, so that counts stay.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    /// It is made to be closed under the steps.
    Component,
    /// The steps join only marked elements.
    Touched,
    /// It is made to hold no others.
    Marked,
}

struct Rewording<'a> {
    program: &'a mut Program,
    options: &'a Options,
}

impl Logic {
    /// `term` with its queries written out, unless that is too large to reason about.
    fn written_out(&mut self, term: Term) -> Option<Term> {
        let mut fits =
            self.tree_size(term) <= MAX_REWORDED_SIZE && self.node_count() <= MAX_REWORDED_NODES;
        let plain = self.mapped(term, &mut |logic, node| match logic.node(node).clone() {
            _ if !fits => Some(node),
            Node::Fact(relation, vars) => {
                let plain = match logic.definition(node) {
                    Some(definition) => logic.written_out(definition),
                    None => Some(logic.fact(relation, vars)),
                };
                fits &= plain.is_some();
                plain.or(Some(node))
            }
            _ => None,
        });
        (fits && self.tree_size(plain) <= MAX_REWORDED_SIZE).then_some(plain)
    }
}

impl Rewording<'_> {
    fn uses(&self, rule: Optimisation) -> bool {
        self.program.variant.uses(rule)
    }

    /// Puts each conjunct through `rule`, and what comes of it again, until that has nothing new.
    fn replace_conjuncts(&mut self, rule: fn(&mut Self, Term, &Formula) -> Option<Term>) {
        let mut at = 0;
        while let Some(Clause { term, source, .. }) = self.program.clauses.get(at).cloned() {
            let (mut pending, mut done, paths) =
                (self.program.logic.conjuncts(term), Vec::new(), self.program.paths.len());
            while let Some(conjunct) = pending.pop() {
                let is_small = self.program.logic.node_count() <= MAX_REWORDED_NODES;
                match is_small.then(|| rule(self, conjunct, &source)).flatten() {
                    Some(new) => pending.extend(self.program.logic.conjuncts(new)),
                    None => done.push(conjunct),
                }
            }
            if done.is_empty() && self.program.paths.len() > paths {
                self.program.clauses.remove(at);
            } else {
                self.program.clauses[at].term = self.program.logic.and(done);
                at += 1;
            }
        }
    }

    fn lift(&mut self, conjunct: Term, _: &Formula) -> Option<Term> {
        let logic = &mut self.program.logic;
        let is_open = !conjunct.is_negated()
            && !logic.is_set_free(conjunct)
            && logic.tree_size(conjunct) <= MAX_REWORDED_SIZE;
        let (sets, term) = is_open.then(|| logic.lifted(conjunct))??;
        self.program.outer.extend(sets);
        self.options.took_effect(Optimisation::Lifting);
        Some(term)
    }

    fn without_set_quantifier(&mut self, conjunct: Term, source: &Formula) -> Option<Term> {
        let logic = &mut self.program.logic;
        let plain = logic.chooses(conjunct).then(|| logic.written_out(conjunct))??;
        let denials = Denial::of(logic, plain)?;
        if self.uses(Optimisation::FixedPoints) && self.uses(Optimisation::DirectStates) {
            for denial in &denials {
                if let Some(paths) = denial.paths(&mut self.program.logic) {
                    self.options.took_effect(Optimisation::FixedPoints);
                    self.add_paths(
                        paths,
                        [denial.x, denial.y],
                        Clause::new(conjunct, source.clone()),
                    );
                    return Some(Term::TRUE);
                }
            }
        }
        self.uses(Optimisation::Minimality).then_some(())?;
        // Clauses with a set quantifier may themselves be reworded with this one as their context.
        let Program { logic, clauses, .. } = self.program;
        let context: Vec<_> =
            clauses.iter().flat_map(|clause| logic.conjuncts(clause.term)).collect();
        let context: Vec<_> = context
            .into_iter()
            .filter_map(|term| (!logic.chooses(term)).then(|| logic.written_out(term))?)
            .collect();
        let term = denials.iter().find_map(|denial| denial.first_order(logic, &context))?;
        self.options.took_effect(Optimisation::Minimality);
        Some(term)
    }

    fn add_paths(&mut self, paths: Paths, [x, y]: [Var; 2], expansion: Clause) {
        let logic = &mut self.program.logic;
        let new = |kind, step| PathClause::new(kind, [x, y], step, expansion.clone());
        let path = match paths {
            Paths::Connected { step, member } => {
                new(PathKind::Connected, step).among(logic, member)
            }
            Paths::Linked { step, marked } => {
                return self.add_component(
                    [x, y],
                    step,
                    marked,
                    Extent::Component,
                    &expansion.source,
                );
            }
            Paths::Reachable { step, sources, targets } => PathClause {
                marks: vec![(x, sources), (x, targets)],
                ..new(PathKind::Reachable, step)
            },
            Paths::Acyclic { step } => new(PathKind::Acyclic, step),
            Paths::Forest { step, precondition, ends: [from, to] } => {
                PathClause { precondition, from, to, ..new(PathKind::Forest, step) }
            }
        };
        self.program.paths.push(path);
    }

    /// Says that a new set is connected and holds the `marked` elements.
    fn add_component(
        &mut self,
        [x, y]: [Var; 2],
        step: Term,
        marked: Term,
        extent: Extent,
        source: &Formula,
    ) {
        let Program { logic, variant, .. } = self.program;
        let [set, side] = [(); 2].map(|()| logic.new_set(logic.var_sort(x), 2));
        let ([member, other], [here, there]) = (
            [x, y].map(|var| logic.label(set, var, 1)),
            [x, y].map(|var| logic.label(side, var, 1)),
        );
        let some = |logic: &mut Logic, vars: &[Var], terms: &[Term]| {
            let body = logic.and(terms.iter().copied());
            logic.exists(vars, body)
        };
        let mut clauses = Vec::new();
        if extent == Extent::Marked {
            let differs = !logic.iff(member, marked);
            clauses.push(!some(logic, &[x], &[differs]));
        } else {
            let reasons = logic.disjuncts(marked).unwrap_or(vec![marked]);
            clauses
                .extend(reasons.into_iter().map(|reason| !some(logic, &[x], &[reason, !member])));
            if extent == Extent::Component {
                clauses.push(!some(logic, &[x, y], &[step, member, !other]));
            }
            if !variant.lifting {
                let needed = [!some(logic, &[x], &[member]), some(logic, &[x], &[marked])];
                clauses.push(logic.or(needed));
            }
        }
        let crosses = !logic.iff(here, there);
        let cut = [
            some(logic, &[x], &[member, here]),
            some(logic, &[x], &[member, !here]),
            !some(logic, &[x, y], &[step, member, other, crosses]),
        ];
        let cut = logic.and(cut);
        let expansion = Clause::new(!logic.choose(&[side], cut), source.clone());
        let path =
            PathClause::new(PathKind::Connected, [x, y], step, expansion).among(logic, member);
        let clause = Clause::new(logic.and(clauses), source.clone());
        self.program.outer.push(set);
        self.program.clauses.push(clause);
        self.program.paths.push(path);
    }

    /// Guesses which elements take part before the steps show it. Two large tables then pair only
    /// the rows that agree on that. Undirected reachability from one element is treated alike.
    fn with_members(&mut self, path: &PathClause) -> Option<()> {
        let is_rival = self.program.variant.rival.members;
        let (logic, [x, y]) = (&mut self.program.logic, [path.from, path.to]);
        let (step, marked, extent) = match (path.kind, &path.marks[..]) {
            (PathKind::Connected, &[(_, member)]) => {
                let bare = path.bare_step?;
                let (step, plain) = (logic.written_out(bare)?, logic.written_out(member)?);
                let (ends, distinct) =
                    ([plain, logic.renamed(plain, &[(x, y)])], !logic.equal(x, y));
                let is_enough = ends.into_iter().all(|end| logic.refutes(&[step, distinct, !end]));
                (bare, member, if is_enough { Extent::Touched } else { Extent::Marked })
            }
            (PathKind::Reachable, &[(_, sources), (_, targets)])
                if is_rival && logic.singletons.contains(&logic.about(sources)) =>
            {
                let step = logic.written_out(path.step)?;
                let (back, marked) =
                    (logic.renamed(step, &[(x, y), (y, x)]), logic.or([sources, targets]));
                logic.implies(step, back).then_some(())?;
                (path.step, marked, Extent::Component)
            }
            _ => return None,
        };
        // Every step asks about both its ends anyway, so naming the answer can only help.
        let is_sure = extent == Extent::Marked;
        (is_sure || is_rival).then_some(())?;
        self.add_component([x, y], step, marked, extent, &path.expansion.source);
        self.options.took_effect(Optimisation::Members);
        self.program.reworded.members |= !is_sure;
        Some(())
    }

    fn chain(&mut self) {
        let (chains, names) =
            (self.uses(Optimisation::Chains), self.uses(Optimisation::DefinedSets));
        let Program { logic, clauses, paths, outer, reworded, .. } = self.program;
        let (mut definitions, mut sources) = (Definitions::default(), Vec::new());
        let mut has_chained = false;
        let mut renew = |term: &mut Term, depth, source: &Formula| {
            let renewed = logic.conjuncts(*term).into_iter().map(|conjunct| {
                let Some(plain) =
                    (!logic.is_set_free(conjunct)).then(|| logic.written_out(conjunct)).flatten()
                else {
                    return conjunct;
                };
                let chained = if chains { logic.chained(plain) } else { plain };
                // Most terms come back under other names for their variables.
                let is_new = logic.outline(chained) != logic.outline(plain)
                    && logic.tree_size(chained) <= 8 * MAX_REWORDED_SIZE;
                has_chained |= is_new;
                let term = if is_new { chained } else { conjunct };
                if names { definitions.named(logic, term, depth, outer) } else { term }
            });
            let renewed: Vec<_> = renewed.collect();
            *term = logic.and(renewed);
            sources.resize(definitions.sets.len(), source.clone());
        };
        clauses.iter_mut().for_each(|Clause { term, source, .. }| renew(term, 0, source));
        for path in paths.iter_mut().filter(|path| path.bare_step.is_none()) {
            renew(&mut path.step, 2, &path.expansion.source);
        }
        *reworded = Rival { chains: has_chained || !sources.is_empty(), ..*reworded };
        has_chained.then(|| self.options.took_effect(Optimisation::Chains));
        for ((set, var, definition), source) in definitions.sets.into_iter().zip(sources) {
            let member = logic.label(set, var, 1);
            let agrees = logic.iff(member, definition);
            clauses.push(Clause::new(logic.forall(&[var], agrees), source));
            outer.push(set);
            self.options.took_effect(Optimisation::DefinedSets);
        }
    }
}

impl Logic {
    /// How many variables each quantifier over sets' members depends on, which chains bring down.
    fn outline(&self, term: Term) -> Vec<(usize, u64)> {
        let quantifiers = self
            .descendants(term)
            .into_iter()
            .filter(|&node| matches!(self.node(node), Node::Count(..)) && !self.is_set_free(node));
        let mut outline: Vec<_> =
            quantifiers.map(|node| (self.vars(node).len(), self.tree_size(node))).collect();
        outline.sort_unstable();
        outline.dedup();
        outline
    }
}
