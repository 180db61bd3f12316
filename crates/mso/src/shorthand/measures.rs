//! What can be measured in a comparison or an objective: sets, their attributes, and components.

use super::Members;
use super::expansion::{Expander, Result};
use super::subgraphs::Names;
use crate::linear::{Components, Counted};
use crate::{Binder, Form, Formula, Kind, Name, Sort, Variable};

/// A measure as it is written. A name is that of the attribute to sum.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Measure {
    /// `|{w: node | φ}|`, `components[x, y: node. φ]`
    Counted(Counted),
    /// `|X|`, `sum[cost](c = 1)`, `sum[cost](x)`
    Members(Option<Name>, Members),
    /// `|{w in S | φ}|`, with the element and then the set.
    Among(Option<Name>, [Variable; 2], Formula),
    /// `components(S, T)`, `|{K in components(S) | φ}|`
    Subgraph(Members, Option<Members>, Option<(Variable, Formula)>),
}

impl Measure {
    /// Components, of which only those count that satisfy `body` when they are called `set`.
    pub(crate) fn such_that(self, set: Variable, body: Formula) -> Self {
        match self {
            Measure::Subgraph(first, second, _) => {
                Measure::Subgraph(first, second, Some((set, body)))
            }
            Measure::Counted(Counted::Components(Components { step, within, .. })) => {
                Measure::Counted(Counted::Components(Components::new(
                    step,
                    within,
                    Some((set, body)),
                )))
            }
            _ => unreachable!("it is a measure of components"),
        }
    }

    pub(crate) fn parts(&self) -> Vec<&Formula> {
        match self {
            Measure::Counted(counted) => counted.parts(),
            Measure::Among(_, _, body) | Measure::Subgraph(_, _, Some((_, body))) => vec![body],
            Measure::Members(..) | Measure::Subgraph(..) => Vec::new(),
        }
    }

    pub(crate) fn binders(&self) -> Vec<&Binder> {
        if let Measure::Counted(counted) = self { counted.binders() } else { Vec::new() }
    }

    pub(crate) fn attribute(&self) -> Option<&Name> {
        match self {
            Measure::Counted(Counted::Elements(name, ..))
            | Measure::Members(name, _)
            | Measure::Among(name, ..) => name.as_ref(),
            _ => None,
        }
    }

    /// Every variable that it uses, in its subformulas too.
    pub(crate) fn variables(&self) -> Vec<&Variable> {
        let mut found = match self {
            Measure::Counted(_) => Vec::new(),
            Measure::Members(_, members) => vec![&members.variable],
            Measure::Among(_, [_, set], _) => vec![set],
            Measure::Subgraph(first, second, _) => {
                [first].into_iter().chain(second).map(|each| &each.variable).collect()
            }
        };
        let mut pending = self.parts();
        while let Some(formula) = pending.pop() {
            found.extend(formula.form().variables());
            // A comparison has listed all that is inside it.
            if !matches!(formula.form(), Form::Shorthand(short) if matches!(*short.0, super::Short::Compare(..)))
            {
                pending.extend(formula.form().parts());
            }
        }
        found
    }
}

impl Expander<'_> {
    pub(super) fn counted(&mut self, measure: &Measure) -> Result<Counted> {
        let taken = measure.variables();
        let names = Names::avoiding(&taken);
        let counted = match measure {
            Measure::Counted(counted) => counted.clone(),
            Measure::Members(attribute, members) => {
                let (sort, kind) = self.type_of(&members.variable);
                let x = names.fresh("x", sort);
                let belongs = match kind {
                    Kind::Element => Form::Equal(x.variable(), members.variable.clone()).into(),
                    _ => members.contain(&x.variable),
                };
                Counted::Elements(attribute.clone(), x, belongs)
            }
            Measure::Among(attribute, [element, set], body) => {
                let binder = Binder::declaring(element.clone(), self.type_of(set).0, Kind::Element);
                let belongs = Formula::from(Form::Member(element.clone(), set.clone()));
                Counted::Elements(attribute.clone(), binder, belongs & body.clone())
            }
            Measure::Subgraph(first, second, condition) => {
                let is_of_arcs = self.type_of(&first.variable).0 == Sort::Arc;
                let (step, within) = names.subgraph(first, second.as_ref(), is_of_arcs);
                Counted::Components(Components::new(step, Some(within), condition.clone()))
            }
        };
        counted.with_parts(|binders, part| self.under(binders, part))
    }
}
