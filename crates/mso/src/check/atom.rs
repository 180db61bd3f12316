//! Checking atoms, and the variables in them.

use super::body::{Checked, Checker, check_quantity};
use super::calls::Call;
use super::scope::{Bound, suggestion};
use super::{check_label, counted, relation, require};
use crate::print::type_name;
use crate::{Error, Form, Kind, Label, Relation, Sort, Span, Symbol, Variable};

impl Checker<'_> {
    pub(super) fn atom(&mut self, form: &Form, span: Span, level: usize) -> Checked {
        match form {
            Form::Equal(left, right) => {
                let model = self.variable(left)?;
                self.typed(right, model.sort, model.kind, || format!("`{left}` can only equal"))?;
            }
            Form::Member(element, set) => {
                let sort = self.element(element)?;
                self.typed(set, sort, Kind::Set, || format!("`{element}` can only be in"))?;
            }
            Form::Subset(left, right) => {
                let sort = self.set(left)?;
                self.typed(right, sort, Kind::Set, || format!("`{left}` can only be a subset of"))?;
            }
            Form::Size(set, quantity) => {
                self.set(set)?;
                check_quantity(*quantity, span)?;
            }
            Form::Relation(symbol, arguments) => {
                let sorts =
                    arguments.iter().map(|x| self.element(x)).collect::<Checked<Vec<_>>>()?;
                if symbol.is_directed() || *symbol == Symbol::Ideal {
                    self.built_in_word(&symbol.to_string(), span)?;
                }
                relation::check(self.vocabulary, symbol, arguments, &sorts, span)?;
                self.body.relations.insert(Relation::new(symbol.clone(), sorts));
            }
            Form::LabelIs(label, value) => {
                check_label(&label.labelling, self.label(label)?, *value, span)?;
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

    pub(super) fn table_atom(&mut self, name: &str, labels: &[Label], span: Span) -> Checked {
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
            require(
                may_agree(Kind::Labelling(found), Kind::Labelling(wanted)),
                labelling.span,
                || {
                    let wanted = counted(wanted as usize, "label");
                    format!("the table `{name}` has {wanted} here, but `{labelling}` has {found}")
                },
            )?;
        }
        Ok(())
    }

    fn call(&mut self, name: &str, arguments: &[Variable], span: Span, level: usize) -> Checked {
        let problem = self.problem;
        let definition =
            problem.definition_position(name).ok_or_else(|| self.unknown_definition(name, span))?;
        let parameters = problem.definitions()[definition].parameters();
        require(arguments.len() == parameters.len(), span, || {
            let wanted = counted(parameters.len(), "argument");
            format!("`{name}` takes {wanted}, not {}", arguments.len())
        })?;
        let numbers = arguments.iter().zip(parameters).map(|(argument, parameter)| {
            let sort = self.vocabulary.resolve(parameter.sort);
            let rule = || format!("the parameter `{}` of `{name}` is", parameter.name());
            Ok(self.typed(argument, sort, parameter.kind, rule)?.number)
        });
        let arguments = numbers.collect::<Checked<_>>()?;
        self.body.calls.push(Call { definition, arguments, level, span });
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
            let known = self.problem.definitions().iter().map(|definition| &**definition.name());
            format!("unknown definition `{name}`{}", suggestion(name, known).unwrap_or_default())
        };
        Error::new(span, message)
    }

    pub(super) fn is_free(&self, bound: Bound) -> bool {
        (bound.number as usize) < self.problem.free().len()
    }

    pub(super) fn variable(&mut self, variable: &Variable) -> Checked<Bound> {
        self.grow(1, variable.span)?;
        let bound = self.scope.find(variable)?;
        if self.is_free(bound) {
            self.body.beyond_elements.get_or_insert(variable.span);
        }
        Ok(bound)
    }

    /// A variable of exactly this type; `rule` starts the sentence that says why.
    pub(super) fn typed(
        &mut self,
        variable: &Variable,
        sort: Sort,
        kind: Kind,
        rule: impl FnOnce() -> String,
    ) -> Checked<Bound> {
        let bound = self.variable(variable)?;
        require(bound.sort == sort && may_agree(bound.kind, kind), variable.span, || {
            let (wanted, found) = (type_name(sort, kind), bound.type_name());
            format!("{} `{wanted}`, but `{variable}` is `{found}`", rule())
        })?;
        Ok(bound)
    }

    pub(super) fn element(&mut self, variable: &Variable) -> Checked<Sort> {
        match self.variable(variable)? {
            Bound { kind: Kind::Element, sort, .. } => Ok(sort),
            other => Err(wrong_kind("an element", variable, other)),
        }
    }

    pub(super) fn set(&mut self, variable: &Variable) -> Checked<Sort> {
        match self.variable(variable)? {
            Bound { kind: Kind::Set, sort, .. } => Ok(sort),
            other => Err(wrong_kind("a set", variable, other)),
        }
    }

    /// Gives the sort and the number of labels.
    pub(super) fn labelling(&mut self, variable: &Variable) -> Checked<(Sort, u32)> {
        match self.variable(variable)? {
            Bound { kind: Kind::Labelling(labels), sort, .. } => Ok((sort, labels)),
            other => Err(wrong_kind("a labelling", variable, other)),
        }
    }

    /// Gives the number of labels.
    pub(super) fn label(&mut self, Label { labelling, element }: &Label) -> Checked<u32> {
        let (sort, labels) = self.labelling(labelling)?;
        self.typed(element, sort, Kind::Element, || format!("`{labelling}` applies to"))?;
        Ok(labels)
    }
}

/// A number of labels that waits for a given number may turn out to be any.
fn may_agree(left: Kind, right: Kind) -> bool {
    match (left, right) {
        (Kind::Labelling(0), Kind::Labelling(_)) | (Kind::Labelling(_), Kind::Labelling(0)) => true,
        _ => left == right,
    }
}

fn wrong_kind(wanted: &str, variable: &Variable, found: Bound) -> Error {
    let message = format!("expected {wanted}, but `{variable}` is `{}`", found.type_name());
    Error::new(variable.span, message)
}
