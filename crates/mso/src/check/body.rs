//! Checking one body at a time: a definition, a guard or the main formula.

use std::mem::take;

use super::calls::{Body, Call, too_large};
use super::scope::{Bound, Scope, suggestion};
use super::{counted, relation, require};
use crate::print::type_name;
use crate::{
    Binder, Definition, Error, Form, Formula, Kind, Label, Problem, Quantity, Relation, Sort, Span,
    Step, Variable, Vocabulary, Weighing, limits,
};

type Checked<T = ()> = Result<T, Error>;

pub(super) struct Checker<'a> {
    problem: &'a Problem,
    vocabulary: Vocabulary,
    scope: Scope<'a>,
    /// What is known so far of the body being checked.
    body: Body,
    /// The size of all bodies so far. A tree built in Rust can share its way past any bound.
    written: usize,
}

impl<'a> Checker<'a> {
    pub(super) fn new(problem: &'a Problem, vocabulary: Vocabulary) -> Checked<Self> {
        let mut scope = Scope::new(vocabulary);
        scope.enter(&problem.free().iter().collect::<Vec<_>>())?;
        let written = problem.free().len();
        Ok(Checker {
            problem,
            vocabulary,
            scope,
            body: Body::default(),
            written,
        })
    }

    pub(super) fn definition(&mut self, definition: &'a Definition) -> Checked<Body> {
        self.whole(definition.parameters(), definition.body())
    }

    pub(super) fn main_formula(&mut self) -> Checked<Body> {
        self.whole(&[], self.problem.formula())
    }

    pub(super) fn weighing(&mut self, weighing: &'a Weighing) -> Checked<Body> {
        let binders: Vec<_> = weighing.binders().iter().collect();
        require(!binders.is_empty(), weighing.span, || {
            "a weighing needs a binder".into()
        })?;
        require(binders.len() <= limits::NESTING, weighing.span, || {
            format!(
                "a weighing has more binders than the limit of {}",
                limits::NESTING
            )
        })?;
        only_elements(&binders, "a weighing")?;
        self.scope.enter(&binders)?;
        self.table_atom(weighing.table(), weighing.labels(), weighing.span)?;
        for Label { element, .. } in weighing.labels() {
            require(
                !self.is_free(self.scope.find(element)?),
                element.span,
                || format!("`{element}` has to be bound by the weighing"),
            )?;
        }
        self.scope.leave(&binders);
        self.whole(weighing.binders(), weighing.guard())
    }

    pub(super) fn free_set(&mut self, set: &Variable) -> Checked {
        self.set(set).map(drop)
    }

    fn whole(&mut self, parameters: &'a [Binder], formula: &'a Formula) -> Checked<Body> {
        if formula.depth > limits::NESTING {
            return Err(Error::too_deep(formula.span));
        }
        self.body = Body::new(formula, self.scope.next_number());
        self.under(&parameters.iter().collect::<Vec<_>>(), formula, 0)?;
        Ok(take(&mut self.body))
    }

    fn grow(&mut self, size: usize, span: Span) -> Checked {
        self.body.size += size;
        self.written += size;
        if self.written > limits::EXPANSION {
            Err(too_large(span))
        } else {
            Ok(())
        }
    }

    fn under(&mut self, binders: &[&'a Binder], formula: &'a Formula, above: usize) -> Checked {
        self.grow(binders.len(), formula.span)?;
        self.scope.enter(binders)?;
        if let Some(binder) = binders.iter().find(|binder| binder.kind != Kind::Element) {
            self.body
                .beyond_elements
                .get_or_insert(binder.variable.span);
        }
        self.formula(formula, above)?;
        self.scope.leave(binders);
        Ok(())
    }

    /// `above` is the number of levels that enclose the formula.
    fn formula(&mut self, formula: &'a Formula, above: usize) -> Checked {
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
                [sources, targets]
                    .into_iter()
                    .try_for_each(|end| self.end_of_path(end, sort))
            }
            _ => self.atom(form, span, level),
        }
    }

    fn atom(&mut self, form: &Form, span: Span, level: usize) -> Checked {
        match form {
            Form::Equal(left, right) => {
                let model = self.variable(left)?;
                self.typed(right, model.sort, model.kind, || {
                    format!("`{left}` can only equal")
                })?;
            }
            Form::Member(element, set) => {
                let sort = self.element(element)?;
                self.typed(set, sort, Kind::Set, || {
                    format!("`{element}` can only be in")
                })?;
            }
            Form::Subset(left, right) => {
                let sort = self.set(left)?;
                self.typed(right, sort, Kind::Set, || {
                    format!("`{left}` can only be a subset of")
                })?;
            }
            Form::Size(set, quantity) => {
                self.set(set)?;
                check_quantity(*quantity, span)?;
            }
            Form::Relation(symbol, arguments) => {
                let sorts = arguments
                    .iter()
                    .map(|x| self.element(x))
                    .collect::<Checked<Vec<_>>>()?;
                relation::check(self.vocabulary, symbol, arguments, &sorts, span)?;
                self.body
                    .relations
                    .insert(Relation::new(symbol.clone(), sorts));
            }
            Form::LabelIs(label, value) => {
                let last = self.label(label)? - 1;
                require(*value <= last, span, || {
                    format!(
                        "`{}` has the labels 0 to {last}, so never {value}",
                        label.labelling
                    )
                })?;
            }
            Form::LabelsEqual(left, right) => {
                self.label(left)?;
                self.label(right)?;
            }
            Form::Allowed(table, labels) => self.table_atom(table, labels, span)?,
            Form::Call(name, arguments) => self.call(name, arguments, span, level)?,
            _ => {}
        }
        Ok(())
    }

    fn partition(&mut self, parts: &[Variable], span: Span) -> Checked<Sort> {
        let (first, others) = parts
            .split_first()
            .ok_or_else(|| Error::new(span, "a partition needs a part"))?;
        let sort = self.set(first)?;
        for part in others {
            self.typed(part, sort, Kind::Set, || {
                format!("like `{first}`, each part has to be")
            })?;
        }
        Ok(sort)
    }

    fn step(&mut self, step: &'a Step, span: Span, level: usize) -> Checked<Sort> {
        let ends = [&step.from, &step.to];
        only_elements(&ends, "a step")?;
        self.body.beyond_elements.get_or_insert(span);
        self.under(&ends, &step.holds, level)?;
        let sort = self.vocabulary.resolve(step.from.sort);
        self.has_sort(&step.to, sort, "the start of the step")?;
        Ok(sort)
    }

    fn has_sort(&self, binder: &Binder, sort: Sort, model: &str) -> Checked {
        require(
            self.vocabulary.resolve(binder.sort) == sort,
            binder.variable.span,
            || {
                format!(
                    "`{}` has to have the sort of {model}, `{sort}`",
                    binder.name()
                )
            },
        )
    }

    fn end_of_path(&mut self, end: &Variable, sort: Sort) -> Checked {
        let bound = self.variable(end)?;
        let fits = bound.sort == sort && matches!(bound.kind, Kind::Element | Kind::Set);
        require(fits, end.span, || {
            let found = bound.type_name();
            format!("`reachable` takes `{sort}` or `set {sort}` here, but `{end}` is `{found}`")
        })
    }

    fn table_atom(&mut self, name: &str, labels: &[Label], span: Span) -> Checked {
        let problem = self.problem;
        let Some(table) = problem.table(name) else {
            let hint = match problem.definition(name) {
                Some(_) => Some("; the definition of that name takes variables, not labels".into()),
                None => suggestion(name, problem.tables().iter().map(|table| &**table.name())),
            };
            let hint = hint.unwrap_or_default();
            return Err(Error::new(span, format!("unknown table `{name}`{hint}")));
        };
        require(labels.len() == table.sizes().len(), span, || {
            let wanted = counted(table.sizes().len(), "label");
            format!("the table `{name}` takes {wanted}, not {}", labels.len())
        })?;
        for (label, &wanted) in labels.iter().zip(table.sizes()) {
            let (found, labelling) = (self.label(label)?, &label.labelling);
            require(found == wanted, labelling.span, || {
                let wanted = counted(wanted as usize, "label");
                format!("the table `{name}` has {wanted} here, but `{labelling}` has {found}")
            })?;
        }
        Ok(())
    }

    fn call(&mut self, name: &str, arguments: &[Variable], span: Span, level: usize) -> Checked {
        let problem = self.problem;
        let definition = problem
            .definition_position(name)
            .ok_or_else(|| self.unknown_definition(name, span))?;
        let parameters = problem.definitions()[definition].parameters();
        require(arguments.len() == parameters.len(), span, || {
            let wanted = counted(parameters.len(), "argument");
            format!("`{name}` takes {wanted}, not {}", arguments.len())
        })?;
        let numbers = arguments
            .iter()
            .zip(parameters)
            .map(|(argument, parameter)| {
                let sort = self.vocabulary.resolve(parameter.sort);
                let rule = || format!("the parameter `{}` of `{name}` is", parameter.name());
                Ok(self.typed(argument, sort, parameter.kind, rule)?.number)
            });
        let arguments = numbers.collect::<Checked<_>>()?;
        self.body.calls.push(Call {
            definition,
            arguments,
            level,
            span,
        });
        Ok(())
    }

    fn unknown_definition(&self, name: &str, span: Span) -> Error {
        let message = if let Some(bound) = self.scope.get(name) {
            let example = match bound.kind {
                Kind::Element => format!("{name} in X"),
                Kind::Set => format!("x in {name}"),
                Kind::Labelling(_) => format!("{name}(x) = 0"),
            };
            format!("`{name}` is a variable, not a formula; use it in an atom such as `{example}`")
        } else if self.problem.table(name).is_some() {
            format!("the table `{name}` takes labels such as `c(x)`, not variables")
        } else {
            let known = self
                .problem
                .definitions()
                .iter()
                .map(|definition| &**definition.name());
            format!(
                "unknown definition `{name}`{}",
                suggestion(name, known).unwrap_or_default()
            )
        };
        Error::new(span, message)
    }

    fn is_free(&self, bound: Bound) -> bool {
        (bound.number as usize) < self.problem.free().len()
    }

    fn variable(&mut self, variable: &Variable) -> Checked<Bound> {
        self.grow(1, variable.span)?;
        let bound = self.scope.find(variable)?;
        if self.is_free(bound) {
            self.body.beyond_elements.get_or_insert(variable.span);
        }
        Ok(bound)
    }

    /// A variable of exactly this type; `rule` starts the sentence that says why.
    fn typed(
        &mut self,
        variable: &Variable,
        sort: Sort,
        kind: Kind,
        rule: impl FnOnce() -> String,
    ) -> Checked<Bound> {
        let bound = self.variable(variable)?;
        require(
            (bound.sort, bound.kind) == (sort, kind),
            variable.span,
            || {
                let (wanted, found) = (type_name(sort, kind), bound.type_name());
                format!("{} `{wanted}`, but `{variable}` is `{found}`", rule())
            },
        )?;
        Ok(bound)
    }

    fn element(&mut self, variable: &Variable) -> Checked<Sort> {
        match self.variable(variable)? {
            Bound {
                kind: Kind::Element,
                sort,
                ..
            } => Ok(sort),
            other => Err(wrong_kind("an element", variable, other)),
        }
    }

    fn set(&mut self, variable: &Variable) -> Checked<Sort> {
        match self.variable(variable)? {
            Bound {
                kind: Kind::Set,
                sort,
                ..
            } => Ok(sort),
            other => Err(wrong_kind("a set", variable, other)),
        }
    }

    /// Gives the number of labels.
    fn label(&mut self, Label { labelling, element }: &Label) -> Checked<u32> {
        match self.variable(labelling)? {
            Bound {
                kind: Kind::Labelling(labels),
                sort,
                ..
            } => {
                self.typed(element, sort, Kind::Element, || {
                    format!("`{labelling}` applies to")
                })?;
                Ok(labels)
            }
            other => Err(wrong_kind("a labelling", labelling, other)),
        }
    }
}

fn wrong_kind(wanted: &str, variable: &Variable, found: Bound) -> Error {
    let message = format!(
        "expected {wanted}, but `{variable}` is `{}`",
        found.type_name()
    );
    Error::new(variable.span, message)
}

fn only_elements(binders: &[&Binder], construct: &str) -> Checked {
    binders.iter().try_for_each(|binder| {
        require(binder.kind == Kind::Element, binder.variable.span, || {
            format!("{construct} binds only elements, not `{binder}`")
        })
    })
}

fn check_quantity(quantity: Quantity, span: Span) -> Checked {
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
