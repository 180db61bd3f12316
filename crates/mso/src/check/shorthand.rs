//! Checking shorthands as they are written, so that errors speak of the user's own text.

use super::body::{Checked, Checker, check_quantity, only_elements};
use super::require;
use crate::arithmetic::{Condition, Expression};
use crate::shorthand::{Members, Quantifier, Ranging, Short};
use crate::{Binder, Form, Formula, Kind, Relation, Sort, Span, Symbol, Table, Vocabulary, limits};

impl Checker<'_> {
    pub(super) fn shorthand(&mut self, short: &Short, span: Span, level: usize) -> Checked {
        match short {
            Short::Quantified(quantifier, ranges, body) => {
                let binders = self.binders_of(ranges)?;
                let binders: Vec<_> = binders.iter().collect();
                if let Quantifier::Counting(condition) = quantifier {
                    check_bound(condition, span)?;
                    only_elements(&binders, "a counting quantifier")?;
                }
                self.under(&binders, body, level)
            }
            Short::Size(members, size) => self.members(members).and(check_bound(size, span)),
            Short::Range(_, index, _, body) => {
                let is_new = self.scope.enter_index(index)?;
                self.under(&[], body, level)?;
                is_new.then(|| self.scope.leave_index(index));
                Ok(())
            }
            Short::Boundary(face) => {
                self.word_about_faces("boundary", span)?;
                self.built_in_word("boundary", span).and(self.element(face).map(drop))
            }
            Short::Orientation(set) => {
                let sort = Sort::Face(self.word_about_faces("orientation", span)?);
                self.typed(set, sort, Kind::Set, || "`orientation` takes".into())?;
                self.built_in_word("orientation", span)
            }
            Short::Product(product) => self.product(product, span),
            Short::Degree(ends, face, terms, degree) => {
                self.members(terms)?;
                self.shorthand(&Short::of_appearances(*ends, face, terms, degree), span, level)?;
                if self.vocabulary == Vocabulary::Graph {
                    check_bound(degree, span)
                } else {
                    Ok(())
                }
            }
            Short::Compare(left, right) => self.comparison(left, right, span, level),
            Short::Connected(first, second) => {
                self.subgraph("connected", first, second.as_ref(), span)
            }
            Short::Forest(members) => self.subgraph("forest", members, None, span),
        }
    }

    /// A set may be one that the same list binds earlier.
    fn binders_of(&mut self, ranges: &[Ranging]) -> Checked<Vec<Binder>> {
        let positions: rustc_hash::FxHashMap<_, _> =
            ranges.iter().map(Ranging::variable).zip(0usize..).collect();
        let mut binders: Vec<Binder> = Vec::new();
        for range in ranges {
            binders.push(match range {
                Ranging::Over(binder) => binder.clone(),
                Ranging::In(element, set) => {
                    let sort = match positions.get(set) {
                        None => self.set(set)?,
                        Some(&position) => {
                            let earlier = binders.get(position).filter(|b| b.kind == Kind::Set);
                            require(earlier.is_some(), set.span, || {
                                format!("this list binds `{set}`, but not as a set before this use")
                            })?;
                            binders[position].sort
                        }
                    };
                    Binder::declaring(element.clone(), sort, Kind::Element)
                }
            });
        }
        Ok(binders)
    }

    pub(super) fn subgraph(
        &mut self,
        word: &str,
        members: &Members,
        arcs: Option<&Members>,
        span: Span,
    ) -> Checked {
        if let Some(arcs) = arcs {
            let rule = || format!("with two arguments, `{word}` takes nodes and then arcs");
            self.members_among(members, &[Sort::Node], rule)?;
            self.members_among(arcs, &[Sort::Arc], rule)?;
        }
        self.built_in_word(word, span)?;
        self.members_among(members, &[Sort::Node, Sort::Arc], || {
            format!("without steps in brackets, `{word}` takes nodes or arcs of a graph")
        })?;
        self.body.beyond_elements.get_or_insert(span);
        self.uses(Symbol::Incident, [Sort::Arc, Sort::Node]);
        self.uses(Symbol::Adjacent(None), [Sort::Node; 2]);
        Ok(())
    }

    pub(super) fn uses(&mut self, symbol: Symbol, sorts: [Sort; 2]) {
        self.body.relations.insert(Relation::new(symbol, sorts.into()));
    }

    /// A built-in that was made in Rust would be printed as a call of the definition.
    pub(super) fn built_in_word(&self, word: &str, span: Span) -> Checked {
        require(self.problem.definition(word).is_none(), span, || {
            format!("the definition of `{word}` hides the built-in of that name")
        })
    }

    /// Gives their sort.
    pub(super) fn members(&mut self, members: &Members) -> Checked<Sort> {
        let Members { variable, label } = members;
        let Some(label) = label else { return self.set(variable) };
        let (sort, labels) = self.labelling(variable)?;
        if let Some(label) = label.natural(limits::LABELS, variable.span)? {
            super::check_label(variable, labels, label, variable.span)?;
        }
        Ok(sort)
    }

    fn members_among(
        &mut self,
        members: &Members,
        sorts: &[Sort],
        rule: impl FnOnce() -> String,
    ) -> Checked {
        let sort = self.members(members)?;
        require(sorts.contains(&sort), members.variable.span, || {
            format!("{}, but `{}` has the sort `{sort}`", rule(), members.variable)
        })
    }
}

fn check_bound(condition: &Condition, span: Span) -> Checked {
    condition.quantity(span)?.map_or(Ok(()), |(_, quantity)| check_quantity(quantity, span))
}

pub(super) fn check_comparison(left: &Expression, right: &Condition, span: Span) -> Checked {
    left.check(span).and(right.check(span))
}

/// Checks the arithmetic in the description of a table, if it has one.
pub(super) fn check_description(table: &Table) -> Checked {
    let mut pending: Vec<&Formula> = table.description().map(|each| each.1).into_iter().collect();
    while let Some(formula) = pending.pop() {
        pending.extend(formula.form().parts());
        if let Form::Shorthand(shorthand) = formula.form()
            && let Short::Compare(left, right) = &*shorthand.0
        {
            check_comparison(left, right, formula.span)?;
        }
    }
    Ok(())
}
