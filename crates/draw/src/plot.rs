//! Line and scatter plots.

use crate::{
    DrawError,
    axis::Axis,
    canvas::{Anchor, Canvas, FONT_SIZE},
    error::check_size,
    geometry::{Point, point},
    legend::{Sample, draw_legend, draw_marker},
    style::{Dash, FAINT, INK, MUTED, Stroke},
    text::{LONG, Plain},
};

const SIZE: Point = point(620.0, 360.0);
const TICK_FONT_SIZE: f64 = 12.0;
const REFERENCE: Stroke = Stroke { colour: INK, width: 1.3, dash: Dash::Dashed };
/// A line with more points than this gets no markers.
const MOST_MARKERS: usize = 60;

#[derive(Clone, Debug)]
struct Series {
    name: String,
    points: Vec<(f64, f64)>,
    joined: bool,
}

/// Series of (x, y) points on shared axes. Those with a name are listed in a legend.
///
/// ```
/// use courcelle_draw::Plot;
///
/// let svg = Plot::new("Growth rate", "r", "2π log(TV) / (r − 2)")
///     .line("figure-eight knot", [(7.0, 2.5), (9.0, 2.45), (11.0, 2.41)])
///     .reference("volume", 2.0299)
///     .to_svg()?;
/// assert!(svg.contains(">volume<"));
/// # Ok::<(), courcelle_draw::DrawError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Plot {
    title: String,
    x_label: String,
    y_label: String,
    log_x: bool,
    log_y: bool,
    series: Vec<Series>,
    reference: Option<(String, f64)>,
}

impl Plot {
    /// The most series in a plot.
    pub const MAX_SERIES: usize = 36;
    /// The most points in all series together.
    pub const MAX_POINTS: usize = 100_000;

    /// An empty plot with linear axes.
    pub fn new(
        title: impl Into<String>,
        x_label: impl Into<String>,
        y_label: impl Into<String>,
    ) -> Self {
        Self {
            title: title.into(),
            x_label: x_label.into(),
            y_label: y_label.into(),
            ..Self::default()
        }
    }

    /// Adds points joined in the order given.
    pub fn line(
        self,
        name: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        self.with_series(name.into(), points.into_iter().collect(), true)
    }

    /// Adds separate points.
    pub fn scatter(
        self,
        name: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        self.with_series(name.into(), points.into_iter().collect(), false)
    }

    fn with_series(mut self, name: String, points: Vec<(f64, f64)>, joined: bool) -> Self {
        self.series.push(Series { name, points, joined });
        self
    }

    /// Sets the dashed horizontal line, such as a limit or a bound.
    pub fn reference(self, name: impl Into<String>, y: f64) -> Self {
        Self { reference: Some((name.into(), y)), ..self }
    }

    /// Makes the x axis logarithmic.
    pub fn log_x(self) -> Self {
        Self { log_x: true, ..self }
    }

    /// Makes the y axis logarithmic.
    pub fn log_y(self) -> Self {
        Self { log_y: true, ..self }
    }

    /// Draws the plot, in linear time.
    ///
    /// # Errors
    /// Past [`Self::MAX_SERIES`] or [`Self::MAX_POINTS`], or if a value is not a number,
    /// is past ±10³⁰⁰, or is under 10⁻³⁰⁰ on a logarithmic axis.
    pub fn to_svg(&self) -> Result<String, DrawError> {
        self.check()?;
        let points = self.series.iter().flat_map(|series| &series.points);
        let level = self.reference.as_ref().map(|&(_, y)| y);
        let x_axis = Axis::covering(points.clone().map(|&(x, _)| x), self.log_x);
        let y_axis = Axis::covering(points.map(|&(_, y)| y).chain(level), self.log_y);
        let mut canvas = Canvas::default();
        self.draw_axes(&mut canvas, &x_axis, &y_axis);

        let mut legend = Vec::new();
        for (index, series) in self.series.iter().enumerate() {
            let places: Vec<Point> =
                series.points.iter().map(|&(x, y)| at(x_axis.share(x), y_axis.share(y))).collect();
            let stroke = Stroke { width: 2.0, ..Stroke::of_class(Some(index)) };
            if series.joined && places.len() > 1 {
                canvas.line(&places, stroke);
            }
            if !series.joined || places.len() <= MOST_MARKERS {
                places.iter().for_each(|&place| draw_marker(&mut canvas, index, place));
            }
            let sample = if series.joined { Sample::Line(stroke) } else { Sample::Marker(index) };
            legend.push((sample, series.name.as_str()));
        }
        if let Some((name, y)) = &self.reference {
            canvas.line(&[at(0.0, y_axis.share(*y)), at(1.0, y_axis.share(*y))], REFERENCE);
            legend.push((Sample::Line(REFERENCE), name));
        }
        draw_legend(&mut canvas, legend);
        Ok(canvas.finish(&self.title))
    }

    fn check(&self) -> Result<(), DrawError> {
        check_size("series", self.series.len(), Self::MAX_SERIES)?;
        let points = self.series.iter().map(|series| series.points.len()).sum();
        check_size("points", points, Self::MAX_POINTS)?;
        for series in &self.series {
            for &(x, y) in &series.points {
                check_value(&series.name, x, self.log_x)?;
                check_value(&series.name, y, self.log_y)?;
            }
        }
        self.reference.iter().try_for_each(|(name, y)| check_value(name, *y, self.log_y))
    }

    fn draw_axes(&self, canvas: &mut Canvas, x_axis: &Axis, y_axis: &Axis) {
        let (grid, frame) = (Stroke::solid(FAINT, 1.0), Stroke::solid(MUTED, 1.2));
        let mut label_end = f64::NEG_INFINITY;
        for (share, label) in &x_axis.ticks {
            let (foot, label) = (at(*share, 0.0), Plain::new(label, LONG));
            canvas.line(&[foot, at(*share, 1.0)], grid);
            canvas.line(&[foot, foot + point(0.0, 5.0)], frame);
            let half = label.width(TICK_FONT_SIZE) / 2.0 + 4.0;
            if foot.x - half > label_end {
                canvas.text(&label, foot + point(0.0, 17.0), Anchor::Middle, TICK_FONT_SIZE, MUTED);
                label_end = foot.x + half;
            }
        }
        let mut left = 0.0f64;
        for (share, label) in &y_axis.ticks {
            let (foot, label) = (at(0.0, *share), Plain::new(label, LONG));
            canvas.line(&[foot, at(1.0, *share)], grid);
            canvas.line(&[foot, foot - point(5.0, 0.0)], frame);
            canvas.text(&label, foot - point(9.0, 0.0), Anchor::End, TICK_FONT_SIZE, MUTED);
            left = left.max(label.width(TICK_FONT_SIZE));
        }
        canvas.line(&[at(0.0, 1.0), at(0.0, 0.0), at(1.0, 0.0)], frame);
        canvas.text(
            &Plain::new(&self.x_label, LONG),
            at(0.5, 0.0) + point(0.0, 40.0),
            Anchor::Middle,
            FONT_SIZE,
            INK,
        );
        canvas
            .upright_text(&Plain::new(&self.y_label, LONG), at(0.0, 0.5) - point(left + 24.0, 0.0));
    }
}

/// The point at the given shares of the two axes.
fn at(x: f64, y: f64) -> Point {
    point(x * SIZE.x, (1.0 - y) * SIZE.y)
}

fn check_value(series: &str, value: f64, log: bool) -> Result<(), DrawError> {
    let cause = if value.is_nan() {
        "it is not a number"
    } else if value.abs() > 1e300 {
        "it is too large"
    } else if log && value <= 0.0 {
        "a logarithmic axis needs positive values"
    } else if log && value < 1e-300 {
        "it is too small"
    } else {
        return Ok(());
    };
    Err(DrawError::Unplottable { series: series.into(), value, cause })
}
