//! The shorthands that no solver sees, since [`Problem::expanded`](crate::Problem::expanded)
//! writes them out.

mod appearances;
mod expansion;
mod faces;
mod ideal;
mod measures;
mod polynomials;
mod subgraphs;
mod upwards;

pub(crate) use appearances::{Appearances, sums_in};
pub(crate) use expansion::expand_problem;
pub(crate) use faces::Product;
pub(crate) use measures::Measure;

use crate::arithmetic::{Condition, Expression, Unknown};
use crate::{Binder, Form, Formula, Label, Symbol, Variable};

/// A construct that stands for a longer formula, such as `forall v in S. φ` or `forest(T)`.
/// [`Problem::expanded`](crate::Problem::expanded) writes it out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shorthand(pub(crate) Box<Short>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Short {
    /// `forall v in S. φ`, `exists<=k x: node. φ`
    Quantified(Quantifier, Vec<Ranging>, Formula),
    /// `forall i in 0..k-1. φ`, with the first and the last number.
    Range(Quantifier, Variable, [Expression; 2], Formula),
    /// `|c = 1| <= 3`, `|X| <= k`
    Size(Members, Condition),
    /// `degree(v, T) = 2`
    Degree(Ends, Variable, Members, Condition),
    /// `c(x) + 1 < c(y)`, `|A| = |B|`
    Compare(Expression, Condition),
    /// `connected(S)` of nodes or of arcs, or `connected(S, T)` of nodes and arcs.
    Connected(Members, Option<Members>),
    /// `forest(S)` of nodes or of arcs.
    Forest(Members),
    /// `boundary(f)`
    Boundary(Variable),
    /// `orientation(R)`
    Orientation(Variable),
    Product(Product),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Quantifier {
    Forall,
    Exists,
    Counting(Condition),
}

/// A quantified variable with what it ranges over.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ranging {
    /// `v: node`
    Over(Binder),
    /// `v in S`
    In(Variable, Variable),
}

impl Ranging {
    pub(crate) fn variable(&self) -> &Variable {
        match self {
            Ranging::Over(binder) => &binder.variable,
            Ranging::In(element, _) => element,
        }
    }
}

/// The members of a set, `X`, or the elements with one label, `c = 1`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Members {
    pub(crate) variable: Variable,
    pub(crate) label: Option<Expression>,
}

impl Members {
    pub(crate) fn of(variable: Variable) -> Self {
        Members { variable, label: None }
    }

    /// The label, if there is one and it is known.
    pub(crate) fn known_label(&self) -> Option<u32> {
        self.label.as_ref()?.constant()?.try_into().ok()
    }

    pub(crate) fn contain(&self, element: &Variable) -> Formula {
        match self.known_label() {
            Some(label) => Label::new(self.variable.clone(), element.clone()).is(label),
            None => Form::Member(element.clone(), self.variable.clone()).into(),
        }
    }
}

/// The ends of arcs that a degree counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ends {
    Both,
    Heads,
    Tails,
}

impl Ends {
    pub(crate) const ALL: [Self; 3] = [Ends::Both, Ends::Heads, Ends::Tails];

    /// What relates an arc to such an end.
    pub(crate) fn symbol(self) -> Symbol {
        match self {
            Ends::Both => Symbol::Incident,
            Ends::Heads => Symbol::Head,
            Ends::Tails => Symbol::Tail,
        }
    }

    pub(crate) fn word(self) -> &'static str {
        match self {
            Ends::Both => "degree",
            Ends::Heads => "indegree",
            Ends::Tails => "outdegree",
        }
    }
}

impl Short {
    /// On a triangulation, whether it is one of the words about faces.
    pub(crate) fn is_about_faces(&self) -> bool {
        match self {
            Short::Compare(left, right) => !sums_in(left, right).is_empty(),
            Short::Boundary(_) | Short::Orientation(_) | Short::Product(_) | Short::Degree(..) => {
                true
            }
            _ => false,
        }
    }

    /// `degree(f, T)` as a comparison like any other.
    pub(crate) fn of_appearances(
        ends: Ends,
        face: &Variable,
        terms: &Members,
        condition: &Condition,
    ) -> Self {
        let (face, terms) = (face.clone(), Some(terms.clone()));
        let sum =
            Appearances { is_signed: false, ends: Some(ends), places: Vec::new(), face, terms };
        Short::Compare(Expression::Unknown(Unknown::Sum(sum.into())), condition.clone())
    }

    pub(crate) fn measures(&self) -> Vec<&Measure> {
        let Short::Compare(left, right) = self else { return Vec::new() };
        let measures = unknowns_in(left, right).filter_map(|unknown| match unknown {
            Unknown::Measure(measure) => Some(&**measure),
            _ => None,
        });
        measures.collect()
    }

    /// The variables that it uses outside the body of a quantifier.
    pub(crate) fn variables(&self) -> Vec<&Variable> {
        match self {
            Short::Quantified(_, ranges, _) => {
                let sets = ranges.iter().filter_map(|range| match range {
                    Ranging::In(_, set) => Some(set),
                    Ranging::Over(_) => None,
                });
                sets.collect()
            }
            Short::Size(members, _) | Short::Forest(members) => vec![&members.variable],
            Short::Degree(_, node, arcs, _) => vec![node, &arcs.variable],
            Short::Range(..) => Vec::new(),
            Short::Compare(left, right) => unknowns_in(left, right)
                .flat_map(|unknown| match unknown {
                    Unknown::Label(label) => vec![&label.labelling, &label.element],
                    Unknown::Attribute(value) => vec![&value.element],
                    Unknown::Sum(sum) => sum.variables(),
                    Unknown::Measure(measure) => measure.variables(),
                    Unknown::Number(_) | Unknown::Coordinate(..) => Vec::new(),
                })
                .collect(),
            Short::Boundary(variable) | Short::Orientation(variable) => vec![variable],
            Short::Product(product) => vec![&product.triangle, &product.labelling],
            Short::Connected(first, second) => {
                [first].into_iter().chain(second).map(|members| &members.variable).collect()
            }
        }
    }
}

pub(crate) fn unknowns_in<'a>(
    left: &'a Expression,
    right: &'a Condition,
) -> impl Iterator<Item = &'a Unknown> {
    left.unknowns().into_iter().chain(right.bound.unknowns())
}

/// The labels that a comparison reads, with repeats.
pub(crate) fn labels_in<'a>(left: &'a Expression, right: &'a Condition) -> Vec<&'a Label> {
    unknowns_in(left, right)
        .filter_map(|each| if let Unknown::Label(label) = each { Some(label) } else { None })
        .collect()
}

impl From<Short> for Form {
    fn from(short: Short) -> Form {
        Form::Shorthand(Shorthand(short.into()))
    }
}

impl From<Short> for Formula {
    fn from(short: Short) -> Formula {
        Form::from(short).into()
    }
}
