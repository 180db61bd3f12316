//! Points of the plane, with y growing downwards.

use std::{
    fmt,
    ops::{Add, Mul, Sub},
};

#[derive(Clone, Copy, Default)]
pub(crate) struct Point {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

pub(crate) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    pub(crate) fn at_angle(angle: f64) -> Self {
        point(angle.cos(), angle.sin())
    }

    pub(crate) fn angle(self) -> f64 {
        self.y.atan2(self.x)
    }

    pub(crate) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub(crate) fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The same direction at length 1; rightwards for the zero vector.
    pub(crate) fn unit(self) -> Self {
        match self.length() {
            length if length > 1e-9 => self * (1.0 / length),
            _ => point(1.0, 0.0),
        }
    }

    pub(crate) fn perpendicular(self) -> Self {
        point(-self.y, self.x)
    }

    /// The nearest point of the segment from `a` to `b`.
    pub(crate) fn nearest_on(self, a: Self, b: Self) -> Self {
        let along = b - a;
        a + along * ((self - a).dot(along) / along.dot(along).max(1e-9)).clamp(0.0, 1.0)
    }
}

/// The least and greatest corners of the box around `points`, or the origin twice.
pub(crate) fn bounds(points: impl IntoIterator<Item = Point>) -> (Point, Point) {
    let boxes = points.into_iter().map(|p| (p, p));
    boxes
        .reduce(|(low, high), (p, _)| {
            (point(low.x.min(p.x), low.y.min(p.y)), point(high.x.max(p.x), high.y.max(p.y)))
        })
        .unwrap_or_default()
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1} {:.1}", self.x, self.y)
    }
}
