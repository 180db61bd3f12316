//! Random comparisons of measures, and random quantifiers over numbers and components.

use rand::Rng;

use super::Generator;
use super::scope::{Scope, effort};
use crate::arithmetic::{Comparator, Condition, Expression, Operation, Unknown};
use crate::build::all;
use crate::linear::{Components, Counted};
use crate::objective::Monomial;
use crate::shorthand::{Appearances, Ends, Measure, Members, Quantifier, Short};
use crate::{Binder, Form, Formula, Kind, Label, Name, Quantity, Sort, Step, Variable};

impl Generator<'_> {
    pub(super) fn about_measures(&mut self, scope: &Scope, depth: usize) -> Option<Formula> {
        match self.rng.random_range(0..12) {
            0 => Some(self.over_numbers(scope, depth)),
            1..4 => {
                let measure = Unknown::Measure(self.components(scope, depth, true)?.into());
                let quantity =
                    self.pick(&[Quantity::Exactly(0), Quantity::Exactly(0), Quantity::AtLeast(1)])?;
                Some(Short::Compare(Expression::Unknown(measure), quantity.into()).into())
            }
            4..6 => self.about_partners(scope),
            _ => self.measured_comparison(scope, depth),
        }
    }

    pub(super) fn measured_term(&mut self) -> Option<Monomial> {
        (self.limits.measures && self.chance(40)).then_some(())?;
        let scope = self.free.clone();
        let measure =
            self.measure(&scope, 1).filter(|measure| !matches!(measure, Measure::Members(..)));
        Some(Monomial {
            coefficient: self.rational(),
            numbers: Vec::new(),
            measure: Some(measure?),
        })
    }

    fn over_numbers(&mut self, scope: &Scope, depth: usize) -> Formula {
        let index = Variable::new(format!("i{}", self.indices.len()));
        let first = self.rng.random_range(0..2);
        let ends = [first, self.rng.random_range(0..3)].map(Expression::Literal);
        self.indices.push(index.clone());
        let body =
            self.measured_comparison(scope, depth).unwrap_or_else(|| self.formula(scope, depth));
        self.indices.pop();
        let quantifier = if self.chance(50) { Quantifier::Forall } else { Quantifier::Exists };
        Short::Range(quantifier, index, ends, body).into()
    }

    fn measured_comparison(&mut self, scope: &Scope, depth: usize) -> Option<Formula> {
        let mut left = self.scaled(scope, depth)?;
        let mut right = self.bound();
        // The parser reads a lone size or degree beside a number as an atom of its own.
        let mut is_lone = true;
        if self.chance(40)
            && let Some(other) = self.scaled(scope, depth)
        {
            (right.bound, is_lone) = (other, false);
        }
        if is_lone || self.chance(25) {
            let other =
                self.scaled(scope, 0).filter(|_| self.chance(40)).unwrap_or_else(|| self.number());
            left = Expression::Chain(left.into(), vec![(self.pick(&Operation::LOOSE)?, other)]);
        }
        if self.chance(10) {
            left = Expression::Absolute(left.into());
        }
        Some(Short::Compare(left, right).into())
    }

    fn number(&mut self) -> Expression {
        let index = self
            .pick(&self.indices.clone())
            .map(|index| Expression::Unknown(Unknown::Number(index)));
        index.unwrap_or(Expression::Literal(self.rng.random_range(0..4)))
    }

    /// A measure, a degree or an attribute, perhaps times something.
    fn scaled(&mut self, scope: &Scope, depth: usize) -> Option<Expression> {
        let unknown = match self.rng.random_range(0..10) {
            0..2 => self.at_node(scope),
            2..4 => self.attribute_of_element(scope),
            _ => None,
        };
        let unknown =
            unknown.or_else(|| Some(Unknown::Measure(self.measure(scope, depth)?.into())))?;
        let is_whole =
            matches!(&unknown, Unknown::Measure(measure) if measure.attribute().is_none());
        let label = self.pick(&scope.labellings()).and_then(|(labelling, _)| {
            let element = self.recent(&scope.of_type(labelling.sort, Kind::Element))?;
            Some(Unknown::Label(Label::new(labelling.variable(), element.variable())))
        });
        let (operation, other) = match (self.rng.random_range(0..20), label) {
            (0..3, Some(label)) => (Operation::Multiply, Expression::Unknown(label)),
            (3..6, _) => (Operation::Multiply, self.number()),
            // Large totals are kept in another kind of state.
            (6, _) => (Operation::Multiply, Expression::Literal(301)),
            (7, _) if is_whole => {
                (Operation::Remainder, Expression::Literal(self.rng.random_range(1..4)))
            }
            (8, _) => (
                Operation::Multiply,
                self.attribute_of_element(scope)
                    .map_or(Expression::Literal(2), Expression::Unknown),
            ),
            _ => return Some(Expression::Unknown(unknown)),
        };
        Some(Expression::Chain(Expression::Unknown(unknown).into(), vec![(operation, other)]))
    }

    fn at_node(&mut self, scope: &Scope) -> Option<Unknown> {
        let face = self.recent(&scope.of_type(Sort::Node, Kind::Element))?.variable();
        let whole = self
            .recent(&scope.matching(|binder| binder.kind != Kind::Element))
            .filter(|_| self.chance(80));
        let is_signed = self.limits.directed && self.chance(30);
        let directed =
            self.pick(&Ends::ALL).filter(|&ends| self.limits.directed && ends != Ends::Both);
        let (terms, ends) = match whole {
            Some(whole) if is_signed || self.chance(20) => {
                (Some(Members::of(whole.variable())), None)
            }
            Some(whole) => (Some(self.class(&whole)), directed.or(Some(Ends::Both))),
            None => (None, directed.filter(|_| !is_signed)),
        };
        Some(Unknown::Sum(Appearances { is_signed, ends, places: Vec::new(), face, terms }.into()))
    }

    fn attribute_of_element(&mut self, scope: &Scope) -> Option<Unknown> {
        let element = self.recent(&scope.matching(|binder| binder.kind == Kind::Element))?;
        let declared = Binder::new(format!("size_{}", element.sort), element.sort, Kind::Element);
        self.attributes.extend((!self.attributes.contains(&declared)).then(|| declared.clone()));
        Some(Unknown::Attribute(Label::new(declared.variable(), element.variable())))
    }

    fn summed(&mut self) -> Option<Name> {
        self.pick(&["cost", "two words"]).filter(|_| self.chance(45)).map(Name::from)
    }

    fn measure(&mut self, scope: &Scope, depth: usize) -> Option<Measure> {
        let whole = self.recent(&scope.matching(|binder| binder.kind != Kind::Element));
        match (self.rng.random_range(0..10), whole) {
            (0..4, Some(whole)) => Some(Measure::Members(self.summed(), self.class(&whole))),
            (4..6, _) => {
                let has_condition = self.chance(20);
                self.components(scope, depth, has_condition)
            }
            (6, Some(set)) if set.kind == Kind::Set && scope.effort >= effort(Kind::Element) => {
                let member =
                    self.binder(set.sort, Kind::Element, scope, std::slice::from_ref(&set));
                let body = self.formula(&scope.with(&member, self.vocabulary), depth);
                Some(Measure::Among(self.summed(), [member.variable(), set.variable()], body))
            }
            _ => {
                let (mut inner, mut binders, mut parts) = (scope.clone(), Vec::new(), Vec::new());
                self.bind_element(&mut inner, &mut binders, &mut parts)?;
                parts.push(self.formula(&inner, depth));
                Some(Measure::Counted(Counted::Elements(self.summed(), binders.pop()?, all(parts))))
            }
        }
    }

    /// Steps that are mostly symmetric, with the scope of their start.
    fn steps(&mut self, scope: &Scope) -> Option<(Step, Scope)> {
        (!scope.is_guard && scope.effort >= 3 * effort(Kind::Element)).then_some(())?;
        let sort = self.sort(scope);
        let from = self.binder(sort, Kind::Element, scope, &scope.visible);
        let at_from = scope.with(&from, self.vocabulary);
        let to = self.binder(sort, Kind::Element, &at_from, &at_from.visible);
        let inner = at_from.with(&to, self.vocabulary);
        let mut parts = Vec::from_iter(self.neighbours(&from, &to, sort, &inner));
        if self.chance(50)
            && let Some(members) = self.class_of_sort(sort, scope)
        {
            parts.extend([&from, &to].map(|end| members.contain(&end.variable)));
        } else if self.chance(30) {
            parts.push(self.formula(&inner, 0));
        }
        Some((Step::new(from, to, all(parts)), at_from))
    }

    fn components(&mut self, scope: &Scope, depth: usize, has_condition: bool) -> Option<Measure> {
        let (step, at_from) = self.steps(scope)?;
        let [nodes, arcs] = [Sort::Node, Sort::Arc].map(|sort| self.class_of_sort(sort, scope));
        let (sort, measure) = match (self.rng.random_range(0..5), nodes, arcs) {
            (0, Some(nodes), arcs) => (Sort::Node, Measure::Subgraph(nodes, arcs, None)),
            (1, Some(only), _) | (1 | 2, _, Some(only)) => {
                (Sort::Node, Measure::Subgraph(only, None, None))
            }
            _ => {
                let within = self.chance(60).then(|| self.formula(&at_from, depth.min(1)));
                (
                    step.from.sort,
                    Measure::Counted(Counted::Components(Components::new(step, within, None))),
                )
            }
        };
        if !has_condition {
            return Some(measure);
        }
        // A component is one of few, so it takes no more effort than an element.
        let set = self.binder(self.vocabulary.resolve(sort), Kind::Set, scope, &[]);
        let inner =
            Scope { effort: scope.effort.saturating_sub(2), ..scope.with(&set, self.vocabulary) };
        let mut parts = vec![self.about_set(&set, &inner)];
        parts.extend(self.chance(40).then(|| self.about_set(&set, &inner)));
        Some(measure.such_that(set.variable(), all(parts)))
    }

    /// Mostly a condition on the totals of one set.
    fn about_set(&mut self, set: &Binder, scope: &Scope) -> Formula {
        let member = self.binder(set.sort, Kind::Element, scope, std::slice::from_ref(set));
        let inner = scope.with(&member, self.vocabulary);
        let condition = self.about(&member, &inner).unwrap_or(Form::Constant(true).into());
        let measure = Measure::Among(self.summed(), [member.variable(), set.variable()], condition);
        let total =
            Short::Compare(Expression::Unknown(Unknown::Measure(measure.into())), self.bound());
        match self.rng.random_range(0..10) {
            0 => self.formula(scope, 1),
            1..4 => Form::Size(set.variable(), self.quantity()).into(),
            _ => total.into(),
        }
    }

    /// For every element, a condition on the others that it reaches, or that have its label.
    fn about_partners(&mut self, scope: &Scope) -> Option<Formula> {
        let (step, _) = self.steps(scope)?;
        let first = self.binder(step.from.sort, Kind::Element, scope, &scope.visible);
        let outer = scope.with(&first, self.vocabulary);
        let second = self.binder(step.from.sort, Kind::Element, &outer, &outer.visible);
        let inner = outer.with(&second, self.vocabulary);
        let labelling = self
            .pick(&scope.labellings())
            .filter(|each| each.0.sort == self.vocabulary.resolve(first.sort));
        let mut parts = vec![match labelling.filter(|_| self.chance(50)) {
            Some((own, _)) => {
                let [a, b] = [&first, &second].map(|end| {
                    Expression::Unknown(Unknown::Label(Label::new(own.variable(), end.variable())))
                });
                Short::Compare(
                    a,
                    Condition { comparator: Comparator::AtMost, bound: b, modulus: None },
                )
                .into()
            }
            None => Formula::from(Form::Reachable(step, first.variable(), second.variable())),
        }];
        if self.chance(20) {
            parts[0] = !parts[0].clone();
        }
        parts.extend(self.about(&second, &inner).filter(|_| self.chance(60)));
        parts.extend(
            self.chance(40)
                .then(|| !Formula::from(Form::Equal(first.variable(), second.variable()))),
        );
        let quantity = if self.chance(40) { Quantity::AtMost(0) } else { self.quantity() };
        let mut body = Formula::from(Form::Counting(quantity, second, all(parts)));
        if let Some(guard) = self.about(&first, &outer).filter(|_| self.chance(60)) {
            body = guard.implies(body);
        }
        Some(Form::Forall(vec![first], body).into())
    }
}
