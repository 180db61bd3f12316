//! An SVG document that grows to fit what is drawn on it.

use crate::{
    geometry::{Point, bounds, point},
    style::{INK, Stroke},
    text::{LONG, Plain},
};

pub(crate) const FONT_SIZE: f64 = 13.0;
const MARGIN: f64 = 22.0;

#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Default)]
pub(crate) struct Canvas {
    elements: Vec<String>,
    extent: Option<(Point, Point)>,
}

impl Canvas {
    /// The least and greatest corners of what has been drawn.
    pub(crate) fn extent(&self) -> (Point, Point) {
        self.extent.unwrap_or_default()
    }

    fn add(&mut self, element: String, corners: impl IntoIterator<Item = Point>) {
        let before = self.extent.into_iter().flat_map(|(low, high)| [low, high]);
        self.extent = Some(bounds(before.chain(corners)));
        self.elements.push(element);
    }

    /// Draws the SVG path `data`, which stays within the box around `outline`.
    pub(crate) fn path(
        &mut self,
        data: &str,
        outline: impl IntoIterator<Item = Point>,
        stroke: Stroke,
    ) {
        self.add(format!(r#"<path d="{data}" fill="none" {}/>"#, stroke.attributes()), outline);
    }

    pub(crate) fn line(&mut self, points: &[Point], stroke: Stroke) {
        let steps: Vec<String> = points.iter().map(Point::to_string).collect();
        self.path(&format!("M{}", steps.join("L")), points.iter().copied(), stroke);
    }

    /// A rectangle with corners rounded by `radius`.
    pub(crate) fn rectangle(
        &mut self,
        centre: Point,
        size: Point,
        radius: f64,
        fill: &str,
        edge: Option<Stroke>,
    ) {
        let corner = centre - size * 0.5;
        let edge = edge.map(Stroke::attributes).unwrap_or_default();
        let element = format!(
            r#"<rect x="{:.1}" y="{:.1}" width="{:.1}" height="{:.1}" rx="{radius}" fill="{fill}" {edge}/>"#,
            corner.x, corner.y, size.x, size.y
        );
        self.add(element, [corner, corner + size]);
    }

    /// One line of text, centred vertically on `at`.
    pub(crate) fn text(
        &mut self,
        text: &Plain,
        at: Point,
        anchor: Anchor,
        size: f64,
        colour: &str,
    ) {
        if text.is_empty() {
            return;
        }
        let width = text.width(size);
        let (name, left) = match anchor {
            Anchor::Start => ("start", at.x),
            Anchor::Middle => ("middle", at.x - width / 2.0),
            Anchor::End => ("end", at.x - width),
        };
        let element = format!(
            r#"<text x="{:.1}" y="{:.1}" text-anchor="{name}" font-size="{size}" fill="{colour}">{}</text>"#,
            at.x,
            at.y + 0.35 * size,
            text.xml()
        );
        self.add(element, [point(left, at.y - size / 2.0), point(left + width, at.y + size / 2.0)]);
    }

    /// One line of text centred on `at`, reading upwards.
    pub(crate) fn upright_text(&mut self, text: &Plain, at: Point) {
        let element = format!(
            r#"<text transform="translate({at}) rotate(-90)" text-anchor="middle" font-size="{FONT_SIZE}" fill="{INK}">{}</text>"#,
            text.xml()
        );
        let half = point(FONT_SIZE, text.width(FONT_SIZE) / 2.0);
        self.add(element, [at - half, at + half]);
    }

    /// The document, with `title` above the drawing.
    pub(crate) fn finish(mut self, title: &str) -> String {
        let title = Plain::new(title, LONG);
        let (low, high) = self.extent();
        self.text(&title, point((low.x + high.x) / 2.0, low.y - 28.0), Anchor::Middle, 17.0, INK);
        let (low, high) = self.extent();
        let (x, y) = ((low.x - MARGIN).floor(), (low.y - MARGIN).floor());
        let (width, height) = ((high.x + MARGIN - x).ceil(), (high.y + MARGIN - y).ceil());
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="{x} {y} {width} {height}" font-family="Helvetica, Arial, sans-serif" stroke-linecap="round" stroke-linejoin="round">
<title>{}</title>
<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="white"/>
{}
</svg>
"#,
            title.xml(),
            self.elements.join("\n")
        )
    }
}
