//! Puts values in place of a problem's given numbers.

use rustc_hash::FxHashMap;

use crate::arithmetic::{Expression, Unknown};
use crate::shorthand::{Appearances, Members, Product, Quantifier, Ranging, Short, sums_in};
use crate::{Binder, Error, Form, Formula, Kind, Name, Span, Variable, limits};

type Result<T> = std::result::Result<T, Error>;

/// A value for each given number.
pub(crate) struct Numbers(pub(crate) FxHashMap<Name, u32>);

impl Numbers {
    pub(crate) fn value(&self, number: &Variable) -> Result<u32> {
        self.0.get(&number.name).copied().ok_or_else(|| without_value(number))
    }

    fn literal(&self, unknown: &Unknown) -> Option<Expression> {
        let Unknown::Number(number) = unknown else { return None };
        self.0.get(&number.name).copied().map(Expression::Literal)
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

    pub(crate) fn formula(&self, formula: &Formula) -> Result<Formula> {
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
            Form::Shorthand(shorthand) => self.shorthand(&shorthand.0)?.into(),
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
                for sum in sums_in(left, right) {
                    let terms = sum.terms.as_ref().map(|terms| self.members(terms)).transpose()?;
                    closed.insert(sum, Unknown::Sum(Appearances { terms, ..sum.clone() }.into()));
                }
                let new = &|unknown: &Unknown| match unknown {
                    Unknown::Sum(sum) => Some(Expression::Unknown(closed[&**sum].clone())),
                    _ => self.literal(unknown),
                };
                Short::Compare(left.replaced(new), right.replaced(new))
            }
            Short::Product(product) => Short::Product(Product {
                condition: product.condition.replaced(new),
                ..product.clone()
            }),
            Short::Boundary(_) | Short::Orientation(_) => short.clone(),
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
