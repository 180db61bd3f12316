//! Checking one body at a time: a definition, a guard or the main formula.

use std::mem::take;

use super::calls::{Body, too_large};
use super::require;
use super::scope::Scope;
use crate::{
    Binder, Definition, Error, Form, Formula, Kind, Label, Problem, Quantity, Sort, Span, Step,
    Variable, Vocabulary, Weighing, limits,
};

pub(super) type Checked<T = ()> = Result<T, Error>;

pub(super) struct Checker<'a> {
    pub(super) problem: &'a Problem,
    pub(super) vocabulary: Vocabulary,
    pub(super) scope: Scope,
    /// What is known so far of the body being checked.
    pub(super) body: Body,
    /// The size of all bodies so far. A tree built in Rust can share its way past any bound.
    written: usize,
}

impl<'a> Checker<'a> {
    pub(super) fn new(problem: &'a Problem, vocabulary: Vocabulary) -> Checked<Self> {
        let mut scope = Scope::new(vocabulary, problem.numbers(), problem.declared_attributes())?;
        let outer: Vec<_> = problem.free().iter().chain(problem.given()).collect();
        scope.enter(&outer)?;
        for binder in &outer {
            require(!scope.attributes.contains_key(binder.name()), binder.variable.span, || {
                format!("`{}` is declared twice", binder.name())
            })?;
        }
        let written = outer.len();
        Ok(Checker { problem, vocabulary, scope, body: Body::default(), written })
    }

    pub(super) fn definition(&mut self, definition: &Definition) -> Checked<Body> {
        self.whole(definition.parameters(), definition.body())
    }

    /// With the objective, and the measures that are weighed.
    pub(super) fn main_formula(&mut self) -> Checked<Body> {
        self.body = self.whole(&[], self.problem.formula())?;
        self.problem.objective().map_or(Ok(()), |objective| self.objective(objective))?;
        self.weighed_measures()?;
        Ok(take(&mut self.body))
    }

    pub(super) fn weighing(&mut self, weighing: &Weighing) -> Checked<Body> {
        let binders: Vec<_> = weighing.binders().iter().collect();
        require(!binders.is_empty(), weighing.span, || "a weighing needs a binder".into())?;
        require(binders.len() <= limits::NESTING, weighing.span, || {
            format!("a weighing has more binders than the limit of {}", limits::NESTING)
        })?;
        only_elements(&binders, "a weighing")?;
        let first_bound = self.scope.next_number();
        self.scope.enter(&binders)?;
        self.table_atom(weighing.table(), weighing.labels(), weighing.span)?;
        for Label { labelling, element } in weighing.labels() {
            self.require_free(labelling, "a weighing")?;
            require(self.scope.find(element)?.number >= first_bound, element.span, || {
                format!("`{element}` has to be bound by the weighing")
            })?;
        }
        self.scope.leave(&binders);
        self.whole(weighing.binders(), weighing.guard())
    }

    pub(super) fn require_free(&self, variable: &Variable, item: &str) -> Checked {
        require(self.is_free(self.scope.find(variable)?), variable.span, || {
            format!("{item} speaks of free variables, but `{variable}` is given")
        })
    }

    fn whole(&mut self, parameters: &[Binder], formula: &Formula) -> Checked<Body> {
        if formula.depth > limits::NESTING {
            return Err(Error::too_deep(formula.span));
        }
        self.body = Body::new(formula, self.scope.next_number());
        self.under(&parameters.iter().collect::<Vec<_>>(), formula, 0)?;
        Ok(take(&mut self.body))
    }

    pub(super) fn grow(&mut self, size: usize, span: Span) -> Checked {
        self.body.size += size;
        self.written += size;
        if self.written > limits::EXPANSION { Err(too_large(span)) } else { Ok(()) }
    }

    pub(super) fn under(
        &mut self,
        binders: &[&Binder],
        formula: &Formula,
        above: usize,
    ) -> Checked {
        self.grow(binders.len(), formula.span)?;
        self.scope.enter(binders)?;
        if let Some(binder) = binders.iter().find(|binder| binder.kind != Kind::Element) {
            self.body.beyond_elements.get_or_insert(binder.variable.span);
        }
        self.formula(formula, above)?;
        self.scope.leave(binders);
        Ok(())
    }

    /// `above` is the number of levels that enclose the formula.
    fn formula(&mut self, formula: &Formula, above: usize) -> Checked {
        let (form, span) = (formula.form(), formula.span);
        let level = above + form.levels();
        self.grow(1, span)?;
        match form {
            Form::Not(_) | Form::And(_) | Form::Or(_) | Form::Implies(..) | Form::Iff(..) => {
                form.parts().try_for_each(|part| self.formula(part, level))
            }
            Form::Forall(binders, body) | Form::Exists(binders, body) => {
                self.under(&binders.iter().collect::<Vec<_>>(), body, level)
            }
            Form::Counting(quantity, binder, body) => {
                check_quantity(*quantity, span)?;
                only_elements(&[binder], "a counting quantifier")?;
                self.under(&[binder], body, level)
            }
            Form::Partition(parts, domain) => {
                let sort = self.partition(parts, span)?;
                let Some((binder, body)) = domain else {
                    return Ok(());
                };
                only_elements(&[binder], "the domain of a partition")?;
                self.under(&[binder], body, level)?;
                self.has_sort(binder, sort, "the parts")
            }
            Form::Connected(step, within) => {
                if let Some(within) = within {
                    self.under(&[&step.from], within, level)?;
                }
                self.step(step, span, level).map(drop)
            }
            Form::Acyclic(step) | Form::Forest(step) => self.step(step, span, level).map(drop),
            Form::Reachable(step, sources, targets) => {
                let sort = self.step(step, span, level)?;
                [sources, targets].into_iter().try_for_each(|end| self.end_of_path(end, sort))
            }
            Form::Linear(linear) => {
                let (left, right) = linear.written();
                self.comparison(&left, &right, span, level)
            }
            Form::Shorthand(shorthand) => self.shorthand(&shorthand.0, span, level),
            _ => self.atom(form, span, level),
        }
    }

    fn partition(&mut self, parts: &[Variable], span: Span) -> Checked<Sort> {
        let (first, others) =
            parts.split_first().ok_or_else(|| Error::new(span, "a partition needs a part"))?;
        let sort = self.set(first)?;
        for part in others {
            self.typed(part, sort, Kind::Set, || format!("like `{first}`, each part has to be"))?;
        }
        Ok(sort)
    }

    pub(super) fn step(&mut self, step: &Step, span: Span, level: usize) -> Checked<Sort> {
        let ends = [&step.from, &step.to];
        only_elements(&ends, "a step")?;
        self.body.beyond_elements.get_or_insert(span);
        self.under(&ends, &step.holds, level)?;
        let sort = self.vocabulary.resolve(step.from.sort);
        self.has_sort(&step.to, sort, "the start of the step")?;
        Ok(sort)
    }

    fn has_sort(&self, binder: &Binder, sort: Sort, model: &str) -> Checked {
        require(self.vocabulary.resolve(binder.sort) == sort, binder.variable.span, || {
            format!("`{}` has to have the sort of {model}, `{sort}`", binder.name())
        })
    }

    fn end_of_path(&mut self, end: &Variable, sort: Sort) -> Checked {
        let bound = self.variable(end)?;
        let fits = bound.sort == sort && matches!(bound.kind, Kind::Element | Kind::Set);
        require(fits, end.span, || {
            let found = bound.type_name();
            format!("`reachable` takes `{sort}` or `set {sort}` here, but `{end}` is `{found}`")
        })
    }
}

pub(super) fn only_elements(binders: &[&Binder], construct: &str) -> Checked {
    binders.iter().try_for_each(|binder| {
        require(binder.kind == Kind::Element, binder.variable.span, || {
            format!("{construct} binds only elements, not `{binder}`")
        })
    })
}

pub(super) fn check_quantity(quantity: Quantity, span: Span) -> Checked {
    let largest = match quantity {
        Quantity::AtLeast(bound) | Quantity::AtMost(bound) | Quantity::Exactly(bound) => bound,
        Quantity::Modulo(remainder, modulus) => {
            require(remainder < modulus, span, || {
                format!("the remainder {remainder} has to be less than the modulus {modulus}")
            })?;
            modulus
        }
    };
    require(largest <= limits::COUNT, span, || {
        format!("{largest} is beyond the limit of {}", limits::COUNT)
    })
}
