//! From elements to their names, and back.

use itertools::Itertools;
use mso::{Sort, Value, Vocabulary};
use tri_mso::Face;

use crate::error::quoted;
use crate::subject::{NamedGraph, Shape};
use crate::{Element, Error, Result, Subject};

impl Subject {
    /// A node's label, an arc as `u-v`, `u-v:red` or `u-v#2`, or a face as `3(02)`. A complex names
    /// a face by its vertices, as `1-2-4`. A crossing has its number from 1, and a strand its label.
    ///
    /// # Panics
    /// If there is no such element.
    pub fn name(&self, element: Element) -> String {
        match (&self.0, element) {
            (Shape::Graph(named), Element::Node(node)) => named.graph.label(node).into(),
            (Shape::Graph(named), Element::Arc(arc)) => named.graph.arc_name(arc),
            (Shape::Link(_), Element::Crossing(crossing)) => (crossing + 1).to_string(),
            (Shape::Link(diagram), Element::Strand(strand)) => {
                diagram.link.labels()[strand].to_string()
            }
            (_, Element::Face(face)) if let Ok(faces) = self.faces() => {
                faces.name(face.dimension(), face.index())
            }
            _ => panic!("{element:?} is an element of another kind of input"),
        }
    }

    /// A value from a witness, with each element replaced by its [name](Self::name).
    pub fn named(&self, value: &Value<Element>) -> Value<String> {
        match value {
            Value::Element(element) => Value::Element(self.name(*element)),
            Value::Set(members) => {
                Value::Set(members.iter().map(|&each| self.name(each)).collect())
            }
            Value::Labelling(labels) => Value::Labelling(
                labels.iter().map(|&(each, label)| (self.name(each), label)).collect(),
            ),
            _ => unreachable!("variables are elements, sets or labellings"),
        }
    }

    /// That of a sort of faces.
    pub(crate) fn dimension_of(&self, sort: Sort) -> usize {
        let top = self.faces().map_or(0, |faces| faces.dimension());
        match Vocabulary::Triangulation(top as u8).resolve(sort) {
            Sort::Face(dimension) => dimension.into(),
            _ => top,
        }
    }

    /// The elements of a sort, in order.
    pub(crate) fn elements(&self, sort: Sort) -> Box<dyn Iterator<Item = Element>> {
        match &self.0 {
            Shape::Graph(named) if sort == Sort::Node => {
                Box::new((0..named.graph.node_count()).map(Element::Node))
            }
            Shape::Graph(named) => Box::new((0..named.graph.arcs().len()).map(Element::Arc)),
            Shape::Link(own) if sort == Sort::Crossing => {
                Box::new((0..own.link.crossings().len()).map(Element::Crossing))
            }
            Shape::Link(own) if sort == Sort::Strand => {
                Box::new((0..own.link.strand_count()).map(Element::Strand))
            }
            _ => {
                let dimension = self.dimension_of(sort);
                let face = move |index| Element::Face(Face::new(dimension, index));
                Box::new((0..self.faces().map_or(0, |faces| faces.count(dimension))).map(face))
            }
        }
    }

    /// The only arc between the nodes with these labels.
    pub(crate) fn arc_between(&self, u: &str, v: &str) -> Result<Element> {
        let arcs = match &self.0 {
            Shape::Graph(named)
                if let [Some(u), Some(v)] = [u, v].map(|x| named.graph.node_labelled(x)) =>
            {
                let leaves_u = |&arc: &usize| {
                    !named.graph.is_directed() || named.graph.arcs()[arc].0 == u as u32
                };
                named.arcs_between(u as u32, v as u32).filter(leaves_u).collect()
            }
            _ => Vec::new(),
        };
        match arcs[..] {
            [arc] => Ok(Element::Arc(arc)),
            _ => Err(Error::input(format!(
                "{} arcs lead from {} to {}, not one",
                arcs.len(),
                quoted(u),
                quoted(v)
            ))),
        }
    }

    /// The element of this sort that has this name. An undirected arc's ends may come in either
    /// order, and a
    /// face may be named by any appearance.
    pub(crate) fn element_named(&self, sort: Sort, name: &str) -> Result<Element> {
        let missing = |what: &str| Error::input(format!("there is no {what} {}", quoted(name)));
        match &self.0 {
            Shape::Graph(named) if sort == Sort::Node => {
                named.graph.node_labelled(name).map(Element::Node).ok_or_else(|| missing("node"))
            }
            Shape::Link(diagram) if matches!(sort, Sort::Crossing | Sort::Strand) => {
                diagram.element_named(sort, name).ok_or_else(|| missing(&sort.to_string()))
            }
            Shape::Graph(named) => match named.arcs_named(name)[..] {
                [] => Err(missing("arc")),
                [arc] => Ok(Element::Arc(arc)),
                [first, second, ..] => Err(Error::input(format!(
                    "{} could be the arc {} or the arc {}",
                    quoted(name),
                    quoted(&named.graph.arc_name(first)),
                    quoted(&named.graph.arc_name(second)),
                ))),
            },
            _ => {
                let (dimension, index) =
                    self.faces()?.named(name).ok_or_else(|| missing("face"))?;
                match self.dimension_of(sort) {
                    wanted if wanted != dimension => Err(Error::input(format!(
                        "the face {} has dimension {dimension}, but the variable is for dimension {wanted}",
                        quoted(name)
                    ))),
                    _ => Ok(Element::Face(Face::new(dimension, index))),
                }
            }
        }
    }
}

impl NamedGraph {
    /// The arcs that fit the name best: as printed, else reversed, else with the colour left out.
    fn arcs_named(&self, name: &str) -> Vec<usize> {
        let printed = || (0..self.graph.arcs().len()).map(|arc| (self.graph.arc_name(arc), arc));
        if let Some(&arc) = self.arcs_by_name.get_or_init(|| printed().collect()).get(name) {
            return vec![arc];
        }
        let mut fits = self.fits(name, 1);
        if let Some((stem, number)) = name.rsplit_once('#')
            && let Ok(number @ 1..) = number.parse()
        {
            fits.extend(self.fits(stem, number));
        }
        fits.into_iter().min_set_by_key(|fit| fit.0).into_iter().map(|fit| fit.1).unique().collect()
    }

    /// How badly each arc fits, where `number` picks among parallel arcs of one colour. Labels and
    /// colours may themselves hold `-` and `:`, so every split is tried.
    fn fits(&self, name: &str, number: usize) -> Vec<(u8, usize)> {
        let graph = &self.graph;
        let colour_of = |arc| graph.colour(arc).and_then(|own| graph.colour_names().nth(own));
        let mut fits = Vec::new();
        for (dash, _) in name.match_indices('-') {
            let Some(v) = graph.node_labelled(&name[..dash]) else { continue };
            let is_reversed = |arc: usize| graph.arcs()[arc].0 != v as u32;
            let rest = &name[dash + 1..];
            let splits =
                rest.match_indices(':').map(|(at, _)| (&rest[..at], Some(&rest[at + 1..])));
            for (end, colour) in splits.chain([(rest, None)]) {
                let Some(w) = graph.node_labelled(end) else { continue };
                let between = self.arcs_between(v as u32, w as u32);
                let (alike, others): (Vec<_>, Vec<_>) = between
                    .filter(|&arc| !(graph.is_directed() && is_reversed(arc)))
                    .partition(|&arc| colour_of(arc) == colour);
                fits.extend(alike.get(number - 1).map(|&arc| (u8::from(is_reversed(arc)), arc)));
                if colour.is_none() && number == 1 {
                    fits.extend(others.into_iter().map(|arc| (2, arc)));
                }
            }
        }
        fits
    }

    fn arcs_between(&self, v: u32, w: u32) -> impl Iterator<Item = usize> {
        let sorted = self.arcs_by_ends.get_or_init(|| {
            let arcs = self.graph.arcs().iter().zip(0..);
            arcs.map(|(&(v, w), arc)| (v.min(w), v.max(w), arc)).sorted_unstable().collect()
        });
        let ends = (v.min(w), v.max(w));
        sorted[sorted.partition_point(|arc| (arc.0, arc.1) < ends)..]
            .iter()
            .take_while(move |arc| (arc.0, arc.1) == ends)
            .map(|arc| arc.2 as usize)
    }
}
