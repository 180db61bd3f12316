//! Drawing a diagram as a knot or a link.

use crate::canvas::{Anchor, Canvas};
use crate::diagram::rank;
use crate::error::check_size;
use crate::geometry::{Point, point};
use crate::paint::finish_with_legends;
use crate::shade::Scale;
use crate::style::{INK, MUTED, Stroke, node_style};
use crate::text::{Plain, SHORT};
use crate::weave::weave;
use crate::{Diagram, DrawError};

/// How far short of a crossing a strand stops that passes under.
const GAP: f64 = 7.0;
const FONT_SIZE: f64 = 10.0;

/// Takes up to a gap off the end of a curve, and at most a third of it.
fn shorten(curve: &mut Vec<Point>) {
    let length: f64 = curve.windows(2).map(|pair| (pair[1] - pair[0]).length()).sum();
    let mut rest = GAP.min(length / 3.0);
    while let [.., before, last] = &mut curve[..] {
        let step = *before - *last;
        if step.length() >= rest {
            *last = *last + step.unit() * rest;
            return;
        }
        rest -= step.length();
        curve.pop();
    }
}

impl Diagram {
    /// The most crossings in a picture of a link.
    pub const MAX_CROSSINGS: usize = 500;

    /// Draws the nodes as the crossings of a link, and the arcs as its strands, in about quadratic time.
    ///
    /// `places` has for each of the first nodes the four ends there, anticlockwise from one that passes under. The start of the
    /// arc a is 2a and its finish 2a + 1, and they have to make a planar diagram. An arc that has no place is a circle.
    ///
    /// # Errors
    /// Past [`Self::MAX_CROSSINGS`] or [`Self::MAX_ARCS`], on an unknown class, if parts lie too deep inside each other, or unless the places have both
    /// ends of an arc once or neither.
    pub fn to_link_svg(&self, places: &[[usize; 4]]) -> Result<String, DrawError> {
        check_size("crossings", places.len(), Self::MAX_CROSSINGS)?;
        check_size("strands", self.arcs.len(), Self::MAX_ARCS)?;
        self.check_classes()?;
        let (ends, mut slots) = (places.as_flattened(), vec![None; 2 * self.arcs.len()]);
        let mut is_placed = |(slot, &end): (usize, &usize)| {
            slots.get_mut(end).is_some_and(|own| own.replace(slot).is_none())
        };
        if places.len() > self.nodes.len()
            || !ends.iter().enumerate().all(&mut is_placed)
            || slots.chunks(2).any(|own| own[0].is_some() != own[1].is_some())
        {
            return Err(DrawError::UnfitPlaces);
        }
        let mut weave = weave(ends, &slots).ok_or(DrawError::TooNested)?;
        for (curve, slots) in weave.curves.iter_mut().zip(slots.chunks(2)) {
            for slot in slots {
                curve.reverse();
                if slot.is_some_and(|slot| slot % 2 == 0) {
                    shorten(curve);
                }
            }
        }

        let (mut canvas, used, scale) = (Canvas::default(), self.used_classes(), Scale::of(self));
        for (node, &centre) in self.nodes.iter().zip(&weave.crossings) {
            if node.marked || node.class.is_some() || node.shade.is_some() {
                let (fill, edge) = node_style(rank(&used, node.class), node.marked);
                let fill = scale.zip(node.shade).map_or(fill, |(scale, shade)| scale.colour(shade));
                canvas.rectangle(centre, point(22.0, 22.0), 11.0, fill, Some(edge));
            }
        }
        for (arc, curve) in self.arcs.iter().zip(&weave.curves) {
            let band = scale.zip(arc.shade).map(|(scale, shade)| scale.band(shade));
            band.into_iter()
                .chain(arc.marked.then_some(Stroke::HALO))
                .for_each(|own| canvas.line(curve, own));
        }
        for (arc, curve) in self.arcs.iter().zip(&weave.curves) {
            let stroke = rank(&used, arc.class)
                .map_or(Stroke::solid(INK, 0.0), |own| Stroke::of_class(Some(own)));
            canvas.line(curve, Stroke { width: 2.4, ..stroke });
            let middle = curve.len() / 2;
            let (tip, ahead) =
                (curve[middle], (curve[middle] - curve[middle.saturating_sub(1)]).unit());
            let [left, right] =
                [3.5, -3.5].map(|side| tip - ahead * 5.0 + ahead.perpendicular() * side);
            canvas.line(&[left, tip, right], Stroke::solid(stroke.colour, 1.6));
            let beside = tip + ahead.perpendicular() * 11.0;
            canvas.text(&Plain::new(&arc.label, SHORT), beside, Anchor::Middle, FONT_SIZE, MUTED);
        }
        Ok(finish_with_legends(self, canvas))
    }
}
