//! The colours and strokes shared by all pictures.

pub(crate) const INK: &str = "#1f2933";
pub(crate) const MUTED: &str = "#66727f";
pub(crate) const FAINT: &str = "#e4e8ec";
pub(crate) const BAND: &str = "#f4f6f8";
pub(crate) const NODE_FILL: &str = "#e8f0fa";
pub(crate) const NODE_EDGE: &str = "#35577d";
pub(crate) const MARK_FILL: &str = "#ffd35c";
pub(crate) const MARK_EDGE: &str = "#8a5a00";

const COLOURS: [&str; 12] = [
    "#1f6fc4", "#d9480f", "#2b9348", "#8e44ad", "#0fa3b1", "#d6336c", "#8c5a2b", "#8a9a0b",
    "#23306e", "#e8930c", "#5c6b73", "#e879c9",
];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dash {
    Solid,
    Dashed,
    Dotted,
}

#[derive(Clone, Copy)]
pub(crate) struct Stroke {
    pub(crate) colour: &'static str,
    pub(crate) width: f64,
    pub(crate) dash: Dash,
}

impl Stroke {
    /// Goes under a marked arc, like a highlighter.
    pub(crate) const HALO: Self = Self::solid(MARK_FILL, 9.0);

    pub(crate) const fn solid(colour: &'static str, width: f64) -> Self {
        Self { colour, width, dash: Dash::Solid }
    }

    /// The eye tells only about a dozen hues apart, so later classes add a dash pattern.
    pub(crate) fn of_class(class: Option<usize>) -> Self {
        let Some(class) = class else {
            return Self::solid(MUTED, 1.5);
        };
        let dash = [Dash::Solid, Dash::Dashed, Dash::Dotted][class / COLOURS.len() % 3];
        Self { colour: COLOURS[class % COLOURS.len()], width: 1.7, dash }
    }

    pub(crate) fn attributes(self) -> String {
        let dash = match self.dash {
            Dash::Solid => "",
            Dash::Dashed => r#" stroke-dasharray="7 4""#,
            Dash::Dotted => r#" stroke-dasharray="1 4""#,
        };
        format!(r#"stroke="{}" stroke-width="{}"{dash}"#, self.colour, self.width)
    }
}

/// The fill and outline of a node or bag. A class takes over the outline.
pub(crate) fn node_style(class: Option<usize>, marked: bool) -> (&'static str, Stroke) {
    let (fill, edge) = if marked { (MARK_FILL, MARK_EDGE) } else { (NODE_FILL, NODE_EDGE) };
    match class {
        Some(_) => (fill, Stroke { width: 3.0, ..Stroke::of_class(class) }),
        None => (fill, Stroke::solid(edge, 1.5)),
    }
}
