//! From the syntax tree to the normal form, split into outer clauses.

mod given;
mod terms;

use mso::{
    Binder, Form, Formula, Kind, Label, Name, Problem, Relation, Sort, Step, Variable, Vocabulary,
};
use rustc_hash::FxHashMap;

use super::{
    Clause, Logic, Node, PathClause, PathKind, Program, Set, Source, Term, Var, Variant, Vars,
    Weighing,
};
use crate::base::{Error, Optimisation, Result, Test};
use crate::limits::{MAX_CALLS, MAX_LABELS, MAX_TREE_SIZE};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Bound {
    Element(Var),
    /// A free or given element, held as the set that contains just it.
    Singleton(Set),
    Set(Set),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Binding {
    bound: Bound,
    sort: Sort,
}

/// The innermost binding of each name is last.
type Scope = FxHashMap<Name, Vec<Binding>>;

/// Lowers a checked problem.
pub(super) fn lower(
    problem: &Problem,
    vocabulary: Vocabulary,
    variant: Variant,
) -> Result<Program> {
    let mut logic = Logic::new(
        problem.tables().to_vec(),
        variant.empty_sorts,
        variant.uses(Optimisation::Miniscoping),
    );
    logic.pairs = variant.pairs;
    let mut lowering = Lowering {
        problem,
        vocabulary,
        out: Program { logic, variant, ..Program::default() },
        is_asserting_atom: false,
        free: FxHashMap::default(),
        members: FxHashMap::default(),
        relations: FxHashMap::default(),
        calls: FxHashMap::default(),
        asserted_calls: Default::default(),
        defined: FxHashMap::default(),
    };
    for binder in problem.free() {
        lowering.declare_free(binder)?;
    }
    for binder in problem.given() {
        lowering.declare_given(binder)?;
    }
    lowering.assert(problem.formula(), true, &mut Scope::default())?;
    for weighing in problem.weighings() {
        lowering.weighing(weighing)?;
    }
    Ok(lowering.out)
}

struct Lowering<'a> {
    problem: &'a Problem,
    vocabulary: Vocabulary,
    /// An asserted atom about free elements is best said of all their members: that makes tables.
    is_asserting_atom: bool,
    out: Program,
    /// The free and the given variables.
    free: FxHashMap<Name, Binding>,
    /// The variable for the member of each singleton. Having just one makes equal atoms one term.
    members: FxHashMap<Set, Var>,
    relations: FxHashMap<Relation, u32>,
    calls: FxHashMap<(Name, Vec<Binding>), Term>,
    asserted_calls: rustc_hash::FxHashSet<(Name, Vec<Binding>, bool)>,
    /// For a definition over elements alone: its parameters and its body as one atom, if it can be.
    defined: FxHashMap<Name, Option<(Vars, Term)>>,
}

impl Lowering<'_> {
    fn declare_free(&mut self, binder: &Binder) -> Result<()> {
        let mut binding = self.new_binding(binder)?;
        let set = match binding.bound {
            Bound::Element(var) => {
                let logic = &mut self.out.logic;
                let set = logic.new_set(logic.var_sort(var), 2);
                let member = logic.label(set, var, 1);
                logic.singletons.push(Some(Ok(set)));
                let term = logic.count(Test::Exactly(1), var, member);
                let source = Form::Size(binder.variable(), mso::Quantity::Exactly(1)).into();
                self.out.clauses.push(Clause::new(term, source));
                binding.bound = Bound::Singleton(set);
                set
            }
            Bound::Set(set) | Bound::Singleton(set) => set,
        };
        self.out.outer.push(set);
        self.free.insert(binder.name().clone(), binding);
        Ok(())
    }

    fn new_binding(&mut self, binder: &Binder) -> Result<Binding> {
        let sort = self.vocabulary.resolve(binder.sort());
        let number = self.vocabulary.sorts().iter().position(|&other| other == sort);
        let number = number.expect("the problem was checked") as u8;
        let bound = match binder.kind() {
            Kind::Element => Bound::Element(self.out.logic.new_var(number)),
            Kind::Set => Bound::Set(self.out.logic.new_set(number, 2)),
            Kind::Labelling(labels @ 1..=MAX_LABELS) => {
                Bound::Set(self.out.logic.new_set(number, labels))
            }
            _ => {
                return Err(Error::TooHard(format!(
                    "`{}` needs between 1 and {MAX_LABELS} labels",
                    binder.name()
                )));
            }
        };
        Ok(Binding { bound, sort })
    }

    /// Runs `inside` with new variables for `binders` in scope.
    fn binding<'b, R>(
        &mut self,
        binders: impl IntoIterator<Item = &'b Binder> + Clone,
        scope: &mut Scope,
        inside: impl FnOnce(&mut Self, &mut Scope, &[Var], &[Set]) -> Result<R>,
    ) -> Result<R> {
        let (mut vars, mut sets) = (Vec::new(), Vec::new());
        for binder in binders.clone() {
            let binding = self.new_binding(binder)?;
            match binding.bound {
                Bound::Element(var) => vars.push(var),
                Bound::Set(set) | Bound::Singleton(set) => sets.push(set),
            }
            scope.entry(binder.name().clone()).or_default().push(binding);
        }
        let result = inside(self, scope, &vars, &sets);
        for binder in binders {
            scope.get_mut(binder.name()).and_then(Vec::pop);
        }
        result
    }

    fn look_up(&self, variable: &Variable, scope: &Scope) -> Binding {
        let local = scope.get(variable.name()).and_then(|bindings| bindings.last());
        *local.unwrap_or_else(|| &self.free[variable.name()])
    }

    fn set(&self, variable: &Variable, scope: &Scope) -> Set {
        match self.look_up(variable, scope).bound {
            Bound::Set(set) | Bound::Singleton(set) => set,
            Bound::Element(_) => unreachable!("the problem was checked"),
        }
    }

    /// The bindings of a call's arguments, and the scope that they give the definition's body.
    fn enter(
        &self,
        name: &Name,
        arguments: &[Variable],
        scope: &Scope,
    ) -> (Vec<Binding>, Scope, Formula) {
        let definition = self.problem.definition(name).expect("the problem was checked");
        let bindings: Vec<Binding> =
            arguments.iter().map(|argument| self.look_up(argument, scope)).collect();
        let names = definition.parameters().iter().map(|parameter| parameter.name().clone());
        let inner = names.zip(bindings.iter().map(|&binding| vec![binding])).collect();
        (bindings, inner, definition.body().clone())
    }

    /// Adds the clauses that make `formula` have the truth value `holds`.
    fn assert(&mut self, formula: &Formula, holds: bool, scope: &mut Scope) -> Result<()> {
        let is_atom = match formula.form() {
            Form::Call(name, _) => self.defined_relation(name)?.is_some(),
            form => matches!(form, Form::Relation(..) | Form::Member(..) | Form::LabelIs(..)),
        };
        let is_liftable = |binders: &[Binder]| {
            self.out.variant.lifting && binders.iter().all(|binder| binder.kind() != Kind::Element)
        };
        match (formula.form(), holds) {
            (Form::Not(inner), _) => self.assert(inner, !holds, scope),
            (Form::And(parts), true) | (Form::Or(parts), false) => {
                parts.iter().try_for_each(|part| self.assert(part, holds, scope))
            }
            (Form::Implies(premise, conclusion), false) => {
                self.assert(premise, true, scope)?;
                self.assert(conclusion, false, scope)
            }
            (Form::Exists(binders, body), true) | (Form::Forall(binders, body), false)
                if is_liftable(binders) =>
            {
                self.binding(binders, scope, |this, scope, _, sets| {
                    this.out.outer.extend_from_slice(sets);
                    this.assert(body, holds, scope)
                })
            }
            (Form::Call(name, arguments), _) if !is_atom => {
                let (bindings, mut inner, body) = self.enter(name, arguments, scope);
                if self.asserted_calls.insert((name.clone(), bindings, holds)) {
                    self.assert(&body, holds, &mut inner)?;
                }
                Ok(())
            }
            _ => {
                self.is_asserting_atom = is_atom && holds;
                let term = self.term(formula, scope)?.negated_if(!holds);
                self.is_asserting_atom = false;
                if self.out.logic.tree_size(term) > MAX_TREE_SIZE {
                    let message =
                        format!("the definitions expand to more than {MAX_TREE_SIZE} subformulas");
                    return Err(Error::TooHard(message));
                }
                let source =
                    if holds { formula.clone() } else { Form::Not(formula.clone()).into() };
                self.clause(Clause::new(term, source), scope)
            }
        }
    }

    fn clause(&mut self, clause: Clause, scope: &mut Scope) -> Result<()> {
        let source = clause.source.clone();
        let (kind, step) = match source.form() {
            _ if !self.out.variant.uses(Optimisation::DirectStates) => (None, None),
            Form::Connected(step, _) => (Some(PathKind::Connected), Some(step)),
            Form::Acyclic(step) => (Some(PathKind::Acyclic), Some(step)),
            Form::Forest(step) => (Some(PathKind::Forest), Some(step)),
            Form::Reachable(step, ..) => (Some(PathKind::Reachable), Some(step)),
            _ => (None, None),
        };
        match kind.zip(step) {
            Some((kind, step)) => {
                let path = self.path(kind, step, clause, scope)?;
                self.out.paths.push(path);
            }
            None => self.out.clauses.push(clause),
        }
        Ok(())
    }

    fn path(
        &mut self,
        kind: PathKind,
        step: &Step,
        expansion: Clause,
        scope: &mut Scope,
    ) -> Result<PathClause> {
        let (ends, holds) =
            self.binding([step.from(), step.to()], scope, |this, scope, vars, _| {
                Ok(([vars[0], vars[1]], this.term(step.holds(), scope)?))
            })?;
        let (source, mut path) =
            (expansion.source.clone(), PathClause::new(kind, ends, holds, expansion));
        match source.form() {
            Form::Connected(_, within) => {
                let (sort, mut scope) =
                    (self.vocabulary.resolve(step.from().sort()), scope.clone());
                scope
                    .entry(step.from().name().clone())
                    .or_default()
                    .push(Binding { bound: Bound::Element(path.from), sort });
                let member = within
                    .as_ref()
                    .map_or(Ok(Term::TRUE), |within| self.term(within, &mut scope))?;
                path = path.among(&mut self.out.logic, member);
            }
            Form::Reachable(_, sources, targets) => {
                for set in [self.set(sources, scope), self.set(targets, scope)] {
                    path.marks.push((path.from, self.out.logic.label(set, path.from, 1)));
                }
            }
            _ => {}
        }
        Ok(path)
    }

    fn weighing(&mut self, weighing: &mso::Weighing) -> Result<()> {
        self.binding(weighing.binders(), &mut Scope::default(), |this, scope, vars, _| {
            let guard = this.term(weighing.guard(), scope)?;
            let element = |label: &Label| match this.look_up(label.element(), scope).bound {
                Bound::Element(var) => Ok((this.set(label.labelling(), scope), var)),
                _ => Err(Error::Input(format!(
                    "`weigh` has to bind `{}` itself",
                    label.element().name()
                ))),
            };
            let labels = weighing.labels().iter().map(element).collect::<Result<_>>()?;
            let table = this.table(weighing.table());
            let (vars, join) = (vars.into(), Default::default());
            this.out.weighings.push(Weighing { vars, guard, join, table, labels });
            Ok(())
        })
    }

    fn table(&self, name: &Name) -> u32 {
        self.problem
            .tables()
            .iter()
            .position(|table| table.name() == name)
            .expect("the problem was checked") as u32
    }
}
