//! The words about faces: `boundary`, `orientation` and `product`.

use super::expansion::{Expander, Result};
use super::subgraphs::{Names, count, exists};
use crate::arithmetic::Condition;
use crate::build::all;
use crate::group::{Group, Word};
use crate::{
    Binder, Error, Form, Formula, Label, Placement, Quantity, Sort, Span, Symbol, Table, Variable,
    limits,
};

/// `product[times](t, g) = 0`: the labels of the sides 01, 12 and 20 of a triangle, multiplied in
/// that order, each inverted if its edge runs the other way.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Product {
    pub(crate) table: Variable,
    pub(crate) triangle: Variable,
    pub(crate) labelling: Variable,
    pub(crate) condition: Condition,
}

pub(super) fn lies(lower: &Variable, placement: Placement, upper: &Variable) -> Formula {
    Form::Relation(Symbol::Subface(placement), vec![lower.clone(), upper.clone()]).into()
}

/// Each way for these conditions to hold or fail, with the formula that says so.
pub(super) fn truth_table(conditions: &[Formula]) -> impl Iterator<Item = (Vec<bool>, Formula)> {
    (0..1u64 << conditions.len()).map(|case| {
        let truths: Vec<_> = (0..conditions.len()).map(|bit| case >> bit & 1 == 0).collect();
        let literal = |(x, &holds): (&Formula, _)| if holds { x.clone() } else { !x.clone() };
        let formula = all(conditions.iter().zip(&truths).map(literal));
        (truths, formula)
    })
}

impl Names<'_> {
    /// `codimension` is that of the face.
    pub(super) fn is_in_boundary(&self, face: &Variable, codimension: u8) -> Formula {
        let (f, t) = (&self.fresh("f", Sort::Facet), &self.fresh("t", Sort::Simplex));
        let is_unglued = |facet| {
            let once = exists(t, lies(facet, Placement::Once, &t.variable));
            count(Quantity::Exactly(1), t, lies(facet, Placement::Any, &t.variable)) & once
        };
        match codimension {
            0 => Form::Constant(false).into(),
            1 => is_unglued(face),
            _ => exists(f, lies(face, Placement::Any, &f.variable) & is_unglued(&f.variable)),
        }
    }

    /// Once the simplices of the set are reversed, no two appearances of a facet have the same sign.
    pub(super) fn is_orientation(&self, reversed: &Variable) -> Formula {
        let f = self.fresh("f", Sort::Facet);
        let [s, t] = ["s", "t"].map(|stem| self.fresh(stem, Sort::Simplex));
        let at = |placement, simplex: &Binder| lies(&f.variable, placement, &simplex.variable);
        let has = |sign, simplex| at(Placement::Signed(None, sign), simplex);
        let is_reversed = |x: &Binder| Formula::from(Form::Member(x.variable(), reversed.clone()));
        let agree = || is_reversed(&s).iff(is_reversed(&t));
        let distinct = !Formula::from(Form::Equal(s.variable(), t.variable()));
        let pairs = |related: Formula, conclusion: Formula| -> Formula {
            let related = Form::Exists(vec![f.clone()], related).into();
            let premise: Formula = all([related, distinct.clone()]);
            Form::Forall(vec![s.clone(), t.clone()], premise.implies(conclusion)).into()
        };
        let twice = at(Placement::Any, &t) & !at(Placement::Once, &t);
        let folded = twice.implies(has(true, &t) & has(false, &t));
        all([
            pairs(has(true, &s) & has(false, &t), agree()),
            pairs((has(true, &s) & has(true, &t)) | (has(false, &s) & has(false, &t)), !agree()),
            Form::Forall(vec![f.clone(), t.clone()], folded).into(),
        ])
    }
}

impl Expander<'_> {
    /// A table for each way in which the three edges can run.
    pub(super) fn product(
        &mut self,
        product: &Product,
        names: &Names,
        span: Span,
    ) -> Result<Formula> {
        let Product { table, triangle, labelling, condition } = product;
        let group = self.problem.table(&table.name).and_then(Group::of_table).ok_or_else(|| {
            let message = format!(
                "`{table}` has to be declared as in `table {table} = group S3;`, or hold the triples \
                 (a, b, ab) of a group with the identity 0 and at most {} elements",
                limits::LISTED_GROUP_ORDER
            );
            Error::new(table.span, message)
        })?;
        let edges = ["a", "b", "c"].map(|stem| names.fresh(stem, Sort::Face(1)));
        let sides = || edges.iter().map(|edge| &edge.variable).zip([[0, 1], [1, 2], [0, 2]]);
        let placed = sides().map(|(edge, at)| lies(edge, Placement::Vertices(at.into()), triangle));
        let runs_round = |(edge, at): (_, [u8; 2])| {
            lies(edge, Placement::Signed(Some(at.into()), true), triangle)
        };
        let labels: Vec<_> =
            sides().map(|side| Label::new(labelling.clone(), side.0.clone())).collect();
        let is_allowed = |&product: &u32| condition.admits(product.into(), &|_| None) == Some(true);
        let products: Vec<_> = (0..group.order()).filter(is_allowed).collect();
        let mut cases = Vec::new();
        for (forwards, case) in truth_table(&sides().map(runs_round).collect::<Vec<_>>()) {
            let (name, inverted) = (self.table_name(), [0, 1, 2].map(|side| !forwards[side]));
            let word = Word { group: group.clone(), inverted, products: products.clone() };
            self.add_table(Table::of_word(name.clone(), word), span);
            cases.push(case.implies(Form::Allowed(name, labels.clone()).into()));
        }
        Ok(Form::Forall(edges.to_vec(), all(placed).implies(all(cases))).into())
    }
}
