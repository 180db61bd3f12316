//! Comparisons of sums, in the form that a solver sees.
//!
//! These types are shared with the other crates of the workspace, and are not a stable API.

use std::slice::from_ref;

use crate::arithmetic::{Comparator, Condition, Expression, Operation, Unknown};
use crate::shorthand::Measure;
use crate::{Binder, Form, Formula, Kind, Label, Name, Step, Variable, limits};

/// A condition on a sum.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Linear {
    /// What is added up.
    pub summands: Vec<Summand>,
    /// What the total has to be.
    pub total: Wanted,
}

/// What the total of a [`Linear`] has to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Wanted {
    /// Zero or more.
    NotNegative,
    /// Zero.
    Zero,
    /// A whole multiple of this number.
    MultipleOf(u32),
}

/// The product of its fields.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Summand {
    /// Not zero.
    pub coefficient: i64,
    /// Labels of elements.
    pub labels: Vec<Label>,
    /// Declared attributes of elements. Each is held like a label.
    pub attributes: Vec<Label>,
    /// A number of things.
    pub counted: Option<Counted>,
}

/// Things to count, in a comparison or an objective.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Counted {
    /// The elements that satisfy a formula. With an attribute, each counts as its value of that.
    Elements(Option<Name>, Binder, Formula),
    /// The components of a graph.
    Components(Components),
}

/// The components of the graph that `connected[x, y: s | within. step]` would test.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Components {
    /// It is taken in either direction.
    pub step: Step,
    /// Which elements take part. It sees the start of the step.
    pub within: Option<Formula>,
    /// If only some components count: a set, and what it satisfies if it is one of those.
    pub condition: Option<(Binder, Formula)>,
}

impl Counted {
    /// Each subformula, from left to right.
    pub(crate) fn parts(&self) -> Vec<&Formula> {
        match self {
            Counted::Elements(_, _, body) => vec![body],
            Counted::Components(Components { step, within, condition }) => {
                let condition = condition.iter().map(|each| &each.1);
                within.iter().chain([&step.holds]).chain(condition).collect()
            }
        }
    }

    /// One of the elements that are counted, or that make up the components.
    pub fn element(&self) -> &Binder {
        match self {
            Counted::Elements(_, binder, _) => binder,
            Counted::Components(components) => &components.step.from,
        }
    }

    /// A formula that mentions just these things, for messages about them.
    pub fn as_formula(&self) -> Formula {
        let summands =
            vec![Summand { coefficient: 1, counted: Some(self.clone()), ..Summand::default() }];
        Form::Linear(Linear { summands, total: Wanted::NotNegative }).into()
    }

    /// The attribute that is summed.
    pub fn attribute(&self) -> Option<&Name> {
        if let Counted::Elements(name, ..) = self { name.as_ref() } else { None }
    }

    pub(crate) fn binders(&self) -> Vec<&Binder> {
        match self {
            Counted::Elements(_, binder, _) => vec![binder],
            Counted::Components(Components { step, condition, .. }) => [&step.from, &step.to]
                .into_iter()
                .chain(condition.iter().map(|each| &each.0))
                .collect(),
        }
    }

    /// The same around new subformulas. `new` also gets the binders around each.
    pub(crate) fn with_parts<E>(
        &self,
        mut new: impl FnMut(&[Binder], &Formula) -> Result<Formula, E>,
    ) -> Result<Counted, E> {
        let mut counted = self.clone();
        match &mut counted {
            Counted::Elements(_, binder, body) => *body = new(from_ref(binder), body)?,
            Counted::Components(Components { step, within, condition }) => {
                if let Some(within) = within {
                    *within = new(from_ref(&step.from), within)?;
                }
                step.holds = new(&[step.from.clone(), step.to.clone()], &step.holds)?;
                if let Some((set, body)) = condition {
                    *body = new(from_ref(set), body)?;
                }
            }
        }
        Ok(counted)
    }
}

impl Components {
    pub(crate) fn new(
        step: Step,
        within: Option<Formula>,
        condition: Option<(Variable, Formula)>,
    ) -> Self {
        let declared = |(set, body)| (Binder::declaring(set, step.from.sort, Kind::Set), body);
        Components { condition: condition.map(declared), step, within }
    }
}

impl Linear {
    pub(crate) fn counted(&self) -> impl Iterator<Item = &Counted> {
        self.summands.iter().flat_map(|summand| &summand.counted)
    }

    /// As one would write it: what is added on the left, and what is subtracted on the right.
    pub(crate) fn written(&self) -> (Expression, Condition) {
        let side = |sign: i64| {
            let own = self.summands.iter().filter(|each| each.coefficient.signum() == sign);
            chain(Operation::Add, own.map(Summand::unsigned)).unwrap_or(Expression::Literal(0))
        };
        let (comparator, modulus) = match self.total {
            Wanted::NotNegative => (Comparator::AtLeast, None),
            Wanted::Zero => (Comparator::Equal, None),
            Wanted::MultipleOf(modulus) => (Comparator::Equal, Some(Expression::Literal(modulus))),
        };
        match (side(1), side(-1)) {
            (left, bound) if left.constant().is_none() => {
                (left, Condition { comparator, bound, modulus })
            }
            (bound, left) => {
                (left, Condition { comparator: comparator.mirrored(), bound, modulus })
            }
        }
    }
}

impl Summand {
    fn unsigned(&self) -> Expression {
        let labels = self.labels.iter().cloned().map(Unknown::Label);
        let attributes = self.attributes.iter().cloned().map(Unknown::Attribute);
        let counted =
            self.counted.clone().map(|each| Unknown::Measure(Measure::Counted(each).into()));
        let size = self.coefficient.unsigned_abs();
        let factors = labels.chain(attributes).chain(counted).map(Expression::Unknown);
        let factors = (size != 1).then(|| literal(size)).into_iter().chain(factors);
        chain(Operation::Multiply, factors).unwrap_or(Expression::Literal(1))
    }
}

fn chain(
    operation: Operation,
    operands: impl IntoIterator<Item = Expression>,
) -> Option<Expression> {
    let mut operands = operands.into_iter();
    let (first, rest): (_, Vec<_>) =
        (operands.next()?, operands.map(|each| (operation, each)).collect());
    Some(if rest.is_empty() { first } else { Expression::Chain(first.into(), rest) })
}

/// A number in literals that are within their limit.
fn literal(number: u64) -> Expression {
    let base = u64::from(limits::COUNT);
    if number <= base {
        return Expression::Literal(number as u32);
    }
    let high = Expression::Chain(
        literal(number / base).into(),
        vec![(Operation::Multiply, literal(base))],
    );
    Expression::Chain(high.into(), vec![(Operation::Add, literal(number % base))])
}
