//! Curves for arcs, which keep parallel arcs and loops apart and avoid other nodes.

use std::{
    collections::BTreeMap,
    f64::consts::{FRAC_PI_2, TAU},
};

use crate::{
    Diagram,
    geometry::{Point, point},
    paint::{NODE_HEIGHT, node_width},
};

/// The distance between the middles of parallel arcs.
const SPACING: f64 = 16.0;

/// A cubic Bézier curve.
#[derive(Clone, Copy, Default)]
pub(crate) struct Curve([Point; 4]);

impl Curve {
    /// From `a` to `b`, with its middle `bend` to one side.
    fn bent(a: Point, b: Point, bend: f64) -> Self {
        let aside = (b - a).unit().perpendicular() * (bend / 0.75);
        let quarter = (b - a) * 0.25;
        Self([a, a + quarter + aside, b - quarter + aside, b])
    }

    pub(crate) fn at(&self, t: f64) -> Point {
        let [a, b, c, d] = self.0;
        let s = 1.0 - t;
        a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
    }

    pub(crate) fn samples(&self) -> [Point; 9] {
        std::array::from_fn(|step| self.at(step as f64 / 8.0))
    }

    pub(crate) fn data(&self) -> String {
        let [a, b, c, d] = self.0;
        format!("M{a}C{b} {c} {d}")
    }

    fn passes_near(samples: &[Point], place: Point) -> bool {
        let mut pieces = samples.windows(2);
        pieces.any(|piece| {
            (place - place.nearest_on(piece[0], piece[1])).length() < NODE_HEIGHT / 2.0 + 4.0
        })
    }
}

/// A curve for each arc.
pub(crate) fn route(diagram: &Diagram, places: &[Point]) -> Vec<Curve> {
    let mut bundles: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (index, arc) in diagram.arcs.iter().enumerate() {
        let [a, b] = arc.ends;
        bundles.entry((a.min(b), a.max(b))).or_default().push(index);
    }
    let graph = diagram.simple_graph();
    let mut curves = vec![Curve::default(); diagram.arcs.len()];
    for ((a, b), bundle) in bundles {
        let shapes = if a == b {
            let towards =
                graph.neighbours(a as u32).iter().map(|&next| places[next as usize] - places[a]);
            loops(places[a], node_width(&diagram.nodes[a]), widest_gap(towards), bundle.len())
        } else {
            parallels(places, a, b, bundle.len())
        };
        bundle.into_iter().zip(shapes).for_each(|(index, curve)| curves[index] = curve);
    }
    curves
}

/// Fans `count` arcs out, and bends them together if that clears the nodes in their way.
fn parallels(places: &[Point], a: usize, b: usize, count: usize) -> Vec<Curve> {
    let (from, to) = (places[a], places[b]);
    let spacing = SPACING.min(8.0 * SPACING / count as f64);
    let fan = |shift: f64| {
        (0..count).map(move |index| {
            Curve::bent(from, to, shift + spacing * (index as f64 - (count - 1) as f64 / 2.0))
        })
    };
    let reach = spacing * count as f64 / 2.0 + 3.0 * NODE_HEIGHT;
    let others = places.iter().enumerate().filter(|&(node, _)| node != a && node != b);
    let nearby: Vec<Point> = others
        .map(|(_, &place)| place)
        .filter(|&place| (place - place.nearest_on(from, to)).length() < reach)
        .collect();
    let collisions = |shift: f64| -> usize {
        let outlines = fan(shift).map(|curve| curve.samples());
        outlines
            .map(|samples| {
                nearby.iter().filter(|&&place| Curve::passes_near(&samples, place)).count()
            })
            .sum()
    };
    let shifts = [0.0, 12.0, -12.0, 26.0, -26.0, 44.0, -44.0];
    fan(shifts.into_iter().min_by_key(|&shift| collisions(shift)).unwrap_or(0.0)).collect()
}

/// The direction farthest from all of `directions`; upwards if there are none.
fn widest_gap(directions: impl Iterator<Item = Point>) -> f64 {
    let mut angles: Vec<f64> = directions.map(Point::angle).collect();
    angles.sort_by(f64::total_cmp);
    angles.extend(angles.first().map(|first| first + TAU));
    let widest = angles.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    widest.map_or(-FRAC_PI_2, |gap| (gap[0] + gap[1]) / 2.0)
}

/// Nested teardrops that leave a node of the given width at `angle`.
fn loops(centre: Point, width: f64, angle: f64, count: usize) -> Vec<Curve> {
    let outwards = Point::at_angle(angle);
    let base = centre + point(outwards.x * (width - NODE_HEIGHT) / 2.0, 0.0);
    let growth = 22f64.min(120.0 / count as f64);
    let teardrop = |index: usize| {
        let ahead = 66.0 + growth * index as f64;
        let aside = outwards.perpendicular() * (50.0 + 1.3 * growth * index as f64);
        let tip = base + outwards * ahead;
        Curve([base, tip + aside, tip - aside, base])
    };
    (0..count).map(teardrop).collect()
}
