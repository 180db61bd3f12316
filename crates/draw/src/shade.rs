//! Numbers shown as shades, from the least in a diagram to the greatest.

use crate::{Diagram, style::Stroke};

/// From pale yellow to red. Ink can be read on each.
const SHADES: [&str; 21] = [
    "#fff7d1", "#fff0c4", "#ffe9b6", "#ffe2a9", "#ffdb9c", "#fed48e", "#fece81", "#fec774",
    "#fec067", "#feb959", "#feb24c", "#fda84a", "#fb9d47", "#fa9345", "#f88842", "#f77e40",
    "#f6743e", "#f4693b", "#f35f39", "#f15436", "#f04a34",
];

#[derive(Clone, Copy)]
pub(crate) struct Scale {
    low: f64,
    high: f64,
}

impl Scale {
    /// `None` if nothing is shaded. Shades that differ only by rounding are put between 0 and 1.
    pub(crate) fn of(diagram: &Diagram) -> Option<Self> {
        let of_nodes = diagram.nodes.iter().filter_map(|node| node.shade);
        let shades = of_nodes.chain(diagram.arcs.iter().filter_map(|arc| arc.shade));
        let (low, high) = (shades.clone().reduce(f64::min)?, shades.reduce(f64::max)?);
        let is_flat = high - low <= 1e-9 * high.abs();
        Some(if is_flat {
            Scale { low: low.min(0.0), high: high.max(1.0) }
        } else {
            Scale { low, high }
        })
    }

    fn fraction(self, shade: f64) -> f64 {
        ((shade - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    pub(crate) fn colour(self, shade: f64) -> &'static str {
        SHADES[(self.fraction(shade) * (SHADES.len() - 1) as f64).round() as usize]
    }

    /// Goes under an arc. It widens as it darkens, so that it reads in grey too.
    pub(crate) fn band(self, shade: f64) -> Stroke {
        Stroke::solid(self.colour(shade), (5.0 + 8.0 * self.fraction(shade)).round())
    }

    /// Both ends and the middle, with enough digits to tell them apart.
    pub(crate) fn stops(self) -> [(&'static str, String); 3] {
        let decimals = (1.3 - (self.high - self.low).log10()).ceil().max(0.0) as usize;
        [self.low, self.low.midpoint(self.high), self.high].map(|shade| {
            let text =
                if decimals > 12 { format!("{shade:.3e}") } else { format!("{shade:.decimals$}") };
            (self.colour(shade), text)
        })
    }
}
