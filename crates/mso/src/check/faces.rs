//! Checking the words about faces.

use super::body::{Checked, Checker};
use super::{relation, require};
use crate::shorthand::{Appearances, Ends, Product};
use crate::{Error, Kind, Placement, Sort, Span, Variable, Vocabulary};

impl Checker<'_> {
    /// Gives the dimension of the triangulation.
    pub(super) fn word_about_faces(&self, word: &str, span: Span) -> Checked<u8> {
        match self.vocabulary {
            Vocabulary::Triangulation(dimension) => Ok(dimension),
            Vocabulary::Graph | Vocabulary::Link => {
                Err(Error::new(span, format!("`{word}` belongs to triangulations")))
            }
        }
    }

    pub(super) fn sum(&mut self, sum: &Appearances, span: Span) -> Checked {
        require(self.vocabulary != Vocabulary::Link, span, || {
            format!("`{}` belongs to graphs and triangulations", sum.word())
        })?;
        let Vocabulary::Triangulation(top) = self.vocabulary else {
            return self.sum_over_arcs(sum, span);
        };
        require(sum.ends.is_none_or(|ends| ends == Ends::Both), span, || {
            format!("`{}` belongs to graphs", sum.word())
        })?;
        let own = self.element(&sum.face)?;
        let (other, name) = match &sum.terms {
            None => (Sort::Face(top), Variable::new("simplex")),
            Some(terms) => match (self.scope.find(&terms.variable)?.kind, &terms.label) {
                (Kind::Labelling(_), None) => {
                    (self.labelling(&terms.variable)?.0, terms.variable.clone())
                }
                _ => (self.members(terms)?, terms.variable.clone()),
            },
        };
        let (Sort::Face(own), Sort::Face(other)) = (own, other) else {
            unreachable!("the sorts in scope are resolved")
        };
        require(own != other, span, || {
            format!("`{}` has dimension {own}, and so have the faces that this sums over", sum.face)
        })?;
        let mut ends = [(&sum.face, own), (&name, other)];
        ends.sort_by_key(|end| end.1);
        let mut seen = rustc_hash::FxHashSet::default();
        sum.places.iter().try_for_each(|place| {
            require(seen.insert(place), span, || "a place is listed twice".into())?;
            relation::subface(&Placement::Vertices(place.clone()), ends[0], ends[1], span)
        })
    }

    pub(super) fn product(&mut self, product: &Product, span: Span) -> Checked {
        let Product { table, triangle, labelling, condition } = product;
        self.word_about_faces("product", span)?;
        let Some(found) = self.problem.table(&table.name) else {
            let message =
                format!("unknown table `{table}`; declare it as in `table {table} = group S3;`");
            return Err(Error::new(table.span, message));
        };
        self.typed(triangle, Sort::Face(2), Kind::Element, || "`product` goes round a".into())?;
        let kind = Kind::Labelling(found.sizes()[0]);
        self.typed(labelling, Sort::Face(1), kind, || format!("`product[{table}]` takes"))?;
        condition.check(span)
    }
}
