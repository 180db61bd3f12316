//! Puts values in place of a problem's given numbers, and writes out the quantifiers over numbers.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use crate::arithmetic::{Expression, Unknown};
use crate::build::{all, any};
use crate::shorthand::{
    Appearances, Measure, Members, Product, Quantifier, Ranging, Short, unknowns_in,
};
use crate::{Binder, Error, Form, Formula, Kind, Name, Span, Variable, limits};

type Result<T> = std::result::Result<T, Error>;

/// A value for each given number, and for those that the quantifiers around a formula have reached.
#[derive(Default)]
pub(crate) struct Numbers {
    values: RefCell<FxHashMap<Name, u32>>,
    /// The subformulas made so far. Nested ranges multiply them.
    made: Cell<usize>,
}

impl Numbers {
    pub(crate) fn new(values: FxHashMap<Name, u32>) -> Self {
        Numbers { values: values.into(), ..Numbers::default() }
    }

    pub(crate) fn value(&self, number: &Variable) -> Result<u32> {
        self.values.borrow().get(&number.name).copied().ok_or_else(|| without_value(number))
    }

    fn literal(&self, unknown: &Unknown) -> Option<Expression> {
        let Unknown::Number(number) = unknown else { return None };
        self.value(number).ok().map(Expression::Literal)
    }

    /// A label, or a number of labels.
    pub(crate) fn label(&self, expression: &Expression, span: Span) -> Result<u32> {
        let value =
            expression.replaced(&|each| self.literal(each)).natural(limits::LABELS, span)?;
        value.ok_or_else(|| Error::new(span, format!("`{expression}` has no value")))
    }

    pub(crate) fn binder(&self, binder: &Binder) -> Result<Binder> {
        let Some(labels) = &binder.labels else { return Ok(binder.clone()) };
        let kind = Kind::Labelling(self.label(labels, binder.variable.span)?);
        Ok(Binder::declaring(binder.variable(), binder.sort, kind))
    }

    pub(crate) fn binders(&self, binders: &[Binder]) -> Result<Vec<Binder>> {
        binders.iter().map(|binder| self.binder(binder)).collect()
    }

    pub(crate) fn members(&self, members: &Members) -> Result<Members> {
        let label = members.label.as_ref().map(|label| self.label(label, members.variable.span));
        Ok(Members { label: label.transpose()?.map(Expression::Literal), ..members.clone() })
    }

    pub(crate) fn measure(&self, measure: &Measure) -> Result<Measure> {
        Ok(match measure {
            Measure::Counted(counted) => {
                Measure::Counted(counted.with_parts(|_, part| self.formula(part))?)
            }
            Measure::Members(attribute, members) => {
                Measure::Members(attribute.clone(), self.members(members)?)
            }
            Measure::Among(attribute, names, body) => {
                Measure::Among(attribute.clone(), names.clone(), self.formula(body)?)
            }
            Measure::Subgraph(first, second, condition) => {
                let second = second.as_ref().map(|second| self.members(second)).transpose()?;
                let condition =
                    condition.as_ref().map(|(set, body)| Ok((set.clone(), self.formula(body)?)));
                Measure::Subgraph(self.members(first)?, second, condition.transpose()?)
            }
        })
    }

    /// A copy of `body` for each number from the first of the `ends` to the second.
    fn copies(
        &self,
        index: &Variable,
        ends: &[Expression; 2],
        body: &Formula,
    ) -> Result<Vec<Formula>> {
        let [first, last] = ends.each_ref().map(|end| end.replaced(&|each| self.literal(each)));
        let natural = |end: &Expression| {
            end.natural(limits::COUNT, index.span)?.ok_or_else(|| without_value(index))
        };
        last.check(index.span)?;
        if last.constant() < Some(natural(&first)?.into()) {
            return Ok(Vec::new());
        }
        let outer = self.value(index).ok();
        let copy = |value| {
            self.values.borrow_mut().insert(index.name.clone(), value);
            self.formula(body)
        };
        let copies = (natural(&first)?..=natural(&last)?).map(copy).collect();
        self.values.borrow_mut().remove(&index.name);
        self.values.borrow_mut().extend(outer.map(|value| (index.name.clone(), value)));
        copies
    }

    pub(crate) fn formula(&self, formula: &Formula) -> Result<Formula> {
        self.made.update(|made| made + 1);
        if self.made.get() > limits::EXPANSION / 10 {
            return Err(crate::check::too_large(formula.span));
        }
        if formula.is_plain {
            return Ok(formula.clone());
        }
        if formula.depth > limits::NESTING {
            return Err(Error::too_deep(formula.span));
        }
        let form = match formula.form() {
            Form::Forall(binders, body) => {
                Form::Forall(self.binders(binders)?, self.formula(body)?)
            }
            Form::Exists(binders, body) => {
                Form::Exists(self.binders(binders)?, self.formula(body)?)
            }
            Form::Shorthand(shorthand) => match &*shorthand.0 {
                Short::Range(quantifier, index, ends, body) => {
                    let copies = self.copies(index, ends, body)?;
                    return Ok(if *quantifier == Quantifier::Forall {
                        all(copies)
                    } else {
                        any(copies)
                    }
                    .at(formula.span));
                }
                short => self.shorthand(short)?.into(),
            },
            form => form.with_parts(|_, part| self.formula(part))?,
        };
        Ok(Formula::from(form).at(formula.span))
    }

    fn shorthand(&self, short: &Short) -> Result<Short> {
        let new = &|unknown: &Unknown| self.literal(unknown);
        Ok(match short {
            Short::Quantified(quantifier, ranges, body) => {
                let quantifier = match quantifier {
                    Quantifier::Counting(condition) => {
                        Quantifier::Counting(condition.replaced(new))
                    }
                    other => other.clone(),
                };
                let ranges = ranges.iter().map(|range| match range {
                    Ranging::Over(binder) => self.binder(binder).map(Ranging::Over),
                    Ranging::In(..) => Ok(range.clone()),
                });
                Short::Quantified(quantifier, ranges.collect::<Result<_>>()?, self.formula(body)?)
            }
            Short::Size(members, size) => Short::Size(self.members(members)?, size.replaced(new)),
            Short::Degree(ends, node, arcs, degree) => {
                Short::Degree(*ends, node.clone(), self.members(arcs)?, degree.replaced(new))
            }
            Short::Compare(left, right) => {
                let mut closed = FxHashMap::default();
                for unknown in unknowns_in(left, right) {
                    let new = match unknown {
                        Unknown::Sum(sum) => {
                            let terms =
                                sum.terms.as_ref().map(|terms| self.members(terms)).transpose()?;
                            Unknown::Sum(Appearances { terms, ..(**sum).clone() }.into())
                        }
                        Unknown::Measure(measure) => {
                            Unknown::Measure(self.measure(measure)?.into())
                        }
                        _ => continue,
                    };
                    closed.insert(unknown, Expression::Unknown(new));
                }
                let new = &|unknown: &Unknown| {
                    closed.get(unknown).cloned().or_else(|| self.literal(unknown))
                };
                Short::Compare(left.replaced(new), right.replaced(new))
            }
            Short::Product(product) => Short::Product(Product {
                condition: product.condition.replaced(new),
                ..product.clone()
            }),
            Short::Boundary(_) | Short::Orientation(_) | Short::Range(..) => short.clone(),
            Short::Connected(first, second) => {
                let second = second.as_ref().map(|second| self.members(second)).transpose()?;
                Short::Connected(self.members(first)?, second)
            }
            Short::Forest(members) => Short::Forest(self.members(members)?),
        })
    }
}

pub(crate) fn without_value(number: &Variable) -> Error {
    Error::new(number.span, format!("the given number `{number}` has no value"))
}
