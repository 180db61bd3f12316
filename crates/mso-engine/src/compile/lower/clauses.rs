//! Splits the outer conjunction of a formula into clauses.

use mso::{Binder, Form, Formula, Kind, Label};

use super::lowering::{Binding, BoundTo, Lowering, Scope};
use crate::base::{Halt, Optimisation, Result, Test};
use crate::compile::logic::{Singleton, Term};
use crate::compile::program::{Clause, PathClause, PathKind, Weighing};
use crate::limits::MAX_TREE_SIZE;

impl Lowering<'_> {
    /// A free element becomes a set, with a clause that gives it exactly one member.
    pub(super) fn declare_free(&mut self, binder: &Binder) -> Result<()> {
        let mut binding = self.new_binding(binder)?;
        let set = match binding.bound {
            BoundTo::Element(var) => {
                let logic = &mut self.out.logic;
                let set = logic.new_set(logic.var_sort(var), 2);
                let member = logic.label(set, var, 1);
                logic.singletons.push(Singleton::Set(set));
                let term = logic.count(Test::Exactly(1), var, member);
                let source = Form::Size(binder.variable(), mso::Quantity::Exactly(1)).into();
                self.out.clauses.push(Clause::new(term, source));
                binding.bound = BoundTo::Singleton(set);
                set
            }
            BoundTo::Set(set) | BoundTo::Singleton(set) => set,
        };
        self.out.outer.push(set);
        self.free.insert(binder.name().clone(), binding);
        Ok(())
    }

    /// Adds the clauses that make `formula` have the truth value `holds`.
    pub(super) fn assert(
        &mut self,
        formula: &Formula,
        holds: bool,
        scope: &mut Scope,
    ) -> Result<()> {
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
            (Form::Linear(linear), _)
                if self.forbids_components(linear, holds, formula, scope)? =>
            {
                Ok(())
            }
            _ => {
                self.is_asserting_atom = is_atom && holds;
                let term = self.term(formula, scope)?.negated_if(!holds);
                self.is_asserting_atom = false;
                if self.out.logic.tree_size(term) > MAX_TREE_SIZE {
                    let message =
                        format!("the definitions expand to more than {MAX_TREE_SIZE} subformulas");
                    return Err(Halt::TooHard(message));
                }
                let source =
                    if holds { formula.clone() } else { Form::Not(formula.clone()).into() };
                let mut clause = Clause::new(term, source);
                if self.reachables > 0 && self.out.logic.chooses(term) {
                    clause.reaching = self.with_stand_ins(&clause.source, scope)?;
                }
                self.clause(clause, scope)
            }
        }
    }

    /// Adds `clause`, as a clause about paths if it is one of those.
    fn clause(&mut self, clause: Clause, scope: &mut Scope) -> Result<()> {
        let source = clause.source.clone();
        let is_direct = self.out.variant.uses(Optimisation::DirectStates);
        let (kind, step) = match source.form() {
            Form::Connected(step, _) if is_direct => (PathKind::Connected, step),
            Form::Acyclic(step) if is_direct => (PathKind::Acyclic, step),
            Form::Forest(step) if is_direct => (PathKind::Forest, step),
            Form::Reachable(step, ..) if is_direct => (PathKind::Reachable, step),
            _ => {
                self.out.clauses.push(clause);
                return Ok(());
            }
        };
        let mut path = self.binding([step.from(), step.to()], scope, |this, scope, vars, _| {
            Ok(PathClause::new(kind, [vars[0], vars[1]], this.term(step.holds(), scope)?, clause))
        })?;
        match source.form() {
            Form::Connected(_, within) => {
                let sort = self.vocabulary.resolve(step.from().sort());
                let from = Binding { bound: BoundTo::Element(path.from), sort };
                let mut scope = scope.clone();
                scope.entry(step.from().name().clone()).or_default().push(from);
                let member = within.as_ref().map(|within| self.term(within, &mut scope));
                path = path.among(&mut self.out.logic, member.unwrap_or(Ok(Term::TRUE))?);
            }
            Form::Reachable(_, sources, targets) => {
                for set in [self.set(sources, scope), self.set(targets, scope)] {
                    path.marks.push((path.from, self.out.logic.label(set, path.from, 1)));
                }
            }
            _ => {}
        }
        self.out.paths.push(path);
        Ok(())
    }

    pub(super) fn weighing(&mut self, weighing: &mso::Weighing) -> Result<()> {
        self.binding(weighing.binders(), &mut Scope::default(), |this, scope, vars, _| {
            let guard = this.term(weighing.guard(), scope)?;
            let element = |label: &Label| match this.look_up(label.element(), scope).bound {
                BoundTo::Element(var) => Ok((this.set(label.labelling(), scope), var)),
                _ => Err(Halt::Input(format!(
                    "`weigh` has to bind `{}` itself",
                    label.element().name()
                ))),
            };
            let labels = weighing.labels().iter().map(element).collect::<Result<_>>()?;
            let table = this.table(weighing.table());
            let (vars, conjunction) = (vars.into(), Default::default());
            this.out.weighings.push(Weighing { vars, guard, conjunction, table, labels });
            Ok(())
        })
    }
}
