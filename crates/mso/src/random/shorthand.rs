//! Random shorthands, and random uses of what the input gives.

use rand::Rng;

use super::Generator;
use super::scope::{Scope, effort};
use crate::arithmetic::{Comparator, Condition, Expression, Operation, Unknown};
use crate::objective::Monomial;
use crate::shorthand::{Ends, Measure, Members, Quantifier, Ranging, Short};
use crate::{Binder, Formula, Kind, Label, Sort, Variable};

/// The name of the one given number.
pub(super) const NUMBER: &str = "n";

impl Generator<'_> {
    /// A given variable has one value, so it costs no effort.
    pub(super) fn declare_given(&mut self) {
        let kinds = [Kind::Element, Kind::Set, Kind::Set, Kind::Labelling(2), Kind::Labelling(3)];
        let (scope, kind) = (self.free.clone(), self.pick(&kinds).unwrap_or(Kind::Set));
        let sort = self.sort(&scope);
        let binder = self.binder(sort, kind, &scope, &self.given.clone());
        self.free = Scope { effort: scope.effort, ..scope.with(&binder, self.vocabulary) };
        self.given.push(binder);
    }

    /// What a given set or labelling makes of an element of a weighing.
    pub(super) fn given_condition(&mut self, scope: &Scope) -> Option<Formula> {
        let whole = self.pick(&self.given.clone())?;
        let element = self.pick(&scope.matching(|binder| binder.kind == Kind::Element))?;
        self.membership(&element, &scope.with(&whole, self.vocabulary))
    }

    pub(super) fn totals(&mut self, free: &[Binder]) -> Vec<Monomial> {
        let mut totals = Vec::new();
        for binder in free.iter().chain(free) {
            let has_attribute = self.limits.given && self.chance(35);
            let is_labelling = matches!(binder.kind, Kind::Labelling(_));
            if has_attribute || (self.limits.shorthands && is_labelling && self.chance(40)) {
                let attribute = self.pick(&["cost", "two words"]).filter(|_| has_attribute);
                let measure = Some(Measure::Members(attribute.map(Into::into), self.class(binder)));
                let numbers =
                    self.given_number().map(|number| (number, false)).into_iter().collect();
                totals.push(Monomial { coefficient: self.rational(), numbers, measure });
            }
        }
        totals
    }

    fn given_number(&mut self) -> Option<Variable> {
        let is_used = self.limits.given && self.chance(25);
        self.has_number |= is_used;
        is_used.then(|| Variable::new(NUMBER))
    }

    pub(super) fn class(&mut self, binder: &Binder) -> Members {
        let label = match binder.kind {
            Kind::Labelling(labels) => Some(Expression::Literal(self.rng.random_range(0..labels))),
            _ => None,
        };
        Members { variable: binder.variable(), label }
    }

    pub(super) fn class_of_sort(&mut self, sort: Sort, scope: &Scope) -> Option<Members> {
        let whole = self.recent(&scope.matching(|b| b.sort == sort && b.kind != Kind::Element))?;
        Some(self.class(&whole))
    }

    pub(super) fn bound(&mut self) -> Condition {
        let mut condition = Condition::from(self.quantity());
        if condition.modulus.is_none() {
            condition.comparator = self.pick(&Comparator::ALL).unwrap_or(Comparator::Equal);
            if let Some(number) = self.given_number() {
                let less =
                    vec![(Operation::Subtract, Expression::Literal(self.rng.random_range(0..2)))];
                let number = Expression::Unknown(Unknown::Number(number));
                condition.bound = Expression::Chain(number.into(), less);
            }
        }
        condition
    }

    /// A quantifier over the members of a set.
    pub(super) fn ranging(&mut self, scope: &Scope, depth: usize) -> Option<Formula> {
        scope.effort.checked_sub(effort(Kind::Element))?;
        let set = self.recent(&scope.matching(|binder| binder.kind == Kind::Set))?;
        let member = self.binder(set.sort, Kind::Element, scope, std::slice::from_ref(&set));
        let mut inner = scope.with(&member, self.vocabulary);
        let mut ranges = vec![Ranging::In(member.variable(), set.variable())];
        let quantifier = match self.rng.random_range(0..5) {
            0 => Quantifier::Counting(self.bound()),
            1..3 => Quantifier::Exists,
            _ => Quantifier::Forall,
        };
        if !matches!(quantifier, Quantifier::Counting(_)) && inner.effort > 1 && self.chance(30) {
            let other = self.any_element(&inner, &[set, member]);
            inner = inner.with(&other, self.vocabulary);
            ranges.insert(self.rng.random_range(0..2), Ranging::Over(other));
        }
        Some(Short::Quantified(quantifier, ranges, self.formula(&inner, depth)).into())
    }

    pub(super) fn subgraph(&mut self, scope: &Scope) -> Option<Formula> {
        if scope.is_guard {
            return None;
        }
        let [nodes, arcs] = [Sort::Node, Sort::Arc].map(|sort| self.class_of_sort(sort, scope));
        let short = match (self.rng.random_range(0..5), nodes, arcs) {
            (0..2, Some(nodes), Some(arcs)) => Short::Connected(nodes, Some(arcs)),
            (0 | 2, nodes, arcs) => Short::Connected(arcs.or(nodes)?, None),
            (_, nodes, arcs) => Short::Forest(arcs.or(nodes)?),
        };
        Some(short.into())
    }

    pub(super) fn short_atom(&mut self, scope: &Scope) -> Option<Formula> {
        let short = match self.rng.random_range(0..10) {
            0 => return self.subgraph(scope),
            1 => {
                let labelling = self.pick(&scope.labellings())?.0;
                Short::Size(self.class(&labelling), self.bound())
            }
            2..6 => {
                let node = self.recent(&scope.of_type(Sort::Node, Kind::Element))?.variable();
                let ends = self.pick(&Ends::ALL).filter(|_| self.limits.directed);
                let arcs = self.class_of_sort(Sort::Arc, scope)?;
                Short::Degree(ends.unwrap_or(Ends::Both), node, arcs, self.bound())
            }
            _ => self.comparison(scope)?,
        };
        Some(short.into())
    }

    fn comparison(&mut self, scope: &Scope) -> Option<Short> {
        let mut labels = Vec::new();
        for (labelling, _) in scope.labellings() {
            let elements = scope.of_type(labelling.sort, Kind::Element);
            labels.extend(elements.iter().map(|x| Label::new(labelling.variable(), x.variable())));
        }
        let mut left = Expression::Unknown(Unknown::Label(self.pick(&labels)?));
        let mut right = Condition { bound: self.operand(&labels), ..self.bound() };
        for _ in 0..self.rng.random_range(0..3) {
            let operation = self.pick(&[Operation::LOOSE, Operation::TIGHT].concat())?;
            let operand = match operation {
                Operation::Remainder => Expression::Literal(self.rng.random_range(1..4)),
                _ => self.operand(&labels),
            };
            left = Expression::Chain(left.into(), vec![(operation, operand)]);
            left = match self.rng.random_range(0..8) {
                0 => Expression::Absolute(left.into()),
                1 => Expression::Negated(left.into()),
                _ => left,
            };
        }
        // The parser reads a bare equality of labels as an atom of its own.
        let is_bare = matches!(left, Expression::Unknown(_))
            && right.modulus.is_none()
            && !matches!(right.bound, Expression::Unknown(Unknown::Number(_)));
        if is_bare && matches!(right.comparator, Comparator::Equal | Comparator::Unequal) {
            right.comparator = Comparator::Less;
        }
        Some(Short::Compare(left, right))
    }

    fn operand(&mut self, labels: &[Label]) -> Expression {
        let label = self.pick(labels).filter(|_| self.chance(55)).map(Unknown::Label);
        let unknown = label.or_else(|| self.given_number().map(Unknown::Number));
        unknown.map_or(Expression::Literal(self.rng.random_range(0..4)), Expression::Unknown)
    }
}
