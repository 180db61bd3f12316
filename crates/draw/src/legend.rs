//! The key under a picture.

use crate::{
    canvas::{Anchor, Canvas},
    geometry::{Point, point},
    style::{INK, Stroke, node_style},
    text::{LONG, Plain},
};

const FONT_SIZE: f64 = 12.0;
const SAMPLE_WIDTH: f64 = 26.0;
const TEXT_OFFSET: f64 = SAMPLE_WIDTH + 9.0;
const GAP: f64 = 22.0;

#[derive(Clone, Copy)]
pub(crate) enum Sample {
    Line(Stroke),
    /// The marker of a plot's series.
    Marker(usize),
    Node {
        class: Option<usize>,
        marked: bool,
    },
    MarkedArc,
    Shade(&'static str),
}

/// Draws the entries that have a name below everything else: in a line if they fit the
/// picture's width, otherwise in columns.
pub(crate) fn draw_legend<'a>(
    canvas: &mut Canvas,
    entries: impl IntoIterator<Item = (Sample, &'a str)>,
) {
    let named = entries.into_iter().filter(|(_, name)| !name.is_empty());
    let entries: Vec<_> = named.map(|(sample, name)| (sample, Plain::new(name, LONG))).collect();
    let widths: Vec<f64> =
        entries.iter().map(|(_, name)| TEXT_OFFSET + name.width(FONT_SIZE) + GAP).collect();
    let column_widths =
        |rows: usize| widths.chunks(rows).map(|column| column.iter().copied().fold(0.0, f64::max));
    let (low, high) = canvas.extent();
    let room = (high.x - low.x).max(360.0) + GAP;
    let fits = |&rows: &usize| column_widths(rows).sum::<f64>() <= room;
    let rows = (1..entries.len()).find(fits).unwrap_or(entries.len().max(1));
    let mut left = (low.x + high.x + GAP - column_widths(rows).sum::<f64>()) / 2.0;
    for (column, width) in entries.chunks(rows).zip(column_widths(rows)) {
        for (row, (sample, name)) in column.iter().enumerate() {
            let start = point(left, high.y + 30.0 + 20.0 * row as f64);
            draw_sample(canvas, *sample, start);
            canvas.text(name, start + point(TEXT_OFFSET, 0.0), Anchor::Start, FONT_SIZE, INK);
        }
        left += width;
    }
}

fn draw_sample(canvas: &mut Canvas, sample: Sample, start: Point) {
    let ends = [start, start + point(SAMPLE_WIDTH, 0.0)];
    let middle = start + point(SAMPLE_WIDTH / 2.0, 0.0);
    match sample {
        Sample::Line(stroke) => canvas.line(&ends, Stroke { width: 2.2, ..stroke }),
        Sample::Marker(series) => draw_marker(canvas, series, middle),
        Sample::Node { class, marked } => {
            let (fill, edge) = node_style(class, marked);
            canvas.rectangle(middle, point(14.0, 14.0), 7.0, fill, Some(edge));
        }
        Sample::Shade(fill) => canvas.rectangle(middle, point(SAMPLE_WIDTH, 12.0), 2.0, fill, None),
        Sample::MarkedArc => {
            canvas.line(&ends, Stroke::HALO);
            canvas.line(&ends, Stroke::solid(INK, 2.2));
        }
    }
}

/// Markers vary in shape as well as colour, so that they read in grey too.
pub(crate) fn draw_marker(canvas: &mut Canvas, series: usize, at: Point) {
    let colour = Stroke::of_class(Some(series)).colour;
    let radius = if series.is_multiple_of(2) { 3.0 } else { 0.0 };
    let fill = if series % 5 < 2 { colour } else { "white" };
    canvas.rectangle(at, point(6.0, 6.0), radius, fill, Some(Stroke::solid(colour, 1.4)));
}
