//! Whole-number arithmetic on labels, given numbers and measures, and comparisons of the results.

use crate::shorthand::{Appearances, Measure};
use crate::{Error, Label, Quantity, Span, Variable, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Add,
    Subtract,
    Multiply,
    /// Never negative.
    Remainder,
}

impl Operation {
    pub(crate) const LOOSE: [Self; 2] = [Operation::Add, Operation::Subtract];
    pub(crate) const TIGHT: [Self; 2] = [Operation::Multiply, Operation::Remainder];

    pub(crate) fn sign(self) -> &'static str {
        match self {
            Operation::Add => "+",
            Operation::Subtract => "-",
            Operation::Multiply => "*",
            Operation::Remainder => "%",
        }
    }

    fn apply(self, left: i128, right: i128) -> Option<i128> {
        match self {
            Operation::Add => left.checked_add(right),
            Operation::Subtract => left.checked_sub(right),
            Operation::Multiply => left.checked_mul(right),
            Operation::Remainder => left.checked_rem_euclid(right),
        }
    }
}

/// What an expression needs a value for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unknown {
    /// A given number.
    Number(Variable),
    /// A position of the table that is being described, with its name there.
    Coordinate(usize, Variable),
    Label(Label),
    Sum(Box<Appearances>),
    /// The value that an element has for a declared attribute.
    Attribute(Label),
    Measure(Box<Measure>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expression {
    Literal(u32),
    Unknown(Unknown),
    Negated(Box<Expression>),
    Absolute(Box<Expression>),
    /// One or more operations of equal precedence, applied from the left.
    Chain(Box<Expression>, Vec<(Operation, Expression)>),
}

pub(crate) type Values<'a> = &'a dyn Fn(&Unknown) -> Option<u32>;
pub(crate) type Replacements<'a> = &'a dyn Fn(&Unknown) -> Option<Expression>;

impl Expression {
    /// `None` if a value is missing. Checked expressions neither overflow nor divide by zero.
    pub(crate) fn value(&self, values: Values) -> Option<i128> {
        match self {
            Expression::Literal(number) => Some((*number).into()),
            Expression::Unknown(unknown) => values(unknown).map(Into::into),
            Expression::Negated(inner) => inner.value(values)?.checked_neg(),
            Expression::Absolute(inner) => inner.value(values)?.checked_abs(),
            Expression::Chain(first, rest) => {
                rest.iter().try_fold(first.value(values)?, |left, (operation, right)| {
                    operation.apply(left, right.value(values)?)
                })
            }
        }
    }

    pub(crate) fn constant(&self) -> Option<i128> {
        self.value(&|_| None)
    }

    /// The value, which has to lie between 0 and `limit`, or `None` while it has unknowns.
    pub(crate) fn natural(&self, limit: u32, span: Span) -> Result<Option<u32>, Error> {
        self.check(span)?;
        let within = |value: i128| match u32::try_from(value) {
            Ok(natural) if natural <= limit => Ok(natural),
            _ if value < 0 => Err(Error::new(span, format!("{value} cannot be negative here"))),
            _ => Err(Error::new(span, format!("{value} is beyond the limit of {limit}"))),
        };
        self.constant().map(within).transpose()
    }

    /// From left to right, with repeats.
    pub(crate) fn unknowns(&self) -> Vec<&Unknown> {
        match self {
            Expression::Literal(_) => Vec::new(),
            Expression::Unknown(unknown) => vec![unknown],
            Expression::Negated(inner) | Expression::Absolute(inner) => inner.unknowns(),
            Expression::Chain(first, rest) => {
                let operands = [&**first].into_iter().chain(rest.iter().map(|each| &each.1));
                operands.flat_map(Expression::unknowns).collect()
            }
        }
    }

    pub(crate) fn replaced(&self, new: Replacements) -> Expression {
        match self {
            Expression::Literal(_) => self.clone(),
            Expression::Unknown(unknown) => new(unknown).unwrap_or_else(|| self.clone()),
            Expression::Negated(inner) => Expression::Negated(inner.replaced(new).into()),
            Expression::Absolute(inner) => Expression::Absolute(inner.replaced(new).into()),
            Expression::Chain(first, rest) => Expression::Chain(
                first.replaced(new).into(),
                rest.iter().map(|(operation, right)| (*operation, right.replaced(new))).collect(),
            ),
        }
    }

    /// Makes sure that no labels can cause an overflow or a division by zero.
    pub(crate) fn check(&self, span: Span) -> Result<(), Error> {
        if self.magnitude(span)? > i128::MAX as u128 {
            return Err(Error::new(span, "this arithmetic can go beyond the limit of 127 bits"));
        }
        Ok(())
    }

    /// A bound on every intermediate result.
    fn magnitude(&self, span: Span) -> Result<u128, Error> {
        match self {
            Expression::Literal(number) => Ok((*number).max(1).into()),
            Expression::Unknown(Unknown::Number(_)) => Ok(1),
            Expression::Unknown(Unknown::Sum(_)) => {
                Ok(u128::from(limits::LABELS) * limits::PLACES as u128)
            }
            Expression::Unknown(_) => Ok(limits::LABELS.into()),
            Expression::Negated(inner) | Expression::Absolute(inner) => inner.magnitude(span),
            Expression::Chain(first, rest) => {
                rest.iter().try_fold(first.magnitude(span)?, |left, (operation, right)| {
                    let size = right.magnitude(span)?;
                    Ok(match operation {
                        Operation::Multiply => left.saturating_mul(size),
                        Operation::Remainder => {
                            right.check_modulus(span).map(|()| left.max(size))?
                        }
                        _ => left.saturating_add(size),
                    })
                })
            }
        }
    }

    fn check_modulus(&self, span: Span) -> Result<(), Error> {
        if self.unknowns().iter().any(|unknown| !matches!(unknown, Unknown::Number(_))) {
            return Err(Error::new(span, "a modulus cannot depend on a label or a measure"));
        }
        match self.constant() {
            Some(modulus @ ..=0) => {
                Err(Error::new(span, format!("a modulus has to be positive, not {modulus}")))
            }
            _ => Ok(()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Comparator {
    AtLeast,
    AtMost,
    Unequal,
    Equal,
    Less,
    Greater,
}

impl Comparator {
    /// No sign starts with an earlier one.
    pub(crate) const ALL: [Self; 6] =
        [Self::AtLeast, Self::AtMost, Self::Unequal, Self::Equal, Self::Less, Self::Greater];

    /// The same comparison with its sides exchanged.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Comparator::AtLeast => Comparator::AtMost,
            Comparator::AtMost => Comparator::AtLeast,
            Comparator::Less => Comparator::Greater,
            Comparator::Greater => Comparator::Less,
            symmetric => symmetric,
        }
    }

    pub(crate) fn sign(self) -> &'static str {
        match self {
            Comparator::AtLeast => ">=",
            Comparator::AtMost => "<=",
            Comparator::Unequal => "!=",
            Comparator::Equal => "=",
            Comparator::Less => "<",
            Comparator::Greater => ">",
        }
    }
}

/// The right of a comparison: `<= k + 1`, `= c(y) mod 3`. Only `=` and `!=` have a modulus.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Condition {
    pub(crate) comparator: Comparator,
    pub(crate) bound: Expression,
    pub(crate) modulus: Option<Expression>,
}

impl Condition {
    /// Whether its bound has no unknowns but given numbers.
    pub(crate) fn is_in_numbers(&self) -> bool {
        self.bound.unknowns().iter().all(|unknown| matches!(unknown, Unknown::Number(_)))
    }

    pub(crate) fn admits(&self, left: i128, values: Values) -> Option<bool> {
        let mut sides = [left, self.bound.value(values)?];
        if let Some(modulus) = &self.modulus {
            let modulus = modulus.value(values)?;
            sides = [sides[0].checked_rem_euclid(modulus)?, sides[1].checked_rem_euclid(modulus)?];
        }
        let [left, right] = sides;
        Some(match self.comparator {
            Comparator::AtLeast => left >= right,
            Comparator::AtMost => left <= right,
            Comparator::Unequal => left != right,
            Comparator::Equal => left == right,
            Comparator::Less => left < right,
            Comparator::Greater => left > right,
        })
    }

    pub(crate) fn replaced(&self, new: Replacements) -> Condition {
        let modulus = self.modulus.as_ref().map(|modulus| modulus.replaced(new));
        Condition { comparator: self.comparator, bound: self.bound.replaced(new), modulus }
    }

    pub(crate) fn check(&self, span: Span) -> Result<(), Error> {
        self.bound.check(span)?;
        self.modulus.iter().try_for_each(|each| each.check(span).and(each.check_modulus(span)))
    }

    /// As a condition on a count: a quantity, and whether that is to hold or to fail. `None` while
    /// it has unknowns.
    pub(crate) fn quantity(&self, span: Span) -> Result<Option<(bool, Quantity)>, Error> {
        use Comparator::*;
        self.bound.check(span)?;
        if self.modulus.is_none() && self.bound.constant().is_some_and(|bound| bound < 0) {
            let always = matches!(self.comparator, AtLeast | Greater | Unequal);
            return Ok(Some((always, Quantity::AtLeast(0))));
        }
        let Some(bound) = self.bound.natural(limits::COUNT, span)? else { return Ok(None) };
        if let Some(modulus) = &self.modulus {
            let modulus = modulus.natural(limits::COUNT, span)?;
            return Ok(modulus.map(|m| (self.comparator == Equal, Quantity::Modulo(bound, m))));
        }
        Ok(Some(match self.comparator {
            AtLeast => (true, Quantity::AtLeast(bound)),
            AtMost => (true, Quantity::AtMost(bound)),
            Greater if bound == limits::COUNT => (false, Quantity::AtMost(bound)),
            Greater => (true, Quantity::AtLeast(bound + 1)),
            Less if bound == 0 => (false, Quantity::AtLeast(0)),
            Less => (true, Quantity::AtMost(bound - 1)),
            Equal | Unequal => (self.comparator == Equal, Quantity::Exactly(bound)),
        }))
    }
}

impl From<Quantity> for Condition {
    fn from(quantity: Quantity) -> Self {
        let (comparator, bound, modulus) = match quantity {
            Quantity::AtLeast(bound) => (Comparator::AtLeast, bound, None),
            Quantity::AtMost(bound) => (Comparator::AtMost, bound, None),
            Quantity::Exactly(bound) => (Comparator::Equal, bound, None),
            Quantity::Modulo(remainder, modulus) => (Comparator::Equal, remainder, Some(modulus)),
        };
        let (bound, modulus) = (Expression::Literal(bound), modulus.map(Expression::Literal));
        Condition { comparator, bound, modulus }
    }
}
