//! Sums over the appearances of one face in another: `degree(f)`, `sum(f, c)` and `signed(f, c)`.
//!
//! A sum *downwards*, over the faces of `f`, has a fixed number of terms and becomes arithmetic on
//! their labels. One *upwards* has any number, and becomes [counts](super::upwards).

use super::expansion::{Expander, Result};
use super::faces::{lies, truth_table};
use super::subgraphs::Names;
use super::{Ends, Members};
use crate::arithmetic::{Condition, Expression, Operation, Unknown};
use crate::build::all;
use crate::shorthand::{Short, unknowns_in};
use crate::{
    Binder, Error, Form, Formula, Kind, Label, Placement, Sort, Span, Variable, Vocabulary, limits,
};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Appearances {
    /// Whether each term is multiplied by its incidence sign.
    pub(crate) is_signed: bool,
    /// Which ends of arcs count, if it is written as a degree in a set, or with a direction.
    pub(crate) ends: Option<Ends>,
    /// The sets of vertices, each ascending, at which the smaller face may lie. None means all.
    pub(crate) places: Vec<Vec<u8>>,
    pub(crate) face: Variable,
    /// A labelling, or members that count 1 each. Without either, each simplex counts 1.
    pub(crate) terms: Option<Members>,
}

impl Appearances {
    pub(crate) const WORDS: [&str; 5] = ["degree", "sum", "signed", "indegree", "outdegree"];

    pub(crate) fn word(&self) -> &'static str {
        let plain = Self::WORDS[if self.is_signed { 2 } else { usize::from(self.terms.is_some()) }];
        self.ends.map_or(plain, Ends::word)
    }

    pub(crate) fn variables(&self) -> Vec<&Variable> {
        [&self.face].into_iter().chain(self.terms.iter().map(|terms| &terms.variable)).collect()
    }
}

/// The distinct sums in a comparison.
pub(crate) fn sums_in<'a>(left: &'a Expression, right: &'a Condition) -> Vec<&'a Appearances> {
    let mut seen = rustc_hash::FxHashSet::default();
    let sums = unknowns_in(left, right).filter_map(|unknown| match unknown {
        Unknown::Sum(sum) => Some(&**sum),
        _ => None,
    });
    sums.filter(|&sum| seen.insert(sum)).collect()
}

fn index_of<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|known| *known == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

/// A term of a sum downwards. Its sign and its membership are among the conditions, by place.
struct Term {
    label: Option<Label>,
    is_positive: Option<usize>,
    belongs: Option<usize>,
}

impl Term {
    fn value(&self, truths: &[bool]) -> (Operation, Expression) {
        let holds = |condition: Option<usize>| condition.is_none_or(|index| truths[index]);
        let value = match &self.label {
            Some(label) => Expression::Unknown(Unknown::Label(label.clone())),
            None => Expression::Literal(holds(self.belongs).into()),
        };
        (if holds(self.is_positive) { Operation::Add } else { Operation::Subtract }, value)
    }
}

impl Expander<'_> {
    /// Of the face, and of those that are summed over.
    pub(super) fn dimensions(&self, sum: &Appearances) -> [u8; 2] {
        let other =
            sum.terms.as_ref().map_or(Sort::Simplex, |terms| self.type_of(&terms.variable).0);
        [self.type_of(&sum.face).0, other].map(|sort| self.dimension(sort))
    }

    pub(super) fn places(&mut self, sum: &Appearances, span: Span) -> Result<Vec<Vec<u8>>> {
        let [own, other] = self.dimensions(sum);
        let mut places = if sum.places.is_empty() { vec![Vec::new()] } else { sum.places.clone() };
        for left in (0..=own.min(other)).rev().filter(|_| sum.places.is_empty()) {
            let longer = |start: &Vec<u8>| -> Vec<Vec<u8>> {
                let next = start.last().map_or(0, |last| last + 1)..=own.max(other) - left;
                next.map(|vertex| [start, &[vertex][..]].concat()).collect()
            };
            places = places.iter().flat_map(longer).take(limits::PLACES + 1).collect();
        }
        if places.len() > limits::PLACES {
            let message = format!("this sum has more places than the limit of {}", limits::PLACES);
            return Err(Error::new(span, message));
        }
        Ok(places)
    }

    pub(super) fn add_cases(&mut self, cases: usize, span: Span) -> Result<()> {
        self.sum_cases = self.sum_cases.saturating_add(cases);
        if self.sum_cases > limits::SUM_CASES {
            let message =
                format!("the sums expand beyond the limit of {} cases", limits::SUM_CASES);
            return Err(Error::new(span, message));
        }
        Ok(())
    }

    /// Any comparison. Sums downwards go first.
    pub(super) fn with_sums(
        &mut self,
        left: &Expression,
        right: &Condition,
        span: Span,
    ) -> Result<Formula> {
        if unknowns_in(left, right).all(|unknown| matches!(unknown, Unknown::Label(_))) {
            return Ok(self.comparison(left, right, span));
        }
        let mut downwards = sums_in(left, right);
        downwards.retain(|sum| {
            self.vocabulary != Vocabulary::Graph
                && matches!(self.dimensions(sum), [own, other] if own > other)
        });
        if downwards.is_empty() {
            return self.linear(left, right, span);
        }
        let whole = Short::Compare(left.clone(), right.clone());
        self.downwards(&downwards, (left, right), &Names::avoiding(&whole.variables()), span)
    }

    /// Names the face at each place, and has a case for each choice of signs and memberships.
    fn downwards(
        &mut self,
        sums: &[&Appearances],
        (left, right): (&Expression, &Condition),
        names: &Names,
        span: Span,
    ) -> Result<Formula> {
        let (mut guards, mut binders) = (Vec::new(), Vec::<Binder>::new());
        let (mut conditions, mut terms_of) = (Vec::new(), Vec::new());
        for &sum in sums {
            let members = sum.terms.as_ref().expect("no face has a simplex below it");
            let (sort, kind) = self.type_of(&members.variable);
            let mut terms = Vec::new();
            for place in self.places(sum, span)? {
                let index = index_of(&mut guards, (&sum.face, place.clone()));
                if index == binders.len() {
                    binders.push(names.fresh(&format!("x{index}"), sort));
                }
                let x = &binders[index].variable;
                let is_label = kind != Kind::Set && members.label.is_none();
                let sign = lies(x, Placement::Signed(Some(place), true), &sum.face);
                terms.push(Term {
                    label: is_label.then(|| Label::new(members.variable.clone(), x.clone())),
                    is_positive: sum.is_signed.then(|| index_of(&mut conditions, sign)),
                    belongs: (!is_label).then(|| index_of(&mut conditions, members.contain(x))),
                });
            }
            self.add_cases(guards.len(), span)?;
            terms_of.push(terms);
        }
        self.add_cases(2usize.saturating_pow(conditions.len() as u32), span)?;
        let mut cases = Vec::new();
        for (truths, case) in truth_table(&conditions) {
            let written_out = |unknown: &Unknown| {
                let is_it = |&sum: &&Appearances| matches!(unknown, Unknown::Sum(x) if **x == *sum);
                let terms = terms_of[sums.iter().position(is_it)?].iter().map(|x| x.value(&truths));
                Some(Expression::Chain(Expression::Literal(0).into(), terms.collect()))
            };
            let holds =
                self.with_sums(&left.replaced(&written_out), &right.replaced(&written_out), span)?;
            if *holds.form() != Form::Constant(true) {
                cases.push(case.implies(holds));
            }
        }
        let placed = |((face, place), x): ((_, _), &Binder)| {
            lies(&x.variable, Placement::Vertices(place), face)
        };
        let guard = all(guards.into_iter().zip(&binders).map(placed));
        Ok(Form::Forall(binders, guard.implies(all(cases))).into())
    }
}
