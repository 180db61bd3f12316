//! Sums over the faces that contain a face, and over the ends of arcs at a node. Each is a count of
//! the larger elements for every way in which one can add to it.

use super::expansion::{Expander, Result};
use super::faces::lies;
use super::subgraphs::{Names, exists};
use super::{Appearances, Ends};
use crate::build::all;
use crate::linear::{Counted, Summand};
use crate::{
    Binder, Form, Formula, Kind, Label, Placement, Sort, Span, Symbol, Variable, Vocabulary,
};

/// What something adds if the conditions hold.
type Ways = Vec<(i64, Vec<Formula>)>;

impl Expander<'_> {
    pub(super) fn upwards(&mut self, sum: &Appearances, span: Span) -> Result<Vec<Summand>> {
        let taken = sum.variables();
        let names = Names::avoiding(&taken);
        let (larger, ways) = match self.vocabulary {
            Vocabulary::Graph => self.over_arcs(sum, &names),
            _ => self.over_faces(sum, &names, span)?,
        };
        self.add_cases(ways.len(), span)?;
        let summand = |(coefficient, conditions)| {
            let counted = Some(Counted::Elements(None, larger.clone(), all(conditions)));
            Summand { coefficient, counted, ..Summand::default() }
        };
        Ok(ways.into_iter().map(summand).collect())
    }

    /// What the label or the membership of one element adds.
    fn values(&self, sum: &Appearances, element: &Variable) -> Ways {
        let Some(terms) = &sum.terms else { return vec![(1, Vec::new())] };
        match (self.type_of(&terms.variable).1, &terms.label) {
            (Kind::Labelling(labels), None) => {
                let own = Label::new(terms.variable.clone(), element.clone());
                (1..labels).map(|label| (label.into(), vec![own.clone().is(label)])).collect()
            }
            _ => vec![(1, vec![terms.contain(element)])],
        }
    }

    fn over_faces(
        &mut self,
        sum: &Appearances,
        names: &Names,
        span: Span,
    ) -> Result<(Binder, Ways)> {
        let larger = names.fresh("g", Sort::Face(self.dimensions(sum)[1]));
        let (g, mut places) = (&larger.variable, Ways::new());
        for place in self.places(sum, span)? {
            let lies_there = lies(&sum.face, Placement::Vertices(place.clone()), g);
            let is_positive = lies(&sum.face, Placement::Signed(Some(place), true), g);
            match sum.is_signed {
                true => places
                    .extend([(1, vec![is_positive.clone()]), (-1, vec![lies_there, !is_positive])]),
                false => places.push((1, vec![lies_there])),
            }
        }
        let values = self.values(sum, g);
        self.add_cases(places.len() * values.len(), span)?;
        Ok((larger.clone(), both(&places, &values)))
    }

    fn over_arcs(&self, sum: &Appearances, names: &Names) -> (Binder, Ways) {
        let (arc, other, node) =
            (names.fresh("e", Sort::Arc), names.fresh("w", Sort::Node), &sum.face);
        let at = |symbol, end: &Variable| {
            Formula::from(Form::Relation(symbol, vec![arc.variable(), end.clone()]))
        };
        let is_of_nodes =
            sum.terms.as_ref().is_some_and(|terms| self.type_of(&terms.variable).0 == Sort::Node);
        // With a set of nodes, it is the far end that has to be a member.
        let through = |sign: i64, near: Symbol, far: Formula| {
            let mut values =
                self.values(sum, if is_of_nodes { &other.variable } else { &arc.variable });
            for (_, conditions) in values.iter_mut().filter(|_| is_of_nodes) {
                *conditions = vec![exists(
                    &other,
                    all([far.clone()].into_iter().chain(conditions.drain(..))),
                )];
            }
            both(&[(sign, vec![at(near, node)])], &values)
        };
        let heads = |sign| through(sign, Symbol::Head, at(Symbol::Tail, &other.variable));
        let tails = |sign| through(sign, Symbol::Tail, at(Symbol::Head, &other.variable));
        let ways = match sum.ends.unwrap_or(Ends::Both) {
            _ if sum.is_signed => [heads(1), tails(-1)].concat(),
            Ends::Heads => heads(1),
            Ends::Tails => tails(1),
            Ends::Both => {
                let is_far = at(Symbol::Incident, &other.variable)
                    & !Formula::from(Form::Equal(other.variable(), node.clone()));
                // A loop has two ends here. Going by arcs has found one of them, and by far ends none.
                let (missed, element) = if is_of_nodes { (2, node) } else { (1, &arc.variable) };
                let loops = (missed, vec![at(Symbol::Incident, node), names.is_loop(&arc)]);
                [through(1, Symbol::Incident, is_far), both(&[loops], &self.values(sum, element))]
                    .concat()
            }
        };
        (arc, ways)
    }
}

fn both(first: &[(i64, Vec<Formula>)], second: &Ways) -> Ways {
    let with = |(a, own): &(i64, Vec<Formula>)| -> Ways {
        second.iter().map(|(b, more)| (a * b, [&own[..], more].concat())).collect()
    };
    first.iter().flat_map(with).collect()
}
