//! Drawing a diagram whose nodes have been placed.

use crate::{
    Diagram, Node,
    canvas::{Anchor, Canvas, FONT_SIZE},
    diagram::rank,
    geometry::{Point, point},
    legend::{Sample, draw_legend},
    route::{Curve, route},
    shade::Scale,
    style::{INK, Stroke, node_style},
    text::{Plain, SHORT},
};

pub(crate) const NODE_HEIGHT: f64 = 30.0;
const ARC_FONT_SIZE: f64 = 11.0;

/// A node is a circle, stretched sideways for a long label.
pub(crate) fn node_width(node: &Node) -> f64 {
    (Plain::new(&node.label, SHORT).width(FONT_SIZE) + 12.0).max(NODE_HEIGHT)
}

pub(crate) fn paint(diagram: &Diagram, places: &[Point], mut canvas: Canvas) -> String {
    let used = diagram.used_classes();
    let curves = route(diagram, places);
    let scale = Scale::of(diagram);
    for (arc, curve) in diagram.arcs.iter().zip(&curves) {
        if let Some((scale, shade)) = scale.zip(arc.shade) {
            canvas.path(&curve.data(), curve.samples(), scale.band(shade));
        }
    }
    // Marked arcs go on top of the others.
    for marked in [false, true] {
        for (arc, curve) in diagram.arcs.iter().zip(&curves).filter(|(arc, _)| arc.marked == marked)
        {
            let mut stroke = Stroke::of_class(rank(&used, arc.class));
            if marked {
                canvas.path(&curve.data(), curve.samples(), Stroke::HALO);
                stroke.width = 2.4;
                stroke.colour = arc.class.map_or(INK, |_| stroke.colour);
            }
            canvas.path(&curve.data(), curve.samples(), stroke);
        }
    }
    let sizes = diagram.nodes.iter().map(|node| point(node_width(node), NODE_HEIGHT));
    let boxes: Vec<(Point, Point)> = places.iter().copied().zip(sizes).collect();
    label_arcs(diagram, &curves, boxes.clone(), &mut canvas);
    for (node, (centre, size)) in diagram.nodes.iter().zip(boxes) {
        let (fill, edge) = node_style(rank(&used, node.class), node.marked);
        let fill = scale.zip(node.shade).map_or(fill, |(scale, shade)| scale.colour(shade));
        canvas.rectangle(centre, size, NODE_HEIGHT / 2.0, fill, Some(edge));
        canvas.text(&Plain::new(&node.label, SHORT), centre, Anchor::Middle, FONT_SIZE, INK);
    }
    finish_with_legends(diagram, canvas)
}

pub(crate) fn finish_with_legends(diagram: &Diagram, mut canvas: Canvas) -> String {
    draw_legend(&mut canvas, legend(diagram, &diagram.used_classes()));
    if let Some(mut stops) = Scale::of(diagram).map(Scale::stops) {
        if !diagram.shade_name.is_empty() {
            stops[2].1 = format!("{} ({})", stops[2].1, diagram.shade_name);
        }
        draw_legend(&mut canvas, stops.iter().map(|(fill, text)| (Sample::Shade(fill), &**text)));
    }
    canvas.finish(&diagram.title)
}

/// Slides each label along its arc, off the boxes (centre and size) already `taken`.
fn label_arcs(
    diagram: &Diagram,
    curves: &[Curve],
    mut taken: Vec<(Point, Point)>,
    canvas: &mut Canvas,
) {
    for (arc, curve) in diagram.arcs.iter().zip(curves).filter(|(arc, _)| !arc.label.is_empty()) {
        let label = Plain::new(&arc.label, SHORT);
        let size = point(label.width(ARC_FONT_SIZE) + 5.0, ARC_FONT_SIZE + 2.0);
        let is_clear = |at: &Point| {
            taken.iter().all(|(centre, other)| {
                2.0 * (at.x - centre.x).abs() > size.x + other.x
                    || 2.0 * (at.y - centre.y).abs() > size.y + other.y
            })
        };
        let mut spots = [0.5, 0.4, 0.6, 0.3, 0.7, 0.22, 0.78].into_iter().map(|t| curve.at(t));
        let centre = spots.find(is_clear).unwrap_or(curve.at(0.5));
        taken.push((centre, size));
        canvas.rectangle(centre, size, 4.0, "white", None);
        canvas.text(&label, centre, Anchor::Middle, ARC_FONT_SIZE, INK);
    }
}

fn legend<'a>(diagram: &'a Diagram, used: &[usize]) -> Vec<(Sample, &'a str)> {
    let mut entries = Vec::new();
    for (rank, &class) in used.iter().enumerate() {
        let sample = if diagram.arcs.iter().any(|arc| arc.class == Some(class)) {
            Sample::Line(Stroke::of_class(Some(rank)))
        } else {
            Sample::Node { class: Some(rank), marked: false }
        };
        entries.push((sample, diagram.classes[class].as_str()));
    }
    if diagram.nodes.iter().any(|node| node.marked) {
        entries.push((Sample::Node { class: None, marked: true }, &diagram.marked_node_name));
    }
    if diagram.arcs.iter().any(|arc| arc.marked) {
        entries.push((Sample::MarkedArc, &diagram.marked_arc_name));
    }
    entries
}
