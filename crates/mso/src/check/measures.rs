//! Checking comparisons and objectives, with the measures in them.

use rustc_hash::FxHashSet;

use super::body::{Checked, Checker, only_elements};
use super::shorthand::check_comparison;
use super::{check_name, require};
use crate::arithmetic::{Condition, Expression, Unknown};
use crate::linear::{Components, Counted};
use crate::shorthand::{Appearances, Ends, Measure, Members, unknowns_in};
use crate::{Binder, Error, Kind, Label, Name, Objective, Sort, Span, Symbol, limits};

impl Checker<'_> {
    pub(super) fn comparison(
        &mut self,
        left: &Expression,
        right: &Condition,
        span: Span,
        level: usize,
    ) -> Checked {
        check_comparison(left, right, span)?;
        unknowns_in(left, right).try_for_each(|unknown| match unknown {
            Unknown::Label(label) => self.label(label).map(drop),
            Unknown::Attribute(value) => self.attribute(value),
            Unknown::Sum(sum) => self.sum(sum, span),
            Unknown::Measure(measure) => self.measure(measure, span, level),
            Unknown::Number(_) | Unknown::Coordinate(..) => Ok(()),
        })
    }

    pub(super) fn objective(&mut self, objective: &Objective) -> Checked {
        for (_, set) in objective.terms() {
            self.set(set)?;
            self.require_free(set, "an objective")?;
        }
        for (_, total) in objective.totals() {
            self.total(total.attribute(), &total.members)?;
            self.require_free(total.variable(), "an objective")?;
        }
        objective
            .measures()
            .try_for_each(|measure| self.outer_measure(measure, objective.span, "an objective"))
    }

    pub(super) fn weighed_measures(&mut self) -> Checked {
        let problem = self.problem;
        let mut taken: FxHashSet<_> = problem.free().iter().map(Binder::name).collect();
        for (variable, measure) in problem.weighed_measures() {
            let (name, span) = (variable.name(), variable.span);
            check_name(name, span)?;
            require(taken.insert(name) && problem.table(name).is_none(), span, || {
                format!("`{name}` is already a free variable, a table or a weight")
            })?;
            require(measure.attribute().is_none(), span, || {
                "a weight goes to each thing that is counted, so it cannot be of a `sum`".into()
            })?;
            self.outer_measure(measure, span, "a `weigh` item")?;
        }
        Ok(())
    }

    fn outer_measure(&mut self, measure: &Measure, span: Span, item: &str) -> Checked {
        let depth = 1 + measure.parts().iter().map(|part| part.depth).max().unwrap_or(0);
        if depth > limits::NESTING {
            return Err(Error::too_deep(span));
        }
        self.body.depth = self.body.depth.max(depth);
        self.measure(measure, span, 1)?;
        match measure {
            Measure::Members(_, members) => self.require_free(&members.variable, item),
            _ => Ok(()),
        }
    }

    fn attribute(&mut self, Label { labelling: name, element }: &Label) -> Checked {
        let sort = self.scope.attributes.get(&name.name).copied();
        let sort = sort.ok_or_else(|| {
            Error::new(name.span, format!("the attribute `{name}` is not declared"))
        })?;
        self.typed(element, sort, Kind::Element, || format!("`{name}` applies to"))?;
        self.needs(Some(&name.name), sort);
        Ok(())
    }

    fn needs(&mut self, attribute: Option<&Name>, sort: Sort) {
        let sort = self.vocabulary.resolve(sort);
        self.body.attributes.extend(attribute.map(|name| (name.clone(), sort)));
    }

    fn total(&mut self, attribute: Option<&Name>, members: &Members) -> Checked {
        let is_element = self.scope.find(&members.variable)?.kind == Kind::Element;
        let sort = match is_element && attribute.is_some() && members.label.is_none() {
            true => self.element(&members.variable)?,
            false => self.members(members)?,
        };
        self.needs(attribute, sort);
        Ok(())
    }

    fn measure(&mut self, measure: &Measure, span: Span, level: usize) -> Checked {
        match measure {
            Measure::Members(attribute, members) => self.total(attribute.as_ref(), members),
            Measure::Among(attribute, [element, set], body) => {
                let binder = Binder::declaring(element.clone(), self.set(set)?, Kind::Element);
                require(element != set, element.span, || format!("`{element}` is the set itself"))?;
                self.needs(attribute.as_ref(), binder.sort);
                self.under(&[&binder], body, level)
            }
            Measure::Counted(Counted::Elements(attribute, binder, body)) => {
                only_elements(&[binder], "a comprehension")?;
                self.needs(attribute.as_ref(), binder.sort);
                self.under(&[binder], body, level)
            }
            Measure::Counted(Counted::Components(Components { step, within, condition })) => {
                within.iter().try_for_each(|within| self.under(&[&step.from], within, level))?;
                self.step(step, span, level)?;
                condition.iter().try_for_each(|(set, body)| self.under(&[set], body, level))
            }
            Measure::Subgraph(first, second, condition) => {
                self.subgraph("components", first, second.as_ref(), span)?;
                let Some((set, body)) = condition else { return Ok(()) };
                self.under(&[&Binder::declaring(set.clone(), Sort::Node, Kind::Set)], body, level)
            }
        }
    }

    /// A degree or a sum at a node of a graph.
    pub(super) fn sum_over_arcs(&mut self, sum: &Appearances, span: Span) -> Checked {
        let word = sum.word();
        self.built_in_word(word, span)?;
        require(sum.places.is_empty(), span, || {
            format!("`{word}` with vertices in brackets belongs to triangulations")
        })?;
        self.typed(&sum.face, Sort::Node, Kind::Element, || format!("`{word}` is that of a"))?;
        if let Some(terms) = &sum.terms {
            match (self.scope.find(&terms.variable)?.kind, &terms.label) {
                (Kind::Labelling(_), None) if sum.ends.is_none() => {
                    self.labelling(&terms.variable).map(drop)?
                }
                _ => self.members(terms).map(drop)?,
            }
        }
        let is_directed = sum.is_signed || sum.ends.is_some_and(|ends| ends != Ends::Both);
        let is_of_arcs = sum.terms.as_ref().is_none_or(|terms| {
            self.scope.get(&terms.variable.name).is_some_and(|bound| bound.sort == Sort::Arc)
        });
        let symbols = match sum.ends {
            _ if !is_directed => vec![Symbol::Incident],
            Some(ends) if is_of_arcs => vec![ends.symbol()],
            _ => vec![Symbol::Head, Symbol::Tail],
        };
        symbols.into_iter().for_each(|symbol| self.uses(symbol, [Sort::Arc, Sort::Node]));
        Ok(())
    }
}
