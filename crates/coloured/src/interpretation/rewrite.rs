//! Makes every variable range over nodes, restricted to those of its own sort.

use std::slice::from_ref;

use itertools::Itertools;
use mso::build::{Element, Handle, all, forall};
use mso::linear::{Components, Counted};
use mso::{
    Binder, Definition, Form, Formula, Kind, Label, Name, Problem, Relation, Sort, Step, Symbol,
    Variable, Weighing,
};
use rustc_hash::FxHashMap;

use super::{Helpers, Interpretation, fresh};
use crate::Error;

type Result<T> = std::result::Result<T, Error>;

/// Rewrites an expanded problem, whose nesting is therefore bounded.
pub(super) fn problem<I: Interpretation>(source: &Problem, helpers: Helpers<I>) -> Result<Problem> {
    let mut rewriter = Rewriter { helpers, scope: FxHashMap::default() };
    rewriter.declare(source.free());
    // A given value keeps to its sort without being told to.
    rewriter.declare(source.given());
    let guards = source.free().iter().map(|free| rewriter.guard_by_node(free)).try_collect()?;
    let mut problem = Problem::new(conjunction(guards, rewriter.formula(source.formula())?));
    for weighing in source.weighings() {
        let (binders, labels) = (weighing.binders(), weighing.labels().to_vec());
        let guard = rewriter.restricted(binders, weighing.guard())?;
        let table = weighing.table().clone();
        problem = problem.with_weighing(Weighing::new(over_nodes(binders), guard, table, labels));
    }
    for (name, counted) in source.weighed_counts() {
        problem = problem.with_weighed_count(name.clone(), rewriter.counted(counted)?);
    }
    let objective = source
        .objective()
        .map(|own| own.with_counted(|counted| rewriter.counted(counted)))
        .transpose()?;
    // An argument was restricted where it was bound, so a parameter need not be.
    let definition = |definition: &Definition| {
        let (name, parameters) = (definition.name().clone(), definition.parameters());
        let body = rewriter.within(parameters, definition.body())?;
        Ok(Definition::new(name, over_nodes(parameters), body))
    };
    let definitions: Vec<_> = source.definitions().iter().map(definition).collect::<Result<_>>()?;
    let definitions = rewriter.helpers.definitions.into_iter().chain(definitions);
    problem = definitions.fold(problem, Problem::with_definition);
    problem = source.tables().iter().cloned().fold(problem, Problem::with_table);
    problem = objective.into_iter().fold(problem, Problem::with_objective);
    problem =
        over_nodes(source.declared_attributes()).into_iter().fold(problem, Problem::with_attribute);
    problem = over_nodes(source.given()).into_iter().fold(problem, Problem::with_given);
    Ok(over_nodes(source.free()).into_iter().fold(problem, Problem::with_free))
}

struct Rewriter<'a, I: Interpretation> {
    helpers: Helpers<'a, I>,
    /// The original sorts of the variables of each name, innermost last.
    scope: FxHashMap<Name, Vec<Sort>>,
}

impl<I: Interpretation> Rewriter<'_, I> {
    fn formula(&mut self, formula: &Formula) -> Result<Formula> {
        let form = match formula.form() {
            Form::Not(inner) => Form::Not(self.formula(inner)?),
            Form::And(parts) => Form::And(self.formulas(parts)?),
            Form::Or(parts) => Form::Or(self.formulas(parts)?),
            Form::Implies(left, right) => Form::Implies(self.formula(left)?, self.formula(right)?),
            Form::Iff(left, right) => Form::Iff(self.formula(left)?, self.formula(right)?),
            Form::Forall(binders, body) => {
                Form::Forall(over_nodes(binders), self.assuming(binders, body)?)
            }
            Form::Exists(binders, body) => {
                Form::Exists(over_nodes(binders), self.restricted(binders, body)?)
            }
            Form::Relation(symbol, arguments) => return self.relation(symbol, arguments),
            // With sets empty and labellings 0 outside their sorts, these keep their meaning.
            Form::Constant(_)
            | Form::Equal(..)
            | Form::Member(..)
            | Form::Subset(..)
            | Form::Size(..)
            | Form::LabelIs(..)
            | Form::LabelsEqual(..)
            | Form::Allowed(..)
            | Form::Call(..) => return Ok(formula.clone()),
            _ => return self.shorthand(formula),
        };
        Ok(form.into())
    }

    fn formulas(&mut self, parts: &[Formula]) -> Result<Vec<Formula>> {
        parts.iter().map(|part| self.formula(part)).collect()
    }

    /// Shorthands that bind elements stay shorthands, which the engine has fast states for.
    fn shorthand(&mut self, formula: &Formula) -> Result<Formula> {
        let always = Formula::from(Form::Constant(true));
        let form = match formula.form() {
            Form::Counting(quantity, binder, body) => Form::Counting(
                *quantity,
                over_node(binder),
                self.restricted(from_ref(binder), body)?,
            ),
            Form::Partition(parts, domain) => {
                let whole_sort = || (self.member_of(parts), always);
                let (binder, domain) = domain.clone().unwrap_or_else(whole_sort);
                let domain = self.restricted(from_ref(&binder), &domain)?;
                Form::Partition(parts.clone(), Some((over_node(&binder), domain)))
            }
            Form::Connected(step, within) => {
                let within = within.as_ref().unwrap_or(&always);
                let within = self.restricted(from_ref(step.from()), within)?;
                Form::Connected(self.step(step, Self::within)?, Some(within))
            }
            Form::Acyclic(step) => Form::Acyclic(self.step(step, Self::restricted)?),
            Form::Forest(step) => Form::Forest(self.step(step, Self::restricted)?),
            Form::Reachable(step, sources, targets) => Form::Reachable(
                self.step(step, Self::restricted)?,
                sources.clone(),
                targets.clone(),
            ),
            Form::Linear(linear) => {
                let mut linear = linear.clone();
                for counted in linear.summands.iter_mut().flat_map(|summand| &mut summand.counted) {
                    *counted = self.counted(counted)?;
                }
                Form::Linear(linear)
            }
            _ => return Err(Error::Input(format!("there is no translation of `{formula}`"))),
        };
        Ok(form.into())
    }

    fn counted(&mut self, counted: &Counted) -> Result<Counted> {
        Ok(match counted {
            Counted::Elements(attribute, binder, body) => Counted::Elements(
                attribute.clone(),
                over_node(binder),
                self.restricted(from_ref(binder), body)?,
            ),
            Counted::Components(Components { step, within, condition }) => {
                let within = within.clone().unwrap_or(Form::Constant(true).into());
                // A component keeps to its sort, since its elements do.
                let condition = condition.as_ref().map(|(set, body)| {
                    Ok::<_, Error>((over_node(set), self.within(from_ref(set), body)?))
                });
                Counted::Components(Components {
                    condition: condition.transpose()?,
                    within: Some(self.restricted(from_ref(step.from()), &within)?),
                    step: self.step(step, Self::within)?,
                })
            }
        })
    }

    fn step(
        &mut self,
        step: &Step,
        rewrite: fn(&mut Self, &[Binder], &Formula) -> Result<Formula>,
    ) -> Result<Step> {
        let holds = rewrite(self, &[step.from().clone(), step.to().clone()], step.holds())?;
        Ok(Step::new(over_node(step.from()), over_node(step.to()), holds))
    }

    fn relation(&mut self, symbol: &Symbol, arguments: &[Variable]) -> Result<Formula> {
        let sorts = arguments.iter().map(|argument| self.sort_of(argument)).collect();
        match self.helpers.interpretation.relation(&Relation::new(symbol.clone(), sorts))? {
            Some(helper) => self.helpers.apply(helper, arguments.to_vec()),
            None => Ok(Form::Constant(false).into()),
        }
    }

    /// `body` with `binders` in scope.
    fn within(&mut self, binders: &[Binder], body: &Formula) -> Result<Formula> {
        self.declare(binders);
        let body = self.formula(body);
        for binder in binders {
            self.scope.get_mut(binder.name()).and_then(Vec::pop);
        }
        body
    }

    /// Each variable keeps to its sort, and `body` holds.
    fn restricted(&mut self, binders: &[Binder], body: &Formula) -> Result<Formula> {
        let guards = binders.iter().map(|binder| self.guard(binder)).try_collect()?;
        Ok(conjunction(guards, self.within(binders, body)?))
    }

    /// If each variable keeps to its sort, then `body` holds.
    fn assuming(&mut self, binders: &[Binder], body: &Formula) -> Result<Formula> {
        let always = Form::Constant(true).into();
        let (premise, conclusion) = match body.form() {
            Form::Implies(premise, conclusion) => (premise, conclusion),
            _ => (&always, body),
        };
        Ok(self.restricted(binders, premise)?.implies(self.within(binders, conclusion)?))
    }

    /// Says that the value of a variable, which now ranges over all nodes, stands for a value of
    /// its original type. Each value has just one that stands for it.
    fn guard(&mut self, binder: &Binder) -> Result<Formula> {
        match binder.kind() {
            Kind::Element => self.is_of_sort(binder.variable(), binder.sort()),
            _ => self.guard_by_node(binder),
        }
    }

    /// The guard as a condition on each node. Even for a free element, this is what lets the engine
    /// drop the nodes of other sorts at once.
    fn guard_by_node(&mut self, binder: &Binder) -> Result<Formula> {
        let node = Element::new(fresh("x", |name| name == &**binder.name()), Sort::Node);
        let (x, variable) = (node.variable(), binder.variable());
        let belongs = self.is_of_sort(x.clone(), binder.sort())?;
        let condition = match binder.kind() {
            Kind::Element => Formula::from(Form::Equal(x, variable)).implies(belongs),
            Kind::Set => Formula::from(Form::Member(x, variable)).implies(belongs),
            _ => (!belongs).implies(Label::new(variable, x).is(0)),
        };
        Ok(forall(&[&node], condition))
    }

    fn is_of_sort(&mut self, node: Variable, sort: Sort) -> Result<Formula> {
        let interpretation = self.helpers.interpretation;
        let helper = interpretation.sort(interpretation.vocabulary().resolve(sort));
        self.helpers.apply(helper, vec![node])
    }

    /// A new element variable, of the sort of these sets.
    fn member_of(&self, sets: &[Variable]) -> Binder {
        let name = fresh("x", |name| sets.iter().any(|set| &**set.name() == name));
        Binder::new(name, self.sort_of(&sets[0]), Kind::Element)
    }

    fn declare(&mut self, binders: &[Binder]) {
        for binder in binders {
            let sort = self.helpers.interpretation.vocabulary().resolve(binder.sort());
            self.scope.entry(binder.name().clone()).or_default().push(sort);
        }
    }

    fn sort_of(&self, variable: &Variable) -> Sort {
        *self.scope[variable.name()].last().expect("the problem was checked")
    }
}

/// Stays flat, so that the engine sees the same clauses as in the original.
fn conjunction(mut guards: Vec<Formula>, body: Formula) -> Formula {
    match body.form() {
        Form::And(parts) => guards.extend_from_slice(parts),
        Form::Constant(true) => {}
        _ => guards.push(body),
    }
    all(guards)
}

fn over_node(binder: &Binder) -> Binder {
    Binder::new(binder.name().clone(), Sort::Node, binder.kind())
}

fn over_nodes(binders: &[Binder]) -> Vec<Binder> {
    binders.iter().map(over_node).collect()
}
