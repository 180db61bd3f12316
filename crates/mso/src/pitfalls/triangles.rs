//! Finds sums and products of the labels on a triangle's edges.

use rustc_hash::FxHashSet;

use crate::arithmetic::Comparator;
use crate::shorthand::{Members, Quantifier, Ranging, Short, labels_in, sums_in};
use crate::{Form, Formula, Label, Problem, Quantity, Sort, Symbol, Table, Variable, Vocabulary};

const EDGE: Option<Sort> = Some(Sort::Face(1));
const TRIANGLE: Option<Sort> = Some(Sort::Face(2));

impl Problem {
    /// Whether it adds or multiplies what the edges of a triangle carry, as the condition for a
    /// cocycle does. Such a formula is about the fundamental group of the cells, in which an ideal
    /// vertex is a point like any other.
    ///
    /// These count: `product`, a sum over the edges of a triangle, a count of them modulo a number,
    /// an equation in the labels of three edges, a chain of `<->` between three edges' memberships,
    /// and a table in which the labels of two edges determine that of a third.
    pub fn adds_round_triangles(&self, vocabulary: Vocabulary) -> bool {
        let called = self.called_by(vec![self.formula()]).into_iter();
        let mut bodies =
            called.map(|each| (each.parameters(), each.body())).chain([(&[][..], self.formula())]);
        let outer = self.free().iter().chain(self.given());
        let outer = outer.map(|binder| (&binder.variable, binder.sort)).collect();
        let mut search = Search { problem: self, vocabulary, scope: outer };
        bodies.any(|(parameters, body)| {
            let bound = parameters.iter().map(|binder| (&binder.variable, binder.sort));
            search.within(bound.collect(), |search| search.finds(body))
        })
    }
}

struct Search<'a> {
    problem: &'a Problem,
    vocabulary: Vocabulary,
    /// The variables in scope, the innermost last.
    scope: Vec<(&'a Variable, Sort)>,
}

impl<'a> Search<'a> {
    fn within(
        &mut self,
        bound: Vec<(&'a Variable, Sort)>,
        search: impl FnOnce(&mut Self) -> bool,
    ) -> bool {
        let outer = self.scope.len();
        self.scope.extend(bound);
        let is_found = search(self);
        self.scope.truncate(outer);
        is_found
    }

    fn finds(&mut self, formula: &'a Formula) -> bool {
        let form = formula.form();
        let mut bound: Vec<_> =
            form.binders().into_iter().map(|binder| (&binder.variable, binder.sort)).collect();
        if let Form::Shorthand(short) = form
            && let Short::Quantified(_, ranges, _) = &*short.0
        {
            bound.extend(ranges.iter().filter_map(|range| match range {
                Ranging::In(element, set) => Some((element, self.sort(set)?)),
                Ranging::Over(_) => None,
            }));
        }
        self.within(bound, |search| search.is_sum(form) || form.parts().any(|x| search.finds(x)))
    }

    fn sort(&self, variable: &Variable) -> Option<Sort> {
        let (_, sort) = self.scope.iter().rfind(|bound| bound.0 == variable)?;
        Some(self.vocabulary.resolve(*sort))
    }

    fn is_sum(&self, form: &Form) -> bool {
        match form {
            Form::Allowed(table, labels) => {
                self.are_three_edges(labels.iter().map(Label::element))
                    && self.problem.table(table).is_some_and(is_like_a_group)
            }
            Form::Iff(..) => {
                let mut members = Vec::new();
                is_parity(form, &mut members) && self.are_three_edges(members)
            }
            Form::Counting(Quantity::Modulo(..), edge, body) => self.is_side(&edge.variable, body),
            Form::Shorthand(short) => match &*short.0 {
                Short::Product(_) => true,
                Short::Degree(_, face, terms, _) => self.is_over_sides(face, Some(terms)),
                Short::Compare(left, right) => {
                    let edges = labels_in(left, right).into_iter().map(Label::element);
                    let mut sums = sums_in(left, right).into_iter();
                    sums.any(|sum| self.is_over_sides(&sum.face, sum.terms.as_ref()))
                        || right.comparator == Comparator::Equal && self.are_three_edges(edges)
                }
                Short::Quantified(Quantifier::Counting(count), ranges, body) => {
                    count.modulus.is_some()
                        && ranges.iter().any(|edge| self.is_side(edge.variable(), body))
                }
                _ => false,
            },
            _ => false,
        }
    }

    fn are_three_edges<'v>(&self, elements: impl IntoIterator<Item = &'v Variable>) -> bool {
        let distinct = FxHashSet::from_iter(elements);
        distinct.len() == 3 && distinct.iter().all(|element| self.sort(element) == EDGE)
    }

    fn is_over_sides(&self, face: &Variable, terms: Option<&Members>) -> bool {
        self.sort(face) == TRIANGLE && terms.is_some_and(|terms| self.sort(&terms.variable) == EDGE)
    }

    /// Whether the condition puts this edge in a triangle.
    fn is_side(&self, edge: &Variable, condition: &Formula) -> bool {
        match condition.form() {
            Form::And(parts) => parts.iter().any(|part| self.is_side(edge, part)),
            Form::Relation(Symbol::Subface(_), faces) => matches!(&faces[..], [lower, upper]
                if lower == edge && self.sort(lower) == EDGE && self.sort(upper) == TRIANGLE),
            _ => false,
        }
    }
}

/// Whether it only joins memberships by `<->` and `not`, which adds them modulo 2.
fn is_parity<'a>(form: &'a Form, members: &mut Vec<&'a Variable>) -> bool {
    match form {
        Form::Iff(..) | Form::Not(_) => form.parts().all(|part| is_parity(part.form(), members)),
        Form::Member(element, _) | Form::LabelIs(Label { element, .. }, _) => {
            members.push(element);
            true
        }
        _ => false,
    }
}

/// Whether two labels allow exactly one third, judging by the first few rows.
fn is_like_a_group(table: &Table) -> bool {
    const SAMPLED: u32 = 8;
    let &[first, second, third] = table.sizes() else { return false };
    let has_one_product = |a, b| (0..third).filter(|&c| table.allows(&[a, b, c])).count() == 1;
    third > 1
        && (0..first.min(SAMPLED)).all(|a| (0..second.min(SAMPLED)).all(|b| has_one_product(a, b)))
}
